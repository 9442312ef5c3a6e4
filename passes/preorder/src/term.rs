//! Complexity terms in the form that the rules need: shared, typed, and equal exactly when their ids are.
//!
//! Bound variables are de Bruijn indices and every binder is an [`Op::Arm`], so there is one substitution.
//! Only terms without dangling indices are ever substituted, so nothing is shifted.

use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use toll_ir::complexity::Program;
use toll_ir::pattern::{Literal, Var};
use toll_ir::primitive::Primitive;
use toll_ir::program::GlobalId;
use toll_ir::types::{ConstructorId, Type};
use toll_ir::{Context, Symbol, grow_stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

/// A node without its children, which are in the order of the complexity IR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op<'a> {
    Free(Var),
    Bound(u32),
    /// A pattern that binds this many variables, the last as index 0, and the body that they are bound in.
    Arm(u32),
    /// The patterns `x`, `_` and `x as p`. Other patterns are literals, tuples and constructors.
    Binder,
    Wildcard,
    As,

    Global(GlobalId),
    Literal(Literal<'a>),
    Cost(u64),
    Add,
    Max,
    Ticks(u64),
    Charge,
    Tuple,
    Project(u32),
    Lambda,
    Apply,
    Construct(ConstructorId),
    Rec,
    Let,
    /// One arm, which binds the tuple of the functions in the tuple of their lambdas and the body.
    Fix,
    Case,
    Primitive(Primitive),
    Raise,
    Bind,
    Handle,
}

struct Node<'a> {
    op: Op<'a>,
    children: Rc<[Term]>,
    ty: Type<'a>,
    /// One more than its largest dangling index.
    reach: u32,
    is_well_typed: bool,
    /// What an arm's variables were called where it first appeared.
    names: &'a [Symbol],
}

/// A node's operator, children, type and whether it is well typed.
type Identity<'a, 'c> = (Op<'a>, &'c [Term], Type<'a>, bool);

pub struct Terms<'a> {
    pub cx: &'a Context,
    pub program: Program<'a>,
    nodes: Vec<Node<'a>>,
    /// By the hashes of their identities, which only `nodes` holds.
    ids: HashTable<Term>,
    pub(crate) bodies: FxHashMap<GlobalId, Term>,
    /// How many nodes have been asked for, as a measure of work.
    pub(crate) made: u64,
}

