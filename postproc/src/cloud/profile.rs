//! The concentration inside a cell: a limited linear profile that keeps the cell's mean.
//!
//! A linear field is reproduced exactly, walls included, and a block of gas keeps its sharp edges.

use std::ops::Range;

use nalgebra::Vector3;
use ndarray::{ArrayBase, Ix3, ViewRepr};

use crate::air::{Air, Cell, Side, face_bit};

/// A slope under this share of the cell's total is dropped, since [`Profile::above`] divides by it.
const NEGLIGIBLE_SLOPE: f64 = 1e-4;

/// Cell means on the air space that they belong to.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub air: &'a Air,
    /// An `ArrayView3`, spelt out because that alias does not let its lifetime shorten.
    pub means: ArrayBase<ViewRepr<&'a f32>, Ix3, f32>,
}

impl Field<'_> {
    #[inline]
    pub fn mean(&self, [i, j, k]: Cell) -> f64 {
        f64::from(self.means[[k, j, i]])
    }

    /// The cell means along x.
    #[inline]
    pub fn row(&self, j: usize, k: usize) -> &[f32] {
        let row = self.means.index_axis_move(ndarray::Axis(0), k);
        let row = row.index_axis_move(ndarray::Axis(0), j);
        row.to_slice().expect("rows along x are contiguous")
    }

    /// The concentration at a point, if the point is in air.
    pub fn at(&self, point: Vector3<f64>) -> Option<f64> {
        Some(Local::new(*self, self.air.cell_at(point)?).at(point))
    }

    /// Fills `spreads` with a cheap upper bound on [`Profile::spread`] for some cells of a row.
    pub fn bound_spreads(&self, along: Range<usize>, j: usize, k: usize, spreads: &mut Vec<f32>) {
        let [nx, ny, nz] = self.air.grid.counts();
        let (row, flags) = (self.row(j, k), self.air.row(j, k));
        spreads.clear();
        spreads.resize(along.len(), 0.0);
        // No slope is steeper than the larger step to a neighbour, or twice that between layers.
        let upright = if self.air.grid.is_even() { 0.5 } else { 1.0 };
        let mut add = |axis: usize, cells: Range<usize>, low: &[f32], high: &[f32]| {
            let len = cells.len();
            let spreads = &mut spreads[cells.start - along.start..][..len];
            let (means, flags) = (&row[cells.clone()], &flags[cells]);
            let (low, high) = (&low[..len], &high[..len]);
            for n in 0..len {
                let step = |side: Side, beyond: f32| {
                    let step = (beyond - means[n]).abs();
                    if flags[n] & face_bit(axis, side) != 0 {
                        step
                    } else {
                        0.0
                    }
                };
                spreads[n] += [0.5, 0.5, upright][axis]
                    * larger(step(Side::Low, low[n]), step(Side::High, high[n]));
            }
        };
        let beside = |j, k| &self.row(j, k)[along.start..];
        add(
            1,
            along.clone(),
            beside(j.saturating_sub(1), k),
            beside((j + 1).min(ny - 1), k),
        );
        add(
            2,
            along.clone(),
            beside(j, k.saturating_sub(1)),
            beside(j, (k + 1).min(nz - 1)),
        );
        let inner = along.start.max(1)..along.end.min(nx - 1);
        if !inner.is_empty() {
            add(
                0,
                inner.clone(),
                &row[inner.start - 1..],
                &row[inner.start + 1..],
            );
        }
        for end in [0, nx - 1].into_iter().filter(|end| along.contains(end)) {
            add(
                0,
                end..end + 1,
                &row[end.saturating_sub(1)..],
                &row[(end + 1).min(nx - 1)..],
            );
        }
    }

    pub fn profile(&self, cell: Cell) -> Profile {
        let mean = self.mean(cell);
        let mut slope = Vector3::new(
            self.slope(cell, mean, 0),
            self.slope(cell, mean, 1),
            self.slope(cell, mean, 2),
        );
        let spread = 0.5 * slope.abs().sum();
        let headroom = mean.min(1.0 - mean).max(0.0);
        if spread > headroom {
            slope *= headroom / spread;
        }
        Profile { mean, slope }
    }

    #[inline(always)]
    fn slope(&self, cell: Cell, mean: f64, axis: usize) -> f64 {
        let beside_wall = |inner: Cell, inwards: Side| {
            let next = self.mean(inner);
            // Perfectly even air beyond marks the edge of a cloud that was laid one cell thick.
            let beyond = self.air.neighbour(inner, axis, inwards);
            if beyond.is_some_and(|beyond| self.mean(beyond) == next) {
                0.0
            } else {
                inwards.sign() * (next - mean) * self.air.closeness(cell, inner, axis)
            }
        };
        let neighbour = |side| self.air.neighbour(cell, axis, side);
        match [neighbour(Side::Low), neighbour(Side::High)] {
            [Some(low), Some(high)] => {
                let closeness = [low, high].map(|next| self.air.closeness(cell, next, axis));
                monotonised_central([mean - self.mean(low), self.mean(high) - mean], closeness)
            }
            [Some(low), None] => beside_wall(low, Side::Low),
            [None, Some(high)] => beside_wall(high, Side::High),
            [None, None] => 0.0,
        }
    }
}

