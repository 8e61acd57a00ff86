//! Moving a point through the cells. Sub-grid models move only this way, so none crosses a wall.

use buildup_mesh::{Location, Patch};
use nalgebra::Vector3;

use super::lanes::YES;
use super::{Domain, Layer};

/// The depth of air on a floor or under a ceiling that counts as the bulk, m: a few times that of
/// the boundary layers of natural convection in a room.
const BULK_DEPTH: f64 = 0.1;

/// A point, and the cell that it counts as being in, which settles its side of a thin wall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub point: Vector3<f64>,
    pub index: usize,
    /// The cell's centre and half its edges, kept to spare the divisions that would recover them.
    centre: Vector3<f64>,
    half: Vector3<f64>,
}

/// The side of a cell on which a closed face lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wall {
    pub axis: usize,
    pub high: bool,
}

impl Wall {
    /// The unit vector from the wall into the air.
    pub fn normal(self) -> Vector3<f64> {
        Vector3::ith(self.axis, if self.high { -1.0 } else { 1.0 })
    }
}

impl Domain {
    pub fn spot(&self, location: &Location) -> Spot {
        self.spot_in(self.layout.index(location.cell), location.point)
    }

    /// The point of a cell that is nearest to `point`.
    pub fn spot_in(&self, index: usize, point: Vector3<f64>) -> Spot {
        let centre = self.centre(index);
        let half = self.size(index) / 2.0;
        Spot {
            point: point.sup(&(centre - half)).inf(&(centre + half)),
            index,
            centre,
            half,
        }
    }

    /// Moves along a straight line to its end, or to the first wall in the way.
    pub fn walk(&self, mut spot: Spot, by: Vector3<f64>) -> (Spot, Option<Wall>) {
        let end = spot.point + by;
        loop {
            let mut first: Option<(f64, Wall)> = None;
            for axis in 0..3 {
                let (high, half) = (by[axis] > 0.0, spot.half[axis].copysign(by[axis]));
                let face = spot.centre[axis] + half;
                if (end[axis] - face) * by[axis] > 0.0 {
                    let share = (face - spot.point[axis]) / by[axis];
                    if first.is_none_or(|(nearest, _)| share < nearest) {
                        first = Some((share, Wall { axis, high }));
                    }
                }
            }
            let Some((share, side)) = first else {
                return (Spot { point: end, ..spot }, None);
            };
            let Some(next) = self.neighbour(spot.index, side.axis, side.high) else {
                return (
                    Spot {
                        point: spot.point + by * share.max(0.0),
                        ..spot
                    },
                    Some(side),
                );
            };
            spot.index = next;
            let behind = spot.half[side.axis];
            if side.axis == 2 {
                spot.half.z = 0.5 * self.layer(next).height;
            }
            spot.centre[side.axis] += (behind + spot.half[side.axis]).copysign(by[side.axis]);
        }
    }

    /// The cells around a spot with their trilinear weights. A cell behind a wall leaves its
    /// weight to the one in front.
    pub fn surrounding(&self, spot: Spot) -> [(usize, f64); 8] {
        let mut corners = [(spot.index, 1.0); 8];
        for axis in 0..3 {
            let offset = spot.point[axis] - spot.centre[axis];
            let gap = self.layer(self.face(spot.index, 2, offset > 0.0)).per_gap[axis];
            let offset = (offset * f64::from(gap)).clamp(-1.0, 1.0);
            let known = 1 << axis;
            for corner in 0..known {
                let (cell, weight) = corners[corner];
                let across = self.neighbour(cell, axis, offset > 0.0).unwrap_or(cell);
                corners[corner] = (cell, weight * (1.0 - offset.abs()));
                corners[known + corner] = (across, weight * offset.abs());
            }
        }
        corners
    }

    /// The cells of a spot's column within a `height` around it, each with its share. The range is
    /// at least as tall as the spot's cell, and a floor or a ceiling pushes it away.
    pub fn stack(&self, spot: Spot, height: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (height, stride) = (height.max(2.0 * spot.half.z), self.layout.strides[2]);
        let (layers, open) = (&self.layers[..], &*self.open[2]);
        // Each end of the range is a plane, and its cell there.
        let mut lowest = (self.layout.plane(spot.index), spot.index);
        let mut highest = lowest;
        let mut rise_to = |z: f64| {
            while layers[highest.0].top() < z && open[highest.1 + stride] == YES {
                highest = (highest.0 + 1, highest.1 + stride);
            }
            layers[highest.0].top().min(z)
        };
        let wanted = rise_to(spot.point.z + 0.5 * height) - height;
        while layers[lowest.0].bottom > wanted && open[lowest.1] == YES {
            lowest = (lowest.0 - 1, lowest.1 - stride);
        }
        let from = layers[lowest.0].bottom.max(wanted);
        let to = rise_to(from + height);
        let per_height = (to - from).recip();
        let share = move |(n, layer): (usize, &Layer)| {
            let overlap = (layer.top().min(to) - layer.bottom.max(from)).max(0.0);
            (lowest.1 + n * stride, overlap * per_height)
        };
        layers[lowest.0..=highest.0].iter().enumerate().map(share)
    }

    /// The cells that share what is spread over a cell's plan and a `height` around a spot. A cell
    /// behind a wall leaves its share to the one in front.
    pub fn spread(&self, spot: Spot, height: f64) -> impl Iterator<Item = (usize, f64)> {
        let [x, y] = [0, 1].map(|axis| (spot.point[axis] - spot.centre[axis]) / self.plan[axis]);
        let split = move |axis: usize, offset: f64| {
            move |(cell, share): (usize, f64)| {
                let across = self.neighbour(cell, axis, offset > 0.0).unwrap_or(cell);
                [
                    (cell, share * (1.0 - offset.abs())),
                    (across, share * offset.abs()),
                ]
            }
        };
        self.stack(spot, height)
            .flat_map(split(0, x))
            .flat_map(split(1, y))
    }

    /// The cell of air on each piece of a surface, with its wall there and the piece's area.
    pub fn on_surface<'a>(
        &self,
        patch: &'a Patch,
    ) -> impl Iterator<Item = (usize, Wall, f64)> + use<'a> {
        let (layout, axis) = (self.layout, patch.axis.index());
        patch.faces.iter().filter_map(move |face| {
            let (cell, high) = (face.sides[0].or(face.sides[1])?, face.sides[0].is_some());
            Some((layout.index(cell), Wall { axis, high }, face.area))
        })
    }

    /// The drag of congestion, interpolated on a spot's side of any wall.
    pub fn drag_at(&self, spot: Spot) -> f64 {
        if self.clutter.cells.is_empty() {
            return 0.0;
        }
        let around = self.surrounding(spot).into_iter();
        around
            .map(|(cell, weight)| weight * self.clutter.drag(cell))
            .sum()
    }

    /// The cells that stand for the air beyond the boundary layer on a wall of `cell`, each with its
    /// share. The laws of heat and mass transfer refer to that air, which a thin cell is not.
    pub fn beside(&self, cell: usize, wall: Wall) -> impl Iterator<Item = (usize, f64)> + Clone {
        let depth = if wall.axis == 2 { BULK_DEPTH } else { 0.0 };
        self.stack(self.spot_in(cell, self.centre(cell)), depth)
    }
}
