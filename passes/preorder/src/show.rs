//! A checked derivation as numbered lines, in text or LaTeX. Large terms that recur are named, since a shared
//! term written out in full can be exponentially long.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use toll_ir::complexity::{self, Kind, TermPrinter, latex_lines};
use toll_ir::pattern::Var;
use toll_ir::types::Type;
use toll_ir::{Span, grow_stack};

use crate::derivation::{Derivation, Family, Frame, Rule, Step};
use crate::export::export;
use crate::term::{Op, Term, Terms};
use crate::theory::Theory;

/// A term that recurs is named if it has more nodes than this.
const LARGEST_REPEATED: usize = 9;
const LATEX_WIDTH: usize = 56;

/// A derivation that the kernel has accepted.
pub struct Proof<'a> {
    pub(crate) terms: Terms<'a>,
    pub(crate) theory: Theory,
    pub(crate) derivation: Derivation,
}

impl Proof<'_> {
    /// With `most_lines`, only the last steps of a longer derivation.
    pub fn text(&self, width: usize, most_lines: Option<usize>) -> String {
        let page = self.page(width.saturating_sub(8), most_lines);
        let margin = self.derivation.len().to_string().len() + 2;
        let indent = |text: &str| text.replace('\n', &format!("\n{:margin$}", ""));
        let mut text = String::new();
        for (label, statement) in &page.preamble {
            text += format!("{label} {}", statement.replace('\n', "\n    ")).trim_end();
            text += "\n";
        }
        text += if page.preamble.is_empty() { "" } else { "\n" };
        if page.first > 0 {
            text += &format!("(steps 1 to {} are not shown; --full shows them)\n", page.first);
        }
        let fits = |(judgement, reason): &&(String, String)| {
            !judgement.contains('\n') && margin + judgement.len() + reason.len() + 5 <= width
        };
        let column = page.lines.iter().filter(fits).map(|line| line.0.len()).max().unwrap_or(0);
        for (number, line @ (judgement, reason)) in (page.first + 1..).zip(&page.lines) {
            text += &format!("{number:>digits$}  ", digits = margin - 2);
            text += &if fits(&line) {
                let column = column.min(width - margin - reason.len() - 5);
                format!("{judgement:column$}  by {reason}\n")
            } else {
                indent(&format!("{judgement}\n    by {reason}")) + "\n"
            };
        }
        format!("{text}\n{}\n", self.summary())
    }

    /// A display that needs amsmath alone.
    pub fn latex(&self, most_lines: Option<usize>) -> String {
        let page = self.page(LATEX_WIDTH, most_lines);
        let math = |text: &str| latex_lines(text).join(" \\\\\n& ");
        let mut rows: Vec<_> = page
            .preamble
            .iter()
            .map(|(label, statement)| format!("\\text{{{label}}}\\quad & {}", math(statement)))
            .collect();
        rows.extend((page.first > 0).then(|| "\\vdots\\quad &".to_owned()));
        for (number, (judgement, reason)) in (page.first + 1..).zip(&page.lines) {
            let gap = if judgement.len() + reason.len() > LATEX_WIDTH + 10 {
                " \\\\\n& \\qquad"
            } else {
                " \\qquad"
            };
            rows.push(format!("{number}.\\quad & {}{gap}\\text{{({reason})}}", math(judgement)));
        }
        let summary = self.summary().replace('\n', "\n% ");
        format!(
            "% {summary}\n{{\\allowdisplaybreaks\n\\begin{{align*}}\n{}\n\\end{{align*}}}}\n",
            rows.join(" \\\\\n")
        )
    }

    /// Says what the derivation rests on beside Figure 7.
    fn summary(&self) -> String {
        let (mut laws, mut axioms) = (BTreeSet::new(), BTreeSet::new());
        for step in &self.derivation {
            match step.rule {
                Rule::Law(law) => drop(laws.insert(law)),
                Rule::Axiom(index) => drop(axioms.insert(index + 1)),
                _ => {}
            }
        }
        let steps = if self.derivation.len() == 1 {
            "1 step".to_owned()
        } else {
            format!("{} steps", self.derivation.len())
        };
        let rules = if self.theory.is_exact { "the equalities of section 6.4" } else { "Figure 7" };
        let mut summary = format!("proved in {steps}, checked against {rules}");
        let named = |family| {
            laws.iter().filter(|law| law.family() == family).map(|law| law.name().to_owned()).collect()
        };
        let axioms: Vec<_> = axioms.iter().map(usize::to_string).collect();
        for (heading, used) in [
            ("abbreviations", named(Family::Abbreviation)),
            ("extensions", named(Family::Extension)),
            ("axioms", axioms),
        ] {
            if !used.is_empty() {
                summary += &format!("\n  with {heading}: {}", used.join(", "));
            }
        }
        summary
    }

    fn page(&self, width: usize, most_lines: Option<usize>) -> Page {
        let first = self.derivation.len().saturating_sub(most_lines.unwrap_or(usize::MAX).max(1));
        let shown = &self.derivation[first..];
        let sides: Vec<_> = shown.iter().flat_map(|step| [step.left, step.right]).collect();
        let mut writer = Writer::new(&self.terms, &sides, width);
        let mut preamble = vec![];
        for (index, &(left, right)) in self.theory.axioms.iter().enumerate() {
            if self.derivation.iter().any(|step| step.rule == Rule::Axiom(index)) {
                let axiom = Writer::new(&self.terms, &[right, left], width).judgement(left, "<=", right);
                preamble.push((format!("axiom {}:", index + 1), axiom));
            }
        }
        let goal = &shown[shown.len() - 1];
        let in_goal = self.terms.subterms(&[goal.left, goal.right]);
        let declared = writer
            .free
            .iter()
            .take_while(|(var, _)| in_goal.iter().any(|part| self.terms.op(*part) == Op::Free(*var)))
            .count();
        preamble.extend(
            (declared > 0)
                .then(|| ("for all".to_owned(), writer.printer.declarations(&writer.free[..declared]))),
        );
        let unnamed = writer.order.len().saturating_sub(most_lines.unwrap_or(usize::MAX));
        preamble.extend((unnamed > 0).then(|| (format!("(E1 to E{unnamed} are not shown)"), String::new())));
        for term in writer.order.split_off(unnamed) {
            preamble.push(("let".to_owned(), writer.definition(term)));
        }
        let relation = if self.theory.is_exact { "=" } else { "<=" };
        let lines = shown
            .iter()
            .map(|step| (writer.judgement(step.left, relation, step.right), reason(step)))
            .collect();
        Page { preamble, first, lines }
    }
}

