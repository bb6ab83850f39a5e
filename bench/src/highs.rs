//! HiGHS, a general solver, as the judge of the cheapest basket and the peer for its speed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use serde::Deserialize;

/// What HiGHS made of one order. Savings are in minor units, before rounding.
#[derive(Deserialize)]
pub(crate) struct Verdict {
    pub order: String,
    pub optimum: f64,
    /// The solver's processor time, without building its model. Zero with nothing to solve.
    pub seconds: f64,
    /// If each deal takes its own best sets in turn.
    pub in_turn: Option<f64>,
}

pub(crate) struct Highs {
    python: PathBuf,
}

fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("highs").join(name)
}

fn succeeds(command: &mut Command) -> bool {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|it| it.success())
}

impl Highs {
    /// Installs it beside this program the first time. None if that cannot be done.
    pub(crate) fn find() -> Option<Self> {
        let folder = std::env::current_exe().ok()?.with_file_name("highs");
        let python = folder.join("bin/python");
        let install = ["-m", "pip", "install", "--requirement"];
        let is_there = succeeds(Command::new(&python).args(["-c", "import highspy"]))
            || succeeds(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))
                && succeeds(Command::new(&python).args(install).arg(script("requirements.txt")));
        is_there.then_some(Self { python })
    }

    /// The orders named in `compared` also get their `in_turn`.
    pub(crate) fn divide(
        &self,
        deals: &str,
        orders: &str,
        compared: &[&str],
    ) -> Result<Vec<Verdict>> {
        let folder = tempfile::tempdir()?;
        let files = ["deals.json", "orders.csv"].map(|name| folder.path().join(name));
        std::fs::write(&files[0], deals)?;
        std::fs::write(&files[1], orders)?;
        let mut command = Command::new(&self.python);
        let output =
            command.arg("-B").arg(script("divide.py")).args(files).args(compared).output()?;
        ensure!(output.status.success(), "HiGHS: {}", String::from_utf8_lossy(&output.stderr));
        Ok(serde_json::Deserializer::from_slice(&output.stdout)
            .into_iter()
            .collect::<Result<_, _>>()?)
    }
}
