//! The call graph, and its groups of functions that are defined in terms of each other.

use petgraph::graph::{DiGraph, NodeIndex};

use super::{FunctionId, Program};

/// A strongly connected component of the call graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// In ascending order.
    pub functions: Vec<FunctionId>,
    /// False for one function that does not call itself.
    pub is_recursive: bool,
}

impl Program<'_> {
    /// Every function once, callees before their callers.
    pub fn groups(&self) -> Vec<Group> {
        let mut graph = DiGraph::<FunctionId, ()>::new();
        let nodes: Vec<NodeIndex> = self.ids().map(|id| graph.add_node(id)).collect();
        for (caller, function) in nodes.iter().zip(self.functions) {
            for callee in function.callees() {
                graph.add_edge(*caller, nodes[callee.0 as usize], ());
            }
        }
        // Unlike petgraph's Tarjan, its Kosaraju needs no stack for a long chain of calls.
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
        components
            .map(|mut members| {
                members.sort();
                let is_recursive = members.len() > 1 || graph.contains_edge(members[0], members[0]);
                Group { functions: members.iter().map(|node| graph[*node]).collect(), is_recursive }
            })
            .collect()
    }

    /// The roots and all that they call, each once, nearest first.
    pub fn reachable(&self, roots: impl IntoIterator<Item = FunctionId>) -> Vec<FunctionId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found: Vec<FunctionId> = roots.into_iter().filter(|id| seen.insert(*id)).collect();
        let mut next = 0;
        while let Some(id) = found.get(next) {
            let callees = self.function(*id).callees();
            found.extend(callees.into_iter().filter(|id| seen.insert(*id)));
            next += 1;
        }
        found
    }
}
