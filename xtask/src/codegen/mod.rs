//! Compiles the protos in pure Rust, so that nobody needs `protoc`.

mod writers;

use std::fs;

use anyhow::{Result, ensure};
use prost::Message;
use protox::prost_reflect::DescriptorPool;

use crate::root;

pub(crate) fn run(check: bool) -> Result<()> {
    let protos = root().join("proto");
    let mut files = Vec::new();
    for entry in fs::read_dir(protos.join("haggle/v1"))? {
        files.push(entry?.path());
    }
    files.sort();
    let mut descriptors = protox::compile(&files, [&protos])?;
    // Our comments reach clients through reflection; the imports' would only add weight.
    for file in descriptors.file.iter_mut().filter(|file| file.package() != "haggle.v1") {
        file.source_code_info = None;
    }

    let fresh = tempfile::tempdir()?;
    fs::write(fresh.path().join("descriptors.bin"), descriptors.encode_to_vec())?;
    let pool = DescriptorPool::from_file_descriptor_set(descriptors.clone())?;
    fs::write(fresh.path().join("generated.rs"), writers::generate(&pool)?)?;
    let mut messages = tonic_prost_build::Config::new();
    messages.enable_type_names().btree_map(["."]).bytes(["."]);
    tonic_prost_build::configure()
        .out_dir(&fresh)
        .compile_fds_with_config(descriptors, messages)?;

    for (folder, name) in [
        ("crates/proto/src/generated", "descriptors.bin"),
        ("crates/proto/src/generated", "haggle.v1.rs"),
        ("crates/wire/src/writing", "generated.rs"),
    ] {
        let (wanted, path) = (fs::read(fresh.path().join(name))?, root().join(folder).join(name));
        if fs::read(&path).ok().as_ref() != Some(&wanted) {
            ensure!(!check, "{} is out of date; run `cargo xtask codegen`", path.display());
            fs::write(path, wanted)?;
        }
    }
    Ok(())
}
