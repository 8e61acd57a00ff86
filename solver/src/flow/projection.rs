//! Corrects the velocity so that each cell keeps the moles that its zone's pressure calls for.
//!
//! ∇·u = sources + (ε − ε_zone)/τ, where ε = m·T/T₀ − 1 is the overpressure that a cell's own moles
//! and temperature would give. The last term compresses sealed rooms, expands heated air, and
//! returns what an earlier, loose solve left behind.

use buildup_analytic::Ambient;

use super::Air;
use crate::error::Failure;
use crate::exchange::Exchange;
use crate::grid::lanes::*;
use crate::grid::{BLOCK, Block, Domain, Field, with_rows};
use crate::mixture::Load;
use crate::pressure::{Poisson, Tolerance};
use crate::vents::{Openings, ZoneBalance};

/// τ in steps. Faster relaxation would ring against the loosely solved pressure.
const RELAXATION_STEPS: f64 = 4.0;
/// A solve ends once a cycle changes the velocity by less than this share of its RMS. The error
/// left is several times smaller, and the next step starts from it.
const VELOCITY_TOLERANCE: f64 = 0.03;
/// Changes below this RMS speed do not matter even in still air, m/s.
const NEGLIGIBLE_SPEED: f64 = 2e-5;
/// The most that any cell may gain or lose in a step through a loose solve, as a share of it.
/// In a cell that the step just empties, that is the same error as in the velocity.
const VOLUME_TOLERANCE: f64 = VELOCITY_TOLERANCE;
/// Slower air counts as still, since products of its speed would be denormal and slow, m/s.
const STILL: f32 = 1e-12;

pub(crate) struct Projection {
    poisson: Poisson,
    /// ε per unit of pressure over density, s²/m².
    compressibility: f64,
    balances: Vec<ZoneBalance>,
    /// Each zone's mean ε.
    pub overpressures: Vec<f64>,
    /// The sum of the squared face velocities, each times its cell's volume over the mean.
    pub energy: f64,
    pub cycles: u64,
}

impl Projection {
    pub fn new(domain: &Domain, openings: &Openings, ambient: &Ambient) -> Self {
        Self {
            poisson: Poisson::new(domain, openings.couplings()),
            compressibility: ambient.air_density() / ambient.pressure,
            balances: vec![ZoneBalance::default(); domain.zones.count()],
            overpressures: vec![0.0; domain.zones.count()],
            energy: 0.0,
            cycles: 0,
        }
    }

    /// Follows a change in which openings are open.
    pub fn recouple(&mut self, domain: &Domain, openings: &Openings) {
        self.poisson = Poisson::new(domain, openings.couplings());
    }

    /// Lends the solver five fields to work in, which [`Self::project`] needs, or takes them back.
    /// They must hold zero where there is no air.
    pub fn trade_room(&mut self, fields: [&mut Field; 5]) {
        self.poisson.trade_room(fields);
    }

    /// What each zone must let out if nothing flows in.
    pub fn balances(&mut self, domain: &Domain, air: &Air, step: f64) -> &mut [ZoneBalance] {
        self.measure_overpressures(domain, air);
        for (zone, balance) in self.balances.iter_mut().enumerate() {
            let rate = domain.zones.volumes[zone] / (RELAXATION_STEPS * step);
            *balance = ZoneBalance {
                inflow: rate * self.overpressures[zone],
                storage: rate * self.compressibility,
            };
        }
        &mut self.balances
    }

    /// Finds the pressure, and the flows through the openings with it. `exchange` holds every
    /// other source.
    pub fn project(
        &mut self,
        domain: &Domain,
        air: &mut Air,
        openings: &mut Openings,
        exchange: &Exchange,
        leak_flows: &[Load],
        step: f64,
    ) -> Result<(), Failure> {
        let relaxation = 1.0 / (RELAXATION_STEPS * step);
        self.balances(domain, air, step);
        for (cell, flow) in exchange.net_inflows(leak_flows) {
            self.balances[domain.zones.of(cell)].inflow += flow;
        }
        openings.predict(&mut [], &self.balances, step)?;

        let source = self.poisson.source();
        domain.layout.sweep(&mut *source, |block, source| {
            for (part, zone) in domain.zones.within(block) {
                let wanted = (openings.level(zone) * self.compressibility) as f32;
                source[part.start - block.start..][..part.len].fill(wanted);
            }
            vectorised!(imbalance(block, domain, air, relaxation as f32, source));
        });
        for (cell, flow) in exchange
            .net_inflows(leak_flows)
            .chain(openings.net_inflows())
        {
            source[cell] += (flow / domain.mean_volume) as f32;
        }

        let cells = domain.zones.volumes.iter().sum::<f64>() / domain.mean_volume;
        let tolerance = Tolerance {
            energy: VELOCITY_TOLERANCE.powi(2) * self.energy + NEGLIGIBLE_SPEED.powi(2) * cells,
            residual: VOLUME_TOLERANCE / step,
        };
        self.cycles += u64::from(self.poisson.solve(domain, tolerance)?);

        let impulse = self.poisson.solution();
        let outputs = (
            air.velocity.each_mut().map(|field| &mut **field),
            &mut *air.pressure,
        );
        self.energy = domain.layout.sweep(outputs, |block, outputs| {
            let per_step = step.recip() as f32;
            domain.weight(block.start)
                * vectorised!(correct(block, domain, impulse, per_step, outputs))
        });
        openings.correct(impulse, &self.balances, step)
    }

