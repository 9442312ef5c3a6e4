//! Many analyses at a glance: a line for each function, and below them the longer assumptions, each once.

use super::{Analysis, Line, Status};
use crate::columns::{Align, align};
use crate::pipeline::{AssumptionKind, Parameter};

pub fn summary(analyses: &[Analysis]) -> String {
    let has_runs = analyses.iter().any(|analysis| analysis.runs.is_some());
    let costs = analyses.first().map_or(vec![], Analysis::cost_lines);
    let header = ["function"].into_iter().chain(costs.iter().map(|line| line.label)).chain(["status"]);
    let header = header
        .chain(has_runs.then_some(if costs.len() > 1 { "runs (work)" } else { "runs" }))
        .chain(["assuming", "sizes"]);
    let (mut rows, mut footnotes) = (vec![header.map(String::from).collect::<Vec<_>>()], vec![]);
    for analysis in analyses {
        let costs = analysis.cost_lines();
        let status = costs.iter().map(|line| line.status).find(|status| *status != Status::Proved);
        let sizes = analysis.sizes_in_class().into_iter().map(|size| analysis.short_meaning(size));
        let mut row = vec![analysis.name.clone()];
        row.extend(costs.into_iter().map(|Line { claim, .. }| claim));
        if analysis.amortised.as_ref().is_some_and(|amortised| amortised.is_gain(analysis)) {
            row[1] += ", amortised O(1)";
        }
        row.push(status.unwrap_or(Status::Proved).to_string());
        row.extend(has_runs.then(|| analysis.runs.as_ref().map_or(String::new(), |runs| runs.in_brief())));
        row.extend([analysis.provisos(&mut footnotes).join(", "), sizes.collect::<Vec<_>>().join(", ")]);
        rows.push(row);
    }
    for column in (0..rows[0].len()).rev() {
        if rows[1..].iter().all(|row| row[column].is_empty()) {
            rows.iter_mut().for_each(|row| drop(row.remove(column)));
        }
    }
    let mut notes: Vec<String> =
        (1..).zip(footnotes).map(|(number, text)| format!("[{number}] {text}\n")).collect();
    if analyses.iter().any(Analysis::wants_runs) {
        notes.push("Where a bound is exponential or missing, --runs shows how real runs grow.\n".into());
    }
    let gap = if notes.is_empty() { "" } else { "\n" };
    format!("{}{gap}{}", align(&rows, &vec![Align::Left; rows[0].len()]), notes.concat())
}

impl Analysis {
    /// The sizes that the classes of its cost mention.
    pub(crate) fn sizes_in_class(&self) -> Vec<&Parameter> {
        let claims: Vec<String> = self.cost_lines().into_iter().map(|line| line.claim).collect();
        let words = || {
            claims
                .iter()
                .flat_map(|claim| claim.split(|c: char| !c.is_alphanumeric() && c != '.' && c != '_'))
        };
        let is_observed = self.runs.is_some() && self.cost.class.is_none();
        self.all_sizes().filter(|size| is_observed || words().any(|word| word == size.name)).collect()
    }

    fn short_meaning(&self, size: &Parameter) -> String {
        let meaning = self.meaning(size).map_or(size.name.as_str(), String::as_str);
        meaning.split(", assuming").next().unwrap_or_default().to_owned()
    }

    /// What is assumed of the arguments, and the numbers of the footnotes that say the rest.
    fn provisos(&self, footnotes: &mut Vec<String>) -> Vec<String> {
        let integers = self.sizes.iter().filter(|size| size.is_integer && self.recurrence.is_some());
        // A precondition `k >= 1` says all that `k >= 0` does.
        let has_floor = |name: &String| {
            let start = format!("{name} >= ");
            let conditions = self.all_assumptions().filter_map(|one| one.text.strip_prefix("assuming "));
            let mut floors =
                conditions.flat_map(|all| all.split(" andalso ")).filter_map(|one| one.strip_prefix(&start));
            floors.any(|least| least.parse::<u64>().is_ok())
        };
        let names = integers.map(|size| size.integer_name(&self.sizes)).filter(|name| !has_floor(name));
        let mut provisos: Vec<String> = names.map(|name| format!("{name} >= 0")).collect();
        provisos.extend(self.condition(self.shown_cost()).map(|condition| condition.replacen("for ", "", 1)));
        for assumption in self.all_assumptions().filter(|assumption| !self.legend.contains(&assumption.text))
        {
            let text = &assumption.text;
            provisos.push(match text.strip_prefix("assuming ") {
                Some(condition) if assumption.kind == AssumptionKind::Argument => condition.to_owned(),
                _ => {
                    footnotes.extend((!footnotes.contains(text)).then(|| text.clone()));
                    format!("[{}]", 1 + footnotes.iter().take_while(|known| *known != text).count())
                }
            });
        }
        provisos.dedup();
        provisos
    }
}
