//! Development tasks, run as `cargo xtask TASK`.

mod codegen;
mod dist;
mod fuzz;
mod test;

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use clap::Parser;
use xtask::postgres::{Cluster, URL_VARIABLE};
use xtask::{root, run};

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Development tasks")]
enum Task {
    /// Generates crates/proto from proto/
    Codegen {
        /// Fail if the committed code is out of date, and write nothing
        #[arg(long)]
        check: bool,
    },
    /// Runs, reverts or lists migrations, as `haggle migrate` does
    #[command(disable_help_flag = true)]
    Migrate {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<String>,
    },
    /// Runs every test that this machine can, and says what it skipped
    Test {
        /// Fail instead of skipping
        #[arg(long)]
        all: bool,
        /// Only the tests with one of these in their name
        filters: Vec<String>,
    },
    /// Measures the release server against its targets
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<String>,
    },
    /// Fuzzes the readers, and leaves an input that fails in target/fuzz
    Fuzz {
        /// For each reader
        #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
        minutes: u32,
        #[arg(value_parser = fuzz::READERS, default_values = fuzz::READERS)]
        readers: Vec<String>,
    },
    /// Builds the release archive in target/dist
    Dist,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Codegen { check } => codegen::run(check),
        Task::Migrate { args } => {
            run(cargo().args(["run", "--quiet", "--package", "haggle", "--", "migrate"]).args(args))
        }
        Task::Test { all, filters } => test::run(all, &filters),
        Task::Bench { args } => bench(&args),
        Task::Fuzz { minutes, readers } => fuzz::run(&readers, minutes),
        Task::Dist => dist::run(),
    }
}

fn bench(args: &[String]) -> Result<()> {
    run(cargo().args(["build", "--release", "--package", "haggle", "--package", "haggle-bench"]))?;
    let mut bench = Command::new(target_dir().join("release/haggle-bench"));
    // Without one, the benchmark says which rows it left out.
    let _cluster = with_postgres(&mut bench);
    run(bench.args(args))
}

/// Tells the command of the developer's own server, or of one that lives as long as the result.
fn with_postgres(command: &mut Command) -> Result<Option<Cluster>> {
    if std::env::var_os(URL_VARIABLE).is_some() {
        return Ok(None);
    }
    let cluster = Cluster::create()?;
    command.env(URL_VARIABLE, cluster.url());
    Ok(Some(cluster))
}

fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), PathBuf::from)
}

fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    // Build scripts watch these, so leaving ours set would rebuild them on every other run.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            cargo.env_remove(name);
        }
    }
    cargo
}
