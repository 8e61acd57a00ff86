//! How the cost changes with threads, results, cells and walls.
//!
//! The two sides of each ratio take turns, so that a drift in the machine's speed cancels.

#[path = "common/command.rs"]
mod command;
mod common;

use std::time::Instant;

use buildup::Model;
use buildup_solver::Simulation;
use command::{BUILDUP, median, peak_bytes, run, runner};
use common::{GARAGE, PLUME, garage};

/// Prints the median times of two things, and the median of their ratios.
fn compare(what: &str, unit: &str, rounds: usize, mut measure: impl FnMut(usize) -> f64) {
    let pairs: Vec<_> = (0..rounds).map(|_| [measure(0), measure(1)]).collect();
    let of = |value: fn(&[f64; 2]) -> f64| median(pairs.iter().map(value).collect());
    let (first, second, ratio) = (of(|[a, _]| *a), of(|[_, b]| *b), of(|[a, b]| a / b));
    println!("{what}: {first:.3} against {second:.3} {unit}, a ratio of {ratio:.2}");
}

/// Compares the time for a cell and a step with that of the usual garage.
fn compare_steps(what: &str, model: &Model) {
    const STEPS: u64 = 15;
    let mut rooms = [model, &garage(&[], "")].map(|model| {
        let mut simulation = model.start().expect("a start");
        simulation.advance_to(30.0).expect("a run");
        (simulation, model.mesh.grid().cell_count() as f64)
    });
    let counts = |simulation: &Simulation| [simulation.pressure_cycles(), simulation.steps()];
    let before = rooms.each_ref().map(|(simulation, _)| counts(simulation));
    compare(what, "ns a cell and step", 5, |room| {
        let (clock, (simulation, cells)) = (Instant::now(), &mut rooms[room]);
        for _ in 0..STEPS {
            simulation.step_towards(f64::INFINITY).expect("a step");
        }
        1e9 * clock.elapsed().as_secs_f64() / (STEPS as f64 * *cells)
    });
    let [cycles, usual] = [0, 1].map(|room| {
        let [cycles, steps] = counts(&rooms[room].0);
        (cycles - before[room][0]) as f64 / (steps - before[room][1]) as f64
    });
    println!("    {cycles:.2} against {usual:.2} multigrid cycles a step");
}

/// Twelve walls, each with a doorway at the other end than the last.
fn partitions() -> String {
    let wall = |n: u32| {
        let (x, y) = (2.75 + 3.0 * f64::from(n), n % 2);
        format!(
            "\n[[obstacle]]\nfrom = [{x}, {y}, 0]\nto = [{x}, {}, 2.5]\n",
            y + 19
        )
    };
    (0..12).map(wall).collect()
}

/// The peak memory of a run of the garage with all results, in bytes, and its cells.
fn peak_memory(fineness: f64) -> [f64; 2] {
    let change = format!("room.fineness={fineness}");
    let changes = ["time.end=2", "time.output_every=1", &change];
    let bytes = peak_bytes(&mut runner(BUILDUP, GARAGE, &changes, &[]).0);
    let cells = garage(&["room.cell=", &change], "")
        .mesh
        .grid()
        .cell_count();
    [bytes, cells as f64]
}

fn main() {
    let ([small, few], [large, many]) = (peak_memory(0.3), peak_memory(3.0));
    println!(
        "memory: {:.0} MB for {few} cells, and {:.0} bytes for each further cell up to {many}",
        1e-6 * small,
        (large - small) / (many - few)
    );
    compare("one thread against two, on the plume", "s", 11, |side| {
        run(
            GARAGE,
            &PLUME,
            &["--no-fields", "--threads", ["1", "2"][side]],
        )
    });
    compare("the same on the bundled garage", "s", 11, |side| {
        run(GARAGE, &[], &["--no-fields", "--threads", ["1", "2"][side]])
    });
    compare("all results against tables only", "s", 5, |side| {
        run(GARAGE, &[], &["--threads", "1", "--no-fields"][..2 + side])
    });
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.expect("a thread").install(|| {
        compare_steps("ten times the cells", &garage(&["room.cell=0.115"], ""));
        let primes = format!("room.cell={:?}", [40.0 / 157.0, 20.0 / 79.0, 2.5 / 11.0]);
        compare_steps("157 x 79 x 11 cells", &garage(&[&primes], ""));
        compare_steps("twelve partitions", &garage(&[], &partitions()));
    });
}
