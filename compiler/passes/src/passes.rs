//! The whole compiler, pass by pass. Each takes what the one before it gave.

use fo_check_plan::Mentioned;

use crate::check::{self, Expect};
use crate::diagnostic::{Checked, Diagnostic, Span};
use crate::error::Error;
use crate::gaifman::Layout;
use crate::normalise::{Purpose, normalise};
use crate::plan::{Form, Rules};
use crate::rewrites::Switches;
use crate::source::Source;
use crate::syntax::parse_file;
use crate::{gaifman, given, limits, planner, rewrites};

/// The passes recurse along formulas, up to the limit on nesting, and may be built unoptimised.
const STACK_BYTES: usize = 256 << 20;

/// A result, and the warnings on the way to it.
type Warned<T> = Result<(T, Vec<String>), Error>;

/// From text to plan, which [`emit`](crate::emit) prints and the executor runs.
pub fn plan(source: &Source, expect: Expect, form: Form, switches: Switches) -> Warned<Rules> {
    run(source, |warnings| {
        let checked = checked(source, expect, warnings)?;
        if switches.core_only {
            checked.iter().try_for_each(check::Rules::must_fit_the_core)?;
        }
        if form == Form::Textbook {
            checked.iter().try_for_each(check::Rules::must_be_first_order)?;
        }
        // The normal form is about the data's own relations.
        let switches = if form == Form::Textbook {
            switches.and_without(rewrites::DEFINITIONS)
        } else {
            switches
        };
        let mut rules = normalise(&checked, source, Purpose::Running, switches)?;
        if form == Form::Textbook {
            (rules, _) = gaifman::transform(rules, Layout::ALL)?;
        }
        Ok(Rules { first_lines: source.first_lines(), ..planner::plan(rules, form, warnings)? })
    })
}

/// From text to a plan for a program's own data, with what that needs of a macro's arguments.
pub fn given(
    source: &Source,
    expect: Expect,
    arguments: &[given::Argument],
    mut switches: Switches,
) -> Warned<(Rules, given::Needs)> {
    (switches.no_definitions, switches.is_own_data) = (true, true);
    run(source, |warnings| {
        let checked = &checked(source, expect, warnings)?[0];
        if switches.core_only {
            checked.must_fit_the_core()?;
        }
        let mut fitted = given::fit(checked, arguments, &source.text)?;
        let normalised = |fitted: &given::Fitted| {
            let checked = check::check(fitted.text.clone(), Expect::Anything, &mut Vec::new())?;
            normalise(&[checked], source, Purpose::Running, switches.clone())
        };
        let mut rules = normalised(&fitted)?;
        let mut mentions = rules.rules.iter().flat_map(|rule| &rule.mentions);
        if fitted.mark(mentions.any(|it| it.what == Mentioned::Everything)) {
            rules = normalised(&fitted)?;
        }
        // Rust has checked what the rules mention, and an answer shows no cells or aggregates.
        for rule in &mut rules.rules {
            (rule.mentions, rule.cells, rule.cited, rule.witness.cited) = Default::default();
        }
        let mut slow = Vec::new();
        let plan = planner::plan(rules, Form::Ranges, &mut slow)?;
        warnings.extend(slow.into_iter().filter(|it| it.span != Span::default()));
        Ok((plan, fitted.needs))
    })
}

/// From text to operations on shards, for the rules of these names.
#[cfg(feature = "distribute")]
pub fn distributed(
    source: &Source,
    names: &[&str],
) -> Result<crate::distribute::Distribution, Error> {
    let planned = run(source, |warnings| {
        let checked = checked(source, Expect::Anything, warnings)?;
        let mut switches = Switches::default().and_without(rewrites::DEFINITIONS);
        switches.no_definitions = true;
        let rules = normalise(&checked, source, Purpose::Running, switches)?;
        Ok(crate::distribute::distribute(rules, names))
    });
    planned?.0.map_err(|refused| {
        Error(Vec::from_iter(refused.iter().map(|it| source.render(it))).join("\n"))
    })
}

/// From text to the same rules in Gaifman normal form, as text.
pub fn normal_form(source: &Source, layouts: &[Layout]) -> Warned<String> {
    run(source, |warnings| {
        let checked = checked(source, Expect::Anything, warnings)?;
        checked.iter().try_for_each(check::Rules::must_be_first_order)?;
        // Only the printed file shows whether it keeps to the limits on a rules text.
        let mut layouts = layouts;
        loop {
            let rules = normalise(&checked, source, Purpose::Printing, Switches::default())?;
            let (rules, gaifman) = gaifman::transform(rules, layouts)?;
            let can_shrink = gaifman.has_used_first && layouts.len() > 1;
            match gaifman::rules_file(rules, gaifman) {
                Err(_) if can_shrink => layouts = &layouts[1..],
                file => return file,
            }
        }
    })
}

/// Each file has definitions of its own, and those that it imports.
fn checked(
    source: &Source,
    expect: Expect,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Vec<check::Rules>> {
    let file = |(number, _)| {
        let start = source.file(number).1.start;
        let whole = Span { start, end: start };
        let placed = |it: Diagnostic| {
            if it.span == Span::default() { Diagnostic { span: whole, ..it } } else { it }
        };
        let mut own = Vec::new();
        let checked =
            parse_file(source, number).and_then(|text| check::check(text, expect, &mut own));
        own.retain(|warning| !warnings.contains(warning));
        warnings.append(&mut own);
        checked.map_err(placed)
    };
    let given = source.files().enumerate().filter(|file| !file.1.is_imported);
    check::together(given.map(file).collect::<Checked<_>>()?)
}

/// Runs some passes on a stack of their own, and renders what they have to say.
fn run<T: Send>(
    source: &Source,
    passes: impl FnOnce(&mut Vec<Diagnostic>) -> Checked<T> + Send,
) -> Warned<T> {
    let mut warnings = Vec::new();
    let result = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, || passes(&mut warnings));
        let thread = thread
            .map_err(|error| Error(format!("cannot start the compiler's thread: {error}")))?;
        let result = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        result.map_err(|mistake| Error(source.render(&mistake)))
    })?;
    let shown = warnings.iter().take(limits::WARNINGS).map(|warning| source.render(warning));
    let hidden = warnings.len().saturating_sub(limits::WARNINGS);
    let rest = (hidden > 0).then(|| format!("further warnings are not shown: {hidden}"));
    Ok((result, shown.chain(rest).collect()))
}
