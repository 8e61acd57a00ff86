//! Heat into and out of the air.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use buildup_analytic::{AIR_MOLAR_HEAT_CAPACITY, Ambient, GRAVITY};

use crate::details::Details;
use crate::flow::{Air, Turbulence};
use crate::grid::{Domain, Wall};
use crate::scenario::Thermal;

/// h = C·ΔT^⅓ in W/(m² K), for turbulent natural convection in air (Walton's correlations): on an
/// upright surface, and on a level one that the air can and cannot rise from.
const UPRIGHT_CONVECTION: f32 = 1.31;
const UNSTABLE_CONVECTION: f32 = 1.52;
const STABLE_CONVECTION: f32 = 0.76;
/// h = C·u^¾, for the wall law's power of the speed. From 0.1 to 10 m/s it is within 12 % of a
/// turbulent plate 1 m long, whose Nu = 0.037·Re^0.8·Pr^⅓. As in Walton's method, the two add.
const FORCED_CONVECTION: f32 = 6.2;
/// The most that a heater may add to T/T₀ in one step, so that the expansion keeps up.
const LARGEST_RISE: f64 = 0.05;
/// The range of T/T₀ − 1 beyond which a heater's results would mean nothing.
const PLAUSIBLE: [f64; 2] = [-0.5, 1.5];

/// One cell's part of a wall or a surface at a set temperature.
struct Contact {
    cell: usize,
    /// The area over the cell's heat capacity, m² K/J.
    exposure: f32,
    /// The surface's T/T₀ − 1.
    warmth: f32,
    heat_transfer: Option<f32>,
    /// +1 if the surface faces up, −1 if down, and 0 if it is upright.
    facing: f32,
}

impl Contact {
    /// W/(m² K), beside air that has this part in the wall law.
    fn transfer(&self, kelvins_hotter: f32, friction: f32) -> f32 {
        let convection =
            || natural_convection(kelvins_hotter, self.facing) + FORCED_CONVECTION * friction;
        self.heat_transfer.unwrap_or_else(convection)
    }
}

pub(crate) struct Heat {
    temperature: f32,
    /// The values of T/T₀ − 1 that a sound run stays within.
    pub range: RangeInclusive<f64>,
    /// The heated cells, with the rise in T/T₀ per second.
    heating: Vec<(usize, f64)>,
    contacts: Vec<Contact>,
    /// Within this time, air that starts to be heated at rest moves less than a cell, s.
    pub longest_step: f64,
}

impl Heat {
    pub fn new(domain: &Domain, thermal: &Thermal, details: &Details, ambient: &Ambient) -> Self {
        let capacity = ambient.molar_density() * AIR_MOLAR_HEAT_CAPACITY;
        let mut heating = Vec::new();
        for heater in &thermal.heaters {
            let cells = heater
                .cells
                .iter()
                .map(|&(cell, share)| (domain.layout.index(cell), share));
            let volume: f64 = cells
                .clone()
                .map(|(cell, share)| share * domain.volume(cell))
                .sum();
            let rate = heater.power / (volume * capacity * ambient.temperature);
            heating.extend(cells.map(|(cell, share)| (cell, rate * share)));
        }
        let warmth = |temperature: f64| temperature / ambient.temperature - 1.0;
        let mut contacts = Vec::new();
        let mut touch =
            |(cell, wall, area): (usize, Wall, f64), warmth: f64, fixed: Option<f64>| {
                contacts.extend(domain.beside(cell, wall).map(|(cell, share)| Contact {
                    cell,
                    exposure: (share * area / (capacity * domain.volume(cell))) as f32,
                    warmth: warmth as f32,
                    heat_transfer: fixed.map(|transfer| transfer as f32),
                    facing: wall.normal().z as f32,
                }));
            };
        let mut held = BTreeMap::new();
        for surface in &thermal.surfaces {
            for piece @ (cell, wall, area) in domain.on_surface(&surface.patch) {
                touch(piece, warmth(surface.temperature), surface.heat_transfer);
                *held.entry((cell, wall.axis, wall.high)).or_insert(0.0) += area;
            }
        }
        let fixed = (!details.convective_walls).then_some(thermal.wall_heat_transfer);
        for (cell, wall, area) in walls(domain).filter(|_| fixed != Some(0.0)) {
            let left = area - held.get(&(cell, wall.axis, wall.high)).unwrap_or(&0.0);
            if left > 0.0 {
                touch((cell, wall, left), 0.0, fixed);
            }
        }
        contacts.sort_by_key(|contact| contact.cell);
        let sources = thermal.surfaces.iter().map(|surface| &surface.temperature);
        let sources = sources.chain(details.leak_temperatures.values());
        let [coldest, hottest] = sources.fold(PLAUSIBLE, |[low, high], &source| {
            [
                low.min(warmth(0.9 * source)),
                high.max(warmth(1.1 * source)),
            ]
        });
        let coarse_height = domain.cell_size.powi(3) / (domain.plan[0] * domain.plan[1]);
        let fastest = heating
            .iter()
            .map(|(_, rate)| rate.abs())
            .fold(0.0, f64::max);
        Self {
            temperature: ambient.temperature as f32,
            range: coldest..=hottest,
            heating,
            contacts,
            longest_step: (coarse_height / (GRAVITY * fastest))
                .cbrt()
                .min(LARGEST_RISE / fastest),
        }
    }

