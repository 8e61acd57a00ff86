//! The mean flows between bands over a stretch of real steps. Waves and sloshing cancel in them.

use std::collections::BTreeMap;

use super::bands::Bands;
use crate::grid::{Domain, Field};
use crate::simulation::Simulation;
use crate::state::{SavedState, StateError, fill, mismatch};

pub(super) struct Currents {
    /// How far the air has risen through each cell's lower face, m.
    rise: Field,
    /// The air that vents have taken from one band to another, or outdoors, m³.
    vented: BTreeMap<(usize, Option<usize>), f64>,
    /// The time that they cover, s.
    span: f64,
}

impl Currents {
    pub fn new(domain: &Domain) -> Self {
        Self {
            rise: domain.layout.field(),
            vented: BTreeMap::new(),
            span: 0.0,
        }
    }

    pub fn clear(&mut self) {
        self.rise.fill(0.0);
        self.vented.clear();
        self.span = 0.0;
    }

    pub fn add(&mut self, simulation: &Simulation, bands: &Bands, step: f64) {
        for (rise, speed) in self.rise.iter_mut().zip(&*simulation.air.velocity[2]) {
            *rise += speed * step as f32;
        }
        for transfer in simulation.exchange.transfers() {
            let way = (bands.of(transfer.from), transfer.to.map(|to| bands.of(to)));
            *self.vented.entry(way).or_default() += transfer.flow * step;
        }
        self.span += step;
    }

    /// The upward speed on a cell's lower face, m/s.
    pub fn rise(&self, cell: usize) -> f64 {
        f64::from(self.rise[cell]) / self.span
    }

    /// The flows through vents, each from a band and to one, m³/s.
    pub fn through_vents(&self) -> impl Iterator<Item = (usize, Option<usize>, f64)> {
        (self.vented.iter()).map(|(&(from, to), volume)| (from, to, volume / self.span))
    }

    pub fn save<'a>(&'a self, state: &mut SavedState<'a>) {
        let ways = self.vented.iter();
        let ways = ways.flat_map(|(&(from, to), &volume)| {
            [from as f64, to.map_or(f64::NAN, |to| to as f64), volume]
        });
        state
            .lists
            .insert("settling_vents".into(), ways.chain([self.span]).collect());
        state
            .fields
            .insert("settling_rise".into(), self.rise.interior().into());
    }

    pub fn restore(&mut self, state: &SavedState, bands: &Bands) -> Result<(), StateError> {
        let misfit = || mismatch("settling_vents");
        let (ways, &[span]) = state
            .lists
            .get("settling_vents")
            .ok_or_else(misfit)?
            .as_chunks()
        else {
            return Err(misfit());
        };
        for &[from, to, volume] in ways {
            if from.max(to) as usize >= bands.count() {
                return Err(misfit());
            }
            self.vented.insert(
                (from as usize, (!to.is_nan()).then_some(to as usize)),
                volume,
            );
        }
        self.span = span;
        fill(&mut self.rise, "settling_rise", &state.fields)
    }
}
