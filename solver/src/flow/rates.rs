//! How fast each cell's contents are replaced, which sets the time step and keeps transport bounded.

use super::turbulence::TURBULENT_SCHMIDT;
use super::{Air, Turbulence};
use crate::exchange::Exchange;
use crate::grid::lanes::*;
use crate::grid::{Bins, Domain, Field, Largest};

/// The share of its contents that a cell may lose in an explicit step. Transport is bounded up to 1.
pub(crate) const COURANT: f64 = 0.9;
/// The fast cells, which are treated implicitly, may carry this share of all the moving air.
const FAST_SHARE: f64 = 0.15;

/// What the eddy viscosity on each side of a face adds to its diffusivity.
const EDDY_SHARE: f32 = 0.5 / TURBULENT_SCHMIDT;

pub(crate) struct Rates {
    /// The share of a cell that leaves it per second, by any means.
    pub(super) turnover: Field,
    /// The same, with the flows up, down and through vents as they would be in a layer of the
    /// pacing height. The step follows this.
    pub(super) paced: Field,
    /// The part of both which is diffusion, but that between thin layers, or entrainment into jets.
    pub(super) mixing: Field,
    /// The largest turnover, 1/s.
    pub(super) highest_turnover: f64,
    /// The largest paced turnover, 1/s.
    pub fastest: f64,
    /// A bound on the part of any turnover that is molecular diffusion, which is always explicit, 1/s.
    pub molecular: f64,
    /// The largest molecular diffusivity, m²/s.
    pub(super) diffusivity: f32,
}

impl Rates {
    pub fn new(domain: &Domain) -> Self {
        let [turnover, paced, mixing] = domain.layout.work_fields();
        Self {
            turnover,
            paced,
            mixing,
            highest_turnover: 0.0,
            fastest: 0.0,
            molecular: 0.0,
            diffusivity: 0.0,
        }
    }

    pub fn update(
        &mut self,
        domain: &Domain,
        air: &Air,
        turbulence: &Turbulence,
        exchange: &Exchange,
    ) {
        let heat = air
            .warmth
            .as_ref()
            .map_or(0.0, |warmth| warmth.scalar.diffusivity);
        let molecular = air.gas.diffusivity.max(heat).max(turbulence.viscosity);
        let (turnover, paced, mixing) = (&mut *self.turnover, &mut *self.paced, &mut *self.mixing);
        let outputs = [&mut *turnover, &mut *paced, &mut *mixing];
        let (Largest(mut highest), (Largest(mut fastest), Largest(by_molecules))) =
            domain.layout.sweep(outputs, |block, outputs| {
                let eddy = &turbulence.eddy_viscosity;
                vectorised!(rates(block, domain, air, eddy, molecular, outputs))
            });
        for entry in &exchange.entries {
            let (cell, layer) = (entry.cell, domain.layer(entry.cell));
            let per_flow = 1.0 / (layer.volume * f64::from(1.0 + air.surplus[cell]));
            // Air that is pushed hard will be fast before the step ends, however still it is now.
            let [x, y, z] = entry
                .push
                .map(|push| (push[1].max(-push[0]) * per_flow) as f32);
            let [per_x, per_y, per_z] = layer.per_width;
            let thrust = (x * per_x)
                .max(y * per_y)
                .max(z * per_z * layer.paced.powi(2));
            let entrained = ((entry.drain - entry.vented) * per_flow) as f32;
            let vented = (entry.vented * per_flow) as f32;
            let unpaced = turnover[cell] - paced[cell] + (1.0 - layer.paced) * vented;
            paced[cell] = (paced[cell] + entrained + layer.paced * vented).max(thrust.sqrt());
            turnover[cell] = paced[cell] + unpaced;
            mixing[cell] += entrained;
            highest = highest.max(turnover[cell]);
            fastest = fastest.max(paced[cell]);
        }
        self.highest_turnover = highest.into();
        (self.fastest, self.molecular) = (fastest.into(), by_molecules.into());
        self.diffusivity = molecular;
    }

    /// The fields, for other work until the next update.
    pub fn room(&mut self) -> [&mut Field; 3] {
        [&mut self.turnover, &mut self.paced, &mut self.mixing]
    }

    /// The paced turnover above which cells carry only [`FAST_SHARE`] of the flow, 1/s, from a sample.
    pub fn brisk(&self, domain: &Domain) -> f64 {
        // A float's leading bits are its logarithm, here in sixteenths of an octave.
        const DROPPED_BITS: u32 = 19;
        const BINS: usize = 64;
        let stride = if domain.layout.strides[1].is_multiple_of(7) {
            11
        } else {
            7
        };
        let top = (self.fastest as f32).to_bits() >> DROPPED_BITS;
        let (Bins(bins), total) = domain.layout.sweep((), |block, ()| {
            let (mut bins, mut total) = ([0.0; BINS], 0.0);
            let (paced, mixing) = (block.of(&self.paced), block.of(&self.mixing));
            for cell in (block.start % stride..block.len).step_by(stride) {
                let bin = top.wrapping_sub(paced[cell].to_bits() >> DROPPED_BITS);
                total += paced[cell] - mixing[cell];
                if let Some(flow) = bins.get_mut(bin as usize) {
                    *flow += paced[cell] - mixing[cell];
                }
            }
            (Bins(bins), f64::from(total))
        });
        let mut allowed = (FAST_SHARE * total) as f32;
        let spared = bins.iter().take_while(|&flow| {
            allowed -= flow;
            allowed >= 0.0
        });
        let edge = (top + 1).saturating_sub(spared.count() as u32) << DROPPED_BITS;
        self.fastest.min(f32::from_bits(edge).into())
    }