    fn measure_overpressures(&mut self, domain: &Domain, air: &Air) {
        let add_excess = |block: Block, totals: &mut [f64]| {
            with_rows(block.len, |[excess]| {
                vectorised!(fill_excess(block, domain, air, excess));
                for (part, zone) in domain.zones.within(block) {
                    totals[zone] += domain.volume(block.start) * sum(part.within(block), excess);
                }
            })
        };
        if let [only] = &mut self.overpressures[..] {
            *only = domain.layout.sweep((), |block, ()| {
                let mut total = [0.0];
                add_excess(block, &mut total);
                total[0]
            });
        } else {
            self.overpressures.fill(0.0);
            for cells in domain.layout.planes() {
                for start in cells.clone().step_by(BLOCK) {
                    let len = BLOCK.min(cells.end - start);
                    add_excess(Block { start, len }, &mut self.overpressures);
                }
            }
        }
        for (overpressure, volume) in self.overpressures.iter_mut().zip(&domain.zones.volumes) {
            *overpressure /= volume;
        }
    }
}

/// The ε of some cells, times the share of them that is open.
struct Excess<'a, S> {
    surplus: Packs<'a, S>,
    blockages: Option<Packs<'a, S>>,
    heat: Option<Packs<'a, S, f64>>,
    gas: Packs<'a, S>,
    extra_capacity: f32,
}

impl<'a, S: Simd> Excess<'a, S> {
    #[inline(always)]
    fn new(cells: Packed<S>, domain: &'a Domain, air: &'a Air) -> Self {
        Self {
            surplus: cells.of(&air.surplus),
            blockages: (domain.clutter.blockages.as_ref()).map(|field| cells.of(field)),
            heat: (air.warmth.as_ref()).map(|warmth| cells.of(&warmth.scalar.content)),
            gas: cells.of(&air.gas.value),
            extra_capacity: air.mixture.extra_capacity as f32,
        }
    }

    /// Beyond the ε that is `wanted`.
    #[inline(always)]
    fn at(&self, n: usize, wanted: Pack<S>) -> Pack<S> {
        let mut excess = self.surplus.at(n) - wanted;
        if let Some(blockages) = &self.blockages {
            excess = blockages.at(n).mul_add(wanted + 1.0, excess);
        }
        if let Some(heat) = &self.heat {
            excess += heat.at(n) / self.gas.at(n).mul_add(self.extra_capacity, 1.0);
        }
        excess
    }
}

#[inline(always)]
fn fill_excess<S: Simd>(cells: Packed<S>, domain: &Domain, air: &Air, out: &mut [f32]) {
    let (excess, mut out) = (Excess::new(cells, domain, air), cells.out(out));
    for n in 0..cells.count {
        out.set(n, excess.at(n, cells.splat(0.0)));
    }
}

/// Turns the ε that is wanted in each cell into the source of the pressure equation.
#[inline(always)]
fn imbalance<S: Simd>(
    cells: Packed<S>,
    domain: &Domain,
    air: &Air,
    relaxation: f32,
    out: &mut [f32],
) {
    let (weight, fluid) = (domain.weight(cells.start) as f32, cells.of(&domain.fluid));
    let (excess, mut out) = (Excess::new(cells, domain, air), cells.out(out));
    let divergence = Divergence::new(cells, domain, &air.velocity, weight);
    for n in 0..cells.count {
        let excess = fluid.keep(n, excess.at(n, out.at(n)));
        out.set(n, excess.mul_sub(weight * relaxation, divergence.at(n)));
    }
}

/// ∇·u times a scale.
pub(super) struct Divergence<'a, S> {
    faces: [[Packs<'a, S>; 2]; 3],
    scales: [f32; 3],
}

impl<'a, S: Simd> Divergence<'a, S> {
    #[inline(always)]
    pub fn new(cells: Packed<S>, domain: &Domain, velocity: &'a [Field; 3], scale: f32) -> Self {
        Self {
            faces: cells.sides(domain.layout.strides, velocity),
            scales: (domain.layer(cells.start).per_width).map(|per_metre| per_metre * scale),
        }
    }

    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        let ([u, v, w], [x, y, z]) = (&self.faces, self.scales);
        let level = (u[1].at(n) - u[0].at(n)).mul_add(x, (v[1].at(n) - v[0].at(n)) * y);
        (w[1].at(n) - w[0].at(n)).mul_add(z, level)
    }
}

/// Adds the impulse to the pressure, takes its gradient from the velocity, and returns the sum of
/// the squared velocities.
#[inline(always)]
fn correct<S: Simd>(
    cells: Packed<S>,
    domain: &Domain,
    impulse: &[f32],
    per_step: f32,
    ([u, v, w], pressure): ([&mut [f32]; 3], &mut [f32]),
) -> f64 {
    let (strides, per_gap) = (domain.layout.strides, domain.layer(cells.start).per_gap);
    let (here, beside) = (cells.of(impulse), cells.neighbours(strides, impulse));
    let mut velocity = [cells.out(u), cells.out(v), cells.out(w)];
    let (open, mut pressure) = (cells.sides(strides, &domain.open), cells.out(pressure));
    let mut squares = [cells.splat(0.0); 3];
    for n in 0..cells.count {
        pressure.set(n, here.at(n).mul_add(per_step, pressure.at(n)));
        for axis in 0..3 {
            let drop = open[axis][0].keep(n, beside[axis][0].at(n) - here.at(n));
            let speed = flushed(drop.mul_add(per_gap[axis], velocity[axis].at(n)), STILL);
            velocity[axis].set(n, speed);
            squares[axis] = speed.mul_add(speed, squares[axis]);
        }
    }
    total(squares[0] + squares[1] + squares[2])
}
