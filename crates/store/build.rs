fn main() {
    // The macro that embeds the migrations cannot tell Cargo that it read them.
    println!("cargo::rerun-if-changed=../../migrations");
}
