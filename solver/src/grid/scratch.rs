//! Room for a kernel's temporaries, which each thread keeps from one sweep to the next.

use std::cell::Cell;

use super::field::LINE;

thread_local! {
    static ROOM: Cell<Vec<f32>> = const { Cell::new(Vec::new()) };
}

/// Lends rows of `len` values. They hold whatever was left in them.
pub(crate) fn with_rows<const N: usize, T>(
    len: usize,
    work: impl FnOnce([&mut [f32]; N]) -> T,
) -> T {
    let line = LINE / size_of::<f32>();
    // An odd number of lines keeps the rows from competing for the same places in the cache.
    let (mut room, stride) = (ROOM.take(), (len.div_ceil(line) | 1) * line);
    room.resize(room.len().max(N * stride + line), 0.0);
    let start = room.as_ptr().addr().wrapping_neg() % LINE / size_of::<f32>();
    let mut rows = room[start..].chunks_exact_mut(stride);
    let rows = std::array::from_fn(|_| &mut rows.next().expect("there is room")[..len]);
    let result = work(rows);
    ROOM.set(room);
    result
}
