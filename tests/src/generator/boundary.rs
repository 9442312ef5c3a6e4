//! Code that meets what the analysis cannot see: function arguments, unknown types and mutable state.

use super::pattern::Part;
use super::{Generator, Scope, Type};

impl Generator {
    /// The type of a function argument, which may be curried.
    pub(super) fn callback_type(&mut self) -> Type {
        let element = self.variable.map_or(Type::Int, Type::Variable);
        let types = [Type::Int, element.clone(), Type::list(element)];
        let result = self.pick(&[Type::Int, Type::Int, Type::Bool]);
        let last = Type::function(self.pick(&types), result);
        if self.one_in(2) { Type::function(self.pick(&types), last) } else { last }
    }

    /// Applies a function in scope to some of its arguments, or compares two values, and goes on with the result.
    pub(super) fn use_unknown(&mut self, scope: &Scope, ty: &Type, depth: usize) -> Option<String> {
        let is_partial = self.one_in(3);
        let (text, own) = match self.callback_call(scope, is_partial).filter(|_| !self.one_in(4)) {
            Some(call) => call,
            None if self.variable?.has_equality => (self.equality(scope, 0), Type::Bool),
            None => return None,
        };
        Some(self.case(scope, &text, &own, ty, depth))
    }

    pub(super) fn equality(&mut self, scope: &Scope, depth: usize) -> String {
        let ty = self.equality_type();
        let [left, right] = [(); 2].map(|()| self.expression(scope, &ty, depth));
        format!("({left} {} {right})", self.pick(&["=", "=", "<>"]))
    }

    /// Forces one suspension twice, and does more work if the answers differ. An analysis that takes them for
    /// equal does not see that work.
    pub(super) fn forced_twice(&mut self, scope: &Scope, ty: &Type, depth: usize) -> Option<String> {
        let (source, own) = match self.callback_call(scope, false) {
            Some(call) if !(self.mutates && self.one_in(3)) => call,
            _ if self.mutates => {
                let own = self.pick(&[Type::Ref, Type::Array])(Box::new(Type::Int));
                (self.value(&own, 1), own)
            }
            _ => return None,
        };
        let (d, a, b) = (self.name("d"), self.name("x"), self.name("x"));
        let (test, differ) = match own {
            Type::Int => (format!("{source} < 0"), format!("{a} < 0 andalso {b} > 0")),
            Type::Bool => (source.clone(), format!("{a} andalso not {b}")),
            Type::Ref(_) | Type::Array(_) => (format!("{source} = {source}"), format!("{a} <> {b}")),
            _ => return None,
        };
        let forcings = format!("val {d} = delay {source} val {a} = force {d} val {b} = force {d}");
        let (text, own) = match (self.rng.u8(..4), self.some_list(scope)) {
            (0, Some((list, element))) => (
                format!(
                    "(let val {d} = delay (if {test} then ({list}, []) else ([], {list})) \
                     in #1 (force {d}) @ #2 (force {d}) end)"
                ),
                Type::list(element),
            ),
            (1, Some((list, Type::Int))) => {
                let pivot = self.expression(scope, &Type::Int, 0);
                let text = format!(
                    "(let {forcings} in List.filter (fn y => y < {pivot} orelse {differ}) {list} \
                     @ List.filter (fn y => y >= {pivot}) {list} end)"
                );
                (text, Type::list(Type::Int))
            }
            _ => (
                format!("(let {forcings} in if {differ} then length (rev [0, 1, 2 + 3]) else 0 end)"),
                Type::Int,
            ),
        };
        Some(if own == *ty { text } else { self.case(scope, &text, &own, ty, depth) })
    }

    /// A function that answers in two ways by turns.
    pub(super) fn stateful_function(
        &mut self,
        scope: &Scope,
        parameter: &Type,
        result: &Type,
        depth: usize,
    ) -> String {
        let (mut scope, turn) = (scope.clone(), self.name("r"));
        let pattern = self.variable(&mut scope, parameter, Part::Unrelated);
        let [first, second] = [(); 2].map(|()| self.expression(&scope, result, depth));
        format!(
            "(let val {turn} = ref true in fn {pattern} : {parameter} => \
             ({turn} := not (!{turn}); if !{turn} then {first} else {second}) end)"
        )
    }

    /// Writes to a reference or an array or reads it, and goes on.
    pub(super) fn use_state(&mut self, scope: &Scope, ty: &Type, depth: usize) -> String {
        let cells: Vec<_> =
            scope.values.iter().filter(|(_, own)| matches!(own, Type::Ref(_) | Type::Array(_))).collect();
        let Some((cell, own)) = self.pick_recent(&cells) else {
            let (own, mut scope) = (self.pick(&[Type::Ref, Type::Array])(Box::new(Type::Int)), scope.clone());
            let new = self.introduce(&scope, &own, 0);
            let name = self.variable(&mut scope, &own, Part::Unrelated);
            return format!("(let val {name} = {new} in {} end)", self.use_state(&scope, ty, depth));
        };
        let (content, read, write) = match own {
            Type::Ref(content) => (&**content, format!("(! {cell})"), format!("{cell} := NEW")),
            _ if self.one_in(2) => {
                (&Type::Int, format!("(Array.length {cell})"), format!("Array.modify (fn _ => NEW) {cell}"))
            }
            _ => (&Type::Int, format!("(Array.sub ({cell}, 0))"), format!("Array.update ({cell}, 0, NEW)")),
        };
        if self.one_in(2) {
            return self.case(scope, &read, content, ty, depth);
        }
        format!(
            "({}; {})",
            write.replace("NEW", &self.expression(scope, content, 0)),
            self.expression(scope, ty, depth)
        )
    }

    /// A function in scope, applied to all its arguments or only to the first.
    fn callback_call(&mut self, scope: &Scope, is_partial: bool) -> Option<(String, Type)> {
        let functions: Vec<_> =
            scope.values.iter().filter(|(_, own)| matches!(own, Type::Function(..))).collect();
        let (mut text, mut own) = self.pick_recent(&functions)?.clone();
        while let Type::Function(parameter, result) = own.clone() {
            (text, own) = (format!("({text} {})", self.expression(scope, &parameter, 0)), *result);
            if is_partial {
                break;
            }
        }
        Some((text, own))
    }
}
