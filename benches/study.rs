//! Times the bundled boiler house's study of 100 scenarios on two cores, and the planning of 10,000.

#[path = "common/command.rs"]
mod command;

use std::process::Command;

use command::{BUILDUP, seconds};

const CASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/boiler-house.toml");

fn main() {
    for (job, flags) in [
        ("100 scenarios", "--quiet"),
        ("planning 10,000", "--dry-run --set study.count=10000"),
    ] {
        let out = tempfile::tempdir().expect("a temporary folder");
        let mut command = Command::new(BUILDUP);
        command.args(["study", CASE, "--threads", "2", "--out"]);
        command.arg(out.path()).args(flags.split(' '));
        println!("{job}: {:.1} s", seconds(&mut command));
    }
}
