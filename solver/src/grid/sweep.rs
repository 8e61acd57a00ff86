//! Runs a kernel over the grid in cache-sized blocks, on several threads.
//!
//! Rooms are wide and low, so the grid is cut into upright columns of blocks. Threads then share
//! little, and a kernel that climbs a column finds the planes below still in its cache. Wide columns
//! are read fastest. Where a kernel reports a sum, the cuts depend on the grid's size alone, and
//! results are combined along the same tree, so the thread count never changes it.

use ndarray::{ArrayViewMut2, Axis};

use super::block::LANES;
use super::{BLOCK, Block, Layout};
use crate::threads::{CELLS_PER_THREAD, join};

/// For a sum, a grid is cut in two, and into up to this many columns of about this many cells.
const MOST_FOR_SUMS: usize = 8;
const CELLS_FOR_SUMS: usize = 32_000;
/// No cut for the sake of threads leaves a column under this breadth.
const NARROWEST_COLUMN: usize = 128;

const UP: Axis = Axis(0);
const ALONG: Axis = Axis(1);

/// The fields that a kernel writes, whole or for one block.
pub(crate) trait Outputs: Sized {
    /// The same with one row for each plane, which can be cut both ways.
    type Planes: Send;

    fn planes(self, layout: &Layout) -> Self::Planes;
    fn cut(planes: Self::Planes, axis: Axis, at: usize) -> (Self::Planes, Self::Planes);
    fn block(planes: Self::Planes) -> Self;
}

impl<'a, T: Send> Outputs for &'a mut [T] {
    type Planes = ArrayViewMut2<'a, T>;

    fn planes(self, layout: &Layout) -> Self::Planes {
        let shape = (layout.counts[2], layout.strides[2]);
        let planes = ArrayViewMut2::from_shape(shape, &mut self[layout.active()]);
        let planes = planes.expect("a field fits its layout");
        planes.split_at(ALONG, layout.swept()).0
    }

    #[inline(always)]
    fn cut(planes: Self::Planes, axis: Axis, at: usize) -> (Self::Planes, Self::Planes) {
        planes.split_at(axis, at)
    }

    #[inline(always)]
    fn block(planes: Self::Planes) -> Self {
        planes.into_slice().expect("a block is contiguous")
    }
}

impl Outputs for () {
    type Planes = ();

    fn planes(self, _: &Layout) {}

    fn cut((): (), _: Axis, _: usize) -> ((), ()) {
        ((), ())
    }

    fn block((): ()) {}
}

impl<A: Outputs, B: Outputs> Outputs for (A, B) {
    type Planes = (A::Planes, B::Planes);

    fn planes(self, layout: &Layout) -> Self::Planes {
        (self.0.planes(layout), self.1.planes(layout))
    }

    #[inline(always)]
    fn cut((a, b): Self::Planes, axis: Axis, at: usize) -> (Self::Planes, Self::Planes) {
        let (a, b) = (A::cut(a, axis, at), B::cut(b, axis, at));
        ((a.0, b.0), (a.1, b.1))
    }

    #[inline(always)]
    fn block((a, b): Self::Planes) -> Self {
        (A::block(a), B::block(b))
    }
}

impl<A: Outputs> Outputs for [A; 3] {
    type Planes = [A::Planes; 3];

    fn planes(self, layout: &Layout) -> Self::Planes {
        self.map(|field| field.planes(layout))
    }

    #[inline(always)]
    fn cut([a, b, c]: Self::Planes, axis: Axis, at: usize) -> (Self::Planes, Self::Planes) {
        let (a, b, c) = (
            A::cut(a, axis, at),
            A::cut(b, axis, at),
            A::cut(c, axis, at),
        );
        ([a.0, b.0, c.0], [a.1, b.1, c.1])
    }

    #[inline(always)]
    fn block([a, b, c]: Self::Planes) -> Self {
        [A::block(a), A::block(b), A::block(c)]
    }
}

/// What a kernel reports, and how two blocks' reports combine.
pub(crate) trait Tally: Send + Default {
    /// Whether rounding makes it depend on how the grid is cut.
    const IS_SUM: bool = true;

    fn combine(self, other: Self) -> Self;
}

impl Tally for () {
    const IS_SUM: bool = false;

    fn combine(self, (): Self) {}
}

impl Tally for f64 {
    fn combine(self, other: Self) -> Self {
        self + other
    }
}

/// The largest of some values and zero.
#[derive(Clone, Copy, Default)]
pub(crate) struct Largest(pub f32);

impl Tally for Largest {
    const IS_SUM: bool = false;

    fn combine(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

/// Sums by bin.
pub(crate) struct Bins<const N: usize>(pub [f32; N]);

impl<const N: usize> Default for Bins<N> {
    fn default() -> Self {
        Self([0.0; N])
    }
}

impl<const N: usize> Tally for Bins<N> {
    fn combine(mut self, other: Self) -> Self {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(sum, other)| *sum += other);
        self
    }
}

impl<A: Tally, B: Tally> Tally for (A, B) {
    const IS_SUM: bool = A::IS_SUM || B::IS_SUM;

