//! Preconditions: linear comparisons of a function's arguments, such as `lo <= hi` or `length rows >= 1`.
//!
//! One travels as its text, in a [`Claim::Precondition`], whether the user declared it or toll inferred it.

mod read;

pub use read::tokens;

use crate::Context;
use crate::assumption::Claim;
use crate::measure::Sizing;
use crate::program::{Export, Program, flatten_arguments};
use crate::types::Type;

/// It holds if the constant and the multiples of its operands add up to at least 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub terms: Vec<(i64, Operand)>,
    pub constant: i64,
}

/// A number in the flattened argument with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub argument: usize,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The integer itself.
    Value,
    /// The length of a collection, or the first measure of a datatype.
    Size,
    /// Each integer of a list. It is compared only with a constant.
    Element,
}

/// What a precondition can say of each argument of one function, and what it calls them.
pub struct Vocabulary {
    names: Vec<Option<String>>,
    /// The word for the size of each.
    size_words: Vec<&'static str>,
    pub operands: Vec<Operand>,
}

impl Requirement {
    /// `large >= small + gap`, where a missing operand is 0.
    pub fn above(large: Operand, small: Option<Operand>, gap: i64) -> Requirement {
        let terms = [(1, large)].into_iter().chain(small.map(|small| (-1, small))).collect();
        Requirement { terms, constant: -gap }
    }

    /// `numbers` gives what an operand stands for: one number, or the elements of a list.
    pub fn holds(&self, mut numbers: impl FnMut(Operand) -> Vec<i128>) -> bool {
        let mut sum = i128::from(self.constant);
        for (factor, operand) in &self.terms {
            let multiples =
                numbers(*operand).into_iter().map(|number| number.saturating_mul((*factor).into()));
            let Some(least) = multiples.min() else { return true };
            sum = sum.saturating_add(least);
        }
        sum >= 0
    }
}

impl Vocabulary {
    pub fn of<'a, E>(cx: &Context, program: &Program<'a, E>, export: &Export<'a>) -> Vocabulary {
        let signature = program.signature;
        let list_of = |ty: Type<'a>| match ty {
            Type::Data(id) if cx.text(signature.datatype(id).name) == "list" => {
                signature.datatype(id).arguments.first().copied()
            }
            _ => None,
        };
        let mut operands = vec![];
        for (argument, ty) in program.open_arguments(export) {
            let parts: &[Part] = match ty {
                Type::Int => &[Part::Value],
                // A list's length is none of its sizes under a measure of the user's, or if it is the children of a tree.
                Type::Data(id)
                    if let Some(element) = list_of(ty)
                        && (!matches!(signature.datatype(id).sizing, Sizing::Default)
                            || signature.parts(element).contains(&ty)) =>
                {
                    &[]
                }
                _ if list_of(ty) == Some(Type::Int) => &[Part::Size, Part::Element],
                Type::String | Type::Array(_) | Type::Vector(_) | Type::Data(_) => &[Part::Size],
                _ => &[],
            };
            operands.extend(parts.iter().map(|part| Operand { argument, part: *part }));
        }
        let types = flatten_arguments(program.global(export.global).ty);
        let name = |index: usize| Some(cx.text(export.arguments.get(index)?.name?));
        let size_word = |ty: &Type<'a>| match ty {
            Type::Array(_) => "Array.length",
            Type::Vector(_) => "Vector.length",
            _ if list_of(*ty).is_some() => "length",
            _ => "size",
        };
        Vocabulary {
            names: (0..types.len()).map(name).collect(),
            size_words: types.iter().map(size_word).collect(),
            operands,
        }
    }

    /// The preconditions among the export's assumptions. One that cannot be read is left out.
    pub fn declared(&self, cx: &Context, export: &Export<'_>) -> Vec<Requirement> {
        let stated = export.assumes.iter().filter(|assumed| assumed.claim == Claim::Precondition);
        stated.flat_map(|assumed| self.read(&cx.text(assumed.subject)).unwrap_or_default()).collect()
    }

    /// As it would be written after `requires`.
    pub fn text(&self, requirements: &[Requirement]) -> String {
        requirements.iter().map(|one| self.comparison(one)).collect::<Vec<String>>().join(" andalso ")
    }

    fn comparison(&self, Requirement { terms, constant }: &Requirement) -> String {
        let side = |sign: i64, constant: i64| {
            let own = terms.iter().filter(|(factor, _)| factor.signum() == sign);
            let mut parts: Vec<String> = own.map(|(factor, x)| self.multiple(factor.abs(), *x)).collect();
            parts.extend((constant > 0 || parts.is_empty()).then(|| constant.to_string()));
            parts.join(" + ")
        };
        let (large, small) = (|extra: i64| side(1, extra), |extra: i64| side(-1, extra));
        let text = match (terms.iter().any(|(factor, _)| *factor < 0), *constant) {
            (true, -1) => format!("{} < {}", small(0), large(0)),
            (true, _) => format!("{} <= {}", small(-constant.min(&0)), large(*constant.max(&0))),
            (false, _) => format!("{} >= {}", large(*constant.max(&0)), small(-constant.min(&0))),
        };
        match terms[..] {
            [(_, Operand { argument, part: Part::Element })] => {
                format!("List.all (fn x => {text}) {}", self.name(argument))
            }
            _ => text,
        }
    }

    fn multiple(&self, factor: i64, Operand { argument, part }: Operand) -> String {
        let operand = match part {
            Part::Value => self.name(argument),
            Part::Size => format!("{} {}", self.size_words[argument], self.name(argument)),
            Part::Element => "x".into(),
        };
        if factor == 1 { operand } else { format!("{factor} * {operand}") }
    }

    fn name(&self, argument: usize) -> String {
        self.names[argument].clone().unwrap_or_else(|| format!("argument {}", argument + 1))
    }
}
