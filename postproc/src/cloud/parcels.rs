//! What strands add to a gridded field, as small parcels that each raise one bit of space.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use buildup_analytic::{Section, Station, Strand};
use nalgebra::Vector3;
use rayon::prelude::*;

use super::footprint::{Bounds, Footprint, Stretch};
use super::levels::{Levels, ROUNDING};
use super::profile::{Field, Probe};
use super::slices::{Slice, slices_above};
use super::tally::Tally;
use crate::air::Cell;
use crate::space::Space;

/// The cosine and sine of a sixteenth of a turn.
const COS: f64 = 0.923_879_532_511_286_7;
const SIN: f64 = 0.382_683_432_365_089_8;

/// The middles of the wedges in half of a round slice. Each is cut short where it meets a wall.
const WEDGES: [[f64; 2]; 4] = [[COS, SIN], [SIN, COS], [-SIN, COS], [-COS, SIN]];

/// A thin slice in open air is taken as two halves, which turn from one slice to the next.
const HALVES: [[f64; 2]; 2] = [[FRAC_1_SQRT_2; 2], [-FRAC_1_SQRT_2, FRAC_1_SQRT_2]];

/// The radius up to which a round slice is thin, in cells.
const THIN: f64 = 0.25;

/// A slice of a sheet is cut into strips of at most this many cells, but no more than `MOST_STRIPS`.
const STRIP_BREADTH: f64 = 0.7;
const MOST_STRIPS: usize = 32;

/// Strands are followed down to this share of half the LFL. Leaner gas enters only Vz, whose edge
/// in a free jet lies at about two thirds of that level.
const LEANEST: f64 = 0.5;

const BANDS: usize = 8;

/// The strands that one thread takes at a time.
const BATCH: usize = 4;

/// A bit of space that a strand raises from the concentration `under` to `over`.
struct Parcel {
    point: Vector3<f64>,
    cell: Cell,
    volume: f64,
    under: f64,
    over: f64,
}

/// What the strands change in each of the spaces, if anything. Each strand lies over the field and
/// the strands before it, so no space counts twice.
pub(crate) fn raised(
    field: Field,
    strands: &[Strand],
    spaces: &[Space],
    levels: Levels,
) -> Vec<Option<Box<Tally>>> {
    let leanest = LEANEST * levels.half_lfl;
    // Parcels end at each level that is reported, so those volumes carry no sampling error.
    let between = 0.5 * (levels.lfl + levels.ufl);
    let bands = [
        levels.ufl,
        between,
        (between * levels.lfl).sqrt(),
        levels.lfl,
        levels.half_lfl,
        leanest + 0.6 * (levels.half_lfl - leanest),
        leanest + 0.3 * (levels.half_lfl - leanest),
        leanest,
    ];
    let footprints = footprints(strands, leanest);
    let blank = || Box::new(Tally::new(levels));
    let tally_batch = |(batch, owns): (usize, &[Footprint])| {
        let mut tallies = vec![None; spaces.len()];
        for index in (batch * BATCH..).take(owns.len()) {
            let tally_slice = |parcels: &[Parcel]| {
                let spaces = spaces.iter().zip(&mut tallies);
                for (space, tally) in spaces.filter(|(space, _)| space.has_cloud()) {
                    let is_inside = |parcel: &&Parcel| space.holds(parcel.cell, parcel.point);
                    for parcel in parcels.iter().filter(is_inside) {
                        let tally = tally.get_or_insert_with(blank);
                        tally.add_even(parcel.over, parcel.volume);
                        tally.add_even(parcel.under, -parcel.volume);
                    }
                }
            };
            cut_last(field, &footprints[..=index], &bands, |_| true, tally_slice);
        }
        tallies
    };
    let batches: Vec<_> = footprints
        .par_chunks(BATCH)
        .enumerate()
        .map(tally_batch)
        .collect();
    let total = |space: usize| {
        let mut parts = batches.iter().filter_map(|batch| batch[space].as_ref());
        let mut total = parts.next()?.clone();
        parts.for_each(|part| total.merge(part));
        Some(total)
    };
    (0..spaces.len()).map(total).collect()
}

