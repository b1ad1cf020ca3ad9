//! `check --draw`: takes outcomes, and gives a picture with a panel for each witness,
//! counterexample or list of answers, among the tuples around it.

mod dot;
mod excerpt;
mod layout;
mod rows;
mod svg;
mod target;

use std::borrow::Cow;

pub(super) use rows::other_cells;
pub(super) use target::Target;

use crate::terminal::remark;
use dot::Panel;
use excerpt::Excerpt;
use fo_check_base::Result;
use fo_check_data::Rule;
use fo_check_data::Structure;
use fo_check_engine::Outcome;

const PANELS: usize = 20;

/// The marked elements of one panel. Any witness fits, as it has at most 64 variables.
const MARKS: usize = 64;

/// The same on a page, which may be read on a phone.
const INLINE_MARKS: usize = 6;

pub(super) struct Drawing<'a> {
    target: &'a Target,
    clusters: Vec<String>,
    left_out: usize,
}

impl<'a> Drawing<'a> {
    pub fn start(target: &'a Target) -> Result<Self> {
        target.rehearse().map(|()| Self { target, clusters: Vec::new(), left_out: 0 })
    }

    /// Adds a panel if the outcome names any element or row. `graph` counts a file's structures from 1.
    pub fn add(&mut self, data: &Structure, graph: usize, rule: &dyn Rule, outcome: &Outcome<'_>) {
        let rows = rows::of(data, outcome);
        let (marked, variables) = marks(data, outcome, &rows);
        if marked.is_empty() && rows.is_empty() {
            return;
        }
        if self.clusters.len() == PANELS {
            self.left_out += 1;
            return;
        }
        let (result, colour) = match outcome {
            Outcome::Verdict(verdict) if verdict.holds() => ("true".into(), "palegreen"),
            Outcome::Verdict(_) => ("false".into(), "lightsalmon"),
            Outcome::Answers(answers) if answers.len() == 1 => ("1 answer".into(), "lightblue"),
            Outcome::Answers(answers) => (format!("{} answers", answers.len()), "lightblue"),
        };
        let graph = if graph > 1 { format!("graph {graph}, ") } else { String::new() };
        let title = format!("{graph}{}: {result}", dot::text(rule.name()));
        let excerpt = around(data, rule, &marked);
        let panel = Panel { title, colour, variables, rows, excerpt };
        self.clusters.push(panel.cluster(data, self.clusters.len()));
    }

    /// Writes the file even if there is nothing to show, so that an older picture cannot mislead.
    pub fn finish(self) -> Result<()> {
        let note = match (self.clusters.len(), self.left_out) {
            (0, _) => "there is no witness, counterexample or answer to draw".into(),
            (_, 0) => String::new(),
            (drawn, more) => {
                format!("only the first {drawn} of {} results are drawn", drawn + more)
            }
        };
        if !note.is_empty() {
            remark(&note);
        }
        self.target.write(dot::graph(&self.clusters, &note))
    }
}

fn around<'s>(data: &'s Structure, rule: &dyn Rule, marked: &[u32]) -> Excerpt<'s> {
    let mentions = rule.mentions();
    Excerpt::around(data, marked, |name| mentions.iter().any(|it| it.relation_name() == Some(name)))
}

/// A picture for a page, if the outcome names elements that something joins. It needs no Graphviz.
pub(super) fn inline(data: &Structure, rule: &dyn Rule, outcome: &Outcome<'_>) -> Option<String> {
    let (mut marked, _) = marks(data, outcome, &[]);
    marked.truncate(INLINE_MARKS);
    let excerpt = (!marked.is_empty()).then(|| around(data, rule, &marked))?;
    (!excerpt.hyperedges.is_empty()).then(|| svg::picture(data, &excerpt, marked.len()))
}

/// Each variable of a witness or of the answers, with the name of its value.
fn values<'o>(
    outcome: &'o Outcome<'_>,
) -> Box<dyn Iterator<Item = (&'o String, Cow<'o, str>)> + 'o> {
    match outcome {
        Outcome::Verdict(verdict) => {
            let witness = verdict.witness().unwrap_or_default();
            Box::new(witness.iter().map(|(variable, name)| (variable, name.into())))
        }
        Outcome::Answers(answers) => {
            Box::new(answers.iter().flat_map(|row| answers.variables().iter().zip(row)))
        }
    }
}

/// The first elements that the outcome names, and the variables that take each as a value. After them come those
/// in the cells that the rule reads of its rows, which no variable takes.
fn marks<'o>(
    data: &Structure,
    outcome: &'o Outcome<'_>,
    rows: &[rows::Card],
) -> (Vec<u32>, Vec<Vec<&'o str>>) {
    let (mut marked, mut variables) = (Vec::new(), Vec::<Vec<&str>>::new());
    for (variable, name) in values(outcome) {
        let Some(element) = data.element(&name) else { continue };
        match marked.iter().position(|&other| other == element) {
            Some(place) if variables[place].contains(&variable.as_str()) => {}
            Some(place) => variables[place].push(variable),
            None if marked.len() == MARKS => break,
            None => {
                marked.push(element);
                variables.push(vec![variable]);
            }
        }
    }
    for &(_, element) in rows.iter().flat_map(|row| &row.elements) {
        marked.extend((marked.len() < MARKS && !marked.contains(&element)).then_some(element));
    }
    (marked, variables)
}
