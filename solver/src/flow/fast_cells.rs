//! Implicit transport out of the few cells that a step would more than empty.
//!
//! The explicit step sends all of a cell's outflow off with its old value X. Here, the part that
//! exceeds what the cell held is changed to carry the new value instead. Each correction moves gas
//! from one cell to another, so gas is conserved however early the iteration ends.
//!
//! In a thin layer the flows up and down take the excess first. They form no loop, so a stack of
//! such cells settles in one sweep each way. Eddies and jets take it last.

use std::ops::Range;

use super::{COURANT, Carrier, Scalar, face_diffusivity};
use crate::exchange::Outlet;
use crate::grid::lanes::*;
use crate::grid::{Block, Field};
use crate::routes::Changes;

/// The iteration ends when no value changes by more than this share of the largest.
const TOLERANCE: f64 = 1e-6;
/// Each sweep shrinks the error by a fixed factor, so this is never reached in a sound flow.
const MOST_SWEEPS: usize = 200;
/// What goes into jets is passed on after this many sweeps at most.
const SWEEPS_TO_DELIVER: usize = 4;

/// Amounts are in its own worth of moles per step.
struct FastCell {
    index: usize,
    /// What leaves it implicitly.
    excess: f64,
    streams: Range<usize>,
}

/// Where a part of the excess goes, and how much: in that cell's worth, in m³ if outdoors, or as a
/// share of what a jet takes.
type Stream = (Outlet, f64);

#[derive(Default)]
pub(crate) struct FastCells {
    /// The cells that are found, until they are added.
    places: Vec<usize>,
    cells: Vec<FastCell>,
    streams: Vec<Stream>,
    in_jets: Changes,
    /// The value that each cell's excess carries so far.
    carried: Vec<f64>,
}

impl FastCells {
    /// Finds the fast cells of a step.
    pub fn find(&mut self, carrier: &Carrier, velocity: &[Field; 3]) {
        let Carrier {
            domain,
            rates,
            step,
            ..
        } = *carrier;
        self.cells.clear();
        self.streams.clear();
        if rates.highest_turnover * step <= 1.0 {
            return;
        }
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
            self.add(carrier, velocity, cell);
        }
        self.places = places;
    }

    fn add(&mut self, carrier: &Carrier, velocity: &[Field; 3], cell: usize) {
        let Carrier {
            domain,
            exchange,
            step,
            ..
        } = *carrier;
        let [sideways, upright, stirred] = implicit_times(carrier, cell);
        let (first, layers) = (self.streams.len(), domain.layers_around(cell));
        let (layer, mut excess) = (layers[1], 0.0);
        let mut send = |to: Outlet, moles: f64, whole: f64| {
            if moles > 0.0 {
                excess += moles;
                self.streams.push((to, moles * (layer.volume / whole)));
            }
        };
        for (axis, time) in [sideways, sideways, upright].into_iter().enumerate() {
            if time + stirred == 0.0 {
                continue;
            }
            let (faces, stride) = (&*velocity[axis], domain.layout.strides[axis]);
            let sides = [
                (cell - stride, -faces[cell], 0),
                (cell + stride, faces[cell + stride], 2),
            ];
            for (next, leaving, beyond) in sides {
                let mut depth = time * f64::from(leaving.max(0.0));
                if stirred > 0.0 {
                    depth += stirred * conductances(carrier, cell, axis, next)[1];
                }
                let volume = layers[if axis == 2 { beyond } else { 1 }].volume;
                send(
                    Outlet::Place(Some(next)),
                    depth * f64::from(layer.per_width[axis]),
                    volume,
                );
            }
        }
        for (to, flow) in exchange.outflows(cell, stirred > 0.0) {
            let (time, whole) = match to {
                Outlet::Place(place) => (upright, place.map_or(1.0, |to| domain.volume(to))),
                Outlet::Jet(_, flow) => (stirred, flow * step),
            };
            send(to, flow * time / layer.volume, whole);
        }
        self.cells.push(FastCell {
            index: cell,
            excess,
            streams: first..self.streams.len(),
        });
    }

    /// Corrects the amounts of an explicit step, by symmetric Gauss–Seidel sweeps. Returns the
    /// further amount that went outdoors, m³.
    pub fn correct(&mut self, carrier: &Carrier, surplus: &[f32], scalar: &mut Scalar) -> f64 {
        let (domain, routes, step) = (carrier.domain, &carrier.exchange.routes, carrier.step);
        let (old, content) = (&*scalar.value, &mut *scalar.content);
        self.in_jets.reset(routes);
        self.carried.clear();
        self.carried
            .extend(self.cells.iter().map(|cell| f64::from(old[cell.index])));
        let sizes = self.cells.iter().map(|cell| content[cell.index].abs());
        let negligible = TOLERANCE * sizes.fold(0.0, f64::max);
        let mut outdoors = 0.0;
        for sweep in 0..MOST_SWEEPS {
            let mut is_settled = true;
            let relax = |(cell, carried): (&FastCell, &mut f64)| {
                let held = 1.0 + f64::from(surplus[cell.index]);
                let imbalance = content[cell.index] - held * *carried;
                if imbalance.abs() <= negligible {
                    return;
                }
                let change = imbalance / (held + cell.excess);
                *carried += change;
                content[cell.index] -= cell.excess * change;
                for &(to, moles) in &self.streams[cell.streams.clone()] {
                    match to {
                        Outlet::Place(Some(to)) => content[to] += moles * change,
                        Outlet::Place(None) => outdoors += moles * change,
                        Outlet::Jet(intake, _) => self.in_jets.add(intake, moles * change),
                    }
                }
                is_settled = false;
            };
            let cells = self.cells.iter().zip(&mut self.carried);
            if sweep % 2 == 0 {
                cells.for_each(relax);
            } else {
                cells.rev().for_each(relax);
            }
            if is_settled || (MOST_SWEEPS - 1 - sweep).is_multiple_of(SWEEPS_TO_DELIVER) {
                is_settled &= !self.in_jets.deliver(routes, |to, flow| match to {
                    Some(to) => content[to] += flow * step / domain.volume(to),
                    None => outdoors += flow * step,
                });
            }
            if is_settled {
                break;
            }
        }
        outdoors
    }
}

