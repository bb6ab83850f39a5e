//! The release archive: the binary with TLS to PostgreSQL, the protos, completions and the manual.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::process::Command;

use anyhow::Result;

use crate::{cargo, root, target_dir};

pub(crate) fn run() -> Result<()> {
    xtask::run(cargo().args([
        "build",
        "--locked",
        "--release",
        "--package",
        "haggle",
        "--features",
        "postgres-tls",
    ]))?;
    let (dist, name) =
        (target_dir().join("dist"), format!("haggle-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION")));
    let folder = dist.join(&name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(folder.join("completions"))?;
    let binary = folder.join("haggle");
    fs::copy(target_dir().join("release/haggle"), &binary)?;
    for (shell, file) in [("bash", "haggle.bash"), ("zsh", "_haggle"), ("fish", "haggle.fish")] {
        xtask::run(
            Command::new(&binary)
                .args(["completions", shell])
                .stdout(File::create(folder.join("completions").join(file))?),
        )?;
    }
    let extras =
        ["proto", "docs", "examples", "README.md", "CONTRIBUTING.md"].map(|part| root().join(part));
    xtask::run(Command::new("cp").arg("-R").args(extras).arg(&folder))?;

    let archive = format!("{name}.tar.gz");
    xtask::run(Command::new("tar").current_dir(&dist).args(["-czf", &archive, &name]))?;
    println!("{}", dist.join(archive).display());
    Ok(())
}
