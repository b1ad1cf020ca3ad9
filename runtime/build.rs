//! Under the feature `sources`, lists this crate's own files so that they can be embedded.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_SOURCES").is_none() {
        return Ok(());
    }
    let folder = |name| env::var_os(name).map(PathBuf::from).ok_or(io::ErrorKind::NotFound);
    let root = folder("CARGO_MANIFEST_DIR")?;
    let mut files = vec![("build.rs".into(), root.join("build.rs"))];
    files.push(("Cargo.toml".into(), root.join("Cargo.toml")));
    // A packaged crate has its own lock file; in a checkout it is the workspace's.
    let locks = [root.join("Cargo.lock"), root.join("../Cargo.lock")];
    files.extend(
        locks.into_iter().find(|lock| lock.exists()).map(|lock| ("Cargo.lock".into(), lock)),
    );
    walk("src", &root.join("src"), &mut files)?;
    files.sort();

    println!("cargo::rerun-if-changed=src");
    let mut list = String::new();
    for (name, path) in files {
        let _ = writeln!(list, "({name:?}, include_str!({path:?})),");
    }
    fs::write(folder("OUT_DIR")?.join("sources.rs"), format!("&[{list}]"))
}

fn walk(name: &str, folder: &Path, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{name}/{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            walk(&name, &entry.path(), files)?;
        } else if name.ends_with(".rs") {
            files.push((name, entry.path()));
        }
    }
    Ok(())
}
