//! Buoyant spreading in gaps that are one cell high, such as under a car.
//!
//! Light gas runs along the top of a gap as air comes in beneath it. One cell cannot hold both
//! flows, so their exchange, ¼·√(g′·h) times the difference (Benjamin), is added as mixing.

use super::air::Buoyancy;
use crate::grid::Domain;

const EXCHANGE_FROUDE: f32 = 0.25;

pub(super) struct Gaps(Vec<usize>);

impl Gaps {
    pub fn new(domain: &Domain) -> Self {
        let is_gap = |&cell: &usize| {
            let is_closed = |high| domain.neighbour(cell, 2, high).is_none();
            domain.is_fluid(cell) && is_closed(false) && is_closed(true)
        };
        Self(domain.layout.active().filter(is_gap).collect())
    }

    pub fn stir(
        &self,
        domain: &Domain,
        buoyancy: Buoyancy,
        schmidt: f32,
        eddy_viscosity: &mut [f32],
    ) {
        let values = buoyancy.values;
        for &cell in &self.0 {
            let volume = domain.volume(cell) as f32;
            let scale = schmidt * EXCHANGE_FROUDE * (volume * buoyancy.scale.abs()).sqrt();
            let beside = (0..4).filter_map(|side| domain.neighbour(cell, side / 2, side % 2 == 1));
            let difference = beside.fold(0.0, |most: f32, other| {
                most.max((values[other] - values[cell]).abs())
            });
            eddy_viscosity[cell] += scale * difference.sqrt();
        }
    }
}