/// The profile of one cell, in metres.
#[derive(Clone, Copy)]
struct Local {
    cell: Cell,
    centre: Vector3<f64>,
    half_size: Vector3<f64>,
    mean: f64,
    gradient: Vector3<f64>,
}

impl Local {
    fn new(field: Field, cell: Cell) -> Self {
        let (size, profile) = (field.air.size(cell[2]), field.profile(cell));
        Self {
            cell,
            centre: field.air.centre(cell),
            half_size: 0.5 * size,
            mean: profile.mean,
            gradient: profile.slope.component_div(&size),
        }
    }

    #[inline]
    fn holds(&self, point: Vector3<f64>) -> bool {
        let offset = point - self.centre;
        (offset.x.abs() < self.half_size.x)
            & (offset.y.abs() < self.half_size.y)
            & (offset.z.abs() < self.half_size.z)
    }

    #[inline]
    fn at(&self, point: Vector3<f64>) -> f64 {
        self.mean + self.gradient.dot(&(point - self.centre))
    }
}

/// Reads a field at points that follow each other closely. It remembers a block of cells, since
/// each line across a sheet runs through the same few thin layers as the last.
pub(super) struct Probe<'a> {
    field: Field<'a>,
    known: Vec<Option<Local>>,
    last: usize,
}

impl<'a> Probe<'a> {
    /// The cells of that block along each axis.
    const SIDE: usize = 4;

    pub fn new(field: Field<'a>) -> Self {
        Self {
            field,
            known: vec![None; Self::SIDE.pow(3)],
            last: 0,
        }
    }

    /// The cell that holds a point and the concentration there, if the point is in air.
    #[inline]
    pub fn at(&mut self, point: Vector3<f64>) -> Option<(Cell, f64)> {
        let read = |local: &Local| (local.cell, local.at(point));
        match &self.known[self.last] {
            Some(local) if local.holds(point) => Some(read(local)),
            _ => Some(read(self.move_to(self.field.air.cell_at(point)?))),
        }
    }

    fn move_to(&mut self, cell: Cell) -> &Local {
        self.last = (cell.iter()).fold(0, |slot, index| Self::SIDE * slot + index % Self::SIDE);
        let slot = &mut self.known[self.last];
        slot.take_if(|local| local.cell != cell);
        slot.get_or_insert_with(|| Local::new(self.field, cell))
    }
}

/// Van Leer's monotonised central limiter, from the steps to two neighbours and their closeness.
fn monotonised_central([behind, ahead]: [f64; 2], closeness: [f64; 2]) -> f64 {
    if behind * ahead <= 0.0 {
        return 0.0;
    }
    let steepest = 2.0 * behind.abs().min(ahead.abs());
    (0.5 * (behind * closeness[0] + ahead * closeness[1])).clamp(-steepest, steepest)
}

/// The linear profile of one cell. It stays within 0 and 1, so it never exceeds twice its mean.
#[derive(Clone, Copy)]
pub(crate) struct Profile {
    pub mean: f64,
    /// The change across the cell along each axis.
    pub slope: Vector3<f64>,
}

/// An amount of space and the gas in it, as volumes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Portion {
    pub volume: f64,
    pub gas: f64,
}

