//! Deriving `left <= right`: lower the right side until it is the left, comparing part by part on the way.

use super::{Fact, Found, Search};
use crate::derivation::{Family, Frame};
use crate::kernel::is_congruence;
use crate::term::{Op, Term};

impl Search<'_, '_> {
    /// In the preorder, with at most `allowance` axioms one after another.
    pub fn below(&mut self, left: Term, right: Term, allowance: u64) -> Found {
        match self.compared.get(&(left, right)) {
            _ if left == right => return Ok(Some(Fact::same(left))),
            _ if self.terms.ty(left) != self.terms.ty(right) => return Ok(None),
            Some(Ok(fact)) => return Ok(Some(*fact)),
            Some(Err(tried)) if *tried >= allowance => return Ok(None),
            _ => {}
        }
        // Marked as failed beforehand, so that a circle of axioms ends.
        self.compared.insert((left, right), Err(allowance));
        let found = self.descend(|search| search.try_each_way(left, right, allowance))?;
        self.compared.extend(found.map(|fact| ((left, right), Ok(fact))));
        Ok(found)
    }

    /// `left <= upper.right`, by way of `upper.left`.
    pub fn through(&mut self, left: Term, upper: Fact, allowance: u64) -> Found {
        Ok(self.below(left, upper.left, allowance)?.map(|lower| self.chain(lower, upper)))
    }

    /// By equations of the families up to `most`, in every context.
    pub fn equate(&mut self, left: Term, right: Term, most: Family) -> Found {
        if left == right {
            return Ok(Some(Fact::same(left)));
        }
        if let Some(found) = self.equated.get(&(left, right)) {
            return Ok(*found);
        }
        self.equated.insert((left, right), None);
        let found = self.descend(|search| {
            let (below, above) = (search.reduce(left, most)?, search.reduce(right, most)?);
            let Some(middle) = search.by_parts(below.left, above.left, None)? else { return Ok(None) };
            let (lower, upper) = (search.flip(below), search.chain(middle, above));
            Ok(Some(search.chain(lower, upper)))
        })?;
        self.equated.insert((left, right), found);
        Ok(found)
    }

    fn try_each_way(&mut self, left: Term, right: Term, allowance: u64) -> Found {
        if let Some(found) = self.by_parts(left, right, Some(allowance))? {
            return Ok(Some(found));
        }
        // No step can be taken on the left, so what has none there can only be met at the end.
        if self.is_value(left) && allowance == 0 {
            self.wanted_more_axioms |= !self.theory.axioms.is_empty();
            let reduced = self.reduce(right, Family::Extension)?;
            if reduced.step.is_some() {
                return self.through(left, reduced, 0);
            }
        }
        if let Some(found) = self.by_axioms(left, right, allowance)? {
            return Ok(Some(found));
        }
        let mut lowerings = Vec::from_iter(self.head_step(right, Family::Extension)?);
        if self.terms.op(right) == Op::Add {
            lowerings.extend([self.reduce(right, Family::Monoid)?, self.reduce(right, Family::Extension)?]);
        }
        for upper in lowerings {
            if let Some(found) = self.through(left, upper, allowance)? {
                return Ok(Some(found));
            }
        }
        let unfolded = match self.head_step(left, Family::Monoid)? {
            Some(step) => step,
            None => self.reduce(left, Family::Monoid)?,
        };
        let Some(upper) = self.below(unfolded.left, right, allowance)? else { return Ok(None) };
        let lower = self.flip(unfolded);
        Ok(Some(self.chain(lower, upper)))
    }

    fn is_value(&self, term: Term) -> bool {
        matches!(
            self.terms.op(term),
            Op::Free(_) | Op::Literal(_) | Op::Cost(_) | Op::Tuple | Op::Lambda | Op::Construct(_)
        )
    }

    /// Congruence, one child after another. Without an allowance, all of them are equated.
    fn by_parts(&mut self, left: Term, right: Term, allowance: Option<u64>) -> Found {
        if !self.terms.is_alike(left, right) {
            return Ok(None);
        }
        let most = if self.theory.is_exact { Family::Extension } else { Family::Abbreviation };
        let mut fact = Fact::same(right);
        for (index, (&below, &above)) in
            self.terms.children(left).iter().zip(self.terms.children(right).iter()).enumerate()
        {
            let (frame, inner) = match (self.terms.op(below), allowance) {
                _ if below == above => continue,
                (Op::Arm(_), _) if self.terms.child(below, 0) != self.terms.child(above, 0) => {
                    return Ok(None);
                }
                (Op::Arm(_), _) => {
                    let declared =
                        self.terms.names(above).iter().zip(self.terms.binders(self.terms.child(above, 0)));
                    let variables: Vec<_> = declared.map(|(name, ty)| self.terms.fresh(*name, ty)).collect();
                    let (below, above) = (
                        self.terms.instantiate(below, &variables),
                        self.terms.instantiate(above, &variables),
                    );
                    (Frame::Under(index, variables), self.equate(below, above, most)?)
                }
                _ if self.terms.ty(below) != self.terms.ty(above) => return Ok(None),
                (_, Some(allowance)) if is_congruence(self.terms.op(left), index) => {
                    (Frame::Child(index), self.below(below, above, allowance)?)
                }
                _ => (Frame::Child(index), self.equate(below, above, most)?),
            };
            let Some(inner) = inner else { return Ok(None) };
            let lowered = self.terms.with_child(fact.left, index, below);
            fact = self.lower_to(fact, lowered, frame, inner);
        }
        Ok(Some(fact))
    }
}
