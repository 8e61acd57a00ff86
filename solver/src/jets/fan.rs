//! Jet fans: jets that are fed by the air around them.

use nalgebra::Vector3;

use super::stream::Stream;
use super::tracer::Tracer;
use crate::scenario::JetFan;
use crate::step_cause::StepCause;

/// The intake draws from a block of this many coarse cells a side, behind the outlet.
/// A single cell would be emptied many times in a step.
const INTAKE_POINTS: usize = 3;

impl Tracer<'_> {
    /// Starts a fan's jet, if it is running.
    pub(super) fn start_jet_fan(&mut self, index: usize, fan: &JetFan) {
        let ramp = self.details.jet_fan_ramps.get(&index);
        let speed = self.controls.speed_of(&fan.schedule, ramp);
        let age = self.controls.in_service_for(&fan.schedule);
        let Some(age) = age.filter(|_| speed > 0.0) else {
            return;
        };
        let (domain, direction) = (self.domain, fan.direction.normalize());
        let outlet = domain.spot(&fan.at);
        let (intake, _) = domain.walk(outlet, direction * -domain.cell_size);
        let mut stream = Stream {
            lead: age,
            ..Stream::default()
        };
        let size = domain.paced_size(intake.index);
        let flow = speed * fan.flow / INTAKE_POINTS.pow(2) as f64;
        for (i, j) in ndarray::indices([INTAKE_POINTS; 2]) {
            let [i, j] = [i, j].map(|n| n as f64 - (INTAKE_POINTS - 1) as f64 / 2.0);
            let (spot, _) = domain.walk(intake, Vector3::new(i * size.x, j * size.y, 0.0));
            let cells = domain.stack(spot, INTAKE_POINTS as f64 * size.z);
            self.entrain(&mut stream, flow, cells);
        }
        stream.momentum = direction * (stream.mass(self.air.mixture) * speed * fan.velocity);
        self.launch(outlet, stream, StepCause::JetFan(index));
    }
}
