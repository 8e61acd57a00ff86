//! The momentum equation on the staggered grid, up to the projection.
//!
//! ∂u/∂t + ∇·(u·u − ν·∇u) = −∇p + b·ẑ − wall friction + sources. Density acts through the
//! buoyancy b alone (Boussinesq); the undiluted gas near a leak is in the jet model, which keeps it all.

use super::limiter::{Profile, centring, links, stencil};
use super::{Air, Rates, Turbulence};
use crate::exchange::Entry;
use crate::grid::lanes::*;
use crate::grid::{Block, Domain, Field, Layer, with_rows};

pub(crate) struct Momentum {
    /// The predicted velocity, and after [`Self::commit`] the one that it replaced. Once a step has
    /// begun, that is only room to work in.
    pub next: [Field; 3],
    /// What jets and vents give and take during the step.
    pub exchanged: Vec<Entry>,
}

/// What acts on the air during a step.
pub(crate) struct Forces<'a> {
    pub domain: &'a Domain,
    pub air: &'a Air,
    pub turbulence: &'a Turbulence,
    pub rates: &'a Rates,
    pub step: f32,
}

impl Momentum {
    pub fn new(domain: &Domain) -> Self {
        Self {
            next: domain.layout.work_fields(),
            exchanged: Vec::new(),
        }
    }

    /// Finds the acceleration under the last step's pressure.
    pub(super) fn accelerate(&mut self, inputs: &Forces) {
        let outputs = self.next.each_mut().map(|field| &mut **field);
        (inputs.domain.layout).columns(outputs, |column, outputs| {
            with_rows(column.foot.room_around(), |[x, y, u, v, w]| {
                // Nothing crosses the floor.
                let mut upright = [u, v, w].map(|fluxes| &mut fluxes[..column.foot.len]);
                upright.iter_mut().for_each(|fluxes| fluxes.fill(0.0));
                column.climb(outputs, |faces, [u, v, w]: [&mut [f32]; 3]| {
                    accelerate::<0>(faces, inputs, [x, y, upright[0]], u);
                    accelerate::<1>(faces, inputs, [x, y, upright[1]], v);
                    accelerate::<2>(faces, inputs, [x, y, upright[2]], w);
                })
            })
        });
        self.apply_exchange(inputs);
        self.apply_drag(inputs);
    }

    /// Congestion brakes each face with the mean drag of its two cells, implicitly.
    fn apply_drag(&mut self, inputs: &Forces) {
        let (domain, air) = (inputs.domain, inputs.air);
        for &(cell, drag) in &domain.clutter.cells {
            let velocity = air.velocity_at(domain, cell);
            for (axis, high) in (0..6).map(|side| (side / 2, side % 2 == 1)) {
                let Some(other) = domain.neighbour(cell, axis, high) else {
                    continue;
                };
                let beyond = domain.clutter.drag(other);
                // A face between two congested cells is left to the one above it.
                if high && beyond > 0.0 {
                    continue;
                }
                let face = domain.face(cell, axis, high);
                let (now, mut at_face) = (air.velocity[axis][face], velocity);
                at_face[axis] = now.into();
                let [own, others] = [cell, other].map(|cell| domain.size(cell)[axis]);
                let rate =
                    ((drag * own + beyond * others) / (own + others) * at_face.norm()) as f32;
                let next = &mut self.next[axis][face];
                *next = (*next - rate * now) / (1.0 + rate * inputs.step);
            }
        }
    }

    /// Makes the prediction the air's velocity.
    pub fn commit(&mut self, air: &mut Air) {
        std::mem::swap(&mut air.velocity, &mut self.next);
    }

