//! Checks names and scopes.
//!
//! Takes items as parsed; gives [`Rules`] in which every variable is bound, every definition is
//! used after it is made and with its arity, no formula is bare, and the limits on nesting and
//! variables hold.

mod blanks;
mod flags;
mod literals;
mod optional;
mod parameters;
mod scope;
mod slips;
mod unbound;

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::syntax::{Binder, Item, ItemKind, Name, Text};
pub use literals::date_form;
pub use optional::Optional;
pub use parameters::Parameters;

/// A rules text without mistakes.
#[derive(Debug)]
pub struct Rules {
    pub definitions: HashMap<String, Item>,
    pub blanks: blanks::Blanks,
    /// The checks and queries, in the text's order.
    pub rules: Vec<Item>,
    pub optional: Optional,
    pub flags: Vec<flags::Flag>,
    pub parameters: Parameters,
    /// The definitions and the rules that are about rows, values or paths, each with the first place
    /// where it is and a word for that.
    pub valued: HashMap<(bool, String), Beyond>,
}

/// Something that first-order logic over the elements cannot say.
pub type Beyond = (Span, &'static str);

impl Rules {
    pub fn beyond(&self, item: &Item) -> Option<Beyond> {
        self.valued.get(&(item.kind == ItemKind::Definition, item.name.text.clone())).copied()
    }

    /// Fails unless all the rules have a Gaifman normal form.
    pub fn must_be_first_order(&self) -> Checked<()> {
        let Some((span, what)) = self.rules.iter().find_map(|rule| self.beyond(rule)) else {
            return Ok(());
        };
        Err(Diagnostic::new(span, format!("{what} is not first-order logic over the elements, and has no Gaifman normal form"))
            .help("Gaifman's theorem needs every atom to be local, and orders, sums and paths are not; every plan but `textbook` runs this rule"))
    }

    /// Fails if some rule needs more of the runtime than its core.
    pub fn must_fit_the_core(&self) -> Checked<()> {
        self.rules.iter().find_map(|rule| self.beyond(rule)).map_or(Ok(()), |(span, what)| {
            Err(Diagnostic::new(span, format!("{what} is not first-order logic over the elements, which is all that `fo-check-core` has"))
                .help("depend on `fo-check` in its place, which has rows, values and paths"))
        })
    }
}

/// What a bare formula has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    Anything,
    /// Exactly one rule, a check.
    Check,
    /// Exactly one rule, a query.
    Query,
    /// The same, for `fo_find!`.
    Answers,
    /// Checks, denials and advice.
    Assertions,
}