impl Portion {
    /// A unit of space at one concentration.
    pub fn even(gas: f64) -> Self {
        Self { volume: 1.0, gas }
    }

    pub fn add(&mut self, other: Self, weight: f64) {
        self.volume += weight * other.volume;
        self.gas += weight * other.gas;
    }
}

impl Profile {
    /// The largest departure from the mean, which is found in a corner.
    pub fn spread(&self) -> f64 {
        0.5 * self.slope.abs().sum()
    }

    /// The concentration in the middle of a face.
    pub fn on_face(&self, axis: usize, side: Side) -> f64 {
        self.mean + 0.5 * side.sign() * self.slope[axis]
    }

    /// The part of the cell at or above a level, per unit of the cell's volume.
    #[inline]
    pub fn above(&self, level: f64) -> Portion {
        let spread = self.spread();
        let (volume, excess) = if self.mean - spread >= level {
            (1.0, self.mean - level)
        } else if self.mean + spread <= level {
            (0.0, 0.0)
        } else if self.mean <= level {
            self.corner(level - self.mean)
        } else {
            let (volume, deficit) = self.corner(self.mean - level);
            (1.0 - volume, self.mean - level + deficit)
        };
        Portion {
            volume,
            gas: excess + volume * level,
        }
    }

    /// The share of the cell that is more than `departure` from the mean on one side, and the
    /// integral of its further departure: a simplex, less those that stick out of the cell.
    fn corner(&self, departure: f64) -> (f64, f64) {
        let smallest = NEGLIGIBLE_SLOPE * self.spread();
        let kept = |slope: f64| {
            if slope.abs() > smallest {
                slope.abs()
            } else {
                0.0
            }
        };
        let (x, y, z) = (kept(self.slope.x), kept(self.slope.y), kept(self.slope.z));
        // The slopes, steepest first.
        let (a, b, c) = (
            x.max(y).max(z),
            x.min(y).max(x.max(y).min(z)),
            x.min(y).min(z),
        );
        let depth = 0.5 * (a + b + c) - departure;
        // The level is at most half way in, so it passes no other vertices than these.
        let vertices = [(0.0, 1.0), (a, -1.0), (b, -1.0), (c, -1.0), (b + c, 1.0)];
        let (vertices, dimensions, scale) = match (b > 0.0, c > 0.0) {
            (_, true) => (&vertices[..], 3, 6.0 * a * b * c),
            (true, _) => (&vertices[..3], 2, 2.0 * a * b),
            _ => (&vertices[..1], 1, a),
        };
        let (mut volume, mut integral) = (0.0, 0.0);
        for &(vertex, sign) in vertices {
            let side = (depth - vertex).max(0.0);
            let simplex = match dimensions {
                3 => sign * side * side * side,
                2 => sign * side * side,
                _ => side,
            };
            volume += simplex;
            integral += simplex * side;
        }
        (
            volume / scale,
            integral / (scale * f64::from(dimensions + 1)),
        )
    }
}

/// `f32::max` without its care for NaN, which stops loops from vectorising.
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if b > a { b } else { a }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_part_above_a_level_matches_a_count_of_points(
            slope in prop::array::uniform3(prop_oneof![Just(0.0), Just(1e-5), -0.1..0.1]),
            level in 0.1..0.3,
        ) {
            const N: usize = 40;
            let profile = Profile { mean: 0.2, slope: slope.into() };
            let mut counted = Portion::default();
            for index in 0..N.pow(3) {
                let at = Vector3::new(index % N, index / N % N, index / N / N);
                let at = at.map(|i| (i as f64 + 0.5) / N as f64 - 0.5);
                let gas = profile.mean + profile.slope.dot(&at);
                if gas >= level {
                    counted.add(Portion { volume: 1.0, gas }, 1.0 / N.pow(3) as f64);
                }
            }
            let exact = profile.above(level);
            // The count is out by at most half a layer of points.
            prop_assert!((exact.volume - counted.volume).abs() <= 0.5 / N as f64);
            let excess = |part: Portion| part.gas - level * part.volume;
            prop_assert!((excess(exact) - excess(counted)).abs() < 2e-5);
        }
    }
}
