//! Problems with exact solutions, run on the solver's own operators to measure their order.
//!
//! Both are laminar and have no wall friction, so the eddy viscosity and the drag stay at zero.

use std::f64::consts::PI;

use buildup_analytic::{Ambient, Gas};
use buildup_mesh::{Grid, Mesh};
use nalgebra::Vector3;

use super::{Air, Carrier, FastCells, Forces, Momentum, Projection, Rates, Scalar, Turbulence};
use crate::error::{Failure, SolveError};
use crate::exchange::Exchange;
use crate::grid::Domain;
use crate::mixture::{Load, Mixture};
use crate::scenario::Scenario;
use crate::vents::Openings;

/// Both problems run for this long in a unit cube, s.
const DURATION: f64 = 1.0;
/// The diffusivity and the viscosity, m²/s.
const DIFFUSIVITY: f64 = 1e-3;

/// A smooth problem whose solution is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExactSolution {
    /// A Gaussian puff that drifts slantwise and diffuses: a test of gas transport.
    DriftingGaussian,
    /// A decaying Taylor–Green vortex: a test of momentum and pressure.
    TaylorGreen,
}

impl ExactSolution {
    /// The mean absolute error over the mean absolute value, with `cells` cells along each side.
    ///
    /// The time step shrinks with the square of the cell, so the errors show the order in space.
    pub fn error(self, cells: usize) -> Result<f64, SolveError> {
        let cells = cells.clamp(4, 128);
        let steps = cells * cells / 8;
        let result = match self {
            Self::DriftingGaussian => Ok(drifting_gaussian(cells, steps)),
            Self::TaylorGreen => taylor_green(cells, steps),
        };
        result.map_err(|cause| SolveError { time: 0.0, cause })
    }
}

fn still_room(counts: [usize; 3]) -> (Domain, Air, Turbulence) {
    let size = counts.map(|count| count as f64 / counts[0] as f64);
    let domain = Domain::new(&Mesh::empty(Grid::new(size, counts)));
    let air = Air::still(
        &domain,
        Mixture {
            heaviness: 0.0,
            extra_capacity: 0.0,
        },
        Scalar::new(&domain, DIFFUSIVITY),
        None,
    );
    let mut turbulence = Turbulence::new(&domain, DIFFUSIVITY);
    turbulence.wall_viscosity = 0.0;
    (domain, air, turbulence)
}

/// Sets the velocity on every open face.
fn stir(domain: &Domain, air: &mut Air, velocity: impl Fn(Vector3<f64>) -> Vector3<f64>) {
    for (axis, face, point) in open_faces(domain) {
        air.velocity[axis][face] = velocity(point)[axis] as f32;
    }
}

fn open_faces(domain: &Domain) -> impl Iterator<Item = (usize, usize, Vector3<f64>)> {
    let faces = (0..3).flat_map(|axis| domain.layout.active().map(move |face| (axis, face)));
    faces
        .filter(|&(axis, face)| domain.is_open(axis, face))
        .map(|(axis, face)| {
            (
                axis,
                face,
                domain.centre(face) - Vector3::ith(axis, 0.5 * domain.size(face)[axis]),
            )
        })
}

fn relative_error(pairs: impl Iterator<Item = (f32, f64)>) -> f64 {
    let (error, size) = pairs.fold((0.0, 0.0), |(error, size), (computed, exact)| {
        (
            error + (f64::from(computed) - exact).abs(),
            size + exact.abs(),
        )
    });
    error / size
}

fn drifting_gaussian(cells: usize, steps: usize) -> f64 {
    let (domain, mut air, turbulence) = still_room([cells; 3]);
    let (start, drift, variance) = (
        Vector3::new(0.4, 0.55, 0.45),
        Vector3::new(0.2, -0.1, 0.1),
        0.06_f64.powi(2),
    );
    let exact = |cell: usize, time: f64| {
        let spread = variance + 2.0 * DIFFUSIVITY * time;
        let distance = (domain.centre(cell) - start - drift * time).norm_squared();
        0.5 * (variance / spread).powf(1.5) * (-0.5 * distance / spread).exp()
    };
    let indices = || domain.layout.cells().map(|cell| domain.layout.index(cell));
    indices().for_each(|cell| air.gas.content[cell] = exact(cell, 0.0));
    stir(&domain, &mut air, |_| drift);
    air.refresh_values(&domain);

    let (exchange, mut rates, step) = (
        Exchange::new(&domain),
        Rates::new(&domain),
        DURATION / steps as f64,
    );
    rates.update(&domain, &air, &turbulence, &exchange);
    let mut slope_weight = domain.layout.field();
    rates.weigh_slopes(&domain, step, &mut slope_weight);
    let carrier = Carrier {
        domain: &domain,
        eddy_viscosity: &turbulence.eddy_viscosity,
        rates: &rates,
        slope_weight: &slope_weight,
        exchange: &exchange,
        step,
    };
    for _ in 0..steps {
        air.transport(&carrier, &[], &mut FastCells::default());
        // The drift piles air against the walls, far from the puff, as if they let it through.
        air.surplus.fill(0.0);
        air.refresh_values(&domain);
    }
    relative_error(indices().map(|cell| (air.gas.value[cell], exact(cell, DURATION))))
}

fn taylor_green(cells: usize, steps: usize) -> Result<f64, Failure> {
    let (domain, mut air, turbulence) = still_room([cells, 2, cells]);
    let exact = |point: Vector3<f64>, time: f64| {
        let ((sin_x, cos_x), (sin_z, cos_z)) = ((PI * point.x).sin_cos(), (PI * point.z).sin_cos());
        Vector3::new(sin_x * cos_z, 0.0, -cos_x * sin_z)
            * (0.5 * (-2.0 * PI * PI * DIFFUSIVITY * time).exp())
    };
    stir(&domain, &mut air, |point| exact(point, 0.0));

    let any_gas = Gas::table().next().expect("the gas table is not empty");
    let scenario = Scenario::new(any_gas, Ambient::default());
    let mut openings = Openings::closed(&domain, 0, Load::zeros());
    let mut projection = Projection::new(&domain, &openings, &scenario.ambient);
    let (exchange, mut momentum, step) = (
        Exchange::new(&domain),
        Momentum::new(&domain),
        DURATION / steps as f64,
    );
    let rates = Rates::new(&domain);
    projection.trade_room(domain.layout.work_fields().each_mut());
    for _ in 0..steps {
        let forces = Forces {
            domain: &domain,
            air: &air,
            turbulence: &turbulence,
            rates: &rates,
            step: step as f32,
        };
        momentum.predict(&forces);
        momentum.commit(&mut air);
        projection.project(&domain, &mut air, &mut openings, &exchange, &[], step)?;
    }
    let pairs = open_faces(&domain)
        .map(|(axis, face, point)| (air.velocity[axis][face], exact(point, DURATION)[axis]));
    Ok(relative_error(pairs))
}
