//! The grid that a case runs on.

use buildup_analytic::AIR_MOLAR_MASS;
use buildup_cases::{Case, CaseError, Corners, Place};
use buildup_mesh::{Aabb, Grid, Layering, MeshBuilder};
use buildup_postproc::figure;

use super::blame::blame;
use super::memory;
use super::release::lightness;

/// The default cells are as wide as the room's height over this, within the bounds below.
const WIDTHS_IN_HEIGHT: f64 = 12.0;
const NARROWEST: f64 = 0.1;
/// The cells across the room: at least this many by default, and this many without a warning.
const USUAL_ACROSS: f64 = 8.0;
pub(super) const FEWEST_ACROSS: usize = 4;
/// In a large room they widen, to this many times their usual width, so that the plan has about
/// this many and a first run takes seconds.
const WIDENING: f64 = 3.0;
const USUAL_COLUMNS: f64 = 3200.0;
/// The coarse layers' height over that usual width: between thin layers, and where there are none.
const BETWEEN_THIN: f64 = 0.75;
const WITHOUT_THIN: f64 = 0.5;
/// The cells over the height: at least this many by default, and this many without a warning.
const USUAL_LAYERS: f64 = 12.0;
pub(super) const FEWEST_LAYERS: usize = 8;
/// Thin layers add about this many to the coarse ones.
const THIN_LAYERS: f64 = 15.0;
/// A gas within this share of air's molar mass forms no layer of its own.
pub(super) const NEUTRAL: f64 = 0.01;
/// What the mesh, the survey and the result files need beside the solver, in bytes a cell.
const OTHER_BYTES_PER_CELL: usize = 24;
const BYTES_PER_CELL: usize = buildup_solver::BYTES_PER_CELL + OTHER_BYTES_PER_CELL;
/// What a run needs whatever its grid, with the program and its libraries, in bytes.
const BYTES_PER_RUN: f64 = 28e6;

/// The key that makes a case's cells smaller.
pub(crate) fn key(case: &Case) -> &'static str {
    case.room.cell.map_or("room.fineness", |_| "room.cell")
}

/// A grid's cells in words, from their mean size and the planes between their layers.
pub(crate) fn cells_in_words(cell: [f64; 3], levels: &[f64], times: &str) -> String {
    let heights = || levels.windows(2).map(|pair| pair[1] - pair[0]);
    let range = [
        heights().fold(f64::INFINITY, f64::min),
        heights().fold(0.0, f64::max),
    ];
    match (cell.map(figure), range.map(figure)) {
        (sides, [thinnest, thickest]) if thinnest == thickest => sides.join(times) + " m",
        ([length, width, _], [thinnest, thickest]) => {
            format!("{length}{times}{width} m, in layers from {thinnest} to {thickest} m")
        }
    }
}

/// An empty room on a case's grid, if that fits in memory.
pub(super) fn choose(case: &Case) -> Result<MeshBuilder, CaseError> {
    let (room, layering) = (&case.room, layering(case));
    let coarse = coarse_cell(room.size, &layering).map(|side| side / room.fineness);
    let grid = Grid::with_cell(room.size, room.cell.unwrap_or(coarse))
        .map_err(|error| blame(case, key(case), error.explain()))?;
    let mut builder = MeshBuilder::new(grid);
    let mut cells = grid.cell_count() as f64;
    if room.cell.is_none() {
        builder.set_layering(layering);
        cells *= 1.0 + THIN_LAYERS * room.fineness / grid.counts()[2] as f64;
    }
    check_memory(case, cells)?;
    Ok(builder)
}

fn coarse_cell([length, width, height]: [f64; 3], layering: &Layering) -> [f64; 3] {
    let usual = (height / WIDTHS_IN_HEIGHT).max(NARROWEST);
    let wide = (length * width / USUAL_COLUMNS)
        .sqrt()
        .clamp(usual, WIDENING * usual);
    let aspect = if layering.sinks || layering.rises {
        BETWEEN_THIN
    } else {
        WITHOUT_THIN
    };
    let tall = aspect * height / WIDTHS_IN_HEIGHT * (wide / usual).sqrt();
    let widest = length.min(width) / USUAL_ACROSS;
    [
        wide.min(widest),
        wide.min(widest),
        tall.min(widest).min(height / USUAL_LAYERS),
    ]
}

fn layering(case: &Case) -> Layering {
    let heaviness = case.gas.molar_mass() / AIR_MOLAR_MASS - 1.0;
    let middle = |corners: Corners| Aabb::new(corners.min, corners.max).centre();
    let leaks = case.leaks.iter().map(|leak| match leak.place {
        Place::Point { at, .. } => at.into(),
        Place::Area(corners) => middle(corners),
    });
    let pools = case.pools.iter().map(|pool| middle(pool.corners));
    let mut layering = Layering::default();
    (layering.sinks, layering.rises) = (heaviness > NEUTRAL, heaviness < -NEUTRAL);
    // Gas that leaves hot may gather overhead, and on the floor once it has cooled.
    for leak in &case.leaks {
        let lightness = lightness(case, leak);
        layering.sinks |= lightness < -NEUTRAL;
        layering.rises |= lightness > NEUTRAL;
    }
    layering.sources = leaks.chain(pools).collect();
    layering.fineness = case.room.fineness;
    layering
}

/// The memory for a run on so many cells, in bytes.
pub(crate) fn bytes_for(cells: f64) -> f64 {
    BYTES_PER_RUN + BYTES_PER_CELL as f64 * cells
}

fn check_memory(case: &Case, cells: f64) -> Result<(), CaseError> {
    let needed = cells * BYTES_PER_CELL as f64;
    let available = memory::available().map_or(f64::INFINITY, |bytes| bytes as f64);
    if needed <= available {
        return Ok(());
    }
    let (too_fine, volume) = (
        (needed / available).cbrt(),
        case.room.size.iter().product::<f64>(),
    );
    let coarser = match case.room.cell {
        Some(_) => format!(
            "cells larger than {} m",
            figure((volume / cells).cbrt() * too_fine)
        ),
        None => format!("a fineness under {}", figure(case.room.fineness / too_fine)),
    };
    let problem = format!(
        "{cells:.0} cells need about {:.1} GB of memory, but {:.1} GB is available",
        needed / 1e9,
        available / 1e9
    );
    let remedy = format!("use {coarser}, or a machine or job with more memory");
    Err(case.error(key(case), problem, remedy))
}
