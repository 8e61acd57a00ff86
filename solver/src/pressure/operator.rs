//! The seven-point operator of one grid.

use super::coarsen::Network;
use crate::grid::lanes::*;
use crate::grid::upright::NOTHING;
use crate::grid::{Block, Field};

pub(super) enum Operator {
    /// The room's own grid, whose faces are open or closed but for a few vents. A byte then stands
    /// for a face's conductance, which spares memory traffic.
    Voxels(Stencil<Mask>),
    /// A coarser grid, with any conductance on each face.
    Graded(Stencil<f32>),
}

pub(super) struct Stencil<T> {
    strides: [usize; 3],
    faces: [Field<T>; 3],
    /// The conductance of an open low face in each plane.
    open_faces: Vec<[f32; 3]>,
    /// What the faces leave out, in the order of the cells.
    vents: Vec<Vent>,
}

struct Vent {
    cell: usize,
    /// For outdoors, a spare cell, which holds zero.
    other: usize,
    conductance: f32,
    is_sideways: bool,
}

/// A block's source, and the two factors of what the elimination brings up from beneath.
#[derive(Clone, Copy)]
pub(super) struct Own<'a>(pub [&'a [f32]; 3]);

pub(super) struct OwnPacks<'a, S>([Packs<'a, S>; 3]);

impl<'a> Own<'a> {
    #[inline(always)]
    pub fn packs<S: Simd>(self, cells: Packed<S>) -> OwnPacks<'a, S> {
        let [source, ratios, beneath] = self.0;
        OwnPacks([cells.own(source), cells.own(ratios), cells.own(beneath)])
    }
}

impl<S: Simd> OwnPacks<'_, S> {
    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        let [source, ratios, beneath] = &self.0;
        ratios.at(n).mul_add(beneath.at(n), source.at(n))
    }
}

/// How a face's conductance is stored.
trait Face: Copy {
    fn conductance<S: Simd>(faces: &Packs<S, Self>, n: usize, open: Pack<S>) -> Pack<S>;
}

impl Face for Mask {
    #[inline(always)]
    fn conductance<S: Simd>(faces: &Packs<S, Self>, n: usize, open: Pack<S>) -> Pack<S> {
        faces.keep(n, open)
    }
}

impl Face for f32 {
    #[inline(always)]
    fn conductance<S: Simd>(faces: &Packs<S, Self>, n: usize, _: Pack<S>) -> Pack<S> {
        faces.at(n)
    }
}

impl<T> Stencil<T> {
    fn new(network: &Network, faces: [Field<T>; 3], mut vents: Vec<Vent>) -> Self {
        let grounded = network
            .ground
            .iter()
            .enumerate()
            .filter(|(_, to)| **to > 0.0);
        vents.extend(grounded.map(|(cell, &conductance)| Vent {
            cell,
            other: 0,
            conductance,
            is_sideways: false,
        }));
        vents.sort_by_key(|vent| vent.cell);
        let planes = 0..network.sizes.heights.len();
        Self {
            strides: network.layout.strides,
            faces,
            open_faces: planes
                .map(|plane| network.sizes.open_faces(plane))
                .collect(),
            vents,
        }
    }

    fn vents_in(&self, block: Block) -> impl Iterator<Item = &Vent> {
        let later = &self.vents[self.vents.partition_point(|vent| vent.cell < block.start)..];
        later.iter().take_while(move |vent| vent.cell < block.end())
    }
}

impl Operator {
    pub fn voxels(network: &Network) -> Self {
        let (layout, mut vents) = (network.layout, Vec::new());
        let masks = [0, 1, 2].map(|axis| {
            let (mut mask, faces) = (layout.field(), &*network.conductance[axis]);
            for plane in layout.planes() {
                let (open, stride) = (network.open_face(axis, plane.start), layout.strides[axis]);
                for (face, mask) in plane.clone().zip(&mut mask[plane]) {
                    if faces[face] == open {
                        *mask = YES;
                    } else if faces[face] > 0.0 {
                        let ends = [(face, face - stride), (face - stride, face)];
                        vents.extend(ends.map(|(cell, other)| Vent {
                            cell,
                            other,
                            conductance: faces[face],
                            is_sideways: axis < 2,
                        }));
                    }
                }
            }
            mask
        });
        Self::Voxels(Stencil::new(network, masks, vents))
    }

    pub fn graded(network: &Network) -> Self {
        let faces = network.conductance.each_ref().map(|faces| {
            let mut copy = network.layout.field();
            copy.copy_from_slice(faces);
            copy
        });
        Self::Graded(Stencil::new(network, faces, Vec::new()))
    }