impl<'a> Terms<'a> {
    pub fn new(cx: &'a Context, program: &Program<'a>) -> Terms<'a> {
        Terms {
            cx,
            program: *program,
            nodes: vec![],
            ids: HashTable::new(),
            bodies: FxHashMap::default(),
            made: 0,
        }
    }

    pub fn op(&self, term: Term) -> Op<'a> {
        self.node(term).op
    }

    pub fn children(&self, term: Term) -> Rc<[Term]> {
        self.node(term).children.clone()
    }

    pub fn child(&self, term: Term, index: usize) -> Term {
        self.node(term).children[index]
    }

    /// That of its body, for an arm.
    pub fn ty(&self, term: Term) -> Type<'a> {
        self.node(term).ty
    }

    pub fn names(&self, arm: Term) -> &'a [Symbol] {
        self.node(arm).names
    }

    /// Whether it is a well-typed term on its own: not an arm, and with no dangling index.
    pub fn is_term(&self, term: Term) -> bool {
        let node = self.node(term);
        node.is_well_typed && node.reach == 0 && !matches!(node.op, Op::Arm(_))
    }

    /// Whether two nodes differ at most in their children.
    pub fn is_alike(&self, left: Term, right: Term) -> bool {
        let (left, right) = (self.node(left), self.node(right));
        left.op == right.op && left.ty == right.ty && left.children.len() == right.children.len()
    }

    /// Every subterm once, parents before their children where they are not shared.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        let (mut pending, mut seen, mut all) = (roots.to_vec(), FxHashSet::default(), vec![]);
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                all.push(term);
                pending.extend(self.node(term).children.iter().rev());
            }
        }
        all
    }

    /// A leaf, or a node whose typing rule the caller knows to hold.
    pub fn make(&mut self, op: Op<'a>, children: &[Term], ty: Type<'a>) -> Term {
        self.intern(op, children, ty, true, &[])
    }

    pub fn arm(&mut self, names: &'a [Symbol], pattern: Term, body: Term) -> Term {
        self.intern(Op::Arm(names.len() as u32), &[pattern, body], self.ty(body), true, names)
    }

    pub fn cost(&mut self, cost: u64) -> Term {
        self.make(Op::Cost(cost), &[], Type::Cost)
    }

    pub fn fresh(&mut self, name: Symbol, ty: Type<'a>) -> Term {
        self.make(Op::Free(self.cx.fresh(name)), &[], ty)
    }

    pub fn add(&mut self, left: Term, right: Term) -> Term {
        let fits = self.ty(left) == Type::Cost && self.ty(right) == Type::Cost;
        self.intern(Op::Add, &[left, right], Type::Cost, fits, &[])
    }

    pub fn tuple(&mut self, fields: &[Term]) -> Term {
        let types: Vec<_> = fields.iter().map(|field| self.ty(*field)).collect();
        self.make(Op::Tuple, fields, Type::tuple(self.cx, &types))
    }

    pub fn project(&mut self, index: usize, tuple: Term) -> Term {
        let field =
            if let Type::Tuple(fields, _) = self.ty(tuple) { fields.get(index).copied() } else { None };
        self.intern(Op::Project(index as u32), &[tuple], field.unwrap_or(Type::UNIT), field.is_some(), &[])
    }

    pub fn apply(&mut self, function: Term, argument: Term) -> Term {
        let result = match self.ty(function) {
            Type::Arrow(parameter, result) if *parameter == self.ty(argument) => Some(*result),
            _ => None,
        };
        self.intern(Op::Apply, &[function, argument], result.unwrap_or(Type::UNIT), result.is_some(), &[])
    }

    /// `fn variable => body`, for a free variable.
    pub fn lambda(&mut self, variable: Term, name: Symbol, body: Term) -> Term {
        let ty = self.ty(variable);
        let body = self.rewrite(body, 0, &mut FxHashMap::default(), &|terms, term, depth| {
            (term == variable).then(|| terms.make(Op::Bound(depth), &[], ty))
        });
        let pattern = self.make(Op::Binder, &[], ty);
        let arm = self.arm(self.cx.slice(&[name]), pattern, body);
        self.make(Op::Lambda, &[arm], Type::arrow(self.cx, ty, self.ty(body)))
    }

    /// The node with other children, which is well typed if they have the types of the old ones.
    pub fn rebuild(&mut self, term: Term, children: &[Term]) -> Term {
        let node = self.node(term);
        let fits = node.children.iter().map(|old| self.ty(*old)).eq(children.iter().map(|new| self.ty(*new)));
        self.intern(node.op, children, node.ty, fits && node.is_well_typed, node.names)
    }

    pub fn with_child(&mut self, term: Term, index: usize, child: Term) -> Term {
        let mut children = self.children(term).to_vec();
        children[index] = child;
        self.rebuild(term, &children)
    }

    /// The body of an arm, with terms for its variables.
    pub fn instantiate(&mut self, arm: Term, values: &[Term]) -> Term {
        self.rewrite(self.child(arm, 1), 0, &mut FxHashMap::default(), &|terms, term, depth| match terms
            .op(term)
        {
            _ if terms.node(term).reach <= depth => Some(term),
            Op::Bound(index) => values.iter().rev().nth((index - depth) as usize).copied(),
            _ => None,
        })
    }

    pub fn substitute(&mut self, term: Term, values: &FxHashMap<Term, Term>) -> Term {
        self.rewrite(term, 0, &mut FxHashMap::default(), &|_, term, _| values.get(&term).copied())
    }

    /// The types of the variables of a pattern, from left to right.
    pub fn binders(&self, pattern: Term) -> Vec<Type<'a>> {
        let (mut pending, mut types) = (vec![pattern], vec![]);
        while let Some(pattern) = pending.pop() {
            types.extend(matches!(self.op(pattern), Op::Binder | Op::As).then(|| self.ty(pattern)));
            pending.extend(self.node(pattern).children.iter().rev());
        }
        types
    }

    fn node(&self, term: Term) -> &Node<'a> {
        &self.nodes[term.0 as usize]
    }

    /// Replaces the outermost subterms for which `replace` has an answer, given the binders around them.
    fn rewrite(
        &mut self,
        term: Term,
        depth: u32,
        done: &mut FxHashMap<(Term, u32), Term>,
        replace: &impl Fn(&mut Self, Term, u32) -> Option<Term>,
    ) -> Term {
        if let Some(result) = replace(self, term, depth).or_else(|| done.get(&(term, depth)).copied()) {
            return result;
        }
        let inner = if let Op::Arm(count) = self.op(term) { depth + count } else { depth };
        let children: Vec<_> = self
            .children(term)
            .iter()
            .map(|child| grow_stack(|| self.rewrite(*child, inner, done, replace)))
            .collect();
        let result = self.rebuild(term, &children);
        done.insert((term, depth), result);
        result
    }

    fn intern(
        &mut self,
        op: Op<'a>,
        children: &[Term],
        ty: Type<'a>,
        fits: bool,
        names: &'a [Symbol],
    ) -> Term {
        self.made += 1;
        let is_well_typed = fits && children.iter().all(|child| self.node(*child).is_well_typed);
        let inside = children.iter().map(|child| self.node(*child).reach).max().unwrap_or(0);
        let reach = match op {
            Op::Bound(index) => index + 1,
            Op::Arm(count) => inside.saturating_sub(count),
            _ => inside,
        };
        let wanted: Identity = (op, children, ty, is_well_typed);
        let known = |term: &Term| self.nodes[term.0 as usize].identity();
        let rehash = |term: &Term| FxBuildHasher.hash_one(known(term));
        let entry = self.ids.entry(FxBuildHasher.hash_one(wanted), |term| known(term) == wanted, rehash);
        let term = entry.or_insert_with(|| {
            self.nodes.push(Node { op, children: children.into(), ty, reach, is_well_typed, names });
            Term(self.nodes.len() as u32 - 1)
        });
        *term.get()
    }
}

impl<'a> Node<'a> {
    fn identity(&self) -> Identity<'a, '_> {
        (self.op, &self.children, self.ty, self.is_well_typed)
    }
}
