//! What a run will cost, and what sets its time step.

use buildup_postproc::point;
use buildup_solver::{Simulation, StepCause, StepLimit};
use serde::Serialize;

use crate::model::{Model, bytes_for};

/// The time that one core of a recent server takes in a step, s, as fitted to the bundled cases:
/// for a cell, for a station on a jet's path, and for a cell's face in an opening.
const SECONDS_PER_CELL_STEP: f64 = 23e-9;
const SECONDS_PER_STATION_STEP: f64 = 1e-6;
const SECONDS_PER_FACE_STEP: f64 = 0.4e-6;
/// What even the smallest run takes to set up, measure and write, s.
const OVERHEAD: f64 = 0.17;
/// Heat makes a cell cost this many times as much.
const WITH_HEAT: f64 = 1.4;
/// A steady run takes about this many steps, and so does establishing the flow.
const STEPS_TO_SETTLE: f64 = 1200.0;

/// The estimate lets the flow develop for this many steps, or for this many cell-steps if fewer.
const TRIAL_STEPS: usize = 50;
const TRIAL_CELL_STEPS: usize = 4_000_000;

/// The bytes per cell that a frame takes on disk at most: four numbers, in two files. A
/// layered grid's frames are written on an even one too.
const FRAME_BYTES_PER_CELL: f64 = 32.0;

/// A first estimate of a run's cost. The step shortens or lengthens as the flow develops.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The time step once the flow has started.
    pub step_s: f64,
    /// What sets that step, in words.
    pub step_limited_by: String,
    /// The number of steps.
    pub steps: u64,
    /// The time on one core.
    pub cpu_s: f64,
    /// The most memory in use at once.
    pub memory_mb: f64,
    /// The most that the fields take on disk.
    pub disk_mb: f64,
}

impl Cost {
    /// The estimate, from a few steps of a simulation that [`Model::start_from_rest`] has set up.
    pub(crate) fn new(model: &Model, simulation: Simulation) -> Self {
        let (time, cells) = (model.case.time, model.mesh.grid().cell_count() as f64);
        let (limit, stations) = try_out(model, simulation);
        let step = (limit.step.min(time.sample_every).min(time.output_every)).min(time.end);
        let mut steps = (time.end / step).ceil();
        // Fans that wait for a detector are taken to run for half of the time.
        if let Some(simulation) = with_all_running(model) {
            let (busy, _) = try_out(model, simulation);
            steps = (0.5 * (steps + (time.end / busy.step).max(steps))).ceil();
        }
        let mut frames = (time.end / time.output_every).ceil() + 1.0;
        if time.is_steady {
            (steps, frames) = (STEPS_TO_SETTLE, 15.0);
        }
        let per_cell = SECONDS_PER_CELL_STEP
            * if model.case.is_thermal() {
                WITH_HEAT
            } else {
                1.0
            };
        let faces: usize = model
            .scenario
            .openings
            .iter()
            .map(|opening| opening.patch.faces.len())
            .sum();
        let per_step = per_cell * cells
            + SECONDS_PER_STATION_STEP * stations as f64
            + SECONDS_PER_FACE_STEP * faces as f64;
        let grids = if model.mesh.grid().is_even() {
            1.0
        } else {
            2.0
        };
        Self {
            step_s: step,
            step_limited_by: if step < limit.step {
                "the time between results".into()
            } else {
                step_cause(model, &limit)
            },
            steps: steps as u64,
            cpu_s: OVERHEAD
                + per_step
                    * (steps
                        + if time.established {
                            STEPS_TO_SETTLE
                        } else {
                            0.0
                        }),
            memory_mb: 1e-6 * bytes_for(cells),
            disk_mb: 1e-6 * FRAME_BYTES_PER_CELL * cells * frames * grids,
        }
    }
}

/// The limit on the step once the flow has started, and the count of stations on the jets then.
fn try_out(model: &Model, mut simulation: Simulation) -> (StepLimit, usize) {
    for _ in 0..TRIAL_STEPS.min(TRIAL_CELL_STEPS / model.mesh.grid().cell_count()) {
        // The run itself reports a failure, with the results up to it.
        if simulation.step_towards(model.case.time.end).is_err() {
            break;
        }
    }
    let strands = simulation.steady_strands();
    (
        simulation.step_limit(),
        strands.iter().map(|strand| strand.stations.len()).sum(),
    )
}

/// A simulation with every fan and opening in service from the start, if a fan waits for a detector.
fn with_all_running(model: &Model) -> Option<Simulation> {
    let (mut scenario, mut details) = (model.scenario.clone(), model.details.clone());
    details.established = false;
    let fans = scenario.fans.iter_mut().map(|fan| &mut fan.schedule);
    let schedules = fans.chain(scenario.jet_fans.iter_mut().map(|fan| &mut fan.schedule));
    let waiting = schedules
        .filter_map(|schedule| schedule.start_on.take())
        .count();
    details.opening_schedules.clear();
    details.fan_ramps.clear();
    details.jet_fan_ramps.clear();
    (waiting > 0).then(|| Simulation::with_details(&model.mesh, scenario, details).ok())?
}

/// What limits the time step, in the case's own names.
pub(crate) fn step_cause(model: &Model, limit: &StepLimit) -> String {
    let place = point(limit.position.into());
    match limit.cause {
        StepCause::Leak(index) => format!("the gas from \"{}\"", model.emissions[index].name),
        StepCause::Opening(index) => format!("the flow through \"{}\"", model.opening_names[index]),
        StepCause::Fan(index) => format!("the flow through \"{}\"", model.case.fans[index].name),
        StepCause::JetFan(index) => format!("the jet from \"{}\"", model.case.jet_fans[index].name),
        StepCause::Buoyancy => format!("buoyancy near {place}"),
        StepCause::Diffusion => "diffusion across a cell".into(),
        _ => format!("the flow near {place}"),
    }
}
