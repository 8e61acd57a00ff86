//! What carries gas and heat during one step, besides the velocity.

use super::Rates;
use crate::exchange::Exchange;
use crate::grid::Domain;

pub(crate) struct Carrier<'a> {
    pub domain: &'a Domain,
    pub eddy_viscosity: &'a [f32],
    pub rates: &'a Rates,
    /// See [`Rates::weigh_slopes`].
    pub slope_weight: &'a [f32],
    pub exchange: &'a Exchange,
    /// s.
    pub step: f64,
}
