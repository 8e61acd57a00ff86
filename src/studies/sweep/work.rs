//! The variants that are still to run: meshed, costed, and run here.

use buildup_cases::CaseError;
use buildup_postproc::SweepSummary;

use super::batch::{Batch, Job, VariantReport, largest};
use super::{Sweep, SweepError};
use crate::model::{Cost, Model, bytes_for};

/// The flow is started, to find the time step, in variants with about this many cells in all,
/// and in no more than this many of them.
const CELLS_STARTED: f64 = 3e5;
const MOST_STARTED: usize = 12;

/// An estimate alone meshes about this many cells, which takes a few seconds.
const CELLS_MESHED: f64 = 1.5e7;

/// Variants are checked in rounds that grow from this size, so that both budgets can be kept.
const FIRST_ROUND: usize = 4;

/// A first estimate of what the variants that are still to run will cost.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SweepCost {
    /// The number of variants to run.
    pub variants: usize,
    /// How many of them were meshed.
    pub meshed: usize,
    /// Their time on one core.
    pub cpu_s: f64,
    /// The time of the longest.
    pub longest_s: f64,
    /// The memory for the largest.
    pub memory_mb: f64,
    /// The most that their fields take on disk.
    pub disk_mb: f64,
    /// How many would run at once on this machine.
    pub at_once: usize,
}

/// The variants that are still to run, meshed and found fit to.
pub struct Work<'a> {
    sweep: &'a Sweep,
    /// The longest comes first.
    pub(super) jobs: Vec<Job>,
    pub(super) cost: SweepCost,
}

struct Checked {
    job: Job,
    cells: f64,
    /// Cells times steps, but for a factor that variants roughly share.
    effort: f64,
    cost: Option<Cost>,
}

impl Sweep {
    /// Meshes every variant that is still to run. Nothing is written.
    pub fn work(&self) -> Result<Work<'_>, SweepError> {
        self.check(self.missing(), f64::INFINITY)
    }

    /// The cost of those variants, in seconds: of a very large sweep, only a sample is meshed.
    pub fn estimate(&self) -> Result<SweepCost, SweepError> {
        Ok(self.check(self.missing(), CELLS_MESHED)?.cost)
    }

    pub(super) fn check(
        &self,
        mut indices: Vec<usize>,
        most_cells: f64,
    ) -> Result<Work<'_>, SweepError> {
        // In the order of their digests, the first few are a fair sample.
        indices.sort_by_key(|&index| &self.ids[index]);
        let (mut checked, mut cells) = (Vec::<Checked>::new(), 0.0);
        while checked.len() < indices.len() && cells < most_cells {
            let rest = &indices[checked.len()..];
            let round = &rest[..rest.len().min(FIRST_ROUND.max(checked.len() / 2))];
            let starts = cells < CELLS_STARTED && checked.len() < MOST_STARTED;
            checked.extend(self.for_each(round, |job| self.check_one(job, starts))?);
            cells = checked.iter().map(|variant| variant.cells).sum();
        }

        let started = || {
            checked
                .iter()
                .filter_map(|variant| Some((variant, variant.cost.as_ref()?)))
        };
        let rate = |figure: fn(&Cost) -> f64, size: fn(&Checked) -> f64| {
            let sizes: f64 = started().map(|(variant, _)| size(variant)).sum();
            started().map(|(_, cost)| figure(cost) / sizes).sum::<f64>()
        };
        let seconds_per_effort = rate(|cost| cost.cpu_s, |variant| variant.effort);
        let disk_per_cell = rate(|cost| cost.disk_mb, |variant| variant.cells);
        let scale = indices.len() as f64 / checked.len().max(1) as f64;
        let estimated = |variant: Checked| Job {
            seconds: (variant.cost).map_or(seconds_per_effort * variant.effort, |cost| cost.cpu_s),
            bytes: bytes_for(variant.cells),
            ..variant.job
        };
        let mut jobs: Vec<_> = checked.into_iter().map(estimated).collect();
        jobs.sort_by(|a, b| {
            b.seconds
                .total_cmp(&a.seconds)
                .then(a.number.cmp(&b.number))
        });
        let cost = SweepCost {
            variants: indices.len(),
            meshed: jobs.len(),
            cpu_s: scale * jobs.iter().map(|job| job.seconds).sum::<f64>(),
            longest_s: jobs.first().map_or(0.0, |job| job.seconds),
            memory_mb: 1e-6 * largest(&jobs),
            disk_mb: if self.options.fields {
                scale * disk_per_cell * cells
            } else {
                0.0
            },
            at_once: self.options.runner().workers(jobs.len(), largest(&jobs)),
        };
        Ok(Work {
            sweep: self,
            jobs,
            cost,
        })
    }

    fn check_one(&self, job: Job, starts: bool) -> Result<Checked, CaseError> {
        let model = Model::build(self.source.case(&job.settings)?.0)?;
        let grid = model.mesh.grid();
        let cells = grid.cell_count() as f64;
        // A flow that cannot start is that variant's failure, and is recorded when it runs.
        let cost = starts
            .then(|| Some(Cost::new(&model, model.start_from_rest().ok()?)))
            .flatten();
        Ok(Checked {
            job,
            cells,
            effort: cells * model.case.time.end / grid.cell_volume().cbrt(),
            cost,
        })
    }
}

impl Work<'_> {
    /// What it will cost.
    pub fn cost(&self) -> &SweepCost {
        &self.cost
    }

    /// Runs the variants here, and calls `report` as each ends. Unless this is a shard, the results
    /// are then gathered, even after an interruption.
    pub fn run(
        self,
        report: impl Fn(VariantReport) + Sync,
    ) -> Result<Option<SweepSummary>, SweepError> {
        let Sweep {
            source,
            store,
            options,
            ..
        } = self.sweep;
        store.create()?;
        // Shards run side by side, so they touch nothing but their variants' folders.
        let folder = options
            .shard
            .is_none()
            .then(|| self.sweep.take())
            .transpose()?;
        folder.as_ref().map(SweepSummary::remove_from).transpose()?;
        self.set_aside()?;
        Batch { source, store }.run(&options.runner(), &self.jobs, report);
        let gather = |folder| self.sweep.gather(&folder, self.sweep.survey_current());
        folder.map(gather).transpose()
    }

    /// Makes its variants count as missing, if they are to be run although they are done.
    pub(super) fn set_aside(&self) -> Result<(), SweepError> {
        let Sweep { store, options, .. } = self.sweep;
        let mut jobs = self.jobs.iter().filter(|_| options.overwrite);
        jobs.try_for_each(|job| store.set_aside(&job.id))
    }
}
