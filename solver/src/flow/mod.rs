//! The resolved flow: its fields, and the finite-volume operators that advance them.

mod air;
mod carrier;
mod exact;
mod fast_cells;
mod gaps;
mod limiter;
mod momentum;
mod prediction;
mod projection;
mod rates;
mod thin_layers;
mod transport;
mod turbulence;
mod waves;

pub(crate) use air::{Air, Scalar};
pub(crate) use carrier::Carrier;
pub use exact::ExactSolution;
pub(crate) use fast_cells::FastCells;
pub(crate) use momentum::{Forces, Momentum};
pub(crate) use projection::Projection;
pub(crate) use rates::{COURANT, Rates, face_diffusivity};
pub(crate) use turbulence::Turbulence;
pub(crate) use waves::squared_wave_frequency;
