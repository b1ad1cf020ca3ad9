//! The runtime's own files, for `foc build` to unpack and compile.

use std::path::Path;

use include_dir::{Dir, include_dir};

static FILES: (&str, Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir!("$CARGO_MANIFEST_DIR/src"));

/// The crates that this one is made of, by their folders within its own.
static PARTS: [(&str, &(&str, Dir<'_>)); 11] = [
    ("base", &fo_check_base::FILES),
    ("batch", &fo_check_batch::FILES),
    ("cli", &fo_check_cli::FILES),
    ("data", &fo_check_data::FILES),
    ("engine", &fo_check_engine::FILES),
    ("groups", &fo_check_groups::FILES),
    ("live", &fo_check_live::FILES),
    ("plan", &fo_check_plan::FILES),
    ("sparse", &fo_check_sparse::FILES),
    ("text", &fo_check_text::FILES),
    ("values", &fo_check_values::FILES),
];

/// The versions of the libraries that these sources were built with; empty if they are not known.
pub const LOCK: &str = include_str!(concat!(env!("OUT_DIR"), "/Cargo.lock"));

/// The path and content of each file, laid out as in the repository's folder `runtime`.
pub fn files() -> Vec<(String, Vec<u8>)> {
    let mut files = vec![("build.rs".into(), include_bytes!("../build.rs").into())];
    for (folder, (manifest, sources)) in [(".", &FILES)].iter().chain(&PARTS) {
        let up = if *folder == "." { "" } else { "../" };
        files.push((format!("{folder}/Cargo.toml"), with_paths(manifest, up).into()));
        add(&Path::new(folder).join("src"), sources, &mut files);
    }
    files.sort();
    files
}

/// `cargo package` gives each dependency a table, and takes its path away.
fn with_paths(manifest: &str, up: &str) -> String {
    PARTS.iter().fold(manifest.into(), |manifest, (part, _)| {
        let table = format!("\n[dependencies.fo-check-{part}]");
        manifest.replace(&table, &format!("{table}\npath = \"{up}{part}\""))
    })
}

fn add(root: &Path, folder: &Dir<'_>, files: &mut Vec<(String, Vec<u8>)>) {
    for file in folder
        .files()
        .filter(|file| file.path().extension().is_some_and(|e| e == "rs" || e == "css"))
    {
        files.push((root.join(file.path()).to_string_lossy().into(), file.contents().into()));
    }
    folder.dirs().for_each(|inner| add(root, inner, files));
}
