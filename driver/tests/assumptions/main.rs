//! Where the analysis meets something unknown, a bound either covers every choice or says what it assumes.
//! Each test runs the binary, and holds its bounds against figures worked by hand and against real runs.

mod equality;
#[path = "../support/file.rs"]
mod file;
mod forcing;
mod functions;
mod measures;
mod preconditions;
mod primitives;
mod relations;
mod shown;

use file::{File, assert_has};
use serde_json::Value;

impl File {
    fn json(&self, command: &str, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.run(command, &[arguments, &["--format", "json"]].concat())).unwrap()
    }

    fn text(&self, name: &str) -> String {
        self.run("analyze", &[name])
    }

    fn analysis(&self, name: &str, costs: &str) -> Value {
        self.json("analyze", &[name, "--cost", costs])["functions"][0].take()
    }

    /// The kind of each assumption of a function.
    fn kinds(&self, name: &str, costs: &str) -> Vec<String> {
        let analysis = self.analysis(name, costs);
        analysis["assumes"].as_array().unwrap().iter().map(|a| a["kind"].as_str().unwrap().into()).collect()
    }

    /// The cost and then the sizes of the result, with every size at `size`. `inf` is `u64::MAX`.
    fn row(&self, name: &str, size: u64, costs: &str) -> Vec<u64> {
        let table =
            self.run("table", &[name, "--size", &size.to_string(), "--cost", costs, "--format", "csv"]);
        let (head, row) = table.trim().split_once('\n').unwrap();
        let cells = head.split(',').zip(row.split(',')).skip_while(|(column, _)| *column != "cost");
        cells.map(|(_, cell)| if cell == "inf" { u64::MAX } else { cell.parse().unwrap() }).collect()
    }

    /// The cost of a real run.
    fn cost(&self, expression: &str, costs: &str) -> u64 {
        self.json("eval", &[expression, "--cost", costs])["cost"].as_u64().unwrap()
    }
}
