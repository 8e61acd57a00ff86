//! The stretches of the flat array that kernels work on.

/// The cells that kernels take at once. A block is a whole number of such packs.
pub(crate) const LANES: usize = 16;

/// The most cells in a block: enough for the processor to fetch ahead, and few enough for a kernel's
/// temporaries to stay in its cache.
pub(crate) const BLOCK: usize = 8192;

/// A stretch of the flat array.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block {
    pub start: usize,
    pub len: usize,
}

impl Block {
    #[inline(always)]
    pub fn of<T>(self, field: &[T]) -> &[T] {
        &field[self.start..][..self.len]
    }

    #[inline(always)]
    pub fn up(self, stride: usize) -> Self {
        Self {
            start: self.start + stride,
            ..self
        }
    }

    /// Its place among the values of a block that holds it.
    pub fn within(self, block: Self) -> Self {
        Self {
            start: self.start - block.start,
            ..self
        }
    }

    pub fn end(self) -> usize {
        self.start + self.len
    }

    /// One quantity on the low and the high faces along `stride`, which `fill` works out once for
    /// each face. `room` takes [`Self::room_around`] values.
    pub fn around(
        self,
        stride: usize,
        room: &mut [f32],
        fill: impl Fn(Self, &mut [f32]),
    ) -> [&[f32]; 2] {
        if stride < self.len {
            let len = (stride + self.len).next_multiple_of(LANES);
            fill(Self { len, ..self }, room);
            [room, &room[stride..]]
        } else {
            let (low, high) = room.split_at_mut(self.len);
            fill(self, low);
            fill(self.up(stride), high);
            [low, high]
        }
    }

    pub fn room_around(self) -> usize {
        2 * self.len
    }
}
