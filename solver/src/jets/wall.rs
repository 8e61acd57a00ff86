//! One of the thin wall jets, or rays, in which a jet spreads over a surface that it has hit.
//!
//! Each ray covers an equal angle Δφ and keeps its momentum M. At a distance r it is r·Δφ wide,
//! and dQ/dr = α·(M/Q)·r·Δφ.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};

use buildup_analytic::{Section, Station};
use nalgebra::Vector3;

use super::jet::{Impact, LONGEST_TRAVEL};
use super::outline::{Outline, Shape};
use super::ring::DRAW_TIME;
use super::slope::{CRITICAL_RICHARDSON, damping};
use super::stream::{ROUND_PEAK, SPREAD_RATIO, Stream};
use super::tracer::Tracer;
use crate::grid::{Spot, Wall};
use crate::mixture::{GAS, Load, Mixture};
use crate::vents::Contact;

pub(super) const RAYS: usize = 24;
const RAY_ANGLE: f64 = TAU / RAYS as f64;
/// Entrainment speed over mean speed in a radial wall jet, from its half-width of 0.08 to 0.09 r.
const WALL_ENTRAINMENT: f64 = 0.12;
/// A wall jet without buoyancy is a grain deep after this many grains.
pub(super) const LONGEST_RAY: f64 = 1.0 / WALL_ENTRAINMENT;
/// The longest step, as a share of the distance from the impact.
const LONGEST_STEP: f64 = 0.5;
/// A sheet's profile's integral over its peak and the ray's depth.
const SHEET_BULK: f64 = SPREAD_RATIO * FRAC_1_SQRT_2;

/// The distance at which buoyancy takes over in a wall jet that covers an angle. With fluxes M and B,
/// one that entrained freely would have Ri = B·r²·√(α³·Δφ/M³), and this is where that is critical.
pub(super) fn range(momentum: f64, buoyancy: f64, angle: f64) -> f64 {
    let inertia = ((momentum / WALL_ENTRAINMENT).powi(3) / angle).sqrt();
    (CRITICAL_RICHARDSON * inertia / buoyancy.abs()).sqrt()
}

pub(super) struct Ray {
    pub spot: Spot,
    pub stream: Stream,
    heading: Vector3<f64>,
    wall: Wall,
    /// The distance from the point of impact, m.
    pub distance: f64,
    /// The depth of an even layer with the same fluxes, m.
    depth: f64,
    /// Its buoyancy over that of the air that it entrains, m/s².
    pub lift: f64,
    /// The distance at which buoyancy takes over from its momentum, m.
    pub range: f64,
}

impl Ray {
    /// A ray that starts this far from an impact.
    pub fn new(impact: &Impact, stream: Stream, heading: Vector3<f64>, distance: f64) -> Self {
        Self {
            spot: impact.spot,
            stream,
            heading,
            wall: impact.wall,
            distance,
            depth: 0.0,
            lift: 0.0,
            range: f64::INFINITY,
        }
    }

    pub fn width(&self) -> f64 {
        self.distance * RAY_ANGLE
    }

    pub fn outline(&self, length: f64) -> Outline {
        Outline {
            spot: self.spot,
            direction: self.heading,
            length,
            shape: Shape::Sheet {
                wall: self.wall,
                width: self.width(),
                depth: self.depth,
            },
        }
    }

    fn speed(&self, mixture: Mixture) -> f64 {
        self.stream.velocity(mixture).norm()
    }

    fn even_depth(&self, mixture: Mixture) -> f64 {
        self.stream.volume(mixture) / (self.speed(mixture) * self.width())
    }

    /// Weighs it against the air around it.
    fn weigh(&mut self, mixture: Mixture, around: Load) {
        self.lift = mixture.buoyancy(self.stream.load()) - mixture.buoyancy(around);
        self.range = range(
            self.stream.momentum.norm(),
            self.lift * self.stream.volume(mixture),
            RAY_ANGLE,
        );
    }

    /// Its entrainment speed over its mean speed.
    fn coefficient(&self, mixture: Mixture) -> f64 {
        let richardson = self.lift * self.depth / self.speed(mixture).powi(2);
        WALL_ENTRAINMENT * damping(-richardson * self.wall.normal().z)
    }

