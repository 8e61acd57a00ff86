//! One value for each cell or face.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};

use ndarray::{ArrayView3, ArrayViewMut3, Ix3, ShapeBuilder, StrideShape};

use super::Layout;

/// The bytes in a line of the cache, and in a page of memory.
pub(super) const LINE: usize = 64;
const PAGE: usize = 4096;

/// It reads as a flat slice, in the order of its [`Layout`].
#[derive(Clone, Default)]
pub(crate) struct Field<T = f32> {
    values: Vec<T>,
    /// The values before this only put the rest in their place in memory.
    start: usize,
    layout: Layout,
}

impl<T: Clone + Default> Field<T> {
    /// Each field starts on another line of its page, so that those which a kernel reads side by
    /// side do not evict each other.
    fn new(layout: Layout) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let place = MADE.fetch_add(1, Ordering::Relaxed).wrapping_mul(11 * LINE);
        let mut values = vec![T::default(); layout.len() + PAGE / size_of::<T>()];
        let start = place.wrapping_sub(values.as_ptr().addr()) % PAGE / size_of::<T>();
        values.truncate(start + layout.len());
        Self {
            values,
            start,
            layout,
        }
    }
}

impl Layout {
    pub fn field<T: Clone + Default>(&self) -> Field<T> {
        Field::new(*self)
    }

    /// Fields that kernels will write. Each part is first touched by a thread that will use it,
    /// which places it near that thread, and spares the faults of reading before writing.
    pub fn work_fields<const N: usize, T: Copy + Default + Send>(&self) -> [Field<T>; N] {
        std::array::from_fn(|_| {
            let mut field = self.field();
            self.sweep(&mut *field, |_, part| {
                std::hint::black_box(part).fill(T::default())
            });
            field
        })
    }
}

impl<T: Clone> Field<T> {
    /// Overwrites the cells, but not the padding.
    pub fn assign(&mut self, values: ArrayView3<T>) {
        let (shape, active) = (self.shape(), self.layout.active());
        let cells = ArrayViewMut3::from_shape(shape, &mut self[active]);
        cells.expect("a field fits its layout").assign(&values);
    }
}

impl<T> Field<T> {
    /// The cells without the padding, indexed `[z, y, x]`.
    pub fn interior(&self) -> ArrayView3<'_, T> {
        ArrayView3::from_shape(self.shape(), &self[self.layout.active()])
            .expect("a field fits its layout")
    }

    fn shape(&self) -> StrideShape<Ix3> {
        let ([nx, ny, nz], [i, j, k]) = (self.layout.counts, self.layout.strides);
        (nz, ny, nx).strides((k, j, i))
    }
}

impl<T> Deref for Field<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Field<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}
