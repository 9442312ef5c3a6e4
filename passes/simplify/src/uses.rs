//! How often each `let` variable is used, which says whether its definition can move without being copied.

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::complexity::{Kind, Term};
use toll_ir::grow_stack;
use toll_ir::pattern::Var;

/// A use inside a function or a recursor's branch may run many times, so it counts as this many.
const REPEATED: u32 = 2;

#[derive(Default)]
pub struct Uses {
    variables: FxHashMap<Var, Use>,
    parameters: FxHashSet<Var>,
    /// How many functions and branches are around the term being counted.
    depth: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Use {
    /// Other than under the first two projections.
    pub whole: u32,
    pub projected: [u32; 2],
    depth: u32,
}

impl Use {
    pub fn total(self) -> u32 {
        self.whole + self.projected[0] + self.projected[1]
    }
}

impl Uses {
    /// Uses in the definitions of unused variables are not counted.
    pub fn count(term: &Term<'_>) -> Uses {
        let mut uses = Uses::default();
        uses.visit(term);
        uses
    }

    pub fn of(&self, var: Var) -> Use {
        self.variables.get(&var).copied().unwrap_or_default()
    }

    pub fn is_parameter(&self, var: Var) -> bool {
        self.parameters.contains(&var)
    }

    fn visit(&mut self, term: &Term<'_>) {
        grow_stack(|| match term.kind {
            Kind::Var(var) => self.record(var, |counts| &mut counts.whole),
            Kind::Project(index @ 0..2, &Term { kind: Kind::Var(var), .. }) => {
                self.record(var, |counts| &mut counts.projected[index as usize]);
            }
            Kind::Let { var, bound, body } => {
                self.variables.insert(var, Use { depth: self.depth, ..Use::default() });
                self.visit(body);
                if self.of(var).total() > 0 {
                    self.visit(bound);
                }
            }
            Kind::Lambda { parameter, body, .. } => {
                self.parameters.insert(parameter);
                self.visit_repeated(body);
            }
            Kind::Rec { scrutinee, branches, .. } => {
                self.visit(scrutinee);
                branches.iter().for_each(|branch| self.visit_repeated(branch.body));
            }
            _ => term.each_child(&mut |child| self.visit(child)),
        })
    }

    fn visit_repeated(&mut self, term: &Term<'_>) {
        self.depth += 1;
        self.visit(term);
        self.depth -= 1;
    }

    fn record(&mut self, var: Var, counter: impl FnOnce(&mut Use) -> &mut u32) {
        if let Some(counts) = self.variables.get_mut(&var) {
            let times = if counts.depth == self.depth { 1 } else { REPEATED };
            *counter(counts) += times;
        }
    }
}
