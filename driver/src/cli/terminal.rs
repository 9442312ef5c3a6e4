//! Standard error: messages, timings and progress, in colour only on a terminal.

use std::cell::OnceCell;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::columns::{Align, align};
use crate::pipeline::Timing;

/// Standard error, for a library that would panic when nobody is listening.
pub struct Messages;

/// A bar that appears once the work has taken a second, and leaves no trace.
pub struct Progress {
    /// `None` if nobody is watching.
    start: Option<Instant>,
    bar: OnceCell<ProgressBar>,
}

pub fn has_colour() -> bool {
    let forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    !forbidden && io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Unlike `eprintln!`, it does not panic when nobody is listening.
pub fn say(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}

/// For a run whose end cannot be foreseen: after a second, tells whoever is watching that it has a limit.
pub fn patiently<T>(steps: u64, run: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return run();
    }
    let note = || say(&format!("note: still running; toll gives up after {steps} steps (--max-steps)"));
    unless_done_within(Duration::from_secs(1), note, run)
}

fn unless_done_within<T>(delay: Duration, remark: impl FnOnce() + Send, run: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || (ended.recv_timeout(delay) == Err(RecvTimeoutError::Timeout)).then(remark));
        run()
    })
}

/// One line for each step, with the runs of a step added up.
pub fn timings_table(timings: &[Timing]) -> String {
    let mut steps: Vec<Timing> = vec![];
    let mut total = Timing { step: "total", time: Duration::ZERO, nodes: None, arena_bytes: 0 };
    for timing in timings {
        total.time += timing.time;
        total.arena_bytes += timing.arena_bytes;
        match steps.iter_mut().find(|step| step.step == timing.step) {
            None => steps.push(timing.clone()),
            Some(step) => {
                step.time += timing.time;
                step.arena_bytes += timing.arena_bytes;
                step.nodes = step.nodes.zip(timing.nodes).map(|(before, more)| before + more);
            }
        }
    }
    let header = ["pass", "ms", "nodes", "arena bytes"].map(String::from).to_vec();
    let lines = steps.iter().chain([&total]).map(|Timing { step, time, nodes, arena_bytes }| {
        let nodes = nodes.map_or("-".into(), |nodes| nodes.to_string());
        vec![step.to_string(), format!("{:.3}", time.as_secs_f64() * 1e3), nodes, arena_bytes.to_string()]
    });
    let rows: Vec<_> = [header].into_iter().chain(lines).collect();
    align(&rows, &[Align::Left, Align::Right, Align::Right, Align::Right])
}

impl Write for Messages {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stderr().write_all(bytes).ok();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Progress {
    const TICKS: u64 = 1000;

    pub fn start() -> Progress {
        Progress { start: io::stderr().is_terminal().then(Instant::now), bar: OnceCell::new() }
    }

    pub fn show(&self, fraction: f64) {
        if let Some(elapsed) = self.start.map(|start| start.elapsed()).filter(|elapsed| elapsed.as_secs() > 0)
        {
            self.bar
                .get_or_init(|| Progress::new_bar(elapsed))
                .set_position((fraction * Progress::TICKS as f64) as u64);
        }
    }

    /// Takes the bar off the screen while `write` prints.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) if io::stdout().is_terminal() => bar.suspend(write),
            _ => write(),
        }
    }

    fn new_bar(elapsed: Duration) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:40} {percent}%  {elapsed}");
        ProgressBar::new(Progress::TICKS)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_elapsed(elapsed)
            .with_finish(ProgressFinish::AndClear)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_run_gets_a_remark() {
        let (remark, heard) = mpsc::channel();
        unless_done_within(Duration::from_secs(3600), || remark.send("quick").unwrap(), || ());
        let first = unless_done_within(Duration::ZERO, || remark.send("slow").unwrap(), || heard.recv());
        assert_eq!(first, Ok("slow"));
    }
}
