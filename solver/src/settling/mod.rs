//! A faster road to the settled state: windows of real steps, with a jump after each.

mod bands;
mod bearing;
mod compartments;
mod currents;
mod forecast;
mod jump;
mod outlook;
mod trust;
mod windows;

pub use windows::{Ending, Moment, Settling};
