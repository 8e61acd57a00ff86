//! The Cartesian grid: even in plan, with layers that may differ in height.

use std::fmt;

use nalgebra::Vector3;
use thiserror::Error;

use crate::Aabb;
use crate::explain::explain;

/// The most cells that a grid may have.
pub const MAX_CELLS: usize = 1_000_000_000;

/// The most layers that a grid may have if they differ in height.
pub(crate) const MAX_LAYERS: usize = 1000;

/// The lengths that a room's side may have, in metres.
const SIDES: std::ops::RangeInclusive<f64> = 1e-3..=1e4;

/// Makes a ratio such as 0.35 / 0.1 round up, whichever way its last bit fell.
const ROUNDING_NOISE: f64 = 1e-9;

/// Why a grid cannot be made.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum GridError {
    /// A side of the room is not a usable length.
    Size([f64; 3]),
    /// A cell size is not positive and finite, or a count is zero.
    Cell,
    /// The grid would exceed [`MAX_CELLS`].
    TooManyCells {
        /// The number of cells asked for.
        cells: f64,
    },
    /// The levels of a layered grid are out of order, or too many.
    Levels,
}

explain! {
    GridError;
    Self::Size(size) =>
        ["each side of the room must be from 1 mm to 10 km long, but the size is {size:?} m"] []
    Self::Cell => ["cells must have a positive, finite size"] []
    Self::TooManyCells { cells } =>
        ["the grid would have {cells:.2e} cells, and the limit is {MAX_CELLS}"]
        ["use larger cells"]
    Self::Levels =>
        ["the levels must rise from 0 to the room's height, in at most {MAX_LAYERS} layers"] []
}

/// A box from the origin to `size`, cut evenly along x and y, and into layers along z.
///
/// The layers of a grid that is not [even](Self::is_even) differ in height. [`Self::spacing`] and
/// [`Self::cell_volume`] are then means; [`Self::width`] and [`Self::volume_in`] are exact on any grid.
#[derive(Clone, Copy, PartialEq)]
pub struct Grid {
    size: [f64; 3],
    counts: [usize; 3],
    /// The size over the counts, kept to spare the divisions.
    spacing: [f64; 3],
    /// The heights of the planes between layers that differ. An array, so that a grid can be copied.
    levels: Option<[f64; MAX_LAYERS + 1]>,
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let levels = self.levels.as_ref().map(|all| &all[..=self.counts[2]]);
        f.debug_struct("Grid")
            .field("size", &self.size)
            .field("counts", &self.counts)
            .field("levels", &levels)
            .finish()
    }
}

impl Grid {
    /// A grid with the given cell counts.
    ///
    /// # Panics
    /// Where [`Grid::try_new`] gives an error.
    pub fn new(size: [f64; 3], counts: [usize; 3]) -> Self {
        Self::try_new(size, counts).unwrap_or_else(|error| panic!("{error}"))
    }

    /// A grid with the given cell counts, for values that come from a user.
    pub fn try_new(size: [f64; 3], counts: [usize; 3]) -> Result<Self, GridError> {
        Self::checked(size, counts.map(|count| count as f64))
    }

    /// The grid whose cells come nearest to `target`. The room keeps its true size.
    pub fn with_cell(size: [f64; 3], target: [f64; 3]) -> Result<Self, GridError> {
        if !target.iter().all(|t| t.is_finite() && *t > 0.0) {
            return Err(GridError::Cell);
        }
        let count = |a: usize| {
            (size[a] / target[a] * (1.0 + ROUNDING_NOISE))
                .round()
                .max(1.0)
        };
        Self::checked(size, [0, 1, 2].map(count))
    }

    /// A grid with this one's plan, and layers between `levels`, which rise from 0 to the room's height.
    pub fn with_levels(&self, levels: &[f64]) -> Result<Self, GridError> {
        let spans_room = levels.first() == Some(&0.0) && levels.last() == Some(&self.size[2]);
        if !spans_room || levels.len() > MAX_LAYERS + 1 || !levels.is_sorted_by(|a, b| a < b) {
            return Err(GridError::Levels);
        }
        let counts = in_layer(self.counts, 2, levels.len() - 1);
        let mut grid = Self::try_new(self.size, counts)?;
        grid.levels.insert([0.0; MAX_LAYERS + 1])[..levels.len()].copy_from_slice(levels);
        Ok(grid)
    }

    /// Whether the grid was made with layers of one height.
    pub fn is_even(&self) -> bool {
        self.levels.is_none()
    }

    /// The even grid with as many cells along each axis.
    pub fn evened(&self) -> Self {
        Self {
            levels: None,
            ..*self
        }
    }

    /// The heights of the planes that bound the layers, from the bottom to the top.
    pub fn levels(&self) -> Vec<f64> {
        (0..=self.counts[2]).map(|k| self.plane(2, k)).collect()
    }

