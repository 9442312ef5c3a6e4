//! Weak head reduction, with sums of costs brought to the form `((a + b) + 3) + c`.

use super::{Fact, Failure, Found, Search};
use crate::derivation::{Family, Law, Rule};
use crate::kernel::is_congruence;
use crate::term::{Op, Term};

impl Search<'_, '_> {
    /// `normal <= term`, by the laws of the families up to `most`.
    pub fn reduce(&mut self, term: Term, most: Family) -> Result<Fact, Failure> {
        if let Some(fact) = self.reduced.get(&(term, most)) {
            return Ok(*fact);
        }
        let fact = self.descend(|search| {
            let mut fact = Fact::same(term);
            let op = search.terms.op(term);
            for (index, &child) in search.terms.children(term).iter().enumerate() {
                if is_congruence(op, index) && op != Op::Case {
                    let inner = search.reduce(child, most)?;
                    fact = search.lower_child(fact, index, inner);
                }
            }
            if op == Op::Add && most >= Family::Monoid {
                let sum = search.join(fact.left)?;
                return Ok(search.chain(sum, fact));
            }
            let Some(step) = search.contract(fact.left, most)? else { return Ok(fact) };
            let fact = search.chain(step, fact);
            let rest = search.reduce(fact.left, most)?;
            Ok(search.chain(rest, fact))
        })?;
        self.reduced.insert((term, most), fact);
        Ok(fact)
    }

    /// One step, at the leftmost redex in a congruence context other than a sum.
    pub fn head_step(&mut self, term: Term, most: Family) -> Found {
        self.descend(|search| {
            if matches!(search.terms.op(term), Op::Project(_) | Op::Apply | Op::Rec | Op::Case)
                && let Some(inner) = search.head_step(search.terms.child(term, 0), most)?
            {
                return Ok(Some(search.lower_child(Fact::same(term), 0, inner)));
            }
            search.contract(term, most)
        })
    }

    /// One step at the root. The operands that an extension looks at are reduced as it comes to them.
    fn contract(&mut self, term: Term, most: Family) -> Found {
        let Some(law) = law_of(self.terms.op(term), self.recursor).filter(|law| law.family() <= most) else {
            return Ok(None);
        };
        // Abbreviations are unfolded under binders, where a recursive global would unfold for ever.
        if law == Law::Global && most == Family::Abbreviation {
            return Ok(None);
        }
        let mut premises: Vec<Fact> = vec![];
        loop {
            let mut unseen = None;
            let reduct = self.terms.contract(law, term, &mut |operand| {
                let premise = premises.iter().find(|premise| premise.right == operand);
                unseen = unseen.or(premise.is_none().then_some(operand));
                premise.map_or(operand, |premise| premise.left)
            });
            match (reduct, unseen) {
                (Some(reduct), _) => return Ok(Some(self.state(reduct, term, Rule::Law(law), &premises))),
                (None, Some(operand)) => premises.push(self.reduce(operand, most)?),
                (None, None) => return Ok(None),
            }
        }
    }

    /// Normalises a sum of two normal costs.
    fn join(&mut self, sum: Term) -> Result<Fact, Failure> {
        if let Some(fact) =
            [Law::LeftUnit, Law::RightUnit, Law::Numeral].into_iter().find_map(|law| self.law(law, sum))
        {
            return Ok(fact);
        }
        let (first, second) = (self.terms.child(sum, 0), self.terms.child(sum, 1));
        if self.terms.op(second) == Op::Add {
            let front = self.terms.add(first, self.terms.child(second, 0));
            let regrouped = self.terms.add(front, self.terms.child(second, 1));
            let fact = self.state(regrouped, sum, Rule::Law(Law::Associativity), &[]);
            let front = self.descend(|search| search.join(front))?;
            return Ok(self.lower_child(fact, 0, front));
        }
        let is_numeral = |term| matches!(self.terms.op(term), Op::Cost(_));
        if self.terms.op(first) == Op::Add
            && is_numeral(self.terms.child(first, 1))
            && is_numeral(second)
            && let Some(fact) = self.law(Law::Associativity, sum)
            && let Some(numerals) = self.law(Law::Numeral, self.terms.child(fact.left, 1))
        {
            return Ok(self.lower_child(fact, 1, numerals));
        }
        Ok(Fact::same(sum))
    }
}

fn law_of(op: Op<'_>, recursor: Law) -> Option<Law> {
    Some(match op {
        Op::Add => Law::Numeral,
        Op::Apply => Law::Beta,
        Op::Project(_) => Law::Projection,
        Op::Rec => recursor,
        Op::Let => Law::Let,
        Op::Charge => Law::Charge,
        Op::Global(_) => Law::Global,
        Op::Fix => Law::Fix,
        Op::Case => Law::Case,
        Op::Primitive(_) => Law::Primitive,
        Op::Max => Law::Max,
        Op::Ticks(_) => Law::Ticks,
        Op::Bind => Law::Bind,
        Op::Handle => Law::Handle,
        _ => return None,
    })
}
