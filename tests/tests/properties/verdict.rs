//! What became of each property: how often it held or was left undecided, or how it failed.

use std::collections::BTreeMap;
use std::fmt;

use toll_ir::Diagnostic;

/// The codes with which an evaluator says that it ran out of steps, memory or digits.
const LIMITS: [&str; 6] = ["E0301", "E0302", "E0603", "E0605", "E0606", "E0902"];

pub struct Failure {
    pub property: &'static str,
    pub detail: String,
}

/// For each property, the cases in which it held and those that could not decide it.
#[derive(Default)]
pub struct Tally {
    properties: BTreeMap<&'static str, (u64, u64)>,
    /// How often each known exception to a property was met.
    excuses: BTreeMap<&'static str, u64>,
}

impl Failure {
    pub fn of(property: &'static str) -> impl Fn(Diagnostic) -> Failure {
        move |fault| Failure { property, detail: format!("{}: {}", fault.code, fault.message) }
    }

    /// The property, and the code of the diagnostic if there was one.
    pub fn kind(&self) -> (&'static str, Option<String>) {
        (self.property, self.detail.get(..5).filter(|code| code.starts_with("E0")).map(str::to_owned))
    }
}

impl Tally {
    pub fn require(
        &mut self,
        property: &'static str,
        holds: bool,
        detail: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        if !holds {
            return Err(Failure { property, detail: detail() });
        }
        self.count(property, 1, 0);
        Ok(())
    }

    pub fn count(&mut self, property: &'static str, held: u64, undecided: u64) {
        let counts = self.properties.entry(property).or_default();
        *counts = (counts.0 + held, counts.1 + undecided);
    }

    pub fn excuse(&mut self, reason: &'static str) {
        *self.excuses.entry(reason).or_default() += 1;
    }

    /// A limit leaves the property undecided; any other fault breaks it.
    pub fn within_limits<T>(
        &mut self,
        property: &'static str,
        result: Result<T, Diagnostic>,
    ) -> Result<Option<T>, Failure> {
        match result {
            Err(fault) if LIMITS.contains(&fault.code) => {
                self.count(property, 0, 1);
                Ok(None)
            }
            _ => result.map(Some).map_err(Failure::of(property)),
        }
    }

    pub fn mostly_undecided(&self) -> Vec<&'static str> {
        self.properties
            .iter()
            .filter(|(_, (held, undecided))| held <= undecided)
            .map(|(property, _)| *property)
            .collect()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:>10} {:>10}", "held", "undecided")?;
        self.properties.iter().try_for_each(|(property, (held, undecided))| {
            writeln!(f, "{held:>10} {undecided:>10}  {property}")
        })?;
        self.excuses.iter().try_for_each(|(reason, count)| writeln!(f, "{count:>21}  {reason}"))
    }
}
