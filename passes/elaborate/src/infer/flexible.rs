//! Flexible records: `#a r` and `{a, ...}`, whose other labels the program must show by its next `;`.
//!
//! A record that is still open cannot be generalised, so in `fun first p = #1 p` the first use would fix the
//! types of its fields. The program is therefore checked again with the labels that its uses have shown.

use rustc_hash::FxHashMap;
use toll_ir::Span;

use super::Checker;
use crate::tree::GroupId;
use crate::types::{Constraint, Label, Node, Ty, Variable};

/// All the labels of the flexible record at each place, as far as they are known.
pub type Labels<'a> = FxHashMap<Span, Vec<Label<'a>>>;

pub struct OpenRecord {
    ty: Ty,
    span: Span,
    group: Option<GroupId>,
}

impl<'a> Checker<'a> {
    /// A record with at least these fields.
    pub(super) fn flexible_record(&mut self, fields: Vec<(Label<'a>, Ty)>, span: Span) -> Ty {
        let fields = self.types.sorted(fields);
        let ty = self.types.variable(false, Constraint::Flexible(fields));
        if let Some(labels) = self.known_labels.get(&span) {
            let all = self.cx.collect(labels.iter().map(|&label| (label, self.types.fresh())));
            let closed = self.types.add(Node::Record(all));
            if self.types.unify(ty, closed).is_ok() {
                return ty;
            }
        }
        self.undecided.records.push(OpenRecord { ty, span, group: self.place.group });
        ty
    }

    pub(super) fn settle_record(&mut self, OpenRecord { ty, span, group }: OpenRecord) {
        match (self.types.node(ty), group) {
            (Node::Record(fields), _) if self.types.has_held_back_record && self.place.basis.is_none() => {
                self.learnt_labels.insert(span, fields.iter().map(|field| field.0).collect());
            }
            (Node::Variable(Variable { constraint: Constraint::Flexible(_), .. }), Some(group))
                if !std::mem::replace(&mut self.definitions.groups[group.0].is_broken, true) =>
            {
                self.unknown_record(ty, span)
            }
            _ => {}
        }
    }

    /// Whether checking the program again may give more general types.
    pub fn has_learnt_labels(&self) -> bool {
        !self.learnt_labels.is_empty()
    }

    /// A checker that has seen no program, but knows the labels that this one has found.
    pub fn restart(mut self) -> Checker<'a> {
        self.known_labels.extend(self.learnt_labels);
        Checker { known_labels: self.known_labels, ..Checker::with_basis(self.cx, self.basis.reset()) }
    }
}
