//! The interrupted run of inputs/cabinet.toml. Its tank is part empty, and its detector has
//! tripped, but the fan is still to start. What follows is held to theory, as the physics may change.

use super::*;

const RESUME: &str = "run inputs/cabinet.toml --out interrupted --resume";
const HISTORY: &str = "interrupted/history.csv";
/// What 0.2 L of ideal methane at 20 °C gives up between 5 bar and the room's pressure, kg.
const TANK_CONTENT: f64 = (5e5 - 101_325.0) * 0.2e-3 * 16.043e-3 / (8.314_46 * 293.15);
/// The fan's delay in s, and its flow in m³/s.
const FAN_DELAY: f64 = 30.0;
const FAN_FLOW: f64 = 0.002;

/// Resumes the run, and checks that it goes on to `end` from all that the release stored.
fn resume(samples: &Samples, arguments: &str, end: u32) {
    let frames = ["fields", "lfl", "half_lfl"].map(|name| format!("interrupted/{name}"));
    let stored = frames.each_ref().map(|folder| samples.files(folder));
    // Only release 0.1.0 wrote a default grid's cell into the case.
    let cell = |case: String| {
        let line = case.lines().find(|line| line.starts_with("cell = "));
        line.map(str::to_owned)
    };
    let stored_cell = cell(samples.read("interrupted/case.toml"));

    samples.buildup(&format!("{RESUME} {arguments}")).success();

    let [then, now] =
        ["resumed", "interrupted"].map(|run| samples.json(&format!("{run}/summary.json")));
    assert_eq!(now["run"]["cells"], then["run"]["cells"]);
    assert_eq!(cell(samples.read("interrupted/case.toml")), stored_cell);
    let times: Vec<_> = (0..=end).map(f64::from).collect();
    assert_eq!(samples.column(HISTORY, "time_s"), times);
    for table in ["history", "sensors", "flows"] {
        let now = samples.table(&format!("interrupted/{table}.csv"));
        for (name, rows) in samples.table(&format!("resumed/{table}.csv")) {
            assert_eq!(now[&name][..rows.len()], rows, "{name}");
        }
    }
    for (folder, files) in frames.iter().zip(stored) {
        samples.assert_kept(folder, &files);
    }
    samples
        .python("read_results.py", &["interrupted"])
        .success();

    assert_gas_is_conserved(samples);
    let alarm = &then["alarms"][0]["time_s"];
    assert_eq!(now["alarms"][0]["time_s"], *alarm);
    assert_fan_starts_at(samples, alarm.as_f64().unwrap() + FAN_DELAY);
}

fn assert_gas_is_conserved(samples: &Samples) {
    let [released, inside, vented, rate] =
        ["released_kg", "inside_kg", "vented_kg", "leak_rate_kg_s"]
            .map(|name| samples.column(HISTORY, name));
    // The leak opens between the first two rows.
    for row in 2..released.len() {
        let error = released[row] - inside[row] - vented[row];
        assert!(error.abs() < 1e-5 * released[row], "{error} kg at {row} s");
        assert!(rate[row] <= rate[row - 1], "the tank refilled at {row} s");
    }
}

fn assert_fan_starts_at(samples: &Samples, start: f64) {
    let flows = samples.column("interrupted/flows.csv", "extract_out_m3_s");
    for (time, flow) in (0..).map(f64::from).zip(flows) {
        let expected = if time < start { 0.0 } else { FAN_FLOW };
        assert!((flow - expected).abs() < 1e-9, "{flow} m³/s at {time} s");
    }
}

fn assert_tank_is_empty(samples: &Samples) {
    let released = samples.column(HISTORY, "released_kg").pop().unwrap();
    assert!(
        (released / TANK_CONTENT - 1.0).abs() < 1e-3,
        "{released} kg"
    );
}

#[test]
fn it_resumes_on_its_own_grid_and_is_then_extended() {
    for samples in Samples::of_each_release() {
        resume(&samples, "", 64);
        let finished = samples.table(HISTORY);
        resume(&samples, "--set time.end=120", 120);
        let extended = samples.table(HISTORY);
        for (name, rows) in finished {
            assert_eq!(extended[&name][..rows.len()], rows, "{name}");
        }
        assert_tank_is_empty(&samples);
    }
}

#[test]
fn it_is_extended_straight_from_the_stored_checkpoint() {
    for samples in Samples::of_each_release() {
        resume(&samples, "--set time.end=120", 120);
        assert_tank_is_empty(&samples);
    }
}

#[test]
fn it_is_left_alone_by_a_new_run_and_by_another_grid() {
    for samples in Samples::of_each_release() {
        let stored = samples.files("interrupted");
        samples.buildup(&RESUME.replace("--resume", "")).code(2);
        let other_grid = format!("{RESUME} --set room.cell=0.2");
        samples.buildup(&other_grid).code(2);
        samples.assert_kept("interrupted", &stored);
    }
}
