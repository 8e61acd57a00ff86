//! The exact solve on the coarsest grid, by a banded Cholesky factor.
//!
//! The band makes a grid of thousands of cells affordable, which is fine enough to keep a maze of
//! partitions that coarser ones would lose.

use super::coarsen::Network;
use crate::grid::lanes::*;
use crate::grid::{Block, Layout};
use crate::groups::Groups;

/// Couplings weaker than this share of an open face would swamp a single-precision factor.
const NEGLIGIBLE: f64 = 1e-4;

pub(super) struct Direct {
    /// In the order of the unknowns.
    cells: Vec<usize>,
    /// L in square tiles, with its diagonal inverted. Each column of tiles runs from the diagonal down.
    tiles: Vec<Tile>,
    /// The tiles in a column.
    reach: usize,
    /// Has spare values at its end, for the last column.
    values: Vec<f32>,
}

/// Column by column.
type Tile = [[f32; LANES]; LANES];

/// The axes from the shortest to the longest, which is the order that keeps the band narrow.
fn axes(layout: &Layout) -> [usize; 3] {
    let mut axes = [0, 1, 2];
    axes.sort_by_key(|&axis| layout.counts[axis]);
    axes
}

impl Direct {
    /// The numbers that a factor holds, at most.
    pub fn size(layout: &Layout) -> usize {
        let [a, b, c] = axes(layout).map(|axis| layout.counts[axis]);
        a * b * c * (a * b + 1)
    }

    pub fn new(network: &Network) -> Self {
        let (layout, [a, b, c]) = (network.layout, axes(&network.layout));
        let coupled = layout.active().filter(|&cell| network.diagonal(cell) > 0.0);
        let mut cells: Vec<_> = coupled.collect();
        cells.sort_by_cached_key(|&cell| [c, b, a].map(|axis| layout.cell(cell)[axis]));
        let band = layout.counts[a] * layout.counts[b] + 1;
        let mut columns = assemble(network, &cells, band);
        factorise(&mut columns, band);
        let (count, reach) = (cells.len().div_ceil(LANES), 1 + (band - 1).div_ceil(LANES));
        let mut tiles = vec![Tile::default(); count * reach];
        for (own, column) in columns.chunks(band).enumerate() {
            let (tiles, lane) = (&mut tiles[own / LANES * reach..], own % LANES);
            for (row, &entry) in (lane..).zip(column) {
                tiles[row / LANES][lane][row % LANES] = entry as f32;
            }
        }
        Self {
            values: vec![0.0; (count + reach) * LANES],
            cells,
            tiles,
            reach,
        }
    }

    /// Returns the product of the source with the solution.
    pub fn solve(&mut self, source: &[f32], solution: &mut [f32]) -> f64 {
        for (value, &cell) in self.values.iter_mut().zip(&self.cells) {
            *value = source[cell];
        }
        let (start, len) = (0, self.reach * LANES);
        vectorised!(substitute(
            Block { start, len },
            &self.tiles,
            &mut self.values
        ));
        let mut product = 0.0;
        for (&cell, &value) in self.cells.iter().zip(&self.values) {
            solution[cell] = value;
            product += f64::from(value) * f64::from(source[cell]);
        }
        product
    }
}

/// The matrix's lower half, column by column.
fn assemble(network: &Network, cells: &[usize], band: usize) -> Vec<f64> {
    let outdoors = cells.len();
    let mut places = network.layout.field::<usize>();
    for (place, &cell) in cells.iter().enumerate() {
        places[cell] = place;
    }
    let (mut columns, mut groups) = (vec![0.0; cells.len() * band], Groups::new(outdoors + 1));
    let scale = f64::from(network.sizes.weakest());
    for (own, (&cell, column)) in cells.iter().zip(columns.chunks_mut(band)).enumerate() {
        let to_cells = network
            .links(cell)
            .map(|(other, conductance, _)| (places[other], conductance));
        for (other, conductance) in to_cells.chain([(outdoors, network.ground[cell])]) {
            let conductance = f64::from(conductance);
            column[0] += conductance;
            if conductance > 0.0 && (own..outdoors).contains(&other) {
                column[other - own] -= conductance;
            }
            if conductance > NEGLIGIBLE * scale {
                groups.join(own, other);
            }
        }
    }
    // A sealed space has no level of its own. Its sources cancel, so pinning one cell is exact.
    for own in 0..outdoors {
        if groups.find(own) == own && groups.find(outdoors) != own {
            columns[own * band] += scale;
        }
    }
    columns
}

fn factorise(mut columns: &mut [f64], band: usize) {
    while let Some((column, later)) = std::mem::take(&mut columns).split_at_mut_checked(band) {
        let inverse = column[0].sqrt().recip();
        column.iter_mut().for_each(|entry| *entry *= inverse);
        column[0] = inverse;
        for (offset, other) in (1..band).zip(later.chunks_exact_mut(band)) {
            for (other, entry) in other.iter_mut().zip(&column[offset..]) {
                *other -= entry * column[offset];
            }
        }
        columns = later;
    }
}

/// Solves L·Lᵀ·x = `values` in place. `band` is as long as a column of tiles.
#[inline(always)]
fn substitute<S: Simd>(band: Packed<S>, tiles: &[Tile], values: &mut [f32]) {
    let (columns, values) = (tiles.chunks_exact(band.count), values.as_chunks_mut().0);
    for (place, tiles) in columns.clone().enumerate() {
        let (mut own, diagonal): ([f32; LANES], _) = (values[place], &tiles[0]);
        for column in 0..LANES {
            own[column] *= diagonal[column][column];
            for row in column + 1..LANES {
                own[row] -= diagonal[column][row] * own[column];
            }
        }
        values[place] = own;
        for (tile, later) in tiles[1..].iter().zip(&mut values[place + 1..]) {
            let mut halves = [band.splat(0.0); 2];
            for column in 0..LANES {
                let entries = Pack::load_array_ref(band.simd, &tile[column]);
                halves[column % 2] = entries.mul_add(own[column], halves[column % 2]);
            }
            (Pack::load_array_ref(band.simd, later) - (halves[0] + halves[1])).store_array(later);
        }
    }
    for (place, tiles) in columns.enumerate().rev() {
        let mut sums = [band.splat(0.0); LANES];
        for (tile, later) in tiles[1..].iter().zip(&values[place + 1..]).rev() {
            let later = Pack::load_array_ref(band.simd, later);
            for (sum, column) in sums.iter_mut().zip(tile) {
                *sum = Pack::load_array_ref(band.simd, column).mul_add(later, *sum);
            }
        }
        let (mut own, diagonal) = (values[place], &tiles[0]);
        for column in (0..LANES).rev() {
            own[column] -= sums[column].reduce_sum();
            for row in (column + 1..LANES).rev() {
                own[column] -= diagonal[column][row] * own[row];
            }
            own[column] *= diagonal[column][column];
        }
        values[place] = own;
    }
}
