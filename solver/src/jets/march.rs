//! Follows all the jets together, so that those that meet are level when they do.

use buildup_analytic::Section;
use nalgebra::Vector3;

use super::crowd::{Move, SLENDER, Shelter, Status, next_move};
use super::free::{MOST_STEPS, RESOLVED_RADIUS};
use super::jet::{Jet, LONGEST_TRAVEL};
use super::ring::Ring;
use super::slope::{Around, Confines, JET_ENTRAINMENT};
use super::stream::Stream;
use super::tracer::Tracer;
use crate::grid::Spot;
use crate::mixture::GAS;
use crate::step_cause::StepCause;

/// The most times that gas may start afresh as a jet, beyond an opening or off a wall.
const MOST_RESTARTS: usize = 4;
/// A jet inside another has joined it once it has entrained this share of that one's flow.
const MOST_BORROWED: f64 = 0.5;

impl Tracer<'_> {
    /// Starts the jet of a leak that has run for `age` s.
    pub fn start_leak(&mut self, index: usize, nozzle: Spot, stream: Stream, age: f64) {
        self.swarm.age = self.swarm.age.max(age);
        self.launch(nozzle, stream, StepCause::Leak(index));
    }

    /// Follows the leaks that were started, and the jet fans, until the grid or a vent has all of them.
    pub fn follow_all(&mut self) {
        for (index, fan) in self.scenario.jet_fans.iter().enumerate() {
            self.start_jet_fan(index, fan);
        }
        let fans = self.scenario.fans.len();
        self.swarm.captured.resize(fans, Stream::default());
        for restarts in 0..=MOST_RESTARTS {
            self.swarm.may_restart = restarts < MOST_RESTARTS;
            self.march();
            self.swarm.jets.clear();
            self.swarm.heads.clear();
            for impact in 0..self.swarm.impacts.len() {
                self.strike(impact);
            }
            self.swarm.impacts.clear();
            while let Some(jet) = self.swarm.paused.pop() {
                self.enlist(Jet {
                    first_impact: None,
                    ..jet
                });
            }
        }
        self.empty_fans();
        self.swarm.age = 0.0;
    }

    pub(super) fn launch(&mut self, spot: Spot, stream: Stream, owner: StepCause) {
        let widest = RESOLVED_RADIUS * self.domain.cell_size;
        let radius = stream.radius(self.air.mixture).min(widest);
        let intake = self.exchange.routes.open();
        let ring = Ring::ahead(self.domain, self.air, spot, &stream, radius, intake);
        let jet = Jet {
            spot,
            stream,
            radius,
            background: ring.around.load[GAS],
            ring,
            shelter: Shelter::NONE,
            held: Vector3::zeros(),
            pressed: Vector3::zeros(),
            aim: Some(stream.momentum),
            strongest: 0.0,
            first_impact: None,
            nozzle_mass: match stream.travel {
                0.0 => stream.mass(self.air.mixture),
                _ => 0.0,
            },
            steps: 0,
            strand: self.traces.begin(Section::Round, owner),
            owner,
        };

        self.record(&jet);
        self.enlist(jet);
    }

    fn enlist(&mut self, jet: Jet) {
        self.swarm.heads.push(jet.head(Status::Running));
        self.swarm.jets.push(jet);
    }

    /// Gives each jet its turn, until all have ended. If all wait for each other, the thinnest goes on.
    fn march(&mut self) {
        loop {
            let mut has_moved = false;
            for index in 0..self.swarm.heads.len() {
                let heads = &self.swarm.heads;
                let head = &heads[index];
                let waits = |blocker: usize| head.waits_for(&heads[blocker]);
                if head.status == Status::Running && !head.blocker.is_some_and(waits) {
                    has_moved |= self.take_turn(index, true);
                }
            }
            if !has_moved {
                let heads = self.swarm.heads.iter().enumerate();
                let running = heads.filter(|(_, head)| head.status == Status::Running);
                let Some((thinnest, _)) = running.min_by(|a, b| a.1.radius.total_cmp(&b.1.radius))
                else {
                    return;
                };
                self.take_turn(thinnest, false);
            }
        }
    }

    /// Returns whether the jet moved.
    fn take_turn(&mut self, index: usize, patient: bool) -> bool {
        let next = next_move(self.domain, &self.swarm.heads, index, patient);
        let mut jet = self.swarm.jets[index];
        let status = match next {
            Move::Wait(blocker) => {
                self.swarm.heads[index].blocker = Some(blocker);
                return false;
            }
            Move::Ride(host) => self.ride(&mut jet, host),
            Move::Merge(other) => self.merge(&mut jet, other),
            Move::Run { clearance, shelter } => {
                jet.shelter = shelter;
                self.run(&mut jet, clearance)
            }
        };
        self.replace(index, jet, status);
        true
    }

    fn replace(&mut self, index: usize, jet: Jet, status: Status) {
        self.swarm.heads[index] = jet.head(status);
        self.swarm.jets[index] = jet;
    }

    /// Makes one jet of two, in the place of the other.
    fn merge(&mut self, jet: &mut Jet, index: usize) -> Status {
        let (domain, mixture) = (self.domain, self.air.mixture);
        let mut other = self.swarm.jets[index];
        let stream = self.join(&jet.stream, &other.stream);
        let offset = jet.spot.point - other.spot.point;
        let (spot, _) = domain.walk(other.spot, offset * (jet.stream.flow / stream.flow));
        for part in [&mut *jet, &mut other] {
            part.ring.drain(domain, self.exchange);
            // Its strand goes on to where the new one starts.
            let (direction, mut end) = (part.stream.direction(), *part);
            let behind = (spot.point - part.spot.point).dot(&direction).max(0.0);
            end.spot = domain.walk(part.spot, direction * behind).0;
            self.record(&end);
        }
        let stronger = match jet.stream.momentum.norm() > other.stream.momentum.norm() {
            true => &*jet,
            false => &other,
        };
        let merged = Jet {
            spot,
            stream,
            radius: stream
                .radius(mixture)
                .clamp(stronger.radius, 2.0 * stronger.radius),
            held: Vector3::zeros(),
            pressed: Vector3::zeros(),
            strongest: 0.0,
            strand: self.traces.begin(Section::Round, stronger.owner),
            ..*stronger
        };
        self.record(&merged);
        self.replace(index, merged, Status::Running);
        Status::Merged
    }

    /// Follows a thin jet in the stream of a wide one, until it is lost in it or has crossed it.
    fn ride(&mut self, jet: &mut Jet, index: usize) -> Status {
        let (mut host, head) = (self.swarm.jets[index], self.swarm.heads[index]);
        let velocity = host.stream.velocity(self.air.mixture);
        let around = Around {
            load: host.stream.load(),
            velocity,
            stirring: JET_ENTRAINMENT * velocity.norm(),
            drag: 0.0,
        };
        jet.ring.drain(self.domain, self.exchange);
        (jet.held, jet.pressed, jet.shelter) = (Vector3::zeros(), Vector3::zeros(), Shelter::NONE);
        let confines = Confines {
            edge: 1.0,
            ..jet.confines(self.air.mixture)
        };
        let entering = jet.stream;
        let borrowed = |jet: &Jet| (jet.stream.flow - entering.flow) / host.stream.flow;
        let has_crossed = loop {
            let step = self.step(jet, &around, &confines, host.radius);
            if step.hit.is_some()
                || jet.radius >= SLENDER * host.radius
                || borrowed(jet) >= MOST_BORROWED
                || jet.stream.travel > LONGEST_TRAVEL
                || jet.steps >= MOST_STEPS
            {
                break false;
            }
            let bearing = head.bearing(jet.spot.point);
            if bearing.aside > bearing.radius {
                break true;
            }
        };
        let own = Stream {
            lead: jet.stream.lead,
            ..entering
        };
        if has_crossed {
            let taken = host.stream.split_off(borrowed(jet));
            jet.stream = Stream {
                momentum: jet.stream.momentum,
                travel: jet.stream.travel,
                ..self.join(&own, &taken)
            };
        } else {
            host.stream = self.join(&host.stream, &own);
        }
        self.replace(index, host, Status::Running);
        match has_crossed {
            true => Status::Running,
            false => Status::Merged,
        }
    }
}
