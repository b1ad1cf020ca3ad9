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
    let (mut values, mut corners) = (Values::new(lines, storage), Vec::new());
    for records in all.iter().filter(|records| !records.properties.is_empty()) {
        let wanted: Vec<_> =
            records.properties.iter().map(|p| names_vertices(records, p)).collect();
        for _ in 0..records.count {
            corners.clear();
            for (property, &wanted) in records.properties.iter().zip(&wanted) {
                for _ in 0..property.length.map_or(Ok(1), |length| values.index(length))? {
                    if wanted {
                        memory::reserve(&mut corners, 1)?;
                        corners.push(vertices.get(values.index(property.value)?)?);
                    } else {
                        values.pass(property.value)?;
                    }
                }
            }
            match (&records.name[..], &corners[..]) {
                (b"face", _) => mesh.face(&corners)?,
                (b"edge", &[from, to]) => mesh.edge(from, to)?,
                _ => {}
            }
        }
    }
    values.finish()
}

fn names_vertices(records: &Records, property: &Property) -> bool {
    matches!(
        (&records.name[..], &property.name[..]),
        (b"face", b"vertex_indices" | b"vertex_index") | (b"edge", b"vertex1" | b"vertex2")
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
