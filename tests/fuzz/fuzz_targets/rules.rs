//! Any text gives Rust that parses, or a message that is safe to print. It never gives a panic.
//!
//! From `tests/`:
//!
//! ```text
//! mkdir -p fuzz/corpus/rules
//! cargo fuzz run -s none rules fuzz/corpus/rules fuzz/seeds/rules -- \
//!     -dict=fuzz/rules.dict -max_len=400 -timeout=20 -max_total_time=180
//! ```

#![no_main]

use fo_check_compiler::Compiler;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The normal form is slow to make, so only a share of the texts get one.
    let textbook = text.starts_with(' ');
    let shown = match Compiler::new().textbook(textbook).compile(text) {
        Ok(generated) => generated.warnings().concat() + generated.code(),
        Err(error) => error.to_string(),
    };
    let risky = |c: char| c.is_control() && c != '\n' || ('\u{202a}'..='\u{202e}').contains(&c);
    assert!(!shown.contains(risky), "{shown:?}");
});
