//! The level of gas that is exceeded in a small volume of the air that people breathe.
//!
//! The richest cell grows without bound as the cells around a leak shrink. This does not.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use buildup_analytic::Strand;
use buildup_mesh::Aabb;

use super::cells::{Content, content};
use super::footprint::Bounds;
use super::parcels::added_above;
use super::profile::{Field, Profile};
use crate::air::{Air, Cell, Side};
use crate::space::{HEAD_HEIGHT, Run, Space, SpaceKind, push};

/// The volume in which a level must be exceeded, m³: about that within reach of a head.
const VOLUME: f64 = 0.1;
/// Nobody works in a gap lower than this, such as over a cabinet, if the room has a higher one, m.
const HEADROOM: f64 = 1.2;
/// But people do crawl under a floor or a deck, in a gap as low as this, m.
const CRAWL_SPACE: f64 = 0.6;
/// The nose of someone who lies on a floor is this far above it, m.
const LOWEST: f64 = 0.1;
/// Nobody fits in a walled-off zone with less air than this, m³.
const SMALLEST_ZONE: f64 = 0.25;
/// The level is sought among the richest cells: this many times that volume, and at least so many.
const SEARCHED: (f64, usize) = (5.0, 16);
/// Jets are followed down to this share of the lowest level that does harm.
const LEANEST: f64 = 0.05;
/// Their volume is found at the cells' own level, this share above it, and then at twice the excess.
const FIRST_STEP: f64 = 0.05;
/// Places that are this close are one, m.
const ROUNDING: f64 = 1e-9;
const HALVINGS: usize = 24;

/// The air up to head height above each floor and each top of an obstacle.
#[derive(Clone)]
pub(crate) struct Breathed {
    bands: Bands,
    /// The spans of height in which any air is breathed.
    heights: Vec<[f64; 2]>,
    enclosures: Vec<Enclosure>,
    volume: f64,
    leanest: f64,
}

/// Neighbouring cells along x, and the part of their height that is breathed, from 0 to 1.
#[derive(Clone)]
struct Band {
    along: Range<usize>,
    j: usize,
    k: usize,
    part: [f64; 2],
}

impl Band {
    fn share(&self) -> f64 {
        self.part[1] - self.part[0]
    }
}

#[derive(Clone)]
struct Bands {
    /// In the order of the grid.
    all: Vec<Band>,
    /// Where those of each row of cells start, and then their count.
    starts: Vec<usize>,
    rows_in_layer: usize,
}

impl Bands {
    fn new(all: Vec<Band>, [_, ny, nz]: [usize; 3]) -> Self {
        let start = |row: usize| all.partition_point(|band| band.k * ny + band.j < row);
        Self {
            starts: (0..=ny * nz).map(start).collect(),
            all,
            rows_in_layer: ny,
        }
    }

    fn at(&self, [i, j, k]: Cell) -> Option<&Band> {
        let row = k * self.rows_in_layer + j;
        let bands = &self.all[self.starts[row]..self.starts[row + 1]];
        bands.iter().find(|band| band.along.contains(&i))
    }
}

/// The air of a space that people are in, overhead too, less any that the case calls unoccupied.
#[derive(Clone)]
struct Enclosure {
    space: usize,
    /// `None` if that is all of the space.
    runs: Option<Vec<Run>>,
    volume: f64,
}

