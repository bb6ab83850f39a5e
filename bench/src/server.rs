//! The processes that are measured.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection};
use serde_json::Value;
use tempfile::TempDir;

use crate::load::Client;

/// The release binary, which is built beside this one.
pub(crate) fn haggle() -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?.with_file_name("haggle"));
    command.env_clear();
    Ok(command)
}

/// A server that prints its address last on its first line.
pub(crate) struct Process {
    child: Child,
    pub address: String,
}

impl Process {
    pub(crate) fn start(command: &mut Command) -> Result<Self> {
        let mut process =
            Self { child: command.stdout(Stdio::piped()).spawn()?, address: String::new() };
        let stdout = process.child.stdout.take().context("no output")?;
        let line = BufReader::new(stdout).lines().next().context("the server did not start")??;
        process.address = line.rsplit(' ').next().unwrap_or_default().to_owned();
        Ok(process)
    }

    /// User and system time so far.
    pub(crate) fn cpu_seconds(&self) -> Result<f64> {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.child.id()))?;
        let ticks = stat.rsplit(')').next().unwrap_or_default().split_whitespace().skip(11).take(2);
        Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
    }

    pub(crate) fn peak_megabytes(&self) -> Result<f64> {
        peak_megabytes(self.child.id()).context("the process is gone")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub(crate) fn peak_megabytes(pid: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let kibibytes: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim()
        .strip_suffix(" kB")?
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

/// A database of its own, and a folder beside it.
pub(crate) struct Database {
    pub url: String,
    /// A binary that is run in place of this build.
    pub earlier_release: Option<PathBuf>,
    folder: TempDir,
    postgres: Option<(String, String)>,
}

impl Database {
    /// On this PostgreSQL server, or else in SQLite.
    pub(crate) fn new(postgres: Option<&str>) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let Some(server) = postgres else {
            return Ok(Self {
                url: format!("sqlite://{}/haggle.db", folder.path().display()),
                earlier_release: None,
                folder,
                postgres: None,
            });
        };
        let name = format!("haggle_bench_{:x}", rand::random::<u64>());
        PgConnection::establish(server)?.batch_execute(&format!("CREATE DATABASE {name}"))?;
        let url =
            format!("{}/{name}", server.rsplit_once('/').context("the URL names no database")?.0);
        Ok(Self { url, earlier_release: None, folder, postgres: Some((server.into(), name)) })
    }

    pub(crate) fn file(&self, name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content)?;
        Ok(path)
    }

    fn command(&self) -> Result<Command> {
        let mut command =
            self.earlier_release.as_ref().map_or_else(haggle, |binary| Ok(Command::new(binary)))?;
        command.env_clear().current_dir(&self.folder).env("HAGGLE_DATABASE_URL", &self.url);
        Ok(command)
    }

    pub(crate) fn run(&self, args: &[&str]) -> Result<String> {
        let output = self.command()?.args(args).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "haggle {args:?} failed");
        Ok(String::from_utf8(output.stdout)?.trim().to_owned())
    }

    /// Gives the seconds that it took.
    pub(crate) fn import(&self, merchant: &str, promotions: &[Value]) -> Result<f64> {
        self.file("promotions.json", serde_json::to_vec(promotions)?)?;
        let started = Instant::now();
        self.run(&["import", "--merchant", merchant, "promotions.json"])?;
        Ok(started.elapsed().as_secs_f64())
    }

    pub(crate) fn serve(&self) -> Result<Process> {
        Process::start(
            self.command()?.args(["serve", "--listen", "127.0.0.1:0"]).stderr(Stdio::null()),
        )
    }

    pub(crate) async fn client(&self, server: &Process, merchant: &str) -> Result<Client> {
        Client::connect(&server.address, &self.run(&["keys", "create", "--merchant", merchant])?)
            .await
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres
            && let Ok(mut connection) = PgConnection::establish(server)
        {
            let _ = connection.batch_execute(&format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}
