//! Run it as `cargo xtask fuzz`, which names a reader in `HAGGLE_FUZZ` and a folder for its inputs
//! in `HAGGLE_FUZZ_CORPUS`.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use haggle_fuzz::{READERS, Reader};

static READER: LazyLock<&Reader> = LazyLock::new(|| {
    let name = env::var("HAGGLE_FUZZ").expect("HAGGLE_FUZZ names a reader");
    READERS.iter().find(|reader| reader.name == name).expect("there is such a reader")
});

fn write_seeds() {
    let corpus = env::var("HAGGLE_FUZZ_CORPUS").expect("HAGGLE_FUZZ_CORPUS names a folder");
    for (number, seed) in (READER.seeds)().iter().enumerate() {
        fs::write(Path::new(&corpus).join(format!("seed-{number}")), seed).expect("it is writable");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| {
    (READER.read)(input);
});
