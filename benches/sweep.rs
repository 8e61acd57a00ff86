//! Runs the bundled sweep of 100 variants on one core and on two, and prints the ratio of the times.
//!
//! The times are of the whole command: planning, checking, running and gathering.

#[path = "common/command.rs"]
mod command;

use std::process::Command;

use command::{BUILDUP, seconds};

const SWEEP: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/cases/sweeps/under-oven-vented.toml"
);

/// The best of these is taken, since other work on the machine can only slow a run down.
const ROUNDS: usize = 2;

/// The seconds that the sweep takes, and its table.
fn sweep(threads: usize) -> (f64, String) {
    let out = tempfile::tempdir().expect("a temporary folder");
    let mut command = Command::new(BUILDUP);
    command.args(["sweep", SWEEP, "--quiet", "--threads", &threads.to_string()]);
    let seconds = seconds(command.arg("--out").arg(out.path()));
    let table = std::fs::read_to_string(out.path().join("sweep.csv"));
    (seconds, table.expect("a table"))
}

fn main() {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        let [(one, table), (two, other_table)] = [1, 2].map(sweep);
        assert_eq!(table.matches(",done,").count(), 100);
        assert!(table == other_table, "the tables differ");
        println!("one core {one:.2} s, two cores {two:.2} s");
        best = [best[0].min(one), best[1].min(two)];
    }
    println!(
        "two cores are {:.2} times as fast as one",
        best[0] / best[1]
    );
}