    /// Supplied momentum acts on the face that it heads for. Drained air takes half of its own
    /// momentum from each face.
    fn apply_exchange(&mut self, inputs: &Forces) {
        let (domain, air) = (inputs.domain, inputs.air);
        let per_area = (domain.plan[0] * domain.plan[1]).recip();
        let now = air.velocity.each_ref().map(|field| &**field);
        let open = domain.open.each_ref().map(|field| &**field);
        let next = self.next.each_mut().map(|field| &mut **field);
        for entry in &self.exchanged {
            let [_, layer, overhead] = domain.layers_around(entry.cell);
            let per_heights = [
                [layer.per_width[2]; 2],
                [layer.per_width[2]; 2],
                [layer.per_gap[2], overhead.per_gap[2]],
            ];
            for axis in 0..3 {
                for (side, per_height) in per_heights[axis].into_iter().enumerate() {
                    let face = domain.face(entry.cell, axis, side == 1);
                    if open[axis][face] != YES {
                        continue;
                    }
                    let drained = 0.5 * entry.drain * f64::from(now[axis][face]);
                    next[axis][face] +=
                        ((entry.push[axis][side] - drained) * per_area) as f32 * per_height;
                }
            }
        }
    }
}

/// The acceleration of one component. `z` holds its fluxes from beneath, and is left with those
/// overhead.
fn accelerate<const AXIS: usize>(
    faces: Block,
    inputs: &Forces,
    [x, y, z]: [&mut [f32]; 3],
    out: &mut [f32],
) {
    let [i, j, _] = inputs.domain.layout.strides;
    let layers = inputs.domain.layers_around(faces.start);
    let level = [
        faces.around(i, x, |sides, out| {
            vectorised!(fluxes::<_, AXIS, 0>(sides, inputs, layers, out))
        }),
        faces.around(j, y, |sides, out| {
            vectorised!(fluxes::<_, AXIS, 1>(sides, inputs, layers, out))
        }),
    ];
    vectorised!(add_forces::<_, AXIS>(faces, inputs, layers, level, z, out));
}

/// The fluxes of momentum, the pressure gradient and buoyancy.
#[inline(always)]
fn add_forces<S: Simd, const AXIS: usize>(
    faces: Packed<S>,
    inputs: &Forces,
    layers @ [_, layer, _]: [&Layer; 3],
    [x, y]: [[&[f32]; 2]; 2],
    upright: &mut [f32],
    out: &mut [f32],
) {
    let (strides, air) = (inputs.domain.layout.strides, inputs.air);
    let overhead = Flux::<S, AXIS, 2>::new(faces.up(strides[2]), inputs, layers);
    let mut out = faces.out(out);
    let mut upright = faces.out(upright);
    let per_metre = if AXIS == 2 {
        layer.per_gap
    } else {
        layer.per_width
    };
    for n in 0..faces.count {
        let leaving = overhead.at(n);
        out.set(n, (upright.replace(n, leaving) - leaving) * per_metre[2]);
    }

    let (x, y) = (
        [faces.own(x[0]), faces.own(x[1])],
        [faces.own(y[0]), faces.own(y[1])],
    );
    let (behind, buoyancy) = (faces.down(strides[AXIS]), air.buoyancy());
    let pressure = behind.ends(strides[AXIS], &air.pressure);
    let lift = behind.ends(strides[AXIS], buoyancy.values);
    let shares = [layer.share_below, 1.0 - layer.share_below].map(|share| share * buoyancy.scale);
    for n in 0..faces.count {
        let mut sum = (x[0].at(n) - x[1].at(n)).mul_add(per_metre[0], out.at(n));
        sum = (y[0].at(n) - y[1].at(n)).mul_add(per_metre[1], sum);
        sum = (pressure[0].at(n) - pressure[1].at(n)).mul_add(per_metre[AXIS], sum);
        if AXIS == 2 {
            sum += lift[0].at(n).mul_add(shares[0], lift[1].at(n) * shares[1]);
        }
        out.set(n, sum);
    }
}

#[inline(always)]
fn fluxes<S: Simd, const AXIS: usize, const ACROSS: usize>(
    sides: Packed<S>,
    inputs: &Forces,
    layers: [&Layer; 3],
    out: &mut [f32],
) {
    let flux = Flux::<S, AXIS, ACROSS>::new(sides, inputs, layers);
    let mut out = sides.out(out);
    for n in 0..sides.count {
        out.set(n, flux.at(n));
    }
}

