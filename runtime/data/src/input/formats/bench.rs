//! Takes an ISCAS netlist, and gives a relation for each kind of gate, and `Wire(from, to)`.
//!
//! A line is `INPUT(a)`, `OUTPUT(c)` or `c = NAND(a, b)`. A gate is named after its output.

use std::collections::{HashMap, HashSet};

use fo_check_base::{Error, Result};
use fo_check_text::trimmed;

use super::Target;
use crate::input::quoted;
use crate::input::stream::Lines;

const MOST_INPUTS: usize = 1 << 16;

const PORTS: [&str; 2] = ["Input", "Output"];
const GATES: [&str; 9] = ["And", "Or", "Not", "Nand", "Nor", "Xor", "Xnor", "Buff", "Dff"];

pub(super) fn read(lines: &mut Lines<'_>, target: &mut Target<'_>) -> Result<()> {
    let draft = &mut *target.draft;
    for kind in PORTS.iter().chain(&GATES) {
        draft.table(kind, Some(1))?;
    }
    let wires = draft.table("Wire", Some(2))?;
    let mut signals = Signals::default();
    while lines.next_data(b"#")?.is_some() {
        let number = lines.number();
        let (kind, name, inputs) = statement(lines.decoded()?)?;
        let (table, signal) = (draft.table(kind, Some(1))?, draft.element(name)?);
        draft.try_push(table, &[signal])?;
        if kind == "Output" {
            signals.outputs.push(signal);
            signals.note_use(signal, name, number);
            continue;
        }
        signals.undriven.remove(&signal);
        signals.inputs.entry(signal).or_default();
        for name in inputs {
            let input = draft.element(name)?;
            draft.try_push(wires, &[input, signal])?;
            signals.inputs.entry(signal).or_default().push(input);
            signals.note_use(input, name, number);
        }
    }
    signals.check(lines)
}

/// The relation that a line adds to, the signal that it adds, and that signal's inputs.
fn statement(line: &str) -> Result<(&'static str, &str, Vec<&str>)> {
    let malformed = || {
        let line = quoted(line);
        Error::input(format!("expected `INPUT(a)`, `OUTPUT(c)` or `c = AND(a, b)`, found {line}"))
    };
    if let Some((name, constant)) = line.split('#').next().and_then(|it| it.split_once('='))
        && is_constant(trimmed(constant))
        && !trimmed(name).is_empty()
    {
        return Ok(("Buff", trimmed(name), vec![trimmed(constant)]));
    }
    let closes = |&(at, _): &(usize, &str)| {
        matches!(line[at + 1..].trim_start().as_bytes(), [] | [b'#', ..])
    };
    let (end, _) = line.match_indices(')').find(closes).ok_or_else(malformed)?;
    let (gate, call) =
        line[..end].split_once('=').map_or((None, &line[..end]), |it| (Some(it.0), it.1));
    let (word, arguments) = call.split_once('(').ok_or_else(malformed)?;
    let word = if trimmed(word).eq_ignore_ascii_case("buf") { "buff" } else { trimmed(word) };
    let find =
        |kinds: &[&'static str]| kinds.iter().copied().find(|k| k.eq_ignore_ascii_case(word));
    let arguments: Vec<_> = arguments.split(',').map(trimmed).take(MOST_INPUTS + 1).collect();
    if arguments.len() > MOST_INPUTS {
        return Err(Error::input(format!(
            "a gate has more inputs than the limit of {MOST_INPUTS}"
        )));
    }
    match (gate.map(trimmed), &arguments[..]) {
        (Some(""), _) => Err(malformed()),
        _ if arguments.contains(&"") => Err(malformed()),
        (None, &[name]) => Ok((find(&PORTS).ok_or_else(malformed)?, name, Vec::new())),
        (None, _) => Err(malformed()),
        (Some(name), _) => find(&GATES).map(|kind| (kind, name, arguments)).ok_or_else(|| {
            let known = GATES.join(", ").to_uppercase();
            Error::input(format!("{} is not a gate; there are {known}", quoted(word)))
        }),
    }
}

/// ABC writes the constants 1 and 0 as signals that nothing drives.
fn is_constant(name: &str) -> bool {
    ["vdd", "gnd"].iter().any(|constant| name.eq_ignore_ascii_case(constant))
}

/// A netlist has no counts. That it is whole shows in its outputs all being driven.
#[derive(Default)]
struct Signals {
    outputs: Vec<u32>,
    /// The inputs of each signal that is a gate or a port.
    inputs: HashMap<u32, Vec<u32>>,
    /// The line of first use and the name of each other signal.
    undriven: HashMap<u32, (u64, String)>,
}

impl Signals {
    fn note_use(&mut self, signal: u32, name: &str, line: u64) {
        if is_constant(name) {
            self.inputs.entry(signal).or_default();
        } else if !self.inputs.contains_key(&signal) {
            self.undriven.entry(signal).or_insert_with(|| (line, quoted(name)));
        }
    }

    /// Fails if an output depends on an undriven signal, and warns of any other such signal.
    fn check(mut self, lines: &mut Lines<'_>) -> Result<()> {
        let Some((line, name)) = self.undriven.values().min() else { return Ok(()) };
        let mut seen = HashSet::new();
        while let Some(signal) = self.outputs.pop() {
            if let Some((line, name)) = self.undriven.get(&signal) {
                lines.blame(*line);
                let message = format!(
                    "{name} is neither an input nor a gate; is it misspelt, or is the file cut off?"
                );
                return Err(Error::input(message));
            }
            self.outputs.extend(self.inputs[&signal].iter().filter(|&&input| seen.insert(input)));
        }
        lines.blame(*line);
        lines.warn(format!("{name} is neither an input nor a gate"));
        Ok(())
    }
}
