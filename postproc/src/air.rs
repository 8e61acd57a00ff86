//! Which cells hold air and which of their faces it can cross, packed for fast look-up.

use buildup_mesh::{Aabb, Axis, Grid, Mesh};
use nalgebra::Vector3;

/// The indices of a cell along x, y and z.
pub(crate) type Cell = [usize; 3];

/// One of the two directions along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Low,
    High,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Low, Self::High];

    pub fn sign(self) -> f64 {
        match self {
            Self::Low => -1.0,
            Self::High => 1.0,
        }
    }
}

const FLUID: u8 = 1 << 6;

/// How far outside the grid a point may lie by rounding, in cells.
const ROUNDING: f64 = 1e-6;

/// The flag that says that a face is open.
pub(crate) fn face_bit(axis: usize, side: Side) -> u8 {
    1 << (2 * axis + side as usize)
}

/// The air space of a mesh.
#[derive(Clone)]
pub(crate) struct Air {
    pub grid: Grid,
    /// The longest edges of any cell.
    pub spacing: Vector3<f64>,
    flags: Vec<u8>,
}

impl Air {
    pub fn new(mesh: &Mesh) -> Self {
        let grid = *mesh.grid();
        let counts = grid.counts();
        let flags_of = |cell: Cell| {
            if !mesh.is_fluid(cell) {
                return 0;
            }
            Axis::ALL.into_iter().fold(FLUID, |flags, axis| {
                let a = axis.index();
                let mut next = cell;
                next[a] += 1;
                let low = mesh.is_open(axis, cell);
                let high = next[a] < counts[a] && mesh.is_open(axis, next);
                flags
                    | (u8::from(low) * face_bit(a, Side::Low))
                    | (u8::from(high) * face_bit(a, Side::High))
            })
        };
        let mut flags = Vec::with_capacity(grid.cell_count());
        grid.cells().for_each(|cell| flags.push(flags_of(cell)));
        Self {
            grid,
            spacing: grid.widest().into(),
            flags,
        }
    }

    #[inline]
    pub fn is_fluid(&self, cell: Cell) -> bool {
        self.flags[self.index(cell)] != 0
    }

    /// The flags of all the cells, in the order of the grid. A solid cell has none.
    pub fn flags(&self) -> &[u8] {
        &self.flags
    }

    /// Those of the cells along x.
    #[inline]
    pub fn row(&self, j: usize, k: usize) -> &[u8] {
        &self.flags[self.index([0, j, k])..][..self.grid.counts()[0]]
    }

    /// A cell's place in the order of the grid.
    #[inline]
    pub fn index(&self, [i, j, k]: Cell) -> usize {
        let [nx, ny, _] = self.grid.counts();
        (k * ny + j) * nx + i
    }

    pub fn centre(&self, cell: Cell) -> Vector3<f64> {
        self.grid.centre(cell)
    }

    /// The edges of the cells in a layer.
    #[inline]
    pub fn size(&self, k: usize) -> Vector3<f64> {
        Vector3::new(self.spacing.x, self.spacing.y, self.grid.width(2, k))
    }

    /// A cell's edge along an axis, over the distance to the centre of its neighbour there.
    #[inline]
    pub fn closeness(&self, cell: Cell, neighbour: Cell, axis: usize) -> f64 {
        if axis < 2 {
            return 1.0;
        }
        let [own, other] = [cell, neighbour].map(|[.., k]| self.grid.width(2, k));
        2.0 * own / (own + other)
    }

    /// The box around some cells.
    pub fn around(&self, cells: impl Iterator<Item = Cell>) -> Aabb {
        let (mut min, mut max) = (Vector3::from(self.grid.counts()), Vector3::zeros());
        for cell in cells.map(Vector3::from) {
            (min, max) = (min.inf(&cell), max.sup(&cell.add_scalar(1)));
        }
        let corner = |node: Vector3<usize>| [0, 1, 2].map(|axis| self.grid.plane(axis, node[axis]));
        Aabb::new(corner(min), corner(max))
    }

    /// The point that lies so many cells from the origin along each axis.
    pub fn place(&self, cells: Vector3<f64>) -> Vector3<f64> {
        let k = (cells.z as usize).min(self.grid.counts()[2] - 1);
        let z = self.grid.plane(2, k) + (cells.z - k as f64) * self.grid.width(2, k);
        Vector3::new(cells.x * self.spacing.x, cells.y * self.spacing.y, z)
    }

    /// The cell beyond a face, unless the face is a wall.
    #[inline(always)]
    pub fn neighbour(&self, mut cell: Cell, axis: usize, side: Side) -> Option<Cell> {
        (self.flags[self.index(cell)] & face_bit(axis, side) != 0).then(|| {
            match side {
                Side::Low => cell[axis] -= 1,
                Side::High => cell[axis] += 1,
            }
            cell
        })
    }

    /// The fluid cell that holds a point.
    #[inline]
    pub fn cell_at(&self, point: Vector3<f64>) -> Option<Cell> {
        let size = self.grid.size();
        let layer = |axis: usize| {
            let margin = ROUNDING * self.spacing[axis];
            let is_inside = (-margin..=size[axis] + margin).contains(&point[axis]);
            is_inside.then(|| self.grid.layer(axis, point[axis]))
        };
        let cell = [layer(0)?, layer(1)?, layer(2)?];
        self.is_fluid(cell).then_some(cell)
    }

    /// Whether a box holds only air, with no wall in it.
    pub fn is_clear(&self, min: Vector3<f64>, max: Vector3<f64>) -> bool {
        let Some((low, high)) = self.cell_at(min).zip(self.cell_at(max)) else {
            return false;
        };
        (low[2]..high[2] + 1).all(|k| {
            (low[1]..high[1] + 1).all(|j| {
                (low[0]..high[0] + 1).all(|i| {
                    let inner = |axis, at| u8::from(at > low[axis]) * face_bit(axis, Side::Low);
                    let needed = FLUID | inner(0, i) | inner(1, j) | inner(2, k);
                    self.flags[self.index([i, j, k])] & needed == needed
                })
            })
        })
    }

    /// How far a ray travels before it meets a wall, up to `limit`, in lengths of `direction`.
    pub fn free_path(&self, from: Vector3<f64>, direction: Vector3<f64>, limit: f64) -> f64 {
        let Some(mut cell) = self.cell_at(from) else {
            return 0.0;
        };
        loop {
            let mut exit = (f64::INFINITY, 0, Side::Low);
            for axis in (0..3).filter(|&axis| direction[axis].abs() > ROUNDING) {
                let side = Side::BOTH[usize::from(direction[axis] > 0.0)];
                let plane = self.grid.plane(axis, cell[axis] + side as usize);
                let distance = (plane - from[axis]) / direction[axis];
                if distance < exit.0 {
                    exit = (distance, axis, side);
                }
            }
            let (distance, axis, side) = exit;
            if distance >= limit {
                return limit;
            }
            match self.neighbour(cell, axis, side) {
                Some(next) => cell = next,
                None => return distance.max(0.0),
            }
        }
    }
}
