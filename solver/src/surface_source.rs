//! Pools and area sources: gas that comes off a surface.

use std::f64::consts::FRAC_2_SQRT_PI;

use buildup_analytic::{Ambient, GRAVITY, Section, Station, mass_transfer_coefficient};
use buildup_mesh::Patch;
use nalgebra::Vector3;

use crate::exchange::Delivery;
use crate::grid::{Domain, Wall};
use crate::jets::{Stream, Tracer, pure_plume};
use crate::mixture::{GAS, Load, WARMTH};
use crate::scenario::Scenario;
use crate::step_cause::StepCause;

/// A boundary layer's 1/e depth over that of the stagnant film with the same mass transfer, taken
/// on the deep side.
const LAYER_PER_FILM: f64 = 2.0;

/// Gas that rises from a floor, or falls from a ceiling, narrows to a plume. Below the first of
/// these widths, in cells, the grid would dilute it at once; from the second on, it can carry it.
const PLUME_WIDTHS: [f64; 2] = [2.0, 4.0];
/// A weak plume from a disc is like one from a point this many diameters behind it (Heskestad).
const VIRTUAL_ORIGIN: f64 = 1.02;
/// A long, narrow source starts at most this many plumes.
const MOST_PLUMES: f64 = 16.0;
/// A boundary layer with a smaller excess drives no plume.
const FAINTEST_LAYER: f64 = 1e-5;

/// The share of an area source's gas that leaves it in plumes below the grid.
pub(crate) fn lifted_share(patch: &Patch, gas: Load, tracer: &Tracer) -> f64 {
    let (domain, [narrow, wide]) = (tracer.domain, PLUME_WIDTHS);
    let lifts = |(_, wall, _): (usize, Wall, f64)| wall.normal().z * lightness(gas, tracer) > 0.0;
    let size = patch.bounds.size();
    let width = (size.x / domain.plan[0]).min(size.y / domain.plan[1]);
    match domain.on_surface(patch).all(lifts) {
        true => ((wide - width) / (wide - narrow)).clamp(0.0, 1.0),
        false => 0.0,
    }
}

/// The buoyancy that pure gas, or a flow of it, gives to the air that dilutes it, over g.
fn lightness(gas: Load, tracer: &Tracer) -> f64 {
    gas[WARMTH] - tracer.air.mixture.heaviness * gas[GAS]
}

/// A surface that gives off gas, and the air over it.
pub(crate) struct Surface<'a> {
    patch: &'a Patch,
    ambient: &'a Ambient,
    diffusivity: f64,
    area: f64,
    /// The gas that it has given off so far, m³.
    released: f64,
    /// The means over the surface of the air's mole fraction and of the mass transfer coefficient.
    background: f64,
    transfer: f64,
}

impl<'a> Surface<'a> {
    pub fn new(patch: &'a Patch, released: f64, scenario: &'a Scenario, tracer: &Tracer) -> Self {
        let (ambient, area) = (&scenario.ambient, patch.area());
        let mut surface = Self {
            patch,
            ambient,
            diffusivity: scenario.gas.diffusivity(ambient),
            area,
            released,
            background: 0.0,
            transfer: 0.0,
        };
        let mut speed = 0.0;
        for (cell, share) in surface.cells(tracer.domain) {
            let mut velocity = tracer.air.velocity_at(tracer.domain, cell);
            velocity[patch.axis.index()] = 0.0;
            speed += share * velocity.norm();
            surface.background += share * tracer.air.load(cell)[GAS];
        }
        surface.transfer =
            mass_transfer_coefficient(speed, area.sqrt(), surface.diffusivity, surface.ambient);
        surface
    }

