//! The hollows that a layer of gas fills before it spills: pits and bunds, or bays and hoods.
//!
//! Each chamber is filled layer by layer from the side that the gas seeks. A pool is a trap if it
//! then runs into others, or suddenly spreads.

use std::collections::BTreeMap;

use super::cells::{Cells, root};
use crate::air::Side;

/// The pools that one runs into must have this share of its own area.
const LEAST_NEIGHBOURS: f64 = 0.25;
/// A pool that spreads alone must grow by this factor. The steps of a sloping roof give up to 3.
const SUDDEN_SPREAD: usize = 4;

#[derive(Default)]
struct Pool {
    members: Vec<u32>,
    /// Its cells in the latest layer.
    area: usize,
}

/// The cells of each trap, in order. One may lie within another, as a sump does in a pit.
pub(super) fn find(cells: Cells, chambers: &[u32], rises: bool) -> Vec<Vec<usize>> {
    let nz = cells.air.grid.counts()[2];
    let filled_side = if rises { Side::High } else { Side::Low };
    let mut parents: Vec<_> = (0..cells.count() as u32).collect();
    let (mut pools, mut traps) = (BTreeMap::<usize, Pool>::new(), Vec::new());
    for step in 0..nz {
        let layer = || cells.layer(if rises { nz - 1 - step } else { step });
        for index in layer() {
            let ways = [(0, Side::Low), (1, Side::Low), (2, filled_side)].into_iter();
            for other in ways.filter_map(|(axis, side)| cells.beside(index, axis, side)) {
                if chambers[other] == chambers[index] {
                    let [own, other] = [index, other].map(|item| root(&mut parents, item));
                    parents[own] = other as u32;
                }
            }
        }
        let mut joined = BTreeMap::<usize, (Pool, Vec<Pool>)>::new();
        for index in layer() {
            let (pool, _) = joined.entry(root(&mut parents, index)).or_default();
            pool.members.push(index as u32);
            pool.area += 1;
        }
        for (key, pool) in std::mem::take(&mut pools) {
            joined
                .entry(root(&mut parents, key))
                .or_default()
                .1
                .push(pool);
        }
        for (key, (mut pool, parts)) in joined {
            let before: usize = parts.iter().map(|part| part.area).sum();
            for mut part in parts {
                let meets_others =
                    (before - part.area) as f64 >= LEAST_NEIGHBOURS * part.area as f64;
                if pool.area > 0 && (meets_others || pool.area >= SUDDEN_SPREAD * part.area) {
                    let mut trap: Vec<_> =
                        part.members.iter().map(|&index| index as usize).collect();
                    trap.sort_unstable();
                    traps.push(trap);
                }
                if part.members.len() > pool.members.len() {
                    std::mem::swap(&mut part.members, &mut pool.members);
                }
                pool.members.append(&mut part.members);
            }
            pools.insert(key, pool);
        }
    }
    traps
}
