//! The cost of runs against release 0.1.0, which this builds from the git history.

#[path = "common/command.rs"]
mod command;
#[expect(dead_code, reason = "no model is built here")]
mod common;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use command::{BUILDUP, cases_in, cpu_run, cpu_seconds, name};
use common::{GARAGE, PLUME};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const RELEASE: &str = "567fd4a";

/// The release's source tree, with its binary built.
fn build_release() -> PathBuf {
    let tree = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    fs::create_dir_all(&tree).expect("room for a folder");
    let script = format!(
        "git -C \"$0\" archive {RELEASE} | tar -x && cargo build --release --locked --target-dir target"
    );
    cpu_seconds(
        Command::new("sh")
            .args(["-c", &script, ROOT])
            .current_dir(&tree),
    );
    tree
}

/// Runs cases in the release, and those of the same names in a folder in this build.
fn compare(title: &str, cases: &[PathBuf], release: &Path, folder: &Path) {
    let mut totals = [0.0; 2];
    for case in cases {
        let now = cpu_run(BUILDUP, folder.join(name(case) + ".toml"), &[]).0;
        let then = cpu_run(release, case, &[]).0;
        println!(
            "    {}: {now:.2} s against {then:.2} s, {:.2} times the cost",
            name(case),
            now / then
        );
        totals = [totals[0] + now, totals[1] + then];
    }
    println!(
        "{title}: {:.1} s against {:.1} s, {:.2} times as fast",
        totals[0],
        totals[1],
        totals[1] / totals[0]
    );
}

fn main() {
    let tree = build_release();
    let (release, root) = (tree.join("target/release/buildup"), Path::new(ROOT));
    let (bundled, rooms) = (cases_in(&tree.join("cases")), root.join("tests/rooms"));
    compare(
        "the release's cases, as it had them",
        &bundled,
        &release,
        &tree.join("cases"),
    );
    compare(
        "the same, as they are bundled now",
        &bundled,
        &release,
        &root.join("cases"),
    );
    compare(
        "rooms with thin layers",
        &cases_in(&rooms),
        &release,
        &rooms,
    );

    let large = [&PLUME[..], &["room.cell=0.115", "time.end=40"]].concat();
    let [now, then] =
        [Path::new(BUILDUP), &release].map(|binary| cpu_run(binary, GARAGE, &large).0);
    println!("the plume on ten times the cells: {now:.1} s against {then:.1} s");

    let (garage, out) = (
        tree.join("cases/garage.toml"),
        tempfile::tempdir().expect("a temporary folder"),
    );
    let mut size = Command::new(BUILDUP);
    size.arg("size")
        .arg(&garage)
        .args(["--vary", "extract", "--threads", "1", "--out"]);
    let release_run = || cpu_run(&release, &garage, &[]).0;
    let (before, sizing, after) = (
        release_run(),
        cpu_seconds(size.arg(out.path())),
        release_run(),
    );
    let run = 0.5 * (before + after);
    println!(
        "sizing the garage's fan: {sizing:.1} s, or {:.1} of the release's runs",
        sizing / run
    );
}
