//! The parameters of some rules, with their defaults.

use indexmap::IndexMap;

use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::syntax::{Function, Name, Term};

/// A parameter's text, and whether it is a number.
type Setting = (String, bool);

/// By name, each with the place where it is first met, or where it gets its default.
#[derive(Clone, Debug, Default)]
pub struct Parameters(pub IndexMap<String, (Span, Option<Setting>)>);

impl Parameters {
    pub(super) fn new(places: &[(Name, Option<Term>)]) -> Checked<Self> {
        let mut all = Self::default();
        for (name, default) in places {
            all.add(&name.text, name.span, default.as_ref().map(setting).transpose()?)?;
        }
        Ok(all)
    }

    /// Those of files that run together, which must agree.
    pub fn of_all<'a>(files: impl IntoIterator<Item = &'a Self>) -> Checked<Self> {
        let mut all = Self::default();
        for (name, (span, default)) in files.into_iter().flat_map(|file| &file.0) {
            all.add(name, *span, default.clone())?;
        }
        Ok(all)
    }

    fn add(&mut self, name: &str, span: Span, default: Option<Setting>) -> Checked<()> {
        let known = self.0.entry(name.into()).or_insert((span, None));
        match (&known.1, default) {
            (Some(earlier), Some(default)) if *earlier != default => {
                let message = format!("the parameter `{name}` has been given another default");
                return Err(Diagnostic::new(span, message).help("remove one of the two"));
            }
            (None, default @ Some(_)) => *known = (span, default),
            _ => {}
        }
        Ok(())
    }
}

fn setting(term: &Term) -> Checked<Setting> {
    match term {
        Term::Constant(it) => return Ok((it.text.clone(), false)),
        Term::Whole(it) | Term::Decimal(it) => return Ok((it.text.clone(), true)),
        // `-0.5` is read as `0 - 0.5`.
        Term::Apply(Function::Subtract, both, _) => {
            if let [Term::Whole(zero), Term::Decimal(size)] = &both[..]
                && zero.text == "0"
            {
                return Ok((format!("-{}", size.text), true));
            }
        }
        _ => {}
    }
    Err(Diagnostic::new(term.span(), "a default is a number or a text in quotes")
        .help(r#"as in `param most = 500, land = "NO";`"#))
}
