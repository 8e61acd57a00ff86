//! A simulation, and how it is set up.

use buildup_mesh::Mesh;

use crate::controls::Controls;
use crate::details::Details;
use crate::error::{Failure, SetupError, SolveError};
use crate::exchange::Exchange;
use crate::flow::{Air, FastCells, Momentum, Projection, Rates, Scalar, Turbulence};
use crate::grid::Domain;
use crate::heat::Heat;
use crate::jets::{Swarm, Traces};
use crate::leaks::Leaks;
use crate::mixture::{Load, Mixture};
use crate::pace::{Limits, Pace};
use crate::scenario::{Cloud, Scenario};
use crate::vents::{Fans, Openings};

/// A room's air, advancing in time.
///
/// It works on the rayon thread pool that it is called in. The results do not depend on that
/// pool's size.
pub struct Simulation {
    pub(crate) scenario: Scenario,
    pub(crate) details: Details,
    pub(crate) domain: Domain,
    pub(crate) air: Air,
    pub(crate) controls: Controls,
    pub(crate) leaks: Leaks,
    pub(crate) openings: Openings,
    pub(crate) fans: Fans,
    pub(crate) heat: Option<Heat>,
    pub(crate) exchange: Exchange,
    pub(crate) traces: Traces,
    pub(crate) swarm: Swarm,
    pub(crate) turbulence: Turbulence,
    pub(crate) rates: Rates,
    pub(crate) fast_cells: FastCells,
    pub(crate) momentum: Momentum,
    pub(crate) projection: Projection,
    pub(crate) limits: Limits,
    pub(crate) pace: Pace,
    pub(crate) steps: u64,
    /// The gas in the clouds at the start, and the gas that has left, kg.
    pub(crate) initial_mass: f64,
    pub(crate) vented_mass: f64,
}

impl Simulation {
    /// Sets up the room at time zero, with the flow that its leaks and fans start.
    pub fn new(mesh: &Mesh, scenario: Scenario) -> Result<Self, SetupError> {
        Self::with_details(mesh, scenario, Details::default())
    }

    /// The same, for a scenario with details. If they say so, this first simulates the ventilation
    /// and the heat until they have settled.
    pub fn with_details(
        mesh: &Mesh,
        scenario: Scenario,
        details: Details,
    ) -> Result<Self, SetupError> {
        let mut simulation = Self::at_rest(mesh, scenario, details)?;
        (simulation.begin()).map_err(|cause| SolveError { time: 0.0, cause })?;
        Ok(simulation)
    }

    fn begin(&mut self) -> Result<(), Failure> {
        if self.details.established {
            self.establish()?;
        }
        for cloud in &self.scenario.clouds {
            fill_cloud(&self.domain, cloud, &mut self.air);
        }
        self.initial_mass = self.budget().inside;
        self.restart(!self.details.established)
    }

    /// The room with clean, still air, and nothing running yet.
    pub(crate) fn at_rest(
        mesh: &Mesh,
        scenario: Scenario,
        details: Details,
    ) -> Result<Self, SetupError> {
        details.validate(mesh, &scenario)?;
        let domain = Domain::new(mesh);
        let (ambient, thermal) = (scenario.ambient, scenario.thermal.as_ref());
        let gas = Scalar::new(&domain, scenario.gas.diffusivity(&ambient));
        let warmth = thermal.map(|_| Scalar::new(&domain, ambient.air_thermal_diffusivity()));
        let outdoors = Load::new(
            0.0,
            thermal.map_or(0.0, |thermal| {
                thermal.outside_temperature / ambient.temperature - 1.0
            }),
        );
        let mixture = mixture(&scenario, &details);
        let fans = Fans::new(mesh, &scenario, &details, outdoors);
        let controls = Controls::new(&scenario.alarms, &details);
        let mut openings = Openings::closed(&domain, scenario.openings.len(), outdoors);
        openings.switch(&domain, &scenario, |index| {
            controls.is_open(index, &details)
        });
        openings.join(&fans.blowers);
        let mut turbulence = Turbulence::new(&domain, ambient.air_kinematic_viscosity());
        turbulence.roughness = details.roughness;
        Ok(Self {
            air: Air::still(&domain, mixture, gas, warmth),
            leaks: Leaks::new(&scenario, &details, mixture),
            heat: thermal.map(|thermal| Heat::new(&domain, thermal, &details, &ambient)),
            exchange: Exchange::new(&domain),
            traces: Traces::default(),
            swarm: Swarm::default(),
            rates: Rates::new(&domain),
            fast_cells: FastCells::default(),
            momentum: Momentum::new(&domain),
            projection: Projection::new(&domain, &openings, &ambient),
            limits: Limits::default(),
            pace: Pace::new(),
            steps: 0,
            initial_mass: 0.0,
            vented_mass: 0.0,
            controls,
            fans,
            turbulence,
            openings,
            domain,
            scenario,
            details,
        })
    }
}

/// Gas that leaves hot or cold has the heat capacity of halfway to the room's temperature.
fn mixture(scenario: &Scenario, details: &Details) -> Mixture {
    let temperatures = details.leak_temperatures.values();
    match temperatures.len() {
        0 => Mixture::new(&scenario.gas),
        count => {
            let mean = temperatures.sum::<f64>() / count as f64;
            Mixture::at(&scenario.gas, 0.5 * (mean + scenario.ambient.temperature))
        }
    }
}

fn fill_cloud(domain: &Domain, cloud: &Cloud, air: &mut Air) {
    for &(cell, share) in &cloud.cells {
        let cell = domain.layout.index(cell);
        let full = cloud.concentration * (1.0 + f64::from(air.surplus[cell]));
        let content = &mut air.gas.content[cell];
        // Clouds that each fill part of a cell most likely lie side by side, so none is lost: the
        // cell only cannot hold more than the richest of them would put in all of it.
        *content = if share >= 1.0 {
            full
        } else {
            (*content + share * full).min(content.max(full))
        };
    }
}
