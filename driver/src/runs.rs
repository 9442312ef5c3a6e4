//! Real runs of a function on generated inputs, held against bounds.

use toll_ir::{Diagnostic, Number};
use toll_jit::{Range, Rows};
use toll_verify::{Options, Verification};

use crate::failure::{Failure, Result};
use crate::pipeline::{Method, Subject, Unit};

impl Unit<'_> {
    /// Runs it at each of `sizes` against its table.
    pub fn verify(&self, subject: &Subject, sizes: &[u64], options: &Options) -> Result<Verification> {
        let (cx, engine) = (&self.session.cx, toll_jit::Options::default());
        let Method::Recurrences(columns) = &subject.method else {
            return self.run_against(subject, sizes, options, &mut |point| {
                let rows = Rows::grid(point.iter().map(|size| Range::of([size.clone()])).collect());
                let table = self.table(subject, &rows, &engine).map_err(as_diagnostic)?;
                Ok(table.concat().split_off(point.len()))
            });
        };
        let (program, columns) = self.optimized(columns, false)?;
        let mut interpreter = toll_jit::Interpreter::new(cx, program, &engine);
        self.run_against(subject, sizes, options, &mut |point| {
            columns.iter().map(|column| interpreter.call(*column, point)).collect()
        })
    }

    /// `bound` gives, for the sizes of an input, the most that it may cost, and then any bounds on its result.
    pub fn run_against(
        &self,
        subject: &Subject,
        sizes: &[u64],
        options: &Options,
        bound: &mut impl FnMut(&[Number]) -> Result<Vec<Number>, Diagnostic>,
    ) -> Result<Verification> {
        let (program, costs) = self.core()?;
        let (export, report) = subject.export.ok_or(Failure::Reported)?;
        let leaves = report.sizes.iter().map(|size| (size.size.argument as usize - 1, size.leaf.clone()));
        let runnable = toll_verify::Subject {
            program: *program,
            export,
            costs,
            sizes: leaves.collect(),
            results: report.results.clone(),
        };
        let verify =
            || toll_verify::verify(&self.session.cx, &runnable, options, sizes.iter().copied(), bound);
        Ok(self.session.time("verify", verify)?)
    }
}

/// A table that is only collected fails with a diagnostic, or not at all.
fn as_diagnostic(failure: Failure) -> Diagnostic {
    failure.diagnostic().unwrap_or_else(|| Diagnostic::error("E0809", "the table could not be computed"))
}
