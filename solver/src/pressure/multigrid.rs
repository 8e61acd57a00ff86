//! The symmetric V-cycle.

use super::coarsen::Network;
use super::direct::Direct;
use super::level::Level;
use super::operator::Operator;
use super::transfer::Transfer;

/// The coarsest grid's factor may hold this many numbers for each cell of the finest, which keeps
/// its cost to a few per cent of a step, and any number in this range.
const FACTOR_PER_CELL: usize = 1;
const FACTOR_SIZES: [usize; 2] = [5000, 1_000_000];

pub(super) struct Multigrid {
    /// From the finest to the coarsest.
    levels: Vec<Level>,
    /// From each level to the next.
    transfers: Vec<Transfer>,
    direct: Direct,
}

impl Multigrid {
    pub fn new(mut network: Network) -> Self {
        let (mut levels, mut transfers) = (Vec::new(), Vec::new());
        let mut keep = |network: Network| {
            levels.push(match levels.is_empty() {
                true => Level::new(&network, Operator::voxels(&network), Default::default()),
                false => Level::new(
                    &network,
                    Operator::graded(&network),
                    network.layout.work_fields(),
                ),
            });
        };
        let cells: usize = network.layout.counts.iter().product();
        let affordable = (FACTOR_PER_CELL * cells).clamp(FACTOR_SIZES[0], FACTOR_SIZES[1]);
        while Direct::size(&network.layout) > affordable {
            let (coarse, transfer) = network.coarsen();
            keep(std::mem::replace(&mut network, coarse));
            transfers.push(transfer);
        }
        let direct = Direct::new(&network);
        keep(network);
        Self {
            levels,
            transfers,
            direct,
        }
    }

    pub fn finest(&mut self) -> &mut Level {
        &mut self.levels[0]
    }

    /// Estimates the finest level's solution from its source, and returns the product of the two:
    /// as estimated, and with each column solved on its own.
    pub fn cycle(&mut self) -> (f64, f64) {
        let mut by_columns = 0.0;
        for (depth, transfer) in self.transfers.iter().enumerate() {
            let (fine, coarse) = self.levels.split_at_mut(depth + 1);
            let product = fine[depth].smooth_from_zero();
            if depth == 0 {
                by_columns = product;
            }
            transfer.restrict(&fine[depth].spare, &mut coarse[0].source);
        }
        let coarsest = &mut self.levels[self.transfers.len()];
        let mut alignment = self.direct.solve(&coarsest.source, &mut coarsest.solution);
        for (depth, transfer) in self.transfers.iter().enumerate().rev() {
            let (fine, coarse) = self.levels.split_at_mut(depth + 1);
            transfer.prolong(&coarse[0].solution, &mut fine[depth].solution);
            alignment = fine[depth].smooth();
        }
        (alignment, by_columns)
    }
}
