//! Solves −∇²φ = source by conjugate gradients around a multigrid cycle.
//!
//! Each cell's equation is multiplied by its volume over the mean, which makes the whole symmetric.

mod coarsen;
mod direct;
mod level;
mod lines;
mod multigrid;
mod operator;
mod transfer;

use crate::error::Failure;
use crate::grid::lanes::*;
use crate::grid::{Domain, Field, Largest};
use coarsen::{Network, Sizes};
use multigrid::Multigrid;

/// Far more than any room needs; reaching it means that the solve has stalled.
const MOST_CYCLES: u32 = 300;

/// A thin cell may keep up to this many times the residual of a thick one, for its volume.
const THIN_LEEWAY: f32 = 3.0;

/// At least this share of a cycle's change counts against the tolerance.
const LEAST_DOUBT: f64 = 1.0 / 16.0;

/// A closed face that an opening lets air through.
pub(crate) struct Coupling {
    pub axis: usize,
    /// The cells on its low and high sides; `None` is outdoors, where φ = 0.
    pub sides: [Option<usize>; 2],
    /// The free area over the length of air that it sets moving, m.
    pub breadth: f64,
}

/// A solve ends when both hold.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// On the sum of the squared changes that the last cycle made to ∇φ.
    pub energy: f64,
    /// On the largest residual.
    pub residual: f64,
}

pub(crate) struct Poisson {
    multigrid: Multigrid,
    solution: Field,
    direction: Field,
}

impl Poisson {
    pub fn new(domain: &Domain, couplings: impl Iterator<Item = Coupling>) -> Self {
        let layout = domain.layout;
        let sizes = Sizes {
            plan: domain.plan.map(|side| side as f32),
            heights: layout.per_plane(|k| domain.layer(layout.index([0, 0, k])).height as f32),
            volume: domain.mean_volume as f32,
        };
        let mut network = Network::unconnected(layout, sizes);
        for cells in layout.planes() {
            let open = network.sizes.open_faces(layout.plane(cells.start));
            for (axis, faces) in network.conductance.iter_mut().enumerate() {
                let is_open = &domain.open[axis][cells.clone()];
                for (face, &is_open) in faces[cells.clone()].iter_mut().zip(is_open) {
                    *face = if is_open == YES { open[axis] } else { 0.0 };
                }
            }
        }
        for Coupling {
            axis,
            sides,
            breadth,
        } in couplings
        {
            let conductance = (breadth / domain.mean_volume) as f32;
            match sides {
                [Some(_), Some(high)] => network.conductance[axis][high] += conductance,
                [Some(cell), None] | [None, Some(cell)] => {
                    network.ground[cell] += conductance;
                }
                [None, None] => {}
            }
        }
        Self {
            multigrid: Multigrid::new(network),
            solution: Field::default(),
            direction: Field::default(),
        }
    }

    /// Swaps the fields that it works in on the finest grid, of which it starts with none.
    pub fn trade_room(&mut self, room: [&mut Field; 5]) {
        let finest = self.multigrid.finest();
        let own = [
            &mut finest.source,
            &mut finest.solution,
            &mut finest.spare,
            &mut self.solution,
            &mut self.direction,
        ];
        for (own, lent) in own.into_iter().zip(room) {
            std::mem::swap(own, lent);
        }
    }

    /// The right-hand side, to be filled before each solve. It must be zero where there is no air.
    pub fn source(&mut self) -> &mut [f32] {
        &mut self.multigrid.finest().source
    }

    pub fn solution(&self) -> &[f32] {
        &self.solution
    }

    /// Returns the number of cycles used.
    pub fn solve(&mut self, domain: &Domain, tolerance: Tolerance) -> Result<u32, Failure> {
        let mut last_alignment = f64::INFINITY;
        for cycle in 1..=MOST_CYCLES {
            let is_first = cycle == 1;
            let (alignment, by_columns) = self.multigrid.cycle();
            let fine = self.multigrid.finest();
            let layout = fine.layout;
            if is_first {
                std::mem::swap(&mut self.direction, &mut fine.solution);
            } else {
                let kept = (alignment / last_alignment) as f32;
                layout.sweep(&mut *self.direction, |block, direction| {
                    vectorised!(turn(block, &fine.solution, kept, direction))
                });
            }
            last_alignment = alignment;

            let curvature = fine.respond(&self.direction);
            let (direction, response) = (&*self.direction, &*fine.spare);
            if !(alignment.is_finite() && curvature.is_finite()) {
                return Err(Failure::DIVERGED);
            }
            // No curvature is left once the residual is zero.
            let length = if curvature > 0.0 {
                alignment / curvature
            } else {
                0.0
            };

            let outputs = (&mut *self.solution, &mut *fine.source);
            let Largest(residual) = layout.sweep(outputs, |block, outputs| {
                let (along, length) = ([direction, response], length as f32);
                let Largest(most) = vectorised!(advance(block, along, length, is_first, outputs));
                let leeway = domain.layer(block.start).paced.recip().min(THIN_LEEWAY);
                Largest(most / (leeway * domain.weight(block.start) as f32))
            });
            // What single columns settle, such as the weight of gas that has moved, is exact.
            let change = length * alignment;
            let doubtful = (change - by_columns)
                .abs()
                .min(change)
                .max(LEAST_DOUBT * change);
            if doubtful <= tolerance.energy && f64::from(residual) <= tolerance.residual {
                return Ok(cycle);
            }
        }
        Err(Failure::PressureNotConverged {
            cycles: MOST_CYCLES,
        })
    }
}

#[inline(always)]
fn turn<S: Simd>(cells: Packed<S>, suggested: &[f32], kept: f32, direction: &mut [f32]) {
    let (suggested, mut direction) = (cells.of(suggested), cells.out(direction));
    for n in 0..cells.count {
        direction.set(n, direction.at(n).mul_add(kept, suggested.at(n)));
    }
}

/// Returns the largest residual.
#[inline(always)]
fn advance<S: Simd>(
    cells: Packed<S>,
    [direction, response]: [&[f32]; 2],
    length: f32,
    is_first: bool,
    (solution, residual): (&mut [f32], &mut [f32]),
) -> Largest {
    let (direction, response) = (cells.of(direction), cells.of(response));
    let (mut solution, mut residual) = (cells.out(solution), cells.out(residual));
    let [zero, mut most] = [cells.splat(0.0); 2];
    for n in 0..cells.count {
        let so_far = if is_first { zero } else { solution.at(n) };
        solution.set(n, direction.at(n).mul_add(length, so_far));
        let left = response.at(n).mul_add(length, residual.at(n));
        residual.set(n, left);
        most = left.abs().max(most);
    }
    largest(most)
}
