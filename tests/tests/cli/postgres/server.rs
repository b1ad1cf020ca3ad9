//! A PostgreSQL server of a test's own, on loopback.

use std::io::Write;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Done, Folder};

/// The server refuses to run as root.
const NOBODY: u32 = 65534;

pub const PASSWORD: &str = "s3cr@t/pa?ss";

pub struct Server {
    pub folder: Folder,
    pub port: u16,
    programs: PathBuf,
    process: Option<Child>,
}

/// The folder of the server's programs, which Debian keeps off the path.
fn programs() -> Option<PathBuf> {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut folders = versions.map(|it| it.path().join("bin")).chain(std::env::split_paths(&path));
    folders.find(|it| it.join("initdb").is_file())
}

impl Server {
    /// With the superuser `boss`, who needs the password over TCP. `prepare` may add files, and gives further settings.
    pub fn start(prepare: impl FnOnce(&Self) -> Vec<String>) -> Option<Self> {
        let Some(programs) = programs() else {
            assert!(
                std::env::var_os("FOC_NEEDS_POSTGRES").is_none(),
                "PostgreSQL is not installed"
            );
            // The harness would hold back what `eprintln` writes.
            _ = writeln!(
                std::io::stderr(),
                "PostgreSQL is not installed, so a test of it is skipped."
            );
            return None;
        };
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut server = Self {
            folder: Folder::new().with("password", PASSWORD),
            port,
            programs,
            process: None,
        };
        std::fs::set_permissions(server.folder.path(""), PermissionsExt::from_mode(0o755)).unwrap();
        if server.folder.path("").metadata().unwrap().uid() == 0 {
            chown(server.folder.path(""), Some(NOBODY), None).unwrap();
        }
        let flags = "-D data -U boss --pwfile password --auth-local trust --auth-host scram-sha-256 -E UTF8 --locale C -N";
        Done::of(server.program("initdb").args(flags.split(' '))).exits(0);
        let own = [
            format!("port={port}"),
            "listen_addresses=127.0.0.1".into(),
            "fsync=off".into(),
            "log_statement=all".into(),
        ];
        let settings = own.into_iter().chain(prepare(&server)).flat_map(|it| ["-c".into(), it]);
        let mut command = server.program("postgres");
        command.args(["-D", "data", "-k"]).arg(server.folder.path("")).args(settings);
        server.process = Some(
            command
                .stderr(std::fs::File::create(server.folder.path("log")).unwrap())
                .spawn()
                .unwrap(),
        );
        server.wait_for("SELECT 1");
        Some(server)
    }

    /// One of the server's programs, or any other by its whole path.
    pub fn program(&self, name: &str) -> Command {
        let (mut command, owner) = (
            Command::new(self.programs.join(name)),
            self.folder.path("").metadata().unwrap().uid(),
        );
        command.current_dir(self.folder.path("")).env_clear().uid(owner);
        command
    }

    pub fn psql(&self) -> Command {
        let mut command = self.program("psql");
        command
            .args([
                "-XqAt",
                "-vON_ERROR_STOP=1",
                "-Uboss",
                "-dpostgres",
                &format!("-p{}", self.port),
                "-h",
            ])
            .arg(self.folder.path(""));
        command.env("PGCLIENTENCODING", "UTF8");
        command
    }

    pub fn sql(&self, statements: &str) {
        Done::of(self.psql().arg("-c").arg(statements)).exits(0);
    }

    /// Until a query gives a row.
    pub fn wait_for(&self, query: &str) {
        let gives_a_row = |_| {
            std::thread::sleep(Duration::from_millis(50));
            !Done::of(self.psql().arg("-c").arg(query)).out.is_empty()
        };
        assert!((0..1200).any(gives_a_row), "{query}: {}", self.folder.read("log"));
    }

    /// `foc`, with the server's address for `DB`, and none of the user's own settings.
    pub fn command(&self, line: &str) -> Command {
        let address = format!("postgresql://boss:{PASSWORD}@127.0.0.1:{}/postgres", self.port);
        let mut command = self
            .folder
            .command(&line.replace("DB", &address).replace("PORT", &self.port.to_string()));
        command
            .env_clear()
            .env("HOME", self.folder.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn foc(&self, line: &str) -> Done {
        let done = Done::of(&mut self.command(line));
        assert!(!format!("{done:?}").contains("s3cr"), "{done:?}");
        done
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.program("pg_ctl").args(["stop", "-D", "data", "-m", "immediate"]).output();
        self.process.iter_mut().for_each(|it| _ = it.kill().and_then(|()| it.wait()));
    }
}
