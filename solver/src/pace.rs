//! The length of the time step.

use crate::flow::{COURANT, Rates};
use crate::grid::Domain;

/// The most times that a step may replace the contents of the fastest cell.
const FASTEST_COURANT: f64 = 6.0;
/// The largest ω·Δt. Gravity waves are stable up to 2.
const WAVE_COURANT: f64 = 1.5;
/// Even still air is looked at this often, since alarms and openings act once a step, s.
const LONGEST_STEP: f64 = 2.0;
/// The pace at the start, before there is a flow to judge it by, s.
const FIRST_STEP: f64 = 0.02;
/// The most that the pace may grow, or shrink, from one step to the next.
const FASTEST_CHANGE: f64 = 1.5;

/// The longest stable step on each count, s.
#[derive(Clone, Copy, Default)]
pub(crate) struct Limits {
    pub transport: f64,
    /// The rate behind that limit, 1/s.
    pub rate: f64,
    pub buoyancy: f64,
}

impl Limits {
    pub fn new(domain: &Domain, rates: &Rates, squared_frequency: f64) -> Self {
        let explicit = rates.brisk(domain).max(rates.molecular);
        let (transport, rate) = if rates.fastest * COURANT > explicit * FASTEST_COURANT {
            (FASTEST_COURANT / rates.fastest, rates.fastest)
        } else {
            (COURANT / explicit, explicit)
        };
        Self {
            transport,
            rate,
            buoyancy: WAVE_COURANT / squared_frequency.sqrt(),
        }
    }

    pub fn shortest(&self) -> f64 {
        self.transport.min(self.buoyancy).min(LONGEST_STEP)
    }
}

/// The recent length of a step. The pressure works on this time scale, so that a sliver of a step
/// before an event does not upset it.
#[derive(Clone, Copy)]
pub(crate) struct Pace(pub f64);

impl Pace {
    pub fn new() -> Self {
        Self(FIRST_STEP)
    }

    /// Cuts the time left into equal stable steps, and returns the first.
    pub fn next_step(&mut self, stable: f64, time_left: f64) -> f64 {
        let longest = stable.min(self.0 * FASTEST_CHANGE);
        let step = time_left / (time_left / longest).ceil();
        // One step that spans the time left says little about how long a step could be, so only a
        // much shorter one slows the pace.
        self.0 = if step < time_left {
            longest
        } else if 2.0 * step >= self.0 {
            step.max(self.0).min(longest)
        } else {
            (self.0 / FASTEST_CHANGE).min(longest)
        };
        step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_are_closer_than_the_limit_take_one_step_each() {
        for interval in [0.01, 0.3, 0.5, 1.0, 1.9] {
            let mut pace = Pace::new();
            let mut steps_to_next_row = || {
                let (mut left, mut steps) = (interval, 0);
                while left > 0.0 {
                    left -= pace.next_step(2.0, left);
                    steps += 1;
                }
                steps
            };
            let steps: Vec<_> = (0..6).map(|_| steps_to_next_row()).collect();
            assert_eq!(steps[5], 1, "{interval}: {steps:?}");
        }
    }
}
