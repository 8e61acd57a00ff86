//! How the bands will go on filling, if the flow stays as it has been.
//!
//! The rates at which they gain are measured over real steps. The model only says how those rates
//! will fade, so its errors slow the settling and do not move its end.

use std::collections::BTreeMap;

use super::bands::{Bands, air_cells};
use super::compartments::Compartments;
use super::currents::Currents;
use crate::flow::{Scalar, face_diffusivity};
use crate::mixture::GAS;
use crate::scenario::Source;
use crate::simulation::Simulation;

/// All the time there is, s.
pub(super) const FOR_EVER: f64 = 1e9;
/// A flow that the gas drives goes as the root of it, so the gas that it carries grows this much faster.
const STACK_EFFECT: f64 = 1.5;
/// Air overturns a stable layer if it is fast enough to climb this share of a cell.
const OVERTURN: f64 = 0.1;
/// The jets of a zone are one compartment of about no size, m³.
const JETS: f64 = 1e-9;

pub(super) struct Forecast {
    model: Compartments,
    /// What each compartment gains now, m³/s.
    rates: Vec<f64>,
    /// The change in each value so far. The bands come first.
    pub change: Vec<f64>,
}

impl Forecast {
    fn new(
        simulation: &Simulation,
        bands: &Bands,
        scalar: &Scalar,
        currents: &Currents,
        mut rates: Vec<f64>,
    ) -> Self {
        let (domain, exchange) = (&simulation.domain, &simulation.exchange);
        let mut volumes = bands.moles(domain, &simulation.air);
        volumes.resize(bands.count() + domain.zones.count(), JETS);
        rates.resize(volumes.len(), 0.0);
        let (change, mut model) = (vec![0.0; volumes.len()], Compartments::new(volumes));

        for ((below, above), [rising, sinking]) in
            between_bands(simulation, bands, scalar, currents)
        {
            model.carry(below, Some(above), rising);
            model.carry(above, Some(below), sinking);
        }
        let fans = || {
            simulation
                .scenario
                .fans
                .iter()
                .zip(&simulation.fans.flows)
                .filter(|(_, flow)| **flow > 0.0)
        };
        let has_help_outdoors = simulation.heat.is_some() || fans().next().is_some();
        let has_help_indoors = fans().any(|(fan, _)| !fan.patch.faces[0].sides.contains(&None));
        for (from, to, flow) in currents.through_vents() {
            let has_help = to.map_or(has_help_outdoors, |_| has_help_indoors);
            model.carry(from, to, flow * if has_help { 1.0 } else { STACK_EFFECT });
        }
        let mut taken = vec![0.0; domain.zones.count()];
        for entry in &exchange.entries {
            let (band, zone) = (bands.of(entry.cell), domain.zones.of(entry.cell));
            let (drawn, given) = (entry.drain - entry.vented, entry.supply - entry.admitted);
            model.carry(band, Some(bands.count() + zone), drawn);
            model.carry(bands.count() + zone, Some(band), given);
            taken[zone] += drawn - given;
        }
        for (zone, flow) in taken.into_iter().enumerate() {
            model.carry(bands.count() + zone, None, flow);
        }
        Self {
            model,
            rates,
            change,
        }
    }

    pub fn of_gas(
        simulation: &Simulation,
        bands: &Bands,
        currents: &Currents,
        rates: Vec<f64>,
    ) -> Self {
        let (domain, air) = (&simulation.domain, &simulation.air);
        let mut forecast = Self::new(simulation, bands, &air.gas, currents, rates);
        // A pool gives less as the air over it nears saturation.
        for (leak, flow) in simulation
            .scenario
            .leaks
            .iter()
            .zip(&simulation.leaks.flows)
        {
            if let Source::Pool {
                patch, saturation, ..
            } = &leak.source
            {
                let per_area = flow[GAS] / patch.area();
                for (cell, wall, area) in domain.on_surface(patch) {
                    for (cell, share) in domain.beside(cell, wall) {
                        let drive = (saturation - air.load(cell)[GAS]).max(1e-3 * saturation);
                        forecast
                            .model
                            .carry(bands.of(cell), None, share * area * per_area / drive);
                    }
                }
            }
        }
        forecast
    }

    /// `None` if the room is isothermal.
    pub fn of_warmth(
        simulation: &Simulation,
        bands: &Bands,
        currents: &Currents,
        rates: Vec<f64>,
    ) -> Option<Self> {
        let (air, heat) = (&simulation.air, simulation.heat.as_ref()?);
        let mut forecast = Self::new(
            simulation,
            bands,
            &air.warmth.as_ref()?.scalar,
            currents,
            rates,
        );
        for (cell, rate) in heat.cooling_rates(air, &simulation.turbulence) {
            forecast
                .model
                .carry(bands.of(cell), None, rate * simulation.domain.volume(cell));
        }
        Some(forecast)
    }

    /// The change that there would be after a further time.
    pub fn after(&self, time: f64) -> Vec<f64> {
        self.model.advance(&self.change, &self.rates, time)
    }
}

/// The flows up and down between each band and one over it, m³/s.
///
/// Air that is too slow to climb a stable step in density only rocks it, so that part of the
/// currents does not count as mixing. With it, a still layer would seem to settle far too soon.
fn between_bands(
    simulation: &Simulation,
    bands: &Bands,
    scalar: &Scalar,
    currents: &Currents,
) -> impl Iterator<Item = ((usize, usize), [f64; 2])> {
    #[derive(Default)]
    struct Speeds {
        diffusing: f64,
        net_rise: f64,
        /// Upwards and downwards.
        overturning: [f64; 2],
    }
    let (domain, air) = (&simulation.domain, &simulation.air);
    let eddy = &simulation.turbulence.eddy_viscosity;
    let mut levels = BTreeMap::<_, Speeds>::new();
    for cell in air_cells(domain) {
        let Some(below) = domain.neighbour(cell, 2, false) else {
            continue;
        };
        let (rise, per_gap) = (
            currents.rise(cell),
            f64::from(domain.layer(cell).per_gap[2]),
        );
        let [low, high] = [below, cell].map(|cell| air.mixture.buoyancy(air.load(cell)));
        let barrier = (OVERTURN.powi(2) * (high - low) / per_gap).max(f64::MIN_POSITIVE);
        let speeds = levels.entry((bands.of(below), bands.of(cell))).or_default();
        speeds.diffusing += f64::from(face_diffusivity(
            scalar.diffusivity,
            eddy[below],
            eddy[cell],
        )) * per_gap;
        speeds.net_rise += rise;
        speeds.overturning[usize::from(rise < 0.0)] += rise.abs().powi(3) / (rise * rise + barrier);
    }
    let area = domain.plan[0] * domain.plan[1];
    levels.into_iter().map(move |(pair, speeds)| {
        let both_ways = speeds.diffusing + speeds.overturning[0].min(speeds.overturning[1]);
        let one_way = [speeds.net_rise, -speeds.net_rise];
        (pair, one_way.map(|net| area * (both_ways + net.max(0.0))))
    })
}
