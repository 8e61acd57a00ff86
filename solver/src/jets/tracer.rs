//! What jets read and write while they are followed.

use super::crowd::Head;
use super::jet::{Impact, Jet};
use super::stream::Stream;
use super::traces::Traces;
use crate::controls::Controls;
use crate::details::Details;
use crate::exchange::Exchange;
use crate::flow::Air;
use crate::grid::Domain;
use crate::scenario::Scenario;

/// The grain of a fine grid is this share of the room's height, which is about the default cell.
const FINEST_GRAIN: f64 = 1.0 / 12.0;

/// Follows jets through one state of the air.
pub(crate) struct Tracer<'a> {
    pub domain: &'a Domain,
    pub air: &'a Air,
    pub scenario: &'a Scenario,
    pub details: &'a Details,
    pub controls: &'a Controls,
    /// What each fan moves, m³/s.
    pub fan_flows: &'a [f64],
    /// For each opening, the speed of the air that leaves its low and its high side, m/s.
    pub draughts: &'a [[f64; 2]],
    pub exchange: &'a mut Exchange,
    pub traces: &'a mut Traces,
    pub swarm: &'a mut Swarm,
}

impl Tracer<'_> {
    /// The size at which wall jets, fountains and drifting jets are left to the grid: a cell, but no
    /// less on a fine grid. A flow that is one cell across entrains too little there, so a finer grid
    /// would do worse for taking it over sooner.
    pub(super) fn grain(&self) -> f64 {
        let highest = self.domain.layer(self.domain.layout.active().end - 1);
        self.domain.cell_size.max(FINEST_GRAIN * highest.top())
    }
}

/// The jets that are under way. It is empty between steps, and kept for its memory.
#[derive(Default)]
pub(crate) struct Swarm {
    pub(super) jets: Vec<Jet>,
    /// What each of those jets is to the others.
    pub(super) heads: Vec<Head>,
    pub(super) impacts: Vec<Impact>,
    /// The jets that go on only with those that come of the impacts.
    pub(super) paused: Vec<Jet>,
    /// Whether new jets may still come of the impacts.
    pub(super) may_restart: bool,
    /// What each fan has taken straight from jets.
    pub(super) captured: Vec<Stream>,
    /// How long the oldest jet of gas has been running, s.
    pub(super) age: f64,
}
