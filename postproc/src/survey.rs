//! Measures the gas in an enclosure.

use buildup_analytic::{Ambient, Gas, Strand};
use buildup_mesh::{Aabb, Mesh};
use ndarray::ArrayView3;
use serde::{Deserialize, Serialize};

use crate::air::{Air, Cell, Side};
use crate::cloud::{self, Breathed, Field, Levels, Measures};
use crate::pockets;
use crate::space::{Exposure, Region, Run, Space, SpaceKind, contains, push, rises};
use crate::surface::Surface;

/// The gas at one moment. Where the field and a strand both cover a point, the higher counts.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    /// Mole fractions, indexed [z, y, x]. The rows along x must be contiguous.
    pub concentration: ArrayView3<'a, f32>,
    /// The jets and sheets that are too thin for the grid.
    pub strands: &'a [Strand],
}

/// A region lies wholly in solids or outside the room.
#[derive(Debug, thiserror::Error)]
#[error("the region holds no air")]
pub struct EmptyRegion {
    /// Its index among the regions.
    pub region: usize,
}

/// The richest of the places where a detector could be mounted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spot {
    /// The mole fraction there.
    pub concentration: f64,
    /// The position, m.
    pub at: [f64; 3],
}

#[derive(Clone)]
pub(crate) struct Ventilation {
    /// For each vent, the zones that it touches. `None` is the outside.
    pub vents: Vec<Vec<Option<usize>>>,
    /// Whether gas in an unventilated zone fails the case.
    pub is_required: bool,
}

/// An enclosure, made ready to be measured again and again.
#[derive(Clone)]
pub struct Survey {
    pub(crate) air: Air,
    gas: Gas,
    ambient: Ambient,
    spaces: Vec<Space>,
    /// The cells under each zone's ceiling, or on its floor for a dense gas.
    mounts: Vec<Run>,
    /// Where someone could breathe, if the gas could harm them.
    pub(crate) breathed: Option<Breathed>,
    /// The mole fraction that reaches a limit on the air breathed, if that matters more than the LFL.
    pub(crate) shown_limit: Option<f64>,
    /// Where nobody breathes.
    unoccupied: Vec<Aabb>,
    /// For each way that the gas goes, whether that is up.
    rises: Vec<bool>,
    /// Where the leaks are.
    sources: Vec<Aabb>,
    /// The ways for air, if they are known.
    pub(crate) ventilation: Option<Ventilation>,
}

impl Survey {
    /// Prepares the room, its zones and the given regions. `exposure` is the whole room's.
    pub fn new(
        mesh: &Mesh,
        gas: &Gas,
        ambient: Ambient,
        exposure: Exposure,
        regions: &[Region],
    ) -> Result<Self, EmptyRegion> {
        let air = Air::new(mesh);
        let zones = Space::zones(mesh, &air, gas);
        let mut spaces = vec![Space::room(mesh, gas, exposure)];
        for (index, region) in regions.iter().enumerate() {
            let space = Space::region(mesh, &air, gas, region, &zones);
            spaces.push(space.ok_or(EmptyRegion { region: index })?);
        }
        spaces.extend(zones);
        Ok(Self {
            mounts: mounts(mesh, &air, if rises(gas) { Side::High } else { Side::Low }),
            breathed: (gas.toxic_components().first())
                .map(|worst| Breathed::new(&air, &spaces, &[], worst.gas_fraction())),
            shown_limit: None,
            unoccupied: Vec::new(),
            rises: vec![rises(gas)],
            sources: Vec::new(),
            ventilation: None,
            air,
            gas: gas.clone(),
            ambient,
            spaces,
        })
    }

    /// Measures the cloud's reach from these places. A hole is a box of no size.
    pub fn with_sources(self, sources: Vec<Aabb>) -> Self {
        Self { sources, ..self }
    }

