//! A file under construction, which takes its name only once it is whole.
//!
//! On Linux it has no name until then, so that not even a killed process leaves it behind.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

pub struct Pending {
    pub file: File,
    /// Its name for now, if it needs one. It is deleted when dropped.
    temporary: Option<TempPath>,
    target: PathBuf,
}

impl Pending {
    pub fn create(target: PathBuf) -> io::Result<Pending> {
        if let Some(file) = nameless::create(&folder(&target)) {
            return Ok(Pending { file, temporary: None, target });
        }
        // Made by hand because the library's own files are private to their owner, whatever the umask.
        let (file, path) = beside(&target, |path| File::create_new(path))?.into_parts();
        Ok(Pending { file, temporary: Some(path), target })
    }

    pub fn finish(self) -> io::Result<()> {
        let temporary = match self.temporary {
            Some(path) => path,
            // A link cannot replace a file, as renaming does.
            None => beside(&self.target, |path| nameless::link(&self.file, path))?.into_temp_path(),
        };
        temporary.persist(self.target).map_err(|failed| failed.error)
    }
}

fn folder(target: &Path) -> PathBuf {
    Path::new(".").join(target.parent().unwrap_or(Path::new("")))
}

fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".toll-").make_in(folder(target), make)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, PathBuf, io};

    /// `None` where the file system has no such files, or there is no `/proc` to name them by.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
