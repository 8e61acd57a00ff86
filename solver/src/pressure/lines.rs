//! The pressure equation of each upright column on its own, factorised.
//!
//! Flat cells are coupled far more strongly to those above and below than to those beside them, so
//! relaxing one cell at a time would barely move them.

use ndarray::ArrayViewMut2;

use super::coarsen::Network;
use super::operator::{Operator, Own};
use crate::grid::lanes::*;
use crate::grid::upright::NOTHING;
use crate::grid::{Column, Field, rows, with_rows};

pub(super) struct Lines {
    plane: usize,
    /// One over each pivot, and zero in a cell that is coupled to nothing.
    inverses: Field,
    /// The conductance to the cell overhead, over the pivot.
    ratios: Field,
}

impl Lines {
    pub fn new(network: &Network) -> Self {
        let (layout, [x, y, z]) = (network.layout, network.faces());
        let [_, row, plane] = layout.strides;
        let [mut inverses, mut ratios] = layout.work_fields();
        // What each pivot has beyond its link overhead, which a subtraction would lose to rounding.
        let mut excesses = vec![0.0_f32; plane];
        for cells in layout.planes() {
            for (cell, excess) in cells.zip(&mut excesses) {
                let sideways =
                    x[cell] + x[cell + 1] + y[cell] + y[cell + row] + network.ground[cell];
                *excess = sideways + ratios[cell - plane] * *excess;
                let pivot = *excess + z[cell + plane];
                if pivot > 0.0 {
                    (inverses[cell], ratios[cell]) = (pivot.recip(), z[cell + plane] / pivot);
                }
            }
        }
        Self {
            plane,
            inverses,
            ratios,
        }
    }

    /// Solves each column for the source, and for the inflow from a `guess` in the columns around.
    /// `out` is that solution, with this `weight` against the guess. Returns its product with the
    /// source, which is left at zero unless the weight is 1.
    pub fn relax(
        &self,
        column: Column,
        source: &[f32],
        guess: Option<(&Operator, &[f32])>,
        weight: f32,
        mut out: ArrayViewMut2<f32>,
    ) -> f64 {
        let mut beneath = NOTHING;
        for (block, out) in column.blocks().zip(rows(&mut out)) {
            let own = Own([
                block.of(source),
                &self.ratios[block.start - self.plane..],
                beneath,
            ]);
            match guess {
                Some((operator, guess)) => operator.gather(block, guess, own, out),
                None => vectorised!(eliminate(block, own, out)),
            }
            beneath = out;
        }
        with_rows(column.foot.len, |[response]| {
            response.fill(0.0);
            let downwards = column.blocks().zip(rows(&mut out)).rev();
            let products = downwards.map(|(block, out)| {
                let guess = guess.map_or(NOTHING, |(_, guess)| block.of(guess));
                vectorised!(substitute(
                    block,
                    self,
                    source,
                    (guess, weight),
                    response,
                    out
                ))
            });
            products.sum()
        })
    }
}

#[inline(always)]
fn eliminate<S: Simd>(cells: Packed<S>, own: Own, out: &mut [f32]) {
    let (own, mut out) = (own.packs(cells), cells.out(out));
    for n in 0..cells.count {
        out.set(n, own.at(n));
    }
}

/// `response` holds that of the block overhead, and is replaced by this one's.
#[inline(always)]
fn substitute<S: Simd>(
    cells: Packed<S>,
    lines: &Lines,
    source: &[f32],
    (guess, weight): (&[f32], f32),
    response: &mut [f32],
    out: &mut [f32],
) -> f64 {
    let (inverses, ratios) = (cells.of(&lines.inverses), cells.of(&lines.ratios));
    let (source, guess) = (cells.of(source), cells.own(guess));
    let (mut response, mut out) = (cells.out(response), cells.out(out));
    let mut product = cells.splat(0.0);
    for n in 0..cells.count {
        let solved = out
            .at(n)
            .mul_add(inverses.at(n), ratios.at(n) * response.at(n));
        response.set(n, solved);
        if weight == 1.0 {
            out.set(n, solved);
            product = solved.mul_add(source.at(n), product);
        } else {
            out.set(n, (solved - guess.at(n)).mul_add(weight, guess.at(n)));
        }
    }
    total(product)
}
