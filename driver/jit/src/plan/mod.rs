//! Decides from their dependences how each group of recurrences may be tabulated.
//!
//! A *group* is some functions that call one another, and they are its *members*. Its plan lists the methods
//! that fit it: a sweep, a loop, rows in pieces, and always a memo. Which of them is best depends on the
//! points that are asked for, so that choice is left to the runtime. Every method gives the same values.

mod counter;
mod describe;
mod growth;
mod long;
mod moves;
mod path;
mod pieces;
mod splits;
mod sweep;
pub mod view;

use rustc_hash::FxHashMap;
use toll_ir::Context;
use toll_ir::recurrence::{Expr, Function, FunctionId, Program};

use crate::budget::largest_literal;
pub use counter::Counter;
pub use growth::Linear;
pub use long::Long;
pub use path::Path;
pub use pieces::Axes;
pub use splits::Splits;
pub use sweep::Sweep;

pub struct Plan<'a> {
    /// The functions as given, but for reductions over splits, which call functions added at the end.
    pub program: Program<'a>,
    pub original: Program<'a>,
    /// Callees come first.
    pub groups: Vec<Group<'a>>,
    pub splits: Vec<Splits>,
    pub longs: Vec<Long<'a>>,
    /// The number of words in all views.
    pub view_words: usize,
    /// The index among `longs` of the reduction at each address.
    long_at: FxHashMap<*const Expr<'a>, usize>,
    roles: Vec<Role>,
    /// The nodes of each body, with the bodies that are inlined in it.
    sizes: Vec<usize>,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// Evaluated at every call, and inlined in compiled code.
    Direct,
    /// Its values are stored.
    Member { group: usize, slot: usize },
    /// An index into [`Plan::splits`].
    Splits(usize),
    /// An index into [`Plan::longs`].
    Long(usize),
}

#[derive(Default)]
pub struct Group<'a> {
    /// In the order in which they are evaluated at one point.
    pub members: Vec<FunctionId>,
    pub sweep: Option<Sweep>,
    /// It is one function, which calls itself at most once on each path.
    pub calls_once: bool,
    /// Moreover, it is this loop.
    pub path: Option<Path<'a>>,
    pub counter: Option<Counter>,
    pub pieces: Vec<Axes>,
    /// A parameter that falls at every call. While it is finite, no chain of calls can be endless.
    pub countdown: Option<usize>,
    /// The bodies have no reduction and need no other stored value, so each cell is sure to be cheap.
    pub is_leaf: bool,
    pub has_splits: bool,
    /// It is one function with neither recursion nor a reduction, which is stored only for its size.
    pub is_formula: bool,
    /// Each row of its sweep is at least twice the least row within reach.
    pub doubles: bool,
    pub linear: Option<Linear<'a>>,
    pub largest_literal: u64,
    /// The offset of the views of its members' memos.
    memo_views: usize,
}

/// A larger group has only a memo.
const MAX_MEMBERS: usize = 32;
/// A larger reduction is always reduced where it stands.
const MAX_LONG_NODES: usize = 2000;
/// A larger function that others call is stored, or a chain of them could take exponential time.
const MAX_INLINED_NODES: usize = 200;

