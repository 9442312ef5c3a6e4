//! Random datatypes: plain, infinitely branching, nested through a list, or mutual; and their measures.

use super::{Generator, Type};

pub struct Datatype {
    /// The first makes a value without needing another of the family.
    pub constructors: Vec<Constructor>,
    /// Whether `rec` may be used on it.
    pub is_strictly_positive: bool,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<Type>,
}

impl Constructor {
    pub fn applied_to(&self, fields: &[String]) -> String {
        if fields.is_empty() { self.name.clone() } else { format!("({} ({}))", self.name, fields.join(", ")) }
    }
}

impl Generator {
    pub(super) fn declare_datatypes(&mut self) -> String {
        let index = self.datatypes.len();
        let this = Type::Data(index);
        let (declared, is_strictly_positive) = match self.rng.u8(..10) {
            0 => (vec![vec![self.constructor("Rose", vec![Type::list(this)], 1)]], false),
            1 => (
                vec![vec![
                    self.constructor("Tip", vec![], 1),
                    self.constructor("Many", vec![Type::list(this)], 0),
                ]],
                false,
            ),
            2 => {
                let other = Type::Data(index + 1);
                let first = vec![
                    self.constructor("End", vec![], 1),
                    self.constructor("Out", vec![other.clone(), this.clone()], 0),
                ];
                (
                    vec![
                        first,
                        vec![self.constructor("Nil", vec![], 0), self.constructor("Back", vec![this], 1)],
                    ],
                    false,
                )
            }
            3 => {
                let wide = vec![Type::function(Type::Bool, this)];
                (vec![vec![self.constructor("Tip", vec![], 0), self.constructor("Wide", wide, 1)]], true)
            }
            _ => {
                let mut constructors = vec![self.constructor("Leaf", vec![], 1)];
                for _ in 0..self.rng.usize(1..=2) {
                    let children = vec![this.clone(); self.rng.usize(1..=2)];
                    constructors.push(self.constructor("Node", children, 1));
                }
                (vec![constructors], true)
            }
        };
        let mut text = String::new();
        for (offset, constructors) in declared.into_iter().enumerate() {
            let cases = constructors.iter().map(|constructor| match &constructor.fields[..] {
                [] => constructor.name.clone(),
                fields => format!(
                    "{} of {}",
                    constructor.name,
                    fields.iter().map(Type::to_string).collect::<Vec<_>>().join(" * ")
                ),
            });
            let keyword = if offset == 0 { "datatype" } else { "and" };
            text += &format!("{keyword} t{} = {}\n", index + offset, cases.collect::<Vec<_>>().join(" | "));
            self.datatypes.push(Datatype { constructors, is_strictly_positive });
        }
        match self.rng.u8(..10) {
            0 => text + &format!("(*@ size t{index} = height *)\n"),
            1 => text + &format!("(*@ size t{index} = constructors *)\n"),
            2..=4 if is_strictly_positive => text + &self.measures(index),
            _ => text,
        }
    }

    fn constructor(&mut self, stem: &str, mut fields: Vec<Type>, most_labels: usize) -> Constructor {
        for _ in 0..self.rng.usize(..=most_labels) {
            let label = if self.one_in(3) { self.collection() } else { Type::Int };
            fields.insert(self.rng.usize(..=fields.len()), label);
        }
        Constructor { name: self.name(stem), fields }
    }

    fn measures(&mut self, index: usize) -> String {
        let measures: Vec<String> =
            (0..self.rng.usize(1..=2)).map(|position| self.measure(index, position == 0)).collect();
        format!("(*@ measure {} *)\n", measures.join("\n and "))
    }

    /// The first measure nearly always increases. A second tracks labels and the cost of children.
    fn measure(&mut self, index: usize, is_first: bool) -> String {
        let (name, is_additive) = (self.name("m"), is_first && !self.one_in(3));
        let equations = self.datatypes[index].constructors.clone().into_iter().map(|constructor| {
            let fields: Vec<String> =
                (0..constructor.fields.len()).map(|position| format!("x{position}")).collect();
            let (mut children, mut labels) = (vec![], vec![]);
            for (field, ty) in fields.iter().zip(&constructor.fields) {
                match ty {
                    Type::Data(other) if *other == index => children.push(format!("{name} {field}")),
                    Type::Function(..) => {
                        children.push(format!("{name} ({field} _)"));
                        labels.push(format!("cost ({field} _)"));
                    }
                    Type::Data(_) | Type::List(_) => labels.push(format!("size {field}")),
                    _ => {}
                }
            }
            let step = match children.is_empty() {
                true => self.rng.u8(..2),
                false if is_first && !self.one_in(12) => self.rng.u8(1..3),
                false => 0,
            };
            if !children.is_empty() && self.one_in(8) {
                children[0] = format!("2 * {}", children[0]);
            }
            let mut parts = children;
            parts.extend(labels.into_iter().filter(|_| !is_first || self.rng.bool()));
            if !is_additive && parts.len() > 1 {
                parts = vec![format!("max ({})", parts.join(", "))];
            }
            parts.insert(0, step.to_string());
            format!("{name} {} = {}", constructor.applied_to(&fields), parts.join(" + "))
        });
        equations.collect::<Vec<_>>().join("\n  | ")
    }
}
