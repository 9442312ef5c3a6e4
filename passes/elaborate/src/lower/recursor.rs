//! `rec`: its rules are sorted into one branch for each constructor.

use toll_ir::core::{Arm, Kind};
use toll_ir::pattern::Pattern;
use toll_ir::types::{ConstructorId, Type};

use super::matching::Branch;
use super::{Code, Lowered, Lowering};
use crate::tree::{self, Clause, Term};

impl<'a> Lowering<'_, 'a> {
    pub(super) fn recursor(
        &mut self,
        scrutinee: &Term<'a>,
        clauses: &[Clause<'a>],
        term: &Term<'a>,
    ) -> Lowered<Code<'a>> {
        let (matched, result) = (self.monos.of(scrutinee.ty)?, self.monos.core_of(term.ty)?);
        let Type::Data(datatype) = self.monos.core(matched) else {
            unreachable!("`rec` is typed on datatypes only")
        };
        let scrutinee = self.term(scrutinee)?;
        let mut branches = vec![];
        for index in 0..self.monos.constructor_arguments(matched)?.len() {
            let rules = self.rules_for(datatype.constructor(index), clauses)?;
            branches.push(match &rules[..] {
                [] => Arm { pattern: Pattern::Wildcard, body: self.no_match(result, term.span) },
                [only] if !only.inspects() => Arm { pattern: only.head.pattern, body: only.body },
                _ => {
                    let fields = self.fresh("fields");
                    let body = self.choose(self.var(fields, term.span), rules, false, result, term.span);
                    Arm { pattern: Pattern::Var(fields), body }
                }
            });
        }
        let (result, branches) = (self.cx.alloc(result), self.cx.slice(&branches));
        Ok(self.node(Kind::Rec { datatype, scrutinee, result, branches }, term.span))
    }

    /// The rules that can be reached with this constructor, with patterns for its argument.
    fn rules_for(&mut self, wanted: ConstructorId, clauses: &[Clause<'a>]) -> Lowered<Vec<Branch<'a>>> {
        let mut rules: Vec<Branch<'a>> = vec![];
        for clause in clauses {
            let mut argument = &tree::Pattern::Wildcard;
            if let tree::Pattern::Construct(constructor, ty, written) = clause.patterns[0] {
                let ty = self.monos.of(ty)?;
                if self.monos.constructor(constructor, ty) != wanted {
                    continue;
                }
                argument = written.unwrap_or(argument);
            }
            if rules.last().is_none_or(Branch::inspects) {
                rules.push(Branch { head: self.head(argument)?, body: self.term(&clause.body)? });
            }
        }
        Ok(rules)
    }
}