impl<'a> Plan<'a> {
    pub fn new(context: &'a Context, original: Program<'a>, roots: &[FunctionId]) -> Plan<'a> {
        let _span = tracing::info_span!("plan").entered();
        let count = original.functions.len();
        let (mut needed, mut called) = (vec![false; count], vec![false; count]);
        for id in original.reachable(roots.iter().copied()) {
            needed[id.0 as usize] = true;
            original.function(id).callees().iter().for_each(|callee| called[callee.0 as usize] = true);
        }
        let mut plan = Plan {
            program: original,
            original,
            groups: vec![],
            splits: vec![],
            longs: vec![],
            view_words: 0,
            long_at: FxHashMap::default(),
            roles: vec![Role::Direct; count],
            sizes: vec![0; count],
        };
        let mut functions = original.functions.to_vec();
        for group in original.groups().into_iter().filter(|group| needed[group.functions[0].0 as usize]) {
            let (first, is_recursive) = (group.functions[0].0 as usize, group.is_recursive);
            let mut group = Group::of(original, group.functions, is_recursive);
            plan.add_functions(context, &mut group, is_recursive, &mut functions);
            group.is_formula = !is_recursive && !has_reduction(functions[first].body);
            if (group.is_formula && plan.sizes[first] <= MAX_INLINED_NODES)
                || !(is_recursive || called[first])
            {
                plan.roles[first] = Role::Direct;
            } else {
                plan.add_group(group, &functions);
            }
        }
        plan.program = Program { functions: context.slice(&functions), ..original };
        plan
    }

    /// Takes the reductions of a group apart, and gives its members and the new functions their roles.
    fn add_functions(
        &mut self,
        context: &'a Context,
        group: &mut Group<'a>,
        is_recursive: bool,
        functions: &mut Vec<Function<'a>>,
    ) {
        let (first_added, first_splits, first_long) = (functions.len(), self.splits.len(), self.longs.len());
        for &member in &group.members {
            if group.sweep.is_some() || !is_recursive {
                splits::extract(context, member, group.sweep.as_ref(), functions, &mut self.splits);
            }
            if functions[member.0 as usize].body.node_count() > MAX_LONG_NODES {
                continue;
            }
            // The threads of a table with columns each take a strip of it instead.
            let has_columns = group.sweep.as_ref().is_some_and(|sweep| !sweep.columns.is_empty());
            functions[member.0 as usize].body.walk(|expr| {
                let long = Long::of(context, expr, member, &group.members, functions);
                if let Some(long) = long.filter(|long| !(long.is_recursive && has_columns)) {
                    self.long_at.insert(expr, self.longs.len());
                    self.longs.push(long);
                }
            });
        }
        group.has_splits = self.splits.len() > first_splits;
        self.roles.resize(functions.len(), Role::Direct);
        self.sizes.resize(functions.len(), 0);
        for index in first_splits..self.splits.len() {
            self.roles[self.splits[index].function.0 as usize] = Role::Splits(index);
        }
        for index in first_long..self.longs.len() {
            self.roles[self.longs[index].function.0 as usize] = Role::Long(index);
        }
        for (slot, member) in group.members.iter().enumerate() {
            self.roles[member.0 as usize] = Role::Member { group: self.groups.len(), slot };
        }
        for id in group.members.iter().map(|member| member.0 as usize).chain(first_added..functions.len()) {
            self.sizes[id] = self.inlined_size(functions[id].body);
        }
    }

    fn add_group(&mut self, mut group: Group<'a>, functions: &[Function<'a>]) {
        let (members, original) = (&group.members, self.original);
        group.is_leaf = members.iter().all(|&member| self.is_cheap(original.function(member).body, members));
        if group.calls_once {
            let function = functions[members[0].0 as usize];
            group.path = Path::of(members[0], function.body);
            group.counter = group.path.as_ref().and_then(|path| Counter::of(path, function.arity as usize));
        }
        if let Some(sweep) = &mut group.sweep {
            sweep.find_window(functions, members);
            // One path meets few of the points of a plane, however it turns.
            sweep.is_dense &= !group.calls_once || sweep.columns.is_empty();
            sweep.view = self.view_words;
            self.view_words += sweep.key_field() + sweep.fixed.len();
            group.linear = growth::linear(original, members, sweep);
            group.doubles = growth::doubles(original, members, sweep);
        }
        group.memo_views = self.view_words;
        self.view_words += view::memo::WORDS * members.len();
        self.groups.push(group);
    }

    pub fn long(&self, reduction: &Expr) -> Option<&Long<'a>> {
        self.long_at.get(&std::ptr::from_ref(reduction).cast()).map(|&index| &self.longs[index])
    }

    #[inline]
    pub fn role(&self, function: FunctionId) -> &Role {
        &self.roles[function.0 as usize]
    }

    /// The nodes of some bodies, with the bodies that are inlined in them.
    pub fn size(&self, functions: &[FunctionId]) -> usize {
        functions.iter().map(|function| self.sizes[function.0 as usize]).sum()
    }

    fn inlined_size(&self, body: &'a Expr<'a>) -> usize {
        let mut size = 0;
        body.walk(|expr| match *expr {
            Expr::Call(callee, ..) if matches!(self.role(callee), Role::Direct) => {
                size += 1 + self.sizes[callee.0 as usize];
            }
            _ => size += 1,
        });
        size
    }

    fn is_cheap(&self, body: &'a Expr<'a>, members: &[FunctionId]) -> bool {
        let mut cheap = true;
        body.walk(|expr| match *expr {
            Expr::Reduce(..) => cheap = false,
            Expr::Call(callee, ..) if cheap && members.len() <= MAX_MEMBERS && !members.contains(&callee) => {
                cheap = matches!(self.role(callee), Role::Direct)
                    && self.is_cheap(self.original.function(callee).body, &[]);
            }
            _ => {}
        });
        cheap
    }
}

impl Group<'_> {
    /// What can be told from the equations as they were given.
    fn of(program: Program, mut members: Vec<FunctionId>, is_recursive: bool) -> Self {
        let (first, bodies) =
            (program.function(members[0]), members.iter().map(|&id| program.function(id).body));
        let largest_literal = bodies.clone().map(largest_literal).fold(0, u64::max);
        let has_one_arity = members.iter().all(|&member| program.function(member).arity == first.arity);
        if !is_recursive || !has_one_arity || members.len() > MAX_MEMBERS {
            return Group { members, largest_literal, ..Group::default() };
        }
        let (calls, arity) = (moves::calls(program.functions, &members), first.arity as usize);
        Group {
            pieces: if bodies.clone().any(has_reduction) { vec![] } else { pieces::axes(&calls, arity) },
            calls_once: members.len() == 1
                && first.body.node_count() <= path::MAX_NODES
                && path::most_calls(members[0], first.body) == 1,
            countdown: moves::countdown(program.functions, &members, arity),
            sweep: Sweep::of(program, &mut members, &calls),
            members,
            largest_literal,
            ..Group::default()
        }
    }

    pub fn memo_view(&self, slot: usize) -> usize {
        self.memo_views + slot * view::memo::WORDS
    }
}

fn has_reduction<'a>(body: &'a Expr<'a>) -> bool {
    let mut found = false;
    body.walk(|expr| found |= matches!(expr, Expr::Reduce(..)));
    found
}
