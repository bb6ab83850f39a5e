//! The only way from a test to another program. Clippy forbids the others: see `tests/main.rs`.
//!
//! Each checks that the running test has declared its need with `needs!`, and so a test that
//! would fail on a machine without the program fails on every machine.
#![expect(clippy::disallowed_methods)]

use std::ffi::OsStr;
use std::process::Command;

use xtask::needs::Need;
use xtask::postgres::{self, Cluster};
use xtask::programs::find_program;

use super::{Output, Shop, root};

/// Makes an `async fn` a test, with its needs in its name: `needs!(with_node: my_test)`.
macro_rules! needs {
    ($($marker:ident),+ : $test:ident) => {
        mod $test {
            use super::$test as test;
            needs!(@nested $($marker)+);
        }
    };
    (@nested $marker:ident) => {
        #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
        #[ignore = "needs more than Rust; run `cargo xtask test`"]
        async fn $marker() {
            test().await;
        }
    };
    (@nested $marker:ident $($rest:ident)+) => {
        mod $marker {
            use super::test;
            needs!(@nested $($rest)+);
        }
    };
}

/// A test runs on a thread that has its name.
#[track_caller]
fn assert_declared(need: Need) {
    let (thread, marker) = (std::thread::current(), need.marker());
    let is_declared = thread.name().is_some_and(|test| test.split("::").any(|part| part == marker));
    assert!(is_declared, "declare this test with needs!({marker}: …)");
}

#[track_caller]
pub(crate) fn program(need: Need, name: impl AsRef<OsStr>) -> Command {
    assert_declared(need);
    Command::new(name)
}

pub(crate) fn haggle_binary() -> Command {
    Command::new(env!("CARGO_BIN_EXE_haggle"))
}

/// Every machine has a shell. The script has no path, and so only the shell's own commands.
pub(crate) fn shell(script: &str) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", script]).env_clear().env("PATH", "/nowhere");
    shell
}

/// For recording a release, which no ordinary run of the tests does.
pub(crate) fn recorder(name: &str) -> Command {
    assert!(std::env::var_os("HAGGLE_RECORD_RELEASE").is_some(), "no release is being recorded");
    Command::new(name)
}

#[track_caller]
pub(super) fn shared_postgres() -> String {
    assert_declared(Need::Postgres);
    std::env::var(postgres::URL_VARIABLE).expect("the variable names a server")
}

#[track_caller]
pub(crate) fn own_cluster() -> Cluster {
    assert_declared(Need::Cluster);
    Cluster::create().unwrap()
}

/// Runs one of the test files in `tests/outside` against a server. Only a test that needs
/// [`Need::Browser`] is told where Chromium is.
#[track_caller]
pub(crate) fn node_test(need: Need, file: &str, shop: &Shop, settings: &[(&str, &str)]) {
    let mut node = program(need, find_program("node").unwrap());
    node.current_dir(root().join("tests/outside")).args(["--test", file]).env_remove("CHROMIUM");
    if need == Need::Browser {
        node.env("CHROMIUM", find_program("chromium").unwrap());
    }
    node.env("ADDRESS", &shop.address).env("KEY", &shop.key);
    Output::of(node.envs(settings.iter().copied())).ok();
}

#[test]
#[should_panic = "declare this test with needs!(with_node"]
fn a_test_cannot_run_a_program_that_it_has_not_declared() {
    program(Need::Node, "node");
}
