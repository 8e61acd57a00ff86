//! Steady runs against plain ones that are long enough to settle.

#[path = "common/command.rs"]
mod command;

use std::fs;

use command::{BUILDUP, TABLES_ON_ONE_THREAD, cpu_run, cpu_seconds, runner};

/// Each with the hours of its plain run, in the last quarter of which the gas held changes by under 1 %.
const ROOMS: [(&str, u32); 12] = [
    ("tests/steady/fan", 9),
    ("tests/steady/natural", 8),
    ("tests/steady/one-vent", 9),
    ("tests/steady/heavy", 30),
    ("tests/steady/pit", 8),
    ("tests/steady/cupboard", 8),
    ("tests/steady/heat", 8),
    ("tests/steady/beams", 8),
    ("tests/steady/tall", 12),
    ("tests/steady/low-extract", 72),
    ("tests/steady/sloshing", 24),
    ("cases/garage", 12),
];
const FIGURES: [&str; 3] = ["inside_kg", "volume_lfl_m3", "volume_half_lfl_m3"];

fn main() {
    for (room, hours) in ROOMS {
        let case = format!("{}/{room}.toml", env!("CARGO_MANIFEST_DIR"));
        let (steady, summary) = cpu_run(BUILDUP, &case, &["time.end=steady"]);
        let end = format!("time.end={hours}h");
        let (mut command, out) = runner(BUILDUP, &case, &[&end], &TABLES_ON_ONE_THREAD);
        let plain = cpu_seconds(&mut command);
        print!(
            "{room}: {steady:.2} s against {plain:.1} s for {hours} h, {:.0} times faster",
            plain / steady
        );

        let table = fs::read(out.path().join("history.csv")).expect("a history");
        let mut table = csv::Reader::from_reader(&table[..]);
        let headings = table.headers().expect("headings").clone();
        let rows: Vec<_> = table.records().map(|row| row.expect("a row")).collect();
        let late = &rows[rows.len() * 9 / 10..];
        for name in FIGURES {
            let column = headings
                .iter()
                .position(|heading| heading == name)
                .expect(name);
            let values = late
                .iter()
                .map(|row| row[column].parse::<f64>().expect("a number"));
            let settled = values.sum::<f64>() / late.len() as f64;
            let found = summary["steady"][name]["mean"].as_f64().unwrap_or(f64::NAN);
            print!(
                "; {name} {settled:.3e}, {:+.1} %",
                100.0 * (found / settled - 1.0)
            );
        }
        println!();
    }
}
