//! Guards on the work that a run takes, in counts and never in time.

use buildup_solver::{FanDirection, Simulation};
use ndarray::s;

use crate::room::{Corners, Room, assert_balanced, assert_close};

const FLOW: f64 = 0.1;

/// A plume in a room with a grille, and a fan that draws 0.4 m/s.
fn garage(cell: f64, walls: &[Corners]) -> Room {
    let vents = [
        [[0.0, 1.0, 0.0], [0.0, 3.0, 1.0]],
        [[8.0, 1.5, 1.5], [8.0, 2.0, 2.0]],
    ];
    Room::new("methane", [8.0, 4.0, 2.0], cell, walls, &vents)
        .opening(0)
        .fan(1, FanDirection::Extract, FLOW)
        .leak([3.4, 2.1, 0.5], [0.0, 0.0, 1.0], 1e-3, 0.05)
}

fn cycles_per_step(room: &Room) -> f64 {
    let simulation = room.run(30.0);
    simulation.pressure_cycles() as f64 / simulation.steps() as f64
}

fn on_one_thread(work: impl FnOnce() + Send) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.unwrap().install(work);
}

#[test]
fn cycles_stay_few_on_fine_prime_and_partitioned_grids() {
    let wall = |n: u32| {
        let (x, y) = (f64::from(n), 0.5 * f64::from(n % 2));
        [[x, y, 0.0], [x, y + 3.5, 2.0]]
    };
    let walls: Vec<_> = (1..8).map(wall).collect();
    let usual = cycles_per_step(&garage(0.25, &[]));
    assert!(usual < 2.5, "{usual}");
    let finer = cycles_per_step(&garage(0.1, &[]));
    assert!(finer < 1.2 * usual, "{finer} against {usual}");
    for room in [garage(8.0 / 37.0, &[]), garage(0.25, &walls)] {
        let cycles = cycles_per_step(&room);
        assert!(cycles < 2.0 * usual, "{cycles} against {usual}");
    }
}

/// The fan empties its cell many times a step, yet gas leaves as it does with short steps.
#[test]
fn a_small_fan_does_not_set_the_step() {
    let fan = [[8.0, 1.75, 1.75], [8.0, 2.0, 2.0]];
    let room = Room::new(
        "methane",
        [8.0, 4.0, 2.0],
        0.25,
        &[],
        &[[[0.0; 3], [0.0, 4.0, 1.0]], fan],
    )
    .opening(0)
    .fan(1, FanDirection::Extract, FLOW)
    .leak([3.4, 2.1, 0.5], [0.0, 0.0, 1.0], 1e-3, 0.05);
    let (emptying, end) = (0.25_f64.powi(3) / FLOW, 300.0);
    let long = room.run(end);
    assert!(
        end / long.steps() as f64 > 3.0 * emptying,
        "{}",
        long.steps()
    );
    assert_balanced(&long);

    let mut short = Simulation::new(&room.mesh, room.scenario.clone()).unwrap();
    while short.time() < end {
        short
            .advance_to(end.min(short.time() + 0.7 * emptying))
            .unwrap();
    }
    assert_close(long.budget().inside, short.budget().inside, 0.03);
}

/// A jet under a slab draws on the cells of the gap many times a step. The room next door stays clean.
#[test]
fn a_jet_in_a_gap_does_not_set_the_step() {
    let boxes = [
        [[1.0, 1.0, 0.25], [3.0, 3.0, 1.0]],
        [[6.0, 0.0, 0.0], [6.0, 4.0, 2.0]],
    ];
    let vents = [[[0.0, 1.0, 0.0], [0.0, 3.0, 1.0]]];
    let room = Room::new("methane", [8.0, 4.0, 2.0], 0.25, &boxes, &vents)
        .opening(0)
        .leak([2.0, 2.0, 0.1], [0.0, 0.0, 1.0], 2e-3, 3e-4);
    let (long, end) = (room.run(60.0), 60.0);
    assert!(end / long.steps() as f64 > 0.3, "{}", long.steps());
    assert_balanced(&long);
    assert_eq!(long.concentration().slice(s![.., .., 24..]).sum(), 0.0);

    let mut short = Simulation::new(&room.mesh, room.scenario.clone()).unwrap();
    while short.time() < end {
        short.advance_to(end.min(short.time() + 0.05)).unwrap();
    }
    // In the gap, halving the cells changes the gas by 12 %.
    for (part, tolerance) in [(s![..1, 4..12, 4..12], 0.15), (s![6.., .., ..24], 0.05)] {
        let [long, short] = [&long, &short].map(|run| run.concentration().slice(part).sum());
        assert_close(long.into(), short.into(), tolerance);
    }
}

#[test]
fn a_settled_step_allocates_nothing() {
    on_one_thread(|| {
        let mut simulation = garage(0.25, &[]).run(200.0);
        let allocations = allocation_counter::measure(|| simulation.advance_to(260.0).unwrap());
        assert_eq!(allocations.count_total, 0);
    });
}

#[test]
fn memory_stays_within_its_estimate() {
    let room = garage(0.08, &[]);
    on_one_thread(|| {
        let peak = allocation_counter::measure(|| drop(room.run(1.0))).bytes_max as usize;
        let per_cell = peak / room.mesh.grid().cell_count();
        assert!(per_cell <= buildup_solver::BYTES_PER_CELL, "{per_cell}");
    });
}