/// The flux of the `AXIS` component along `ACROSS`, between each face and the one below it. That
/// place is a cell's centre if the two axes are the same, and an edge if not.
struct Flux<'a, S, const AXIS: usize, const ACROSS: usize> {
    values: [Packs<'a, S>; 4],
    links: [Packs<'a, S, Mask>; 3],
    carrying: [Packs<'a, S>; 2],
    viscosity: Viscosity<'a, S, AXIS, ACROSS>,
    share_behind: f32,
    courant_per_speed: f32,
}

impl<'a, S: Simd, const AXIS: usize, const ACROSS: usize> Flux<'a, S, AXIS, ACROSS> {
    /// The layers are those around the faces that gain by it. Along z it is the flux over them.
    #[inline(always)]
    fn new(sides: Packed<S>, inputs: &Forces<'a>, [_, layer, overhead]: [&Layer; 3]) -> Self {
        let (domain, velocity) = (inputs.domain, &inputs.air.velocity);
        let (along, stride) = (domain.layout.strides[AXIS], domain.layout.strides[ACROSS]);
        let (per_metre, share_behind) = match (AXIS, ACROSS) {
            (2, 2) => (layer.per_width[2], 0.5),
            (2, _) => (layer.per_gap[ACROSS], layer.share_below),
            _ => (overhead.per_gap[ACROSS], 0.5),
        };
        let mask = if AXIS == ACROSS {
            &domain.fluid
        } else {
            domain.clear_edges(AXIS, ACROSS)
        };
        Self {
            values: stencil(sides, stride, &velocity[AXIS]),
            links: links(sides, stride, mask),
            carrying: sides.down(along).ends(along, &velocity[ACROSS]),
            viscosity: Viscosity::new(sides, inputs, per_metre),
            share_behind,
            courant_per_speed: inputs.step * per_metre,
        }
    }

    #[inline(always)]
    fn at(&self, n: usize) -> Pack<S> {
        let profile = Profile::new(&self.values, n);
        // Both faces of a solid cell are closed, so there is no difference across it to hide.
        let (profile, [behind, here]) = if AXIS == ACROSS {
            let sides = profile.sides;
            (profile, sides)
        } else {
            let carrying = [self.carrying[0].at(n), self.carrying[1].at(n)];
            (profile.linked(&self.links, n), carrying)
        };
        let speed = if AXIS == 2 && ACROSS != 2 {
            (behind - here).mul_add(self.share_behind, here)
        } else {
            (behind + here) * 0.5
        };
        let weight = centring(speed, self.courant_per_speed);
        profile.flux(speed, weight, self.viscosity.at(n))
    }
}

/// The viscosity in the place of a [`Flux`], times a scale.
pub(super) struct Viscosity<'a, S, const AXIS: usize, const ACROSS: usize> {
    eddy: [[Packs<'a, S>; 2]; 2],
    molecular: f32,
    scale: f32,
}

impl<'a, S: Simd, const AXIS: usize, const ACROSS: usize> Viscosity<'a, S, AXIS, ACROSS> {
    #[inline(always)]
    pub fn new(sides: Packed<S>, inputs: &Forces<'a>, scale: f32) -> Self {
        let (strides, turbulence) = (inputs.domain.layout.strides, inputs.turbulence);
        let (below, eddy) = (sides.down(strides[ACROSS]), &turbulence.eddy_viscosity);
        Self {
            eddy: [
                below.ends(strides[ACROSS], eddy),
                below.down(strides[AXIS]).ends(strides[ACROSS], eddy),
            ],
            molecular: turbulence.viscosity * scale,
            scale,
        }
    }

    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        let [[below, here], [corner, behind]] = &self.eddy;
        if AXIS == ACROSS {
            return below.at(n).mul_add(self.scale, self.molecular);
        }
        let sum = (here.at(n) + corner.at(n)) + (below.at(n) + behind.at(n));
        sum.mul_add(0.25 * self.scale, self.molecular)
    }
}
