//! From a case to what the solver and the survey need.

mod blame;
mod cautions;
mod cost;
mod criteria;
mod drawing;
mod geometry;
mod grid;
pub(crate) mod inputs;
mod layout;
mod memory;
mod plant;
mod range;
mod release;
mod scenario;
mod slips;

use buildup_cases::{Case, CaseError, Override};
use buildup_mesh::{Grid, Mesh, MeshBuilder};
use buildup_postproc::{Check, Criterion, History, Survey, Warning};
use buildup_solver::{Details, Scenario, SetupError, Simulation};

pub(crate) use blame::placed;
pub(crate) use cautions::MILD_TEMPERATURE_DIFFERENCE;
pub use cost::Cost;
pub(crate) use cost::step_cause;
pub(crate) use geometry::{placement, read as read_triangles};
pub(crate) use grid::{bytes_for, cells_in_words, key as grid_key};
pub(crate) use layout::layout;
pub(crate) use memory::available as available_memory;
pub(crate) use plant::FAN_PRESSURE;
pub use release::Emission;
pub(crate) use release::{emissions, rises_at_first};
pub(crate) use scenario::is_indoors;

/// A case that is ready to simulate: meshed, with every part in its place.
#[derive(Clone)]
#[non_exhaustive]
pub struct Model {
    /// The case.
    pub case: Case,
    /// The room as cells.
    pub mesh: Mesh,
    /// What the solver simulates. Its fans, jet fans, sensors and clouds are the case's, in order.
    /// Its leaks are the case's leaks and then its pools. Its openings are the case's, and then one
    /// for each outer wall that has background leakage.
    pub scenario: Scenario,
    /// What the scenario leaves unsaid. [`Self::start`] uses both.
    pub details: Details,
    /// The name and rate of each of the scenario's leaks.
    pub emissions: Vec<Emission>,
    /// The name of each of the scenario's openings.
    pub opening_names: Vec<String>,
    /// What measures the room, its regions, zones and pockets.
    pub survey: Survey,
    /// The checks, deciding and advisory.
    pub criteria: Vec<Criterion>,
    /// What could make the result misleading, each with its file, line and key.
    pub warnings: Vec<String>,
    /// The same, each with its code and its parts.
    pub warning_details: Vec<Warning>,
}

impl Model {
    /// Meshes a case and places its parts. Nothing is written.
    pub fn build(case: Case) -> Result<Self, CaseError> {
        if case.is_open_air {
            return Err(case.error(
                "setting",
                "only enclosures can be simulated",
                "use `buildup check`, which gives the open-air distances",
            ));
        }
        let builder = grid::choose(&case)?;
        Self::build_in(case, builder)
    }

    /// The same model on another grid.
    pub(crate) fn on(&self, grid: Grid) -> Result<Self, CaseError> {
        Self::build_in(self.case.clone(), MeshBuilder::new(grid))
    }

    fn build_in(mut case: Case, builder: MeshBuilder) -> Result<Self, CaseError> {
        let emissions = release::emissions(&case)?;
        let mut room = geometry::Room::build(&case, builder)?;
        room.congest(&case)?;
        case.fit_to_air(room.mesh.free_volume());
        let (scenario, details, opening_names) = scenario::build(&case, &room, &emissions)?;
        let starved = plant::check_duties(&mut case, &room.mesh, &scenario, &details)?;
        let criteria = criteria::criteria(&case, room.mesh.free_volume());
        let survey = criteria::survey(&case, &room.mesh, &scenario, &criteria)?;
        let mut cautions = room.cautions(&case);
        cautions.extend(cautions::review(&case, &room.mesh, &scenario, &emissions));
        cautions.extend(slips::review(&case));
        cautions.extend(starved);
        cautions.extend(range::review(&case, &scenario, &survey));
        let cautions: Vec<_> = cautions.into_iter().map(|w| placed(&case, w)).collect();
        Ok(Self {
            criteria,
            warnings: cautions.iter().map(Warning::to_string).collect(),
            warning_details: cautions,
            mesh: room.mesh,
            case,
            scenario,
            details,
            emissions,
            opening_names,
            survey,
        })
    }

    /// Its simulation at time zero.
    pub fn start(&self) -> Result<Simulation, SetupError> {
        Simulation::with_details(&self.mesh, self.scenario.clone(), self.details.clone())
    }

    /// The same without waiting for the flow to be established, for an estimate.
    pub(crate) fn start_from_rest(&self) -> Result<Simulation, SetupError> {
        let mut details = self.details.clone();
        details.established = false;
        Simulation::with_details(&self.mesh, self.scenario.clone(), details)
    }

    /// The deciding or the advisory checks, with their limits and no values.
    pub(crate) fn limits(&self, deciding: bool) -> Vec<Check> {
        Check::all(&self.survey, &History::default(), &self.criteria, deciding)
    }

    /// What chooses the deciding checks, in words.
    pub(crate) fn basis(&self) -> String {
        let verdict = &self.case.verdict;
        let name = match verdict.basis.join(" and ") {
            names if names.is_empty() => "the case's own list of checks".into(),
            names => names,
        };
        name + if verdict.occupied {
            ""
        } else {
            ", with nobody inside"
        }
    }

    /// The model on cells twice as large, if its own are many enough for that to pay and to work.
    pub(crate) fn coarser(&self) -> Option<Self> {
        const FEWEST_CELLS: usize = 8000;
        let change = match self.case.room.cell {
            Some(cell) => Override::new("room.cell", &format!("{:?}", cell.map(|side| 2.0 * side))),
            None => Override::new(
                "room.fineness",
                &(0.5 * self.case.room.fineness).to_string(),
            ),
        };
        (self.mesh.grid().cell_count() >= FEWEST_CELLS).then(|| self.with(&[change]).ok())?
    }

    /// The model of a variant of its case.
    pub(crate) fn with(&self, changes: &[Override]) -> Result<Self, CaseError> {
        Self::build(self.case.with(changes)?)
    }
}
