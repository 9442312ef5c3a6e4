//! Whole runs on programs: how long an answer takes, and how that grows with the program.

use std::process::Command;

use crate::measure::{in_turn, median, output, peak_megabytes, seconds};
use crate::{Bench, Outcome, Target};

pub fn gallery(bench: &mut Bench) -> Outcome<()> {
    // `python3` may be a shim, which takes longer to start than Python does.
    let python = output(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]))?;
    let mut files: Vec<String> = vec![];
    for entry in std::fs::read_dir(bench.root.join("fixtures/gallery"))? {
        files.push(format!("fixtures/gallery/{}", entry?.file_name().display()));
    }
    let (mut ours, mut theirs) = (vec![], vec![]);
    for file in files.iter().filter(|file| file.ends_with(".sml")) {
        let analysis: serde_json::Value =
            serde_json::from_str(&output(&mut bench.toll(&format!("{file} --format json")))?)?;
        let functions = analysis["functions"].as_array().into_iter().flatten();
        for function in functions.filter(|function| function["status"] != "unsupported") {
            ours.push(seconds(bench.toll(file).args(function["name"].as_str()))?);
            theirs.push(seconds(Command::new(python.trim()).args(["-c", "pass"]))?);
        }
    }
    bench.heading(
        "One function, start to finish",
        &["`toll FILE NAME`", "toll", "`python3 -c pass`", "ratio"],
    );
    let (count, slowest, python) = (ours.len(), ours.iter().copied().fold(0.0, f64::max), median(theirs));
    bench.compare(
        &format!("median of the gallery's {count} functions"),
        [median(ours), python],
        Target::AtMost(1.0),
    );
    bench.compare("the slowest of them", [slowest, python], Target::None);
    Ok(())
}

/// Ten times the text may take up to twice what linear growth gives.
pub fn growth(bench: &mut Bench) -> Outcome<()> {
    let (lines, elements) = ([20_000, 2_000], [100_000, 10_000]);
    bench.heading("Large programs against small", &["run", "large", "small", "ratio"]);
    for (name, command, last, texts) in [
        ("`check`, 20,000 and 2,000 lines", "check", None, lines.map(many_functions)),
        ("all functions, 20,000 and 2,000 lines", "analyze", None, lines.map(many_functions)),
        ("`eval`, a list of 100,000 and 10,000", "eval", Some("total xs"), elements.map(long_list)),
        ("all functions, a list of 100,000 and 10,000", "analyze", None, elements.map(long_list)),
    ] {
        let files = ["large.sml", "small.sml"].map(|file| bench.scratch.path().join(file));
        files.iter().zip(texts).try_for_each(|(file, text)| std::fs::write(file, text))?;
        let commands = || {
            files.each_ref().map(|file| {
                let mut toll = bench.toll(command);
                toll.arg(file).args(last);
                toll
            })
        };
        let (times, [large, small]) =
            (in_turn(commands())?, commands().map(|mut toll| peak_megabytes(&mut toll)));
        let (large, small) = (large?, small?);
        bench.compare(name, times, Target::AtMost(20.0));
        bench.row(
            &["its memory", &format!("{large:.0} MB"), &format!("{small:.0} MB")],
            large / small,
            Target::AtMost(20.0),
        );
    }
    Ok(())
}

/// Sorting routines of eight lines each, all different.
fn many_functions(lines: usize) -> String {
    let unit = |k| {
        format!(
            "fun insert{k} (x, []) = [x]
  | insert{k} (x, y :: ys) =
      if x + {k} <= y then x :: y :: ys
      else y :: insert{k} (x, ys)

fun sort{k} [] = []
  | sort{k} (x :: xs) = insert{k} (x, sort{k} xs)

"
        )
    };
    (0..lines / 8).map(unit).collect()
}

fn long_list(elements: usize) -> String {
    let elements: Vec<String> = (0..elements).map(|element| element.to_string()).collect();
    format!(
        "val xs = [{}]\nfun total [] = 0\n  | total (y :: ys) = y + total ys\nfun plus n = n + total xs\n",
        elements.join(", ")
    )
}
