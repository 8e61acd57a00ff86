//! Padded storage, in which a neighbour is a fixed offset away.
//!
//! Each row ends in one spare cell and each plane in at least one spare row, and two spare planes lie below
//! and above. A kernel can then run over any stretch of the flat array without testing for edges.
//! A face value is stored with the cell on its high side.

use std::ops::Range;

use super::block::LANES;

/// The widest stencil reaches two cells.
const SPARE_PLANES: usize = 2;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    pub counts: [usize; 3],
    pub strides: [usize; 3],
}

impl Layout {
    pub fn new(counts: [usize; 3]) -> Self {
        let row = counts[0] + 1;
        Self {
            counts,
            strides: [1, row, (row * (counts[1] + 1)).next_multiple_of(LANES)],
        }
    }

    /// The length of the flat array.
    pub fn len(&self) -> usize {
        (self.counts[2] + 2 * SPARE_PLANES) * self.strides[2]
    }

    /// The length of the whole packs that hold a plane's cells. Sweeps leave out the rest.
    pub fn swept(&self) -> usize {
        (self.counts[1] * self.strides[1]).next_multiple_of(LANES)
    }

    pub fn index(&self, [i, j, k]: [usize; 3]) -> usize {
        i + j * self.strides[1] + (k + SPARE_PLANES) * self.strides[2]
    }

    pub fn cell(&self, index: usize) -> [usize; 3] {
        let [_, row, plane] = self.strides;
        [
            index % plane % row,
            index % plane / row,
            index / plane - SPARE_PLANES,
        ]
    }

    /// The cell's place among the planes, the spare ones included.
    #[inline(always)]
    pub fn plane(&self, index: usize) -> usize {
        index / self.strides[2]
    }

    /// The stretch of the flat array that holds every cell.
    pub fn active(&self) -> Range<usize> {
        self.index([0, 0, 0])..self.index([0, 0, self.counts[2]])
    }

    /// The part of that stretch in each plane, from the bottom up.
    pub fn planes(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let plane = self.strides[2];
        self.active()
            .step_by(plane)
            .map(move |start| start..start + plane)
    }

    /// A value for each plane from one for each layer. Spare planes take the nearest layer's.
    pub fn per_plane<T>(&self, of_layer: impl Fn(usize) -> T) -> Vec<T> {
        let layer = |plane: usize| plane.saturating_sub(SPARE_PLANES).min(self.counts[2] - 1);
        (0..self.counts[2] + 2 * SPARE_PLANES)
            .map(layer)
            .map(of_layer)
            .collect()
    }

    pub fn cells(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [nx, ny, nz] = self.counts;
        (0..nz).flat_map(move |k| (0..ny).flat_map(move |j| (0..nx).map(move |i| [i, j, k])))
    }
}
