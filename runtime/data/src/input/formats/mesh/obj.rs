//! Takes a Wavefront OBJ file, and gives its vertices, numbered from 1, its faces and its lines.

use fo_check_base::{Error, Result, memory};

use super::{Mesh, no_such_vertex};
use crate::input::quoted;
use crate::input::stream::{Lines, Words, check_length};

/// A face or a polyline. They wait until all vertices are counted, as they may name later ones.
struct Chain {
    is_face: bool,
    length: usize,
    line: u64,
}

pub(super) fn read(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>) -> Result<()> {
    let (mut count, mut chains, mut corners) = (0, Vec::new(), Vec::new());
    let mut statement = Vec::new();
    while next_statement(lines, &mut statement)? {
        let mut words = Words::new(&statement);
        match words.next().unwrap_or_default() {
            b"v" => {
                words.clone().pass(2, "a coordinate")?;
                count += 1;
                mesh.point(lines.number(), count, words)?;
            }
            keyword @ (b"f" | b"fo" | b"l") => {
                let (is_face, before) = (keyword != b"l", corners.len());
                for word in words {
                    memory::reserve(&mut corners, 1)?;
                    corners.push(corner(word, count)?);
                }
                let length = corners.len() - before;
                if length < 2 + usize::from(is_face) {
                    let statement = quoted(&statement);
                    let message = format!("{statement} has too few vertices; is the file cut off?");
                    return Err(Error::input(message));
                }
                memory::reserve(&mut chains, 1)?;
                chains.push(Chain { is_face, length, line: lines.number() });
            }
            // Normals, textures, groups, materials and curves.
            keyword if keyword.iter().all(|c| c.is_ascii_alphanumeric() || *c == b'_') => {}
            keyword => return Err(Error::input(format!("{} is not OBJ", quoted(keyword)))),
        }
    }
    if count == 0 {
        return Err(Error::input("this OBJ file has no vertex"));
    }
    let vertices = mesh.vertices(1, count)?;
    let (mut rest, last_line) = (&mut corners[..], lines.number());
    for Chain { is_face, length, line } in chains {
        lines.blame(line);
        let chain;
        (chain, rest) = rest.split_at_mut(length);
        for corner in &mut *chain {
            *corner = vertices.get((*corner).into())?;
        }
        if is_face {
            mesh.face(chain)?;
        } else {
            chain.windows(2).try_for_each(|ends| mesh.edge(ends[0], ends[1]))?;
        }
    }
    lines.blame(last_line);
    Ok(())
}

/// Reads a line without its comment, and those that a final backslash joins to it.
fn next_statement(lines: &mut Lines<'_>, statement: &mut Vec<u8>) -> Result<bool> {
    statement.clear();
    while let Some(line) = lines.next_data(b"#")? {
        let line = line.split(|&c| c == b'#').next().unwrap_or(line).trim_ascii_end();
        check_length(statement.len() + line.len())?;
        statement.extend_from_slice(line);
        match statement.last_mut() {
            Some(last @ b'\\') => *last = b' ',
            _ => break,
        }
    }
    Ok(!statement.is_empty())
}

/// The vertex of `vertex/texture/normal`. A negative one counts back from the `count` so far.
fn corner(word: &[u8], count: u64) -> Result<u32> {
    let digits = word.split(|&c| c == b'/').next().unwrap_or(word);
    let index = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<i64>().ok());
    let index =
        index.ok_or_else(|| Error::input(format!("expected a vertex, found {}", quoted(word))))?;
    let number = if index < 0 { index + 1 + count as i64 } else { index };
    u32::try_from(number).ok().filter(|&number| number > 0).ok_or_else(|| no_such_vertex(index))
}
