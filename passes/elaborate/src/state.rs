//! Which top-level declarations must run before an expression.
//!
//! Globals are evaluated on demand, which only shows where there is mutable state: after
//! `val r = ref 0  val _ = r := 5`, the expression `!r` needs a declaration that it does not name.

use crate::graph::closure;
use crate::tree::{Definition, Definitions, Group, GroupId};
use crate::types::{Node, Ty, TyconId, Types};

/// The declarations that read or write a state that `root` can reach, in source order.
pub fn setup(types: &mut Types<'_>, definitions: &Definitions<'_>, root: GroupId) -> Vec<GroupId> {
    let groups = &definitions.groups;
    let mut users = vec![vec![]; groups.len()];
    for (index, group) in groups.iter().enumerate() {
        group.uses.iter().for_each(|used| users[used.0].push(GroupId(index)));
    }
    let uses = |id: GroupId| groups[id.0].uses.iter().copied();
    let used_by = |id: GroupId| users[id.0].iter().copied();
    let reaching = |is_source: fn(&Group<'_>) -> bool| {
        closure((0..groups.len()).filter(|&index| is_source(&groups[index])).map(GroupId), used_by)
    };
    let (allocating, touching) = (reaching(|group| group.allocates), reaching(|group| group.touches_state));
    let computed_type = |id: GroupId| match groups[id.0].definition {
        Definition::Value { ty, is_expansive: true, .. } => Some(ty),
        _ => None,
    };
    let mut needed = vec![root];
    loop {
        let mut states = Vec::from_iter(closure(needed.clone(), uses));
        states.retain(|id| {
            allocating.contains(id) && computed_type(*id).is_some_and(|ty| may_hold_state(types, ty))
        });
        let mut found = Vec::from_iter(closure(states, used_by));
        found.retain(|id| touching.contains(id) && computed_type(*id).is_some());
        found.sort();
        if found.len() + 1 == needed.len() {
            return found;
        }
        needed = [found, vec![root]].concat();
    }
}

fn may_hold_state(types: &mut Types<'_>, ty: Ty) -> bool {
    types.seeing_hidden(|types| {
        let tycons = closure(types.tycons_in(ty), |tycon| types.tycons_in_fields(tycon));
        let constructors = tycons.iter().flat_map(|&tycon| types.tycon(tycon).constructors);
        let fields: Vec<Ty> = constructors.filter_map(|constructor| constructor.1).chain([ty]).collect();
        fields.into_iter().flat_map(|field| types.parts(field)).any(|(_, node)| {
            matches!(
                node,
                Node::Arrow(..)
                    | Node::Construct(TyconId::REF | TyconId::ARRAY | TyconId::SUSP | TyconId::EXN, _)
            )
        })
    })
}
