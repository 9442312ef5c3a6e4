//! The meaning of each form of complexity term.

use rustc_hash::FxHashMap;
use toll_ir::complexity::{self, Kind};
use toll_ir::pattern::{Literal, Var};
use toll_ir::primitive::Primitive;
use toll_ir::program::GlobalId;
use toll_ir::types::Type;
use toll_ir::{Span, grow_stack};
use toll_symbolic::{Guard, Term};

use super::members::singles;
use super::scope::Exit;
use super::{Machine, StateRead, Stop};
use crate::index::pure_lambda;
use crate::loss::Reason;
use crate::refine::Refinement;
use crate::value::{Bounds, Closure, Code, Site, Value};

/// The variables of one body. Binders are unique, so none is ever removed.
pub type Frame<'a> = FxHashMap<Var, Value<'a>>;

impl<'a> Machine<'a> {
    pub fn eval(&mut self, frame: &mut Frame<'a>, term: &'a complexity::Term<'a>) -> Value<'a> {
        if self.stopped.is_some() || self.steps_left == 0 {
            return self.stop(Stop::Steps);
        }
        if self.has_probed() {
            return Value::Bottom;
        }
        self.steps_left = self.steps_left.saturating_sub(1 + self.algebra.take_work() as u64);
        self.activation.steps += 1;
        let outer = self.place;
        self.place = if term.span == Span::NONE { outer } else { term.span };
        let value = grow_stack(|| self.eval_form(frame, term));
        self.place = outer;
        value
    }

    /// The potential of a global.
    pub fn global(&mut self, id: GlobalId) -> Value<'a> {
        if let Some((value, state_read)) = self.globals.get(&id).cloned() {
            self.note_state_read(state_read);
            return value;
        }
        let global = self.program.top.global(id);
        let Some(body) = global.body else {
            return self.value_of_type(&self.cx.text(global.name), global.ty, &[]);
        };
        if pure_lambda(body).is_some() {
            return Closure::new(Code::Global(id), []).value();
        }
        // A value that needs itself meets this.
        self.globals.insert(id, (Value::Top, StateRead::Never));
        let evaluate = &mut |machine: &mut Self| machine.eval(&mut Frame::default(), body);
        let (value, inner) = self.activate(false, |machine| machine.summarise(evaluate).field(1));
        self.note_state_read(inner.state_read);
        self.depend_on(inner.lowest_called);
        if self.stopped.is_none() && inner.lowest_called.is_none() {
            self.globals.insert(id, (value.clone(), inner.state_read));
        } else {
            self.globals.remove(&id);
        }
        value
    }

