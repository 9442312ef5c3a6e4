//! From checked rows to [`Shallow`] facts: which arguments of which functions are logarithmic in every call.
//!
//! An argument is so if each row of the function's precondition gives it the premises of a proved lemma. Of those facts
//! only the useful ones are kept, about functions that go down one path of the argument. A function that visits every
//! node is better counted by nodes: by height it would cost `2^(2*log2(n))`.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use toll_ir::core::Kind;
use toll_ir::measure::{Depth, NamedMeasure, Quantity, Shallow, Sizing};
use toll_ir::program::Export;
use toll_ir::types::{DatatypeId, Type};
use tracing::debug;

use crate::check::{self, Facts, Path, RowId, Setting, Shape, Site, Trace, Value};
use crate::code::{Function, FunctionId};
use crate::guess::Theory;
use crate::rulers::Limit;

/// Whether each lemma of a theory is proved, as far as that has been asked.
#[derive(Default)]
pub struct Proofs(RefCell<FxHashMap<usize, bool>>);

pub struct Conclusion<'c, 'a> {
    pub setting: &'c Setting<'c, 'a>,
    pub theory: &'c Theory,
    pub proofs: &'c Proofs,
    pub facts: &'c Facts<'a>,
    /// What [`check::check`] gave.
    pub reached: &'c [(RowId, Trace)],
}

/// An argument, its datatype, and the consequences of the theory, by their indices, that it has.
type Limited = (Vec<u32>, DatatypeId, Vec<usize>);

