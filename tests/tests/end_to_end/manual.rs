//! Every transcript in the README and in `docs/` is run, and must print what it shows.

use libtest_mimic::Trial;

use crate::run::{AS_TOLL, files};
use crate::trial;

pub fn trials() -> Vec<Trial> {
    let pages = files("docs", &["md"]).into_iter().chain(["README.md".to_owned()]);
    let has_transcripts = |page: &String| std::fs::read_to_string(page).unwrap().contains("```console");
    pages
        .filter(has_transcripts)
        .map(|page| trial(format!("manual::{page}"), move || run_page(&page)))
        .collect()
}

fn run_page(page: &str) {
    let toll = std::env::current_exe().unwrap();
    trycmd::TestCases::new()
        .register_bin("toll", toll)
        .env(AS_TOLL, "1")
        .env("TOLL_LOG", "")
        .case(page)
        .run();
}
