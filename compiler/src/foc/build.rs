//! `foc build`: unpacks the runtime's sources into the user's cache, and has cargo compile the
//! rules against them. The runtime is built once for each version; later builds compile only rules.
//! All versions share one target folder, and so the runtime's dependencies.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use fo_check_runtime::cli::{Watch, failure, rehearse, write_whole};
use fo_check_runtime::{Result, sources};
use quote::{format_ident, quote};

use super::rules::mistake;
use crate::format::file as format;
use fo_check_passes::Planned;
use fo_check_passes::constant_name;

const MANIFEST: &str = r#"[package]
name = "checker"
version = "0.0.0"
edition = "2024"

[dependencies]
fo-check-runtime = { path = "runtime", features = ["cli"] }

[profile.release]
strip = "debuginfo"

# These take long to optimise, and little of a run's time.
[profile.release.package]
clap_builder.opt-level = 0
libsqlite3-sys.opt-level = 1
brotli.opt-level = 0
calamine.opt-level = 1
rustls.opt-level = 0
rustls-webpki.opt-level = 0
x509-cert.opt-level = 0

[workspace]
exclude = ["runtime"]
"#;

pub fn build(planned: &Planned, output: &Path, watch: &Watch) -> Result<()> {
    rehearse(output)?;
    let items = planned.items(&quote!(::fo_check_runtime)).map_err(mistake)?;
    let names =
        planned.plan.rules.iter().map(|rule| format_ident!("{}", constant_name(&rule.name)));
    let code = format(quote! {
        #![allow(warnings)]
        #items
        #[global_allocator]
        static __ALLOCATOR: fo_check_runtime::cli::Allocator = fo_check_runtime::cli::Allocator;
        fn main() -> std::process::ExitCode { fo_check_runtime::cli::main(&[#(&#names),*]) }
    });
    let files = sources::files();
    let folder = folder(&files)?;
    let unwritable = |error: io::Error| {
        failure(format!(
            "cannot write to the cache {}: {error}; set FOC_CACHE to another folder",
            folder.display()
        ))
    };
    // One build at a time, since they all share one target folder. The lock ends with the process.
    let lock = fs::create_dir_all(&folder)
        .and_then(|()| File::create(folder.with_file_name("lock")))
        .map_err(unwritable)?;
    watch.doing("building".into());
    lock.lock().and_then(|()| unpack(&folder, &files, &code)).map_err(unwritable)?;
    let program = cargo(&folder)?;
    let built = File::open(&program)
        .map_err(|error| failure(format!("cannot read {}: {error}", program.display())))?;
    write_whole(output, built, Some(&program))
}

fn folder(files: &[(String, Vec<u8>)]) -> Result<PathBuf> {
    let cache = std::env::var_os("FOC_CACHE").map(PathBuf::from);
    let cache = cache.or_else(|| Some(dirs::cache_dir()?.join("fo-check")));
    let cache = cache.and_then(|cache| std::path::absolute(cache).ok());
    let cache = cache.ok_or_else(|| failure("there is no cache folder; set FOC_CACHE to one"))?;
    let mut hasher = DefaultHasher::new();
    (MANIFEST, sources::LOCK, files).hash(&mut hasher);
    Ok(cache.join(format!("{}-{:016x}", env!("CARGO_PKG_VERSION"), hasher.finish())))
}

/// Leaves alone the files that are already right, so that cargo does not build them again.
fn unpack(folder: &Path, files: &[(String, Vec<u8>)], code: &str) -> io::Result<()> {
    // Cargo tells crates apart by their paths within the workspace, and trusts the times of their files.
    // So each version of the sources has a path of its own, or one would be taken for another.
    let own = folder.file_name().unwrap_or_default().to_string_lossy();
    let manifest = MANIFEST.replace("\"runtime\"", &format!("{own:?}"));
    let runtime = files.iter().map(|(name, text)| (format!("{own}/{name}"), &text[..]));
    let own = [("Cargo.toml", &*manifest), ("Cargo.lock", sources::LOCK), ("src/main.rs", code)];
    let own = own.into_iter().filter(|file| !file.1.is_empty());
    for (name, text) in runtime.chain(own.map(|(name, text)| (name.into(), text.as_bytes()))) {
        let path = folder.join(&name);
        // Cargo trims the lock file to what it needs.
        if !fs::read(&path).is_ok_and(|old| old == text || name == "Cargo.lock" && !old.is_empty())
        {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, text)?;
        }
    }
    Ok(())
}

/// Builds the crate, and gives the program's path.
fn cargo(folder: &Path) -> Result<PathBuf> {
    let cargo = PathBuf::from(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // A bare name is looked for on the PATH, and any other path starts at our own working folder.
    let absolute = std::path::absolute(&cargo).ok().filter(|_| cargo.components().count() > 1);
    let mut command = Command::new(absolute.unwrap_or(cargo));
    command
        .args(["build", "--release", "--quiet", "--target-dir", "../target"])
        .current_dir(folder);
    let done =
        command.arg("--message-format=json-render-diagnostics").output().map_err(|error| {
            failure(format!(
                "`foc build` needs cargo, which could not be started: {error}\n\
             Install Rust with rustup, or use `foc check`, which needs no toolchain."
            ))
        })?;
    let executable = |line: &str| {
        Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into())
    };
    let program = String::from_utf8_lossy(&done.stdout).lines().rev().find_map(executable);
    program.filter(|_| done.status.success()).ok_or_else(|| {
        let log = String::from_utf8_lossy(&done.stderr);
        failure(format!(
            "cargo could not build the program in {}:\n{}",
            folder.display(),
            log.trim_end()
        ))
    })
}
