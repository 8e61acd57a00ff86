//! The frequency of the fastest gravity wave that the grid can hold, which limits the step.
//!
//! A wave with the wavenumber k along the ground obeys ω²·(w − w″/k²) = N²·w. So ω² is at most the
//! largest φ with φ − φ″/k² = |N²|, and φ = 0 on floors and ceilings. A sharp step in density between
//! two thin layers, or a film on a floor, is then far slower than its N.

use super::air::{Air, Buoyancy};
use crate::grid::lanes::*;
use crate::grid::upright::{Elimination, Equation, Rung, eliminate, substitute};
use crate::grid::{Block, Domain, Largest, with_rows};

/// The bound on ω², 1/s². Among thick layers it is the steepest gradient of buoyancy itself.
pub(crate) fn squared_wave_frequency(domain: &Domain, air: &Air) -> f64 {
    let buoyancy = air.buoyancy();
    let Largest(fastest) = domain.layout.columns((), |column, ()| {
        with_rows(column.cells(), |[values, ratios]| {
            let len = column.foot.len;
            eliminate(
                domain,
                column,
                values.chunks_mut(len),
                ratios,
                |faces, rung| {
                    vectorised!(gradient(faces, domain, buoyancy, rung.values));
                    if domain.layer(faces.start).is_coupled {
                        vectorised!(pose(faces, domain, rung));
                    }
                },
            );
            substitute(domain, column, values.chunks_mut(len), ratios);
            let len = values.len();
            vectorised!(most(Block { start: 0, len }, values))
        })
    });
    fastest.into()
}

#[inline(always)]
fn most<S: Simd>(cells: Packed<S>, values: &[f32]) -> Largest {
    let (values, mut most) = (cells.of(values), cells.splat(0.0));
    for n in 0..cells.count {
        most = values.at(n).max(most);
    }
    largest(most)
}

/// The steepest gradient across a cell's three low faces. One along the ground starts a current
/// just as quickly.
#[inline(always)]
fn gradient<S: Simd>(cells: Packed<S>, domain: &Domain, buoyancy: Buoyancy, out: &mut [f32]) {
    let (strides, mut out) = (domain.layout.strides, cells.out(out));
    let (here, beside) = (
        cells.of(buoyancy.values),
        cells.neighbours(strides, buoyancy.values),
    );
    let (open, per_gap) = (
        cells.sides(strides, &domain.open),
        domain.layer(cells.start).per_gap,
    );
    let per_gap = per_gap.map(|per_gap| per_gap * buoyancy.scale.abs());
    for n in 0..cells.count {
        let mut steepest = cells.splat(0.0);
        for axis in 0..3 {
            let step = (here.at(n) - beside[axis][0].at(n)).abs();
            steepest = open[axis][0].keep(n, step * per_gap[axis]).max(steepest);
        }
        out.set(n, steepest);
    }
}

#[inline(always)]
fn pose<S: Simd>(faces: Packed<S>, domain: &Domain, rung: Rung) {
    /// Makes φ vanish on a closed face.
    const RIGID: f32 = 1e9;
    let (layer, open) = (domain.layer(faces.start), faces.of(&domain.open[2]));
    let beneath = domain.layer(faces.start - domain.layout.strides[2]);
    let ([x, y, per_gap], mut solve) = (layer.per_gap, Elimination::new(faces, rung));
    let per_wavenumber = per_gap / (4.0 * (x * x + y * y));
    let [below, above] = [beneath, layer].map(|cell| cell.per_width[2] * per_wavenumber);
    for n in 0..faces.count {
        let equation = Equation {
            below: faces.splat(below),
            own: open.unless(n, faces.splat(RIGID)) + (1.0 + below + above),
            above: faces.splat(above),
            known: solve.values.at(n),
        };
        solve.take(n, equation);
    }
}