/// A term on one line, cut short, for a message.
pub fn glimpse(terms: &Terms<'_>, term: Term) -> String {
    let mut writer = Writer::new(terms, &[term], usize::MAX / 2);
    let cut = terms.cx.intern("etc");
    writer.named.values_mut().for_each(|var| var.name = cut);
    let text = writer.write(term);
    text.char_indices().nth(200).map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]))
}

struct Page {
    /// Labels and statements.
    preamble: Vec<(String, String)>,
    /// The index of the first step that is shown.
    first: usize,
    /// Judgements and reasons.
    lines: Vec<(String, String)>,
}

fn reason(step: &Step) -> String {
    let rule = match &step.rule {
        Rule::Reflexivity => "reflexivity".to_owned(),
        Rule::Transitivity => "transitivity".to_owned(),
        Rule::Congruence(frames) if frames.iter().any(|frame| matches!(frame, Frame::Declared(_))) => {
            "declared congruence".to_owned()
        }
        Rule::Congruence(_) => "congruence".to_owned(),
        Rule::Law(law) if law.family() == Family::Abbreviation => format!("definition of {}", law.name()),
        Rule::Law(law) => law.name().to_owned(),
        Rule::Axiom(index) => format!("axiom {}", index + 1),
    };
    let premises: Vec<_> = step.premises.iter().map(|premise| (premise + 1).to_string()).collect();
    if premises.is_empty() { rule } else { format!("{rule} from {}", premises.join(", ")) }
}

