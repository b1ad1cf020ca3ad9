//! Takes a Geomview OFF file in text, and gives its vertices, numbered from 0, and its faces.
//!
//! After the optional word `[ST][C][N][4][n]OFF` come the counts, the vertices, and for each face its
//! number of corners, the corners, and perhaps a colour. Most files have a line for each, often with
//! more numbers than they declare. In the others, a line end matters only as the end of a face's colour.

use fo_check_base::{Error, Result, memory};

use super::Mesh;
use crate::input::formats::graph::{check_count, ends_before};
use crate::input::stream::{Lines, Words};

struct Header {
    /// The least number of coordinates of a vertex, and how many numbers the keyword gives it.
    dimension: u64,
    numbers: u64,
    vertices: u64,
    faces: u64,
    /// What follows the counts on their line.
    rest: Vec<u8>,
}

/// A line's number, and its words.
type Line<'a> = (u64, Words<'a>);

pub(super) fn read(lines: &mut Lines<'_>, mesh: &mut Mesh<'_>) -> Result<()> {
    let header = header(lines)?;
    let (mut text, mut ends, first) = (Vec::new(), Vec::new(), lines.number());
    while let Some(line) = lines.next_data(b"#")?.map(uncommented) {
        memory::reserve(&mut text, line.len())?;
        memory::reserve(&mut ends, 1)?;
        text.extend_from_slice(line);
        ends.push((lines.number(), text.len()));
    }
    let start = |at: usize| at.checked_sub(1).map_or(0, |before| ends[before].1);
    let body =
        ends.iter().enumerate().map(|(at, &(line, end))| (line, Words::new(&text[start(at)..end])));
    let (last, free) =
        (lines.number(), [(first, Words::new(&header.rest))].into_iter().chain(body.clone()));
    let is_free = ends.len() as u64 != header.vertices + header.faces
        && freely(&header, free.clone(), None).is_ok();
    let done = if is_free {
        freely(&header, free, Some(mesh))
    } else {
        by_lines(&header, body, mesh, lines)
    };
    done.inspect(|()| lines.blame(last))
}

fn by_lines<'a>(
    header: &Header,
    mut body: impl Iterator<Item = Line<'a>>,
    mesh: &mut Mesh<'_>,
    lines: &mut Lines<'_>,
) -> Result<()> {
    let (vertices, last) = (mesh.vertices(0, header.vertices)?, lines.number());
    for found in 0..header.vertices {
        let Some((line, words)) = body.next() else {
            lines.blame(last);
            return check_count("vertices", header.vertices, found);
        };
        lines.blame(line);
        words.clone().pass(header.dimension, "a coordinate")?;
        mesh.point(line, found, words)?;
    }
    let (mut found, mut corners) = (0, Vec::new());
    for (line, mut words) in body {
        lines.blame(line);
        found += 1;
        corners.clear();
        for _ in 0..words.number("the number of corners")? {
            corners.push(vertices.get(words.number("a corner")?)?);
        }
        mesh.face(&corners)?;
    }
    lines.blame(last);
    check_count("faces", header.faces, found)
}

/// Without a mesh, this only tells whether the file can be read so.
fn freely<'a>(
    header: &Header,
    body: impl Iterator<Item = Line<'a>>,
    mut mesh: Option<&mut Mesh<'_>>,
) -> Result<()> {
    let mut words = body.flat_map(|(line, words)| words.map(move |word| (line, word))).peekable();
    let vertices = mesh.as_mut().map(|mesh| mesh.vertices(0, header.vertices)).transpose()?;
    let (short, mut corners) = (|| ends_before("all that its header declares"), Vec::new());
    for number in 0..header.vertices {
        let numbers = Vec::from_iter(words.by_ref().take(header.numbers as usize));
        let &(line, _) =
            numbers.first().filter(|_| numbers.len() as u64 == header.numbers).ok_or_else(short)?;
        mesh.iter_mut()
            .try_for_each(|mesh| mesh.point(line, number, numbers.iter().map(|it| it.1)))?;
    }
    for _ in 0..header.faces {
        let mut line = 0;
        let mut number = || {
            words
                .next()
                .ok_or_else(short)
                .and_then(|it| Words::new(it.1).number("a corner").inspect(|_| line = it.0))
        };
        corners.clear();
        for _ in 0..number()? {
            let corner = Some(number()?).filter(|&it| it < header.vertices).ok_or_else(short)?;
            corners.extend(vertices.as_ref().map(|it| it.get(corner)).transpose()?);
        }
        if std::iter::from_fn(|| words.next_if(|it| it.0 == line)).count() > 4 {
            return Err(Error::input("a colour has more than four numbers"));
        }
        mesh.iter_mut().try_for_each(|mesh| mesh.face(&corners))?;
    }
    words.next().map_or(Ok(()), |_| Err(Error::input("more follows than the header declares")))
}

fn header(lines: &mut Lines<'_>) -> Result<Header> {
    let mut next = || Ok(lines.next_data(b"#")?.ok_or_else(|| ends_before("its counts"))?.to_vec());
    let (mut line, mut keyword): (Vec<u8>, _) = (next()?, Vec::new());
    if let Some(at) = memchr::memmem::find(uncommented(&line), b"OFF") {
        keyword = line.drain(..at + 3).take(at).collect();
    }
    if Words::new(uncommented(&line)).next() == Some(b"BINARY") {
        return Err(Error::input("binary OFF is not read; save the mesh as text, or as PLY"));
    }
    let (has, mut numbers) = (|letter| u64::from(keyword.contains(&letter)), Vec::new());
    loop {
        let mut words = Words::new(uncommented(&line));
        while numbers.len() < 3
            && let Some(number) = words.optional_number("a count")?
        {
            numbers.push(number);
        }
        let (dimension, usual, vertices, faces) = match numbers[..] {
            [dimension, vertices, faces] if keyword.ends_with(b"n") => {
                words.next();
                (dimension, dimension, vertices, faces)
            }
            [vertices, faces, ..] if !keyword.ends_with(b"n") => (2, 3, vertices, faces),
            _ => {
                line = next()?;
                continue;
            }
        };
        let numbers = usual + has(b'4') + 3 * has(b'N') + 4 * has(b'C') + 2 * has(b'T');
        return Ok(Header {
            dimension,
            numbers,
            vertices,
            faces,
            rest: Vec::from_iter(words).join(&b' '),
        });
    }
}

fn uncommented(line: &[u8]) -> &[u8] {
    &line[..memchr::memchr(b'#', line).unwrap_or(line.len())]
}
