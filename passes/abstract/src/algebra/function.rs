//! The numeric functions that calls name, and what has been learnt about each.

use std::cell::{Ref, RefMut};

use toll_ir::Span;
use toll_ir::recurrence::Place;

use super::trend::Trend;
use super::{Algebra, AtomKind, Num, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Cost,
    /// An upper bound on a size.
    Size,
    /// The very value of a size, so that no larger number may stand in for it.
    Exact,
    /// The cost or size of an unknown function. The body is its stand-in.
    Symbolic,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// The source function that it describes.
    pub owner: String,
    /// Which number of that function it is: `T`, `length`.
    pub quantity: String,
    pub role: Role,
    pub parameters: Vec<Var>,
    pub body: Num,
    /// Calls are replaced by this.
    pub closed: Option<Num>,
    /// The parameters that are read. Calls pass 0 for the others.
    pub live: Vec<bool>,
    /// How it moves with each parameter.
    pub trends: Vec<Trend>,
    /// The parameters that are upper bounds on integers.
    pub integers: Vec<Var>,
    /// Proved upper bounds.
    pub lemmas: Vec<Num>,
    /// A bound on real runs that calls nothing of its recursion, if it was found.
    pub ceiling: Option<Num>,
    /// The parameters that its recursion counts with.
    pub steering: Vec<bool>,
    pub suspect: Option<Suspect>,
    /// It has a suspect, or calls a function that is doubtful.
    pub doubtful: bool,
}

/// A recursive call that could not be shown to shrink.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    NoDescent,
    /// It ends if its counters start on the right side of their limits.
    PastLimit,
    /// It ends on natural numbers, but gets an integer that may be negative.
    Negative,
    /// It ends, but gets a value whose size has no bound.
    Unsized,
}

impl Algebra {
    pub fn declare(&self, owner: &str, quantity: &str, role: Role, parameters: &[Var]) -> FunctionId {
        let mut functions = self.functions.borrow_mut();
        functions.push(Function {
            owner: owner.into(),
            quantity: quantity.into(),
            role,
            parameters: parameters.to_vec(),
            body: Num::ZERO,
            closed: None,
            live: vec![true; parameters.len()],
            trends: parameters
                .iter()
                .map(|var| if var.is_exact() { Trend::UNKNOWN } else { Trend::RISES })
                .collect(),
            integers: vec![],
            lemmas: vec![],
            ceiling: None,
            steering: vec![false; parameters.len()],
            suspect: None,
            doubtful: false,
        });
        FunctionId(functions.len() as u32 - 1)
    }

    pub fn function(&self, id: FunctionId) -> Ref<'_, Function> {
        Ref::map(self.functions.borrow(), |functions| &functions[id.0 as usize])
    }

    pub fn function_mut(&self, id: FunctionId) -> RefMut<'_, Function> {
        RefMut::map(self.functions.borrow_mut(), |functions| &mut functions[id.0 as usize])
    }

    pub fn body(&self, id: FunctionId) -> Num {
        self.function(id).body
    }

    pub fn live_parameters(&self, id: FunctionId) -> Vec<Var> {
        let function = self.function(id);
        function
            .parameters
            .iter()
            .zip(&function.live)
            .filter(|(_, live)| **live)
            .map(|(var, _)| *var)
            .collect()
    }

    pub fn call(&self, id: FunctionId, arguments: &[Num], span: Span) -> Num {
        let function = self.function(id);
        if let Some(closed) = function.closed {
            return self.instantiate(id, closed, arguments);
        }
        let read = arguments.iter().zip(&function.live);
        let arguments = read.map(|(argument, live)| if *live { self.unclip(*argument) } else { Num::ZERO });
        self.intern_atom(AtomKind::Call(id, arguments.collect(), Place(span)))
    }

    /// A number over the parameters of a function, at the arguments of a call.
    pub fn instantiate(&self, id: FunctionId, num: Num, arguments: &[Num]) -> Num {
        self.substitute(num, &self.bindings(id, arguments))
    }

    pub fn bindings(&self, id: FunctionId, arguments: &[Num]) -> Vec<(Var, Num)> {
        self.function(id).parameters.iter().zip(arguments).map(|(var, num)| (*var, self.clip(*num))).collect()
    }

    /// The functions that a number calls directly, each once, in a fixed order.
    pub fn callees(&self, num: Num) -> Vec<FunctionId> {
        let mut callees = vec![];
        self.each_atom(num, &mut |atom, kind| {
            if let AtomKind::Call(id, ..) = kind
                && !callees.contains(id)
            {
                callees.push(*id);
            }
            if self.atom_summary(atom).has_call { self.operands(kind) } else { vec![] }
        });
        callees
    }

    /// Whether `inf` is written in the function or in one that it calls.
    pub fn may_be_infinite(&self, id: FunctionId) -> bool {
        self.reachable(&[id]).into_iter().any(|id| {
            let mut found = self.body(id) == Num::INFINITE;
            self.each_atom(self.body(id), &mut |_, kind| {
                let operands = self.operands(kind);
                found |= operands.contains(&Num::INFINITE);
                operands
            });
            found
        })
    }

    /// The roots and every function that they call, however indirectly, in the order of discovery.
    pub fn reachable(&self, roots: &[FunctionId]) -> Vec<FunctionId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found: Vec<FunctionId> = roots.iter().copied().filter(|root| seen.insert(*root)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.callees(self.body(id)).into_iter().filter(|callee| seen.insert(*callee)));
            next += 1;
        }
        found
    }
}
