//! The cells of the air as a graph, which chambers and traps are found in.

use std::ops::Range;

use crate::air::{Air, Cell, Side, face_bit};

/// The cells of the air, numbered in the order of the grid.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub air: &'a Air,
    flags: &'a [u8],
    strides: [usize; 3],
}

impl<'a> Cells<'a> {
    pub fn new(air: &'a Air) -> Self {
        let [nx, ny, _] = air.grid.counts();
        Self {
            air,
            flags: air.flags(),
            strides: [1, nx, nx * ny],
        }
    }

    pub fn count(self) -> usize {
        self.flags.len()
    }

    pub fn at(self, index: usize) -> Cell {
        let [_, row, plane] = self.strides;
        [index % row, index % plane / row, index / plane]
    }

    pub fn fluid(self) -> impl DoubleEndedIterator<Item = usize> {
        self.fluid_in(0..self.count())
    }

    pub fn layer(self, k: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.fluid_in(k * self.strides[2]..(k + 1) * self.strides[2])
    }

    fn fluid_in(self, cells: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        cells.filter(move |&index| self.flags[index] != 0)
    }

    #[inline]
    pub fn beside(self, index: usize, axis: usize, side: Side) -> Option<usize> {
        (self.flags[index] & face_bit(axis, side) != 0).then(|| match side {
            Side::Low => index - self.strides[axis],
            Side::High => index + self.strides[axis],
        })
    }

    /// Calls `visit` with the axis of each face, and the cell beyond unless it is a wall.
    #[inline]
    pub fn around(self, index: usize, mut visit: impl FnMut(usize, Option<usize>)) {
        for axis in 0..3 {
            visit(axis, self.beside(index, axis, Side::Low));
            visit(axis, self.beside(index, axis, Side::High));
        }
    }

    /// Of the faces square to each axis in a layer.
    pub fn areas(self, k: usize) -> [f64; 3] {
        let size = self.air.size(k);
        [0, 1, 2].map(|axis| size.product() / size[axis])
    }

    pub fn is_bare_box(self) -> bool {
        let bounds = self.air.grid.bounds();
        self.air.is_clear(bounds.min, bounds.max)
    }
}

/// The set that an item belongs to, where each names another of its set, and the last itself.
pub(super) fn root(parents: &mut [u32], mut item: usize) -> usize {
    while parents[item] as usize != item {
        parents[item] = parents[parents[item] as usize];
        item = parents[item] as usize;
    }
    item
}