pub fn check(
    Text { items, optional, flags, parameters }: Text,
    expect: Expect,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Rules> {
    let mut known = scope::Known::new(&items)?;
    let (mut definitions, mut rules) = (HashMap::new(), Vec::<Item>::new());
    let (mut bare, mut names) = (None, HashSet::new());
    for mut item in items {
        let open =
            item.kind == ItemKind::Bare && !matches!(expect, Expect::Check | Expect::Assertions);
        head(&item)?;
        let free = known.item(&item, open, warnings)?;
        slips::look(&item.body, warnings);
        if item.kind == ItemKind::Definition {
            definitions.insert(item.name.text.clone(), item);
            continue;
        }
        if item.kind == ItemKind::Bare {
            bare = Some(item.body.span);
            item.kind = if free.is_empty() { ItemKind::Check } else { ItemKind::Query };
            item.parameters = free.into_iter().map(Binder::from).collect();
        }
        if let Some(span) = bare.filter(|_| !rules.is_empty()) {
            return Err(Diagnostic::new(span, "a formula without a name must be the only rule")
                .help("start it with `check NAME:` or `query NAME(x):`"));
        }
        if !names.insert(item.name.text.clone()) {
            return Err(twice(&item.name, "the name of two rules"));
        }
        rules.push(item);
    }
    meet(expect, &rules)?;
    let flags = flags.iter().map(flags::flag).collect::<Checked<Vec<_>>>()?;
    flags::agree(flags.iter())?;
    Ok(Rules {
        definitions,
        blanks: known.blanks,
        rules,
        optional: Optional::new(&optional),
        flags,
        parameters: Parameters::new(&parameters)?,
        valued: known.valued,
    })
}

/// Fails unless the rules of several files can run together. A rule that two of them import runs once.
pub fn together(mut files: Vec<Rules>) -> Checked<Vec<Rules>> {
    let (mut places, mut names) = (HashSet::new(), HashSet::new());
    files.iter_mut().for_each(|file| file.rules.retain(|rule| places.insert(rule.name.span)));
    match files.iter().flat_map(|file| &file.rules).find(|rule| !names.insert(&rule.name.text)) {
        Some(rule) => Err(twice(&rule.name, "the name of two rules")),
        None => flags::agree(files.iter().flat_map(|file| &file.flags)).map(|()| files),
    }
}

fn head(item: &Item) -> Checked<()> {
    let name = &item.name.text;
    if let Some(Binder { name, values: Some(values), .. }) =
        item.parameters.iter().find(|it| it.values.is_some())
    {
        return Err(Diagnostic::new(
            name.span.to(values.span()),
            "a head has only rows and elements",
        )
        .help(format!("bind `{}` in the formula, with `exists` or `forall`", name.text)));
    }
    match (item.kind, item.parameters.first()) {
        (ItemKind::Check, Some(first)) => {
            Err(Diagnostic::new(first.span, "a check has no variables")
                .help(format!("to list the values that satisfy it, write `query {name}(...)`")))
        }
        (ItemKind::Query, None) if item.about.is_advice => {
            Err(Diagnostic::new(item.name.span, "advice needs a variable")
                .help(format!("write `warn {name}(r in TABLE):`")))
        }
        (ItemKind::Query, None) => Err(Diagnostic::new(item.name.span, "a query needs a variable")
            .help(format!("write `query {name}(x):`, or `check {name}:` for a sentence"))),
        (ItemKind::Denial, None) => {
            Err(Diagnostic::new(item.name.span, "a denial needs a variable").help(format!(
                "write `deny {name}(r in TABLE):`, or `check {name}:` for a sentence"
            )))
        }
        (ItemKind::Definition, _) if name == "dist" || name == "distinct" => {
            Err(Diagnostic::new(item.name.span, format!("`{name}` is built in"))
                .help("choose another name"))
        }
        _ => Ok(()),
    }
}

fn meet(expect: Expect, rules: &[Item]) -> Checked<()> {
    let (span, message, help) = match (expect, rules) {
        (_, []) => (
            Span::default(),
            "there is no rule here",
            "write one, such as `check no_loop: forall x. !E(x,x)`",
        ),
        (Expect::Check | Expect::Query, [_, second, ..]) => (
            second.name.span,
            "this macro takes one rule",
            "put several in a file, and use `fo_rules!`",
        ),
        (Expect::Check, [only]) if only.kind != ItemKind::Check => {
            (only.name.span, "this is a query, not a check", "use `fo_query!`")
        }
        (Expect::Query, [only]) if only.kind == ItemKind::Check => (
            only.name.span,
            "this formula has no free variable, so it is a check",
            "use `fo_check!`",
        ),
        (Expect::Answers, [_, second, ..]) => {
            (second.name.span, "this macro takes one rule", "call it once for each")
        }
        (Expect::Answers, [only]) if only.kind == ItemKind::Check => (
            only.name.span,
            "this formula has no free variable, so it has no answers to find",
            "use `fo_assert!`",
        ),
        (Expect::Assertions, _) => {
            match rules.iter().find(|rule| rule.kind == ItemKind::Query && !rule.about.is_advice) {
                Some(query) => {
                    (query.name.span, "a query asserts nothing", "write `deny`, or use `fo_find!`")
                }
                None => return Ok(()),
            }
        }
        _ => return Ok(()),
    };
    Err(Diagnostic::new(span, message).help(help))
}

fn twice(name: &Name, what: &str) -> Diagnostic {
    Diagnostic::new(name.span, format!("`{}` is {what}", name.text))
        .help("rename or remove one of them")
}
