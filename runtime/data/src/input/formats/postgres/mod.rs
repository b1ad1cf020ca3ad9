//! Takes the address of a PostgreSQL database, and gives a relation for each table and view on its search path, all
//! from one snapshot.

mod address;
mod catalog;
mod cells;
mod session;
mod tls;

use std::sync::Arc;

use fo_check_base::{Error, Result, Stop};
use fo_check_text::composed;
use fo_check_values::{Cells, Piece};

use super::relation_names;
use super::sink::{Columns, Sink};
use crate::input::{Reader, quoted};
use crate::structure::{Declared, Draft, Member};
use crate::typed::utf8;
use address::Settings;
use catalog::Table;
use cells::Sort;
use session::Session;

/// A scan that joined another half way would number the rows differently in each run.
const BEGIN: &str =
    "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL synchronize_seqscans = off";

/// `is_only` if there is no other input.
pub(in crate::input) fn read(
    (address, place, is_only): (&str, &str, bool),
    draft: &mut Draft,
    options: &Reader,
) -> Result<()> {
    let session = Session::open(&Settings::of(address)?, Stop::new(None, options.cancel.clone()))?;
    let mut tables = Vec::new();
    let all = catalog::tables(&session)?;
    let relations = relation_names(&Vec::from_iter(all.iter().map(|it| it.name.clone())));
    for (table, relation) in all.into_iter().zip(relations) {
        if options.needs.as_ref().is_some_and(|it| it.of(&relation).is_none()) {
            draft.leave_unopened(&relation, Arc::new(|_| {}));
        } else {
            tables.push((table, relation));
        }
    }
    // A snapshot would show a table as empty that is truncated or rewritten after it was taken.
    let locks = tables
        .iter()
        .filter(|it| it.0.can_be_locked)
        .map(|it| format!("LOCK {} IN ACCESS SHARE MODE;", it.0.quoted));
    session.execute(&format!(
        "{BEGIN}; {}; {} SAVEPOINT start",
        cells::SETTINGS,
        String::from_iter(locks)
    ))?;
    let waits =
        |relation: &str| is_only && options.needs.as_ref().is_some_and(|it| it.waits(relation));
    tables.sort_by_cached_key(|it| waits(&it.1));
    for (table, relation) in tables {
        draft.has_all_others = waits(&relation);
        let name = quoted(&table.name);
        match add(&session, (&table, &relation), draft, options)
            .map_err(|error| error.at(format_args!("table {name}")))
        {
            Err(error) if options.keeps_going && session.execute("ROLLBACK TO start").is_ok() => {
                draft.fail(&[relation], error.at(place), false)?;
            }
            outcome => outcome?,
        }
        if table.is_screened {
            draft.warn(format!("{place}: table {name} has row security, so only the rows that this user may see were read"));
        }
    }
    session.execute("COMMIT")
}

fn add(
    session: &Session,
    (table, relation): (&Table, &str),
    draft: &mut Draft,
    options: &Reader,
) -> Result<()> {
    let all = session.describe(&format!("SELECT * FROM {}", table.quoted))?;
    let columns = Vec::from_iter(all.columns().iter().map(|it| cells::of(it.name(), it.type_())));
    let mut names = Vec::from_iter(all.columns().iter().map(|it| composed(it.name()).into_owned()));
    let members = options.assumed_members(relation, &names, |at| columns[at].0 == Sort::Json);
    names.extend(members.iter().map(|it| it.0.clone()));
    let (id, declared) =
        (draft.table(relation, Some(names.len()))?, catalog::constraints(session, table)?);
    let key =
        declared.iter().flat_map(|it| if let Declared::Key(key) = it { &key[..] } else { &[] });
    let key = key.filter_map(|name| {
        Some((name.clone(), all.columns().iter().position(|it| it.name() == name)?))
    });
    draft.whence(id).key = key.collect();
    let need = options.needs.as_ref().and_then(|it| it.of(relation)).cloned();
    let need = need.map(|it| it.with_texts(draft.whence(id).key.iter().map(|it| it.1)));
    draft.note_members(
        id,
        (columns.len()..names.len()).map(|position| Member { position, is_assumed: true }),
    );
    draft.columns(id, names)?;
    draft.constrain(id, declared);

    let sink = Columns::new(draft, id, need.as_ref(), options)?;
    // Each column that is read: the one that it comes from, and the path within that.
    let source = |at: usize| {
        at.checked_sub(columns.len())
            .map_or((at, None), |it| (members[it].1, Some(&*members[it].2)))
    };
    let sources = Vec::from_iter(sink.intake.read.iter().map(|column| source(column.0)));
    let fetched =
        Vec::from_iter((0..columns.len()).filter(|at| sources.iter().any(|it| it.0 == *at)));
    let list = Vec::from_iter(fetched.iter().map(|&at| &*columns[at].1)).join(", ");
    let sorts = Vec::from_iter(fetched.iter().map(|&at| columns[at].0));
    sink.take_in((draft, ""), None, |sink, deliver| {
        session.copy(&format!("SELECT {list} FROM {}", table.quoted), &mut |block| {
            let (mut all, len) = parse(block, &sorts)?;
            // Members come last, and need their records.
            let mut read = Vec::from_iter(sources.iter().rev().map(|&(at, path)| {
                let cells = &mut all[fetched.partition_point(|&it| it < at)];
                if let Some(path) = path { cells.members(path) } else { std::mem::take(cells) }
            }));
            read.reverse();
            let mut piece = Piece::of(read, len);
            sink.finish(&mut piece)?;
            deliver(piece, 0).map(drop)
        })
    })
}

/// The columns of some rows, and the number of those.
fn parse(block: &[u8], sorts: &[Sort]) -> Result<(Vec<Cells>, usize)> {
    let mut all = Vec::from_iter(sorts.iter().map(|it| Cells::default().typed(it.types())));
    let (text, mut start, mut column, mut len) = (utf8(block)?, 0, 0, 0);
    for end in memchr::memchr2_iter(b'\t', b'\n', block) {
        let ends_row = block[end] == b'\n';
        if ends_row != (column + 1 >= sorts.len()) {
            return Err(Error::input(
                "the server has sent a row of another width than was asked for",
            ));
        } else if let Some(sort) = sorts.get(column) {
            sort.push(&text[start..end], &mut all[column])?;
        }
        (start, column, len) =
            (end + 1, if ends_row { 0 } else { column + 1 }, len + usize::from(ends_row));
    }
    Ok((all, len))
}
