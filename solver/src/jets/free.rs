//! Follows one round jet along its curved path, in the open or sliding along walls.

use nalgebra::Vector3;

use super::crowd::Status;
use super::jet::{CONFINED, Impact, Jet, LONGEST_TRAVEL};
use super::ring::Ring;
use super::slope::{Around, Confines, Slope};
use super::stream::{SPREAD_RATIO, swelling};
use super::tracer::Tracer;
use crate::grid::{Spot, Wall};
use crate::mixture::GAS;
use crate::vents::Contact;

/// The grid carries a jet once its radius is this many cells.
pub(super) const RESOLVED_RADIUS: f64 = 4.0;
/// A bound on the work for one jet; ordinary ones take under a hundred steps.
pub(super) const MOST_STEPS: usize = 1000;
/// A jet has stalled once it has lost all but this share of its momentum.
const STALLED: f64 = 0.1;
/// The grid carries the fall of a fountain whose radius at the top is this many grains.
const WIDEST_FOUNTAIN: f64 = 2.0;
/// The most that a radius may grow per unit of length. Only at a stall would it grow faster.
const FASTEST_SPREAD: f64 = 0.5;
/// The sines of 10° and 45°. A jet that meets a wall at under the first, about its own half-angle,
/// slides along it whole. At over the second, all of it fans out.
const GLANCING: f64 = 0.174;
const STEEP: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// Two parts of a jet fan out as one if they strike within this many radii, and apart at twice that.
const ONE_IMPACT: f64 = 5.0;
/// A round profile's integral over its peak and the jet's section.
const ROUND_BULK: f64 = 0.5 * SPREAD_RATIO * SPREAD_RATIO;

/// What came of one step along the path.
pub(super) struct Step {
    /// The way it went, as a unit vector.
    direction: Vector3<f64>,
    length: f64,
    entrained: f64,
    pub hit: Option<(Spot, Wall)>,
}

/// What a wall leaves of a round jet.
#[derive(PartialEq)]
enum Fate {
    GoesOn,
    /// It waits for the part that it has shed to come off the wall, so that the two can merge.
    Paused,
    Spent,
}

