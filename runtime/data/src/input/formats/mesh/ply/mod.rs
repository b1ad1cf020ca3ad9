//! Takes a PLY file, in text or binary, and gives its vertices, numbered from 0, its faces and its
//! edges.

mod header;
mod values;

use fo_check_base::{Error, Result, memory};

use super::Mesh;
use crate::input::stream::Lines;
use header::{Property, Records};
use values::Values;

pub(super) fn read(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>) -> Result<()> {
    let (storage, all) = header::read(lines)?;
    all.iter().try_for_each(check)?;
    let count = all.iter().find(|records| records.name == b"vertex").map_or(0, |it| it.count);
    let vertices = mesh.vertices(0, count)?;
    let is_unread = |it: &Records| {
        it.name == b"edge" && it.count > 0 && !it.properties.iter().any(|p| names_vertices(it, p))
    };
    if all.iter().any(is_unread) {
        lines.warn("the edges were left out, as they have no properties `vertex1` and `vertex2`");
    }
    let (mut values, mut corners, mut place) =
        (Values::new(lines, storage), Vec::new(), [const { Vec::new() }; 3]);
    for records in all.iter().filter(|records| !records.properties.is_empty()) {
        let wanted: Vec<_> =
            records.properties.iter().map(|p| names_vertices(records, p)).collect();
        let is_vertex = records.name == b"vertex" && mesh.points.is_some();
        let axis = |it: &Property| {
            [b"x", b"y", b"z"].iter().position(|name| is_vertex && it.name == *name)
        };
        let axes = Vec::from_iter(records.properties.iter().map(axis));
        for number in 0..records.count {
            corners.clear();
            for ((property, &wanted), axis) in records.properties.iter().zip(&wanted).zip(&axes) {
                for _ in 0..property.length.map_or(Ok(1), |length| values.index(length))? {
                    if wanted {
                        memory::reserve(&mut corners, 1)?;
                        corners.push(vertices.get(values.index(property.value)?)?);
                    } else if let Some(axis) = axis {
                        values.text(property.value, &mut place[*axis])?;
                    } else {
                        values.pass(property.value)?;
                    }
                }
            }
            match (&records.name[..], &corners[..]) {
                (b"face", _) => mesh.face(&corners)?,
                (b"edge", _) => {
                    corners.windows(2).try_for_each(|ends| mesh.edge(ends[0], ends[1]))?
                }
                _ if is_vertex => {
                    mesh.point(values.line(), number, place.iter().map(Vec::as_slice))?
                }
                _ => {}
            }
        }
    }
    values.finish()
}

fn names_vertices(records: &Records, property: &Property) -> bool {
    matches!(
        (&records.name[..], &property.name[..]),
        (b"face" | b"edge", b"vertex_indices" | b"vertex_index")
            | (
                b"edge",
                b"vertex0"
                    | b"vertex1"
                    | b"vertex2"
                    | b"v0"
                    | b"v1"
                    | b"v2"
                    | b"source"
                    | b"target"
            )
    )
}

/// Fails on faces that would otherwise be missed.
fn check(records: &Records) -> Result<()> {
    match &records.name[..] {
        _ if records.count == 0 => Ok(()),
        b"face" if !records.properties.iter().any(|it| names_vertices(records, it)) => {
            Err(Error::input("the faces have no property `vertex_indices`"))
        }
        b"tristrips" => Err(Error::input("triangle strips are not read; save the mesh with faces")),
        _ => Ok(()),
    }
}
