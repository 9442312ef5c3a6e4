//! Choosing what to instantiate: a named value, with values supplied for its arguments, or an expression.

use toll_ir::assumption::{Assumption, Claim};
use toll_ir::diagnostic::nearest_name;
use toll_ir::requirement::tokens;
use toll_ir::syntax::Expr;
use toll_ir::{Diagnostic, Span, Symbol, grow_stack};

use crate::infer::NAMELESS;
use crate::tree::{BindingId, Clause, Definitions, Kind, Pattern, Target, Term};
use crate::types::{Label, Node, Ty, Types};
use crate::{Checked, Root, Value, code, state};

pub struct Request<'a> {
    pub name: Symbol,
    pub term: Term<'a>,
    pub declared_type: &'a str,
    pub supplied: Vec<(Position<'a>, Term<'a>)>,
    /// The preconditions that are declared for it.
    pub assumes: &'a [Assumption],
    /// The earlier declarations whose effects the term can see, in order.
    pub setup: Vec<crate::tree::GroupId>,
}

/// Of an argument: a curried parameter, and the fields that lead into it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    parameter: usize,
    fields: Vec<Label<'a>>,
}

/// One of the arguments of a function as users count them.
pub struct Argument<'a> {
    pub position: Position<'a>,
    pub name: Option<Symbol>,
    ty: Ty,
}

impl<'a> Checked<'a> {
    /// The value with this name, of the program or the Basis. Each pair of `with` is an argument, by its
    /// name or position, and the name of the value that stands in for it.
    pub fn root(&mut self, name: &str, with: &[(String, String)]) -> Result<Root, Diagnostic> {
        let term = self.named(name)?;
        self.request(name, term, with)
    }

    /// Like [`Self::root`], for a value that may be shadowed.
    pub fn root_of(&mut self, value: &Value<'a>, with: &[(String, String)]) -> Result<Root, Diagnostic> {
        let term = self.listed(value)?;
        self.request(&value.name, term, with)
    }

    /// An expression in the scope at the end of the program. Its export is named `it`.
    pub fn expression(&mut self, expr: &'a Expr<'a>) -> Result<Root, Diagnostic> {
        let before = self.checker.diagnostics.len();
        let typed = self.checker.closed_expression(expr);
        let fault = self.checker.diagnostics.split_off(before).into_iter().find(Diagnostic::is_error);
        let (term, group) =
            typed.map_err(|_| fault.unwrap_or_else(|| broken("the expression", expr.span)))?;
        let setup = state::setup(&mut self.checker.types, &self.checker.definitions, group);
        if setup.iter().any(|group| self.checker.definitions.groups[group.0].is_broken) {
            return Err(broken("the state that the expression reads", expr.span));
        }
        let root = self.request("it", term, &[])?;
        self.requests[root.0].setup = setup;
        Ok(root)
    }

    fn named(&mut self, name: &str) -> Result<Term<'a>, Diagnostic> {
        if let Some(value) = self.values.iter().find(|value| value.name == name && !value.shadowed) {
            return self.listed(&value.clone());
        }
        match self.checker.resolve(name) {
            Some((target, _)) if self.checker.definitions.is_broken(target) => {
                Err(broken(&format!("`{name}`"), Span::NONE))
            }
            Some((target, ty)) => Ok(Term { kind: Kind::Name(target), ty, span: Span::NONE }),
            None => Err(self.unknown(name)),
        }
    }

    fn listed(&mut self, value: &Value<'a>) -> Result<Term<'a>, Diagnostic> {
        if value.broken {
            return Err(broken(&format!("`{}`", value.name), value.span));
        }
        Ok(Term {
            kind: Kind::Name(value.target),
            ty: self.checker.types.instantiate(value.scheme),
            span: value.span,
        })
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        const MOST_LISTED: usize = 12;
        let names = || self.values.iter().map(|value| value.name.as_str());
        let qualified =
            names().rfind(|other| other.strip_suffix(name).is_some_and(|start| start.ends_with('.')));
        let functions: Vec<&str> = self.functions().map(|value| value.name.as_str()).collect();
        let remedy = match qualified.map(str::to_owned).or_else(|| nearest_name(name, names())) {
            Some(near) => format!("did you mean `{near}`?"),
            None if functions.is_empty() => {
                "it has no functions; check that this is the right file".to_owned()
            }
            None if functions.len() > MOST_LISTED => {
                format!("its functions are {}, ...", functions[..MOST_LISTED].join(", "))
            }
            None => format!("its functions are {}", functions.join(", ")),
        };
        Diagnostic::error(code::UNKNOWN_NAME, format!("the program defines no `{name}`")).help(remedy)
    }

    pub(crate) fn request(
        &mut self,
        name: &str,
        term: Term<'a>,
        with: &[(String, String)],
    ) -> Result<Root, Diagnostic> {
        let cx = self.checker.cx;
        let declared_type = cx.str(&self.checker.show_declared(term.ty));
        let definitions = &self.checker.definitions;
        let arguments = self.checker.types.seeing_hidden(|types| arguments(types, definitions, &term));
        let mut supplied = vec![];
        for (wanted, supply) in with {
            let is_meant = |(position, argument): &(usize, &Argument<'a>)| {
                wanted.parse() == Ok(*position) || argument.name == Some(cx.intern(wanted))
            };
            let Some((_, argument)) = (1..).zip(&arguments).find(is_meant) else {
                let describe = |(position, argument): (usize, &Argument<'a>)| match argument.name {
                    Some(name) => format!("{position} (`{}`)", cx.text(name)),
                    None => position.to_string(),
                };
                let all: Vec<String> = (1..).zip(&arguments).map(describe).collect();
                let remedy = if all.is_empty() {
                    "leave out --with".to_owned()
                } else {
                    format!("use one of {}", all.join(", "))
                };
                return Err(Diagnostic::error(
                    code::BAD_SUPPLY,
                    format!("`{name}` has no argument `{wanted}`"),
                )
                .help(remedy));
            };
            if supplied.iter().any(|(position, _)| *position == argument.position) {
                let cause = format!("argument `{wanted}` of `{name}` is supplied twice");
                return Err(Diagnostic::error(code::BAD_SUPPLY, cause).help("keep one --with for it"));
            }
            let value = self.named(supply)?;
            let (expected, found) = (self.checker.show(argument.ty), self.checker.show(value.ty));
            if self.checker.types.seeing_hidden(|types| types.unify(argument.ty, value.ty)).is_err() {
                let cause = format!(
                    "argument `{wanted}` of `{name}` has type `{expected}`, but `{supply}` has type `{found}`"
                );
                return Err(Diagnostic::error(code::BAD_SUPPLY, cause)
                    .at(value.span)
                    .help("supply a value of that type"));
            }
            supplied.push((argument.position.clone(), value));
        }
        let declared =
            self.values.iter().find(|value| value.span == term.span).map(|value| &value.requirements);
        let assumed =
            |(text, _): &(&str, Span)| Assumption { claim: Claim::Precondition, subject: cx.intern(text) };
        // What is supplied may turn a type variable into a tuple, and then `argument 3` would be another.
        let definitions = &self.checker.definitions;
        let is_renumbered = !with.is_empty()
            && self.checker.types.seeing_hidden(|types| self::arguments(types, definitions, &term)).len()
                != arguments.len();
        let holds = |(text, _): &&(&str, Span)| !is_renumbered || !tokens(text).contains(&"argument");
        let assumes = cx.collect(declared.into_iter().flatten().filter(holds).map(assumed));
        self.requests.push(Request {
            name: cx.intern(name),
            term,
            declared_type,
            supplied,
            assumes,
            setup: vec![],
        });
        Ok(Root(self.requests.len() - 1))
    }
}

