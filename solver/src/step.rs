//! The time step.

use crate::error::{Failure, SolveError};
use crate::flow::{Carrier, Forces, squared_wave_frequency};
use crate::jets::Tracer;
use crate::pace::Limits;
use crate::simulation::Simulation;
use crate::stage::Stage;
use crate::threads::join;

/// Rounding alone takes a mole fraction past 0 or 1 by far less than this.
const LARGEST_OVERSHOOT: f64 = 1e-4;
/// The largest change in a closed space's pressure, as a share of the pressure outside.
const LARGEST_OVERPRESSURE: f64 = 0.5;
/// Keeps the count of steps to a target finite, s.
const LONGEST_HORIZON: f64 = 1e9;

/// The stretch of time that a step covers, s.
#[derive(Clone, Copy)]
struct Span {
    length: f64,
    /// Kept apart from the length, so that rounding cannot miss an event.
    end: f64,
}

impl Simulation {
    /// Takes one step, of such a length that later ones land exactly on `time`.
    pub fn step_towards(&mut self, time: f64) -> Result<(), SolveError> {
        self.step_in_stages(time, &mut |_| {})
    }

    /// Like [`Self::step_towards`], and calls `done` after each stage.
    #[doc(hidden)]
    pub fn step_in_stages(
        &mut self,
        time: f64,
        done: &mut dyn FnMut(Stage),
    ) -> Result<(), SolveError> {
        self.plan_step(time).map_or(Ok(()), |span| {
            let time = span.end;
            (self.step(span, done)).map_err(|cause| SolveError { time, cause })
        })
    }

    /// Steps until `time`.
    pub fn advance_to(&mut self, time: f64) -> Result<(), SolveError> {
        while self.controls.time < time {
            self.step_towards(time)?;
        }
        Ok(())
    }

    fn step(&mut self, span: Span, done: &mut dyn FnMut(Stage)) -> Result<(), Failure> {
        self.release_gas(span);
        self.carry_gas_and_heat(span, done);
        self.heat_air(span)?;
        done(Stage::Values);
        self.operate_plant(span)?;
        let is_threaded = self.domain.layout.is_threaded();
        let (book, accelerate) = self.sources_and_forces();
        if is_threaded {
            join(book, || accelerate(span));
        } else {
            book();
            done(Stage::Sources);
            accelerate(span);
        }
        done(Stage::Momentum);
        self.project()?;
        done(Stage::Projection);
        self.update_mixing();
        done(Stage::Turbulence);
        self.assess_flow()?;
        done(Stage::Rates);
        Ok(())
    }

    /// The next step towards `time`, unless that has been reached.
    fn plan_step(&mut self, time: f64) -> Option<Span> {
        let now = self.controls.time;
        let until = time
            .min(self.controls.next_event(&self.scenario, &self.details))
            .min(now + LONGEST_HORIZON);
        if time.is_nan() || until <= now {
            return None;
        }
        let heating = (self.heat.as_ref()).map_or(f64::INFINITY, |heat| heat.longest_step);
        let stable = self.limits.shortest().min(heating);
        let length = self.pace.next_step(stable, until - now);
        let end = if length < until - now {
            now + length
        } else {
            until
        };
        Some(Span { length, end })
    }

    /// From rest, the first projection is the jolt that starts the flow, and the second finds its
    /// pressure. Air in motion keeps the pressure that it has.
    pub(crate) fn restart(&mut self, is_at_rest: bool) -> Result<(), Failure> {
        self.refresh_values()?;
        self.watch_alarms();
        self.switch_openings();
        if is_at_rest {
            self.jolt()?;
            self.air.pressure[self.domain.layout.active()].fill(0.0);
        }
        self.jolt()?;
        self.update_mixing();
        self.assess_flow()
    }

    /// Fits the flow to the sources, in no time.
    fn jolt(&mut self) -> Result<(), Failure> {
        let active = self.domain.layout.active();
        for (next, now) in self.momentum.next.iter_mut().zip(&self.air.velocity) {
            next[active.clone()].copy_from_slice(&now[active.clone()]);
        }
        self.drive_fans()?;
        self.book_sources();
        self.project()
    }

    fn release_gas(&mut self, Span { length, .. }: Span) {
        self.leaks.settle(&self.scenario, &self.controls, length);
        self.exchange.settle(&self.leaks.flows);
        self.vented_mass +=
            self.exchange.gas_to_outdoors(&self.leaks.flows) * self.leaks.density * length;
    }

    fn carry_gas_and_heat(&mut self, Span { length, .. }: Span, done: &mut dyn FnMut(Stage)) {
        let (domain, air, exchange) = (&self.domain, &mut self.air, &self.exchange);
        let slope_weight = &mut self.momentum.next[0];
        self.rates.weigh_slopes(domain, length, slope_weight);
        done(Stage::Slopes);
        let carrier = Carrier {
            domain,
            eddy_viscosity: &self.turbulence.eddy_viscosity,
            rates: &self.rates,
            slope_weight,
            exchange,
            step: length,
        };
        air.transport(&carrier, &self.leaks.flows, &mut self.fast_cells);
        done(Stage::Transport);
        let vented = air.correct_fast_cells(&carrier, &mut self.fast_cells);
        self.vented_mass += vented * self.leaks.density;
        air.mix_thin_layers(domain, &self.turbulence, length);
        done(Stage::FastCells);
    }

