//! Takes an excerpt, and gives SVG that can stand in a page, whose style sheet colours it.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use fo_check_data::Structure;

use super::excerpt::Excerpt;
use super::layout::places;
use crate::output::Html;

/// The length of an edge, the radius of a node and the room around all, in pixels.
const EDGE: f64 = 70.0;
const RADIUS: f64 = 7.0;
const MARGIN: f64 = 50.0;

/// A longer name is cut short.
const NAME_CHARS: usize = 14;

/// The first `marked` nodes stand out. A tuple that is no pair is a small node of its own.
pub(super) fn picture(data: &Structure, excerpt: &Excerpt<'_>, marked: usize) -> String {
    let (mut len, mut lines) = (excerpt.nodes.len(), Vec::new());
    for tuple in &excerpt.hyperedges {
        match tuple.cells[..] {
            [(_, a), (_, b)] => lines.push((a, b, !tuple.mutual)),
            _ => {
                lines.extend(tuple.cells.iter().map(|cell| (len, cell.1, false)));
                len += 1;
            }
        }
    }
    let places = places(len, &Vec::from_iter(lines.iter().map(|it| (it.0, it.1))));
    let ends = |axis: usize| {
        places.iter().fold([f64::MAX, f64::MIN], |[a, b], it| [a.min(it[axis]), b.max(it[axis])])
    };
    let ([left, right], [top, bottom]) = (ends(0), ends(1));
    let place = |node: usize| {
        [MARGIN + EDGE * (places[node][0] - left), MARGIN + EDGE * (places[node][1] - top)]
    };
    let [width, height] = [right - left, bottom - top].map(|it| 2.0 * MARGIN + EDGE * it);
    let mut out = format!(
        r#"<svg viewBox="0 0 {width:.0} {height:.0}" width="{width:.0}" role="img" aria-label="The first answers among their neighbours">"#
    );
    for (a, b, is_directed) in lines {
        let ([x, y], [to_x, to_y]) = (place(a), place(b));
        if a == b {
            _ = write!(
                out,
                r#"<circle class="loop" cx="{:.0}" cy="{:.0}" r="9"/>"#,
                x + 9.0,
                y + 9.0
            );
            continue;
        }
        _ = write!(out, r#"<path d="M{x:.0} {y:.0}L{to_x:.0} {to_y:.0}"/>"#);
        if is_directed {
            let (turn, tip) = ((to_y - y).atan2(to_x - x).to_degrees(), -RADIUS - 1.0);
            _ = write!(
                out,
                r#"<path class="tip" d="M{tip} 0l-9 4v-8z" transform="translate({to_x:.0} {to_y:.0}) rotate({turn:.0})"/>"#
            );
        }
    }
    for (at, [x, y]) in (0..len).rev().map(|at| (at, place(at))) {
        let Some(node) = excerpt.nodes.get(at) else {
            _ = write!(out, r#"<circle class="tip" cx="{x:.0}" cy="{y:.0}" r="3"/>"#);
            continue;
        };
        let (name, class) = (data.name(node.element), if at < marked { "marked" } else { "near" });
        let kinds =
            Vec::from_iter(node.kinds.iter().map(|it| format!(", {}", Html(it, 60)))).concat();
        _ = write!(
            out,
            r#"<g class="{class}"><title>{}{kinds}</title><circle cx="{x:.0}" cy="{y:.0}" r="{RADIUS}"/><text x="{x:.0}" y="{:.0}">{}</text></g>"#,
            Html(&name, 60),
            y - RADIUS - 5.0,
            Html(&name, NAME_CHARS)
        );
    }
    let relations = BTreeSet::from_iter(excerpt.hyperedges.iter().map(|it| &*it.relation.name));
    let relations = Vec::from_iter(relations).join(", ");
    format!(
        "<figure>{out}</svg><figcaption>The first of them in colour, among their neighbours. Lines stand for {}.</figcaption></figure>",
        Html(&relations, 200)
    )
}
