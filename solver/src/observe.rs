//! What a simulation tells about its present state.

use buildup_analytic::Strand;
use buildup_mesh::Location;
use ndarray::{Array3, Array4, ArrayView3, Zip};

use crate::flow::Scalar;
use crate::grid::lanes::*;
use crate::grid::{Domain, Field, Largest, with_rows};
use crate::groups::Groups;
use crate::mixture::{GAS, Load};
use crate::sensors::{read_grid, read_sensor};
use crate::simulation::Simulation;
use crate::vents::VentFlow;

/// Where the gas is, kg. Each figure is kept apart, so that their balance is a real check.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    /// From the leaks' rates, with the clouds at the start.
    pub released: f64,
    /// Summed over the cells.
    pub inside: f64,
    /// Summed over the flows to outdoors.
    pub vented: f64,
}

impl Simulation {
    /// The simulated time, s.
    pub fn time(&self) -> f64 {
        self.controls.time
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The multigrid cycles spent on the pressure.
    pub fn pressure_cycles(&self) -> u64 {
        self.projection.cycles
    }

    /// The gas's mole fraction in each cell, indexed `[z, y, x]`, and zero where there is no air.
    pub fn concentration(&self) -> ArrayView3<'_, f32> {
        self.air.gas.value.interior()
    }

    /// The velocity at the cells' centres, indexed `[z, y, x, component]`, m/s. It includes the
    /// streams of jets and jet fans, as means over the cells.
    pub fn velocity(&self) -> Array4<f32> {
        let layout = &self.domain.layout;
        let [nx, ny, nz] = layout.counts;
        let faces = self.air.velocity.each_ref().map(|field| &**field);
        let mut velocity = Array4::from_shape_fn((nz, ny, nx, 3), |(k, j, i, axis)| {
            let cell = layout.index([i, j, k]);
            0.5 * (faces[axis][cell] + faces[axis][cell + layout.strides[axis]])
        });
        self.traces.add_streams(&self.domain, &mut velocity);
        velocity
    }

    /// The temperature, indexed `[z, y, x]`, K, unless the room is isothermal.
    pub fn temperature(&self) -> Option<Array3<f32>> {
        let reference = self.scenario.ambient.temperature as f32;
        let extra_capacity = self.air.mixture.extra_capacity as f32;
        let warmth = self.air.warmth.as_ref()?.scalar.value.interior();
        let kelvins =
            |warmth: &f32, gas: &f32| reference * (1.0 + warmth / (1.0 + extra_capacity * gas));
        Some(
            Zip::from(warmth)
                .and(self.concentration())
                .map_collect(kelvins),
        )
    }

    /// The temperature at each sensor, K, unless the room is isothermal. The gas that a jet adds
    /// there is as warm as the leaks' mean.
    pub fn sensor_temperatures(&self) -> Option<Vec<f64>> {
        self.air.warmth.as_ref()?;
        let (domain, air) = (&self.domain, &self.air);
        let leaking: Load = self.leaks.flows.iter().sum();
        let read = |location| {
            let mut load = read_grid(domain, air, location);
            let excess = read_sensor(domain, air, &self.traces, location) - load[GAS];
            if excess > 0.0 && leaking[GAS] > 0.0 {
                load += (leaking / leaking[GAS] - load) * (excess / (1.0 - load[GAS]));
            }
            self.scenario.ambient.temperature * air.mixture.temperature(load)
        };
        Some(self.scenario.sensors.iter().map(read).collect())
    }

    /// The moles of gas in the given shares of the given cells.
    pub fn gas_mol_in(&self, cells: &[([usize; 3], f64)]) -> f64 {
        let content = &*self.air.gas.content;
        let held: f64 = cells
            .iter()
            .map(|&(cell, share)| {
                let cell = self.domain.layout.index(cell);
                share * content[cell] * self.domain.volume(cell)
            })
            .sum();
        held * self.scenario.ambient.molar_density()
    }

    /// The jets and boundary layers that are too thin for the grid to show. The path of a jet that
    /// has just started is empty beyond the point that its gas has reached.
    pub fn strands(&self) -> Vec<Strand> {
        self.traces.present()
    }

    /// Like [`Self::strands`], with each jet as it will be once its gas has come all the way.
    pub fn steady_strands(&self) -> Vec<Strand> {
        self.traces.steady()
    }

    /// Whether any gas has had time to travel its jet. Until then sensors ignore the cells.
    pub fn has_gas_arrived(&self) -> bool {
        self.traces.has_landed
    }

    /// The mole fraction at each sensor, of the part of the gas that it senses.
    pub fn sensor_readings(&self) -> Vec<f64> {
        let sensors = 0..self.scenario.sensors.len();
        sensors.map(|sensor| self.sensed(sensor)).collect()
    }

    /// The mole fraction of the gas that a sensor would read at a place.
    pub fn gas_at(&self, location: &Location) -> f64 {
        read_sensor(&self.domain, &self.air, &self.traces, location)
    }

    /// When each alarm was raised, s.
    pub fn alarm_times(&self) -> &[Option<f64>] {
        &self.controls.alarm_times
    }

