//! The finite-volume flow and gas transport solver of buildup.
//!
//! A [`Simulation`] advances a [`Scenario`] on a mesh. The grid carries the room's flow; leaks,
//! openings and fans are modelled below it, with their true sizes.

mod controls;
mod details;
mod error;
mod established;
mod exchange;
mod flow;
mod grid;
mod groups;
mod heat;
mod jets;
mod leaks;
mod mixture;
mod observe;
mod pace;
mod plant;
mod pressure;
mod routes;
mod scenario;
mod sensors;
mod settling;
mod simulation;
mod stage;
mod state;
mod step;
mod step_cause;
mod step_limit;
mod surface_source;
mod threads;
mod validate;
mod vents;

pub use details::{Details, Vote};
pub use error::{Failure, SetupError, SolveError};
pub use flow::ExactSolution;
pub use observe::Budget;
pub use scenario::{
    Alarm, Cloud, Fan, FanDirection, Heater, HotSurface, JetFan, Leak, Opening, Scenario, Schedule,
    Source, Thermal, Trigger,
};
pub use settling::{Ending, Moment, Settling};
pub use simulation::Simulation;
#[doc(hidden)]
pub use stage::Stage;
pub use state::{SavedState, StateError};
pub use step_cause::StepCause;
pub use step_limit::StepLimit;
#[doc(hidden)]
pub use threads::with_threads_awake;
pub use vents::{Duty, VentFlow};

/// The memory that a simulation needs per cell, with room for heat and for the padding.
pub const BYTES_PER_CELL: usize = 160;
