//! Finds the places where gas can gather, from the cells alone, however the room was drawn.

mod cells;
mod chambers;
mod traps;

use buildup_mesh::Mesh;

use crate::air::{Air, Cell};
use cells::Cells;

/// The least air in a pocket that counts, m³.
const SMALLEST_VOLUME: f64 = 0.25;
/// Its least thickness: twice its volume over the area of its walls, m. The gap behind a cabinet is
/// thinner, and so is a hollow under 0.1 m deep. It is just under 0.2, so that a 0.2 m gap counts.
const THINNEST: f64 = 0.195;
/// A chamber with more than this share of its zone's air is that zone in all but name.
const LARGEST_SHARE: f64 = 0.9;

pub(crate) struct Pocket {
    /// In the order of the grid.
    pub cells: Vec<Cell>,
    /// For a trap, the volume of the chamber that it opens into. A chamber encloses itself.
    pub open_to: Option<f64>,
    /// Whether it is a trap for a gas that rises.
    pub is_overhead: bool,
}

/// The chambers that narrow ways set apart, and then the traps for each way that the gas goes.
pub(crate) fn find(mesh: &Mesh, air: &Air, rises: &[bool]) -> Vec<Pocket> {
    let cells = Cells::new(air);
    if cells.is_bare_box() {
        return Vec::new();
    }
    let (labels, volumes) = chambers::find(cells, SMALLEST_VOLUME);
    let mut zone_of = vec![None; volumes.len()];
    for index in cells.fluid() {
        let zone: &mut Option<_> = &mut zone_of[labels[index] as usize];
        *zone = zone.or_else(|| mesh.zone(cells.at(index)));
    }
    let mut zone_volumes = vec![0.0; mesh.zone_count()];
    let in_zones = || zone_of.iter().zip(&volumes);
    in_zones()
        .for_each(|(zone, volume)| zone.iter().for_each(|&zone| zone_volumes[zone] += volume));
    let start = |(zone, volume): (&Option<usize>, &f64)| {
        zone.filter(|&zone| *volume <= LARGEST_SHARE * zone_volumes[zone])
            .map(|_| Vec::new())
    };
    let mut members: Vec<_> = in_zones().map(start).collect();
    for index in cells.fluid() {
        if let Some(members) = &mut members[labels[index] as usize] {
            members.push(index);
        }
    }
    let chambers = members
        .into_iter()
        .flatten()
        .map(|members| (members, None, false));
    let traps = rises.iter().flat_map(|&rises| {
        let trap = |members: Vec<usize>| {
            let chamber = volumes[labels[members[0]] as usize];
            (members, Some(chamber), rises)
        };
        Vec::from_iter(traps::find(cells, &labels, rises).into_iter().map(trap))
    });
    let found = chambers
        .chain(traps)
        .map(|(members, open_to, is_overhead)| Pocket {
            cells: members.into_iter().map(|index| cells.at(index)).collect(),
            open_to,
            is_overhead,
        });
    found.filter(|pocket| pocket.counts(mesh, air)).collect()
}

impl Pocket {
    fn counts(&self, mesh: &Mesh, air: &Air) -> bool {
        let (cells, mut volume, mut walls) = (Cells::new(air), 0.0, 0.0);
        for layer in self.cells.chunk_by(|a, b| a[2] == b[2]) {
            let areas = cells.areas(layer[0][2]);
            volume += layer.len() as f64 * air.grid.volume_in(layer[0][2]);
            for &cell in layer {
                cells.around(air.index(cell), |axis, beyond| {
                    walls += beyond.map_or(areas[axis], |_| 0.0)
                });
            }
        }
        let is_large = |volume: f64| volume >= SMALLEST_VOLUME && 2.0 * volume >= THINNEST * walls;
        let bounds = air.around(self.cells.iter().copied());
        let size = bounds.size();
        // A sliver that catches a row of cells seems as wide as they are.
        let is_narrow = size.x.min(size.y) < 1.5 * air.spacing.x.max(air.spacing.y);
        is_large(volume) && (!is_narrow || is_large(mesh.region(bounds).free_volume))
    }
}
