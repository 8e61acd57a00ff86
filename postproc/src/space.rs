//! The parts of an enclosure that are measured and judged: the room, its zones and pockets, and named regions.

use std::collections::BTreeSet;
use std::ops::Range;

use buildup_analytic::{AIR_MOLAR_MASS, BuildUpLimits, Gas, build_up_limits, view_factor};
use buildup_mesh::{Aabb, Mesh};
use nalgebra::Vector3;
use serde::Serialize;

use crate::air::{Air, Cell, Side};
use crate::pockets::Pocket;
use crate::text::point;

/// The height of a person's head, m. A tall person's, since nearer the flame is more cautious.
pub const HEAD_HEIGHT: f64 = 1.9;

/// Two spaces are alike if they share this much of the larger.
const LIKENESS: f64 = 0.75;

/// A named box that gets measures and limits of its own.
#[derive(Clone)]
pub struct Region {
    /// The user's name for it.
    pub name: String,
    /// Its corners.
    pub bounds: Aabb,
    /// What the user says about a flame in it.
    pub exposure: Exposure,
}

/// Inputs to the radiation limit that replace those taken from the geometry.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exposure {
    /// The area of the flame, m².
    pub radiating_area: Option<f64>,
    /// The distance from the flame to a person, m.
    pub distance: Option<f64>,
    /// The view factor, in place of the one that follows from the area and the distance.
    pub view_factor: Option<f64>,
}

impl Exposure {
    /// Unless the area is given, it is the true ceiling's in a box, or the floor's for a dense gas.
    fn within(mut self, mesh: &Mesh, gas: &Gas, bounds: Aabb) -> Self {
        self.radiating_area = self.radiating_area.or_else(|| {
            let shape = mesh.region(bounds);
            let area = if rises(gas) {
                shape.ceiling_area
            } else {
                shape.floor_area
            };
            (area > 0.0).then_some(area)
        });
        self
    }
}

pub(crate) fn rises(gas: &Gas) -> bool {
    gas.molar_mass() < AIR_MOLAR_MASS
}

/// What sort of part a [`Space`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SpaceKind {
    /// All of the air.
    Room,
    /// Air that partitions set apart from the rest.
    Zone,
    /// A named box.
    Region,
    /// A hollow that holds gas, or air behind a narrow way, as found from the geometry.
    Pocket,
}

/// Neighbouring cells along x that a space has the same share of.
#[derive(Clone)]
pub(crate) struct Run {
    pub along: Range<usize>,
    pub j: usize,
    pub k: usize,
    pub share: f64,
}

/// A part of the enclosure, with the geometry that sets its build-up limits.
#[derive(Clone)]
pub struct Space {
    kind: SpaceKind,
    name: String,
    bounds: Aabb,
    /// Whether it is a region that the user drew around a pocket.
    pub(crate) marks_pocket: bool,
    /// Whether it is a pocket behind narrow ways.
    is_compartment: bool,
    runs: Vec<Run>,
    volume: f64,
    radiating_area: f64,
    view_factor: f64,
    limits: Option<BuildUpLimits>,
}

impl Space {
    /// What sort of part this is.
    pub fn kind(&self) -> SpaceKind {
        self.kind
    }

    /// "room", a region's name, or the whereabouts of a zone or a pocket.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The box around it.
    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    /// The volume of air, m³.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// The area of a flame across the space, m².
    pub fn radiating_area(&self) -> f64 {
        self.radiating_area
    }

    /// The view factor from that flame to a person.
    pub fn view_factor(&self) -> f64 {
        self.view_factor
    }

    /// The allowed amounts of gas, if the gas burns.
    pub fn limits(&self) -> Option<&BuildUpLimits> {
        self.limits.as_ref()
    }

    /// Whether walls enclose it, but for doors and gaps: the room, a zone or a compartment.
    pub fn is_enclosed(&self) -> bool {
        self.is_compartment || matches!(self.kind, SpaceKind::Room | SpaceKind::Zone)
    }

    /// Whether any of a cell, given by its indices along x, y and z, belongs to it.
    pub fn has_cell(&self, cell: [usize; 3]) -> bool {
        contains(&self.runs, cell)
    }

    /// Whether all of another space lies in this one.
    pub(crate) fn surrounds(&self, other: &Self) -> bool {
        (other.runs.iter()).all(|run| run.along.clone().all(|i| self.has_cell([i, run.j, run.k])))
    }