    fn checked(size: [f64; 3], counts: [f64; 3]) -> Result<Self, GridError> {
        if !size.iter().all(|side| SIDES.contains(side)) {
            return Err(GridError::Size(size));
        }
        let cells: f64 = counts.iter().product();
        if cells == 0.0 {
            return Err(GridError::Cell);
        }
        if cells > MAX_CELLS as f64 {
            return Err(GridError::TooManyCells { cells });
        }
        Ok(Self {
            size,
            counts: counts.map(|count| count as usize),
            spacing: [0, 1, 2].map(|a| size[a] / counts[a]),
            levels: None,
        })
    }

    /// The number of cells along x, y and z.
    #[inline]
    pub fn counts(&self) -> [usize; 3] {
        self.counts
    }

    /// The mean edges of a cell.
    #[inline]
    pub fn spacing(&self) -> [f64; 3] {
        self.spacing
    }

    /// The edges of the room.
    #[inline]
    pub fn size(&self) -> [f64; 3] {
        self.size
    }

    /// The mean volume of a cell.
    pub fn cell_volume(&self) -> f64 {
        self.spacing().iter().product()
    }

    /// The volume of a cell in the layer `k`.
    #[inline]
    pub fn volume_in(&self, k: usize) -> f64 {
        self.width(0, 0) * self.width(1, 0) * self.width(2, k)
    }

    /// The number of cells, fluid or not.
    pub fn cell_count(&self) -> usize {
        self.counts.iter().product()
    }

    /// The middle of a cell.
    #[inline]
    pub fn centre(&self, cell: [usize; 3]) -> Vector3<f64> {
        Vector3::from_fn(|a, _| self.middle(a, cell[a]))
    }

    /// The room as a box.
    pub fn bounds(&self) -> Aabb {
        Aabb::new([0.0; 3], self.size)
    }

    /// Every cell, with x running fastest.
    pub fn cells(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        cells_in(self.counts.map(|count| 0..count))
    }

    pub(crate) fn cell_bounds(&self, cell: [usize; 3]) -> Aabb {
        Aabb {
            min: Vector3::from_fn(|a, _| self.plane(a, cell[a])),
            max: Vector3::from_fn(|a, _| self.plane(a, cell[a] + 1)),
        }
    }

    /// The position along axis `a` of the low faces of the cells with that `index`, which may be
    /// one past the last.
    #[inline]
    pub fn plane(&self, a: usize, index: usize) -> f64 {
        match self.uneven(a) {
            Some(levels) => levels[index],
            None => self.size[a] * (index as f64 / self.counts[a] as f64),
        }
    }

    /// The edge along axis `a` of the cells with that `index`.
    #[inline]
    pub fn width(&self, a: usize, index: usize) -> f64 {
        match self.uneven(a) {
            Some(levels) => levels[index + 1] - levels[index],
            None => self.spacing[a],
        }
    }

    /// The index along axis `a` of the cells that hold `position`, or are nearest to it.
    #[inline]
    pub fn layer(&self, a: usize, position: f64) -> usize {
        let index = match self.uneven(a) {
            Some(levels) => levels[1..].partition_point(|&top| top <= position),
            None => (position / self.size[a] * self.counts[a] as f64) as usize,
        };
        index.min(self.counts[a] - 1)
    }

    /// The index along axis `a` of the plane that is nearest to `position`.
    pub fn nearest_plane(&self, a: usize, position: f64) -> usize {
        let index = self.layer(a, position);
        index + usize::from(position > self.middle(a, index))
    }

    /// The longest edges of any cell.
    pub fn widest(&self) -> [f64; 3] {
        let heights = (0..self.counts[2]).map(|k| self.width(2, k));
        [
            self.width(0, 0),
            self.width(1, 0),
            heights.fold(0.0, f64::max),
        ]
    }

    #[inline]
    pub(crate) fn middle(&self, a: usize, index: usize) -> f64 {
        match self.uneven(a) {
            Some(levels) if index < self.counts[a] => 0.5 * (levels[index] + levels[index + 1]),
            _ => (index as f64 + 0.5) * self.spacing()[a],
        }
    }

    #[inline]
    fn uneven(&self, a: usize) -> Option<&[f64]> {
        let levels = self.levels.as_ref().filter(|_| a == 2)?;
        Some(&levels[..=self.counts[2]])
    }
}

/// The cells of a block, with x running fastest.
pub(crate) fn cells_in([x, y, z]: [std::ops::Range<usize>; 3]) -> impl Iterator<Item = [usize; 3]> {
    z.flat_map(move |k| {
        let x = x.clone();
        y.clone()
            .flat_map(move |j| x.clone().map(move |i| [i, j, k]))
    })
}

/// `cell` with its index along axis `a` replaced.
pub(crate) fn in_layer(mut cell: [usize; 3], a: usize, layer: usize) -> [usize; 3] {
    cell[a] = layer;
    cell
}
