//! Turns the acceleration into the velocity one step on, with the stiff terms implicit.
//!
//! Between thin layers, the change in each flux during the step is included, upwind and to first
//! order. That keeps the step stable, and leaves a steady flow as it is.

use ndarray::ArrayViewMut2;

use super::momentum::Viscosity;
use super::turbulence::WallLaw;
use super::{COURANT, Forces, Momentum};
use crate::grid::lanes::*;
use crate::grid::upright::{Elimination, Equation, Rung, eliminate, substitute};
use crate::grid::{Column, rows, with_rows};

impl Momentum {
    pub fn predict(&mut self, inputs: &Forces) {
        self.accelerate(inputs);
        let outputs = self.next.each_mut().map(|field| &mut **field);
        (inputs.domain.layout).columns(outputs, |column, [u, v, w]| {
            with_rows(column.cells(), |[ratios]| {
                predict::<0>(column, inputs, u, ratios);
                predict::<1>(column, inputs, v, ratios);
                predict::<2>(column, inputs, w, ratios);
            })
        });
    }
}

fn predict<const AXIS: usize>(
    column: Column,
    inputs: &Forces,
    mut next: ArrayViewMut2<f32>,
    ratios: &mut [f32],
) {
    let domain = inputs.domain;
    eliminate(domain, column, rows(&mut next), ratios, |faces, rung| {
        if domain.layer(faces.start).is_coupled {
            vectorised!(pose::<_, AXIS>(faces, inputs, rung));
        } else {
            vectorised!(advance::<_, AXIS>(faces, inputs, rung.values));
        }
    });
    substitute(domain, column, rows(&mut next), ratios);
}