    pub(crate) fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Whether the size of the cloud in it is measured.
    pub(crate) fn has_cloud(&self) -> bool {
        matches!(self.kind, SpaceKind::Room | SpaceKind::Region)
    }

    /// Whether a point in a cell of air lies in this space.
    #[inline]
    pub(crate) fn holds(&self, cell: Cell, point: Vector3<f64>) -> bool {
        match (self.kind, self.bounds) {
            (SpaceKind::Room, _) => true,
            (_, Aabb { min, max }) if !(point >= min && point <= max) => false,
            _ => self.has_cell(cell),
        }
    }

    pub(crate) fn room(mesh: &Mesh, gas: &Gas, exposure: Exposure) -> Self {
        let mut runs = Vec::new();
        let cells = mesh.grid().cells().filter(|&cell| mesh.is_fluid(cell));
        cells.for_each(|cell| push(&mut runs, cell, 1.0));
        let room = Self::new(
            mesh,
            SpaceKind::Room,
            "room".into(),
            mesh.grid().bounds(),
            runs,
        );
        let exposure = exposure.within(mesh, gas, mesh.grid().bounds());
        room.with_limits(mesh, gas, mesh.free_volume(), exposure, 0.0)
    }

    /// The zones, if partitions split the room.
    pub(crate) fn zones(mesh: &Mesh, air: &Air, gas: &Gas) -> Vec<Self> {
        if mesh.zone_count() < 2 {
            return Vec::new();
        }
        let mut zones = vec![Vec::new(); mesh.zone_count()];
        for cell in mesh.grid().cells() {
            if let Some(zone) = mesh.zone(cell) {
                push(&mut zones[zone], cell, 1.0);
            }
        }
        let zone = |runs: Vec<Run>| {
            let zone = Self::placed(mesh, air, SpaceKind::Zone, "zone", runs);
            let volume = zone.volume;
            zone.with_limits(mesh, gas, volume, Exposure::default(), 0.0)
        };
        zones.into_iter().map(zone).collect()
    }

    /// A chamber is judged as a zone is, and a trap as a region.
    pub(crate) fn pocket(mesh: &Mesh, air: &Air, gas: &Gas, pocket: &Pocket) -> Self {
        let mut runs = Vec::new();
        pocket
            .cells
            .iter()
            .for_each(|&cell| push(&mut runs, cell, 1.0));
        let noun = match pocket.open_to {
            None => "compartment",
            Some(_) if pocket.is_overhead => "overhead pocket",
            Some(_) => "pit",
        };
        let mut space = Self::placed(mesh, air, SpaceKind::Pocket, noun, runs);
        space.is_compartment = pocket.open_to.is_none();
        let (enclosure, distance) = match pocket.open_to {
            None => (space.volume, 0.0),
            Some(chamber) => (
                chamber,
                above_heads(air, pocket.cells.iter().copied(), space.bounds),
            ),
        };
        space.with_limits(mesh, gas, enclosure, Exposure::default(), distance)
    }

    /// Whether this and another hold much the same air.
    pub(crate) fn is_like(&self, other: &Self, air: &Air) -> bool {
        let shared = self.runs.iter().map(|run| {
            let cells = run
                .along
                .clone()
                .filter(|&i| contains(&other.runs, [i, run.j, run.k]));
            run.share * cells.count() as f64 * air.grid.volume_in(run.k)
        });
        shared.sum::<f64>() >= LIKENESS * self.volume.max(other.volume)
    }

    /// A space that is named by the box around it.
    fn placed(mesh: &Mesh, air: &Air, kind: SpaceKind, noun: &str, runs: Vec<Run>) -> Self {
        let ends = |run: &Run| [run.along.start, run.along.end - 1].map(|i| [i, run.j, run.k]);
        let bounds = air.around(runs.iter().flat_map(ends));
        let [from, to] = [bounds.min, bounds.max].map(|corner| point(corner.into()));
        Self::new(
            mesh,
            kind,
            format!("{noun} from {from} to {to}"),
            bounds,
            runs,
        )
    }

