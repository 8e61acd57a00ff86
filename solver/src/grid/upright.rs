//! Solves a tridiagonal system in each upright column of cells, a block of columns at a time.

use super::lanes::*;
use super::sweep::Column;
use super::{BLOCK, Block, Domain};

/// The values beyond the ends of a column.
pub(crate) const NOTHING: &[f32] = &[0.0; BLOCK];
const LEAST: f32 = 1e-28;

/// own·x − below·(x beneath) − above·(x overhead) = known.
pub(crate) struct Equation<S: Simd> {
    pub below: Pack<S>,
    pub own: Pack<S>,
    pub above: Pack<S>,
    pub known: Pack<S>,
}

/// One block's part in the elimination.
pub(crate) struct Rung<'a> {
    /// The solution, but for its dependence on that overhead. It starts as the caller left it.
    pub values: &'a mut [f32],
    /// That dependence.
    ratios: &'a mut [f32],
    /// Both, for the block beneath.
    beneath: [&'a [f32]; 2],
}

pub(crate) struct Elimination<'a, S> {
    pub values: PacksMut<'a, S>,
    ratios: PacksMut<'a, S>,
    beneath: [Packs<'a, S>; 2],
}

impl<'a, S: Simd> Elimination<'a, S> {
    #[inline(always)]
    pub fn new(cells: Packed<S>, rung: Rung<'a>) -> Self {
        Self {
            values: cells.out(rung.values),
            ratios: cells.out(rung.ratios),
            beneath: [cells.own(rung.beneath[0]), cells.own(rung.beneath[1])],
        }
    }

    #[inline(always)]
    pub fn take(&mut self, n: usize, equation: Equation<S>) {
        let [value, ratio] = [self.beneath[0].at(n), self.beneath[1].at(n)];
        let inverse = (equation.own - equation.below * ratio).recip();
        self.ratios.set(n, equation.above * inverse);
        let value = equation.below.mul_add(value, equation.known) * inverse;
        self.values.set(n, flushed(value, LEAST));
    }
}

/// The upward half of Thomas's algorithm. `pose` takes each block's equations through an
/// [`Elimination`]. In a layer that is not coupled, it gives the solution itself.
pub(crate) fn eliminate<'a>(
    domain: &Domain,
    column: Column,
    values: impl Iterator<Item = &'a mut [f32]>,
    ratios: &mut [f32],
    mut pose: impl FnMut(Block, Rung),
) {
    let mut beneath = [NOTHING; 2];
    let ratios = ratios.chunks_exact_mut(column.foot.len);
    for ((block, values), ratios) in column.blocks().zip(values).zip(ratios) {
        let rung = Rung {
            values,
            ratios,
            beneath,
        };
        pose(block, rung);
        let is_coupled = domain.layer(block.start).is_coupled;
        beneath = [values, if is_coupled { ratios } else { NOTHING }];
    }
}

/// The downward half, which makes `values` the solution.
pub(crate) fn substitute<'a>(
    domain: &Domain,
    column: Column,
    values: impl DoubleEndedIterator<Item = &'a mut [f32]> + ExactSizeIterator,
    ratios: &[f32],
) {
    let (mut overhead, ratios) = (NOTHING, ratios.chunks_exact(column.foot.len));
    for ((block, values), ratios) in column.blocks().zip(values).zip(ratios).rev() {
        if domain.layer(block.start).is_coupled {
            vectorised!(add_overhead(block, ratios, overhead, values));
        }
        overhead = values;
    }
}

#[inline(always)]
fn add_overhead<S: Simd>(cells: Packed<S>, ratios: &[f32], overhead: &[f32], values: &mut [f32]) {
    let (ratios, overhead) = (cells.own(ratios), cells.own(overhead));
    let mut values = cells.out(values);
    for n in 0..cells.count {
        let value = ratios.at(n).mul_add(overhead.at(n), values.at(n));
        values.set(n, flushed(value, LEAST));
    }
}
