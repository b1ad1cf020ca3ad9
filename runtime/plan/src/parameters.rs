//! Parameters: constants whose texts are given when a rule runs.
//!
//! In a plan, `$most` is a constant like any other, whose text is a mark and then the name. Whatever reads a
//! constant asks [`Parameters::text`] for it. Unicode composition removes both marks from every text, so no constant
//! in a rule can have one.

use std::sync::Arc;

use crate::mention::{Mention, Mentioned};
use crate::operand::Operand;

const TEXT: char = '\u{340}';
const IS_NUMBER: char = '\u{341}';

/// The text of the constant [`is_number`] for a number.
pub const YES: &str = "yes";

/// The parameter that `now()` reads. No rule can name it otherwise.
pub const NOW: &str = "now()";

/// The constant that stands for a parameter.
pub fn constant(name: &str) -> String {
    format!("{TEXT}{name}")
}

/// A constant that tells whether a parameter is a number, and so meets a cell by value.
pub fn is_number(name: &str) -> String {
    format!("{IS_NUMBER}{name}")
}

/// The name of the parameter that a constant stands for.
pub fn name(constant: &str) -> Option<&str> {
    constant.strip_prefix(TEXT)
}

/// The same for a constant from [`is_number`].
pub fn asked_about(constant: &str) -> Option<&str> {
    constant.strip_prefix(IS_NUMBER)
}

/// What a parameter is set to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub text: String,
    pub meaning: Meaning,
    /// The element that it is, if any, in data whose elements do not go by their names.
    pub element: Option<Option<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// As a whole number in a rule.
    Number,
    /// As a text in quotes, which has the value that it spells.
    Quoted,
    /// A text whose value is that text.
    OnlyText,
}

impl Parameter {
    pub fn new(text: String, is_number: bool) -> Self {
        let meaning = if is_number { Meaning::Number } else { Meaning::Quoted };
        Self { text, meaning, element: None }
    }
}

/// Those that are set, by name.
#[derive(Clone, Debug, Default)]
pub struct Parameters(Option<Arc<Vec<(String, Parameter)>>>);

impl Parameters {
    pub fn set(&mut self, name: &str, parameter: Parameter) {
        let all = Arc::make_mut(self.0.get_or_insert_default());
        all.retain(|it| it.0 != name);
        all.push((name.into(), parameter));
    }

    pub fn get(&self, name: &str) -> Option<&Parameter> {
        self.0.as_ref()?.iter().find(|it| it.0 == name).map(|it| &it.1)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|all| all.iter()).map(|it| it.0.as_str())
    }

    /// The one that a constant stands for.
    pub fn of(&self, constant: &str) -> Option<&Parameter> {
        self.get(name(constant)?)
    }

    /// The text of any constant.
    pub fn text<'a>(&'a self, constant: &'a str) -> &'a str {
        match asked_about(constant).and_then(|name| self.get(name)) {
            Some(Parameter { meaning: Meaning::Number, .. }) => YES,
            Some(_) => "",
            None => self.of(constant).map_or(constant, |it| &it.text),
        }
    }

    /// What a rule would mention if it had these texts in place of its parameters.
    pub fn put_in(&self, mentions: Vec<Mention>) -> Vec<Mention> {
        let mut all = Vec::new();
        for Mention { line, column, mut what } in mentions {
            // This is `cell = $p`, which goes by value or by text.
            if let Mentioned::Compared(cells, text) = &what
                && let Some(own) = asked_about(text).and_then(|name| self.get(name))
            {
                what = match own.meaning {
                    Meaning::Number => {
                        all.push(Mention::values(line, column, cells.clone()));
                        Mentioned::Compared(cells.clone(), own.text.clone())
                    }
                    _ if own.text.is_empty() => continue,
                    _ => Mentioned::Matched(cells.clone(), own.text.clone()),
                };
            }
            match &mut what {
                Mentioned::Element(text)
                | Mentioned::Matched(_, text)
                | Mentioned::Compared(_, text) => *text = self.text(text).into(),
                Mentioned::Weighed(a, b) => [a, b].into_iter().for_each(|it| self.put_into(it)),
                _ => {}
            }
            all.push(Mention { line, column, what });
        }
        all
    }

    fn put_into(&self, operand: &mut Operand) {
        match operand {
            Operand::Like(text) => *text = self.text(text).into(),
            Operand::Apply(_, all) => all.iter_mut().for_each(|it| self.put_into(it)),
            Operand::Cells(_) | Operand::Unknown => {}
        }
    }
}
