//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use toll_ir::Diagnostic;

use super::pending::Pending;
use crate::failure::{Failure, Result, reason};

pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    pending: Option<Pending>,
}

/// Other programs would take a file with one of these endings for damaged.
const FOREIGN_ENDINGS: [&str; 9] = ["png", "jpg", "jpeg", "gif", "pdf", "xls", "xlsx", "ods", "docx"];

impl Output {
    /// No path, or `-`, is standard output. `inputs` are never overwritten.
    pub fn create(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Output> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Output::new(io::stdout().lock(), None));
        };
        let ending = path.extension().unwrap_or_default();
        if let Some(foreign) = FOREIGN_ENDINGS.iter().find(|foreign| ending.eq_ignore_ascii_case(foreign)) {
            return Err(Failure::not_applicable(
                format!("toll does not write .{foreign} files"),
                "use .svg for a plot, .csv for a spreadsheet, or .html for a report, which a browser can print",
            ));
        }
        // A link is followed, so that what it points to is replaced and the link stays.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
            let cause = format!("the output `{}` would overwrite an input", path.display());
            return Err(Failure::WrongCall(Diagnostic::error("E0808", cause).help("give -o another name")));
        }
        Output::open(target).map_err(|error| {
            Diagnostic::error("E0808", format!("cannot write `{}`: {}", path.display(), reason(&error)))
                .help("give -o the name of a file in a directory that exists and can be written to")
                .into()
        })
    }

    /// Writes all of `text`, and finishes.
    pub fn put(mut self, text: &str) -> Result<()> {
        self.write_all(text.as_bytes())?;
        self.finish()
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush()?;
        Ok(self.pending.map_or(Ok(()), Pending::finish)?)
    }

    fn new(writer: impl Write + 'static, pending: Option<Pending>) -> Output {
        Output { writer: BufWriter::with_capacity(1 << 16, Box::new(writer)), pending }
    }

    fn open(target: PathBuf) -> io::Result<Output> {
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            // Devices and pipes cannot be replaced, and a directory fails here with the right words.
            return Ok(Output::new(File::options().write(true).open(target)?, None));
        }
        let pending = Pending::create(target)?;
        if let Some(metadata) = existing {
            pending.file.set_permissions(metadata.permissions())?;
        }
        Ok(Output::new(pending.file.try_clone()?, Some(pending)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
