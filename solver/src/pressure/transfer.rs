//! Moves values between a grid and the next coarser one.

use crate::grid::{Block, Layout};

/// A fine cell that a wall cuts off from the rest of its coarse cell, and that a neighbour took in.
pub(super) struct Adoption {
    pub cell: usize,
    pub from: usize,
    pub to: usize,
}

pub(super) struct Transfer {
    pub fine: Layout,
    pub coarse: Layout,
    /// Fine cells per coarse cell along each axis: 1 or 2.
    pub factors: [usize; 3],
    pub adoptions: Vec<Adoption>,
}

impl Transfer {
    /// Sums the fine values into their coarse cells.
    pub fn restrict(&self, fine: &[f32], coarse: &mut [f32]) {
        self.coarse.sweep_rows(&mut *coarse, |block, rows| {
            restrict_rows(block, self, fine, rows)
        });
        for adoption in &self.adoptions {
            coarse[adoption.from] -= fine[adoption.cell];
            coarse[adoption.to] += fine[adoption.cell];
        }
    }

    /// Adds each coarse value to its fine cells.
    pub fn prolong(&self, coarse: &[f32], fine: &mut [f32]) {
        self.fine.sweep_rows(&mut *fine, |block, rows| {
            prolong_rows(block, self, coarse, rows)
        });
        for adoption in &self.adoptions {
            fine[adoption.cell] += coarse[adoption.to] - coarse[adoption.from];
        }
    }
}

/// A block's rows of cells, each with its y and z index.
#[inline(always)]
fn rows<'a>(
    block: Block,
    layout: &Layout,
    values: &'a mut [f32],
) -> impl Iterator<Item = ([usize; 2], &'a mut [f32])> {
    let [_, first, k] = layout.cell(block.start);
    let places = (first..layout.counts[1]).map(move |j| [j, k]);
    places.zip(values.chunks_exact_mut(layout.strides[1]))
}

/// An odd count makes the last coarse cell reach into the padding, which holds zeros.
fn restrict_rows(block: Block, transfer: &Transfer, fine: &[f32], coarse: &mut [f32]) {
    let ([fx, fy, fz], count) = (transfer.factors, transfer.coarse.counts[0]);
    for ([j, k], row) in rows(block, &transfer.coarse, coarse) {
        row.fill(0.0);
        for child in 0..fy * fz {
            let start =
                transfer
                    .fine
                    .index([0, j * fy + (child & (fy - 1)), k * fz + (child >> (fy - 1))]);
            let values = &fine[start..][..count * fx];
            if fx == 2 {
                row.iter_mut()
                    .zip(values.as_chunks().0)
                    .for_each(|(sum, [a, b])| *sum += a + b);
            } else {
                row.iter_mut().zip(values).for_each(|(sum, a)| *sum += a);
            }
        }
    }
}

fn prolong_rows(block: Block, transfer: &Transfer, coarse: &[f32], fine: &mut [f32]) {
    let ([fx, fy, fz], count) = (transfer.factors, transfer.coarse.counts[0]);
    for ([j, k], row) in rows(block, &transfer.fine, fine) {
        let values = &coarse[transfer.coarse.index([0, j >> (fy - 1), k >> (fz - 1)])..][..count];
        if fx == 2 {
            for ([a, b], value) in row.as_chunks_mut().0.iter_mut().zip(values) {
                *a += value;
                *b += value;
            }
        } else {
            row.iter_mut()
                .zip(values)
                .for_each(|(a, value)| *a += value);
        }
    }
}