    fn heat_air(&mut self, span: Span) -> Result<(), Failure> {
        if let Some(heat) = &self.heat {
            heat.apply(&mut self.air, &self.turbulence, span.length);
        }
        self.refresh_values()
    }

    /// Moves the clock on, and lets the detectors, openings and fans respond.
    fn operate_plant(&mut self, span: Span) -> Result<(), Failure> {
        self.controls.time = span.end;
        self.steps += 1;
        self.watch_alarms();
        self.switch_openings();
        self.openings.note_draughts();
        self.drive_fans()
    }

    pub(crate) fn update_mixing(&mut self) {
        self.turbulence.update(&self.domain, &self.air);
    }

    pub(crate) fn refresh_values(&mut self) -> Result<(), Failure> {
        let extremes = self.air.refresh_values(&self.domain);
        let is_wild =
            |warmth: &f64| (self.heat.as_ref()).is_some_and(|heat| !heat.range.contains(warmth));
        if let Some(warmth) = extremes.warmth.into_iter().find(is_wild) {
            return Err(Failure::Temperature {
                temperature: (1.0 + warmth) * self.scenario.ambient.temperature,
            });
        }
        if extremes.overshoot > LARGEST_OVERSHOOT {
            return Err(Failure::Unbounded {
                excess: extremes.overshoot,
            });
        }
        Ok(())
    }

    /// Books the fans and the leaks for the coming step.
    pub(crate) fn book_sources(&mut self) {
        self.sources_and_forces().0();
    }

    /// Two jobs that can be done side by side: booking those, and predicting the velocity under
    /// what was booked before.
    fn sources_and_forces(&mut self) -> (impl FnOnce() + Send, impl FnOnce(Span) + Send) {
        let Self {
            scenario,
            details,
            domain,
            air,
            controls,
            exchange,
            traces,
            fans,
            openings,
            swarm,
            leaks,
            pace,
            momentum,
            turbulence,
            rates,
            ..
        } = self;
        let (domain, air) = (&*domain, &*air);
        exchange.retire(&mut momentum.exchanged);
        let book = move || {
            fans.set_flows(&scenario.fans, details, controls);
            traces.clear();
            let mut tracer = Tracer {
                domain,
                air,
                scenario,
                details,
                controls,
                fan_flows: &fans.flows,
                draughts: &openings.draughts,
                exchange,
                traces,
                swarm,
            };
            leaks.emit(pace.0, &mut tracer);
            fans.blow(&scenario.fans, &traces.captured, domain, air, exchange);
        };
        let accelerate = move |span: Span| {
            momentum.predict(&Forces {
                domain,
                air,
                turbulence,
                rates,
                step: span.length as f32,
            });
        };
        (book, accelerate)
    }

    /// Fits the predicted velocity to the sources, and books the flows through the openings.
    fn project(&mut self) -> Result<(), Failure> {
        self.momentum.commit(&mut self.air);
        self.trade_room();
        let projected = self.projection.project(
            &self.domain,
            &mut self.air,
            &mut self.openings,
            &self.exchange,
            &self.leaks.flows,
            self.pace.0,
        );
        self.trade_room();
        projected?;
        (self.openings).carry(&self.air, &self.traces.crossings, &mut self.exchange);
        Ok(())
    }

    /// The rates and the turbulence are found anew after each projection, so it works in their fields.
    fn trade_room(&mut self) {
        let ([a, b, c], turbulence) = (self.rates.room(), &mut self.turbulence);
        let room = [
            a,
            b,
            c,
            &mut turbulence.eddy_viscosity,
            &mut turbulence.friction,
        ];
        self.projection.trade_room(room);
    }

    /// Finds the new flow's longest stable step, and checks that it makes sense.
    pub(crate) fn assess_flow(&mut self) -> Result<(), Failure> {
        self.rates
            .update(&self.domain, &self.air, &self.turbulence, &self.exchange);
        let waves = squared_wave_frequency(&self.domain, &self.air);
        self.limits = Limits::new(&self.domain, &self.rates, waves);

        let is_suspect = self.rates.fastest * self.domain.cell_size > Failure::FASTEST_AIR;
        if !self.projection.energy.is_finite()
            || (is_suspect && self.max_speed() > Failure::FASTEST_AIR)
        {
            return Err(Failure::DIVERGED);
        }
        match self
            .projection
            .overpressures
            .iter()
            .find(|ratio| ratio.abs() > LARGEST_OVERPRESSURE)
        {
            Some(ratio) => Err(Failure::Overpressure {
                gauge: ratio * self.scenario.ambient.pressure,
            }),
            None => Ok(()),
        }
    }
}
