//! A sweep as one stage of a study: its variants are given, and nothing is gathered.

use std::path::Path;

use buildup_cases::Design;

use super::batch::{Batch, Job, Source, VariantReport};
use super::store::Store;
use super::{Sweep, SweepCost, SweepError, SweepOptions};
use crate::model::bytes_for;
use crate::run::Watch;

impl Sweep {
    pub(crate) fn stage(
        mut design: Design,
        watch: &Watch,
        out: &Path,
        options: SweepOptions,
    ) -> Result<Self, SweepError> {
        // Nobody asks which input matters most.
        design.keys.clear();
        let mut sweep = Self {
            name: String::new(),
            source: Source::new(&design.case, options.fields, Some(watch.clone())),
            store: Store::new(out),
            design,
            options,
            ids: Vec::new(),
            older: None,
        };
        let indices: Vec<_> = (0..sweep.count()).collect();
        sweep.ids = sweep.for_each(&indices, |job| Ok(sweep.source.case(&job.settings)?.1))?;
        Ok(sweep)
    }

    /// The cost of the first few variants, which stand for all since they share a room.
    pub(crate) fn sample_cost(&self) -> Result<SweepCost, SweepError> {
        Ok(self.check((0..self.count()).collect(), 1.0)?.cost)
    }

    /// Runs the missing variants, which have about so many cells each. None is meshed beforehand.
    pub(crate) fn run_stage(
        &self,
        cells: usize,
        report: impl Fn(VariantReport) + Sync,
    ) -> Result<(), SweepError> {
        let job = |index| Job {
            bytes: bytes_for(cells as f64),
            ..self.job(index)
        };
        let jobs: Vec<_> = self.missing().into_iter().map(job).collect();
        let (source, store) = (&self.source, &self.store);
        store.create()?;
        let mut again = jobs.iter().filter(|_| self.options.overwrite);
        again.try_for_each(|job| store.set_aside(&job.id))?;
        Batch { source, store }.run(&self.options.runner(), &jobs, report);
        Ok(())
    }
}