impl<'a> Conclusion<'_, 'a> {
    /// Each fact with the index of the consequence that it comes from.
    pub fn shallow(&self, export: &Export<'a>) -> Vec<(Shallow, usize)> {
        let code = self.setting.code;
        let mut functions: Vec<FunctionId> =
            self.reached.iter().map(|(row, _)| self.function(*row)).collect();
        functions.sort();
        functions.dedup();
        let found: Vec<_> =
            functions.iter().map(|function| (*function, self.of_function(*function))).collect();
        // A fact names its function, so it has to be true of all that have the name.
        let (globals, mut all) = (code.reached_by(export), vec![]);
        let is_computed = |function: &Function| {
            let body = code.program.global(function.owner).body;
            globals.contains(&function.owner)
                && !body.is_some_and(|body| matches!(body.kind, Kind::Lambda { .. }))
        };
        for (function, facts) in &found {
            let name = &code.function(*function).name;
            let namesakes = code.functions.iter().enumerate().filter(|(_, other)| {
                other.name == *name
                    && (other.is_global || other.is_recursive)
                    && globals.contains(&other.owner)
            });
            let namesakes: Vec<FunctionId> = namesakes.map(|(id, _)| FunctionId(id)).collect();
            // A global that only computes a closure has no rows, but is called by that name.
            if code
                .functions
                .iter()
                .any(|other| other.name == *name && !other.is_recursive && is_computed(other))
            {
                continue;
            }
            let has =
                |id: &FunctionId, fact| found.iter().any(|(own, facts)| own == id && facts.contains(fact));
            for fact in facts.iter().filter(|fact| namesakes.iter().all(|id| has(id, fact))) {
                all.extend((!all.contains(fact)).then(|| fact.clone()));
            }
        }
        all
    }

    fn of_function(&self, function: FunctionId) -> Vec<(Shallow, usize)> {
        if !self.is_descent(function, &mut vec![]) || self.setting.code.may_be_rewritten(function) {
            return vec![];
        }
        let mut rows = self.cases(function).map(|(row, _)| self.limited_arguments(function, *row));
        let mut arguments = rows.next().unwrap_or_default();
        for row in rows {
            for (position, _, consequences) in &mut arguments {
                consequences
                    .retain(|own| row.iter().any(|other| other.0 == *position && other.2.contains(own)));
            }
        }
        let mut facts = vec![];
        for (position, datatype, consequences) in arguments {
            for is_length in [true, false] {
                let limit = |index: &usize| self.theory.consequences[*index].limit;
                let mut fitting =
                    consequences.iter().filter(|index| (limit(index).depth == Depth::Length) == is_length);
                let best = fitting.find(|index| self.is_proved(**index));
                facts.extend(
                    best.and_then(|best| {
                        Some((self.fact(function, &position, datatype, limit(best))?, *best))
                    }),
                );
            }
        }
        let is_shallow = |position: &Vec<u32>| facts.iter().any(|(fact, _)| fact.argument == *position);
        let mut descents = self.cases(function).flat_map(|(_, trace)| &trace.descents).peekable();
        if descents.peek().is_some() && descents.all(|positions| positions.iter().any(is_shallow)) {
            facts
        } else {
            vec![]
        }
    }

    /// Whether it, and each function of trees that it calls, goes down one path.
    fn is_descent(&self, function: FunctionId, seen: &mut Vec<FunctionId>) -> bool {
        if seen.contains(&function) {
            return true;
        }
        seen.push(function);
        self.cases(function).all(|(row, trace)| {
            let takes_trees =
                self.facts.rows[*row].shape.leaves(vec![]).iter().any(|(_, leaf)| **leaf != Shape::Integer);
            let descends =
                self.setting.code.function(function).is_single_path && !trace.descents.contains(&vec![]);
            (descends || !takes_trees)
                && trace.calls.iter().all(|callee| self.is_descent(self.function(*callee), seen))
        })
    }

    fn limited_arguments(&self, function: FunctionId, row: RowId) -> Vec<Limited> {
        let (row, captured) = (&self.facts.rows[row], self.setting.code.function(function).captured.len());
        let mut limited: Vec<Limited> = vec![];
        let outcome = Path::new(self.setting).each_case(&mut |path| {
            let subject = path.build(&row.shape)?;
            row.facts.iter().try_for_each(|fact| path.assume(fact, &subject))?;
            let Value::Tuple(parts) = subject else { return Ok(()) };
            for (index, (position, node)) in
                Value::Tuple(parts[captured..].into()).nodes().into_iter().enumerate()
            {
                if index == limited.len() {
                    limited.push((
                        position,
                        path.nodes[node].datatype,
                        (0..self.theory.consequences.len()).collect(),
                    ));
                }
                for (number, consequence) in self.theory.consequences.iter().enumerate() {
                    if !path.has_premises(&self.theory.lemmas[consequence.lemma], node)? {
                        limited[index].2.retain(|own| *own != number);
                    }
                }
            }
            Ok(())
        });
        if outcome.is_ok() { limited } else { vec![] }
    }

    /// `None` unless this instance of the sort is sized as the lemma took it to be.
    fn fact(
        &self,
        function: FunctionId,
        position: &[u32],
        datatype: DatatypeId,
        limit: Limit,
    ) -> Option<Shallow> {
        let (sorts, Limit { sort, depth, ceiling }) = (self.setting.sorts, limit);
        let (sizes, leaves) = (sorts.sizes, sorts.sizes.leaves(Type::Data(datatype)));
        let only_size = |sort: DatatypeId| {
            let is_of_sort =
                |quantity| matches!(quantity, Quantity::Measure(own, 0) if sorts.of(own) == Some(sort));
            let [leaf] = leaves.iter().filter(|leaf| is_of_sort(leaf.quantity)).collect::<Vec<_>>()[..]
            else {
                return None;
            };
            let Quantity::Measure(own, _) = leaf.quantity else { return None };
            let is_by_nodes = |id| {
                matches!(
                    sizes.signature.datatype(id).sizing,
                    Sizing::Default | Sizing::Named(NamedMeasure::Nodes)
                ) && sizes.keeps_fields(id)
            };
            (is_by_nodes(own) && is_by_nodes(sort) && sizes.family(own).len() == sizes.family(sort).len())
                .then(|| leaf.name.clone())
        };
        let replaced = only_size(if depth == Depth::Length { sort } else { sorts.tree })?;
        let size = only_size(if sizes.family(sort).contains(&sorts.tree) { sort } else { sorts.tree })?;
        let function = self.setting.code.function(function).name.clone();
        Some(Shallow { function, argument: position.to_vec(), depth, replaced, size, ceiling })
    }

    fn is_proved(&self, consequence: usize) -> bool {
        let (Setting { code, sorts, logic, .. }, lemma) =
            (self.setting, self.theory.consequences[consequence].lemma);
        let prove = || {
            let setting = Setting::new(code, sorts, logic);
            let is_proved = check::is_proved(&setting, &self.theory.lemmas, lemma);
            debug!(lemma, is_proved, steps = setting.spent(), "lemma tried");
            is_proved
        };
        *self.proofs.0.borrow_mut().entry(lemma).or_insert_with(prove)
    }

    fn cases(&self, function: FunctionId) -> impl Iterator<Item = &(RowId, Trace)> {
        self.reached.iter().filter(move |(row, _)| self.function(*row) == function)
    }

    fn function(&self, row: RowId) -> FunctionId {
        match self.facts.rows[row].site {
            Site::Requires(function) => function,
            _ => unreachable!("only the rows of a precondition are called"),
        }
    }
}
