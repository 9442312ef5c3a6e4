//! What one run shares: the arena, the source texts, and the place where diagnostics go.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use toll_ir::diagnostic::Severity;
use toll_ir::source::{FileId, Sources};
use toll_ir::{Context, Diagnostic, Span};
use toll_parse::is_build_file;

use super::Instruments;
use super::pass::{Ir, Pass};
use crate::failure::Exit;
use crate::input::{Input, expand_variables};
use crate::limits::MESSAGES;

pub struct Session {
    pub cx: Context,
    pub sources: RefCell<Sources>,
    pub instruments: Instruments,
    /// The files that were read, each with its canonical path if it has one.
    files: RefCell<Vec<(FileId, Option<PathBuf>)>>,
    /// The texts that stand in for files, by their canonical paths if they have any.
    unsaved: HashMap<PathBuf, String>,
    sink: Box<Sink>,
    /// Reads each file that a program asks for. Grading confines it.
    pub reader: Box<Reader>,
    /// The errors reported so far.
    pub faults: RefCell<Vec<Diagnostic>>,
    /// The warnings so far. A function may go through a pass several times, and each is shown once.
    warned: RefCell<HashSet<Diagnostic>>,
}

type Sink = dyn Fn(&Diagnostic, &Sources);
type Reader = dyn Fn(&Path) -> Result<Input, Diagnostic>;

impl Session {
    pub fn new(instruments: Instruments, sink: impl Fn(&Diagnostic, &Sources) + 'static) -> Session {
        Session {
            cx: Context::default(),
            sources: RefCell::default(),
            instruments,
            files: RefCell::default(),
            unsaved: HashMap::new(),
            sink: Box::new(sink),
            reader: Box::new(Input::read),
            faults: RefCell::default(),
            warned: RefCell::default(),
        }
    }

    pub fn with_unsaved(self, unsaved: &HashMap<PathBuf, String>) -> Session {
        Session { unsaved: unsaved.clone(), ..self }
    }

    /// Reports a fault that does not stop the run, or a warning.
    pub fn report(&self, diagnostic: &Diagnostic) {
        if diagnostic.is_error() {
            self.faults.borrow_mut().push(diagnostic.clone());
        } else if !self.warned.borrow_mut().insert(diagnostic.clone()) {
            return;
        }
        (self.sink)(diagnostic, &self.sources.borrow());
    }

    /// Reports the first of many, and says how many more there are.
    pub fn report_all(&self, diagnostics: &[Diagnostic]) {
        let (shown, hidden) = diagnostics.split_at(diagnostics.len().min(MESSAGES));
        shown.iter().for_each(|diagnostic| self.report(diagnostic));
        if !hidden.is_empty() {
            self.faults.borrow_mut().extend(hidden.iter().filter(|hidden| hidden.is_error()).cloned());
            let rest = Diagnostic::warning("W0804", format!("{} more messages are not shown", hidden.len()));
            self.report(&rest.help("mend those above, and run toll again"));
        }
    }

    /// Reports what would be an error if it were all that had been asked for.
    pub fn warn(&self, diagnostic: &Diagnostic) {
        self.report(&Diagnostic { severity: Severity::Warning, ..diagnostic.clone() });
    }

    /// How a command that has reached its end stands.
    pub fn exit(&self) -> Exit {
        if self.has_faults() { Exit::Fault } else { Exit::Done }
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.borrow().is_empty()
    }

    /// The files that were named or used.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        self.files.borrow().iter().filter_map(|(_, path)| path.clone()).collect()
    }

    /// Whether this is one of the user's files, and not a part of the Basis or an operand.
    pub fn is_input(&self, file: FileId) -> bool {
        self.files.borrow().iter().any(|(input, _)| *input == file)
    }

    /// Gives a text that is in no file, such as an operand, a place for diagnostics to point at.
    pub fn add_text(&self, name: &str, text: &str) -> FileId {
        self.sources.borrow_mut().add(name, text)
    }

    /// A diagnostic on one line: its cause and its place.
    pub fn summary(&self, diagnostic: &Diagnostic) -> String {
        let place = diagnostic.labels.first().map(|(span, label)| self.whereabouts(*span, label));
        format!("{}{}", diagnostic.message, place.unwrap_or_default())
    }

    /// `` (`f x` at a.sml:3:9: label)``, or nothing for code that a pass made up.
    pub fn whereabouts(&self, span: Span, label: &str) -> String {
        let sources = self.sources.borrow();
        let code = sources.snippet(span).filter(|code| code.len() <= 40 && !code.contains('\n'));
        let code = code.map_or(String::new(), |code| format!("`{code}` "));
        let colon = if label.is_empty() { "" } else { ": " };
        sources.place(span).map_or(String::new(), |place| format!(" ({code}at {place}{colon}{label})"))
    }

    pub fn run<'a, T: Ir<'a>>(&'a self, pass: Pass, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
        self.instruments.run(&self.cx, pass, work)
    }

    pub fn time<T>(&self, step: &'static str, work: impl FnOnce() -> T) -> T {
        self.instruments.time(&self.cx, step, work)
    }

    pub fn add_input(&self, input: &Input) -> FileId {
        self.add_input_to(&mut self.sources.borrow_mut(), input)
    }

    fn add_input_to(&self, sources: &mut Sources, input: &Input) -> FileId {
        let file = sources.add(input.name(), input.text.as_str());
        self.files.borrow_mut().push((file, self.identity(&input.path)));
        file
    }

    /// The file, or the unsaved text that stands in for it.
    pub fn read(&self, path: &Path) -> Result<Input, Diagnostic> {
        match self.identity(path).and_then(|identity| self.unsaved.get(&identity)) {
            Some(text) => Ok(Input::unsaved(path, text)),
            None => (self.reader)(path),
        }
    }

    /// The file with this path, if it has been read.
    pub fn file_at(&self, path: &Path) -> Option<FileId> {
        let identity = Some(self.identity(path)?);
        self.files.borrow().iter().find(|(_, known)| *known == identity).map(|(file, _)| *file)
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().or_else(|| self.unsaved.contains_key(path).then(|| path.to_owned()))
    }

    /// The file that a `use` or a build file names in the file `user`. A file has one id, so that cycles show.
    pub(super) fn used_file(
        &self,
        sources: &mut Sources,
        user: FileId,
        path: &str,
    ) -> Result<FileId, String> {
        let user = sources.get(user).map_or("", |source| &source.name);
        let path = if is_build_file(user) { &expand_variables(path)? } else { path };
        // `-` here is a file's name, and must not wait for standard input.
        let path =
            Path::new(user).parent().unwrap_or(Path::new("")).join(if path == "-" { "./-" } else { path });
        match self.file_at(&path) {
            Some(file) => Ok(file),
            None => Ok(self.add_input_to(sources, &self.read(&path).map_err(|fault| fault.message)?)),
        }
    }
}
