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
    let is_new =
        |cell: &(String, String)| row.cells().iter().all(|it| !it.0.eq_ignore_ascii_case(&cell.0));
    let others = all_cells(data, row.name()).unwrap_or_default().into_iter().filter(is_new);
    let cells = row.cells().iter().cloned().chain(others).take(CELLS).collect();
    let elements =
        row.cells().iter().filter_map(|(column, text)| Some((column.clone(), data.element(text)?)));
    Card { name: row.name().into(), variables: Vec::new(), cells, elements: elements.collect() }
}

/// A drawing has all of the data, so a row's number is its place.
fn all_cells(data: &Structure, name: &str) -> Option<Vec<(String, String)>> {
    let (table, number) = name.rsplit_once('#')?;
    let (sheet, row) =
        (resolve::rows(data, table, true).ok()?, number.parse::<u32>().ok()?.checked_sub(1)?);
    let cells = sheet.columns.iter().flatten().take(2 * CELLS).map(|column| {
        let name = column.title.get(table.len() + 1..).unwrap_or_default();
        (name.into(), column.cells.text(row, &mut String::new()).into())
    });
    Some(cells.collect())
}
