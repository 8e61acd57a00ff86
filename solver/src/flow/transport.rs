//! Carries gas and heat with the flow, in flux form.
//!
//! ∂(m·X)/∂t + ∇·(u·X − D·∇X) = sources, and ∂m/∂t + ∇·u = sources, where m is a cell's moles over
//! its moles at the start. X is their ratio, so a uniform mixture stays uniform in any flow.

use buildup_analytic::GRAVITY;

use super::air::{Air, Scalar, Warmth};
use super::limiter::{Profile, centring, links, stencil};
use super::projection::Divergence;
use super::rates::Diffusivity;
use super::{Carrier, FastCells};
use crate::grid::lanes::*;
use crate::grid::{Domain, Field, Largest, Layer, with_rows};
use crate::mixture::{GAS, Load, Mixture, WARMTH};
use crate::threads::join;

/// Smaller values count as zero, since products of them would be denormal and slow.
const TRACE: f32 = 1e-18;

/// The extremes that a step produced, for the checks on the solution.
pub(crate) struct Extremes {
    /// How far any mole fraction lay outside 0 to 1, before its rounding was trimmed.
    pub overshoot: f64,
    /// The highest and the lowest T/T₀ − 1.
    pub warmth: [f64; 2],
}

impl Air {
    /// Moves the amounts in the cells on by one step. [`Self::refresh_values`] must follow.
    pub fn transport(&mut self, carrier: &Carrier, leak_flows: &[Load], fast: &mut FastCells) {
        let Carrier {
            domain,
            exchange,
            step,
            ..
        } = *carrier;
        let velocity = &self.velocity;
        let mut find = || fast.find(carrier, velocity);
        let mut carry = || {
            self.gas.carry((carrier, velocity), GAS);
            if let Some(Warmth { scalar, .. }) = &mut self.warmth {
                scalar.carry((carrier, velocity), WARMTH);
            }
            domain.layout.sweep(&mut *self.surplus, |block, surplus| {
                vectorised!(carry_moles(block, (carrier, velocity), surplus));
            });
        };
        if domain.layout.is_threaded() {
            join(find, carry);
        } else {
            find();
            carry();
        }

        let per_flow = |cell| step / domain.volume(cell);
        let (gas, surplus) = (&mut *self.gas.content, &mut *self.surplus);
        for (cell, fresh) in exchange.fresh_gas(leak_flows) {
            gas[cell] += fresh[GAS] * per_flow(cell);
            if let Some(warmth) = &mut self.warmth {
                warmth.scalar.content[cell] += fresh[WARMTH] * per_flow(cell);
            }
        }
        for (cell, flow) in exchange.net_inflows(leak_flows) {
            surplus[cell] += (flow * per_flow(cell)) as f32;
        }
    }

    /// Corrects [`Self::transport`] in the fast cells, and returns the further gas that went
    /// outdoors, m³.
    pub fn correct_fast_cells(&mut self, carrier: &Carrier, fast: &mut FastCells) -> f64 {
        if let Some(Warmth { scalar, .. }) = &mut self.warmth {
            fast.correct(carrier, &self.surplus, scalar);
        }
        fast.correct(carrier, &self.surplus, &mut self.gas)
    }

    /// Derives the mole fraction, the temperature and the buoyancy from the amounts.
    pub fn refresh_values(&mut self, domain: &Domain) -> Extremes {
        let (layout, surplus) = (&domain.layout, &*self.surplus);
        let Largest(overshoot) = layout.sweep(&mut *self.gas.value, |block, out| {
            vectorised!(fractions(block, &self.gas.content, surplus, out))
        });
        let mut extremes = Extremes {
            overshoot: overshoot.into(),
            warmth: [0.0; 2],
        };
        if let Some(warmth) = &mut self.warmth {
            let outputs = (&mut *warmth.scalar.value, &mut *warmth.buoyancy);
            let (heat, gas) = (&*warmth.scalar.content, &*self.gas.value);
            let (hottest, coldest) = layout.sweep(outputs, |block, outputs| {
                vectorised!(warm(block, heat, surplus, gas, self.mixture, outputs))
            });
            extremes.warmth = [hottest.0.into(), (-coldest.0).into()];
        }
        extremes
    }
}