/// The volume that strands raise past each of some rising levels, within the boxes that are wanted
/// and in the cells and at the heights that count.
pub(super) fn added_above(
    field: Field,
    strands: &[Strand],
    levels: &[f64],
    is_wanted: impl Fn(&Bounds) -> bool + Sync,
    counts: impl Fn(Cell, f64) -> bool + Sync,
) -> Vec<f64> {
    let bands: Vec<_> = levels.iter().rev().copied().collect();
    let footprints = footprints(strands, levels[0]);
    let of_strand = |index: usize| {
        let mut added = vec![0.0; levels.len()];
        cut_last(
            field,
            &footprints[..=index],
            &bands,
            &is_wanted,
            |parcels| {
                for parcel in parcels
                    .iter()
                    .filter(|parcel| counts(parcel.cell, parcel.point.z))
                {
                    let [from, to] = [parcel.under, parcel.over]
                        .map(|end| levels.partition_point(|&level| level <= end));
                    added[from..to]
                        .iter_mut()
                        .for_each(|sum| *sum += parcel.volume);
                }
            },
        );
        added
    };
    let parts: Vec<_> = (0..footprints.len())
        .into_par_iter()
        .map(of_strand)
        .collect();
    let total = |level: usize| parts.iter().map(|part| part[level]).sum();
    (0..levels.len()).map(total).collect()
}

fn footprints(strands: &[Strand], leanest: f64) -> Vec<Footprint<'_>> {
    let is_rich = |strand: &&Strand| {
        strand
            .stations
            .iter()
            .any(|station| station.peak >= leanest)
    };
    let rich = strands.iter().filter(is_rich);
    rich.map(|strand| Footprint::new(strand, leanest)).collect()
}

/// Cuts the last strand, which lies over the others, at some falling levels. `take` gets the parcels
/// of each slice whose box is wanted.
fn cut_last(
    field: Field,
    footprints: &[Footprint],
    bands: &[f64],
    is_wanted: impl Fn(&Bounds) -> bool,
    mut take: impl FnMut(&[Parcel]),
) {
    let (own, earlier) = footprints.split_last().expect("there is a strand");
    if !own.reaches(&is_wanted) {
        return;
    }
    let earlier: Vec<_> = earlier.iter().filter_map(|other| other.near(own)).collect();
    let (mut cutter, leanest) = (
        Cutter::new(field, own.strand.section),
        bands[bands.len() - 1],
    );
    let slices = slices_above(own.strand, field.air.spacing, leanest);
    let rich = slices.iter().filter(|slice| slice.station.peak >= leanest);
    for (index, slice) in rich.enumerate() {
        cutter.cut((index, slice), bands, &earlier, &is_wanted);
        take(&cutter.parcels);
    }
}

/// A distance from a strand's centre, and the concentration there.
#[derive(Clone, Copy)]
struct Edge {
    distance: f64,
    concentration: f64,
}

impl Edge {
    fn at(station: &Station, distance: f64) -> Self {
        Self {
            distance,
            concentration: station.concentration(distance),
        }
    }
}

/// The part of a cross-section between two distances from its centre.
#[derive(Clone, Copy)]
struct Shell {
    inner: Edge,
    middle: Edge,
    outer: Edge,
    /// Its growth in the distance, or in a round strand in the distance squared.
    size: f64,
    mean: f64,
}

impl Shell {
    fn new(section: Section, station: &Station, inner: Edge, outer: Edge) -> Self {
        let (from, to) = (inner.distance, outer.distance);
        let (size, middle) = match section {
            Section::Round => (
                to * to - from * from,
                (0.5 * (from * from + to * to)).sqrt(),
            ),
            Section::Sheet { .. } => (to - from, 0.5 * (from + to)),
        };
        let middle = Edge::at(station, middle);
        Self {
            inner,
            middle,
            outer,
            size,
            // Simpson's rule.
            mean: (inner.concentration + 4.0 * middle.concentration + outer.concentration) / 6.0,
        }
    }
}

/// A line of parcels from a strand's centre outwards.
struct Ray {
    from: Vector3<f64>,
    direction: Vector3<f64>,
    /// A parcel's volume over its shell's size.
    scale: f64,
}

/// Cuts the slices of one strand into parcels.
struct Cutter<'a> {
    field: Field<'a>,
    probe: Probe<'a>,
    section: Section,
    /// The present slice's shells, from the centre outwards.
    shells: Vec<Shell>,
    /// The earlier strands that may reach into the present slice.
    nearby: Vec<Stretch<'a>>,
    /// The present slice's parcels.
    parcels: Vec<Parcel>,
}

impl<'a> Cutter<'a> {
    fn new(field: Field<'a>, section: Section) -> Self {
        Self {
            field,
            probe: Probe::new(field),
            section,
            shells: Vec::with_capacity(BANDS),
            nearby: Vec::new(),
            parcels: Vec::with_capacity(2 * WEDGES.len() * BANDS),
        }
    }