    /// Fills `out` with any `source` less the operator applied to `values`. Returns the product of
    /// that with the values.
    pub fn residual(
        &self,
        block: Block,
        values: &[f32],
        source: Option<&[f32]>,
        out: &mut [f32],
    ) -> f64 {
        match self {
            Self::Voxels(stencil) => residual(block, stencil, values, source, out),
            Self::Graded(stencil) => residual(block, stencil, values, source, out),
        }
    }

    /// Fills `out` with the columns' `own` terms, and what flows in from the `values` beside them.
    pub fn gather(&self, block: Block, values: &[f32], own: Own, out: &mut [f32]) {
        match self {
            Self::Voxels(stencil) => gather(block, stencil, values, own, out),
            Self::Graded(stencil) => gather(block, stencil, values, own, out),
        }
    }
}

fn residual<T: Face>(
    block: Block,
    stencil: &Stencil<T>,
    values: &[f32],
    source: Option<&[f32]>,
    out: &mut [f32],
) -> f64 {
    let mut product = vectorised!(gains(block, stencil, values, source, out));
    for vent in stencil.vents_in(block) {
        let inflow = vent.conductance * (values[vent.other] - values[vent.cell]);
        out[vent.cell - block.start] += inflow;
        product += f64::from(inflow * values[vent.cell]);
    }
    product
}

fn gather<T: Face>(block: Block, stencil: &Stencil<T>, values: &[f32], own: Own, out: &mut [f32]) {
    vectorised!(inflows(block, stencil, values, own, out));
    for vent in stencil.vents_in(block).filter(|vent| vent.is_sideways) {
        out[vent.cell - block.start] += vent.conductance * values[vent.other];
    }
}

/// The six faces of some cells, and the values beyond them.
struct Around<'a, S: Simd, T> {
    faces: [[Packs<'a, S, T>; 2]; 3],
    open: [[Pack<S>; 2]; 3],
    values: [[Packs<'a, S>; 2]; 3],
}

impl<'a, S: Simd, T: Face> Around<'a, S, T> {
    #[inline(always)]
    fn new(cells: Packed<S>, stencil: &'a Stencil<T>, values: &'a [f32]) -> Self {
        let plane = cells.start / stencil.strides[2];
        let ([x, y, z], [.., top]) = (stencil.open_faces[plane], stencil.open_faces[plane + 1]);
        Self {
            faces: cells.sides(stencil.strides, &stencil.faces),
            open: [
                [cells.splat(x); 2],
                [cells.splat(y); 2],
                [cells.splat(z), cells.splat(top)],
            ],
            values: cells.neighbours(stencil.strides, values),
        }
    }

    /// What flows in along an axis, to cells whose value is `here`.
    #[inline(always)]
    fn inflow(&self, axis: usize, n: usize, here: Pack<S>) -> Pack<S> {
        let (faces, open, values) = (&self.faces[axis], self.open[axis], &self.values[axis]);
        let low = T::conductance(&faces[0], n, open[0]) * (values[0].at(n) - here);
        T::conductance(&faces[1], n, open[1]).mul_add(values[1].at(n) - here, low)
    }
}

/// Works on differences, so that rounding cannot make a constant look like a source.
#[inline(always)]
fn gains<S: Simd, T: Face>(
    cells: Packed<S>,
    stencil: &Stencil<T>,
    values: &[f32],
    source: Option<&[f32]>,
    out: &mut [f32],
) -> f64 {
    let (around, values) = (Around::new(cells, stencil, values), cells.of(values));
    let source = cells.own(source.map_or(NOTHING, |source| &source[cells.start..]));
    let (mut out, mut product) = (cells.out(out), cells.splat(0.0));
    for n in 0..cells.count {
        let here = values.at(n);
        let level = around.inflow(0, n, here) + around.inflow(1, n, here);
        let gain = level + (around.inflow(2, n, here) + source.at(n));
        out.set(n, gain);
        product = gain.mul_add(here, product);
    }
    total(product)
}

#[inline(always)]
fn inflows<S: Simd, T: Face>(
    cells: Packed<S>,
    stencil: &Stencil<T>,
    values: &[f32],
    own: Own,
    out: &mut [f32],
) {
    let (around, zero) = (Around::new(cells, stencil, values), cells.splat(0.0));
    let (own, mut out) = (own.packs(cells), cells.out(out));
    for n in 0..cells.count {
        out.set(
            n,
            own.at(n) + (around.inflow(0, n, zero) + around.inflow(1, n, zero)),
        );
    }
}