impl Scalar {
    fn carry(&mut self, flow @ (carrier, _): Flow, component: usize) {
        let (domain, content, value) = (carrier.domain, &mut *self.content, &*self.value);
        let ([i, j, _], carried) = (domain.layout.strides, (value, self.diffusivity));
        domain.layout.columns(&mut *content, |column, content| {
            with_rows(column.foot.room_around(), |[x, y, z]| {
                z[..column.foot.len].fill(0.0);
                column.climb(content, |block, content: &mut [f64]| {
                    let layer = domain.layer(block.start);
                    let fill = |axis| {
                        move |faces, out: &mut [f32]| {
                            vectorised!(fluxes(faces, flow, carried, axis, layer, out))
                        }
                    };
                    let level = [block.around(i, x, fill(0)), block.around(j, y, fill(1))];
                    vectorised!(apply_fluxes(block, flow, carried, level, z, content));
                })
            })
        });
        for entry in &carrier.exchange.entries {
            let gain = entry.carried[component] - entry.drain * f64::from(value[entry.cell]);
            content[entry.cell] += gain * carrier.step / domain.volume(entry.cell);
        }
    }
}

/// What carries a scalar, and the velocity.
type Flow<'a> = (&'a Carrier<'a>, &'a [Field; 3]);

/// A scalar's values, and its molecular diffusivity.
type Carried<'a> = (&'a [f32], f32);

/// `upright` holds what comes from beneath, and is left with what goes overhead.
#[inline(always)]
fn apply_fluxes<S: Simd>(
    cells: Packed<S>,
    flow @ (carrier, _): Flow,
    carried: Carried,
    [x, y]: [[&[f32]; 2]; 2],
    upright: &mut [f32],
    content: &mut [f64],
) {
    let (domain, tops) = (carrier.domain, cells.up(carrier.domain.layout.strides[2]));
    let overhead = Flux::new(tops, flow, carried, 2, domain.layer(tops.start));
    let (x, y) = (
        [cells.own(x[0]), cells.own(x[1])],
        [cells.own(y[0]), cells.own(y[1])],
    );
    let (mut upright, mut content) = (cells.out(upright), cells.out(content));
    let per_height = domain.layer(cells.start).height.recip();
    for n in 0..cells.count {
        let leaving = overhead.at(n);
        // Subtracting in double precision gives a cell exactly what its neighbour lost.
        let level = Precise::difference(x[0].at(n), x[1].at(n))
            .plus(Precise::difference(y[0].at(n), y[1].at(n)));
        let rising = Precise::difference(upright.replace(n, leaving), leaving);
        content.add(n, rising.times(per_height).plus(level));
    }
}

#[inline(always)]
fn fluxes<S: Simd>(
    faces: Packed<S>,
    flow: Flow,
    carried: Carried,
    axis: usize,
    layer: &Layer,
    out: &mut [f32],
) {
    let (flux, mut out) = (Flux::new(faces, flow, carried, axis, layer), faces.out(out));
    for n in 0..faces.count {
        out.set(n, flux.at(n));
    }
}