    /// The peak of the flow in which a rate is found, and whether more than diffusion is at work.
    pub fn source_of(&self, domain: &Domain, rate: f64) -> (usize, bool) {
        let gap = |&cell: &usize| (self.paced[cell] - rate as f32).abs().to_bits();
        let mut cell = domain.layout.active().min_by_key(gap).unwrap_or_default();
        let faster = |cell: usize| {
            let sides = (0..6).filter_map(|side| domain.neighbour(cell, side / 2, side % 2 == 1));
            let fastest = sides.max_by(|&a, &b| self.paced[a].total_cmp(&self.paced[b]));
            fastest.filter(|&next| self.paced[next] > self.paced[cell])
        };
        while let Some(next) = faster(cell) {
            cell = next;
        }
        (
            cell,
            rate > self.molecular && self.paced[cell] > 1.1 * self.mixing[cell],
        )
    }

    /// Finds the most that each cell's slopes may count for in a step.
    pub fn weigh_slopes(&self, domain: &Domain, step: f64, weights: &mut [f32]) {
        let rates = [&*self.turnover, &*self.mixing];
        (domain.layout).sweep(weights, |block, weight| {
            vectorised!(slope_weight(block, rates, step as f32, weight));
        });
    }
}

#[inline(always)]
fn rates<S: Simd>(
    cells: Packed<S>,
    domain: &Domain,
    air: &Air,
    eddy: &[f32],
    molecular: f32,
    [turnover, paced, mixing]: [&mut [f32]; 3],
) -> (Largest, (Largest, Largest)) {
    let (mut turnover, mut paced) = (cells.out(turnover), cells.out(paced));
    let (mut mixing, strides) = (cells.out(mixing), domain.layout.strides);
    let (here, beside) = (cells.of(eddy), cells.neighbours(strides, eddy));
    let open = cells.sides(strides, &domain.open);
    let (layer, overhead) = (
        domain.layer(cells.start),
        domain.layer(cells.start + strides[2]),
    );
    let reach = [0, 1, 2].map(|axis| {
        [layer, overhead]
            .map(|side| EDDY_SHARE * side.per_explicit_gap(axis) * layer.per_width[axis])
    });
    for n in 0..cells.count {
        let own = here.at(n) + molecular / EDDY_SHARE;
        let mut sides = [[own; 2]; 3];
        for axis in 0..3 {
            for side in 0..2 {
                sides[axis][side] = open[axis][side].keep(n, own + beside[axis][side].at(n));
            }
        }
        let [x, y, z] = sides;
        let level = (x[0] + x[1]).mul_add(reach[0][0], (y[0] + y[1]) * reach[1][0]);
        mixing.set(
            n,
            z[0].mul_add(reach[2][0], z[1].mul_add(reach[2][1], level)),
        );
    }

    let (faces, surplus) = (cells.sides(strides, &air.velocity), cells.of(&air.surplus));
    let ([per_x, per_y, per_z], zero) = (layer.per_width, cells.splat(0.0));
    let (paced_z, mut most) = (layer.paced * per_z, [zero; 3]);
    for n in 0..cells.count {
        let mut leaving = [zero; 3];
        for (leaving, [low, high]) in leaving.iter_mut().zip(&faces) {
            *leaving = high.at(n).max(zero) - low.at(n).min(zero);
        }
        let ([x, y, z], diffusion) = (leaving, mixing.at(n));
        let level = x.mul_add(per_x, y.mul_add(per_y, diffusion));
        let per_mole = (surplus.at(n) + 1.0).recip();
        let rates = [
            z.mul_add(per_z, level) * per_mole,
            z.mul_add(paced_z, level) * per_mole,
            diffusion * per_mole,
        ];
        turnover.set(n, rates[0]);
        paced.set(n, rates[1]);
        mixing.set(n, rates[2]);
        most = [
            most[0].max(rates[0]),
            most[1].max(rates[1]),
            most[2].max(per_mole),
        ];
    }
    let by_molecules =
        most[2] * (molecular / EDDY_SHARE * reach.as_flattened().iter().sum::<f32>());
    (largest(most[0]), (largest(most[1]), largest(by_molecules)))
}

/// The diffusivity on a face, from the eddy viscosities on its two sides.
#[inline(always)]
pub(crate) fn face_diffusivity(molecular: f32, low: f32, high: f32) -> f32 {
    molecular + (low + high) * EDDY_SHARE
}

/// The same for the low faces of some cells, times a scale.
pub(super) struct Diffusivity<'a, S> {
    eddy: [Packs<'a, S>; 2],
    molecular: f32,
    scale: f32,
}

impl<'a, S: Simd> Diffusivity<'a, S> {
    #[inline(always)]
    pub fn new(eddy: [Packs<'a, S>; 2], molecular: f32, scale: f32) -> Self {
        Self {
            eddy,
            molecular: molecular * scale,
            scale: EDDY_SHARE * scale,
        }
    }

    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        (self.eddy[0].at(n) + self.eddy[1].at(n)).mul_add(self.scale, self.molecular)
    }
}

/// With a Courant number C and a diffusion number d, a weight of at most (1 − C − d)/C leaves the
/// new value between its neighbours' old ones.
#[inline(always)]
fn slope_weight<S: Simd>(
    cells: Packed<S>,
    [turnover, mixing]: [&[f32]; 2],
    step: f32,
    out: &mut [f32],
) {
    let (turnover, mixing, mut out) = (cells.of(turnover), cells.of(mixing), cells.out(out));
    for n in 0..cells.count {
        let courant = ((turnover.at(n) - mixing.at(n)) * step).max(1e-9);
        out.set(n, (turnover.at(n).mul_add(-step, 1.0) / courant).max(0.0));
    }
}
