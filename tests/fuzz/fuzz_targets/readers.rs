//! Any file gives a structure, or a message that is safe to print. It never gives a panic.
//! An input's first byte chooses the format, and its second the options.
//!
//! From `tests/`:
//!
//! ```text
//! mkdir -p fuzz/corpus/readers
//! cargo fuzz run -s none readers fuzz/corpus/readers fuzz/seeds/readers -- \
//!     -dict=fuzz/readers.dict -max_len=400 -timeout=20 -max_total_time=180
//! ```

#![no_main]

use fo_check_runtime::Reader;

/// Chosen by the letters from `a`; any other byte leaves the format to be told by content.
const FORMATS: &[&str] = &[
    "facts", "dimacs", "edges", "metis", "graph6", "mtx", "hgr", "obj", "off", "ply", "bench",
    "csv", "tsv", "souffle",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [format, option, content @ ..] = input else { return };
    // A short header may declare as many isolated vertices as fit in memory, which is only slow.
    if content.windows(6).any(|word| word.iter().all(u8::is_ascii_digit))
        && !content.windows(11).any(|word| word.iter().all(|&byte| byte == b'9'))
    {
        return;
    }
    let reader = match option {
        b'u' => Reader::new().undirected(true),
        b'h' => Reader::new().header(true),
        b'n' => Reader::new().header(false),
        b'd' => Reader::new().delimiter('|'),
        b'q' => Reader::new().quotes(false),
        b's' => Reader::new().skip_lines(1),
        b'e' => Reader::new().encoding("shift_jis"),
        _ => Reader::new(),
    };
    let reader = match FORMATS.get(usize::from(format.wrapping_sub(b'a'))) {
        Some(name) => reader.format(name),
        None => reader,
    };
    let shown = match reader.read(content) {
        Ok(structure) => structure.warnings().concat(),
        Err(error) => error.to_string(),
    };
    assert!(!shown.contains(char::is_control), "{shown:?}");
});
