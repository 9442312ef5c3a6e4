//! A program to run the binary on, for more than one test target.

use std::process::{Command, Output};

/// A file in a directory of its own.
pub struct File {
    pub directory: tempfile::TempDir,
    name: &'static str,
}

impl File {
    pub fn new(name: &'static str, text: &str) -> File {
        let directory = tempfile::tempdir().unwrap();
        std::fs::write(directory.path().join(name), text).unwrap();
        File { directory, name }
    }

    pub fn sml(text: &str) -> File {
        File::new("test.sml", text)
    }

    /// The output of `toll COMMAND FILE ARGUMENTS`, which has to succeed.
    pub fn run(&self, command: &str, arguments: &[&str]) -> String {
        let ran = self.try_run(command, arguments);
        assert!(ran.status.success(), "{command} {arguments:?}: {}", String::from_utf8_lossy(&ran.stderr));
        String::from_utf8(ran.stdout).unwrap()
    }

    pub fn try_run(&self, command: &str, arguments: &[&str]) -> Output {
        let mut toll = Command::new(env!("CARGO_BIN_EXE_toll"));
        toll.current_dir(&self.directory).args([command, self.name]).args(arguments).output().unwrap()
    }
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "`{wanted}` is not in\n{text}");
}