impl Tracer<'_> {
    /// Follows a jet for one step, and on until it has used up the `clearance` to other jets.
    pub(super) fn run(&mut self, jet: &mut Jet, mut clearance: f64) -> Status {
        let (domain, mixture) = (self.domain, self.air.mixture);
        loop {
            if jet.ring.left <= 0.0 {
                self.renew_ring(jet);
            }
            let (mut around, confines) = (jet.ring.around, jet.confines(mixture));
            around.velocity += self.draw_of_fans(jet.spot, jet.ring.radius);
            around.drag = domain.drag_at(jet.spot);
            let (from, before) = (jet.spot, jet.stream.volume(mixture));
            let step = self.step(jet, &around, &confines, clearance.max(jet.radius));
            let entrained = jet.ring.intake.route(step.entrained);
            jet.stream.route = self.exchange.routes.join(jet.stream.route, entrained);
            jet.ring.entrained += step.entrained;
            jet.ring.left -= step.length;
            clearance -= step.length;

            let mut stretch = jet.outline(step.length);
            stretch.spot = domain.walk(from, step.direction * (0.5 * step.length)).0;
            self.traces
                .note_stretch(stretch, 0.5 * (before + jet.stream.volume(mixture)));

            let fate = match self.slide(jet, &step) {
                true => self.meet_wall(jet, &step),
                false => Fate::Spent,
            };
            if fate != Fate::GoesOn || self.is_over(jet, &around, confines.openness) {
                jet.ring.drain(domain, self.exchange);
                match fate {
                    Fate::GoesOn => {
                        let outline = jet.outline(jet.radius.min(domain.cell_size));
                        self.hand_over(&outline, &jet.stream);
                    }
                    Fate::Paused => self.swarm.paused.push(*jet),
                    Fate::Spent => {}
                }
                return Status::Ended;
            }
            if clearance <= step.length {
                return Status::Running;
            }
        }
    }

    /// Integrates over one step of at most the `longest` length, or up to a wall.
    pub(super) fn step(
        &mut self,
        jet: &mut Jet,
        around: &Around,
        confines: &Confines,
        longest: f64,
    ) -> Step {
        let (domain, mixture) = (self.domain, self.air.mixture);
        let momentum = jet.stream.momentum.norm();
        jet.strongest = jet.strongest.max(momentum);
        let slope = Slope::new(&jet.stream, mixture, around, confines);
        // Each step changes the mass by at most a quarter, the momentum by about a third, and the
        // angle at which it presses on a wall by a few degrees.
        let time = (longest.min(0.5 * domain.cell_size) / slope.velocity.norm())
            .min(0.25 * jet.stream.mass(mixture) / slope.entrainment)
            .min(0.3 * momentum.max(STALLED * jet.strongest) / slope.force.norm())
            .min(0.1 * momentum / slope.pressing.norm())
            .min(LONGEST_TRAVEL);
        let halfway = slope.apply(jet.stream, around, 0.5 * time);
        let slope = Slope::new(&halfway, mixture, around, confines);
        let stride = slope.velocity * time;

        // The flow turns half a radius short of a wall, and entrains nothing while it does.
        let direction = stride.try_normalize(0.0).unwrap_or_default();
        let (ahead, wall) = domain.walk(jet.spot, stride + direction * (0.5 * jet.radius));
        let free = ((ahead.point - jet.spot.point).norm() - 0.5 * jet.radius) / stride.norm();
        let taken = wall.map_or(1.0, |_| free.clamp(0.0, 1.0));
        let (time, length) = (time * taken, stride.norm() * taken);
        jet.stream = slope.apply(jet.stream, around, time);
        jet.pressed -= slope.pressing.component_mul(&jet.held) * time;
        jet.spot = domain.walk(jet.spot, stride * taken).0;
        let mut radius = jet.own_radius(mixture, confines.openness);
        if jet.shelter.is_crowded() {
            radius = radius.max(jet.radius + slope.spread * length);
        }
        jet.radius = radius.min(jet.radius + FASTEST_SPREAD * length);
        jet.background = around.load[GAS];
        jet.steps += 1;
        let station = jet.station(mixture);
        let bulk = ROUND_BULK * swelling(mixture, station.peak, station.background);
        jet.stream.pass(time, &station, bulk);
        self.traces.extend(jet.strand, station, jet.stream.lead);
        Step {
            direction,
            length,
            entrained: slope.entrainment * time,
            hit: wall.map(|wall| (ahead, wall)),
        }
    }

    /// Deals with the walls that a jet has been sliding along. Returns whether it goes on.
    fn slide(&mut self, jet: &mut Jet, step: &Step) -> bool {
        for axis in 0..3 {
            let normal = Vector3::ith(axis, jet.held[axis]);
            if normal[axis] == 0.0 {
                continue;
            }
            let (spot, wall) = self.domain.walk(jet.spot, normal * -jet.radius);
            let Some(wall) = wall.filter(|_| jet.pressed[axis] >= 0.0) else {
                // The wall has ended, or the jet pulls away from it.
                jet.stream.momentum -= normal * jet.pressed[axis].min(0.0);
                (jet.held[axis], jet.pressed[axis]) = (0.0, 0.0);
                continue;
            };
            let contact = Contact::along(spot, wall, step.direction, step.length, 2.0 * jet.radius);
            if !self.skim(&contact, &mut jet.stream, 1.0) {
                return false;
            }
            let momentum = jet.stream.momentum - normal * jet.pressed[axis];
            if jet.pressed[axis] >= STEEP * momentum.norm() {
                let mut impact = jet.shed(1.0, spot, wall);
                impact.stream.momentum = momentum;
                if let Some(first) = jet.first_impact {
                    self.reunite(first, &mut impact);
                }
                self.swarm.impacts.push(impact);
                return false;
            }
        }
        true
    }

    /// Gives back to a jet that has slid only a short way the part that it shed at first.
    fn reunite(&mut self, first: usize, impact: &mut Impact) {
        let first = &mut self.swarm.impacts[first];
        let radii = (impact.spot.point - first.spot.point).norm() / first.radius;
        let share = (2.0 - radii / ONE_IMPACT).min(1.0);
        if share > 0.0 && first.wall.normal() == impact.wall.normal() {
            let (part, from) = (first.stream.split_off(share), first.spot.point);
            let radius = first.radius;
            impact.stream = self.join(&impact.stream, &part);
            let weight = part.flow / impact.stream.flow;
            impact.radius = impact.radius.max(radius * weight.sqrt());
            impact.spot = self
                .domain
                .walk(impact.spot, (from - impact.spot.point) * weight)
                .0;
        }
    }

    /// Parts a jet that has come to a wall into what fans out and what slides.
    fn meet_wall(&mut self, jet: &mut Jet, step: &Step) -> Fate {
        let Some((spot, wall)) = step.hit else {
            return Fate::GoesOn;
        };
        let (axis, normal) = (wall.axis, wall.normal());
        let sine = step.direction[axis]
            .abs()
            .max(jet.stream.direction()[axis].abs());
        let share = ((sine - GLANCING) / (STEEP - GLANCING)).clamp(0.0, 1.0);
        let mut fate = Fate::GoesOn;
        if share > 0.0 {
            let impact = jet.shed(share, spot, wall);
            if self.will_lift_off(&impact, jet.ring.around.load) {
                fate = Fate::Paused;
            }
            jet.first_impact = Some(self.swarm.impacts.len());
            self.swarm.impacts.push(impact);
        }
        jet.held[axis] = normal[axis];
        jet.pressed[axis] = (-jet.stream.momentum.dot(&normal)).max(0.0);
        jet.stream.momentum[axis] = 0.0;
        if share < 1.0 { fate } else { Fate::Spent }
    }

    /// Whether the grid is to take the jet over.
    fn is_over(&self, jet: &mut Jet, around: &Around, openness: f64) -> bool {
        let (grain, momentum) = (self.grain(), jet.stream.momentum);
        if momentum.norm() < STALLED * jet.strongest {
            // A fountain that is still thin falls back as a plume, once.
            let Some(aim) = jet.aim.filter(|_| jet.radius <= WIDEST_FOUNTAIN * grain) else {
                return true;
            };
            if momentum.dot(&aim) < 0.0 {
                (jet.aim, jet.strongest) = (None, 0.0);
            }
        }
        let slip = jet.stream.velocity(self.air.mixture) - around.velocity;
        let is_adrift = jet.radius > grain && slip.norm() < around.velocity.norm();
        jet.radius >= RESOLVED_RADIUS * self.domain.cell_size
            || openness < CONFINED
            || is_adrift
            || jet.stream.travel > LONGEST_TRAVEL
            || jet.steps >= MOST_STEPS
    }

    fn renew_ring(&mut self, jet: &mut Jet) {
        let radius = jet.radius.min(RESOLVED_RADIUS * self.domain.cell_size);
        jet.ring.drain(self.domain, self.exchange);
        let intake = self.exchange.routes.open();
        jet.ring = Ring::ahead(self.domain, self.air, jet.spot, &jet.stream, radius, intake);
    }

    pub(super) fn record(&mut self, jet: &Jet) {
        let station = jet.station(self.air.mixture);
        self.traces.extend(jet.strand, station, jet.stream.lead);
    }
}
