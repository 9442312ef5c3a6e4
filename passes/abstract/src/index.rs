//! What the text of a program says before it is evaluated: which globals recurse, what each closure captures,
//! and which global each piece of code stands in.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::complexity::{Kind, Program, Term};
use toll_ir::pattern::Var;
use toll_ir::primitive::Primitive;
use toll_ir::program::GlobalId;
use toll_ir::recurrence::FunctionId;
use toll_ir::types::{DatatypeId, Type};
use toll_ir::{Span, Symbol, grow_stack};

use crate::value::{Code, Site, Value};

pub struct Index<'a> {
    closures: FxHashMap<Site<'a>, (Symbol, Rc<Captures>)>,
    recursive: Vec<bool>,
    /// For each global, those that it names, and the size of its body.
    pub callees: Vec<Vec<usize>>,
    pub nodes: Vec<usize>,
    /// The sum of the constant costs in the body of each.
    costs: Vec<u64>,
    /// Whether the body of each reads at an index.
    pub reads_at_index: Vec<bool>,
    /// The globals that call each other, callees first.
    pub groups: Vec<Vec<usize>>,
    /// The functions, by their places, that ran out of steps. Their callers are spared the same wait.
    given_up: RefCell<Vec<Span>>,
    /// The symbolic functions, by the name and type of their unknown function and what they bound. All machines share
    /// them, so that `f.cost` is one function where the bounds of two meet.
    pub symbolic: RefCell<FxHashMap<(String, Type<'a>, String), FunctionId>>,
    /// The recursions whose results are worth a potential, as far as evaluation has met them.
    pub savers: RefCell<FxHashMap<Code<'a>, Savings>>,
}

/// Which collections of a result carry potential. A later one takes the place of an earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Savings {
    None,
    All,
    /// Only those of this type: the tokens that a parser leaves, and not the tree that it makes.
    Rest(DatatypeId),
}

pub type Captures = BTreeMap<Var, Use>;

/// The fields of a variable that are read. A closure keeps only those. In `fun f p = f (#1 p - 1, fn _ => #1 p)`,
/// a `fn` that held all of `p` would hold the previous `fn` too, and so seem to grow.
#[derive(Clone)]
pub enum Use {
    Whole,
    Fields(BTreeMap<u32, Use>),
}

impl<'a> Index<'a> {
    pub fn new(program: &Program<'a>) -> Index<'a> {
        let (mut closures, mut callees, mut nodes) = (FxHashMap::default(), vec![], vec![]);
        let (mut costs, mut reads_at_index) = (vec![], vec![]);
        let mut graph = DiGraph::<(), ()>::new();
        let vertices: Vec<NodeIndex> = program.top.globals.iter().map(|_| graph.add_node(())).collect();
        for (global, vertex) in program.top.globals.iter().zip(&vertices) {
            let mut walk = Walk {
                owner: global.name,
                closures: &mut closures,
                globals: vec![],
                nodes: 0,
                cost: 0,
                reads_at_index: false,
            };
            global.body.into_iter().for_each(|body| walk.term(body, &mut Captures::new()));
            walk.globals.sort();
            walk.globals.dedup();
            graph.extend_with_edges(walk.globals.iter().map(|used| (*vertex, vertices[*used])));
            nodes.push(walk.nodes);
            costs.push(walk.cost);
            reads_at_index.push(walk.reads_at_index);
            callees.push(walk.globals);
        }
        let numbers = |group: Vec<NodeIndex>| group.into_iter().map(NodeIndex::index).collect();
        let groups: Vec<Vec<usize>> = kosaraju_scc(&graph).into_iter().map(numbers).collect();
        let mut recursive = vec![false; nodes.len()];
        for group in &groups {
            let is_recursive = group.len() > 1 || callees[group[0]].contains(&group[0]);
            group.iter().for_each(|global| recursive[*global] = is_recursive);
        }
        Index {
            closures,
            recursive,
            callees,
            nodes,
            costs,
            reads_at_index,
            groups,
            given_up: RefCell::default(),
            symbolic: RefCell::default(),
            savers: RefCell::default(),
        }
    }

    /// What it would cost to run each piece of code that the global reaches once.
    pub fn cost_of_code(&self, global: GlobalId) -> u64 {
        self.reached_by(global).into_iter().map(|reached| self.costs[reached]).fold(0, u64::saturating_add)
    }

    /// The numbers of the globals that it may call, and its own.
    pub fn reached_by(&self, global: GlobalId) -> FxHashSet<usize> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![global.0 as usize]);
        while let Some(next) = pending.pop() {
            pending.extend(seen.insert(next).then(|| &self.callees[next]).into_iter().flatten());
        }
        seen
    }

    pub fn is_recursive(&self, global: GlobalId) -> bool {
        self.recursive[global.0 as usize]
    }

    pub fn give_up_on(&self, function: Span) {
        self.given_up.borrow_mut().extend((function != Span::NONE).then_some(function));
    }

    pub fn is_given_up(&self, function: Span) -> bool {
        self.given_up.borrow().contains(&function)
    }

    /// Of a `fn`, of the branches of a `rec`, or of the functions of a `fix`.
    pub fn captures(&self, site: Site<'a>) -> Rc<Captures> {
        self.closures[&site].1.clone()
    }

    pub fn owner(&self, site: Site<'a>) -> Symbol {
        self.closures[&site].0
    }
}

