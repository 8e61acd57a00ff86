//! When to measure, and when to stop.

use super::bands::Bands;
use super::bearing::Bearing;
use super::currents::Currents;
use super::forecast::FOR_EVER;
use super::trust::Trust;
use crate::error::SolveError;
use crate::mixture::GAS;
use crate::simulation::Simulation;
use crate::state::{SavedState, StateError, mismatch};

/// The flow recovers for as long as the air takes to cross this share of the room at its mean
/// speed, and is then measured for as long again.
const CROSSING: f64 = 0.25;
/// That takes at least this many steps, or this many near the end, and at most this many.
const FEWEST_STEPS: f64 = 30.0;
const FEWEST_STEPS_NEAR: f64 = 80.0;
const MOST_STEPS: f64 = 125.0;
/// Once the start has been simulated, it takes at most this many until the end is near.
const MOST_STEPS_FAR: f64 = 80.0;
/// Near the end it also takes this share of the time that gas stays in the room, for up to this many
/// steps. A room that fills slowly has layers that are slow to regain their shape.
const OF_RESIDENCE: f64 = 0.02;
const MOST_STEPS_SLOW: f64 = 500.0;
/// The end is near once what remains is under this many times too much to ignore.
const NEAR: f64 = 20.0;
/// Each time that the forecast changes sign, the windows grow by this factor to average out a
/// swing, up to this limit.
const STRETCH: f64 = 1.5;
const LONGEST_STRETCH: f64 = 5.0;
/// A change of sign is put down to an overshoot, not a swing, if the jump before it was this many
/// times too much to ignore.
const SWING: f64 = 5.0;
/// A run of fewer steps goes on until this share of what could be ignored is left.
const SHORT_RUN: u64 = 650;
const CLOSER: f64 = 0.3;
/// A window cannot be the last if the jump before it changed the gas held by more than this share.
const GENTLE: f64 = 0.03;
/// A sealed space is followed to this mole fraction, which is past every usual limit.
const OVERFULL: f64 = 0.15;
const MOST_WINDOWS: f64 = 200.0;

/// Where a simulation stands among its windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// The flow is recovering from a jump, so its details mean little.
    Recovering,
    /// The flow is a real one.
    Running,
    /// A window has ended, and [`Settling::conclude`] must follow.
    Due,
}

/// How the road ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// Nothing more will change, in the mean.
    #[non_exhaustive]
    Settled {
        /// The start of the real steps over which that was judged, s.
        since: f64,
        /// The change in the gas held that is forecast for all time, as a share of it.
        remaining: f64,
    },
    /// A leak that never stops feeds a space with no way out.
    Unbounded,
    /// The windows ran out first.
    Undecided,
}

/// Leads a simulation to its settled state. Call [`Self::watch`] after each step.
pub struct Settling {
    bands: Bands,
    tally: Tally,
    /// Those of the measured part of the window.
    currents: Currents,
    /// The gas and then the warmth in each band at the start of that part. It is empty before.
    before: Vec<f64>,
    trust: Trust,
}

/// Times are in s.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// When the window started, and how many steps there were then.
    start: f64,
    steps: f64,
    /// When its measured part did.
    measured_from: f64,
    /// The count of switches so far, and the time of the last.
    switches: f64,
    switched: f64,
    /// When the last jump landed.
    landed: f64,
    windows: f64,
    stretch: f64,
    /// How far from settled the last window was, where 1 is near enough; zero before the first.
    left: f64,
    /// The gas held at the end of the last window, and the most that has been, m³.
    held: f64,
    most_held: f64,
}

impl Tally {
    fn parts(&mut self) -> [&mut f64; 11] {
        let Self {
            start,
            steps,
            measured_from,
            switches,
            switched,
            landed,
            windows,
            stretch,
            left,
            held,
            most_held,
        } = self;
        [
            start,
            steps,
            measured_from,
            switches,
            switched,
            landed,
            windows,
            stretch,
            left,
            held,
            most_held,
        ]
    }
}

impl Settling {
    /// Starts from where a simulation stands.
    pub fn new(simulation: &Simulation) -> Self {
        let mut settling = Self {
            bands: Bands::new(&simulation.domain),
            tally: Tally::default(),
            currents: Currents::new(&simulation.domain),
            before: Vec::new(),
            trust: Trust::new(0),
        };
        settling.start_afresh(simulation);
        settling
    }

