//! Runs toll in a process of its own, and finds the files to run it on.

use std::path::{Path, PathBuf};
use std::process::Command;

pub const AS_TOLL: &str = "TOLL_TEST_AS_BINARY";

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env(AS_TOLL, "1").env_remove("TOLL_LOG").args(arguments);
    command
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let status = output.status.code().unwrap_or_else(|| panic!("killed: {}", text(&output.stderr)));
    Ran { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

pub fn toll(arguments: &[&str]) -> Ran {
    finish(&mut command(arguments))
}

/// The output of a run that has to succeed.
pub fn output(arguments: &[&str]) -> String {
    let ran = toll(arguments);
    assert_eq!(ran.status, 0, "toll {}\n{}", arguments.join(" "), ran.stderr);
    ran.stdout
}

pub fn json(arguments: &[&str]) -> serde_json::Value {
    serde_json::from_str(&output(&[arguments, &["--format", "json"]].concat())).unwrap()
}

/// The files below `folder` that have one of these endings, in order, with `/` in their paths.
pub fn files(folder: &str, endings: &[&str]) -> Vec<String> {
    let mut paths: Vec<PathBuf> =
        Path::new(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let found = paths.iter().flat_map(|path| {
        let name = format!("{folder}/{}", path.file_name().unwrap().display());
        match path.is_dir() {
            true => files(&name, endings),
            false => Vec::from_iter(endings.iter().any(|e| name.ends_with(&format!(".{e}"))).then_some(name)),
        }
    });
    found.collect()
}

/// Programs in every IR.
pub fn fixtures() -> Vec<String> {
    files("fixtures", &["sml", "core", "cplx", "rec"])
}

/// A directory for one test's own files.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::create_dir_all(Path::new(&path).parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }
}
