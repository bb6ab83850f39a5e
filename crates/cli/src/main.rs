//! The `haggle` command.

mod codes;
mod database;
mod demo;
mod images;
mod journal;
mod jwt;
mod keys;
mod output;
mod quote;
mod receipt;
mod serve;
mod simulate;
mod transfer;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

// A quote makes hundreds of small strings, and this allocator makes them for far less.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
#[command(name = "haggle", version, about)]
enum Command {
    /// Migrates the database and serves gRPC, JSON and the back office on one port
    Serve(Box<serve::Serve>),
    /// Creates, lists and revokes API keys
    Keys(keys::Keys),
    /// Prices a cart against a file of promotions, with no server and no database
    Quote(quote::Quote),
    /// Replays past orders, to say what promotions would have cost
    Simulate(simulate::Simulate),
    /// Writes a merchant's promotions as JSON
    Export(transfer::Export),
    /// Makes a merchant's promotions say what a file says, all or nothing
    Import(transfer::Import),
    /// Imports single-use codes
    Codes(codes::Codes),
    /// Writes a merchant's journal as CSV
    Journal(journal::Journal),
    /// Compares the usage counters and the journal with the orders
    Check(database::Check),
    /// Copies all of an SQLite database to an empty PostgreSQL one
    Copy(database::Copy),
    /// Runs, reverts or lists migrations
    Migrate(database::Migrate),
    /// Prints a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Serve(serve) => block_on(serve.run()),
        Command::Keys(keys) => block_on(keys.run()),
        Command::Quote(quote) => quote.run(),
        Command::Simulate(simulate) => simulate.run(),
        Command::Export(export) => block_on(export.run()),
        Command::Import(import) => block_on(import.run()),
        Command::Codes(codes) => block_on(codes.run()),
        Command::Journal(journal) => block_on(journal.run()),
        Command::Check(check) => block_on(check.run()),
        Command::Copy(copy) => copy.run(),
        Command::Migrate(migrate) => migrate.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "haggle", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
    }
}

fn block_on(command: impl Future<Output = Result<()>>) -> Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let result = runtime.block_on(command);
    // A query that hangs on a stalled database must not keep the process from ending.
    runtime.shutdown_timeout(std::time::Duration::from_secs(2));
    result
}
