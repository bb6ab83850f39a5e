//! Runs the tests. Those that need more than Rust have what they need in their name.

use std::env;

use anyhow::{Result, ensure};
use xtask::postgres::find_programs;

use crate::{cargo, root, with_postgres};

pub(crate) fn run(all: bool, filters: &[String]) -> Result<()> {
    let mut command = cargo();
    command.args(["test", "--workspace", "--", "--include-ignored"]).args(filters);
    let postgres = with_postgres(&mut command);
    let has_clients = is_on_path("node") && root().join("tests/outside/node_modules").is_dir();
    let clients = "Node.js and `npm ci` in tests/outside";
    let no_server = postgres.as_ref().err().map(|why| format!("PostgreSQL ({why:#})"));
    let needs = [
        ("postgres", no_server),
        ("own_cluster", find_programs().is_none().then(|| "PostgreSQL's own programs".into())),
        ("outside_client", (!has_clients).then(|| clients.into())),
        (
            "browser",
            (!has_clients || !is_on_path("chromium")).then(|| format!("chromium, {clients}")),
        ),
        (
            "generated_clients",
            (!has_clients || !is_on_path("javac") || !is_on_path("openapi-generator-cli"))
                .then(|| "Java, and the packages that .ci/run installs for them".into()),
        ),
        (
            "s3_bucket",
            (!is_on_path("moto_server")).then(|| "moto_server (pip install 'moto[server]')".into()),
        ),
    ];
    let skipped: Vec<_> =
        needs.into_iter().filter_map(|(tests, need)| Some((tests, need?))).collect();
    for (tests, need) in &skipped {
        ensure!(!all, "the {tests} tests need {need}");
        command.args(["--skip", tests]);
    }
    xtask::run(&mut command)?;
    for (tests, need) in &skipped {
        println!("Skipped the {tests} tests, which need {need}.");
    }
    Ok(())
}

fn is_on_path(program: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}
