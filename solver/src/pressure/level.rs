//! One grid of the multigrid hierarchy, and its smoother.

use super::coarsen::Network;
use super::lines::Lines;
use super::operator::Operator;
use crate::grid::{Field, Layout};

/// The weights of two Jacobi sweeps over whole columns. The first removes exactly what varies only
/// with height, such as the weight of gas that has moved, and the second what alternates sideways.
const WEIGHTS: [f32; 2] = [1.0, 0.6];

pub(super) struct Level {
    pub layout: Layout,
    operator: Operator,
    lines: Lines,
    pub source: Field,
    pub solution: Field,
    /// The other half of each sweep, which cannot work in place.
    pub spare: Field,
}

impl Level {
    pub fn new(
        network: &Network,
        operator: Operator,
        [source, solution, spare]: [Field; 3],
    ) -> Self {
        Self {
            layout: network.layout,
            operator,
            lines: Lines::new(network),
            source,
            solution,
            spare,
        }
    }

    /// Smooths from a guess of zero, and leaves the residual in `spare`. Returns the product of the
    /// source with the first sweep's solution.
    pub fn smooth_from_zero(&mut self) -> f64 {
        let product = self.relax(WEIGHTS[0], false);
        self.relax(WEIGHTS[1], true);
        self.layout.sweep(&mut *self.spare, |block, out| {
            (self.operator).residual(block, &self.solution, Some(&self.source), out);
        });
        product
    }

    /// Smooths again, and returns the product of the source with the solution.
    pub fn smooth(&mut self) -> f64 {
        self.relax(WEIGHTS[1], true);
        self.relax(WEIGHTS[0], true)
    }

    /// One sweep, which returns that product.
    fn relax(&mut self, weight: f32, has_guess: bool) -> f64 {
        let guess = has_guess.then_some((&self.operator, &*self.solution));
        let product = self.layout.columns(&mut *self.spare, |column, out| {
            self.lines.relax(column, &self.source, guess, weight, out)
        });
        std::mem::swap(&mut self.solution, &mut self.spare);
        product
    }

    /// Leaves in `spare` what a step along `direction` adds to the residual, and returns the
    /// curvature that way.
    pub fn respond(&mut self, direction: &[f32]) -> f64 {
        -self.layout.sweep(&mut *self.spare, |block, out| {
            self.operator.residual(block, direction, None, out)
        })
    }
}
