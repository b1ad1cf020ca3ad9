//! Takes a polygon mesh, and gives `Vertex`, `Face`, `In`, `Side` and `E`, and the added table `Point`.
//!
//! The readers are our own, as those for graphics renumber vertices,
//! drop unused ones or trust the header's counts with memory.

mod obj;
mod off;
mod ply;
mod stl;

use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_values::Types;

use super::Target;
use super::graph::{Edges, Vertices, named_by_us};
use super::held::Held;
use crate::input::format::Format;
use crate::input::stream::Lines;
use crate::structure::{Draft, TableId};
use crate::typed::Typed;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let edges = Edges::start(target)?;
    let is_needed = target.options.needs.as_ref().is_none_or(|needs| needs.of("Point").is_some());
    let (draft, points) = (
        &mut *target.draft,
        is_needed.then(|| Held::new("Point", ["vertex", "x", "y", "z"].into_iter())),
    );
    let faces = named_by_us("Face", draft, lines)?;
    let (incidence, sides) = (draft.table("In", Some(2))?, draft.table("Side", Some(3))?);
    let mut mesh = Mesh { draft, edges, faces, incidence, sides, points, count: 0 };
    match target.format {
        Format::Obj => obj::read(lines, &mut mesh),
        Format::Off => off::read(lines, &mut mesh),
        Format::Stl => stl::read(lines, &mut mesh),
        _ => ply::read(lines, &mut mesh),
    }?;
    let Mesh { edges, points, .. } = mesh;
    let (points, options, place) =
        (points.map(Arc::new), target.options.clone(), target.input.place().to_string());
    target.draft.offer("Point", move |draft| {
        points
            .as_ref()
            .ok_or_else(crate::structure::needs::not_read)?
            .supply(draft, &options, &place)
    });
    edges.finish(target, true)
}

struct Mesh<'a> {
    draft: &'a mut Draft,
    edges: Edges,
    faces: TableId,
    incidence: TableId,
    sides: TableId,
    /// Nothing if no rule needs them.
    points: Option<Held>,
    /// The faces so far.
    count: u64,
}

impl Mesh<'_> {
    fn vertices(&mut self, first: u32, count: u64) -> Result<Vertices> {
        let vertices = Vertices::declare(self.draft, first, count)?;
        vertices.list(self.draft).map(|()| vertices)
    }

    /// Gives the vertex with this number the first three coordinates, as they are written.
    fn point<'a>(
        &mut self,
        line: u64,
        number: u64,
        coordinates: impl Iterator<Item = &'a [u8]>,
    ) -> Result<()> {
        let Some(points) = &mut self.points else { return Ok(()) };
        let mut digits = itoa::Buffer::new();
        let mut cells = [digits.format(number), "", "", ""];
        cells[1..]
            .iter_mut()
            .zip(coordinates)
            .for_each(|(cell, it)| *cell = str::from_utf8(it).unwrap_or("\u{fffd}"));
        points.add(
            line,
            cells.into_iter().map(|it| {
                Typed::Written(
                    if it.parse::<f64>().is_ok() { Types::NUMBER } else { Types::TEXT },
                    it,
                )
            }),
        )
    }

    /// Adds the next face, with these elements as its corners, in order.
    fn face(&mut self, corners: &[u32]) -> Result<()> {
        self.count += 1;
        let face = self.draft.element(&format!("f{}", self.count))?;
        self.draft.try_push(self.faces, &[face])?;
        for (index, &from) in corners.iter().enumerate() {
            let to = corners[(index + 1) % corners.len()];
            self.draft.try_push(self.incidence, &[from, face])?;
            // A face of one corner is a point, and has no side.
            if corners.len() > 1 {
                self.draft.try_push(self.sides, &[from, to, face])?;
                self.edge(from, to)?;
            }
        }
        Ok(())
    }

    fn edge(&mut self, from: u32, to: u32) -> Result<()> {
        self.edges.add(self.draft, from, to)
    }
}

fn no_such_vertex(index: impl std::fmt::Display) -> Error {
    Error::input(format!("vertex {index} is out of range"))
}