    /// The share of any further warmth that cells would give to surfaces per second.
    pub fn cooling_rates<'a>(
        &'a self,
        air: &'a Air,
        turbulence: &'a Turbulence,
    ) -> impl Iterator<Item = (usize, f64)> {
        self.contacts.iter().map(|contact| {
            let difference =
                contact.warmth - (air.mixture.temperature(air.load(contact.cell)) - 1.0) as f32;
            let transfer = contact.transfer(
                difference * self.temperature,
                turbulence.friction[contact.cell],
            );
            (contact.cell, f64::from(transfer * contact.exposure))
        })
    }

    pub fn apply(&self, air: &mut Air, turbulence: &Turbulence, step: f64) {
        let Some(warmth) = &mut air.warmth else {
            return;
        };
        let content = &mut *warmth.scalar.content;
        for &(cell, rate) in &self.heating {
            content[cell] += rate * step;
        }
        let (surplus, gas, friction) = (&*air.surplus, &*air.gas.value, &*turbulence.friction);
        for contact in &self.contacts {
            let cell = contact.cell;
            let capacity = (1.0 + surplus[cell]) * air.mixture.capacity(gas[cell].into()) as f32;
            let difference = contact.warmth - content[cell] as f32 / capacity;
            let transfer = contact.transfer(difference * self.temperature, friction[cell]);
            // Padé's form of 1 − exp(−x), which never overshoots the surface's temperature.
            let x = transfer * contact.exposure * step as f32;
            content[cell] += f64::from(difference * (x / (1.0 + 0.5 * x / capacity)).min(capacity));
        }
    }
}

/// Each closed face of each cell of air, with its area.
fn walls(domain: &Domain) -> impl Iterator<Item = (usize, Wall, f64)> {
    let cells = domain.layout.active().filter(|&cell| domain.is_fluid(cell));
    let sides = cells.flat_map(|cell| (0..6).map(move |side| (cell, side / 2, side % 2 == 1)));
    let closed = sides.filter(|&(cell, axis, high)| domain.neighbour(cell, axis, high).is_none());
    closed.map(|(cell, axis, high)| {
        (
            cell,
            Wall { axis, high },
            domain.volume(cell) / domain.size(cell)[axis],
        )
    })
}

fn natural_convection(kelvins_hotter: f32, facing: f32) -> f32 {
    let coefficient = match kelvins_hotter * facing {
        rising if rising > 0.0 => UNSTABLE_CONVECTION,
        rising if rising < 0.0 => STABLE_CONVECTION,
        _ => UPRIGHT_CONVECTION,
    };
    coefficient * cube_root(kelvins_hotter.abs())
}

/// Within 0.2 %, at a tenth of the library's cost: a float's bits are nearly its logarithm, and one
/// step of Newton's method follows.
fn cube_root(value: f32) -> f32 {
    let guess = f32::from_bits(value.to_bits() / 3 + 0x2a51_0680);
    (2.0 * guess + value / (guess * guess)) / 3.0
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_cube_root_is_close() {
        for value in (-60..40).map(|power| 1.37_f32.powi(power)) {
            assert!((super::cube_root(value) / value.cbrt() - 1.0).abs() < 2e-3);
        }
        assert!(super::cube_root(0.0) < 1e-9);
    }
}