    /// The space of a region, unless it holds no air.
    pub(crate) fn region(
        mesh: &Mesh,
        air: &Air,
        gas: &Gas,
        region: &Region,
        zones: &[Self],
    ) -> Option<Self> {
        let mut cover = mesh.cover(region.bounds);
        cover.sort_by_key(|&([i, j, k], _)| [k, j, i]);
        let mut runs = Vec::new();
        for &(cell, share) in &cover {
            push(&mut runs, cell, share);
        }
        // A pocket is open to the air around it, so a blast in it presses on all of that air.
        let touched: BTreeSet<_> = cover
            .iter()
            .filter_map(|&(cell, _)| mesh.zone(cell))
            .collect();
        let enclosed = |&zone: &usize| zones.get(zone).map_or(mesh.free_volume(), Self::volume);
        let enclosure = touched.iter().map(enclosed).sum();
        let distance = above_heads(air, cover.iter().map(|&(cell, _)| cell), region.bounds);
        let space = Self::new(
            mesh,
            SpaceKind::Region,
            region.name.clone(),
            region.bounds,
            runs,
        );
        let exposure = region.exposure.within(mesh, gas, region.bounds);
        (space.volume > 0.0).then(|| space.with_limits(mesh, gas, enclosure, exposure, distance))
    }

    fn new(mesh: &Mesh, kind: SpaceKind, name: String, bounds: Aabb, mut runs: Vec<Run>) -> Self {
        if mesh.congestion().next().is_some() {
            for run in std::mem::take(&mut runs) {
                for cell in run.along.map(|i| [i, run.j, run.k]) {
                    push(&mut runs, cell, run.share * mesh.open_share(cell));
                }
            }
        }
        let volume = |run: &Run| run.share * run.along.len() as f64 * mesh.grid().volume_in(run.k);
        Self {
            kind,
            name,
            bounds,
            marks_pocket: false,
            is_compartment: false,
            volume: runs.iter().map(volume).sum(),
            radiating_area: 0.0,
            runs,
            view_factor: 1.0,
            limits: None,
        }
    }

    fn with_limits(
        mut self,
        mesh: &Mesh,
        gas: &Gas,
        enclosure: f64,
        exposure: Exposure,
        distance: f64,
    ) -> Self {
        let area = exposure
            .radiating_area
            .unwrap_or_else(|| plan_area(mesh, &self.runs));
        let distance = exposure.distance.unwrap_or(distance);
        self.radiating_area = area;
        self.view_factor = exposure
            .view_factor
            .unwrap_or_else(|| view_factor(gas, area, distance));
        self.limits = build_up_limits(gas, enclosure, area, self.view_factor);
        self
    }
}

/// Whether a cell is in runs that are in the order of the grid.
pub(crate) fn contains(runs: &[Run], [i, j, k]: Cell) -> bool {
    let next = runs.partition_point(|run| (run.k, run.j, run.along.end) <= (k, j, i));
    runs.get(next)
        .is_some_and(|run| (run.k, run.j) == (k, j) && run.along.contains(&i))
}

/// Adds a cell to runs that are gathered in the order of the grid.
pub(crate) fn push(runs: &mut Vec<Run>, [i, j, k]: Cell, share: f64) {
    match runs.last_mut() {
        Some(run) if (run.along.end, run.j, run.k, run.share) == (i, j, k, share) => {
            run.along.end += 1
        }
        _ => runs.push(Run {
            along: i..i + 1,
            j,
            k,
            share,
        }),
    }
}

/// The area of some cells seen from above.
fn plan_area(mesh: &Mesh, runs: &[Run]) -> f64 {
    let [dx, dy, _] = mesh.grid().spacing();
    let [nx, ny, _] = mesh.grid().counts();
    let mut is_seen = vec![false; nx * ny];
    for run in runs {
        is_seen[run.j * nx..][run.along.clone()].fill(true);
    }
    is_seen.into_iter().filter(|&is_seen| is_seen).count() as f64 * dx * dy
}

/// The least height of a box's underside above the head of someone who stands beneath its cells.
fn above_heads(air: &Air, cells: impl Iterator<Item = Cell>, bounds: Aabb) -> f64 {
    let floor = |mut cell: Cell| {
        while let Some(below) = air.neighbour(cell, 2, Side::Low) {
            cell = below;
        }
        air.grid.plane(2, cell[2])
    };
    (bounds.min.z - cells.map(floor).fold(0.0, f64::max) - HEAD_HEIGHT).max(0.0)
}
