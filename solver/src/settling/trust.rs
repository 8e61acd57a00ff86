//! How far forecasts are believed, from how the last ones turned out.

use super::bearing::Bearing;

/// One overshoot leaves a band at least this share of its trust, since it may be a chance swing.
const LEAST_SHARE: f64 = 0.25;
/// Without an overshoot, its trust recovers by this factor.
const RECOVERY: f64 = 1.5;
/// Forecasts that keep falling short are raised by up to this factor.
const BOLDEST: f64 = 2.0;

/// Both lists hold the gas and then the warmth of each band.
pub(super) struct Trust {
    /// The last forecast of the change to come.
    pub forecasts: Vec<f64>,
    /// The share of a forecast that is believed. When a jump overshoots, the two forecasts tell how
    /// much less was due.
    pub shares: Vec<f64>,
}

impl Trust {
    pub fn new(count: usize) -> Self {
        Self {
            forecasts: vec![0.0; count],
            shares: vec![1.0; count],
        }
    }

    /// Takes a new forecast. Returns the gas that the last one said was due, m³, and the share of
    /// the new one that is believed. Near the end, the gas `gained` in between counts too.
    pub fn weigh(&mut self, bearing: &Bearing, gained: Option<f64>) -> (f64, Vec<f64>) {
        let last = std::mem::replace(&mut self.forecasts, bearing.remaining());
        let (was_due, due) = (bearing.total(&last), bearing.total(&self.forecasts));
        for ((share, last), &now) in self.shares.iter_mut().zip(last).zip(&self.forecasts) {
            *share = match last * now < 0.0 {
                true => *share * (last / (last - now)).max(LEAST_SHARE),
                false => (*share * RECOVERY).min(1.0),
            };
        }
        // If the forecast has fallen by less than the room has gained, more is due than it says.
        let onwards = gained.filter(|gained| was_due * due > 0.0 && gained * due > 0.0);
        let fall = (was_due.abs() - due.abs()).max(0.0);
        let boldness = onwards.map_or(1.0, |gained| (gained.abs() / fall).clamp(1.0, BOLDEST));
        let shares = self.shares.iter().map(|share| share * boldness);
        (was_due, shares.collect())
    }
}
