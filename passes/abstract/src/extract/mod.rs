//! Evaluates a function under some refinements, and makes recurrences of its cost and the sizes of its result.
//!
//! An integer argument is a size only if recursion depends on it. That is found by trying: first every integer is
//! a size, and then those that drive nothing go back to being any integer at all.

mod advice;
mod choice;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toll_ir::complexity::Program;
use toll_ir::measure::Quantity;
use toll_ir::program::Export;
use toll_ir::recurrence::{self, FunctionId};
use toll_ir::requirement::{Requirement, Vocabulary};
use toll_ir::{Context, Span};
use toll_sizes::potential::{Ledger, Potential};
use toll_sizes::{Access, Leaf};
use toll_symbolic::{Growth, Role, Term, Var};
use tracing::debug;

use crate::advisor::{Advisor, EndlessInput};
use crate::allowance::Allowance;
use crate::attempts::{Attempt, clear_false_alarms, lower_class, make_finite};
use crate::equations::Equations;
use crate::export::{self, Input};
use crate::index::Index;
use crate::loss::{Loss, Losses, Reason};
use crate::machine::{Machine, StateRead, Stop};
use crate::precondition;
use crate::refine::{ENDLESS, Refinement, Refinements, Setting, Trial};

pub struct Extraction {
    /// The parameters of `functions`.
    pub inputs: Vec<Input>,
    /// The positions of those that are its sizes, in the order of their letters.
    pub shown: Vec<usize>,
    pub outputs: Vec<Leaf>,
    /// The cost, then one for each output.
    pub functions: Vec<FunctionId>,
    state_read: StateRead,
    /// The cost is finite at every finite size, as far as can be shown.
    pub is_finite: bool,
    /// The inputs that an exact value would tell more of than a bound does.
    worth_enumerating: Vec<Input>,
    /// The inputs that took each value up to their size in turn.
    pub enumerated: Vec<Input>,
}

impl Extraction {
    /// Where it reads the mutable state that leaves its cost without a bound.
    pub fn depends_on_state(&self) -> Option<Span> {
        if let StateRead::At(read) = self.state_read { (!self.is_finite).then_some(read) } else { None }
    }
}

pub struct Extractor<'a> {
    cx: &'a Context,
    equations: &'a Equations,
    program: &'a Program<'a>,
    index: Rc<Index<'a>>,
    advisor: Option<&'a dyn Advisor>,
    /// What costs are amortised by, and where that stands in the current function.
    potential: Option<&'a Potential>,
    ledger: Ledger,
    /// Each keeps the instances that it has made, for all the functions that call them.
    machines: FxHashMap<Setting, Machine<'a>>,
    /// Recursive calls that no further size showed to shrink, in functions that take no function. More sizes are not
    /// tried again for the callers of those functions, whose numbers stand beside each call.
    incurable: FxHashMap<Span, Vec<usize>>,
    /// The globals on which a trial has run out of steps. It would on their callers too, which therefore try only the
    /// refinements that were kept there.
    heavy: FxHashMap<usize, Refinements>,
    export: usize,
    /// The preconditions that it is evaluated under, and those of them that the program does not declare.
    requirements: Vec<Requirement>,
    pub inferred: Vec<Requirement>,
    pub endless_input: Option<EndlessInput>,
    /// Where the first integer that it was seen to test stands in the elements of an argument.
    tested_field: Option<u32>,
    /// The recurrences of it that have been solved, with their growths. A refinement often leaves them as they were.
    judged: Vec<(&'a [recurrence::Function<'a>], Vec<Growth>)>,
    allowance: Allowance,
    /// Since they were last taken.
    pub trials: Vec<Trial>,
}