/// What crosses each face during the step: in cells' worth sideways, and in metres of air upwards.
struct Flux<'a, S> {
    values: [Packs<'a, S>; 4],
    links: [Packs<'a, S, Mask>; 3],
    speed: Packs<'a, S>,
    bounds: [Packs<'a, S>; 2],
    conductance: Diffusivity<'a, S>,
    courant_per_speed: f32,
    scale: f32,
}

impl<'a, S: Simd> Flux<'a, S> {
    #[inline(always)]
    fn new(
        faces: Packed<S>,
        (carrier, velocity): Flow<'a>,
        (value, diffusivity): Carried<'a>,
        axis: usize,
        layer: &Layer,
    ) -> Self {
        let (stride, step) = (carrier.domain.layout.strides[axis], carrier.step as f32);
        let (below, courant_per_speed) = (faces.down(stride), step * layer.per_gap[axis]);
        let eddy = below.ends(stride, carrier.eddy_viscosity);
        Self {
            values: stencil(faces, stride, value),
            links: links(faces, stride, &carrier.domain.open[axis]),
            speed: faces.of(&velocity[axis]),
            bounds: below.ends(stride, carrier.slope_weight),
            conductance: Diffusivity::new(eddy, diffusivity, layer.per_explicit_gap(axis)),
            courant_per_speed,
            scale: if axis == 2 { step } else { courant_per_speed },
        }
    }

    #[inline(always)]
    fn at(&self, n: usize) -> Pack<S> {
        let speed = self.speed.at(n);
        let bound = (speed.simd_gt(0.0)).select(self.bounds[0].at(n), self.bounds[1].at(n));
        let weight = centring(speed, self.courant_per_speed).min(bound);
        let profile = Profile::new(&self.values, n).linked(&self.links, n);
        profile.flux(speed, weight, self.conductance.at(n)) * self.scale
    }
}

#[inline(always)]
fn carry_moles<S: Simd>(cells: Packed<S>, (carrier, velocity): Flow, surplus: &mut [f32]) {
    let lost = Divergence::new(cells, carrier.domain, velocity, carrier.step as f32);
    let mut surplus = cells.out(surplus);
    for n in 0..cells.count {
        surplus.set(n, surplus.at(n) - lost.at(n));
    }
}

#[inline(always)]
fn per_mole<S: Simd>(content: Pack<S>, surplus: Pack<S>) -> Pack<S> {
    flushed(content, TRACE) / (surplus + 1.0)
}

/// Trims rounding from the fractions, and reports the most that it trimmed. The amounts keep it.
#[inline(always)]
fn fractions<S: Simd>(cells: Packed<S>, gas: &[f64], surplus: &[f32], out: &mut [f32]) -> Largest {
    let (gas, surplus, mut out) = (cells.of(gas), cells.of(surplus), cells.out(out));
    let mut overshoot = cells.splat(0.0);
    for n in 0..cells.count {
        let fraction = per_mole(gas.at(n), surplus.at(n));
        let trimmed = fraction.max(0.0).min(1.0);
        overshoot = (fraction - trimmed).abs().max(overshoot);
        out.set(n, trimmed);
    }
    largest(overshoot)
}

/// Reports the largest T/T₀ − 1, and the largest 1 − T/T₀.
#[inline(always)]
fn warm<S: Simd>(
    cells: Packed<S>,
    heat: &[f64],
    surplus: &[f32],
    gas: &[f32],
    mixture: Mixture,
    (warmth, buoyancy): (&mut [f32], &mut [f32]),
) -> (Largest, Largest) {
    let (heaviness, extra_capacity) = (mixture.heaviness as f32, mixture.extra_capacity as f32);
    let (heat, surplus, gas) = (cells.of(heat), cells.of(surplus), cells.of(gas));
    let (mut warmth, mut buoyancy) = (cells.out(warmth), cells.out(buoyancy));
    let [mut highest, mut lowest] = [cells.splat(0.0); 2];
    for n in 0..cells.count {
        warmth.set(n, per_mole(heat.at(n), surplus.at(n)));
        let rise = warmth.at(n) / gas.at(n).mul_add(extra_capacity, 1.0);
        (highest, lowest) = (rise.max(highest), rise.min(lowest));
        let lightness = gas.at(n).mul_add(-heaviness, rise) / (rise + 1.0);
        buoyancy.set(n, lightness * GRAVITY as f32);
    }
    (largest(highest), largest(-lowest))
}
