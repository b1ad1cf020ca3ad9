//! Under the feature `sources`, finds the lock file so that it can be embedded.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_SOURCES").is_none() {
        return Ok(());
    }
    let folder = |name| env::var_os(name).map(PathBuf::from).ok_or(io::ErrorKind::NotFound);
    // A packaged crate has its own lock file; in a checkout it is the workspace's.
    let locks = ["Cargo.lock", "../Cargo.lock"]
        .map(|lock| folder("CARGO_MANIFEST_DIR").map(|root| root.join(lock)));
    let lock = locks.into_iter().flatten().find(|lock| lock.exists());
    if let Some(lock) = &lock {
        println!("cargo::rerun-if-changed={}", lock.display());
    }
    fs::write(folder("OUT_DIR")?.join("Cargo.lock"), lock.map_or(Ok(Vec::new()), fs::read)?)
}
