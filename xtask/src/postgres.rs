//! A throw-away PostgreSQL on loopback.

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::programs::find_program;
use crate::run;

/// Names a server to use instead, with a user who may create databases.
pub const URL_VARIABLE: &str = "HAGGLE_TEST_POSTGRES";

/// It is stopped and deleted when it is dropped.
pub struct Cluster {
    programs: PathBuf,
    folder: TempDir,
    port: u16,
}

impl Cluster {
    pub fn create() -> Result<Self> {
        let cluster = Self::empty()?;
        let options = ["-A", "trust", "-U", "haggle", "-E", "UTF8", "--no-sync"];
        run(cluster.command("initdb").args(options))?;
        cluster.start()?;
        Ok(cluster)
    }

    /// A running standby that has all that this cluster has now, and follows it from there.
    pub fn standby(&self) -> Result<Self> {
        let standby = Self::empty()?;
        let options =
            ["-d", &self.url(), "--write-recovery-conf", "--checkpoint=fast", "--no-sync"];
        run(standby.command("pg_basebackup").args(options))?;
        standby.start()?;
        Ok(standby)
    }

    /// Turns a standby into a primary.
    pub fn promote(&self) -> Result<()> {
        run(self.command("pg_ctl").args(["promote", "-w"]))
    }

    fn empty() -> Result<Self> {
        let programs = find_programs().context("PostgreSQL's initdb is not installed")?;
        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let cluster = Self { programs, folder: tempfile::tempdir()?, port };
        if is_root() {
            run(Command::new("chown").arg("postgres").arg(cluster.folder.path()))?;
        }
        Ok(cluster)
    }

    pub fn url(&self) -> String {
        format!("postgres://haggle@{}/postgres", self.address())
    }

    pub fn address(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    pub fn start(&self) -> Result<()> {
        let options = format!("-h 127.0.0.1 -p {} -k '' -c max_connections=500", self.port);
        run(self.command("pg_ctl").args(["start", "-w", "-l", "log", "-o", &options]))
    }

    /// Without a checkpoint, as a crash would, so that it has to recover.
    pub fn kill(&self) -> Result<()> {
        run(self.command("pg_ctl").args(["stop", "-m", "immediate"]))
    }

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

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.kill();
    }
}

/// On the path, or where Debian keeps them if its wrappers are on the path.
pub fn find_programs() -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let debian =
        find_program("pg_ctlcluster").and_then(|_| fs::read_dir("/usr/lib/postgresql").ok());
    let debian = debian.into_iter().flatten().flatten().map(|version| version.path().join("bin"));
    env::split_paths(&path).chain(debian).find(|folder| {
        ["initdb", "pg_basebackup"].iter().all(|program| folder.join(program).is_file())
    })
}

pub fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}