/// What a face's next velocity depends on, apart from the faces above and below it.
struct Own<'a, S> {
    open: Packs<'a, S, Mask>,
    /// The edges on both sides, along each of the other axes.
    edges: [[Packs<'a, S, Mask>; 2]; 2],
    friction: [Packs<'a, S>; 2],
    paced: [Packs<'a, S>; 2],
    now: Packs<'a, S>,
    walls: [WallLaw; 2],
    step: f32,
}

impl<'a, S: Simd> Own<'a, S> {
    #[inline(always)]
    fn new(faces: Packed<S>, inputs: &Forces<'a>, axis: usize) -> Self {
        let (domain, turbulence) = (inputs.domain, inputs.turbulence);
        let (strides, per_width) = (domain.layout.strides, domain.layer(faces.start).per_width);
        let ([a, b], behind) = ([(axis + 1) % 3, (axis + 2) % 3], faces.down(strides[axis]));
        Self {
            open: faces.of(&domain.open[axis]),
            edges: [
                faces.ends(strides[a], domain.clear_edges(axis, a)),
                faces.ends(strides[b], domain.clear_edges(axis, b)),
            ],
            friction: behind.ends(strides[axis], &turbulence.friction),
            paced: behind.ends(strides[axis], &inputs.rates.paced),
            now: faces.of(&inputs.air.velocity[axis]),
            walls: [
                turbulence.wall_law(per_width[a]),
                turbulence.wall_law(per_width[b]),
            ],
            step: inputs.step,
        }
    }

    /// The paced Courant number of the faster of the face's two cells.
    #[inline(always)]
    fn courant(&self, n: usize) -> Pack<S> {
        self.paced[0].at(n).max(self.paced[1].at(n)) * self.step
    }

    /// The face's inertia, and the same with the friction of each wall beside it.
    ///
    /// A face beside a fast cell is given the extra inertia that keeps its step stable. This is the
    /// diagonal of an implicit step: it slows that face's response, and leaves a steady flow as it is.
    #[inline(always)]
    fn inertias(&self, n: usize) -> (Pack<S>, Pack<S>) {
        let friction = [self.friction[0].at(n), self.friction[1].at(n)];
        let drag = self.drag(n, 0, friction) + self.drag(n, 1, friction);
        let inertia = (self.courant(n) * COURANT.recip() as f32).max(1.0);
        (inertia, drag.mul_add(self.step, inertia))
    }

    #[inline(always)]
    fn drag(&self, n: usize, side: usize, friction: [Pack<S>; 2]) -> Pack<S> {
        let (rate, [low, high]) = (self.walls[side].rate(friction), &self.edges[side]);
        low.unless(n, rate) + high.unless(n, rate)
    }
}

/// Closed faces get no flow.
#[inline(always)]
fn advance<S: Simd, const AXIS: usize>(faces: Packed<S>, inputs: &Forces, next: &mut [f32]) {
    let (own, mut next) = (Own::new(faces, inputs, AXIS), faces.out(next));
    for n in 0..faces.count {
        let (inertia, braked) = own.inertias(n);
        let momentum = inertia.mul_add(own.now.at(n), next.at(n) * own.step);
        next.set(n, own.open.keep(n, momentum / braked));
    }
}

/// The same among thin layers, as an equation that links the faces above and below.
#[inline(always)]
fn pose<S: Simd, const AXIS: usize>(faces: Packed<S>, inputs: &Forces, rung: Rung) {
    let (domain, step) = (inputs.domain, inputs.step);
    let (own, mut solve) = (Own::new(faces, inputs, AXIS), Elimination::new(faces, rung));
    let (plane, along) = (domain.layout.strides[2], domain.layout.strides[AXIS]);
    let links = [
        Link::<S, AXIS>::new(faces, inputs, false),
        Link::<S, AXIS>::new(faces, inputs, true),
    ];
    let [beneath, overhead] = (faces.down(plane)).ends(2 * plane, &inputs.air.velocity[AXIS]);
    let turnover = faces.down(along).ends(along, &inputs.rates.turnover);
    let share = match AXIS {
        2 => domain.layer(faces.start).share_below,
        _ => 0.5,
    };
    for n in 0..faces.count {
        let (inertia, braked) = own.inertias(n);
        let ((viscous_below, below), (viscous_above, above)) = (links[0].at(n), links[1].at(n));
        let unpaced = (turnover[0].at(n) - own.paced[0].at(n)).mul_add(
            share * step,
            (turnover[1].at(n) - own.paced[1].at(n)) * ((1.0 - share) * step),
        );
        // What leaves is implicit as far as it came in so, or the explicit step has no room for it.
        let room = inertia.mul_sub(COURANT as f32, own.courant(n));
        let leaving = ((viscous_below + viscous_above) + (unpaced - room)).max(below + above);
        let arriving = below.mul_add(beneath.at(n), above * overhead.at(n));
        let gain = solve.values.at(n).mul_sub(step, arriving);
        let equation = Equation {
            below: own.open.keep(n, below),
            own: braked + leaving,
            above: own.open.keep(n, above),
            known: (own.open).keep(n, (inertia + leaving).mul_add(own.now.at(n), gain)),
        };
        solve.take(n, equation);
    }
}

/// The share of the change in the face overhead, or beneath, that reaches each face in a step.
struct Link<'a, S, const AXIS: usize> {
    viscosity: Viscosity<'a, S, AXIS, 2>,
    edges: Packs<'a, S, Mask>,
    carrying: [Packs<'a, S>; 2],
    per_speed: f32,
}

impl<'a, S: Simd, const AXIS: usize> Link<'a, S, AXIS> {
    #[inline(always)]
    fn new(faces: Packed<S>, inputs: &Forces<'a>, is_high: bool) -> Self {
        let domain = inputs.domain;
        let (along, plane) = (domain.layout.strides[AXIS], domain.layout.strides[2]);
        let sides = faces.up(if is_high { plane } else { 0 });
        let (lower, upper) = (domain.layer(sides.start - plane), domain.layer(sides.start));
        let layer = domain.layer(faces.start);
        let (per_height, per_gap, paced, edges) = if AXIS == 2 {
            let is_thin = lower.is_thin_below || upper.is_thin_below;
            let per_gap = if is_thin { lower.per_width[2] } else { 0.0 };
            (layer.per_gap[2], per_gap, lower.paced, &*domain.fluid)
        } else {
            let paced = if is_high { upper.paced } else { lower.paced };
            let edges = domain.clear_edges(AXIS, 2);
            (layer.per_width[2], upper.per_implicit_gap(), paced, edges)
        };
        let scale = inputs.step * per_height;
        Self {
            viscosity: Viscosity::new(sides, inputs, per_gap * scale),
            edges: sides.of(edges),
            carrying: sides.down(along).ends(along, &inputs.air.velocity[2]),
            per_speed: if is_high { -0.5 } else { 0.5 } * (1.0 - paced) * scale,
        }
    }

    /// Its viscous part, and all of it.
    #[inline(always)]
    fn at(&self, n: usize) -> (Pack<S>, Pack<S>) {
        let viscous = match AXIS {
            // There is air on both sides of an open face.
            2 => self.viscosity.at(n),
            _ => self.edges.keep(n, self.viscosity.at(n)),
        };
        let carried = (self.carrying[0].at(n) + self.carrying[1].at(n)) * self.per_speed;
        (viscous, viscous + carried.max(0.0))
    }
}
