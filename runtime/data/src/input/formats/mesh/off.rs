//! Takes a Geomview OFF file in text, and gives its vertices, numbered from 0, and its faces.
//!
//! After the optional word `[ST][C][N][4][n]OFF` come the counts, a line for each vertex, and a
//! line for each face: its number of corners, the corners, and perhaps a colour.

use fo_check_base::{Error, Result};

use super::Mesh;
use crate::input::formats::graph::{check_count, ends_before};
use crate::input::stream::{Lines, Words};

pub(super) fn read(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>) -> Result<()> {
    let (dimension, vertex_count, face_count) = header(lines)?;
    let vertices = mesh.vertices(0, vertex_count)?;
    for found in 0..vertex_count {
        let Some(line) = lines.next_data(b"#")? else {
            return check_count("vertices", vertex_count, found);
        };
        words(line).pass(dimension, "a coordinate")?;
    }
    let (mut found, mut corners) = (0, Vec::new());
    while let Some(line) = lines.next_data(b"#")? {
        found += 1;
        let mut words = words(line);
        corners.clear();
        for _ in 0..words.number("the number of corners")? {
            corners.push(vertices.get(words.number("a corner")?)?);
        }
        mesh.face(&corners)?;
    }
    check_count("faces", face_count, found)
}

/// The least number of coordinates of a vertex, and the numbers of vertices and of faces.
fn header(lines: &mut Lines<'_>) -> Result<(u64, u64, u64)> {
    let mut next = || Ok(lines.next_data(b"#")?.ok_or_else(|| ends_before("its counts"))?.to_vec());
    let mut line: Vec<u8> = next()?;
    let mut stated_dimension = false;
    if let Some(at) = memchr::memmem::find(uncommented(&line), b"OFF") {
        stated_dimension = line[..at].ends_with(b"n");
        line.drain(..at + 3);
    }
    if words(&line).next() == Some(b"BINARY") {
        return Err(Error::input("binary OFF is not read; save the mesh as text, or as PLY"));
    }
    let mut numbers = Vec::new();
    loop {
        let mut words = words(&line);
        while numbers.len() < 3
            && let Some(number) = words.optional_number("a count")?
        {
            numbers.push(number);
        }
        match numbers[..] {
            [dimension, vertices, faces] if stated_dimension => {
                return Ok((dimension, vertices, faces));
            }
            [vertices, faces, ..] if !stated_dimension => return Ok((2, vertices, faces)),
            _ => line = next()?,
        }
    }
}

fn words(line: &[u8]) -> Words<'_> {
    Words::new(uncommented(line))
}

fn uncommented(line: &[u8]) -> &[u8] {
    &line[..memchr::memchr(b'#', line).unwrap_or(line.len())]
}
