//! Takes an Excel or OpenDocument workbook, and gives a relation for each sheet.

mod book;
mod cells;
mod header;
mod spread;
mod table;

use fo_check_base::{Error, Result};
use fo_check_text::identifier;

use super::{Target, relation_names};
use crate::input::format::FileName;
use crate::input::opened::Opened;
use crate::input::origin::Input;
use crate::input::stream::Lines;
use crate::input::{Reader, quoted};
use crate::structure::Search;
use book::Book;

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let mut book = Book::open(lines, target)?;
    let mut sheets = book.sheets();
    let mut relations = relation_names(&sheets);
    match (&target.input.sheet, &target.input.relation) {
        (Some(sheet), _) => {
            (sheets, relations) = (vec![sheet.clone()], vec![target.relation.into()])
        }
        (_, Some(name)) if sheets.len() == 1 => relations = vec![name.clone()],
        (_, Some(name)) if relations.contains(name) => {}
        (_, Some(name)) => {
            let why = format!("this workbook has a table for each of its {} sheets", sheets.len());
            return Err(Error::input(format!("{why}, and none is called {}", quoted(name))));
        }
        _ => {
            for (relation, part) in tables(target.input, &sheets).into_iter().skip(sheets.len()) {
                part.offer(&relation, target.draft, target.options);
            }
        }
    }
    for (sheet, relation) in sheets.iter().zip(relations) {
        if target.passes_over(&relation, Some(sheet)) {
            continue;
        }
        let outcome = add(&mut book, (sheet, &relation), lines, target);
        match outcome.map_err(|error| error.at(format_args!("sheet {}", quoted(sheet)))) {
            Err(error) if target.options.keeps_going => {
                target.draft.fail(&[relation], error.at(target.input.place()), false)?
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

fn add(
    book: &mut Book,
    (sheet, relation): (&str, &str),
    lines: &mut Lines<'_>,
    target: &mut Target<'_>,
) -> Result<()> {
    let table = table::read(book, sheet, target.need(relation).as_ref(), target.options)?;
    table.warnings.iter().for_each(|it| lines.warn_at(0, format!("sheet {}: {it}", quoted(sheet))));
    let id = target.take_gathered((relation, Some(sheet)), table.gathered)?;
    target.draft.leave_unread(id, table.unread);
    target.draft.whence(id).sheets.push((target.input.place().into(), sheet.into()));
    Ok(())
}

/// Each sheet as an input, with its relation. An only sheet comes again, under the name of its file.
fn tables(input: &Input<'_>, sheets: &[String]) -> Vec<(String, Input<'static>)> {
    let mut relations = relation_names(sheets);
    let stem = input.name().map(|it| identifier(&FileName::of(it).stem));
    relations.extend(stem.filter(|it| sheets.len() == 1 && *it != relations[0]));
    let part = |(relation, sheet): (String, &String)| {
        Some((relation, Input { sheet: Some(sheet.clone()), ..input.lasting()? }))
    };
    relations.into_iter().zip(sheets.iter().cycle()).filter_map(part).collect()
}

/// The same for a workbook that has not been opened.
pub(in crate::input) fn tables_of(
    input: &Input<'_>,
    options: &Reader,
) -> Result<Vec<(String, Input<'static>)>> {
    Opened::new(input, options)?.read(&mut Default::default(), options, |lines, target| {
        Ok(tables(input, &Book::open(lines, target)?.sheets()))
    })
}

pub(super) fn search(
    lines: &mut Lines<'_>,
    target: &Target<'_>,
    sheet: &str,
    search: &mut Search<'_>,
) -> Result<()> {
    let table = table::read(&mut Book::open(lines, target)?, sheet, None, target.options)?.gathered;
    table.parts.into_iter().all(|part| search.among(&part.piece((0..table.names.len()).map(Some))));
    Ok(())
}
