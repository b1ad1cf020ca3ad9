//! The rows in an outcome, as a picture shows them.

use fo_check_data::{Structure, resolve};
use fo_check_engine::{Outcome, Row};

/// The rows of one panel, and the cells of one row.
const ROWS: usize = 20;
const CELLS: usize = 12;

pub(super) struct Card {
    pub name: String,
    pub variables: Vec<String>,
    /// Each column's name and its text, with those that the rule reads first.
    pub cells: Vec<(String, String)>,
    /// For each column that the rule reads, the element in it.
    pub elements: Vec<(String, u32)>,
}

pub(super) fn of(data: &Structure, outcome: &Outcome<'_>) -> Vec<Card> {
    let rows: Box<dyn Iterator<Item = Row>> = match outcome {
        Outcome::Verdict(verdict) => Box::new(verdict.rows().iter().cloned()),
        Outcome::Answers(answers) => Box::new(answers.rows()),
    };
    let mut cards = Vec::<Card>::new();
    for row in rows {
        if cards.len() == ROWS {
            break;
        } else if cards.iter().all(|card| card.name != row.name()) {
            cards.push(card(data, &row));
        }
    }
    for (variable, name) in
        super::values(outcome).take_while(|_| !cards.is_empty()).take(1 << 12).collect::<Vec<_>>()
    {
        let own =
            cards.iter_mut().find(|card| card.name == name && !card.variables.contains(variable));
        own.into_iter().for_each(|card| card.variables.push(variable.clone()));
    }
    cards
}

fn card(data: &Structure, row: &Row) -> Card {
    let elements =
        row.cells().iter().filter_map(|(column, text)| Some((column.clone(), data.element(text)?)));
    let mut cells = [row.cells(), &other_cells(data, row)].concat();
    cells.truncate(CELLS);
    Card { name: row.name().into(), variables: Vec::new(), cells, elements: elements.collect() }
}

/// The first few cells of a row that its rule does not read, as far as they were loaded.
pub(crate) fn other_cells(data: &Structure, row: &Row) -> Vec<(String, String)> {
    let table = row.name().rsplit_once('#').map_or("", |it| it.0);
    let sheet = resolve::rows(data, table, true).unwrap_or_default();
    let Some(place) = sheet.row_numbered(row.number()) else { return Vec::new() };
    let cells = sheet.columns.iter().flatten().map(|column| {
        let name = column.title.get(table.len() + 1..).unwrap_or_default();
        (name.to_string(), column.cells.text(place, &mut String::new()).into())
    });
    let is_new =
        |cell: &(String, String)| row.cells().iter().all(|it| !it.0.eq_ignore_ascii_case(&cell.0));
    cells.filter(is_new).take(CELLS.saturating_sub(row.cells().len())).collect()
}
