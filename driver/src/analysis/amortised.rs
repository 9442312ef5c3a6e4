//! The amortised bound of an operation, beside its worst case.
//!
//! A potential is declared, or guessed from runs. The operation is then analysed once more, in a unit whose cost is the
//! amortised one. That is sound for any potential, and a guess is shown only if it is proved to gain something.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::{Value, json};
use toll_ir::{Diagnostic, Span};
use toll_sizes::potential::Potential;
use toll_solve::Verdict;

use super::{Analysis, Analyzer, Line};
use crate::pipeline::{Group, Latitude, Operations, Session, Subject, Unit};

/// A recurrence may charge a step for its dearest branch, which no run took. Then the guessed weight is too small.
const FACTORS: [u64; 3] = [1, 2, 4];

#[derive(Clone, Debug)]
pub struct Amortised {
    potential: String,
    analysis: Analysis,
}

pub struct Amortiser<'a> {
    session: &'a Session,
    operations: Option<Rc<Operations<'a>>>,
    /// For each export of the unit, its number among the operations.
    numbers: Vec<Option<usize>>,
    latitude: Latitude,
    /// By the number of the group: its potential, and the exports that share it.
    settled: BTreeMap<usize, Option<(Potential, Vec<usize>)>>,
}

impl<'a> Amortiser<'a> {
    pub fn new(unit: &Unit<'a>) -> Amortiser<'a> {
        let numbers = unit.operations.iter().zip(unit.core()).flat_map(|(operations, (program, _))| {
            program
                .exports
                .iter()
                .map(|export| operations.find(export.name, program.global(export.global).span))
        });
        let (session, operations) = (unit.session, unit.operations.clone());
        Amortiser {
            session,
            operations,
            numbers: numbers.collect(),
            latitude: unit.latitude(),
            settled: BTreeMap::new(),
        }
    }

    /// A unit of the subject alone, with its cost amortised. `None` if it shares no potential.
    pub fn unit_of(&mut self, subject: &Subject) -> Option<Unit<'a>> {
        let (operations, number) = (self.operations.clone()?, (*self.numbers.get(subject.export?.0)?)?);
        let mut groups =
            operations.groups.iter().enumerate().filter(|(_, group)| operations.may_concern(group, number));
        groups.find_map(|(index, group)| {
            let settled =
                self.settled.entry(index).or_insert_with(|| settle(self.session, &operations, group));
            let (potential, _) = settled.as_ref().filter(|(_, members)| members.contains(&number))?;
            let unit = || operations.unit(self.session, number, potential, self.latitude);
            operations.keeps_account(potential, number).then(unit)
        })
    }

    pub(super) fn analysis(&mut self, subject: &Subject) -> Option<Amortised> {
        let unit = self.unit_of(subject)?;
        Some(Amortised { potential: unit.potential.as_ref()?.to_string(), analysis: analyse(&unit)? })
    }

    /// Decides `amortised CLAIM`. `None` if the subject shares no potential, so that its worst case decides.
    pub(super) fn verdict(
        &mut self,
        subject: &Subject,
        claim: &str,
        span: Span,
    ) -> Option<Result<Verdict, Diagnostic>> {
        let unit = self.unit_of(subject)?;
        let (subjects, potential) = ([unit.subject().ok()?], unit.potential.as_ref()?);
        Some(Analyzer::new(&unit, &subjects).ok()?.worst_case_verdict(&subjects[0], claim, span).map(
            |verdict| match verdict {
                Verdict::NotProved { reason, .. } => Verdict::NotProved {
                    reason: format!("with the potential {potential}, {reason}"),
                    excess: None,
                },
                proved => proved,
            },
        ))
    }

    /// What `amortised` takes for granted in a claim about the subject.
    pub fn proviso(&mut self, subject: &Subject) -> String {
        match self.unit_of(subject).and_then(|unit| unit.potential) {
            Some(potential) => proviso(&potential.to_string()).join(", "),
            None => {
                "by its worst case: it shares no potential, so it pays for none in what it returns".into()
            }
        }
    }

    /// Those of the subjects' potentials, each with the functions that share it.
    pub fn annotations(&mut self, subjects: &[Subject]) -> String {
        let mut all: Vec<(String, Vec<&str>)> = vec![];
        for subject in subjects {
            let Some(text) = self.unit_of(subject).and_then(|unit| Some(unit.potential?.to_string())) else {
                continue;
            };
            match all.iter_mut().find(|(known, _)| *known == text) {
                Some((_, names)) => names.push(&subject.name),
                None => all.push((text, vec![&subject.name])),
            }
        }
        all.iter()
            .map(|(text, names)| format!("\n(*@ potential {text} *)\n(* beside {} *)\n", names.join(", ")))
            .collect()
    }
}

