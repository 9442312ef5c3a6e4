//! How a command ends, and the exit status that says so.

use std::io;

use toll_ir::Diagnostic;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// A fault in the input, or a limit reached.
    Fault = 1,
    WrongCall = 2,
    /// An `expect`, a `verify` or a `prove` that does not hold.
    Refuted = 3,
}

/// Why a command stopped before its end.
#[derive(Debug)]
pub enum Failure {
    Fault(Diagnostic),
    WrongCall(Diagnostic),
    /// The faults in the input have been reported already, and leave nothing to do.
    Reported,
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn exit(&self) -> Exit {
        match self {
            Failure::Fault(_) | Failure::Reported => Exit::Fault,
            Failure::WrongCall(_) => Exit::WrongCall,
            Failure::ClosedPipe => Exit::Done,
        }
    }

    pub fn diagnostic(self) -> Option<Diagnostic> {
        match self {
            Failure::Fault(diagnostic) | Failure::WrongCall(diagnostic) => Some(diagnostic),
            Failure::Reported | Failure::ClosedPipe => None,
        }
    }

    /// An option or an input that the command has no use for.
    pub fn not_applicable(cause: impl Into<String>, remedy: impl Into<String>) -> Failure {
        Failure::WrongCall(Diagnostic::error("E0807", cause).help(remedy))
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Fault(diagnostic)
    }
}

/// Input is read in one place that words its own errors, so what arrives here is a failure to write.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Diagnostic::error("E0808", format!("cannot write the output: {}", reason(&error)))
                .help("check that the disk has room and that the place can be written to")
                .into(),
        }
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}