    fn cut(
        &mut self,
        (index, slice): (usize, &Slice),
        bands: &[f64],
        earlier: &[Stretch<'a>],
        is_wanted: impl Fn(&Bounds) -> bool,
    ) {
        let (air, station) = (self.field.air, &slice.station);
        let depth = self.find_shells(slice, bands);
        let half_size = match self.section {
            Section::Round => slice
                .along
                .map(|along| depth * (1.0 - along * along).abs().sqrt()),
            Section::Sheet { .. } => station.half_span * slice.across.abs(),
        };
        let mut bounds = Bounds::around(station.centre, half_size);
        if self.section != Section::Round {
            bounds.min += depth * slice.up.inf(&Vector3::zeros());
            bounds.max += depth * slice.up.sup(&Vector3::zeros());
        }
        self.parcels.clear();
        if !is_wanted(&bounds) {
            return;
        }
        self.nearby.clear();
        self.nearby
            .extend(earlier.iter().filter_map(|other| other.within(&bounds)));
        let is_clear = air.is_clear(bounds.min, bounds.max);
        let free_path = |from, direction, limit| match is_clear {
            true => limit,
            false => air.free_path(from, direction, limit),
        };

        if self.section == Section::Round {
            let is_plain = is_clear && self.nearby.is_empty() && depth < THIN * air.spacing.min();
            let wedges = if is_plain {
                &HALVES[index % 2..][..1]
            } else {
                &WEDGES[..]
            };
            for side in [1.0, -1.0] {
                for &[cosine, sine] in wedges {
                    let ray = Ray {
                        from: station.centre,
                        direction: side * (cosine * slice.across + sine * slice.up),
                        scale: 0.5 * PI * slice.length / wedges.len() as f64,
                    };
                    self.follow(station, &ray, free_path(ray.from, ray.direction, depth));
                }
            }
        } else {
            let [left, right] = [-slice.across, slice.across]
                .map(|side| free_path(station.centre, side, station.half_span));
            let cells = (left + right) * slice.across.component_div(&air.spacing).amax();
            let strips = (1 + (cells / STRIP_BREADTH) as usize).min(MOST_STRIPS);
            let breadth = (left + right) / strips as f64;
            for strip in 0..strips {
                let ray = Ray {
                    from: station.centre + ((strip as f64 + 0.5) * breadth - left) * slice.across,
                    direction: slice.up,
                    scale: breadth * slice.length,
                };
                self.follow(station, &ray, free_path(ray.from, ray.direction, depth));
            }
        }
    }

    /// Parts a slice at each of the bands, and gives the distance to the last.
    fn find_shells(&mut self, slice: &Slice, bands: &[f64]) -> f64 {
        let station = &slice.station;
        let cut_off = Station::REACH * station.width;
        let mut inner = Edge {
            distance: 0.0,
            concentration: station.peak,
        };
        self.shells.clear();
        for &concentration in bands {
            let distance = slice.reach(concentration);
            if distance > inner.distance {
                let outer = match distance < cut_off {
                    true => Edge {
                        distance,
                        concentration,
                    },
                    false => Edge::at(station, cut_off),
                };
                self.shells
                    .push(Shell::new(self.section, station, inner, outer));
                inner = outer;
            }
        }
        inner.distance
    }

    /// Adds the parcels along a ray, which a wall may stop after the distance `free`.
    fn follow(&mut self, station: &Station, ray: &Ray, free: f64) {
        for shell in self
            .shells
            .iter()
            .take_while(|shell| shell.inner.distance < free)
        {
            let shell = match shell.outer.distance > free {
                true => &Shell::new(self.section, station, shell.inner, Edge::at(station, free)),
                false => shell,
            };
            let point = ray.from + shell.middle.distance * ray.direction;
            let least = shell.mean.min(shell.middle.concentration);
            let is_raised = |under: &f64| least > under * (1.0 + ROUNDING);
            let Some((cell, on_grid)) = self.probe.at(point).filter(|at| is_raised(&at.1)) else {
                continue;
            };
            // In a crowd, one of the latest strands mostly covers the point, and ends the search.
            let others = self.nearby.iter().rev();
            let under = others
                .filter_map(|other| other.concentration_at(self.field.air, point))
                .try_fold(on_grid, |under, other| {
                    Some(under.max(other)).filter(is_raised)
                });
            if let Some(under) = under {
                self.parcels.push(Parcel {
                    point,
                    cell,
                    volume: ray.scale * shell.size,
                    under,
                    over: shell.mean,
                });
            }
        }
    }
}