    fn station(&self, mixture: Mixture, from: &Impact, background: f64, ratio: f64) -> Station {
        Station {
            centre: self.spot.point,
            peak: self.stream.peak(mixture, background, ratio),
            background,
            // An even layer is √(π/2) times as deep as the half Gaussian with the same fluxes.
            width: SPREAD_RATIO * self.depth / FRAC_PI_2.sqrt(),
            half_span: (self.spot.point - from.spot.point).norm() * (0.5 * RAY_ANGLE).tan(),
        }
    }
}

impl Tracer<'_> {
    /// Follows a ray to where it ends, at most `reach` from the impact. Returns whether vents have
    /// left any of it; `grip` is the share of their suction that acts on it.
    pub(super) fn follow_ray(
        &mut self,
        ray: &mut Ray,
        from: &Impact,
        reach: f64,
        grip: f64,
    ) -> bool {
        let (domain, mixture, wall) = (self.domain, self.air.mixture, ray.wall);
        let (cell, normal) = (domain.cell_size, wall.normal());
        // The turning zone, out to where the wall jet starts, is as deep as that start.
        ray.depth = ray.even_depth(mixture).min(2.0 * from.radius);
        let strand = self.traces.begin(Section::Sheet { normal }, from.owner);
        let apex = ray.station(mixture, from, from.background, ROUND_PEAK);
        self.traces.extend(strand, apex, ray.stream.lead);
        ray.spot = domain.walk(ray.spot, ray.heading * ray.distance).0;
        ray.weigh(mixture, self.air_beside_ray(ray, ray.spot).1);
        let (mut background, mut length) = (from.background, ray.distance);
        loop {
            let station = ray.station(mixture, from, background, ROUND_PEAK.sqrt());
            let time = length / ray.speed(mixture);
            ray.stream.pass(time, &station, SHEET_BULK);
            self.traces.extend(strand, station, ray.stream.lead);

            length = (reach.min(ray.range) - ray.distance)
                .min(LONGEST_STEP * ray.distance)
                .min(cell);
            let is_thin = ray.depth < self.grain();
            if length < 1e-2 * ray.distance || !is_thin || ray.stream.travel > LONGEST_TRAVEL {
                return true;
            }
            let (middle, _) = domain.walk(ray.spot, ray.heading * (0.5 * length));
            let is_on_wall = domain
                .neighbour(middle.index, wall.axis, wall.high)
                .is_none();
            if !is_on_wall {
                return true;
            }

            let (height, load) = self.air_beside_ray(ray, middle);
            ray.weigh(mixture, load);
            let (mass, momentum) = (ray.stream.mass(mixture), ray.stream.momentum.norm());
            let width = (ray.distance + 0.5 * length) * RAY_ANGLE;
            let gain = 2.0 * ray.coefficient(mixture) * momentum * width * length;
            let entrained = (mass * mass + gain).sqrt() - mass;
            self.entrain(&mut ray.stream, entrained, domain.stack(middle, height));
            ray.stream.momentum /= 1.0 + domain.drag_at(middle) * length;
            ray.spot = domain.walk(middle, ray.heading * (0.5 * length)).0;
            ray.distance += length;
            background = load[GAS];
            let stretch = Outline {
                spot: middle,
                ..ray.outline(length)
            };
            self.traces
                .note_stretch(stretch, ray.stream.volume(mixture));

            let contact = Contact::along(middle, wall, ray.heading, length, width);
            if !self.skim(&contact, &mut ray.stream, grip) {
                return false;
            }
            ray.depth = ray.even_depth(mixture);
        }
    }

    /// The height of the air that a ray entrains from at a spot on its wall, and that air's mean.
    fn air_beside_ray(&self, ray: &Ray, spot: Spot) -> (f64, Load) {
        let (domain, mixture) = (self.domain, self.air.mixture);
        let height = match ray.wall.axis {
            2 => (DRAW_TIME * ray.coefficient(mixture) * ray.speed(mixture))
                .max(ray.depth)
                .min(self.grain()),
            _ => domain.cell_size,
        };
        let loads = domain
            .stack(spot, height)
            .map(|(cell, share)| self.air.load(cell) * share);
        (height, loads.sum())
    }
}
