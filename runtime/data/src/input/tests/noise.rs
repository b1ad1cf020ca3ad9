//! No input makes a reader panic, or an error drive the terminal.

use super::{Reader, format, refuses};
use crate::input::stream::{Bytes, Lines};

const SEEDS: &[(&str, &str)] = &[
    ("facts", "#defined P/1. E(1,\"a\\\"é\"). %* c *% V(1..3;(a;f(b, 'c'))). % c\np.\n"),
    ("dimacs", "c x\np edge 3 2\ne 1 2\nn 1 1\n2 3\n"),
    ("edges", "# Nodes: 2 Edges: 2\nfrom to\n1 2\n\"é b\"\tc {'a', 1}\n"),
    ("metis", "% c\n3 2 11 1\n1 2 1\n1 1 1 3 1\n1 2 1\n"),
    ("graph6", ">>sparse6<<:Fa@x^\n"),
    ("graph6", "G??CFw\n"),
    ("mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 1.5\n"),
    ("hgr", "2 3 11\n1 1 2\n1 2 3\n1\n1\n1\n"),
    ("bench", "INPUT(a)\nOUTPUT(é)\né = AND(a, é) # c\n"),
    ("csv", "sep=;\nTitle\n\na;é;\n\"x\n\"\"\";1,5;\n"),
    ("tsv", "a\tb\n\"x\" é\t1\n\t\n2\t3\n"),
    ("obj", "v 0 0 0\nv 0 0 1\nv 0 1 0\nf 1/1 -1 \\\n2\nl 1 2\n"),
    ("off", "nOFF 1\n3 1 0\n0\n1\n2\n3 0 1 2 # c\n"),
    (
        "ply",
        "ply\nformat ascii 1.0\nelement vertex 2\nelement face 1\nproperty list char int vertex_index\nend_header\n2 0 1\n",
    ),
    (
        "ply",
        "ply\nformat binary_big_endian 1.0\nelement vertex 2\nelement face 1\nproperty list char short vertex_index\nend_header\n\x02\0\0\0\x01",
    ),
];

const PIECES: &[&str] = &[
    "\n",
    "\r",
    " ",
    "\t",
    "\"",
    "'",
    "\\",
    "(",
    ")",
    ",",
    ";",
    ".",
    "..",
    "%*",
    "*%",
    "#",
    "=",
    "-",
    "0",
    "é",
    "\u{feff}",
    "\u{a0}",
    "\x1b",
    "\0",
    "99999999999",
    "9223372036854775807",
];

/// Set `FO_CHECK_MUTATIONS` for a longer run.
#[test]
fn mutated_files_give_a_structure_or_a_printable_error() {
    let rounds = std::env::var("FO_CHECK_MUTATIONS").map_or(1000, |count| count.parse().unwrap());
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    for (name, seed) in SEEDS.iter().cycle().take(rounds * SEEDS.len()) {
        let mut file = seed.as_bytes().to_vec();
        for _ in 0..=below(4) {
            let at = below(file.len() + 1);
            let piece = match below(4) {
                0 => Vec::new(),
                1 => vec![below(256) as u8],
                _ => PIECES[below(PIECES.len())].into(),
            };
            file.splice(at..file.len().min(at + below(4)), piece);
        }
        for error in [format(name), Reader::new()].iter().filter_map(|it| it.read(&file).err()) {
            let message = error.to_string();
            assert!(
                message.starts_with("<text>") && !message.contains(char::is_control),
                "{message:?}"
            );
        }
    }
}

#[test]
fn binary_noise_is_named() {
    let noise: Vec<u8> =
        (0..4096u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for (name, _) in SEEDS {
        refuses(&format(name), &noise, "binary data");
    }
}

#[test]
fn an_endless_line_is_refused() {
    let mut lines = Lines::binary(Bytes::new(Box::new(std::io::repeat(b'1'))).unwrap());
    let error = lines.next().map(drop).unwrap_err();
    assert!(error.to_string().ends_with("longer than the limit of 256 MiB"));
}
