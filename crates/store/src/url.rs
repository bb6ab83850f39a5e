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

    /// Whether only a PostgreSQL server that takes writes will do, as is the default.
    pub(crate) fn needs_writes(&self) -> bool {
        matches!(&self.0, Location::Postgres(url)
            if Parts::of(url).setting("target_session_attrs") == Some("read-write"))
    }
}

/// A PostgreSQL URL, cut where libpq cuts it: `USER:PASSWORD@` ends at the first `@`, if that is
/// before any `/`, and so a password may hold a `?`.
struct Parts<'a> {
    hosts: &'a str,
    /// With its `/`.
    database: &'a str,
    query: Option<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(url: &'a str) -> Self {
        let rest = url.split_once("://").map_or(url, |(_, rest)| rest);
        let credentials = rest.split_once('@').filter(|(before, _)| !before.contains('/'));
        let rest = credentials.map_or(rest, |(_, rest)| rest);
        let (place, query) = rest.split_once('?').map_or((rest, None), |(a, b)| (a, Some(b)));
        let (hosts, database) = place.split_at(place.find('/').unwrap_or(place.len()));
        Self { hosts, database, query }
    }

    fn setting(&self, name: &str) -> Option<&'a str> {
        self.query?.rsplit('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    /// If not, a piece of the password stands there, and libpq would quote it in its errors.
    fn has_sound_hosts(&self) -> bool {
        self.hosts.split(',').all(|host| {
            let past_ipv6 = host.rsplit(']').next().unwrap_or_default();
            let port = past_ipv6.split_once(':').map_or("", |(_, port)| port);
            !host.contains(['@', '&']) && port.bytes().all(|digit| digit.is_ascii_digit())
        })
    }
}

fn with_defaults(url: &str) -> Result<String, Invalid> {
    let parts = Parts::of(url);
    if !parts.has_sound_hosts() {
        return Err(Invalid::new(
            "has no sound host and port; percent-encode @ and / in the user and the password",
        ));
    }
    let wants_tls =
        matches!(parts.setting("sslmode"), Some("require" | "verify-ca" | "verify-full"));
    if wants_tls && !cfg!(feature = "postgres-tls") {
        return Err(Invalid::new(
            "has an sslmode that needs TLS, which this build lacks; use the release archive, or \
             build with --features postgres-tls",
        ));
    }
    let defaults = [
        ("application_name", "haggle"),
        // Without these, libpq waits for a host that has vanished for as long as the kernel does.
        ("connect_timeout", "5"),
        ("keepalives_idle", "10"),
        ("tcp_user_timeout", "15000"),
        // Of several hosts, never a standby.
        ("target_session_attrs", "read-write"),
    ];
    let mut whole = url.to_owned();
    let mut separator = match parts.query {
        None => "?",
        Some(query) if query.is_empty() || query.ends_with('&') => "",
        Some(_) => "&",
    };
    for (name, value) in defaults.into_iter().filter(|(name, _)| parts.setting(name).is_none()) {
        whole.extend([std::mem::replace(&mut separator, "&"), name, "=", value]);
    }
    Ok(whole)
}

impl Display for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Location::Sqlite(path) => write!(f, "sqlite://{}", path.display()),
            Location::Postgres(url) => {
                let Parts { hosts, database, .. } = Parts::of(url);
                // What comes before an `@` here is a password that holds a `/`.
                match database.rsplit_once('@') {
                    Some((_, place)) => write!(f, "postgres://{place}"),
                    None => write!(f, "postgres://{hosts}{database}"),
                }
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
        for url in [
            "postgres://me:hunter2@db:5/shop",
            "postgres://me:hun?ter2@db:5/shop",
            "postgres://me:12/ter2@db:5/shop",
            "postgresql://db:5/shop?password=hunter2",
            "postgres://db:5/shop?user=me@server&password=hunter2",
            "postgres://db:5/shop?password=hun@ter2",
        ] {
            assert_eq!(url.parse::<DatabaseUrl>().unwrap().to_string(), "postgres://db:5/shop");
        }
    }

    #[test]
    fn a_password_that_would_be_read_as_a_host_is_refused() {
        for url in [
            "postgres://me:hun@ter2@db/shop",
            "postgres://me:hun/ter2@db/shop",
            "postgres://db?user=me@server&password=hunter2",
        ] {
            assert!(
                with_defaults(url).unwrap_err().to_string().contains("percent-encode"),
                "{url}"
            );
        }
    }

    #[test]
    fn defaults_join_the_query_and_yield_to_it() {
        let rest = "application_name=haggle&connect_timeout=5&keepalives_idle=10&\
                    tcp_user_timeout=15000&target_session_attrs=read-write";
        for (url, joint) in [
            ("postgres://me:a?b@[::1]:5,db:6/shop", "?"),
            ("postgres://me:connect_timeout=sslmode=require@db/shop", "?"),
            ("postgres:///shop?", ""),
            ("postgres://db/shop?fallback_application_name=x", "&"),
        ] {
            assert_eq!(with_defaults(url).unwrap(), format!("{url}{joint}{rest}"));
        }
        let given = with_defaults("postgres://db/shop?connect_timeout=9").unwrap();
        assert_eq!(given.matches("connect_timeout").count(), 1);
    }
}
