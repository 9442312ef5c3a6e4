//! Which applications and `force`s may raise an exception.
//!
//! Each body of a function, suspension or recursor is a node, with edges to the bodies that run it. A call
//! of a named function runs that function's body. Any other call may run any function that is used as a
//! value, and a `force` may run any suspension.

use std::ptr;

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::core::{Expr, Kind, Program};
use toll_ir::grow_stack;
use toll_ir::pattern::Var;
use toll_ir::primitive::Primitive;

use crate::exhaustive::is_exhaustive;

pub struct Raising {
    callees: FxHashMap<Address, Node>,
    raising: FxHashSet<Node>,
}

impl Raising {
    pub fn analyse(program: &Program<'_>) -> Raising {
        let mut graph = Graph {
            program,
            functions: Default::default(),
            callees: Default::default(),
            runners: Default::default(),
        };
        program.globals.iter().filter_map(|global| global.body).for_each(|body| graph.named(body));
        let mut raising = FxHashSet::default();
        let mut pending = vec![Node::Raise];
        while let Some(node) = pending.pop() {
            if raising.insert(node) {
                pending.extend(graph.runners.remove(&node).unwrap_or_default());
            }
        }
        Raising { callees: graph.callees, raising }
    }

    /// Whether the body that this application runs may raise.
    pub fn call(&self, application: &Expr<'_>) -> bool {
        self.callees.get(&address(application)).is_none_or(|callee| self.raising.contains(callee))
    }

    pub fn unknown_call(&self) -> bool {
        self.raising.contains(&Node::AnyFunction)
    }

    pub fn force(&self) -> bool {
        self.raising.contains(&Node::AnySuspension)
    }
}

pub fn primitive_may_raise(operation: Primitive, operands: &[&Expr<'_>]) -> bool {
    operation.may_raise(
        operands
            .last()
            .and_then(|last| if let Kind::Literal(literal) = last.kind { Some(literal) } else { None }),
    )
}

type Address = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Raise,
    /// The body of the lambda, or the branches of the recursor, at this address.
    Body(Address),
    AnyFunction,
    AnySuspension,
    /// Code whose exceptions go no further: it is under a handler, or at top level.
    Contained,
}

struct Graph<'a, 'p> {
    program: &'p Program<'a>,
    functions: FxHashMap<Var, &'a Expr<'a>>,
    callees: FxHashMap<Address, Node>,
    runners: FxHashMap<Node, Vec<Node>>,
}

impl<'a> Graph<'a, '_> {
    /// The right side of a definition. A lambda there is not thereby used as a value.
    fn named(&mut self, expr: &'a Expr<'a>) {
        if is_lambda(expr) {
            self.head(expr, Node::Contained);
        } else {
            self.value(expr, Node::Contained);
        }
    }

    fn value(&mut self, expr: &'a Expr<'a>, runner: Node) {
        let mut function = self.head(expr, runner);
        while let Some(lambda) = function {
            self.edge(Node::Body(address(lambda)), Node::AnyFunction);
            function = curried(lambda);
        }
    }

    /// Records what `expr` runs, and gives the lambda that is its value if that is known.
    fn head(&mut self, expr: &'a Expr<'a>, runner: Node) -> Option<&'a Expr<'a>> {
        grow_stack(|| match expr.kind {
            Kind::Var(var) => self.functions.get(&var).copied(),
            Kind::Global(id) => self.program.global(id).body.filter(|body| is_lambda(body)),
            Kind::Lambda { body, .. } => {
                if is_lambda(body) {
                    self.named(body);
                } else {
                    self.value(body, Node::Body(address(expr)));
                }
                Some(expr)
            }
            Kind::Apply(function, argument) => {
                let lambda = self.head(function, runner);
                let callee = lambda.map_or(Node::AnyFunction, |lambda| Node::Body(address(lambda)));
                self.callees.insert(address(expr), callee);
                self.edge(callee, runner);
                self.value(argument, runner);
                curried(lambda?)
            }
            _ => {
                self.other(expr, runner);
                None
            }
        })
    }

    fn other(&mut self, expr: &'a Expr<'a>, runner: Node) {
        match expr.kind {
            Kind::Var(_) | Kind::Global(_) | Kind::Lambda { .. } | Kind::Apply(..) => {}
            Kind::Literal(_) | Kind::Construct(_, None) => {}
            Kind::Construct(_, Some(only)) | Kind::Tick(only) => self.value(only, runner),
            Kind::Tuple(fields) => fields.iter().for_each(|field| self.value(field, runner)),
            Kind::Let { var, bound, body } if is_lambda(bound) => {
                self.functions.insert(var, bound);
                self.named(bound);
                self.value(body, runner);
            }
            Kind::Let { bound: first, body, .. }
            | Kind::Split { tuple: first, body, .. }
            | Kind::Map { argument: first, body, .. } => {
                self.value(first, runner);
                self.value(body, runner);
            }
            Kind::Fix { functions, body } => {
                self.functions.extend(functions.iter().map(|function| (function.name, function.lambda)));
                functions.iter().for_each(|function| self.named(function.lambda));
                self.value(body, runner);
            }
            Kind::Delay(body) => self.value(body, Node::AnySuspension),
            Kind::Force(suspension) => {
                self.edge(Node::AnySuspension, runner);
                self.value(suspension, runner);
            }
            Kind::Rec { scrutinee, branches, .. } => {
                let node = Node::Body(address(expr));
                self.edge(node, runner);
                self.edge(node, Node::AnySuspension);
                self.value(scrutinee, runner);
                branches.iter().for_each(|branch| self.value(branch.body, node));
            }
            Kind::Case { scrutinee, arms, .. } => {
                if !is_exhaustive(self.program.signature, arms) {
                    self.edge(Node::Raise, runner);
                }
                self.value(scrutinee, runner);
                arms.iter().for_each(|arm| self.value(arm.body, runner));
            }
            Kind::Primitive { operation, operands, .. } => {
                if primitive_may_raise(operation, operands) {
                    self.edge(Node::Raise, runner);
                }
                operands.iter().for_each(|operand| self.value(operand, runner));
            }
            Kind::Raise { exception, .. } => {
                self.edge(Node::Raise, runner);
                self.value(exception, runner);
            }
            Kind::Handle { body, handler, .. } => {
                self.value(body, Node::Contained);
                self.value(handler, runner);
            }
        }
    }

    fn edge(&mut self, callee: Node, runner: Node) {
        self.runners.entry(callee).or_default().push(runner);
    }
}

fn address(expr: &Expr<'_>) -> Address {
    ptr::from_ref(expr).addr()
}

fn is_lambda(expr: &Expr<'_>) -> bool {
    matches!(expr.kind, Kind::Lambda { .. })
}

fn curried<'a>(lambda: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
    match lambda.kind {
        Kind::Lambda { body, .. } if is_lambda(body) => Some(body),
        _ => None,
    }
}
