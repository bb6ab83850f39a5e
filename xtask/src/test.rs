//! Runs the tests, and skips those whose needs this machine does not meet.

use anyhow::{Result, ensure};
use xtask::needs::Need;

use crate::{cargo, with_postgres};

pub(crate) fn run(all: bool, filters: &[String]) -> Result<()> {
    let mut command = cargo();
    command.args(["test", "--workspace", "--", "--include-ignored"]).args(filters);
    let postgres = with_postgres(&mut command);
    let missing = |need: Need| match (need.missing(), &postgres) {
        (Some(what), _) => Some(what.to_owned()),
        (None, Err(why)) if matches!(need, Need::Postgres | Need::Cluster) => {
            Some(format!("a PostgreSQL that starts ({why:#})"))
        }
        (None, _) => None,
    };
    let skipped: Vec<_> =
        Need::ALL.into_iter().filter_map(|need| Some((need.marker(), missing(need)?))).collect();
    for (marker, what) in &skipped {
        ensure!(!all, "the tests {marker} need {what}");
        command.args(["--skip", &format!("::{marker}")]);
    }
    xtask::run(&mut command)?;
    for (marker, what) in &skipped {
        println!("Skipped the tests {marker}, which need {what}.");
    }
    Ok(())
}
