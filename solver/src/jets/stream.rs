//! The fluxes through a jet's cross-section, and the profile that they imply.

use std::f64::consts::PI;

use buildup_analytic::Station;
use nalgebra::Vector3;

use crate::mixture::{GAS, Load, Mixture};
use crate::routes::Route;

/// The width of the concentration profile over that of the velocity (Wang and Law, 2002).
pub(super) const SPREAD_RATIO: f64 = 1.22;
/// All the gas that a jet or plume carries, over that in its mean flow. Eddies carry the rest
/// (Papanicolaou and List, 1988).
const WITH_EDDIES: f64 = 1.16;
/// A round jet's centreline excess over its flow-weighted mean. It gives a decay constant of 4.5
/// for a jet and 10 for a plume, both within the range that is measured in gases.
pub(super) const ROUND_PEAK: f64 = (1.0 + 1.0 / (SPREAD_RATIO * SPREAD_RATIO)) / WITH_EDDIES;
/// A smaller excess of mole fraction is lost in rounding.
const FAINT: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stream {
    /// The moles, as m³/s at the room's starting state.
    pub flow: f64,
    /// The gas and warmth in that flow.
    pub carried: Load,
    /// The momentum flux over the air's density, m⁴/s².
    pub momentum: Vector3<f64>,
    /// The part of it that came straight from leaks.
    pub fresh: Option<Fresh>,
    /// The rest of it, which was entrained.
    pub route: Route,
    /// The time since its gas left the leak, s.
    pub travel: f64,
    /// The gas that has been released and is not shown upstream, over its flow, s. It is negative
    /// ahead of the front of a jet that has just started.
    pub lead: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fresh {
    /// The leak, or the blend of leaks, as in a [`Delivery`](crate::exchange::Delivery).
    pub leak: usize,
    /// The share of that leak's gas that is in this stream.
    pub share: f64,
    /// The flow of gas and warmth that this share stands for.
    pub flow: Load,
}

impl Stream {
    /// Pure gas leaving a nozzle.
    pub fn from_leak(leak: usize, flow: Load, momentum: Vector3<f64>, lead: f64) -> Self {
        Self {
            flow: flow[GAS],
            carried: flow,
            momentum,
            fresh: Some(Fresh {
                leak,
                share: 1.0,
                flow,
            }),
            route: Route::default(),
            travel: 0.0,
            lead,
        }
    }

    pub fn part(&self, share: f64) -> Self {
        Self {
            flow: self.flow * share,
            carried: self.carried * share,
            momentum: self.momentum * share,
            fresh: self.fresh.map(|fresh| Fresh {
                share: fresh.share * share,
                flow: fresh.flow * share,
                ..fresh
            }),
            route: self.route.part(share),
            ..*self
        }
    }

    /// Takes a share out of the stream.
    pub(super) fn split_off(&mut self, share: f64) -> Self {
        let part = self.part(share);
        *self = self.part(1.0 - share);
        part
    }

    /// The sum of two streams, whose leaks' gas together is `fresh`, and the rest `route`.
    pub(super) fn with(&self, other: &Self, fresh: Option<Fresh>, route: Route) -> Self {
        let gas = |stream: &Self| stream.fresh.map_or(0.0, |fresh| fresh.flow[GAS]);
        let weight = match gas(self) + gas(other) {
            0.0 => 0.5,
            both => gas(other) / both,
        };
        Self {
            flow: self.flow + other.flow,
            carried: self.carried + other.carried,
            momentum: self.momentum + other.momentum,
            fresh,
            route,
            travel: self.travel + weight * (other.travel - self.travel),
            lead: self.lead + weight * (other.lead - self.lead),
        }
    }

    /// The flow and its load without the leaks' own gas.
    pub(super) fn entrained(&self) -> (f64, Load) {
        let fresh = self.fresh.map_or(Load::zeros(), |fresh| fresh.flow);
        let mut carried = self.carried - fresh;
        carried[GAS] = carried[GAS].max(0.0);
        ((self.flow - fresh[GAS]).max(0.0), carried)
    }

    /// Moves the clocks on by a time of travel. A profile holds more gas than an even stream does,
    /// since its edges move slowly: its `bulk` is its integral over its peak and the stream's section.
    pub(super) fn pass(&mut self, time: f64, station: &Station, bulk: f64) {
        let mean = self.load()[GAS] - station.background;
        let held = bulk * (station.peak - station.background) / mean;
        self.travel += time;
        self.lead -= time * if mean > FAINT { held.max(1.0) } else { 1.0 };
    }

    pub(super) fn direction(&self) -> Vector3<f64> {
        self.momentum.try_normalize(0.0).unwrap_or_else(Vector3::z)
    }

    pub(super) fn velocity(&self, mixture: Mixture) -> Vector3<f64> {
        self.momentum / self.mass(mixture)
    }

    pub(super) fn entrain(&mut self, flow: f64, load: Load) {
        self.flow += flow;
        self.carried += load * flow;
    }

    pub(super) fn load(&self) -> Load {
        self.carried / self.flow
    }

    /// The true volume flow, m³/s.
    pub fn volume(&self, mixture: Mixture) -> f64 {
        self.flow * mixture.temperature(self.load())
    }

    /// The mass flow over the air's density, m³/s.
    pub fn mass(&self, mixture: Mixture) -> f64 {
        self.flow + mixture.heaviness * self.carried[GAS]
    }

    /// The radius of a round jet with these fluxes and an even profile.
    pub(super) fn radius(&self, mixture: Mixture) -> f64 {
        (self.volume(mixture) * self.mass(mixture) / (PI * self.momentum.norm())).sqrt()
    }

    /// The mole fraction where the excess is `ratio` times its mean. Jets are similar in mass
    /// fraction, which differs from mole fraction near the nozzle.
    pub(super) fn peak(&self, mixture: Mixture, background: f64, ratio: f64) -> f64 {
        let heaviness = mixture.heaviness;
        let by_mass = |x: f64| x * (1.0 + heaviness) / (1.0 + heaviness * x);
        let around = by_mass(background);
        let peak = (around + ratio * (by_mass(self.load()[GAS]) - around)).clamp(0.0, 1.0);
        peak / (1.0 + heaviness * (1.0 - peak))
    }
}

/// The area that a profile's excess takes up in mole fraction, over that in mass fraction. It is
/// well over 1 near the source of a light gas.
pub(super) fn swelling(mixture: Mixture, peak: f64, background: f64) -> f64 {
    match mixture.heaviness * (peak - background) / (1.0 + mixture.heaviness * background) {
        0.0 => 1.0,
        contrast => contrast.ln_1p() / contrast,
    }
}
