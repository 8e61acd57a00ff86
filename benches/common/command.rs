//! Measures whole processes.

#![allow(dead_code, reason = "each benchmark uses a part")]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const BUILDUP: &str = env!("CARGO_BIN_EXE_buildup");
pub const TABLES_ON_ONE_THREAD: [&str; 3] = ["--no-fields", "--threads", "1"];

/// The seconds that a command takes, which must succeed.
pub fn seconds(command: &mut Command) -> f64 {
    let clock = Instant::now();
    let output = command
        .stdout(Stdio::null())
        .output()
        .expect("the command starts");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed: {errors}");
    clock.elapsed().as_secs_f64()
}

/// Its CPU seconds, which other work on the machine changes less.
pub fn cpu_seconds(command: &mut Command) -> f64 {
    let before = spent();
    seconds(command);
    spent() - before
}

/// The CPU time of all the children that have ended, s. Linux counts it in hundredths.
fn spent() -> f64 {
    let stat = std::fs::read_to_string("/proc/self/stat").expect("Linux");
    let (_, fields) = stat.rsplit_once(')').expect("a name in brackets");
    let ticks = fields.split_whitespace().skip(13).take(2);
    ticks
        .map(|ticks| ticks.parse::<f64>().expect("a count"))
        .sum::<f64>()
        / 100.0
}

/// The most memory that it has in use, in bytes.
pub fn peak_bytes(command: &mut Command) -> f64 {
    let quiet = command.stdout(Stdio::null()).stderr(Stdio::null());
    let (mut child, mut kilobytes) = (quiet.spawn().expect("the command starts"), 0.0);
    while child.try_wait().expect("a status").is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()));
        let peak = |status: String| {
            let line = status.lines().find(|line| line.starts_with("VmHWM"))?;
            line.split_whitespace().nth(1)?.parse().ok()
        };
        kilobytes = status.ok().and_then(peak).unwrap_or(kilobytes);
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(
        child.wait().expect("a status").success(),
        "{command:?} failed"
    );
    1024.0 * kilobytes
}

/// The command for a run, and the folder that it will write to.
pub fn runner(
    binary: impl AsRef<Path>,
    case: impl AsRef<Path>,
    changes: &[&str],
    flags: &[&str],
) -> (Command, TempDir) {
    let out = tempfile::tempdir().expect("a temporary folder");
    let mut command = Command::new(binary.as_ref());
    command
        .arg("run")
        .arg(case.as_ref())
        .args(["--quiet", "--out"]);
    command.arg(out.path()).args(flags);
    command.args(changes.iter().flat_map(|change| ["--set", change]));
    (command, out)
}

/// The seconds that `buildup run` takes.
pub fn run(case: &str, changes: &[&str], flags: &[&str]) -> f64 {
    seconds(&mut runner(BUILDUP, case, changes, flags).0)
}

/// The CPU seconds of a run with tables only on one thread, and its summary.
pub fn cpu_run(binary: impl AsRef<Path>, case: impl AsRef<Path>, changes: &[&str]) -> (f64, Value) {
    let (mut command, out) = runner(binary, case, changes, &TABLES_ON_ONE_THREAD);
    let seconds = cpu_seconds(&mut command);
    let summary = std::fs::read(out.path().join("summary.json")).expect("a summary");
    (seconds, serde_json::from_slice(&summary).expect("JSON"))
}

/// The case files in a folder, in order.
pub fn cases_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder)
        .expect("a folder")
        .map(|entry| entry.expect("a file").path());
    let is_case = |path: &PathBuf| {
        path.extension().is_some_and(|end| end == "toml") && !path.ends_with("Cargo.toml")
    };
    let mut cases: Vec<_> = paths.filter(is_case).collect();
    cases.sort();
    cases
}

pub fn name(case: &Path) -> String {
    case.file_stem().expect("a name").display().to_string()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