/// The function in a complexity of the form `(0, fn ...)`.
pub fn pure_lambda<'a>(complexity: &'a Term<'a>) -> Option<&'a Term<'a>> {
    match complexity.kind {
        Kind::Tuple([Term { kind: Kind::Cost(0), .. }, lambda @ Term { kind: Kind::Lambda { .. }, .. }]) => {
            Some(lambda)
        }
        _ => None,
    }
}

/// The parameters of a curried function, and its body.
pub fn uncurry<'a>(mut term: &'a Term<'a>) -> (Vec<Var>, &'a Term<'a>) {
    let mut parameters = vec![];
    while let Kind::Lambda { parameter, body, .. } = term.kind {
        parameters.push(parameter);
        match pure_lambda(body) {
            Some(inner) => term = inner,
            None => return (parameters, body),
        }
    }
    (parameters, term)
}

impl Use {
    pub fn keep<'a>(&self, value: &Value<'a>) -> Value<'a> {
        let (Use::Fields(used), Value::Tuple(fields)) = (self, value) else { return value.clone() };
        let kept = (0..).zip(fields.iter()).map(|(index, field)| match (used.get(&index), field) {
            (Some(inner), _) => inner.keep(&value.field(index)),
            (None, Value::Cost(_)) => Value::Cost(toll_symbolic::Term::ZERO),
            (None, _) => Value::Top,
        });
        Value::Tuple(kept.collect())
    }

    fn record<K: Ord>(uses: &mut BTreeMap<K, Use>, key: K, new: Use) {
        match (uses.get_mut(&key), new) {
            (Some(Use::Whole), _) => {}
            (Some(Use::Fields(known)), Use::Fields(more)) => {
                more.into_iter().for_each(|(index, inner)| Use::record(known, index, inner));
            }
            (_, new) => drop(uses.insert(key, new)),
        }
    }
}

struct Walk<'w, 'a> {
    owner: Symbol,
    closures: &'w mut FxHashMap<Site<'a>, (Symbol, Rc<Captures>)>,
    globals: Vec<usize>,
    nodes: usize,
    cost: u64,
    reads_at_index: bool,
}

impl<'a> Walk<'_, 'a> {
    /// Adds the term's free variables. Binders are unique, so leaving one can simply remove its variable.
    fn term(&mut self, term: &'a Term<'a>, free: &mut Captures) {
        self.nodes += 1;
        self.reads_at_index |=
            matches!(term.kind, Kind::Primitive { operation: Primitive::Index | Primitive::ArrayIndex, .. });
        grow_stack(|| match term.kind {
            Kind::Var(_) | Kind::Project(..) => self.projection(term, Use::Whole, free),
            Kind::Cost(cost) => self.cost = self.cost.saturating_add(cost),
            Kind::Ticks { weight, count } => {
                self.cost = self.cost.saturating_add(weight);
                self.term(count, free);
            }
            Kind::Global(global) => self.globals.push(global.0 as usize),
            Kind::Lambda { parameter, body, .. } => self.closure(term, [body], &[parameter], free),
            Kind::Rec { scrutinee, branches, .. } => {
                self.term(scrutinee, free);
                let mut bound = vec![];
                branches.iter().for_each(|branch| branch.pattern.each_variable(&mut |var| bound.push(var)));
                self.closure(term, branches.iter().map(|branch| branch.body), &bound, free);
            }
            Kind::Fix { functions, body } => {
                let names: Vec<Var> = functions.iter().map(|function| function.name).collect();
                self.closure(term, functions.iter().map(|function| function.lambda), &names, free);
                self.term(body, free);
                names.iter().for_each(|name| drop(free.remove(name)));
            }
            _ => {
                term.each_child(&mut |child| self.term(child, free));
                match term.kind {
                    Kind::Let { var, .. } | Kind::Bind { var, .. } | Kind::Handle { exception: var, .. } => {
                        free.remove(&var);
                    }
                    Kind::Case { arms, .. } => {
                        arms.iter()
                            .for_each(|arm| arm.pattern.each_variable(&mut |var| drop(free.remove(&var))));
                    }
                    _ => {}
                }
            }
        })
    }

    fn projection(&mut self, term: &'a Term<'a>, used: Use, free: &mut Captures) {
        grow_stack(|| match term.kind {
            Kind::Var(var) => Use::record(free, var, used),
            Kind::Project(index, tuple) => self.projection(tuple, Use::Fields([(index, used)].into()), free),
            _ => self.term(term, free),
        })
    }

    fn closure(
        &mut self,
        site: &'a Term<'a>,
        code: impl IntoIterator<Item = &'a Term<'a>>,
        bound: &[Var],
        free: &mut Captures,
    ) {
        let mut captures = Captures::new();
        code.into_iter().for_each(|term| self.term(term, &mut captures));
        captures.retain(|var, _| !bound.contains(var));
        captures.iter().for_each(|(var, used)| Use::record(free, *var, used.clone()));
        self.closures.insert(Site(site), (self.owner, Rc::new(captures)));
    }
}
