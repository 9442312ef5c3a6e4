//! `--trace`, `TOLL_LOG` and `--trace-file`. With none of them there is no subscriber, and events are free.

use std::fs::File;
use std::path::Path;

use toll_ir::Diagnostic;
use tracing::{Level, Metadata};
use tracing_chrome::{ChromeLayerBuilder, FlushGuard};
use tracing_subscriber::filter::{LevelFilter, Targets, filter_fn};
use tracing_subscriber::layer::{Layer, SubscriberExt};
use tracing_tree::HierarchicalLayer;

use super::terminal::Messages;
use crate::failure::{Failure, Result};
use crate::pipeline::Pass;

/// The trace file is complete once the guard is dropped.
pub fn install(filter: Option<&str>, file: Option<File>, colour: bool) -> Result<Option<FlushGuard>> {
    let from_environment = std::env::var("TOLL_LOG").ok().filter(|filter| !filter.is_empty());
    let targets = filter.or(from_environment.as_deref()).map(parse_filter).transpose()?;
    if targets.is_none() && file.is_none() {
        return Ok(None);
    }
    let tree =
        targets.is_some().then(|| HierarchicalLayer::new(2).with_writer(|| Messages).with_ansi(colour));
    let chrome = file.map(|file| ChromeLayerBuilder::new().writer(file).include_args(true).build());
    let (chrome, guard) = chrome.unzip();
    let targets = targets.unwrap_or_else(|| Targets::new().with_default(Level::DEBUG));
    let wanted = filter_fn(move |event| is_wanted(&targets, event));
    let layers = Layer::and_then(tree, chrome).with_filter(wanted);
    // It fails only if a subscriber is already there, which then gets the events.
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(layers)).ok();
    Ok(guard)
}

/// A level, or a comma list of `PART=LEVEL`, where a part is one of toll's crates: `solve=debug`.
fn parse_filter(filter: &str) -> Result<Targets> {
    let mut targets = Targets::new().with_default(Level::INFO);
    for directive in filter.split(',').map(str::trim) {
        let (part, level) = directive.split_once('=').map_or((None, directive), |(p, l)| (Some(p), l));
        let level: LevelFilter = level.parse().map_err(|_| {
            Failure::not_applicable(
                format!("`{level}` in the trace filter is not a level"),
                "write info, debug or trace, or set the level of one part, as in `solve=debug`",
            )
        })?;
        targets = match part {
            None => targets.with_default(level),
            Some(part) if part.starts_with("toll") => targets.with_target(part.replace('-', "_"), level),
            Some(part) => targets.with_target(format!("toll_{part}"), level),
        };
    }
    Ok(targets)
}

fn is_wanted(targets: &Targets, event: &Metadata) -> bool {
    // The pipeline has opened a span of the same name around it, which also holds the time and the counts.
    let is_repeated =
        event.is_span() && event.target().starts_with("toll_") && Pass::named(event.name()).is_some();
    !is_repeated && event.target().starts_with("toll") && targets.would_enable(event.target(), event.level())
}

pub fn create_file(path: &Path) -> Result<File> {
    let remedy = "give --trace-file a name that ends in .json, in a directory that exists";
    // The inputs are not known yet, but none of them is JSON.
    if path.exists() && path.extension().is_none_or(|ending| ending != "json") && path.is_file() {
        return Err(Failure::not_applicable(
            format!("the trace would overwrite `{}`", path.display()),
            remedy,
        ));
    }
    File::create(path).map_err(|error| {
        let cause = format!("cannot write `{}`: {}", path.display(), crate::failure::reason(&error));
        Diagnostic::error("E0808", cause).help(remedy).into()
    })
}
