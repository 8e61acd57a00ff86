//! The cells around a stretch of a round jet, from which it entrains.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::outline::{across, compass};
use super::slope::{Around, JET_ENTRAINMENT};
use super::stream::Stream;
use crate::exchange::Exchange;
use crate::flow::Air;
use crate::grid::{Domain, Spot};
use crate::routes::Intake;

/// Air that is entrained comes from a layer deep enough to last this long, so that drawing it does
/// not shorten the step, s.
pub(super) const DRAW_TIME: f64 = 2.0;
const MOST_POINTS: usize = 32;
/// A thin jet draws from this far off its axis, in cells. Drawing from one cell would empty it
/// quickly and shorten the time step.
const SMALLEST_RADIUS: f64 = 1.3;
/// A ring serves for this many cells of the path, or among thin layers for this many radii.
const STRETCH_IN_CELLS: f64 = 0.45;
const STRETCH_IN_RADII: f64 = 3.0;
/// The weight of a point that a wall stops at once, against one in the open.
const WALLED_WEIGHT: f64 = 0.1;

#[derive(Clone, Copy)]
struct Point {
    spot: Spot,
    weight: f64,
    /// How far from the axis a wall stopped it.
    room: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Ring {
    points: [Point; MOST_POINTS],
    count: usize,
    /// The height over which each point draws.
    height: f64,
    pub radius: f64,
    pub intake: Intake,
    /// The mean of the air in its cells.
    pub around: Around,
    /// The flow entrained from them so far.
    pub entrained: f64,
    /// The length of path that it still serves for.
    pub left: f64,
}

impl Ring {
    /// The ring for the stretch ahead of a jet of this radius.
    pub fn ahead(
        domain: &Domain,
        air: &Air,
        spot: Spot,
        stream: &Stream,
        core: f64,
        intake: Intake,
    ) -> Self {
        let (cell, direction) = (domain.cell_size, stream.direction());
        let stretch = (STRETCH_IN_RADII * core)
            .max(domain.layer(spot.index).height)
            .min(STRETCH_IN_CELLS * cell);
        let (centre, _) = domain.walk(spot, direction * (0.5 * stretch));
        let radius = core.max(SMALLEST_RADIUS * cell);
        let count = ((TAU * radius / cell).ceil() as usize)
            .next_multiple_of(4)
            .min(MOST_POINTS);
        // Gas lies in level layers, so the ring is no taller than the jet and its appetite need.
        let demand = TAU * core * JET_ENTRAINMENT * stream.velocity(air.mixture).norm();
        let tallness = (demand * DRAW_TIME / radius).clamp(core, radius);
        let height = (stretch * direction.z.abs())
            .max(TAU * tallness / count as f64 * direction.xy().norm());

        let unset = Point {
            spot: centre,
            weight: 0.0,
            room: 0.0,
        };
        let mut ring = Self {
            points: [unset; MOST_POINTS],
            count,
            height,
            radius,
            intake,
            around: Around::default(),
            entrained: 0.0,
            left: stretch,
        };
        let mut total = 0.0;
        for (point, heading) in ring
            .points
            .iter_mut()
            .zip(compass(across(direction), count))
        {
            let (end, wall) = domain.walk(centre, heading * radius);
            let offset = end.point - centre.point;
            let lowered = offset.z * (tallness / radius - 1.0);
            let (end, _) = domain.walk(end, Vector3::z() * lowered);
            *point = Point {
                spot: end,
                weight: (offset.norm() / radius).max(WALLED_WEIGHT),
                room: wall.map_or(f64::INFINITY, |_| offset.norm()),
            };
            total += point.weight;
        }
        for point in &mut ring.points[..count] {
            point.weight /= total;
            for (cell, share) in domain.stack(point.spot, height) {
                ring.around.load += air.load(cell) * (point.weight * share);
                ring.around.velocity += air.velocity_at(domain, cell) * (point.weight * share);
            }
        }
        ring
    }

    /// The share of a jet of this radius that walls leave open: a half for one lying along a wall.
    pub fn openness(&self, radius: f64) -> f64 {
        let points = self.points[..self.count].iter();
        let wedges = points.map(|point| (point.room / radius).min(1.0).powi(2));
        wedges.sum::<f64>() / self.count as f64
    }

    /// Takes what was entrained out of the cells, and ends the ring's service.
    pub fn drain(&mut self, domain: &Domain, exchange: &mut Exchange) {
        if self.entrained > 0.0 {
            for point in &self.points[..self.count] {
                for (cell, share) in domain.stack(point.spot, self.height) {
                    exchange.draw(self.intake, self.entrained, (cell, point.weight * share));
                }
            }
        }
        (self.entrained, self.left) = (0.0, 0.0);
    }
}
