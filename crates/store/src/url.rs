use std::fmt::{self, Debug, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use haggle_domain::Invalid;

/// Where the data lives. It displays without its password.
#[derive(Clone, PartialEq, Eq)]
pub struct DatabaseUrl(pub(crate) Location);

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

impl FromStr for DatabaseUrl {
    type Err = Invalid;

    fn from_str(url: &str) -> Result<Self, Invalid> {
        let location = match url.split_once("://") {
            // Each connection would get an empty database of its own.
            Some(("sqlite", "" | ":memory:")) => {
                return Err(Invalid::new("must name a file, as in sqlite://haggle.db"));
            }
            Some(("sqlite", path)) => Location::Sqlite(path.into()),
            Some(("postgres" | "postgresql", _)) => Location::Postgres(with_defaults(url)?),
            _ => {
                return Err(Invalid::new("must be sqlite://PATH or postgres://USER@HOST/DATABASE"));
            }
        };
        Ok(Self(location))
    }
}

impl DatabaseUrl {
    pub fn sqlite_file(&self) -> Option<&Path> {
        match &self.0 {
            Location::Sqlite(path) => Some(path),
            Location::Postgres(_) => None,
        }
    }
}

/// Without these, libpq waits for a host that has vanished for as long as the kernel does.
fn with_defaults(url: &str) -> Result<String, Invalid> {
    let wants_tls = ["require", "verify-ca", "verify-full"].map(|mode| format!("sslmode={mode}"));
    if !cfg!(feature = "postgres-tls") && wants_tls.iter().any(|mode| url.contains(mode)) {
        return Err(Invalid::new(
            "has an sslmode that needs TLS, which this build lacks; use the release archive, or \
             build with --features postgres-tls",
        ));
    }
    let mut url = url.to_owned();
    let defaults = [
        ("application_name", "haggle"),
        ("connect_timeout", "5"),
        ("keepalives_idle", "10"),
        ("tcp_user_timeout", "15000"),
    ];
    for (name, value) in defaults {
        if !url.contains(&format!("{name}=")) {
            let separator = if url.contains('?') { '&' } else { '?' };
            url = format!("{url}{separator}{name}={value}");
        }
    }
    Ok(url)
}

impl Display for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Location::Sqlite(path) => write!(f, "sqlite://{}", path.display()),
            Location::Postgres(url) => {
                let place =
                    url.rsplit_once('@').or(url.split_once("://")).map_or("", |parts| parts.1);
                write!(f, "postgres://{}", place.split('?').next().unwrap_or_default())
            }
        }
    }
}

impl Debug for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_two_schemes_are_taken() {
        for url in ["haggle.db", "mysql://db/shop", "sqlite://", "sqlite://:memory:", "host=db"] {
            assert!(url.parse::<DatabaseUrl>().is_err(), "{url}");
        }
    }

    #[test]
    fn the_password_is_never_shown() {
        for url in ["postgres://me:hunter2@db:5/shop", "postgresql://db:5/shop?password=hunter2"] {
            assert_eq!(url.parse::<DatabaseUrl>().unwrap().to_string(), "postgres://db:5/shop");
        }
    }
}
