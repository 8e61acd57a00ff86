//! Parts the air at its narrow ways, such as doors and gaps.
//!
//! Each place that is locally farthest from the walls floods the air around it, widest parts first,
//! so floods meet in the narrows. Those that lie wide open to others are then joined to them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use nalgebra::Vector3;

use super::cells::{Cells, root};
use crate::air::Side;

/// A chamber has no more than this share of its surface open. A cube with one side missing has 17 %,
/// and a 2 m cube with an ordinary door 7.5 %.
const MOST_OPEN: f64 = 0.1;
/// Its widest way has no more than this share of the cross-section of the air on one side or the
/// other. An aisle between racks has little surface open, but it does not narrow anywhere.
const NARROW: f64 = 0.55;
/// Distances are whole numbers of this, so that equal ones compare equal, m.
const TICK: f64 = 1e-5;
const UNFLOODED: u32 = u32::MAX;

/// The chamber of each fluid cell, and the volume of each chamber. Some numbers go unused.
pub(super) fn find(cells: Cells, smallest: f64) -> (Vec<u32>, Vec<f64>) {
    let (mut labels, count) = flood(cells, &clearances(cells));
    let mut basins = vec![Basin::default(); count];
    for k in 0..cells.air.grid.counts()[2] {
        let (areas, half) = (cells.areas(k), 0.5 * cells.air.size(k));
        let volume = cells.air.grid.volume_in(k);
        for index in cells.layer(k) {
            let (own, mut is_outermost) = (labels[index] as usize, false);
            let basin = &mut basins[own];
            basin.volume += volume;
            cells.around(index, |axis, beyond| {
                match beyond.map(|beyond| labels[beyond] as usize) {
                    None => basin.walls += areas[axis],
                    Some(other) if other == own => return,
                    Some(other) => basin.ways.entry(other).or_default()[axis] += areas[axis],
                }
                is_outermost = true;
            });
            if is_outermost {
                let centre = cells.air.centre(cells.at(index));
                basin.take_in([centre - half, centre + half]);
            }
        }
    }
    let mut parents = join(&mut basins, smallest);
    for index in cells.fluid() {
        labels[index] = root(&mut parents, labels[index] as usize) as u32;
    }
    (labels, basins.iter().map(|basin| basin.volume).collect())
}

/// The distance along the axes from each cell's centre to the nearest wall.
fn clearances(cells: Cells) -> Vec<u32> {
    let layers = 0..cells.air.grid.counts()[2];
    let half = |k: usize| cells.air.size(k).map(|edge| (0.5 * edge / TICK) as u32);
    let mut found = vec![u32::MAX; cells.count()];
    let mut relax = |index: usize, side: Side, [own, others]: [Vector3<u32>; 2]| {
        let distance = |axis: usize| {
            let behind = cells.beside(index, axis, side);
            own[axis] + behind.map_or(0, |behind| found[behind] + others[axis])
        };
        found[index] = (0..3).map(distance).fold(found[index], u32::min);
    };
    for k in layers.clone() {
        let halves = [k, k.saturating_sub(1)].map(half);
        (cells.layer(k)).for_each(|index| relax(index, Side::Low, halves));
    }
    for k in layers.clone().rev() {
        let halves = [k, (k + 1).min(layers.end - 1)].map(half);
        (cells.layer(k).rev()).for_each(|index| relax(index, Side::High, halves));
    }
    found
}

/// The flood that reaches each cell first, and the number of floods.
fn flood(cells: Cells, clearances: &[u32]) -> (Vec<u32>, usize) {
    let mut widest: Vec<_> = cells.fluid().map(|index| index as u32).collect();
    widest.sort_by_key(|&index| Reverse(clearances[index as usize]));
    let mut seeds = widest.into_iter().map(|index| index as usize).peekable();
    let (mut labels, mut count) = (vec![UNFLOODED; cells.count()], 0);
    // The cells that floods have reached, by their clearance and then in turn.
    let mut shores: BTreeMap<u32, VecDeque<u32>> = BTreeMap::new();
    loop {
        while seeds.next_if(|&seed| labels[seed] != UNFLOODED).is_some() {}
        let highest = shores.last_key_value().map(|(&clearance, _)| clearance);
        let index = if let Some(seed) = seeds.next_if(|&seed| Some(clearances[seed]) > highest) {
            labels[seed] = count;
            count += 1;
            seed
        } else if let Some(mut shore) = shores.last_entry() {
            let next = shore.get_mut().pop_front().expect("no shore is empty");
            if shore.get().is_empty() {
                shore.remove();
            }
            next as usize
        } else {
            return (labels, count as usize);
        };
        cells.around(index, |_, beyond| {
            if let Some(next) = beyond.filter(|&next| labels[next] == UNFLOODED) {
                labels[next] = labels[index];
                let shore = shores.entry(clearances[next]).or_default();
                shore.push_back(next as u32);
            }
        });
    }
}

#[derive(Clone, Default)]
struct Basin {
    volume: f64,
    walls: f64,
    /// The corners of the box around it.
    corners: Option<[Vector3<f64>; 2]>,
    /// The area that it shares with each of its neighbours, square to each axis.
    ways: BTreeMap<usize, Vector3<f64>>,
}

impl Basin {
    fn take_in(&mut self, [low, high]: [Vector3<f64>; 2]) {
        let [min, max] = self.corners.unwrap_or([low, high]);
        self.corners = Some([min.inf(&low), max.sup(&high)]);
    }

    /// Whether a way is narrow beside its own mean cross-section.
    fn narrows_to(&self, way: &Vector3<f64>) -> bool {
        let length = self
            .corners
            .map_or(0.0, |[min, max]| (max - min)[way.imax()]);
        way.norm() * length <= NARROW * self.volume
    }
}

/// Joins each basin that is small or open to the neighbour that it shares most with, smallest first.
fn join(basins: &mut [Basin], smallest: f64) -> Vec<u32> {
    let mut parents: Vec<_> = (0..basins.len() as u32).collect();
    // The bits of positive numbers sort as the numbers do.
    let turn = |basins: &[Basin], index: usize| Reverse((basins[index].volume.to_bits(), index));
    let mut queue: BinaryHeap<_> = (0..basins.len()).map(|index| turn(basins, index)).collect();
    while let Some(next @ Reverse((_, own))) = queue.pop() {
        let basin = &basins[own];
        let open: f64 = basin.ways.values().map(Vector3::sum).sum();
        let widest = (basin.ways.iter()).max_by(|a, b| a.1.sum().total_cmp(&b.1.sum()));
        let Some((&host, way)) = widest.filter(|_| next == turn(basins, own)) else {
            continue;
        };
        let is_enclosed = basin.volume >= smallest && open <= MOST_OPEN * (open + basin.walls);
        if is_enclosed && (basin.narrows_to(way) || basins[host].narrows_to(way)) {
            continue;
        }
        let guest = std::mem::take(&mut basins[own]);
        guest
            .corners
            .into_iter()
            .for_each(|corners| basins[host].take_in(corners));
        basins[host].volume += guest.volume;
        basins[host].walls += guest.walls;
        for (other, area) in guest.ways {
            basins[other].ways.remove(&own);
            if other != host {
                *basins[other].ways.entry(host).or_default() += area;
                *basins[host].ways.entry(other).or_default() += area;
            }
        }
        parents[own] = host as u32;
        queue.push(turn(basins, host));
    }
    parents
}