    /// The times at which a leak, fan or opening starts or stops, as far as the alarms so far tell, s.
    pub fn switch_times(&self) -> impl Iterator<Item = f64> {
        self.controls.switches(&self.scenario, &self.details)
    }

    /// The RMS speed on the grid, m/s.
    pub(crate) fn mean_speed(&self) -> f64 {
        let volume: f64 = self.domain.zones.volumes.iter().sum();
        (self.projection.energy * self.domain.mean_volume / volume).sqrt()
    }

    /// The sum of a scalar over the room, m³.
    pub(crate) fn held(&self, scalar: &Scalar) -> f64 {
        let content = &*scalar.content;
        self.domain.layout.sweep((), |block, ()| {
            self.domain.volume(block.start) * precise_sum(block.of(content))
        })
    }

    /// The gas released, held and vented so far.
    pub fn budget(&self) -> Budget {
        Budget {
            released: self.initial_mass + self.leaks.released.iter().sum::<f64>(),
            inside: self.held(&self.air.gas) * self.leaks.density,
            vented: self.vented_mass,
        }
    }

    /// Each leak's rate in the coming step, kg/s.
    pub fn leak_rates(&self) -> Vec<f64> {
        self.leaks
            .flows
            .iter()
            .map(|flow| flow[GAS] * self.leaks.density)
            .collect()
    }

    /// The flows through each opening.
    pub fn opening_flows(&self) -> Vec<VentFlow> {
        self.openings
            .totals
            .iter()
            .map(|totals| totals.flow)
            .collect()
    }

    /// The flows through each fan.
    pub fn fan_flows(&self) -> Vec<VentFlow> {
        self.fans.totals.iter().map(|totals| totals.flow).collect()
    }

    /// All the air that enters from outdoors, m³/s.
    pub fn fresh_air_flow(&self) -> f64 {
        self.openings
            .totals
            .iter()
            .chain(&self.fans.totals)
            .map(|totals| totals.fresh_air)
            .sum()
    }

    /// The highest speed at a cell's centre, m/s. The cores of jets are faster.
    pub fn max_speed(&self) -> f64 {
        let (layout, faces) = (&self.domain.layout, &self.air.velocity);
        let Largest(twice_squared) = layout.sweep((), |block, ()| {
            vectorised!(fastest(block, layout.strides, faces))
        });
        0.5 * f64::from(twice_squared).sqrt()
    }

    /// The mean pressure of the room's air over that of clean air at rest outside, Pa.
    pub fn gauge_pressure(&self) -> f64 {
        let (zones, ambient) = (&self.domain.zones, &self.scenario.ambient);
        let outdoors = zones.count();
        let mut spaces = Groups::new(outdoors + 1);
        for [low, high] in self.openings.joined_zones() {
            spaces.join(low.unwrap_or(outdoors), high.unwrap_or(outdoors));
        }
        let is_open: Vec<bool> = (0..outdoors)
            .map(|zone| spaces.find(zone) == spaces.find(outdoors))
            .collect();
        let level = |zone: usize| match is_open[zone] {
            true => ambient.air_density() * self.openings.level(zone),
            false => ambient.pressure * self.projection.overpressures[zone],
        };
        let volumes = zones.volumes.iter().enumerate();
        let levels: f64 = volumes.map(|(zone, volume)| level(zone) * volume).sum();
        let (domain, pressure) = (&self.domain, &*self.air.pressure);
        let local: f64 = domain.layout.sweep((), |block, ()| {
            with_rows(block.len, |[in_air]| {
                vectorised!(fill_in_air(block, domain, pressure, in_air));
                let parts = zones.within(block).filter(|&(_, zone)| is_open[zone]);
                let sums = parts.map(|(part, _)| sum(part.within(block), in_air));
                domain.volume(block.start) * sums.sum::<f64>()
            })
        });
        (levels + ambient.air_density() * local) / zones.volumes.iter().sum::<f64>()
    }
}

/// A sum in separate lanes, which vectorise and fix its order.
fn precise_sum(values: &[f64]) -> f64 {
    let mut partial = [0.0; 16];
    let (chunks, rest) = values.as_chunks::<16>();
    for chunk in chunks {
        for (partial, value) in partial.iter_mut().zip(chunk) {
            *partial += value;
        }
    }
    partial.iter().chain(rest).sum()
}

/// The square of twice the highest speed.
#[inline(always)]
fn fastest<S: Simd>(cells: Packed<S>, strides: [usize; 3], velocity: &[Field; 3]) -> Largest {
    let ([u, v, w], mut most) = (cells.sides(strides, velocity), cells.splat(0.0));
    for n in 0..cells.count {
        let [u, v, w] = [
            u[0].at(n) + u[1].at(n),
            v[0].at(n) + v[1].at(n),
            w[0].at(n) + w[1].at(n),
        ];
        most = u.mul_add(u, v.mul_add(v, w * w)).max(most);
    }
    largest(most)
}

#[inline(always)]
fn fill_in_air<S: Simd>(cells: Packed<S>, domain: &Domain, field: &[f32], out: &mut [f32]) {
    let (fluid, values, mut out) = (cells.of(&domain.fluid), cells.of(field), cells.out(out));
    for n in 0..cells.count {
        out.set(n, fluid.keep(n, values.at(n)));
    }
}
