//! Takes a polygon mesh, and gives `Vertex`, `Face`, `In`, `Side` and `E`.
//!
//! Coordinates are passed over. The readers are our own, as those for graphics renumber vertices,
//! drop unused ones or trust the header's counts with memory.

mod obj;
mod off;
mod ply;

use fo_check_base::{Error, Result};

use super::Target;
use super::graph::{Edges, Vertices, named_by_us};
use crate::input::format::Format;
use crate::input::stream::Lines;
use crate::structure::{Draft, TableId};

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let edges = Edges::start(target)?;
    let draft = &mut *target.draft;
    let faces = named_by_us("Face", draft, lines)?;
    let (incidence, sides) = (draft.table("In", Some(2))?, draft.table("Side", Some(3))?);
    let mut mesh = Mesh { draft, edges, faces, incidence, sides, count: 0 };
    match target.format {
        Format::Obj => obj::read(lines, &mut mesh),
        Format::Off => off::read(lines, &mut mesh),
        _ => ply::read(lines, &mut mesh),
    }?;
    mesh.edges.finish(target, true)
}

struct Mesh<'a> {
    draft: &'a mut Draft,
    edges: Edges,
    faces: TableId,
    incidence: TableId,
    sides: TableId,
    /// The faces so far.
    count: u64,
}

impl Mesh<'_> {
    fn vertices(&mut self, first: u32, count: u64) -> Result<Vertices> {
        let vertices = Vertices::declare(self.draft, first, count)?;
        vertices.list(self.draft).map(|()| vertices)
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