impl<'a> Extractor<'a> {
    pub fn new(
        cx: &'a Context,
        equations: &'a Equations,
        program: &'a Program<'a>,
        advisor: Option<&'a dyn Advisor>,
        potential: Option<&'a Potential>,
    ) -> Extractor<'a> {
        Extractor {
            cx,
            equations,
            program,
            index: Index::new(program).into(),
            machines: FxHashMap::default(),
            incurable: FxHashMap::default(),
            heavy: FxHashMap::default(),
            advisor,
            potential,
            ledger: Ledger::default(),
            export: 0,
            requirements: vec![],
            inferred: vec![],
            endless_input: None,
            tested_field: None,
            judged: vec![],
            allowance: Allowance::default(),
            trials: vec![],
        }
    }

    /// The recurrences of the export with this number.
    pub fn extract(&mut self, export: usize) -> Attempt {
        (self.export, self.inferred, self.endless_input, self.tested_field) = (export, vec![], None, None);
        let export = self.export();
        self.requirements = Vocabulary::of(self.cx, &self.program.top, export).declared(self.cx, export);
        if let Some(potential) = self.potential {
            let ty = self.program.top.global(export.global).ty;
            self.ledger = self.plain_machine().sizes.ledger(potential, ty);
        }
        self.judged.clear();
        self.allowance.start_function();
        self.equations.ration(self.allowance.for_proofs());
        let mut best = make_finite(self);
        if let Err(Stop::Steps) = best.outcome {
            self.index.give_up_on(self.program.top.global(export.global).span);
        }
        if let Ok(wide @ Extraction { is_finite: false, .. }) = &best.outcome {
            let endless =
                Vec::from_iter(self.equations.endless_costs(wide.functions[0]).map(|(_, call)| call));
            best = self.under_inferred_precondition().unwrap_or(best);
            if !best.is_finite() && export::free_functions(self.plain_machine(), export).is_empty() {
                endless
                    .into_iter()
                    .for_each(|call| self.incurable.entry(call).or_default().push(export.global.0 as usize));
            }
        }
        let narrow = self.without_idle_integers(best);
        let mut best = lower_class(self, narrow);
        clear_false_alarms(self, &mut best);
        self.heavy.entry(export.global.0 as usize).and_modify(|kept| *kept = best.refinements);
        debug!(steps = self.allowance.taken, "evaluated");
        best
    }

    fn without_idle_integers(&mut self, best: Attempt) -> Attempt {
        let Ok(wide) = &best.outcome else { return best };
        let drives = |index: usize| wide.functions.iter().any(|id| self.equations.notes(*id).driving[index]);
        let is_needed = |(index, input): &(usize, &Input)| {
            !is_integer(input) || drives(*index) || precondition::is_compared(&self.requirements, input)
        };
        let needed: Vec<Input> =
            wide.inputs.iter().enumerate().filter(is_needed).map(|(_, x)| x.clone()).collect();
        if needed.len() == wide.inputs.len() || wide.depends_on_state().is_some() {
            return best;
        }
        // An integer that drives nothing may still have to be natural, as a step or a limit does.
        let narrow = self.evaluate(best.refinements, needed, wide.enumerated.clone());
        if narrow.is_finite() || (narrow.outcome.is_ok() && !wide.is_finite) { narrow } else { best }
    }

    /// `earlier` is the attempt that is being refined.
    pub fn attempt(&mut self, refinements: Refinements, earlier: Option<&Attempt>) -> Attempt {
        let export = self.export();
        let mut inputs = export::inputs(self.plain_machine(), export);
        inputs.retain(|input| !is_element_integer(input) || refinements.has(Refinement::ElementIntegers));
        let mut enumerated = match earlier.map(|earlier| &earlier.outcome) {
            Some(Ok(earlier)) if refinements.has(Refinement::ExactInputs) => {
                [&earlier.enumerated[..], &earlier.worth_enumerating].concat()
            }
            _ => vec![],
        };
        let compared = inputs.iter().filter(|input| precondition::is_compared(&self.requirements, input));
        let compared: Vec<Input> = compared.cloned().collect();
        enumerated.extend(compared.into_iter().filter(|input| can_enumerate(self.plain_machine(), input)));
        self.evaluate(refinements, inputs, enumerated)
    }

    /// The inputs to go by when there are no recurrences to tell which matter.
    pub fn default_inputs(&mut self) -> Vec<Input> {
        let export = self.export();
        let inputs = export::inputs(self.plain_machine(), export).into_iter();
        let (integers, proper): (Vec<Input>, Vec<Input>) = inputs.partition(is_integer);
        if proper.is_empty() { integers } else { proper }
    }

    pub fn plain_machine(&mut self) -> &Machine<'a> {
        self.machine(Refinements::default())
    }

    fn export(&self) -> &'a Export<'a> {
        &self.program.top.exports[self.export]
    }

    pub fn evaluate(
        &mut self,
        refinements: Refinements,
        inputs: Vec<Input>,
        mut enumerated: Vec<Input>,
    ) -> Attempt {
        let (equations, export) = (self.equations, self.export());
        let (name, place) = (self.cx.text(export.name), self.program.top.global(export.global).span);
        let is_trial =
            refinements.is_fine() && (self.is_amortised() || refinements != self.first_refinements());
        let steps = if is_trial { self.allowance.for_a_trial() } else { self.allowance.left() };
        let (mut requirements, ledger, is_amortised) =
            (self.requirements.clone(), self.ledger.clone(), self.is_amortised());
        let by_spines = refinements.has(Refinement::Spines);
        if by_spines {
            // Only an upper bound on the nodes of an input says something of its length.
            (requirements, enumerated) = (vec![], vec![]);
        }
        let machine = self.machine(refinements);
        machine.restart(
            steps,
            refinements.has(Refinement::ExactLengths)
                || !enumerated.is_empty()
                || refinements.has(Refinement::ExactLocals),
        );
        let parameters: Vec<Var> =
            (0..inputs.len()).map(|position| Var::parameter(position, false)).collect();
        let sizes: Vec<(Input, Term)> =
            inputs.iter().cloned().zip(parameters.iter().map(|var| var.term())).collect();
        let outputs = if is_amortised || by_spines { vec![] } else { export::outputs(machine, export) };
        let columns =
            export::measure(machine, export, &sizes, &enumerated, (&requirements, &ledger), &outputs);
        let trials = std::mem::take(&mut machine.trials);
        let taken = steps - machine.steps_left;
        self.allowance.take(taken, is_trial);
        self.trials.extend(trials);
        let is_spent = is_trial && matches!(self.machine(refinements).stopped, Some(Stop::Steps));
        self.heavy.extend(is_spent.then_some((export.global.0 as usize, Refinements::default())));
        let (machine, mut losses) = (&*self.machine(refinements), Losses::default());
        if let Some(stop) = &machine.stopped {
            stop.loss().into_iter().for_each(|loss| losses.add(loss));
            return Attempt { refinements, outcome: Err(stop.clone()), losses };
        }
        let quantities =
            ["cost".into()].into_iter().chain(outputs.iter().map(|leaf| format!("result.{}", leaf.name)));
        let declare = |(quantity, body): (String, Term)| {
            let id = equations.declare(&name, &quantity, Role::Cost, &parameters);
            equations.define(id, body);
            id
        };
        let functions: Vec<FunctionId> = quantities.zip(columns).map(declare).collect();
        equations.finish(&functions, false);
        let (activation, is_finite) = (&machine.activation, equations.is_finite(functions[0]));
        equations.losses(functions[0]).iter().for_each(|(_, loss)| losses.add(loss));
        losses.add_all(&activation.losses);
        losses.add_all(&activation.losses_of_callees);
        if !is_finite && !losses.iter().any(|loss| ENDLESS.contains(&loss.reason)) {
            losses.add(&Loss::at(place, Reason::Unsized));
        }
        let is_worth =
            |(input, var): &(&Input, &Var)| activation.tested.contains(var) && can_enumerate(machine, input);
        let worth_enumerating =
            inputs.iter().zip(&parameters).filter(is_worth).map(|(input, _)| input.clone()).collect();
        let state_read = activation.state_read;
        let tested = inputs
            .iter()
            .zip(&parameters)
            .find(|(x, var)| is_element_integer(x) && activation.tested.contains(var));
        if let Some(Access::Field(field)) = tested.and_then(|((_, leaf), _)| leaf.path.last()) {
            self.tested_field.get_or_insert(*field);
        }
        let is_read = |position: usize| functions.iter().any(|id| equations.function(*id).live[position]);
        // An integer stays even if it is not read, because the bound may rest on its being natural.
        let is_shown = |k: &usize| !is_label(&inputs[*k]) || is_read(*k) || is_integer(&inputs[*k]);
        let shown = (0..inputs.len()).filter(is_shown).collect();
        let extraction = Extraction {
            inputs,
            shown,
            outputs,
            functions,
            state_read,
            is_finite,
            worth_enumerating,
            enumerated,
        };
        Attempt { refinements, outcome: Ok(extraction), losses }
    }
}

/// Whether it bounds many values at once, as the length of the longest row does.
fn is_label((_, leaf): &Input) -> bool {
    !leaf.path.iter().all(|access| matches!(access, Access::Field(_)))
}

fn is_integer((_, leaf): &Input) -> bool {
    leaf.quantity == Quantity::Integer
}

fn is_element_integer(input: &Input) -> bool {
    is_integer(input) && is_label(input)
}

fn can_enumerate(machine: &Machine<'_>, input: &Input) -> bool {
    !is_label(input)
        && match input.1.quantity {
            Quantity::Measure(datatype, index) => machine.is_linear(datatype, index as usize),
            Quantity::Length | Quantity::Integer => true,
            Quantity::Cost => false,
        }
}
