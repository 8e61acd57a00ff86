//! The grid as the kernels see it: storage, walls, zones and parallel sweeps.

mod block;
mod clutter;
mod domain;
mod field;
pub(crate) mod lanes;
mod layers;
mod layout;
mod scratch;
mod sweep;
pub(crate) mod upright;
mod walk;
mod zones;

pub(crate) use block::{BLOCK, Block};
pub(crate) use domain::Domain;
pub(crate) use field::Field;
pub(crate) use layers::Layer;
pub(crate) use layout::Layout;
pub(crate) use scratch::with_rows;
pub(crate) use sweep::{Bins, Column, Largest, rows};
pub(crate) use walk::{Spot, Wall};
pub(crate) use zones::Zones;
