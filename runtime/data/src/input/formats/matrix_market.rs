//! Takes a Matrix Market coordinate file, and gives an edge from row to column for each entry.

use fo_check_base::{Error, Result};

use super::Target;
use super::graph::{Edges, Vertices, check_count, ends_before};
use crate::input::quoted;
use crate::input::stream::{Lines, Words};

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let (values, symmetric) =
        banner(lines.next_data(b"")?.ok_or_else(|| ends_before("its banner"))?)?;
    let mut size = Words::new(lines.next_data(b"%")?.ok_or_else(|| ends_before("its size"))?);
    let rows = size.number("the number of rows")?;
    let columns = size.number("the number of columns")?;
    let entries = size.number("the number of entries")?;
    let vertices = Vertices::declare(target.draft, 1, rows.max(columns))?;
    let edges = Edges::start(target)?;
    let mut found = 0;
    while let Some(line) = lines.next_data(b"%")? {
        let mut words = Words::new(line);
        let (row, column) = (words.number("a row")?, words.number("a column")?);
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            return Err(Error::input(format!(
                "entry ({row}, {column}) is out of range: the matrix is {rows} by {columns}, \
                 numbered from 1"
            )));
        }
        words.pass(values, "a value")?;
        edges.add(target.draft, vertices.get(row)?, vertices.get(column)?)?;
        found += 1;
    }
    check_count("entries", entries, found)?;
    edges.finish(target, symmetric)
}

/// The number of values of an entry, and whether only one triangle of the matrix is stored.
fn banner(line: &[u8]) -> Result<(u64, bool)> {
    let text = String::from_utf8_lossy(&line[..line.len().min(1024)]).to_lowercase();
    let words: Vec<_> = text.trim().trim_start_matches('%').split_whitespace().collect();
    match words[..] {
        [
            "matrixmarket",
            "matrix",
            "coordinate",
            field,
            symmetry @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
            ..,
        ] => Ok((u64::from(field != "pattern"), symmetry != "general")),
        ["matrixmarket", "matrix", "array", ..] => {
            Err(Error::input("this is a dense `array` matrix; only `coordinate` matrices are read"))
        }
        _ => Err(Error::input(format!(
            "expected a banner such as `%%MatrixMarket matrix coordinate real general`, found {}",
            quoted(line)
        ))),
    }
}