impl Amortised {
    /// `legend` is that of the worst case.
    pub(super) fn line(&self, worst: &Analysis) -> Line {
        let own = &self.analysis;
        let Line { claim, status, .. } = own.cost_lines().remove(0);
        let constant = own.shown_cost().formula.iter().filter(|formula| {
            formula.parse::<u64>().is_ok() && (own.shown_cost().from == 0 || own.shown_cost().is_total)
        });
        let sizes = own
            .sizes_in_class()
            .into_iter()
            .filter_map(|size| own.meaning(size))
            .filter(|line| !worst.legend.contains(line));
        let notes = own.remarks().filter(|note| !worst.notes.contains(note));
        let details = constant.map(|most| format!("at most {most}")).chain(proviso(&self.potential));
        let free = self.hides_calls(worst).then(|| "and with its function arguments at no cost".into());
        let details =
            details.chain(free).chain(own.condition(own.shown_cost())).chain(sizes.chain(notes).cloned());
        Line { label: "", claim: format!("amortised {claim}"), status, details: details.collect() }
    }

    /// Whether the worst case is in terms such as `f.cost`, and this is not.
    fn hides_calls(&self, worst: &Analysis) -> bool {
        worst.symbolic.is_some() && self.analysis.symbolic.is_none()
    }

    /// Whether it is constant, and the worst case is not.
    pub(super) fn is_gain(&self, worst: &Analysis) -> bool {
        self.analysis.shown_cost().big_o.as_deref() == Some("1")
            && worst.cost.big_o.as_deref() != Some("1")
            && !self.hides_calls(worst)
    }

    pub(super) fn json(&self) -> Value {
        let all = super::json(&self.analysis);
        let fields = ["status", "reason", "bound", "from", "big_o", "sizes", "assumes"]
            .map(|name| (name.into(), all[name].clone()));
        Value::Object(fields.into_iter().chain([("potential".into(), json!(self.potential))]).collect())
    }

    pub(super) fn explanation(&self) -> String {
        format!(
            "\nIts amortised cost is its cost, plus the potential of its result, less that of its arguments.\n\
             With the potential {}, that is\n{}",
            self.potential,
            super::indented(self.analysis.recurrence.as_deref().unwrap_or_default())
        )
    }
}

/// The claim that follows `amortised`, with its place.
pub fn amortised_claim(claim: &str, span: Span) -> Option<(&str, Span)> {
    let rest = ["amortised", "amortized"].into_iter().find_map(|word| claim.strip_prefix(word))?;
    let rest = rest.strip_prefix(char::is_whitespace)?.trim_start();
    let skipped = (claim.len() - rest.len()) as u32;
    Some((rest, Span { start: (span.start + skipped).min(span.end), ..span }))
}

fn proviso(potential: &str) -> [String; 2] {
    [
        format!("with the potential {potential}"),
        "in a sequence of the operations that share it, if no value is used twice".into(),
    ]
}

fn settle<'a>(
    session: &'a Session,
    operations: &Operations<'a>,
    group: &Group,
) -> Option<(Potential, Vec<usize>)> {
    let (state, members) = match group {
        Group::Declared(potential, members) => return Some((potential.clone(), members.clone())),
        Group::Inferred(state, members) => (state, members),
    };
    let program = (&operations.program, operations.costs);
    let guess =
        session.time("facts", || toll_verify::guess_potential(&session.cx, program, state, members))?;
    let mut gainers = guess.gainers;
    gainers.retain(|export| operations.keeps_account(&guess.potential, *export));
    let mut best = (0, None);
    for potential in FACTORS.map(|factor| guess.potential.times(factor)) {
        let class = |export: &usize| {
            analyse(&operations.unit(session, *export, &potential, Latitude::AsDeclared))?.cost.big_o
        };
        let classes: Vec<String> = gainers.iter().filter_map(class).collect();
        let constant = classes.iter().filter(|class| *class == "1").count();
        if constant > best.0 {
            best = (constant, Some(potential));
        }
        // A larger weight can cancel only what is linear.
        if classes.iter().all(|class| class == "1" || class.contains(['^', '*'])) {
            break;
        }
    }
    best.1.map(|potential| (potential.clone(), operations.sharing(&potential, state, members)))
}

fn analyse(unit: &Unit) -> Option<Analysis> {
    let subjects = [unit.subject().ok()?];
    Some(Analyzer::new(unit, &subjects).ok()?.analyze(&subjects[0]))
}
