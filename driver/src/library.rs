//! The library's face: owned values, with the arena and the passes kept inside each call.

use std::cell::RefCell;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

use toll_ir::source::Sources;
use toll_ir::{Diagnostic, Number};

use crate::analysis::{Analysis, Analyzer};
use crate::cli::options;
use crate::failure::{self, Failure};
use crate::input::Input;
use crate::limits::STACK_BYTES;
use crate::pipeline::{Instruments, Loaded, Selection, Session, Settings};
use crate::render::render;
use crate::table::{self, SizeOption};

/// A program that has parsed and typed, with a choice of costs and sizes.
#[derive(Clone, Debug)]
pub struct Program {
    inputs: Vec<Input>,
    settings: Settings,
}

/// Bounds at some sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The sizes, then `cost`, then the sizes of the result. For a recurrence, its parameters and `value`.
    pub columns: Vec<String>,
    /// Each has one number for each column.
    pub rows: Vec<Vec<Number>>,
}

/// One or more faults. It displays as the command line prints them, with their source lines.
#[derive(Clone, Debug)]
pub struct Error {
    code: &'static str,
    text: String,
}

impl Program {
    /// Reads files in order. Their endings say what they hold: `.core`, `.cplx`, `.rec`, else Standard ML.
    pub fn load(paths: &[impl AsRef<Path>]) -> Result<Program, Error> {
        let inputs =
            paths.iter().map(|path| Input::read(path.as_ref()).map_err(|fault| Error::alone(&fault)));
        Program::new(inputs.collect::<Result<_, _>>()?)
    }

    /// Takes `text` as the contents of the file `name`.
    pub fn from_text(name: &str, text: &str) -> Result<Program, Error> {
        Program::new(vec![
            Input::from_bytes(Path::new(name), text.as_bytes()).map_err(|fault| Error::alone(&fault))?,
        ])
    }

    /// Chooses what counts, as `--cost` does: `calls`, or `apply=1,prim=1`. Add `,span` for `--span`.
    pub fn cost(mut self, model: &str) -> Result<Program, Error> {
        self.settings.costs = Some(model.parse().map_err(|cause| Error::alone(&bad_option(cause)))?);
        Ok(self)
    }

    /// Chooses a datatype's size, as `--measure` does: `tree=height`.
    pub fn measure(mut self, choice: &str) -> Result<Program, Error> {
        self.settings
            .measures
            .push(options::measure(choice).map_err(|cause| Error::alone(&bad_option(cause)))?);
        Ok(self)
    }

    /// The recurrence and bounds of the function `name`.
    pub fn analyze(&self, name: &str) -> Result<Analysis, Error> {
        self.run(|loaded| {
            let unit = loaded.select(Selection::Named(name), &self.settings)?;
            let subject = [unit.subject()?];
            Ok(Analyzer::new(&unit, &subject)?.analyze(&subject[0]))
        })
    }

    /// The bounds of the function `name`. Each of `sizes` is written as for `--size`: `0..10`, `xs=1e6,inf`.
    pub fn table(&self, name: &str, sizes: &[&str]) -> Result<Table, Error> {
        self.run(|loaded| {
            let sizes = sizes.iter().map(|size| size.parse().map_err(bad_option));
            let sizes: Vec<SizeOption> = sizes.collect::<Result<_, _>>()?;
            let unit = loaded.select(Selection::Named(name), &self.settings)?;
            let subject = unit.subject()?;
            let rows =
                unit.table(&subject, &table::rows(&sizes, &subject.parameters)?, &Default::default())?;
            Ok(Table { columns: subject.column_names(), rows })
        })
    }

    fn new(inputs: Vec<Input>) -> Result<Program, Error> {
        let program = Program { inputs, settings: Settings::default() };
        program.run(|loaded| loaded.select_datatypes(&program.settings).map(drop))?;
        Ok(program)
    }

    /// Any fault on the way is an error, even if the work got past it.
    fn run<T>(&self, work: impl FnOnce(&mut Loaded) -> failure::Result<T>) -> Result<T, Error> {
        let faults: Rc<RefCell<Vec<Error>>> = Rc::default();
        let sink = Rc::clone(&faults);
        let session = Session::new(Instruments::default(), move |diagnostic, sources| {
            sink.borrow_mut().extend(diagnostic.is_error().then(|| Error::new(diagnostic, sources)));
        });
        let outcome = stacker::grow(STACK_BYTES, || work(&mut session.load(&self.inputs)?));
        let result = outcome
            .map_err(Failure::diagnostic)
            .inspect_err(|fault| fault.iter().for_each(|f| session.report(f)));
        let faults = faults.take();
        result.ok().filter(|_| faults.is_empty()).ok_or_else(|| Error {
            code: faults.first().map_or("", |first| first.code),
            text: faults.iter().map(|fault| fault.text.as_str()).collect::<Vec<_>>().join("\n\n"),
        })
    }
}

impl Error {
    /// That of the first fault, such as `E0801`. `docs/errors.md` lists them.
    pub fn code(&self) -> &str {
        self.code
    }

    fn new(diagnostic: &Diagnostic, sources: &Sources) -> Error {
        Error { code: diagnostic.code, text: render(diagnostic, sources, false) }
    }

    fn alone(diagnostic: &Diagnostic) -> Error {
        Error::new(diagnostic, &Sources::default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}

fn bad_option(cause: String) -> Diagnostic {
    Diagnostic::error("E0807", cause)
}
