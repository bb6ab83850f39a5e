//! Development tasks, run as `cargo xtask TASK`.

mod codegen;
mod postgres;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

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
        /// Passed on to `cargo test`
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<String>,
    },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Codegen { check } => codegen::run(check),
        Task::Migrate { args } => {
            run(cargo().args(["run", "--quiet", "--package", "haggle", "--", "migrate"]).args(args))
        }
        Task::Test { all, args } => test(all, &args),
    }
}

fn test(all: bool, args: &[String]) -> Result<()> {
    let mut command = cargo();
    command.args(["test", "--workspace"]).args(args).args(["--", "--include-ignored"]);
    let mut skipped = Vec::new();
    let postgres = postgres::Server::find_or_start();
    match &postgres {
        Ok(server) => drop(command.env(postgres::URL_VARIABLE, server.url())),
        Err(why) => skipped.push(("postgres", format!("{why:#}"))),
    }
    for (tests, why) in &skipped {
        ensure!(!all, "the {tests} tests cannot run: {why}");
        command.args(["--skip", tests]);
    }
    run(&mut command)?;
    for (tests, why) in &skipped {
        println!("Skipped the {tests} tests: {why}");
    }
    Ok(())
}

fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    // Build scripts watch these, so leaving ours set would rebuild them on every other run.
    for (name, _) in std::env::vars_os() {
        if name
            .to_str()
            .is_some_and(|n| n.starts_with("CARGO_PKG_") || n.starts_with("CARGO_MANIFEST_"))
        {
            cargo.env_remove(name);
        }
    }
    cargo
}

fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot run {program}"))?;
    ensure!(status.success(), "{program} failed with {status}");
    Ok(())
}
