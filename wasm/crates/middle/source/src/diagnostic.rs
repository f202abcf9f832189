use crate::{Location, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Problem,
    pub message: String,
    pub location: Location,
    pub notes: Vec<Note>,
    /// DXC has warnings of this kind, but may not give this one, so `-WX` must leave it alone.
    pub is_beyond_dxc: bool,
}

impl Diagnostic {
    #[cold]
    pub fn error(code: Problem, location: Location, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            location,
            notes: Vec::new(),
            is_beyond_dxc: false,
        }
    }

    #[cold]
    pub fn warning(code: Problem, location: Location, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, location, message) }
    }

    /// The warning that an output needs more of a device than the source seems to ask for.
    #[cold]
    pub fn beyond_baseline(location: Location, feature: &str, need: &str) -> Self {
        let message = format!("{feature} needs {need}, which is more than SDL GPU asks of a device");
        Self::warning(Problem::BeyondBaseline, location, message)
    }

    pub fn with_note(mut self, location: Location, message: impl Into<String>) -> Self {
        self.notes.push(Note { location, message: message.into() });
        self
    }

    pub fn beyond_dxc(self, is_beyond_dxc: bool) -> Self {
        Self { is_beyond_dxc, ..self }
    }

    /// Shortens a message that quotes too much of the input.
    pub fn clipped(mut self) -> Self {
        if let Some((end, _)) = self.message.char_indices().nth(1000) {
            self.message = format!("{}...", &self.message[..end]);
        }
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
