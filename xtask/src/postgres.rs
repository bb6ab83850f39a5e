//! A PostgreSQL for tests and benchmarks: the developer's own, or a throw-away one.

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::run;

/// A URL whose user may create databases.
pub(crate) const URL_VARIABLE: &str = "HAGGLE_TEST_POSTGRES";

pub(crate) struct Server {
    url: String,
    /// Set if we started it, and so must stop it.
    own: Option<Cluster>,
}

struct Cluster {
    programs: PathBuf,
    folder: TempDir,
}

impl Server {
    pub(crate) fn find_or_start() -> Result<Self> {
        if let Ok(url) = env::var(URL_VARIABLE) {
            return Ok(Self { url, own: None });
        }
        let programs = find_programs().with_context(|| {
            format!("PostgreSQL's initdb is not installed, and {URL_VARIABLE} names no server")
        })?;
        let cluster = Cluster { programs, folder: tempfile::tempdir()? };
        if is_root() {
            run(Command::new("chown").arg("postgres").arg(cluster.folder.path()))?;
        }
        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let options = format!("-h 127.0.0.1 -p {port} -k '' -c max_connections=300");
        run(cluster.command("initdb").args([
            "-A",
            "trust",
            "-U",
            "haggle",
            "-E",
            "UTF8",
            "--no-sync",
        ]))?;
        run(cluster.command("pg_ctl").args(["start", "-w", "-l", "log", "-o", &options]))?;
        Ok(Self { url: format!("postgres://haggle@127.0.0.1:{port}/postgres"), own: Some(cluster) })
    }

    pub(crate) fn url(&self) -> &str {
        &self.url
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some(cluster) = &self.own {
            let _ = run(cluster.command("pg_ctl").args(["stop", "-m", "immediate"]));
        }
    }
}

impl Cluster {
    /// PostgreSQL refuses to run as root.
    fn command(&self, program: &str) -> Command {
        let program = self.programs.join(program);
        let mut command = Command::new(if is_root() { Path::new("runuser") } else { &program });
        if is_root() {
            command.args(["-u", "postgres", "--"]).arg(&program);
        }
        command.current_dir(&self.folder).args(["-D", "data"]).stdout(Stdio::null());
        command
    }
}

/// On the path, or where Debian keeps them.
fn find_programs() -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let debian = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    env::split_paths(&path)
        .chain(debian.map(|version| version.path().join("bin")))
        .find(|folder| folder.join("initdb").is_file())
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}