    fn combine(self, other: Self) -> Self {
        (self.0.combine(other.0), self.1.combine(other.1))
    }
}

impl Layout {
    /// Calls `kernel` on each block, with that block's part of the whole fields in `outputs`. A
    /// block lies within one plane.
    pub fn sweep<O: Outputs, T: Tally>(
        &self,
        outputs: O,
        kernel: impl Fn(Block, O) -> T + Sync,
    ) -> T {
        self.columns(outputs, |column, planes| column.climb(planes, &kernel))
    }

    /// Calls `kernel` on each column, with a row of `outputs` for each of its blocks.
    pub fn columns<O: Outputs, T: Tally>(
        &self,
        outputs: O,
        kernel: impl Fn(Column, O::Planes) -> T + Sync,
    ) -> T {
        self.whole::<T>(LANES)
            .run::<O, T>(outputs.planes(self), &kernel)
    }

    /// Like [`Self::sweep`], with blocks of whole rows, which may be longer than [`BLOCK`].
    pub fn sweep_rows<O: Outputs>(&self, outputs: O, kernel: impl Fn(Block, O) + Sync) {
        let climb = |column: Column, planes| column.climb(planes, &kernel);
        self.whole::<()>(self.strides[1])
            .run::<O, ()>(outputs.planes(self), &climb);
    }

    /// Whether the grid is large enough to share among threads, and there are several.
    pub fn is_threaded(&self) -> bool {
        self.counts.iter().product::<usize>() >= 2 * CELLS_PER_THREAD
            && rayon::current_num_threads() > 1
    }

    fn whole<T: Tally>(&self, grain: usize) -> Column {
        let (cells, is_threaded) = (self.swept() * self.counts[2], self.is_threaded());
        let pieces = match (T::IS_SUM, is_threaded) {
            (true, _) => (cells / CELLS_FOR_SUMS).clamp(2, MOST_FOR_SUMS),
            (false, true) => rayon::current_num_threads().next_power_of_two(),
            (false, false) => 1,
        };
        Column {
            foot: Block {
                start: self.active().start,
                len: self.swept(),
            },
            height: self.counts[2],
            plane: self.strides[2],
            pieces,
            grain,
            is_threaded,
        }
    }
}

/// The same stretch of every plane, from the bottom of the grid to its top.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub foot: Block,
    height: usize,
    plane: usize,
    /// How many columns it should be cut into, if it is large enough.
    pieces: usize,
    /// A plane is cut only at multiples of this.
    grain: usize,
    is_threaded: bool,
}

impl Column {
    /// The blocks, from the bottom up.
    #[inline(always)]
    pub fn blocks(self) -> impl DoubleEndedIterator<Item = Block> + ExactSizeIterator {
        (0..self.height).map(move |level| self.foot.up(level * self.plane))
    }

    fn run<O: Outputs, T: Tally>(
        self,
        outputs: O::Planes,
        kernel: &(impl Fn(Self, O::Planes) -> T + Sync),
    ) -> T {
        let Some((first, second)) = self.halves() else {
            return kernel(self, outputs);
        };
        let outputs = O::cut(outputs, ALONG, first.foot.len);
        let (first, second) = (
            || first.run::<O, T>(outputs.0, kernel),
            || second.run::<O, T>(outputs.1, kernel),
        );
        let (first, second) = if self.is_threaded && self.cells() >= CELLS_PER_THREAD {
            join(first, second)
        } else {
            (first(), second())
        };
        first.combine(second)
    }

    pub fn cells(self) -> usize {
        self.foot.len * self.height
    }

    fn halves(self) -> Option<(Self, Self)> {
        let foot = self.foot;
        let is_shared = self.pieces > 1 && self.cells() >= 2 * CELLS_PER_THREAD;
        let is_large = foot.len > BLOCK || (is_shared && foot.len >= 2 * NARROWEST_COLUMN);
        let at = (foot.len / 2).next_multiple_of(self.grain);
        let part = |start, len| Self {
            foot: Block { start, len },
            pieces: self.pieces / 2,
            ..self
        };
        (is_large && at < foot.len)
            .then(|| (part(foot.start, at), part(foot.start + at, foot.len - at)))
    }

    /// Calls `kernel` on each block from the bottom up, with that block's part of `outputs`.
    pub fn climb<O: Outputs, T: Tally>(
        self,
        mut outputs: O::Planes,
        mut kernel: impl FnMut(Block, O) -> T,
    ) -> T {
        let mut tally = T::default();
        for block in self.blocks() {
            let (own, above) = O::cut(outputs, UP, 1);
            tally = tally.combine(kernel(block, O::block(own)));
            outputs = above;
        }
        tally
    }
}

/// A field's part of each block of a column, from the bottom up.
#[inline(always)]
pub(crate) fn rows<'a, T>(
    planes: &'a mut ArrayViewMut2<T>,
) -> impl DoubleEndedIterator<Item = &'a mut [T]> + ExactSizeIterator {
    let rows = planes.outer_iter_mut();
    rows.map(|row| row.into_slice().expect("a block is contiguous"))
}
