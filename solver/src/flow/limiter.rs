//! The bounded, upwind-biased flux that gas and momentum share.

use crate::grid::lanes::*;

/// Far less than any difference between two values, since tiny values count as zero.
const NO_STEP: f32 = 1e-30;

/// A quantity around some faces.
pub(super) struct Profile<S: Simd> {
    /// The values below and above them.
    pub sides: [Pack<S>; 2],
    /// The differences across the faces below, these and those above.
    pub steps: [Pack<S>; 3],
}

impl<S: Simd> Profile<S> {
    /// From the values two and one below, and one and two above.
    #[inline(always)]
    pub fn new(values: &[Packs<S>; 4], n: usize) -> Self {
        let [far_low, low] = [values[0].at(n), values[1].at(n)];
        let [high, far_high] = [values[2].at(n), values[3].at(n)];
        Self {
            sides: [low, high],
            steps: [low - far_low, high - low, far_high - high],
        }
    }

    /// With no difference across a wall.
    #[inline(always)]
    pub fn linked(self, links: &[Packs<S, Mask>; 3], n: usize) -> Self {
        let [below, here, above] = self.steps;
        Self {
            steps: [
                links[0].keep(n, below),
                links[1].keep(n, here),
                links[2].keep(n, above),
            ],
            ..self
        }
    }

    /// What a speed carries, and what diffuses at a `conductance` in m/s.
    ///
    /// The value at the face is of third order where the field is smooth, and never past a
    /// neighbour (Koren's limiter). `weight` scales its slope, to centre it in time.
    #[inline(always)]
    pub fn flux(self, speed: Pack<S>, weight: Pack<S>, conductance: Pack<S>) -> Pack<S> {
        let (rising, [below, across, above]) = (speed.simd_gt(0.0), self.steps);
        let ratio = rising.select(below, above) / (across + NO_STEP);
        let share = (ratio.mul_add(1.0 / 6.0, 1.0 / 3.0).min(ratio.min(1.0))).max(0.0);
        let upwind = speed * rising.select(self.sides[0], self.sides[1]);
        (share.mul_sub(speed.abs() * weight, conductance)).mul_add(across, upwind)
    }
}

/// The values that a [`Profile`] along `stride` needs.
#[inline(always)]
pub(super) fn stencil<S: Simd>(
    faces: Packed<S>,
    stride: usize,
    field: &[f32],
) -> [Packs<'_, S>; 4] {
    let [far_low, low] = faces.down(2 * stride).ends(stride, field);
    let [high, far_high] = faces.ends(stride, field);
    [far_low, low, high, far_high]
}

/// The links between those values.
#[inline(always)]
pub(super) fn links<S: Simd>(
    faces: Packed<S>,
    stride: usize,
    mask: &[Mask],
) -> [Packs<'_, S, Mask>; 3] {
    let [here, above] = faces.ends(stride, mask);
    [faces.down(stride).of(mask), here, above]
}

/// One less the Courant number, which centres a face's value in time.
#[inline(always)]
pub(super) fn centring<S: Simd>(speed: Pack<S>, courant_per_speed: f32) -> Pack<S> {
    speed.abs().mul_add(-courant_per_speed, 1.0).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Block;

    /// The value that a speed carries through the face in the middle of four cells.
    fn face_value(speed: f32, values: [f32; 4]) -> f32 {
        fn flux<S: Simd>(faces: Packed<S>, speed: f32, field: &[f32]) -> f32 {
            let [speed, weight, conductance] = [speed, 1.0, 0.0].map(|value| faces.splat(value));
            Profile::new(&stencil(faces, LANES, field), 0).flux(speed, weight, conductance)[0]
        }
        let (start, field) = (2 * LANES, values.map(|value| [value; LANES]).concat());
        vectorised!(flux(Block { start, len: LANES }, speed, &field)) / speed
    }

    #[test]
    fn a_parabola_is_reconstructed_exactly() {
        // Means of x² over unit cells centred on 2, 3, 4 and 5; the face is at 3.5.
        let means = [2.0f32, 3.0, 4.0, 5.0].map(|x| x * x + 1.0 / 12.0);
        for speed in [1.0, -1.0] {
            let value = face_value(speed, means);
            assert!((value - 12.25).abs() < 1e-5, "{value}");
        }
    }

    #[test]
    fn a_peak_and_a_plateau_are_carried_as_they_are() {
        assert_eq!(face_value(1.0, [0.0, 1.0, 0.2, 0.0]), 1.0);
        assert_eq!(face_value(1.0, [0.0, 1.0, 1.0, 0.0]), 1.0);
        assert_eq!(face_value(-1.0, [0.3; 4]), 0.3);
    }
}
