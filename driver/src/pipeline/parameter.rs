//! One parameter of a table, with the names that it answers to.

use super::Subject;

/// One size of a function's arguments, or one parameter of a recurrence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// The variable in formulas.
    pub name: String,
    /// Counted from 1, with curried and tupled arguments flattened.
    pub argument: u32,
    /// The variable that the argument is bound to, if there is one.
    pub argument_name: Option<String>,
    /// A parameter of a plain recurrence has none.
    pub measure: Option<String>,
    /// The size of an integer, which assumes 0 <= value <= size.
    pub is_integer: bool,
}

impl Parameter {
    pub(crate) fn plain(name: String, argument: u32) -> Parameter {
        Parameter { name, argument, argument_name: None, measure: None, is_integer: false }
    }

    /// The clearest way to name it in `--size`.
    pub(crate) fn spelling(&self) -> String {
        let Some(measure) = &self.measure else { return self.name.clone() };
        format!("{}.{measure}", self.argument_name.clone().unwrap_or_else(|| self.argument.to_string()))
    }

    /// `n = length of xs`. For an integer it states the assumption.
    pub(crate) fn meaning(&self, all: &[Parameter], is_only_argument: bool) -> Option<String> {
        let (name, measure) = (&self.name, self.measure.as_deref()?);
        let is_shared = |known: &String| {
            all.iter().any(|size| {
                size.name == *known
                    || (size.argument != self.argument && size.argument_name.as_ref() == Some(known))
            })
        };
        let argument = match &self.argument_name {
            _ if is_only_argument && all.iter().all(|size| size.argument == 1) => "the argument".into(),
            Some(known) if !is_shared(known) => known.clone(),
            _ => format!("argument {}", self.argument),
        };
        let assumption =
            if self.is_integer { format!(", assuming 0 <= value <= {name}") } else { String::new() };
        Some(format!("{name} = {} {argument}{assumption}", in_words(measure)))
    }

    /// What to call the integer that it bounds, beside the letters of `all` the sizes.
    pub(crate) fn integer_name(&self, all: &[Parameter]) -> String {
        let is_clear = |name: &&String| **name == self.name || all.iter().all(|size| size.name != **name);
        match (self.measure.as_deref(), self.argument_name.as_ref().filter(is_clear)) {
            (Some("value"), Some(name)) => name.clone(),
            (Some("value"), None) => format!("argument {}", self.argument),
            _ => format!("integers in argument {}", self.argument),
        }
    }

    /// Whether `argument`, a name or a position, is the one that it measures.
    pub(crate) fn is_of(&self, argument: &str) -> bool {
        self.argument_name.as_deref() == Some(argument) || argument.parse() == Ok(self.argument)
    }
}

impl Subject<'_> {
    /// Gives each size the letter that it has in `other`, which is the same function under another cost model.
    pub fn take_letters_of(&mut self, other: &Subject) {
        let before = self.legend();
        let is_free = |letter: &String| other.parameters.iter().all(|size| size.name != *letter);
        let letters = ('m'..='z')
            .filter(|letter| *letter != 'o')
            .map(String::from)
            .chain((2..).map(|n| format!("n{n}")));
        let mut letters = letters.filter(is_free);
        for size in &mut self.parameters {
            let same =
                other.parameters.iter().find(|o| (o.argument, &o.measure) == (size.argument, &size.measure));
            size.name = same.map(|same| same.name.clone()).or_else(|| letters.next()).unwrap_or_default();
        }
        for (old, new) in before.iter().zip(self.legend()) {
            self.assumes
                .iter_mut()
                .filter(|assumed| assumed.text == *old)
                .for_each(|assumed| assumed.text = new.clone());
        }
    }
}

/// `Node.2.length` is the "largest length of field 2 of what Node holds in" its argument.
fn in_words(measure: &str) -> String {
    let mut steps = measure.rsplit('.');
    let (quantity, steps): (_, Vec<&str>) = (steps.next().unwrap_or_default(), steps.collect());
    let is_constructor = |step: &str| step.starts_with(char::is_uppercase);
    let step = |step: &&str| match *step {
        "element" => " an element of".to_owned(),
        _ if is_constructor(step) => format!(" what {step} holds in"),
        _ => format!(" field {step} of"),
    };
    let is_many = steps.iter().any(|step| *step == "element" || is_constructor(step));
    format!(
        "{}{quantity} of{}",
        if is_many { "largest " } else { "" },
        steps.iter().map(step).collect::<String>()
    )
}
