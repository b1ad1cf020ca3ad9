//! Takes a `postgresql://` address and the environment, and gives the settings of a connection, as libpq does.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fo_check_base::{Error, Result};
use fo_check_text::{address_parts, printable};
use tokio_postgres::Config;

use crate::input::folder::unescaped;

/// Each parameter, with the variable that gives it if the address does not.
const PARAMETERS: [(&str, &str); 25] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    ("client_encoding", ""),
    ("keepalives", ""),
    ("keepalives_idle", ""),
    ("keepalives_interval", ""),
    ("keepalives_count", ""),
    ("tcp_user_timeout", ""),
    ("gssencmode", "PGGSSENCMODE"),
];

/// To pass over these would mean another server, or less safety, than the user has asked for.
const REFUSED: [&str; 5] =
    ["PGSERVICE", "PGSSLCRL", "PGSSLCRLDIR", "PGREQUIREAUTH", "PGREQUIREPEER"];

/// A server that has vanished is noticed within about a minute.
const DEFAULTS: [(&str, &str); 5] = [
    ("application_name", "fo-check"),
    ("connect_timeout", "30"),
    ("keepalives_idle", "30"),
    ("keepalives_interval", "10"),
    ("keepalives_count", "3"),
];

/// Where packages and PostgreSQL itself put the socket.
const SOCKETS: [&str; 2] = ["/var/run/postgresql", "/tmp"];

pub(super) struct Settings(BTreeMap<&'static str, String>);

fn variable(name: &str) -> Option<String> {
    Some(name)
        .filter(|it| !it.is_empty())
        .and_then(|it| std::env::var(it).ok())
        .filter(|it| !it.is_empty())
}

impl Settings {
    /// No message shows a part of the address that could be a part of its password.
    pub fn of(address: &str) -> Result<Self> {
        let (login, place, parameters) =
            address_parts(address.split_once("://").map_or("", |it| it.1));
        let (user, password) = login.map_or(("", ""), |it| it.split_once(':').unwrap_or((it, "")));
        let (hosts, name) = place.split_once('/').unwrap_or((place, ""));
        let split = |it: &str| {
            let (host, port) =
                it.rsplit_once(':').filter(|it| !it.1.contains(']')).unwrap_or((it, ""));
            (host.trim_matches(['[', ']']).to_string(), port.to_string())
        };
        let (hosts, ports): (Vec<_>, Vec<_>) = hosts.split(',').map(split).unzip();
        let (hosts, ports) = (hosts.join(","), ports.join(","));
        let mut given = vec![
            ("user", user),
            ("password", password),
            ("host", &hosts),
            ("port", &ports),
            ("dbname", name),
        ];
        for (at, pair) in parameters.split('&').enumerate().filter(|it| !it.1.is_empty()) {
            given.push(match pair.split_once('=') {
                Some(("ssl", "true")) => ("sslmode", "require"),
                Some(pair) if PARAMETERS.iter().any(|it| it.0 == pair.0) => pair,
                _ => {
                    let known = Vec::from_iter(PARAMETERS.iter().map(|it| it.0)).join(", ");
                    return Err(Error::input(format!(
                        "parameter {} of the address is none of {known}",
                        at + 1
                    )));
                }
            });
        }
        if let Some(name) = REFUSED.iter().find(|it| variable(it).is_some()) {
            return Err(Error::input(format!("{name} is set, and is not supported")));
        }
        let value = |&(name, otherwise): &(&'static str, &str)| {
            let own =
                given.iter().rfind(|it| it.0 == name && !it.1.is_empty()).map(|it| unescaped(it.1));
            let default = || DEFAULTS.iter().find(|it| it.0 == name).map(|it| it.1.into());
            Some((name, own.or_else(|| variable(otherwise)).or_else(default)?))
        };
        Ok(Self(PARAMETERS.iter().filter_map(value).collect()))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// The file that a parameter names, or else the one at this place in the user's home, if there is one.
    pub fn file(&self, name: &str, usual: &str) -> Option<PathBuf> {
        self.get(name)
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(usual)).filter(|it| it.is_file()))
    }

    /// Whether it names only sockets of this machine, over which there is no TLS.
    pub fn is_local(&self) -> bool {
        self.get("hostaddr").is_none()
            && self.get("host").map_or(cfg!(unix), |it| it.split(',').all(|it| it.starts_with('/')))
    }

    /// All but what concerns TLS.
    pub fn config(&self) -> Result<Config> {
        if self.get("gssencmode") == Some("require") {
            return Err(Error::input("GSSAPI is not supported"));
        }
        let own = [
            "password",
            "passfile",
            "sslmode",
            "sslrootcert",
            "sslcert",
            "sslkey",
            "client_encoding",
            "gssencmode",
        ];
        let pair = |(&name, value): (&&str, &String)| {
            let name = if name == "keepalives_count" { "keepalives_retries" } else { name };
            format!("{name}='{}' ", value.replace('\\', "\\\\").replace('\'', "\\'"))
        };
        let text = String::from_iter(self.0.iter().filter(|it| !own.contains(it.0)).map(pair));
        let mut config: Config =
            text.parse().map_err(|it| Error::input(printable(&super::session::causes(&it))))?;
        if self.get("host").or(self.get("hostaddr")).is_none() {
            let socket = format!(".s.PGSQL.{}", self.get("port").unwrap_or("5432"));
            let found = SOCKETS.into_iter().find(|it| PathBuf::from(it).join(&socket).exists());
            config.host(if cfg!(unix) { found.unwrap_or(SOCKETS[0]) } else { "localhost" });
        }
        if let Some(password) =
            self.get("password").map(String::from).or_else(|| self.stored_password())
        {
            config.password(password);
        }
        Ok(config)
    }

    /// That of the first line of the password file that fits. A file that others can read is passed over.
    fn stored_password(&self) -> Option<String> {
        let path = self.file("passfile", ".pgpass")?;
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::mode(&path.metadata().ok()?) & 0o77 != 0 {
            return None;
        }
        let user =
            self.get("user").map(String::from).or_else(|| variable("USER")).unwrap_or_default();
        let host = self
            .get("host")
            .or(self.get("hostaddr"))
            .filter(|it| !SOCKETS.contains(it))
            .unwrap_or("localhost");
        let own =
            [host, self.get("port").unwrap_or("5432"), self.get("dbname").unwrap_or(&user), &user];
        let fits = |all: &Vec<String>| {
            all.len() > 4 && own.iter().zip(all).all(|(own, it)| it == "*" || it == own)
        };
        Some(std::fs::read_to_string(path).ok()?.lines().map(fields).find(fits)?.swap_remove(4))
    }
}

/// The parts of a line between colons, each of which a backslash can escape.
fn fields(line: &str) -> Vec<String> {
    let (mut all, mut last, mut letters) = (Vec::new(), String::new(), line.chars());
    while let Some(letter) = letters.next() {
        match letter {
            ':' => all.push(std::mem::take(&mut last)),
            '\\' => last.extend(letters.next()),
            _ => last.push(letter),
        }
    }
    all.push(last);
    all
}
