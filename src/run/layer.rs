//! Notices a layer of gas that is too thin for the grid.
//!
//! A layer that lies mostly in the cell against a floor or a ceiling may be any thinner and richer,
//! down to the depth that diffusion gives it, and up to the richest mixture that has fed it.

use buildup_analytic::{Section, Strand};
use buildup_mesh::Axis;
use buildup_postproc::{Sample, Warning, figure};
use buildup_solver::Simulation;
use ndarray::ArrayView1;
use serde::{Deserialize, Serialize};

use crate::model::{Model, grid_key, rises_at_first};

/// Diffusion makes a layer this deep within about a minute, so thinner cells hide nothing, m.
const THINNEST_LAYER: f64 = 0.05;
/// The cell against the surface may hold this share of a layer's gas. In an exponential profile,
/// that cell is then about as deep as the layer.
const LARGEST_SHARE: f64 = 0.6;
/// The cells over which a layer's gas is summed. The next one gives the background.
const DEPTH: usize = 4;
/// The volume in doubt is worth a warning above this share of the cloud shown, and this many m³.
const NOTABLE_SHARE: f64 = 2.0 / 3.0;
const NOTABLE_VOLUME: f64 = 0.1;
/// A layer grows richer than what feeds it, as that draws on the layer, by up to about this factor.
const ENRICHMENT: f64 = 2.0;
/// The layers are looked at anew once the time has grown by this factor.
const INTERVAL: f64 = 1.1;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Layer {
    /// When they were last looked at, s.
    time: f64,
    /// The most space that the gas in unresolved layers could have filled to half the LFL, m³.
    doubtful: f64,
    /// The richest mixture that the grid has been given.
    feed: f64,
}

impl Layer {
    pub fn watch(&mut self, model: &Model, simulation: &Simulation) {
        if let Some(lfl) = model.case.gas.lfl()
            && simulation.time() > INTERVAL * self.time
        {
            self.time = simulation.time();
            self.feed = self.feed.max(richest_feed(model, simulation));
            if ENRICHMENT * self.feed >= 0.5 * lfl {
                self.doubtful = (self.doubtful).max(doubtful_volume(model, simulation, 0.5 * lfl));
            }
        }
    }

    pub fn caution(&self, model: &Model, samples: &[Sample]) -> Option<Warning> {
        let clouds = samples.iter().filter_map(|sample| sample.spaces[0].cloud);
        let shown = clouds
            .map(|cloud| cloud.half_lfl_volume)
            .fold(0.0, f64::max);
        let problem = format!(
            "the grid is too coarse for this layer of gas: up to {} m3 of cloud lies within one cell of a floor or a ceiling, so it may be thinner and richer than shown",
            figure(self.doubtful)
        );
        let remedy = match model.case.room.cell {
            Some(_) => "leave out room.cell, for a grid with thin layers there".into(),
            None => format!(
                "try --set room.fineness={}, or `buildup converge`",
                figure(2.0 * model.case.room.fineness)
            ),
        };
        (self.doubtful > NOTABLE_VOLUME.max(NOTABLE_SHARE * shown))
            .then(|| Warning::new("thin-layer", grid_key(&model.case), problem, remedy))
    }
}

/// The most gas in a cloud at the start, or at the end of a strand from which no other goes on.
fn richest_feed(model: &Model, simulation: &Simulation) -> f64 {
    let strands = simulation.steady_strands();
    let is_last = |strand: &&Strand| {
        let end = strand.stations[strand.stations.len() - 1];
        let follows = |next: &Strand| {
            next.section != Section::Round
                && (next.stations[0].centre - end.centre).norm() < 2.0 * end.width
        };
        strand.section != Section::Round || !strands.iter().any(follows)
    };
    let ends = strands
        .iter()
        .filter(is_last)
        .filter_map(|strand| strand.stations.last());
    let clouds = model.case.clouds.iter().map(|cloud| cloud.concentration);
    ends.map(|end| end.peak).chain(clouds).fold(0.0, f64::max)
}

fn doubtful_volume<'a>(model: &Model, simulation: &'a Simulation, level: f64) -> f64 {
    let (mesh, grid, field) = (&model.mesh, model.mesh.grid(), simulation.concentration());
    let rises = rises_at_first(&model.case);
    let mut depths = 0.0;
    for (k, layer) in field.into_outer_iter().enumerate() {
        let height = grid.width(2, k);
        if height < THINNEST_LAYER {
            continue;
        }
        let leanest = (LARGEST_SHARE * level * THINNEST_LAYER / height) as f32;
        let rich_in = |(j, row): (usize, ArrayView1<'a, f32>)| {
            let cells = row
                .to_slice()
                .expect("rows are contiguous")
                .iter()
                .enumerate();
            cells.filter_map(move |(i, &first)| (first >= leanest).then_some((j, i)))
        };
        for (j, i) in layer.into_outer_iter().enumerate().flat_map(rich_in) {
            let is_open = |k: usize| mesh.is_open(Axis::Z, [i, j, k]);
            if is_open(k + usize::from(rises)) {
                continue;
            }
            let inwards = |&k: &usize| match rises {
                true => is_open(k).then(|| k - 1),
                false => is_open(k + 1).then_some(k + 1),
            };
            let column = std::iter::successors(Some(k), inwards);
            let at = |k: usize| f64::from(field[[k, j, i]]);
            let background = column
                .clone()
                .take(DEPTH + 1)
                .map(at)
                .fold(f64::INFINITY, f64::min);
            let held = |k: usize| (at(k) - background) * grid.width(2, k);
            let gas: f64 = column.take(DEPTH).map(held).sum();
            let depth = gas / (level - background);
            if held(k) > LARGEST_SHARE * gas && depth >= THINNEST_LAYER {
                depths += depth.min(height);
            }
        }
    }
    depths * grid.width(0, 0) * grid.width(1, 0)
}
