//! What must hold of any input. `cargo fuzz` searches for a counterexample, and a test replays its
//! seeds. Each function panics if it finds one.

use fastrand::Rng;
use fo_check::{Reader, fo_query};
use fo_check_compiler::Compiler;
use fo_check_compiler::internal::plan::Form;

use crate::differential::{self, Tally};

/// Chosen by the letters from `a`; any other byte leaves the format to be told by content.
const FORMATS: &[&str] = &[
    "facts", "dimacs", "edges", "metis", "graph6", "mtx", "hgr", "obj", "off", "ply", "bench",
    "csv", "tsv", "souffle", "stl", "graphml", "osm", "pbf", "parquet", "json", "workbook",
];

/// Any text gives Rust that parses, or a message that is safe to print.
pub fn rules(input: &[u8]) {
    let Ok(text) = str::from_utf8(input) else { return };
    let shown = match Compiler::new().textbook(form(text) == Form::Textbook).compile(text) {
        Ok(generated) => generated.warnings().concat() + generated.code(),
        Err(error) => error.to_string(),
    };
    let risky = |c: char| c.is_control() && c != '\n' || ('\u{202a}'..='\u{202e}').contains(&c);
    assert!(!shown.contains(risky), "{shown:?}");
}

/// Any text over the relations of [`random::structure`](crate::random::structure) gets the oracle's
/// answers, under every plan.
pub fn answers(input: &[u8]) {
    let Ok(text) = str::from_utf8(input) else { return };
    let rng = &mut Rng::with_seed(input.iter().copied().map(u64::from).sum());
    if differential::plan(text, form(text)).is_ok()
        && let Err(case) = differential::text(text, form(text), 2e4, rng, &mut Tally::default())
    {
        panic!("{case:?}");
    }
}

/// The normal form is slow to make, so only the texts that start with a space get one.
fn form(text: &str) -> Form {
    if text.starts_with(' ') { Form::Textbook } else { Form::Ranges }
}

/// Any file gives a structure that rules can run on, or a message that is safe to print. The first
/// byte chooses the format, and the second the options.
pub fn readers(input: &[u8]) {
    let [format, option, content @ ..] = input else { return };
    // A short header may declare as many isolated vertices as fit in memory, which is only slow.
    let numbers = content.split(|byte| !byte.is_ascii_digit());
    let mut numbers = numbers.filter_map(|digits| str::from_utf8(digits).ok()?.parse().ok());
    if numbers.any(|number| (20_000..u32::MAX).contains(&number)) {
        return;
    }
    let reader = match option {
        b'u' => Reader::new().undirected(true),
        b'h' => Reader::new().header(true),
        b'n' => Reader::new().header(false),
        b'd' => Reader::new().delimiter('|'),
        b'q' => Reader::new().quotes(false),
        b'x' => Reader::new().escapes(true),
        b'p' => Reader::new().pad(true).null("NA").totals(true),
        b's' => Reader::new().skip_lines(1),
        b'e' => Reader::new().encoding("shift_jis"),
        _ => Reader::new(),
    };
    let reader = match FORMATS.get(usize::from(format.wrapping_sub(b'a'))) {
        Some(name) => reader.format(name),
        None => reader,
    };
    let shown = match reader.read(content) {
        Ok(structure) => {
            // This reads every tuple, and names the first answers.
            let joined = fo_query!("exists>=2 y. dist(x,y) <= 1");
            let options = fo_check::Options::new().threads(1).limit(9);
            let answers = joined.select_with(&structure, &options).expect("the rule fits all data");
            structure.warnings().concat() + &answers.to_string().replace('\n', " ")
        }
        Err(error) => error.to_string(),
    };
    assert!(!shown.contains(char::is_control), "{shown:?}");
}