    /// `cost +c complexity`
    pub fn charge(&self, cost: &Term, complexity: &Value<'a>) -> Value<'a> {
        let potential = if let Value::Tuple(pair) = complexity { pair.get(1).cloned() } else { None };
        let total = cost + &complexity.cost();
        Value::complexity(total, potential.unwrap_or_else(|| complexity.field(1)))
    }

    /// Binds the functions of a `fix`, which share what they capture.
    pub fn bind_members(&self, frame: &mut Frame<'a>, site: Site<'a>, captured: &[Value<'a>]) {
        let Kind::Fix { functions, .. } = site.0.kind else { return };
        for (index, function) in functions.iter().enumerate() {
            frame.insert(function.name, Closure::new(Code::Member(site, index), captured.to_vec()).value());
        }
    }

    fn eval_form(&mut self, frame: &mut Frame<'a>, term: &'a complexity::Term<'a>) -> Value<'a> {
        match term.kind {
            Kind::Var(var) => frame.get(&var).cloned().unwrap_or(Value::Top),
            Kind::Global(id) => self.global(id),
            Kind::Literal(literal) => self.literal(literal),
            Kind::Cost(cost) => Value::Cost(Term::constant(cost)),
            Kind::Add(a, b) => Value::Cost(&self.eval(frame, a).as_cost() + &self.eval(frame, b).as_cost()),
            Kind::Max(a, b) => Value::Cost(Term::max([a, b].map(|part| self.eval(frame, part).as_cost()))),
            Kind::Ticks { weight, count } => {
                let count = self.eval(frame, count);
                let high = self.integer(&count).map_or(Term::ZERO, |bounds| bounds.high.clip());
                Value::Cost(high.times(weight))
            }
            Kind::Charge(cost, complexity) => {
                let (cost, complexity) = (self.eval(frame, cost), self.eval(frame, complexity));
                self.charge(&cost.as_cost(), &complexity)
            }
            Kind::Tuple([]) => Value::Top,
            Kind::Tuple([cost, read])
                if let Kind::Primitive {
                    operation: operation @ (Primitive::Index | Primitive::ArrayIndex),
                    operands,
                    result,
                } = read.kind
                    && matches!(cost.kind, Kind::Cost(_))
                    && self.refinements.has(Refinement::InRange) =>
            {
                let operands = Vec::from_iter(operands.iter().map(|operand| self.eval(frame, operand)));
                let element = self.primitive(operation, &operands, *result, read.span);
                let returns =
                    if element.is_absent() { Guard::True } else { self.in_range(&operands[0], &operands[1]) };
                Value::complexity(self.eval(frame, cost).as_cost(), element.guarded(returns))
            }
            Kind::Tuple(fields) => Value::Tuple(fields.iter().map(|field| self.eval(frame, field)).collect()),
            Kind::Project(index, tuple) => {
                let tuple = self.eval(frame, tuple);
                if index == 1 && tuple.is_complexity() {
                    self.potential(&tuple).1
                } else {
                    tuple.field(index)
                }
            }
            Kind::Lambda { .. } => {
                Closure::new(Code::Lambda(Site(term)), self.capture(frame, Site(term))).value()
            }
            Kind::Apply(function, argument) => {
                let (function, argument) = (self.eval(frame, function), self.eval(frame, argument));
                self.apply(&function, &argument, term.span)
            }
            Kind::Construct(constructor, argument) => {
                let argument = argument.map_or(Value::Top, |argument| self.eval(frame, argument));
                self.construct(constructor, &argument, term.span)
            }
            Kind::Rec { scrutinee, .. } => {
                let (captured, scrutinee) = (self.capture(frame, Site(term)), self.eval(frame, scrutinee));
                self.recursor(Site(term), &captured, scrutinee)
            }
            Kind::Let { var, bound, body } => {
                let value = self.eval(frame, bound);
                frame.insert(var, self.named(value));
                self.eval(frame, body)
            }
            Kind::Fix { body, .. } => {
                let captured = self.capture(frame, Site(term));
                self.bind_members(frame, Site(term), &captured);
                self.eval(frame, body)
            }
            Kind::Case { scrutinee, arms } => {
                let scrutinee = self.eval(frame, scrutinee);
                self.case(frame, Site(term), arms, &scrutinee).or_never()
            }
            Kind::Primitive { operation: Primitive::Anew, operands: [suspended], .. } => {
                self.note_state_read(StateRead::Possible);
                // Each forcing may take another path.
                let forks = self.refinements.has(Refinement::JoinLater)
                    || self.refinements.has(Refinement::ExactLocals);
                if forks {
                    self.summarise(&mut |machine| machine.eval(frame, suspended))
                } else {
                    self.eval(frame, suspended)
                }
            }
            Kind::Primitive { operation: Primitive::EqualityCost, operands: [name], .. }
                if let Kind::Literal(Literal::String(name)) = name.kind =>
            {
                self.equality_cost(&String::from_utf8_lossy(name))
            }
            Kind::Primitive { operation, operands, result } => {
                let operands: Vec<Value<'a>> =
                    operands.iter().map(|operand| self.eval(frame, operand)).collect();
                self.primitive(operation, &operands, *result, term.span)
            }
            Kind::Raise { .. } => Value::Bottom,
            Kind::Bind { var, first, rest } => {
                let first = self.eval(frame, first);
                let rest = self.bind(frame, var, &first, rest);
                self.charge(&first.cost(), &rest)
            }
            Kind::Handle { body, exception, handler } => self.handle(frame, body, exception, handler),
        }
    }

    pub fn recursor(&mut self, site: Site<'a>, captured: &[Value<'a>], scrutinee: Value<'a>) -> Value<'a> {
        let Kind::Rec { datatype, result, .. } = site.0.kind else { return Value::Top };
        let call = Closure::new(Code::Recursor(site), captured.to_vec()).applied(scrutinee);
        let value =
            if self.sizes.is_recursive(datatype) { self.call(&call, site.0.span) } else { self.run(&call) };
        if matches!(result, Type::Tuple([Type::Cost, _], _)) { value.or_never() } else { value }
    }

    fn bind(
        &mut self,
        frame: &mut Frame<'a>,
        var: Var,
        first: &Value<'a>,
        rest: &'a complexity::Term<'a>,
    ) -> Value<'a> {
        let (returns, potential) = self.potential(first);
        if potential.is_absent() {
            return Value::never();
        }
        frame.insert(var, self.named(potential));
        self.only_if(returns, &mut |machine| machine.eval(frame, rest))
    }

    /// Sizes do not say whether the body raises, or what, so the handler may always run after it.
    fn handle(
        &mut self,
        frame: &mut Frame<'a>,
        body: &'a complexity::Term<'a>,
        exception: Var,
        handler: &'a complexity::Term<'a>,
    ) -> Value<'a> {
        let mut exits = self.explore(&mut |machine| machine.eval(frame, body));
        let spent = self.join_apart(exits.iter().map(|exit| exit.with(exit.value.field(0))).collect());
        frame.insert(exception, Value::Top);
        let handled: Vec<Exit<'a>> = self.explore(&mut |machine| {
            let handled = machine.eval(frame, handler);
            machine.charge(&spent.as_cost(), &handled)
        });
        exits.extend(handled);
        self.join(exits)
    }

    /// The value that a variable is bound to. Under [`Refinement::ExactLocals`], all its uses share one exact value.
    fn named(&mut self, value: Value<'a>) -> Value<'a> {
        let Value::Integer(bounds) = &value else { return value };
        if !bounds.is_natural()
            || bounds.is_exact()
            || !self.activation.blurred.contains_key(&bounds.identity)
        {
            return value;
        }
        if !self.refinements.has(Refinement::ExactLocals) {
            self.note_loss(Reason::BoundedLocal, &bounds.high);
            return value;
        }
        let exact = self.some_up_to(&bounds.high);
        Value::Integer(Bounds { low: Some(exact.clone()), high: exact, ..bounds.clone() })
    }

    /// With mutable state, each forcing of a suspension may give another value.
    fn potential(&mut self, complexity: &Value<'a>) -> (Guard, Value<'a>) {
        let (guard, potential) = complexity.guarded_field(1);
        if !self.activation.state_read.is_possible() {
            return (guard, potential);
        }
        let (refreshed, blurred) = (self.refresh_values(&potential), &mut self.activation.blurred);
        let numbers = |value| if blurred.is_empty() { vec![] } else { singles(value, true) };
        for (old, new) in numbers(&potential).into_iter().zip(numbers(&refreshed)) {
            blurred.extend(blurred.get(&old.bounds.identity).map(|reason| (new.bounds.identity, *reason)));
        }
        (guard, refreshed)
    }

    fn capture(&self, frame: &Frame<'a>, site: Site<'a>) -> Vec<Value<'a>> {
        let captures = self.index.captures(site);
        captures
            .iter()
            .map(|(var, used)| self.resolve(&used.keep(frame.get(var).unwrap_or(&Value::Top))))
            .collect()
    }

    pub fn literal(&mut self, literal: Literal<'_>) -> Value<'a> {
        match literal {
            Literal::Int(value) => Value::Integer(self.exactly(value.into())),
            Literal::BigInt(digits) => {
                let floor = (!digits.starts_with('-')).then_some(0);
                Value::Integer(self.bounds(
                    floor,
                    if floor.is_some() { Term::infinite() } else { Term::ZERO },
                    false,
                ))
            }
            Literal::String([]) => Value::Sequence(self.exactly(0), Value::Bottom.into()),
            Literal::String(bytes) => Value::Sequence(self.exactly(bytes.len() as i128), Value::Top.into()),
            Literal::Real(bits) => self.real_literal(bits),
            Literal::Char(code) if self.tracks_characters() => Value::Integer(self.exactly(code.into())),
            Literal::Word(_) | Literal::Char(_) => Value::Top,
        }
    }
}
