//! Checks what `option` sets.

use fo_check_plan::flags::{FLAGS, OPPOSITES, Takes, delimiter};
use fo_check_text::nearest;

use super::date_form;
use crate::diagnostic::{Checked, Diagnostic};
use crate::syntax::Name;

/// A flag by its own name and not its opposite's, with its value.
pub type Flag = (Name, String);

pub(super) fn flag((name, value): &(Name, Option<Name>)) -> Checked<Flag> {
    let opposite = OPPOSITES.iter().find(|it| it.0 == name.text).map(|it| it.1);
    let Some(&(own, takes)) = FLAGS.iter().find(|it| it.0 == opposite.unwrap_or(&name.text)) else {
        let names = FLAGS.iter().map(|it| it.0).chain(OPPOSITES.iter().map(|it| it.0));
        let near = nearest(&name.text, names).map_or("", |near| near.0);
        return Err(Diagnostic::new(name.span, format!("there is no option `{}`", name.text))
            .help(format!("the nearest is `{near}`")));
    };
    let (text, span) =
        (value.as_ref().map(|it| it.text.as_str()), value.as_ref().unwrap_or(name).span);
    let wrong = |what: &str| Diagnostic::new(span, format!("`{}` takes {what}", name.text));
    let value = match (takes, text) {
        (Takes::Truth, None | Some("true" | "false")) => {
            ((text == Some("false")) == opposite.is_some()).to_string()
        }
        (Takes::Truth, _) => return Err(wrong("no value, `true` or `false`")),
        (Takes::Number, _) => text
            .filter(|it| it.parse::<u32>().is_ok())
            .ok_or_else(|| wrong("a whole number"))?
            .into(),
        (Takes::Text | Takes::Texts, _) => {
            text.ok_or_else(|| wrong("a text in quotes, after `=`"))?.into()
        }
    };
    match own {
        "delimiter" => _ = delimiter(&value).map_err(|help| wrong("a character").help(help))?,
        "date_format" => date_form(&value, span)?,
        _ => {}
    }
    Ok((Name { text: own.into(), span: name.span }, value))
}

/// Fails if a flag is given two values. All files of rules read the same data.
pub(super) fn agree<'a>(flags: impl Iterator<Item = &'a Flag>) -> Checked<()> {
    let mut values = std::collections::HashMap::new();
    for (name, value) in flags.filter(|it| !FLAGS.contains(&(&it.0.text, Takes::Texts))) {
        if *values.entry(&name.text).or_insert(value) != value {
            return Err(Diagnostic::new(
                name.span,
                format!("the option `{}` has been given another value", name.text),
            )
            .help("remove one of the two"));
        }
    }
    Ok(())
}