    /// Goes on from a state that [`Self::save`] added to, and otherwise starts anew.
    pub fn restore(simulation: &Simulation, state: &SavedState) -> Result<Self, StateError> {
        let mut settling = Self::new(simulation);
        let Some(list) = state.lists.get("settling") else {
            return Ok(settling);
        };
        let (parts, count) = (settling.tally.parts(), settling.trust.shares.len());
        if ![2, 3]
            .map(|lists| parts.len() + lists * count)
            .contains(&list.len())
        {
            return Err(mismatch("settling"));
        }
        let mut saved = list.iter().copied();
        parts
            .into_iter()
            .zip(&mut saved)
            .for_each(|(part, saved)| *part = saved);
        for list in [
            &mut settling.trust.forecasts,
            &mut settling.trust.shares,
            &mut settling.before,
        ] {
            *list = saved.by_ref().take(count).collect();
        }
        settling.currents.restore(state, &settling.bands)?;
        Ok(settling)
    }

    /// Adds to the state of its simulation.
    pub fn save<'a>(&'a self, state: &mut SavedState<'a>) {
        let tally = { self.tally }.parts().map(|part| *part);
        state.lists.insert(
            "settling".into(),
            [
                &tally[..],
                &self.trust.forecasts,
                &self.trust.shares,
                &self.before,
            ]
            .concat(),
        );
        self.currents.save(state);
    }

    fn has_jumped(&self) -> bool {
        self.tally.landed > 0.0
    }

    /// Takes note of a step that lasted `step` s.
    pub fn watch(&mut self, simulation: &Simulation, step: f64) -> Moment {
        let now = simulation.time();
        let switches = simulation
            .switch_times()
            .filter(|&time| time <= now)
            .count() as f64;
        if switches != self.tally.switches {
            (self.tally.switches, self.tally.switched) = (switches, now);
            self.start_afresh(simulation);
        } else if self.before.is_empty() {
            if self.has_recovered(simulation) {
                (self.before, self.tally.measured_from) = (self.contents(simulation), now);
                self.currents.clear();
            }
        } else {
            self.currents.add(simulation, &self.bands, step);
            let (measured, lead) = (
                now - self.tally.measured_from,
                self.tally.measured_from - self.tally.start,
            );
            if measured >= lead * self.tally.stretch {
                return Moment::Due;
            }
        }
        let mut overpressures = simulation.projection.overpressures.iter();
        if overpressures.any(|&ratio| ratio > OVERFULL) && self.is_unbounded(simulation) {
            return Moment::Due;
        }
        match self.has_jumped() && self.tally.start == self.tally.landed && self.before.is_empty() {
            true => Moment::Recovering,
            false => Moment::Running,
        }
    }

    /// Ends the road, or jumps along it and opens the next window.
    pub fn conclude(&mut self, simulation: &mut Simulation) -> Result<Option<Ending>, SolveError> {
        if self.is_unbounded(simulation) {
            return Ok(Some(Ending::Unbounded));
        }
        let (now, calm) = (simulation.time(), simulation.calm_for());
        let span = now - self.tally.measured_from;
        let held_before = self.tally.held;
        let mut bearing = self.take_bearing(simulation, span);
        let gained = self.tally.held - held_before;
        let (last, shares) = self.trust.weigh(&bearing, self.is_near().then_some(gained));
        let due = &self.trust.forecasts;
        if last * bearing.total(due) < 0.0 && self.tally.left < SWING {
            self.tally.stretch = (self.tally.stretch * STRETCH).min(LONGEST_STRETCH);
        }
        let believed = Vec::from_iter(shares.iter().zip(due).map(|(share, due)| share * due));
        let (left, remaining) = (
            bearing.size(&believed),
            bearing.total(&believed) / bearing.scale,
        );
        let allowed = match simulation.steps() < SHORT_RUN {
            true => CLOSER,
            false => 1.0,
        };
        let is_close = left <= allowed && self.is_near() && gained.abs() <= GENTLE * bearing.scale;
        if calm.is_infinite() && (is_close || left == 0.0) {
            let since = self.tally.measured_from;
            return Ok(Some(Ending::Settled { since, remaining }));
        }
        (self.tally.windows, self.tally.left) = (self.tally.windows + 1.0, left);
        if self.tally.windows >= MOST_WINDOWS {
            return Ok(Some(Ending::Undecided));
        }
        // Whatever lies ahead is met with real steps.
        let longest = calm - span.min(0.5 * calm);
        let time = bearing.plan(
            simulation,
            &self.bands,
            span,
            now - self.tally.switched,
            longest,
        );
        if time >= span {
            bearing.temper(&shares);
            let jumped = simulation.jump(time, &self.bands, &bearing.gas, bearing.warmth.as_ref());
            jumped.map_err(|cause| SolveError {
                time: now + time,
                cause,
            })?;
            self.tally.landed = simulation.time();
        }
        self.open_window(simulation);
        Ok(None)
    }

    fn take_bearing(&mut self, simulation: &Simulation, span: f64) -> Bearing {
        let contents = self.contents(simulation);
        let gains = contents.iter().zip(&self.before);
        let rates = gains.map(|(now, then)| (now - then) / span).collect();
        let held: f64 = contents[..self.bands.count()].iter().sum();
        (self.tally.held, self.tally.most_held) = (held, self.tally.most_held.max(held));
        // A room that only empties would never come within a share of what it holds.
        let is_fed = simulation.leak_rates().iter().any(|&rate| rate > 0.0);
        let scale = if is_fed { held } else { self.tally.most_held };
        Bearing::new(
            simulation,
            &self.bands,
            &self.currents,
            contents,
            rates,
            scale,
        )
    }

    fn start_afresh(&mut self, simulation: &Simulation) {
        self.trust = Trust::new(self.contents(simulation).len());
        (self.tally.stretch, self.tally.left) = (1.0, 0.0);
        self.open_window(simulation);
    }

    fn is_near(&self) -> bool {
        self.tally.left > 0.0 && self.tally.left < NEAR
    }

    fn open_window(&mut self, simulation: &Simulation) {
        (self.tally.start, self.tally.steps) = (simulation.time(), simulation.steps() as f64);
        self.before.clear();
    }

    fn has_recovered(&self, simulation: &Simulation) -> bool {
        let [nx, ny, _] = simulation.domain.layout.counts;
        let [dx, dy] = simulation.domain.plan;
        let crossing = (nx as f64 * dx).max(ny as f64 * dy) / simulation.mean_speed();
        let (steps, time) = (
            simulation.steps() as f64 - self.tally.steps,
            simulation.time() - self.tally.start,
        );
        let (fewest, most) = match self.is_near() {
            true => (FEWEST_STEPS_NEAR, MOST_STEPS),
            false if self.tally.left > 0.0 => (FEWEST_STEPS, MOST_STEPS_FAR),
            false => (FEWEST_STEPS, MOST_STEPS),
        };
        let leaking: f64 = simulation.leaks.flows.iter().map(|flow| flow[GAS]).sum();
        let is_brief = leaking > 0.0 && time * leaking < OF_RESIDENCE * self.tally.held;
        let is_lingering = self.is_near() && is_brief && steps < MOST_STEPS_SLOW;
        steps >= fewest && (steps >= most || time >= CROSSING * crossing) && !is_lingering
    }

    fn contents(&self, simulation: &Simulation) -> Vec<f64> {
        let air = &simulation.air;
        let scalars =
            std::iter::once(&air.gas).chain(air.warmth.as_ref().map(|warmth| &warmth.scalar));
        scalars
            .flat_map(|scalar| self.bands.contents(&simulation.domain, scalar))
            .collect()
    }

    fn is_unbounded(&self, simulation: &Simulation) -> bool {
        let (domain, zones) = (&simulation.domain, simulation.sealed_zones_with_leaks());
        if zones.is_empty() || simulation.calm_for().is_finite() {
            return false;
        }
        let mut held = vec![0.0; domain.zones.count()];
        let contents = self.bands.contents(domain, &simulation.air.gas);
        for (&cell, gas) in self.bands.first_cells.iter().zip(contents) {
            held[domain.zones.of(cell)] += gas;
        }
        simulation.time() > FOR_EVER
            || zones
                .iter()
                .any(|&zone| held[zone] >= OVERFULL * domain.zones.volumes[zone])
    }
}