impl Breathed {
    /// `harmful` is the lowest mole fraction of the gas that reaches a limit.
    pub fn new(air: &Air, spaces: &[Space], unoccupied: &[Aabb], harmful: f64) -> Self {
        let (grid, [nx, ny, nz]) = (&air.grid, air.grid.counts());
        let fluid = || grid.cells().filter(|&cell| air.is_fluid(cell));
        let gap_above = |cell: [usize; 3]| {
            let column =
                std::iter::successors(Some(cell), |&cell| air.neighbour(cell, 2, Side::High));
            column.map(|cell| grid.width(2, cell[2])).sum::<f64>()
        };
        let is_floor = |cell: &[usize; 3]| air.neighbour(*cell, 2, Side::Low).is_none();
        let highest = fluid().filter(is_floor).map(gap_above).fold(0.0, f64::max);
        let headroom = HEADROOM.min(0.5 * highest);
        let has_room = |cell @ [i, j, k]: [usize; 3]| {
            let is_under_floor = || {
                (k + 1..nz).any(|k| {
                    air.is_fluid([i, j, k])
                        && is_floor(&[i, j, k])
                        && gap_above([i, j, k]) >= headroom
                })
            };
            gap_above(cell) >= headroom || (gap_above(cell) >= CRAWL_SPACE && is_under_floor())
        };
        // Walls go to the nearest faces, so the cells inside a cabinet are those whose centres are.
        let is_unoccupied = |cell| {
            (unoccupied.iter()).any(|Aabb { min, max }| {
                let centre = air.centre(cell);
                centre >= min.add_scalar(-ROUNDING) && centre <= max.add_scalar(ROUNDING)
            })
        };
        let zones = || (spaces.iter()).filter(|space| space.kind() == SpaceKind::Zone);
        let (boxes, rooms): (Vec<_>, Vec<_>) =
            zones().partition(|zone| zone.volume() < SMALLEST_ZONE);
        let is_boxed_in = |cell| !rooms.is_empty() && boxes.iter().any(|zone| zone.has_cell(cell));
        let lowest = LOWEST.min(0.5 * headroom);
        let (mut spans, mut volume) = (vec![[0.0; 2]; nx * ny], 0.0);
        let (mut bands, mut heights) = (Vec::<Band>::new(), Vec::<[f64; 2]>::new());
        for cell @ [i, j, k] in fluid() {
            let (span, bottom, width) =
                (&mut spans[j * nx + i], grid.plane(2, k), grid.width(2, k));
            if is_floor(&cell) {
                *span = match has_room(cell) && !is_boxed_in(cell) {
                    true => [bottom + lowest, bottom + HEAD_HEIGHT],
                    false => [0.0; 2],
                };
            }
            let part = span.map(|z| ((z - bottom) / width).clamp(0.0, 1.0));
            if part[1] - part[0] <= ROUNDING || is_unoccupied(cell) {
                continue;
            }
            match bands.last_mut() {
                Some(last) if (last.along.end, last.j, last.k, last.part) == (i, j, k, part) => {
                    last.along.end += 1
                }
                _ => bands.push(Band {
                    along: i..i + 1,
                    j,
                    k,
                    part,
                }),
            }
            let top = bottom + part[1] * width;
            match heights.last_mut() {
                Some([_, last]) if *last >= bottom - ROUNDING => *last = top.max(*last),
                _ => heights.push([bottom, top]),
            }
            volume += (part[1] - part[0]) * grid.volume_in(k);
        }
        let (bands, volume) = (Bands::new(bands, grid.counts()), VOLUME.min(0.5 * volume));
        let enclosure = |(index, space): (usize, &Space)| {
            let (mut runs, mut whole, mut breathed) = (Vec::new(), 0.0, 0.0);
            for run in space.runs() {
                let cells = run.along.clone().map(|i| [i, run.j, run.k]);
                for cell in cells.filter(|&cell| !is_unoccupied(cell)) {
                    push(&mut runs, cell, run.share);
                    whole += run.share * grid.volume_in(run.k);
                    breathed += bands.at(cell).map_or(0.0, Band::share) * grid.volume_in(run.k);
                }
            }
            (breathed > volume).then_some(Enclosure {
                space: index,
                runs: (!unoccupied.is_empty()).then_some(runs),
                volume: whole,
            })
        };
        // The gas of one zone does not mix into another.
        let mixes = |(index, space): &(usize, &Space)| {
            space.is_enclosed() && (*index > 0 || zones().next().is_none())
        };
        Self {
            enclosures: spaces
                .iter()
                .enumerate()
                .filter(mixes)
                .filter_map(enclosure)
                .collect(),
            bands,
            heights,
            volume,
            leanest: LEANEST * harmful,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.bands.all.is_empty()
    }

    /// The indices of the enclosed spaces that people are in.
    pub fn spaces(&self) -> impl Iterator<Item = usize> {
        self.enclosures.iter().map(|enclosure| enclosure.space)
    }

    /// It is never under the mean around people, since a door or a passer-by can stir down a layer.
    /// `contents` are those of the spaces.
    pub fn level(&self, field: Field, strands: &[Strand], contents: &[Content]) -> f64 {
        let mean = |around: &Enclosure| match &around.runs {
            Some(runs) => content(field, runs).gas_volume / around.volume,
            None => contents[around.space].gas_volume / around.volume,
        };
        (self.enclosures.iter().map(mean)).fold(self.unstirred(field, strands), f64::max)
    }

    fn unstirred(&self, field: Field, strands: &[Strand]) -> f64 {
        let cells = self.richest(field);
        let in_cells = |level: f64| {
            let parts = cells
                .iter()
                .map(|(profile, volume)| volume * profile.above(level).volume);
            parts.sum::<f64>()
        };
        let tops = cells
            .iter()
            .map(|(profile, _)| profile.mean + profile.spread());
        let on_grid = self.solve(0.0, tops.fold(0.0, f64::max), in_cells);

        let lowest = on_grid.max(self.leanest);
        let steps = std::iter::successors(Some(FIRST_STEP), |step| Some(2.0 * step));
        let levels = [0.0]
            .into_iter()
            .chain(steps)
            .map(|step| lowest * (1.0 + step));
        let levels: Vec<_> = levels
            .take_while(|&level| level < 1.0)
            .chain([1.0])
            .collect();
        let may_be_breathed = |bounds: &Bounds| {
            let meets = |&[bottom, top]: &[f64; 2]| bounds.max.z > bottom && bounds.min.z < top;
            self.heights.iter().any(meets)
        };
        let holds = |cell, z| self.holds(field.air, cell, z);
        let added = added_above(field, strands, &levels, may_be_breathed, holds);
        let is_reached =
            |(&level, added): (&f64, &f64)| *added > 0.0 && in_cells(level) + added >= self.volume;
        match levels.iter().zip(&added).rposition(is_reached) {
            None => on_grid,
            Some(last) if last + 1 == levels.len() => 1.0,
            Some(last) => {
                let ([low, high], [more, less]) = (
                    [levels[last], levels[last + 1]],
                    [added[last], added[last + 1]],
                );
                self.solve(low, high, |level| {
                    // A jet's volume goes as a power of the level that bounds it.
                    let way = (level / low).ln() / (high / low).ln();
                    let in_jets = if less > 0.0 {
                        more * (less / more).powf(way)
                    } else {
                        more * (1.0 - way)
                    };
                    in_cells(level) + in_jets
                })
            }
        }
    }

    /// The level between two others at which the volume above it is the one sought.
    fn solve(&self, mut low: f64, mut high: f64, volume_above: impl Fn(f64) -> f64) -> f64 {
        for _ in 0..HALVINGS {
            let middle = 0.5 * (low + high);
            if volume_above(middle) >= self.volume {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    }

    /// The profile and the volume of the breathed part of each of the richest cells.
    fn richest(&self, field: Field) -> Vec<(Profile, f64)> {
        let bands = &self.bands.all;
        let volume = |band: usize| bands[band].share() * field.air.grid.volume_in(bands[band].k);
        let (mut kept, mut total, mut leanest) = (BinaryHeap::new(), 0.0, 0.0_f32);
        for (index, band) in bands.iter().enumerate() {
            let means = &field.row(band.j, band.k)[band.along.clone()];
            // Unlike a search that stops at the first, this is vectorised.
            if means.iter().filter(|&&mean| mean > leanest).count() == 0 {
                continue;
            }
            for (i, &mean) in band.along.clone().zip(means) {
                if mean > leanest {
                    // The bits of positive numbers sort as the numbers do.
                    kept.push(Reverse((mean.to_bits(), index, i)));
                    total += volume(index);
                    while let Some(&Reverse((bits, last, _))) = kept.peek()
                        && kept.len() > SEARCHED.1
                        && total - volume(last) >= SEARCHED.0 * self.volume
                    {
                        kept.pop();
                        total -= volume(last);
                        leanest = f32::from_bits(bits);
                    }
                }
            }
        }
        let part = |Reverse((_, index, i)): Reverse<(u32, usize, usize)>| {
            let band = &bands[index];
            let mut profile = field.profile([i, band.j, band.k]);
            profile.mean += 0.5 * (band.part[0] + band.part[1] - 1.0) * profile.slope.z;
            profile.slope.z *= band.share();
            (profile, volume(index))
        };
        kept.into_iter().map(part).collect()
    }

    fn holds(&self, air: &Air, cell: Cell, z: f64) -> bool {
        self.bands.at(cell).is_some_and(|&Band { k, part, .. }| {
            let (bottom, height) = (air.grid.plane(2, k), air.grid.width(2, k));
            (bottom + part[0] * height - ROUNDING..=bottom + part[1] * height).contains(&z)
        })
    }
}