struct Writer<'a, 't> {
    terms: &'t Terms<'a>,
    printer: TermPrinter<'a>,
    width: usize,
    /// Those of the last root come first.
    free: Vec<(Var, Type<'a>)>,
    named: FxHashMap<Term, Var>,
    /// The named terms, each after those that it holds.
    order: Vec<Term>,
}

impl<'a, 't> Writer<'a, 't> {
    fn new(terms: &'t Terms<'a>, roots: &[Term], width: usize) -> Self {
        let all = terms.subterms(roots);
        let free = all.iter().filter_map(|&term| {
            if let Op::Free(var) = terms.op(term) { Some((var, terms.ty(term))) } else { None }
        });
        let printer = TermPrinter::new(terms.cx, &terms.program);
        let mut writer = Writer {
            terms,
            printer,
            width,
            free: free.collect(),
            named: FxHashMap::default(),
            order: vec![],
        };
        let mut uses = FxHashMap::<Term, usize>::default();
        let mut pending = roots.to_vec();
        while let Some(term) = pending.pop() {
            let count = uses.entry(term).or_default();
            *count += 1;
            // What cannot be named is written each time, and so are its children.
            if *count == 1 || (*count == 2 && !terms.is_term(term)) {
                pending.extend(terms.children(term).iter());
            }
        }
        let mut sizes = FxHashMap::default();
        for &root in roots {
            writer.size(root, &uses, &mut sizes);
        }
        writer
    }

    /// The nodes that are written for a term, after naming what is worth it.
    fn size(
        &mut self,
        term: Term,
        uses: &FxHashMap<Term, usize>,
        sizes: &mut FxHashMap<Term, usize>,
    ) -> usize {
        if let Some(size) = sizes.get(&term) {
            return *size;
        }
        let children = self.terms.children(term);
        let parts = &children[usize::from(matches!(self.terms.op(term), Op::Arm(_)))..];
        let mut size = parts
            .iter()
            .fold(1, |size: usize, part| size.saturating_add(grow_stack(|| self.size(*part, uses, sizes))));
        if size > LARGEST_REPEATED && uses[&term] > 1 && self.terms.is_term(term) {
            self.order.push(term);
            self.named
                .insert(term, self.terms.cx.fresh(self.terms.cx.intern(&format!("E{}", self.order.len()))));
            size = 1;
        }
        sizes.insert(term, size);
        size
    }

    fn definition(&mut self, term: Term) -> String {
        let (name, body) = (self.side(term), self.write(term));
        let gap = if name.len() + body.len() < self.width && !body.contains('\n') { " " } else { "\n" };
        format!("{name} ={gap}{body}")
    }

    fn judgement(&mut self, left: Term, relation: &str, right: Term) -> String {
        let (left, right) = (self.side(left), self.side(right));
        let line = format!("{left} {relation} {right}");
        if line.len() <= self.width && !line.contains('\n') {
            line
        } else {
            format!("{left}\n{relation} {}", right.replace('\n', "\n   "))
        }
    }

    fn side(&mut self, term: Term) -> String {
        match (self.named.get(&term), self.terms.op(term)) {
            (Some(&var), _) => {
                let name = self.terms.cx.alloc(complexity::Term { kind: Kind::Var(var), span: Span::NONE });
                self.printer.term(&[&self.free[..], &[(var, self.terms.ty(term))]].concat(), name, self.width)
            }
            (
                _,
                Op::Lambda
                | Op::Let
                | Op::Bind
                | Op::Fix
                | Op::Case
                | Op::Rec
                | Op::Handle
                | Op::Primitive(_),
            ) => {
                format!("({})", self.write(term).replace('\n', "\n "))
            }
            _ => self.write(term),
        }
    }

    fn write(&mut self, term: Term) -> String {
        let (mut variables, mut pending) = (vec![], self.terms.children(term).to_vec());
        let mut seen = BTreeSet::from([term]);
        while let Some(part) = pending.pop() {
            match self.named.get(&part) {
                _ if !seen.insert(part) => {}
                Some(var) => variables.push((*var, self.terms.ty(part))),
                None => pending.extend(self.terms.children(part).iter()),
            }
        }
        // A variable's name depends on those before it; those after the last one here would only rename binders.
        let occurs = |(var, _): &(Var, _)| seen.iter().any(|part| self.terms.op(*part) == Op::Free(*var));
        variables.extend(&self.free[..self.free.iter().rposition(occurs).map_or(0, |last| last + 1)]);
        self.printer.term(&variables, export(self.terms, &self.named, term), self.width)
    }
}
