//! The room's slow variables: the connected parts of each layer of cells.
//!
//! Gravity levels a band within minutes, and its waves leave a band's mean alone. What takes hours
//! is the filling of one band from another, or of the whole room.

use crate::flow::{Air, Scalar};
use crate::grid::Domain;
use crate::groups::Groups;

pub(super) struct Bands {
    /// Each cell's band, if it holds air.
    of: Vec<u32>,
    /// A cell of each band.
    pub first_cells: Vec<usize>,
}

impl Bands {
    /// The bands are numbered from the smallest, so that pockets come first.
    pub fn new(domain: &Domain) -> Self {
        let end = domain.layout.active().end;
        let (mut groups, mut sizes) = (Groups::new(end), vec![0_u32; end]);
        for cell in air_cells(domain) {
            for other in [0, 1]
                .into_iter()
                .filter_map(|axis| domain.neighbour(cell, axis, false))
            {
                groups.join(cell, other);
            }
        }
        air_cells(domain).for_each(|cell| sizes[groups.find(cell)] += 1);
        let mut first_cells: Vec<_> = air_cells(domain).filter(|&cell| sizes[cell] > 0).collect();
        first_cells.sort_by_key(|&cell| sizes[cell]);
        let mut of = sizes;
        (0..)
            .zip(&first_cells)
            .for_each(|(band, &cell)| of[cell] = band);
        air_cells(domain).for_each(|cell| of[cell] = of[groups.find(cell)]);
        Self { of, first_cells }
    }

    pub fn count(&self) -> usize {
        self.first_cells.len()
    }

    pub fn of(&self, cell: usize) -> usize {
        self.of[cell] as usize
    }

    /// The sum over each band of something per volume of a cell.
    pub fn sums(&self, domain: &Domain, density: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        for cell in air_cells(domain) {
            sums[self.of(cell)] += density(cell) * domain.volume(cell);
        }
        sums
    }

    /// The moles in each band, as m³.
    pub fn moles(&self, domain: &Domain, air: &Air) -> Vec<f64> {
        self.sums(domain, |cell| 1.0 + f64::from(air.surplus[cell]))
    }

    pub fn contents(&self, domain: &Domain, scalar: &Scalar) -> Vec<f64> {
        self.sums(domain, |cell| scalar.content[cell])
    }
}

pub(super) fn air_cells(domain: &Domain) -> impl Iterator<Item = usize> {
    (domain.layout.active()).filter(|&cell| domain.is_fluid(cell))
}
