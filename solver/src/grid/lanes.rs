//! Arithmetic on sixteen cells at once, in the widest instructions that the processor has.
//!
//! A kernel is a function over a [`Packed`] block, which [`vectorised`] calls. It and all that it
//! calls must be `#[inline(always)]`, or they are compiled without those instructions. The width is
//! fixed, so all processors that fuse a multiplication with an addition give the same bits.

pub(crate) use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, i32x16};

pub(crate) use super::block::LANES;
use super::{Block, Field, Largest};

pub(crate) type Pack<S> = f32x16<S>;

/// A yes or a no for each cell, with all bits set for a yes.
pub(crate) type Mask = i8;
pub(crate) const YES: Mask = !0;

/// Calls a kernel whose first argument is a block.
macro_rules! vectorised {
    ($kernel:ident $(::<$($choice:tt),*>)? ($block:expr $(, $argument:expr)* $(,)?)) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => {
            let block = $crate::grid::lanes::Packed::new(simd, $block);
            $kernel$(::<$($choice),*>)?(block $(, $argument)*)
        })
    };
}
pub(crate) use vectorised;

/// The whole packs of a block.
#[derive(Clone, Copy)]
pub(crate) struct Packed<S> {
    pub simd: S,
    pub start: usize,
    pub count: usize,
}

impl<S: Simd> Packed<S> {
    #[inline(always)]
    pub fn new(simd: S, block: Block) -> Self {
        Self {
            simd,
            start: block.start,
            count: block.len / LANES,
        }
    }

    #[inline(always)]
    pub fn up(self, stride: usize) -> Self {
        Self {
            start: self.start + stride,
            ..self
        }
    }

    #[inline(always)]
    pub fn down(self, stride: usize) -> Self {
        Self {
            start: self.start - stride,
            ..self
        }
    }

    #[inline(always)]
    pub fn splat(self, value: f32) -> Pack<S> {
        Pack::splat(self.simd, value)
    }

    /// This block's part of a whole field.
    #[inline(always)]
    pub fn of<T>(self, field: &[T]) -> Packs<'_, S, T> {
        self.own(&field[self.start..])
    }

    /// A field in the cells, and in those one `stride` on.
    #[inline(always)]
    pub fn ends<T>(self, stride: usize, field: &[T]) -> [Packs<'_, S, T>; 2] {
        [self.of(field), self.up(stride).of(field)]
    }

    /// The same for each of the three components of a field on the faces.
    #[inline(always)]
    pub fn sides<T>(
        self,
        [i, j, k]: [usize; 3],
        [x, y, z]: &[Field<T>; 3],
    ) -> [[Packs<'_, S, T>; 2]; 3] {
        [self.ends(i, x), self.ends(j, y), self.ends(k, z)]
    }

    /// A field in the neighbours on the low and the high side along each axis.
    #[inline(always)]
    pub fn neighbours(self, [i, j, k]: [usize; 3], field: &[f32]) -> [[Packs<'_, S>; 2]; 3] {
        [
            self.down(i).ends(2 * i, field),
            self.down(j).ends(2 * j, field),
            self.down(k).ends(2 * k, field),
        ]
    }

    /// Values that start with this block's.
    #[inline(always)]
    pub fn own<T>(self, values: &[T]) -> Packs<'_, S, T> {
        Packs {
            simd: self.simd,
            values: &values.as_chunks().0[..self.count],
        }
    }

    /// The same, to be written.
    #[inline(always)]
    pub fn out<T>(self, values: &mut [T]) -> PacksMut<'_, S, T> {
        PacksMut {
            simd: self.simd,
            values: &mut values.as_chunks_mut().0[..self.count],
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Packs<'a, S, T = f32> {
    simd: S,
    values: &'a [[T; LANES]],
}

impl<S: Simd> Packs<'_, S> {
    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        Pack::load_array_ref(self.simd, &self.values[n])
    }
}

impl<S: Simd> Packs<'_, S, f64> {
    /// Rounded to single precision.
    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        let Precise(low, high) = Precise::load(self.simd, &self.values[n]);
        low.narrow(high)
    }
}