    /// The cells that stand for the air over the surface, each with its share.
    fn cells<'d>(&self, domain: &'d Domain) -> impl Iterator<Item = (usize, f64)> + use<'a, 'd> {
        let area = self.area;
        domain
            .on_surface(self.patch)
            .flat_map(move |(cell, wall, part)| {
                domain
                    .beside(cell, wall)
                    .map(move |(cell, share)| (cell, share * part / area))
            })
    }

    /// Gives off a flow of gas from a source that has run for `age` s.
    pub fn seep(&self, leak: usize, gas: Load, flow: f64, age: f64, tracer: &mut Tracer) {
        // The inverse of the law of evaporation gives the concentration at the surface.
        let excess = -(1.0 - self.background) * (-flow / (self.area * self.transfer)).exp_m1();
        // While the layer fills, its depth and its excess both grow as the root of the time.
        let peak = self.background + excess * self.filled(excess).sqrt();
        self.record_layer(leak, peak, tracer);

        let lifted = if excess > FAINTEST_LAYER {
            lifted_share(self.patch, gas, tracer)
        } else {
            0.0
        };
        for (cell, _, area) in tracer.domain.on_surface(self.patch) {
            tracer.exchange.deliver(Delivery {
                leak,
                cell: Some(cell),
                share: (1.0 - lifted) * area / self.area,
            });
        }
        if lifted > 0.0 {
            let lead = (self.released - self.held(excess)).max(0.0) / flow;
            let gas = Stream::from_leak(leak, gas * flow, Vector3::zeros(), lead);
            self.lift_off(leak, gas, lifted, excess, age, tracer);
        }
    }

    /// Starts a row of plumes, each from a square of the surface, with a `share` of the gas. Each
    /// leaves as if it came from a point behind the surface, and no richer than the boundary layer,
    /// whose mean excess is half that at the surface, and all of it once the gas blows the air away.
    fn lift_off(
        &self,
        leak: usize,
        gas: Stream,
        share: f64,
        excess: f64,
        age: f64,
        tracer: &mut Tracer,
    ) {
        let (domain, bounds) = (tracer.domain, self.patch.bounds);
        let (size, along) = (bounds.size(), bounds.size().imax());
        let count = (size[along].powi(2) / self.area)
            .round()
            .clamp(1.0, MOST_PLUMES);
        let diameter = FRAC_2_SQRT_PI * (self.area / count).sqrt();
        let buoyancy = GRAVITY * lightness(gas.carried, tracer).abs() / count;
        let [flow, momentum] = pure_plume(buoyancy, VIRTUAL_ORIGIN * diameter);
        let flow = (count * flow).max(gas.flow * (2.0 * (1.0 - self.background) / excess - 1.0));
        let (mut stream, air) = (gas.part(share), share * (flow - gas.flow));
        tracer.entrain(&mut stream, air, self.cells(domain));
        // Undiluted gas leaves the whole surface, and has yet to narrow.
        let mixture = tracer.air.mixture;
        let blown = stream.mass(mixture) * stream.volume(mixture) / (share * self.area * count);
        let momentum = share * momentum + (blown - share * momentum) * gas.flow / flow;
        for plume in 0..count as usize {
            let shift = size[along] * ((plume as f64 + 0.5) / count - 0.5);
            let middle = bounds.centre() + Vector3::ith(along, shift);
            let distance = |cell: usize| (domain.centre(cell) - middle).norm_squared();
            let pieces = domain.on_surface(self.patch);
            if let Some((cell, wall, _)) =
                pieces.min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)))
            {
                let mut part = stream.part(count.recip());
                part.momentum = wall.normal() * momentum;
                tracer.start_leak(leak, domain.spot_in(cell, middle), part, age);
            }
        }
    }

    /// The flux is k·ln((1 − X)/(1 − X_saturated)), which allows for the vapour's own outflow.
    pub fn evaporate(&self, leak: usize, saturation: f64, tracer: &mut Tracer) -> f64 {
        let air = tracer.air;
        let drive = |cell: usize| {
            ((1.0 - air.load(cell)[GAS]) / (1.0 - saturation))
                .ln()
                .max(0.0)
        };
        let mean: f64 = self
            .cells(tracer.domain)
            .map(|(cell, share)| share * drive(cell))
            .sum();
        if mean > 0.0 {
            for (cell, share) in self.cells(tracer.domain) {
                tracer.exchange.deliver(Delivery {
                    leak,
                    cell: Some(cell),
                    share: share * drive(cell) / mean,
                });
            }
            self.record_layer(leak, saturation, tracer);
        }
        self.transfer * self.area * mean
    }

    /// The 1/e depth of the steady boundary layer.
    fn depth(&self) -> f64 {
        LAYER_PER_FILM * self.diffusivity / self.transfer
    }

    /// The gas in a steady layer with this excess at the surface, m³.
    fn held(&self, excess: f64) -> f64 {
        self.area * excess * self.depth() / FRAC_2_SQRT_PI
    }

    /// The share of a steady layer with this excess at the surface that the gas so far can fill.
    fn filled(&self, excess: f64) -> f64 {
        let held = self.held(excess);
        if held > self.released {
            self.released / held
        } else {
            1.0
        }
    }

    /// The boundary layer is far thinner than a cell, and may be all of the flammable cloud.
    fn record_layer(&self, leak: usize, peak: f64, tracer: &mut Tracer) {
        if self.released <= 0.0 {
            return;
        }
        let Some((cell, wall, _)) = tracer.domain.on_surface(self.patch).next() else {
            return;
        };
        let (axis, bounds, normal) = (wall.axis, self.patch.bounds, wall.normal());
        let (size, mut centre) = (bounds.max - bounds.min, (bounds.min + bounds.max) / 2.0);
        centre[axis] =
            tracer.domain.centre(cell)[axis] - 0.5 * normal[axis] * tracer.domain.size(cell)[axis];
        let along = size.imax();
        let strand = tracer
            .traces
            .begin(Section::Sheet { normal }, StepCause::Leak(leak));
        for end in [-0.5, 0.5] {
            tracer.traces.extend(
                strand,
                Station {
                    centre: centre + Vector3::ith(along, end * size[along]),
                    peak,
                    background: self.background,
                    width: self.depth() * self.filled(peak - self.background),
                    half_span: 0.5 * self.area / size[along],
                },
                f64::INFINITY,
            );
        }
    }
}
