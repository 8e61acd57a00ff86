//! The heights of the layers.
//!
//! The time step is chosen as if no layer were thinner than the grid's pacing height. What a
//! thinner layer adds to the vertical rates of flow and diffusion is taken implicitly.

use buildup_mesh::Grid;

use super::Layout;

/// The pacing height is at least this share of the thickest layer, and of a cell's width.
const OF_THICKEST: f64 = 0.7;
const OF_WIDTH: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer {
    /// m.
    pub bottom: f64,
    pub height: f64,
    /// Of one cell, m³.
    pub volume: f64,
    /// One over a cell's edges.
    pub per_width: [f32; 3],
    /// One over the distance to the centre of the next cell on each low side.
    pub per_gap: [f32; 3],
    /// The lower cell's share of the distance across the low face.
    pub share_below: f32,
    /// The height over the pacing height, at most 1.
    pub paced: f32,
    /// Whether the layer on either side of the low face is thinner than the pacing height.
    pub is_thin_below: bool,
    /// Whether an implicit vertical term may link it to a neighbour.
    pub is_coupled: bool,
}

impl Layer {
    pub fn top(&self) -> f64 {
        self.bottom + self.height
    }

    /// [`Self::per_gap`] for the explicit step's diffusion, which leaves out that between thin layers.
    #[inline(always)]
    pub fn per_explicit_gap(&self, axis: usize) -> f32 {
        if axis == 2 && self.is_thin_below {
            0.0
        } else {
            self.per_gap[axis]
        }
    }

    /// [`Self::per_gap`] along z for the diffusion that it leaves out.
    #[inline(always)]
    pub fn per_implicit_gap(&self) -> f32 {
        self.per_gap[2] - self.per_explicit_gap(2)
    }
}

/// The layers with the spare planes at both ends, and the pacing height.
pub(super) fn layers(grid: &Grid, layout: &Layout) -> (Vec<Layer>, f64) {
    let [length, width, thickest] = grid.widest();
    let pacing = (OF_THICKEST * thickest).max(OF_WIDTH * length.min(width));
    let indices = layout.per_plane(|k| k);
    let real = |plane: usize| indices[plane.min(indices.len() - 1)];
    let height = |plane: usize| grid.width(2, real(plane));
    let layer = |plane: usize| {
        let (below, here) = (height(plane.saturating_sub(1)), height(plane));
        Layer {
            bottom: grid.plane(2, real(plane)),
            height: here,
            volume: grid.volume_in(real(plane)),
            per_width: [length, width, here].map(|side| side.recip() as f32),
            per_gap: [length, width, 0.5 * (below + here)].map(|gap| gap.recip() as f32),
            share_below: (below / (below + here)) as f32,
            paced: (here / pacing).min(1.0) as f32,
            is_thin_below: below.min(here) < pacing,
            is_coupled: (plane.saturating_sub(2)..=plane + 1).any(|near| height(near) < pacing),
        }
    };
    ((0..indices.len()).map(layer).collect(), pacing)
}
