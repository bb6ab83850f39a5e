//! Runs libFuzzer on the readers in `fuzz/`, with a stable compiler.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::{cargo, root, target_dir};

pub(crate) const READERS: [&str; 5] = ["json", "rules", "codes", "orders", "cursors"];

pub(crate) fn run(readers: &[String], minutes: u32) -> Result<()> {
    let build = ["build", "--workspace", "--bin", "haggle-fuzz", "--features", "libfuzzer"];
    xtask::run(cargo().args(build).env("RUSTC_WORKSPACE_WRAPPER", root().join("fuzz/instrument")))?;
    for reader in readers {
        let folder = target_dir().join("fuzz").join(reader);
        let corpus = folder.join("corpus");
        fs::create_dir_all(&corpus)?;
        xtask::run(
            Command::new(target_dir().join("debug/haggle-fuzz"))
                .env("HAGGLE_FUZZ", reader)
                .env("HAGGLE_FUZZ_CORPUS", &corpus)
                .arg(format!("-max_total_time={}", 60 * u64::from(minutes)))
                .arg(format!("-artifact_prefix={}/", folder.display()))
                .args(["-timeout=10", "-max_len=16384", "-print_final_stats=1"])
                .arg(&corpus),
        )?;
    }
    Ok(())
}