/// The explicit diffusion between two cells, by molecules and by eddies, m/s.
fn conductances(carrier: &Carrier, cell: usize, axis: usize, next: usize) -> [f64; 2] {
    if !carrier.domain.is_open(axis, cell.max(next)) {
        return [0.0; 2];
    }
    let eddy = carrier.eddy_viscosity;
    let per_gap = carrier.domain.layer(cell.max(next)).per_explicit_gap(axis);
    let by_eddies = face_diffusivity(0.0, eddy[cell], eddy[next]);
    [carrier.rates.diffusivity, by_eddies].map(|diffusivity| f64::from(diffusivity * per_gap))
}

/// The parts of a step for which a cell's outflow is implicit: that sideways; that up, down and
/// through vents; and that by eddies and into jets.
fn implicit_times(carrier: &Carrier, cell: usize) -> [f64; 3] {
    let (rates, layer, step) = (carrier.rates, carrier.domain.layer(cell), carrier.step);
    let courant = |rates: &[f32]| f64::from(rates[cell]) * step;
    let (turnover, paced, mixing) = (
        courant(&rates.turnover),
        courant(&rates.paced),
        courant(&rates.mixing),
    );
    let overmixed = (mixing - COURANT).max(0.0);
    let stirred = match overmixed > 0.0 {
        true => (overmixed / (mixing * stirred_share(carrier, cell))).min(1.0),
        false => 0.0,
    };
    let (share, room) = (f64::from(layer.paced), 1.0 + overmixed);
    let [sideways, upright] = if paced > room || turnover <= paced {
        let part = (paced - room) / (paced - mixing);
        [part, share * part + (1.0 - share)]
    } else {
        [0.0, (1.0 - share) * (turnover - room) / (turnover - paced)]
    };
    [sideways, upright, stirred].map(|part| part.max(0.0) * step)
}

/// The share of a cell's mixing that is not molecular.
fn stirred_share(carrier: &Carrier, cell: usize) -> f64 {
    let layer = carrier.domain.layer(cell);
    let into_jets =
        (carrier.exchange.outflows(cell, true)).filter(|(to, _)| matches!(to, Outlet::Jet(..)));
    let mut rates = [0.0, into_jets.map(|(_, flow)| flow / layer.volume).sum()];
    let strides = carrier.domain.layout.strides.into_iter().enumerate();
    for (axis, next) in
        strides.flat_map(|(axis, stride)| [(axis, cell - stride), (axis, cell + stride)])
    {
        for (rate, conductance) in rates
            .iter_mut()
            .zip(conductances(carrier, cell, axis, next))
        {
            *rate += conductance * f64::from(layer.per_width[axis]);
        }
    }
    rates[1] / (rates[0] + rates[1])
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
