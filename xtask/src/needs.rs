//! What some tests need besides Rust. A test declares each need in its name, so that it can be
//! skipped where that is missing.

use std::env;

use crate::programs::find_program;
use crate::{postgres, root};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// A database on a server that tests share.
    Postgres,
    /// A PostgreSQL server of the test's own, to stop or to replicate.
    Cluster,
    PgBouncer,
    /// Node.js, with the packages of `tests/outside`.
    Node,
    /// The same, and Chromium.
    Browser,
    /// The same as `Node`, with Java and openapi-generator.
    Generator,
    /// An S3 server.
    Moto,
    /// curl, jq and sqlite3, for the manual's examples.
    Curl,
}

impl Need {
    pub const ALL: [Self; 8] = [
        Self::Postgres,
        Self::Cluster,
        Self::PgBouncer,
        Self::Node,
        Self::Browser,
        Self::Generator,
        Self::Moto,
        Self::Curl,
    ];

    /// The part of a test's name that declares it.
    pub fn marker(self) -> &'static str {
        match self {
            Self::Postgres => "with_postgres",
            Self::Cluster => "with_cluster",
            Self::PgBouncer => "with_pgbouncer",
            Self::Node => "with_node",
            Self::Browser => "with_browser",
            Self::Generator => "with_generator",
            Self::Moto => "with_moto",
            Self::Curl => "with_curl",
        }
    }

    /// What to install, if this machine lacks it.
    pub fn missing(self) -> Option<&'static str> {
        let has = |program| find_program(program).is_some();
        let has_node = has("node") && root().join("tests/outside/node_modules").is_dir();
        let has_postgres = postgres::find_programs().is_some();
        let (is_met, what) = match self {
            Self::Postgres => {
                (has_postgres || env::var_os(postgres::URL_VARIABLE).is_some(), "PostgreSQL")
            }
            Self::Cluster => (has_postgres, "PostgreSQL's own programs"),
            Self::PgBouncer => (has("pgbouncer"), "PgBouncer"),
            Self::Node => (has_node, "Node.js and `npm ci` in tests/outside"),
            Self::Browser => {
                (has_node && has("chromium"), "Chromium, Node.js and `npm ci` in tests/outside")
            }
            Self::Generator => (
                has_node && has("javac") && has("openapi-generator-cli"),
                "Java, and the packages that .ci/run installs for them",
            ),
            Self::Curl => (has("curl") && has("jq") && has("sqlite3"), "curl, jq and sqlite3"),
            Self::Moto => (has("moto_server"), "moto_server (pip install 'moto[server]')"),
        };
        (!is_met).then_some(what)
    }
}
