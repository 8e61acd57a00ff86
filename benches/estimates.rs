//! The time and the memory that `buildup check` foretells for the bundled cases, over what they take.

#[path = "common/command.rs"]
mod command;

use std::path::Path;
use std::process::Command;

use command::{BUILDUP, cases_in, cpu_seconds, name, peak_bytes, runner};
use serde_json::Value;

fn main() {
    for case in cases_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("cases")) {
        let mut check = Command::new(BUILDUP);
        let check = check.args(["check", "--json"]).arg(&case).output();
        let overview: Value =
            serde_json::from_slice(&check.expect("a check").stdout).expect("JSON");
        let estimate = |key: &str| overview["cost"][key].as_f64().expect("a number");
        let run = || runner(BUILDUP, &case, &[], &["--threads", "1"]);
        let seconds = cpu_seconds(&mut run().0);
        let megabytes = 1e-6 * peak_bytes(&mut run().0);
        println!(
            "{}: {:.2} times its {seconds:.2} s, and {:.2} times its {megabytes:.0} MB",
            name(&case),
            estimate("cpu_s") / seconds,
            estimate("memory_mb") / megabytes
        );
    }
}
