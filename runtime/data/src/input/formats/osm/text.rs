//! Takes OpenStreetMap XML, and gives its objects. Those that an editor has marked as deleted are left out.

use fo_check_base::{Error, Result};
use fo_check_values::Decimal;

use super::Rows;
use crate::input::formats::xml::{self, Item, Tag};
use crate::input::quoted;
use crate::input::stream::Lines;

pub(super) fn read(lines: &mut Lines<'_>, rows: &mut Rows<'_>) -> Result<()> {
    let (mut object, mut remark) = (None, None);
    xml::read(lines, "osm", &mut |item| {
        let Item::Start(tag) = item else { return Ok(true) };
        match (tag.depth, tag.name, object) {
            (1, name, _) => {
                let is_deleted =
                    tag.get("action") == Some("delete") || tag.get("visible") == Some("false");
                object = letter(name).filter(|_| !is_deleted);
                remark = remark.or((name == "remark").then_some(tag.line));
                let version = tag.get("version").and_then(|it| it.parse().ok());
                match letter(name) {
                    Some(kind) if is_deleted => _ = rows.meet((kind, id(&tag, "id")?), version)?,
                    Some(kind) => rows.start(tag.line, (kind, id(&tag, "id")?), version)?,
                    None if name == "error" => {
                        return Err(Error::input(
                            "the server reports an error here, so its answer is incomplete",
                        ));
                    }
                    None => {}
                }
                if object == Some('n') {
                    rows.place(tag.line, [degrees(&tag, "lat")?, degrees(&tag, "lon")?])?;
                }
            }
            (2, "tag", Some(_)) => rows.tag(tag.line, tag.needs("k")?, tag.needs("v")?)?,
            (2, "nd", Some('w')) => rows.way_node(tag.line, id(&tag, "ref")?)?,
            (2, "member", Some('r')) => {
                let kind = tag.needs("type")?;
                let kind = letter(kind).ok_or_else(|| {
                    Error::input(format!("{} is no node, way or relation", quoted(kind)))
                })?;
                rows.member(tag.line, (kind, id(&tag, "ref")?), tag.get("role").unwrap_or(""))?;
            }
            _ => {}
        }
        Ok(rows.goes_on)
    })?;
    let warning = "the server left a remark here, as it does when its answer is incomplete";
    remark.into_iter().for_each(|line| lines.warn_at(line, warning));
    Ok(())
}

fn letter(kind: &str) -> Option<char> {
    kind.chars().next().filter(|_| ["node", "way", "relation"].contains(&kind))
}

fn id(tag: &Tag<'_>, name: &str) -> Result<i64> {
    let text = tag.needs(name)?;
    text.parse().map_err(|_| Error::input(format!("{} is not an object's number", quoted(text))))
}

/// In billionths, of which any finer part is dropped.
fn degrees(tag: &Tag<'_>, name: &str) -> Result<Option<i64>> {
    let read = |text: &str| {
        let number = Decimal::parse(text)?
            .map(|it| it.floor_at(9).0)
            .filter(|it| it.unsigned_abs() < 1 << 50);
        number.ok_or_else(|| Error::input(format!("{} is not a number of degrees", quoted(text))))
    };
    tag.get(name).map(read).transpose()
}