    /// Has [`Self::judged_by`] leave these boxes out of the air that people breathe.
    pub fn with_unoccupied(self, unoccupied: Vec<Aabb>) -> Self {
        Self { unoccupied, ..self }
    }

    /// For a dense gas that leaves hot enough to rise, or a light one cold enough to sink. Pockets
    /// are then sought both ways, and places for a detector where it goes first.
    pub fn with_gas_turned_over(mut self, mesh: &Mesh) -> Self {
        let rises = !rises(&self.gas);
        self.mounts = mounts(mesh, &self.air, if rises { Side::High } else { Side::Low });
        self.rises = vec![rises, !rises];
        self
    }

    /// Adds the pockets, but for those that a region already stands for.
    pub(crate) fn add_pockets(&mut self, mesh: &Mesh) {
        self.spaces
            .retain(|space| space.kind() != SpaceKind::Pocket);
        for found in pockets::find(mesh, &self.air, &self.rises) {
            let pocket = Space::pocket(mesh, &self.air, &self.gas, &found);
            let is_same = |space: &&mut Space| {
                space.kind() == SpaceKind::Region && space.is_like(&pocket, &self.air)
            };
            // A region would not be held to a chamber's own volume.
            match self
                .spaces
                .iter_mut()
                .find(is_same)
                .filter(|_| found.open_to.is_some())
            {
                Some(region) => region.marks_pocket = true,
                None => self.spaces.push(pocket),
            }
        }
    }

    /// Measures the air that people breathe, in which the gas does harm from this mole fraction.
    pub(crate) fn watch_breathing(&mut self, harmful: Option<f64>) {
        self.breathed =
            harmful.map(|level| Breathed::new(&self.air, &self.spaces, &self.unoccupied, level));
    }

    /// Whether the air breathed is to be judged, but all of it is unoccupied.
    pub fn has_nobody_to_judge(&self) -> bool {
        self.breathed.as_ref().is_some_and(Breathed::is_empty)
    }

    /// The mole fraction of the gas at which the air breathed reaches a deciding limit, if the gas
    /// does not burn or that comes before half its LFL.
    pub fn exposure_limit(&self) -> Option<f64> {
        self.shown_limit
    }

    /// How far a straight line from a point runs through the air, up to `limit` m.
    pub fn free_path(&self, from: [f64; 3], direction: [f64; 3], limit: f64) -> f64 {
        self.air.free_path(from.into(), direction.into(), limit)
    }

    pub(crate) fn ambient(&self) -> &Ambient {
        &self.ambient
    }

    pub(crate) fn has_sources(&self) -> bool {
        !self.sources.is_empty()
    }

    /// The gas that is measured.
    pub fn gas(&self) -> &Gas {
        &self.gas
    }

    /// The whole room.
    pub fn room(&self) -> &Space {
        &self.spaces[0]
    }

    /// The room, then the regions, then the zones if there are several, then any pockets.
    pub fn spaces(&self) -> &[Space] {
        &self.spaces
    }

