//! Takes an STL file, in text or binary, and gives its triangles. It has no list of vertices, so corners
//! with the same coordinates are one vertex. Those are numbered from 1 as they first come.

use std::collections::HashMap;

use fo_check_base::{Error, Result, memory};

use super::Mesh;
use crate::input::formats::graph::{check_count, ends_before};
use crate::input::quoted;
use crate::input::stream::{Lines, Words};

#[derive(Default)]
struct Corners {
    /// Each vertex's number, by the bits of its coordinates.
    numbers: HashMap<[u64; 3], u32>,
    /// The vertex of each corner, and the number of corners up to each face's end.
    all: Vec<u32>,
    ends: Vec<usize>,
}

impl Corners {
    fn add(
        &mut self,
        place: [f64; 3],
        mesh: &mut Mesh<'_>,
        point: impl FnOnce(&mut Mesh<'_>, u64) -> Result<()>,
    ) -> Result<()> {
        if self.numbers.len() == self.numbers.capacity() {
            memory::afford(80 * self.numbers.len() as u64, "further vertices")?;
        }
        // Adding zero makes -0 the same as 0.
        let next = self.numbers.len() as u32 + 1;
        let number = *self.numbers.entry(place.map(|it| (it + 0.0).to_bits())).or_insert(next);
        memory::reserve(&mut self.all, 1)?;
        self.all.push(number);
        if number == next { point(mesh, next.into()) } else { Ok(()) }
    }

    fn end_face(&mut self) -> Result<()> {
        memory::reserve(&mut self.ends, 1).map(|()| self.ends.push(self.all.len()))
    }
}

pub(super) fn read(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>) -> Result<()> {
    let mut corners = Corners::default();
    if lines.is_binary() {
        binary(lines, mesh, &mut corners)
    } else {
        text(lines, mesh, &mut corners)
    }?;
    let (vertices, mut from) = (mesh.vertices(1, corners.numbers.len() as u64)?, 0);
    for corner in &mut corners.all {
        *corner = vertices.get((*corner).into())?;
    }
    corners
        .ends
        .iter()
        .try_for_each(|&to| mesh.face(&corners.all[std::mem::replace(&mut from, to)..to]))
}

/// A header of 80 bytes, the count, and for each triangle its normal, its corners and two more bytes.
fn binary(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>, corners: &mut Corners) -> Result<()> {
    let header = lines.take(84)?.get(80..).and_then(<[u8]>::first_chunk);
    let declared =
        u32::from_le_bytes(*header.ok_or_else(|| ends_before("its count of triangles"))?);
    while let Some(record) = lines.take(50)?.first_chunk::<50>() {
        for corner in record[12..48].as_chunks::<12>().0 {
            let place: [f32; 3] =
                std::array::from_fn(|at| f32::from_le_bytes(corner.as_chunks().0[at]));
            corners.add(place.map(f64::from), mesh, |mesh, number| {
                mesh.point(
                    0,
                    number,
                    place.map(|it| format!("{it:?}")).iter().map(String::as_bytes),
                )
            })?;
        }
        corners.end_face()?;
        if corners.ends.len() == declared as usize
            && lines.ahead(1 << 16)?.iter().all(|&c| c == 0 || c.is_ascii_whitespace())
        {
            break;
        }
    }
    check_count("triangles", declared.into(), corners.ends.len() as u64)
}

fn text(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>, corners: &mut Corners) -> Result<()> {
    let (mut in_solid, mut has_solid, mut copy) = (false, false, Vec::new());
    while let Some(line) = lines.next_data(b"")? {
        line.clone_into(&mut copy);
        let mut words = Words::new(&copy);
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            let open = corners.all.len() - corners.ends.last().copied().unwrap_or(0);
            if is("solid") || is("endsolid") && open == 0 {
                (in_solid, has_solid) = (is("solid"), true);
                // The rest of the line is a name, unless the whole file is on it.
                while let Some(word) = words.next() {
                    let next = words.clone().next().unwrap_or_default();
                    if word.eq_ignore_ascii_case(b"facet")
                        && next.eq_ignore_ascii_case(b"normal")
                        && words.clone().any(|it| it.eq_ignore_ascii_case(b"vertex"))
                    {
                        break;
                    }
                }
            } else if is("vertex") && in_solid {
                let texts = words.clone().take(3);
                let place = [
                    coordinate(words.next())?,
                    coordinate(words.next())?,
                    coordinate(words.next())?,
                ];
                corners
                    .add(place, mesh, |mesh, number| mesh.point(lines.number(), number, texts))?;
            } else if is("endloop") && open >= 3 {
                corners.end_face()?;
            } else if is("normal") || is("color") {
                words.pass(3, "a coordinate")?;
            } else if !(in_solid
                && open == 0
                && ["facet", "outer", "loop", "endfacet"].into_iter().any(is))
            {
                return Err(Error::input(format!(
                    "{} does not belong here in an STL file",
                    quoted(word)
                )));
            }
        }
    }
    if in_solid || !has_solid { Err(ends_before("`endsolid`")) } else { Ok(()) }
}

fn coordinate(word: Option<&[u8]>) -> Result<f64> {
    let number = word.and_then(|it| str::from_utf8(it).ok()?.parse().ok());
    number.ok_or_else(|| {
        Error::input(format!(
            "expected a coordinate, found {}; is the file cut off?",
            quoted(word.unwrap_or_default())
        ))
    })
}
