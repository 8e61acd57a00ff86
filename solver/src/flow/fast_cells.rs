//! Implicit transport out of the few cells that a step would more than empty.
//!
//! The explicit step sends all of a cell's outflow off with its old value X. Here, the part that
//! exceeds what the cell held is changed to carry the new value instead. Each correction moves gas
//! from one cell to another, so gas is conserved however early the iteration ends.
//!
//! In a thin layer the flows up and down take the excess first. They form no loop, so a stack of
//! such cells settles in one sweep each way.

use std::ops::Range;

use super::{Air, Rates};
use crate::exchange::{Exchange, Transfer};
use crate::grid::lanes::*;
use crate::grid::{Block, Domain};

/// The iteration ends when no value changes by more than this share of the largest.
const TOLERANCE: f64 = 1e-6;
/// Each sweep shrinks the error by a fixed factor, so this is never reached in a sound flow.
const MOST_SWEEPS: usize = 200;

/// Amounts are in its own worth of moles per step.
struct FastCell {
    index: usize,
    /// What it holds after the step.
    moles: f64,
    /// What leaves it implicitly.
    excess: f64,
    streams: Range<usize>,
}

/// Where a part of the excess goes, and how much: in that cell's worth, or in m³ if outdoors.
type Stream = (Option<usize>, f64);

#[derive(Default)]
pub(crate) struct FastCells {
    /// The cells that are found, until they are added.
    places: Vec<usize>,
    cells: Vec<FastCell>,
    streams: Vec<Stream>,
    /// The flows through vents, in the order of the cells that they leave.
    transfers: Vec<Transfer>,
    /// The value that each cell's excess carries so far.
    carried: Vec<f64>,
}

impl FastCells {
    /// Finds the fast cells of a step, once the air's moles have moved on.
    pub fn find(
        &mut self,
        domain: &Domain,
        air: &Air,
        rates: &Rates,
        exchange: &Exchange,
        step: f64,
    ) {
        self.cells.clear();
        self.streams.clear();
        if rates.highest_turnover * step <= 1.0 {
            return;
        }
        self.transfers.clone_from(&exchange.transfers);
        self.transfers
            .sort_unstable_by_key(|transfer| transfer.from);
        let active = domain.layout.active();
        let mut places = std::mem::take(&mut self.places);
        let (start, len, threshold) = (active.start, active.len(), step.recip() as f32);
        vectorised!(find_above(
            Block { start, len },
            &rates.turnover,
            threshold,
            &mut places
        ));
        for cell in places.drain(..) {
            self.add(domain, air, cell, implicit_times(domain, rates, cell, step));
        }
        self.places = places;
    }

    fn add(&mut self, domain: &Domain, air: &Air, cell: usize, [sideways, upright]: [f64; 2]) {
        let (first, layer, mut excess) = (self.streams.len(), domain.layer(cell), 0.0);
        let mut send = |to: Option<usize>, moles: f64| {
            if moles > 0.0 {
                excess += moles;
                let scale = layer.volume / to.map_or(1.0, |to| domain.volume(to));
                self.streams.push((to, moles * scale));
            }
        };
        for (axis, faces) in air.velocity.iter().enumerate() {
            let (faces, stride) = (&**faces, domain.layout.strides[axis]);
            let time = if axis == 2 { upright } else { sideways };
            let per_speed = f64::from(layer.per_width[axis]) * time;
            send(Some(cell - stride), f64::from(-faces[cell]) * per_speed);
            send(
                Some(cell + stride),
                f64::from(faces[cell + stride]) * per_speed,
            );
        }
        let later = &self.transfers[self
            .transfers
            .partition_point(|transfer| transfer.from < cell)..];
        for transfer in later.iter().take_while(|transfer| transfer.from == cell) {
            send(transfer.to, transfer.flow * upright / layer.volume);
        }
        self.cells.push(FastCell {
            index: cell,
            moles: 1.0 + f64::from(air.surplus[cell]),
            excess,
            streams: first..self.streams.len(),
        });
    }

    /// Corrects the amounts of an explicit step from the values `old`, by symmetric Gauss–Seidel
    /// sweeps. Returns the further amount that went outdoors, m³.
    pub fn correct(&mut self, old: &[f32], content: &mut [f64]) -> f64 {
        self.carried.clear();
        self.carried
            .extend(self.cells.iter().map(|cell| f64::from(old[cell.index])));
        let sizes = self.cells.iter().map(|cell| content[cell.index].abs());
        let negligible = TOLERANCE * sizes.fold(0.0, f64::max);
        let mut outdoors = 0.0;
        for sweep in 0..MOST_SWEEPS {
            let mut is_settled = true;
            let relax = |(cell, carried): (&FastCell, &mut f64)| {
                let imbalance = content[cell.index] - cell.moles * *carried;
                if imbalance.abs() <= negligible {
                    return;
                }
                let change = imbalance / (cell.moles + cell.excess);
                *carried += change;
                content[cell.index] -= cell.excess * change;
                for &(to, moles) in &self.streams[cell.streams.clone()] {
                    *to.map_or(&mut outdoors, |to| &mut content[to]) += moles * change;
                }
                is_settled = false;
            };
            let cells = self.cells.iter().zip(&mut self.carried);
            if sweep % 2 == 0 {
                cells.for_each(relax);
            } else {
                cells.rev().for_each(relax);
            }
            if is_settled {
                break;
            }
        }
        outdoors
    }
}

/// The parts of a step for which a cell's outflow is implicit: that sideways, and that up, down
/// and through vents.
fn implicit_times(domain: &Domain, rates: &Rates, cell: usize, step: f64) -> [f64; 2] {
    let [turnover, paced, mixing] =
        [&rates.turnover, &rates.paced, &rates.mixing].map(|rate| f64::from(rate[cell]));
    let share = f64::from(domain.layer(cell).paced);
    if paced * step > 1.0 || turnover <= paced {
        let time = (paced * step - 1.0) / (paced - mixing);
        [time, share * time + (1.0 - share) * step]
    } else {
        [
            0.0,
            (1.0 - share) * (turnover * step - 1.0) / (turnover - paced),
        ]
    }
}

#[inline(always)]
fn find_above<S: Simd>(cells: Packed<S>, rates: &[f32], threshold: f32, found: &mut Vec<usize>) {
    let rates = cells.of(rates);
    for n in 0..cells.count {
        let mut lanes = rates.at(n).simd_gt(threshold).to_bitmask();
        while lanes != 0 {
            found.push(cells.start + n * LANES + lanes.trailing_zeros() as usize);
            lanes &= lanes - 1;
        }
    }
}