impl<S: Simd> Packs<'_, S, Mask> {
    #[inline(always)]
    fn bits(&self, n: usize) -> i32x16<S> {
        let mut wide = [0; LANES];
        for (wide, &mask) in wide.iter_mut().zip(&self.values[n]) {
            *wide = mask.into();
        }
        i32x16::load_array(self.simd, wide)
    }

    /// `value` where the mask says yes, and zero elsewhere.
    #[inline(always)]
    pub fn keep(&self, n: usize, value: Pack<S>) -> Pack<S> {
        (self.bits(n) & value.bitcast::<i32x16<S>>()).bitcast()
    }

    /// `value` where the mask says no, and zero elsewhere.
    #[inline(always)]
    pub fn unless(&self, n: usize, value: Pack<S>) -> Pack<S> {
        (!self.bits(n) & value.bitcast::<i32x16<S>>()).bitcast()
    }
}

pub(crate) struct PacksMut<'a, S, T = f32> {
    simd: S,
    values: &'a mut [[T; LANES]],
}

impl<S: Simd> PacksMut<'_, S> {
    #[inline(always)]
    pub fn at(&self, n: usize) -> Pack<S> {
        Pack::load_array_ref(self.simd, &self.values[n])
    }

    #[inline(always)]
    pub fn set(&mut self, n: usize, value: Pack<S>) {
        value.store_array(&mut self.values[n]);
    }

    /// Sets a pack, and returns what it held.
    #[inline(always)]
    pub fn replace(&mut self, n: usize, value: Pack<S>) -> Pack<S> {
        let old = self.at(n);
        self.set(n, value);
        old
    }
}

impl<S: Simd> PacksMut<'_, S, f64> {
    #[inline(always)]
    pub fn add(&mut self, n: usize, gain: Precise<S>) {
        let Precise(low, high) = Precise::load(self.simd, &self.values[n]).plus(gain);
        let halves = self.values[n].as_chunks_mut().0;
        low.store_array(&mut halves[0]);
        high.store_array(&mut halves[1]);
    }
}

/// A pack in double precision.
#[derive(Clone, Copy)]
pub(crate) struct Precise<S: Simd>(f64x8<S>, f64x8<S>);

impl<S: Simd> Precise<S> {
    /// The difference of two packs without rounding.
    #[inline(always)]
    pub fn difference(a: Pack<S>, b: Pack<S>) -> Self {
        let (a, b) = (a.widen(), b.widen());
        Self(a.0 - b.0, a.1 - b.1)
    }

    #[inline(always)]
    fn load(simd: S, values: &[f64; LANES]) -> Self {
        let halves = values.as_chunks().0;
        Self(
            f64x8::load_array_ref(simd, &halves[0]),
            f64x8::load_array_ref(simd, &halves[1]),
        )
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

/// Zero in place of values under `least`, whose products would be denormal, and slow.
#[inline(always)]
pub(crate) fn flushed<S: Simd>(values: Pack<S>, least: f32) -> Pack<S> {
    let zero = Pack::splat(values.simd, 0.0);
    values.abs().simd_lt(least).select(zero, values)
}

/// The sum of a pack's lanes, in a fixed order.
#[inline(always)]
pub(crate) fn total<S: Simd>(values: Pack<S>) -> f64 {
    let (low, high) = values.widen();
    let (low, high) = (low + high).split();
    let [a, b, c, d] = *(low + high);
    (a + b) + (c + d)
}

#[inline(always)]
pub(crate) fn largest<S: Simd>(values: Pack<S>) -> Largest {
    Largest(values.reduce_max())
}

/// The sum of a stretch of a field, of any length.
pub(crate) fn sum(stretch: Block, field: &[f32]) -> f64 {
    #[inline(always)]
    fn of_packs<S: Simd>(cells: Packed<S>, field: &[f32]) -> f64 {
        let (values, mut sums) = (cells.of(field), cells.splat(0.0));
        for n in 0..cells.count {
            sums += values.at(n);
        }
        total(sums)
    }
    let rest = stretch.of(field).as_chunks::<LANES>().1;
    vectorised!(of_packs(stretch, field)) + rest.iter().copied().map(f64::from).sum::<f64>()
}
