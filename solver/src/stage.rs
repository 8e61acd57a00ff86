//! The parts of a time step, for the benchmarks.

/// One part of a time step. This serves the project's benchmarks, and is no part of its interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The gas released, and the bounds on the slopes.
    Slopes,
    /// Gas and heat, explicitly, and the search for fast cells.
    Transport,
    /// The implicit corrections, in fast cells and thin layers.
    FastCells,
    /// Heating, and values from amounts.
    Values,
    /// The predicted velocity.
    Momentum,
    /// Jets, fans and alarms. On several threads they are part of the momentum.
    Sources,
    /// The pressure solve and the openings.
    Projection,
    /// The eddy viscosity and wall friction.
    Turbulence,
    /// The next step's length.
    Rates,
}