/// In the order of [`toll_ir::program::flatten_arguments`].
pub fn arguments<'a>(
    types: &mut Types<'a>,
    definitions: &Definitions<'a>,
    term: &Term<'a>,
) -> Vec<Argument<'a>> {
    let code = match term.kind {
        Kind::Name(Target::Binding(binding)) => definitions.body_of(binding),
        _ => None,
    };
    let (mut found, mut function) = (vec![], term.ty);
    for parameter in 0.. {
        let Node::Arrow(ty, result) = types.node(function) else { break };
        function = result;
        let mut waiting = vec![(vec![], ty)];
        while let Some((fields, ty)) = waiting.pop() {
            if let Node::Record(all @ [_, ..]) = types.node(ty) {
                waiting.extend(all.iter().rev().map(|&(label, ty)| ([&fields[..], &[label]].concat(), ty)));
                continue;
            }
            let is_named = |id: &BindingId| definitions.binding(*id).name != types.cx.intern(NAMELESS);
            let bound = code.and_then(|code| variable_at(code, parameter, &fields)).filter(is_named);
            let name = match (bound, fields.last()) {
                (Some(binding), _) => Some(definitions.binding(binding).name),
                (None, Some(Label::Name(label))) => Some(types.cx.intern(label)),
                _ => None,
            };
            found.push(Argument { position: Position { parameter, fields }, name, ty });
        }
    }
    found
}

/// The variable that the first possible clause binds this part of a parameter to.
fn variable_at<'a>(function: &Term<'a>, parameter: usize, fields: &[Label<'a>]) -> Option<BindingId> {
    let in_clause = |clause: &Clause<'a>| match clause.patterns.get(parameter) {
        Some(pattern) => variable_in(pattern, fields),
        None => grow_stack(|| variable_at(&clause.body, parameter - clause.patterns.len(), fields)),
    };
    match function.kind {
        Kind::Function(clauses) => clauses.iter().find_map(in_clause),
        Kind::Let(_, body) | Kind::Stamp(_, body) => grow_stack(|| variable_at(body, parameter, fields)),
        _ => None,
    }
}

fn variable_in<'a>(mut pattern: &Pattern<'a>, mut path: &[Label<'a>]) -> Option<BindingId> {
    loop {
        (pattern, path) = match (pattern, path) {
            (Pattern::As(binding, _), []) => return Some(*binding),
            (Pattern::As(_, inner), _) => (*inner, path),
            (Pattern::Record(fields, _), [label, rest @ ..]) => {
                (&fields.iter().find(|field| field.0 == *label)?.1, rest)
            }
            _ => return None,
        }
    }
}

fn broken(subject: &str, span: Span) -> Diagnostic {
    let cause = format!("{subject} has an error, or depends on a declaration that has one");
    Diagnostic::error(code::BROKEN_ROOT, cause).at(span).help("mend that error first")
}