    /// The measures of each of [`Self::spaces`], when the room holds `inside` kg of gas.
    pub fn measure(&self, snapshot: Snapshot, inside: f64) -> Vec<Measures> {
        let field = self.field(&snapshot);
        let levels = Levels::of(&self.gas);
        let content = |space: &Space| cloud::content(field, space.runs());
        let raised = |levels| cloud::raised(field, snapshot.strands, &self.spaces, levels);
        let (raised, contents): (_, Vec<_>) = rayon::join(
            || levels.map_or(Vec::new(), raised),
            || self.spaces.iter().map(content).collect(),
        );
        // Taking the density from the mass allows for a sealed room's pressure.
        let density = match contents[0].gas_volume {
            gas_volume if gas_volume > 0.0 && inside > 0.0 => inside / gas_volume,
            _ => self.gas.density(&self.ambient),
        };
        let measure = |(index, space): (usize, &Space)| {
            let content = &contents[index];
            let size = |levels| {
                cloud::size(
                    field,
                    raised[index].as_deref(),
                    (space, content),
                    levels,
                    density,
                )
            };
            Measures {
                amount: content.gas_volume * density / self.gas.molar_mass(),
                mean: content.gas_volume / space.volume(),
                max: content.max,
                breathed: 0.0,
                cloud: levels.filter(|_| space.has_cloud()).map(size),
            }
        };
        let reach = |levels: Levels| {
            let room = (self.room(), &contents[0]);
            cloud::reach(field, snapshot.strands, room, &self.sources, levels.lfl)
        };
        let (mut measures, reach): (Vec<_>, _) = rayon::join(
            || self.spaces.iter().enumerate().map(measure).collect(),
            || levels.map(reach),
        );
        let room = &mut measures[0];
        room.breathed = (self.breathed.as_ref()).map_or(0.0, |breathed| {
            breathed.level(field, snapshot.strands, &contents)
        });
        if let Some((cloud, reach)) = room.cloud.as_mut().zip(reach) {
            cloud.reach = reach;
        }
        measures
    }

    /// The richest place on the ceiling, or on the floor for a gas denser than air.
    pub fn richest_mount(&self, snapshot: Snapshot) -> Spot {
        let field = self.field(&snapshot);
        let content = cloud::content(field, &self.mounts);
        let mut runs = self.mounts.iter().zip(content.peaks);
        let on_grid = runs
            .find(|&(_, peak)| f64::from(peak) == content.max)
            .and_then(|(run, _)| {
                let mut cells = run.along.clone().map(|i| [i, run.j, run.k]);
                cells.find(|&cell| field.mean(cell) == content.max)
            });
        let mut richest = (content.max, on_grid);
        let slices = |strand| cloud::slices_above(strand, self.air.spacing, content.max);
        for slice in snapshot.strands.iter().flat_map(slices) {
            if slice.station.peak > richest.0
                && let Some(cell) = self.air.cell_at(slice.station.centre)
                && contains(&self.mounts, cell)
            {
                richest = (slice.station.peak, Some(cell));
            }
        }
        richest.1.map_or(Spot::default(), |cell| Spot {
            concentration: richest.0,
            at: self.air.grid.centre(cell).into(),
        })
    }

    /// The closed surfaces at the LFL and at half of it. Both are empty if the gas does not burn.
    pub fn surfaces(&self, snapshot: Snapshot) -> [Surface; 2] {
        let field = self.field(&snapshot);
        Levels::of(&self.gas).map_or_else(Default::default, |levels| {
            [levels.lfl, levels.half_lfl]
                .map(|level| Surface::at_level(field, snapshot.strands, level))
        })
    }

    fn field<'a>(&'a self, snapshot: &'a Snapshot) -> Field<'a> {
        Field {
            air: &self.air,
            means: snapshot.concentration.view(),
        }
    }
}

/// The last cell towards `side` of each zone in each column, which rules out a car's underside.
fn mounts(mesh: &Mesh, air: &Air, side: Side) -> Vec<Run> {
    let [nx, ny, nz] = mesh.grid().counts();
    let mut cells = Vec::new();
    for (j, i) in (0..ny).flat_map(|j| (0..nx).map(move |i| (j, i))) {
        let first = cells.len();
        for layer in 0..nz {
            let cell = [
                i,
                j,
                if side == Side::High {
                    nz - 1 - layer
                } else {
                    layer
                },
            ];
            let shares_zone = |&other: &Cell| mesh.zone(other) == mesh.zone(cell);
            if air.is_fluid(cell)
                && air.neighbour(cell, 2, side).is_none()
                && !cells[first..].iter().any(shares_zone)
            {
                cells.push(cell);
            }
        }
    }
    cells.sort_by_key(|&[.., k]| k);
    let mut runs = Vec::new();
    cells
        .into_iter()
        .for_each(|cell| push(&mut runs, cell, 1.0));
    runs
}
