//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use toll_ir::Diagnostic;

use crate::failure::{Failure, Result, reason};

pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    /// The file under construction, which is deleted when dropped, and the name that it will take.
    pending: Option<(NamedTempFile, PathBuf)>,
}

impl Output {
    /// No path, or `-`, is standard output. `inputs` are never overwritten.
    pub fn create(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Output> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Output::new(io::stdout().lock(), None));
        };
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
        if let Some((file, target)) = self.pending {
            file.persist(target).map_err(|failed| failed.error)?;
        }
        Ok(())
    }

    fn new(writer: impl Write + 'static, pending: Option<(NamedTempFile, PathBuf)>) -> Output {
        Output { writer: BufWriter::with_capacity(1 << 16, Box::new(writer)), pending }
    }

    fn open(target: PathBuf) -> io::Result<Output> {
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            // Devices and pipes cannot be replaced, and a directory fails here with the right words.
            return Ok(Output::new(File::options().write(true).open(target)?, None));
        }
        let folder = Path::new(".").join(target.parent().unwrap_or(Path::new("")));
        // Made by hand because the library's own files are private to their owner, whatever the umask.
        let file =
            tempfile::Builder::new().prefix(".toll-").make_in(folder, |path| File::create_new(path))?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Output::new(file.as_file().try_clone()?, Some((file, target))))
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
