//! Which warnings are given, and which are errors.
//!
//! This is decided after all work that sources share, from each one's own pragmas.

mod flags;
mod names;
mod pragmas;

use source::{Diagnostic, Location, Note, Problem, Severity, SourceMap};

use crate::{Request, WarningLevel};
use flags::Flags;
use names::Names;
pub use pragmas::warn_of_ignored_pragmas;
use pragmas::{Wish, Wishes};

/// All that has been said of one code.
struct Steering {
    code: Problem,
    names: Names,
    flags: Flags,
    wishes: Vec<Wishes>,
    was_given_once: bool,
}

/// Drops the warnings that are off, and promotes those that are errors.
pub fn apply_levels(request: &Request, sources: &SourceMap, diagnostics: &mut Vec<Diagnostic>) {
    let mut known = Vec::<Steering>::new();
    diagnostics.retain_mut(|diagnostic| {
        let code = diagnostic.code;
        if diagnostic.is_error() {
            return true;
        }
        let index = known.iter().position(|it| it.code == code).unwrap_or_else(|| {
            let names = Names::of(code);
            let flags = Flags::read(request.dxc_warnings.as_deref().unwrap_or_default(), names);
            known.push(Steering { code, names, flags, wishes: pragmas::wishes(sources, names), was_given_once: false });
            known.len() - 1
        });
        known[index].apply(request, sources, diagnostic)
    });
}

impl Steering {
    /// Tells whether the warning is kept.
    fn apply(&mut self, request: &Request, sources: &SourceMap, warning: &mut Diagnostic) -> bool {
        let Wishes { dxc, fxc } = self.wishes[pragmas::count_before(sources, warning.location)];
        // An assertion's macro may leave a bare comparison on purpose.
        let is_meant = self.code == Problem::UnusedComparison && sources.written(warning.location).is_expanded();
        if is_meant || dxc == Wish::Off || fxc == Wish::Off {
            return false;
        }
        if fxc == Wish::Once && std::mem::replace(&mut self.was_given_once, true) {
            return false;
        }
        // Version 0.1 ignored pragmas, so one makes an error only for those who ask for DXC's ways.
        let by_dxc = match dxc {
            _ if self.flags.is_silent => Some(WarningLevel::Off),
            Wish::Warn => Some(WarningLevel::Warn),
            Wish::Error if request.dxc_warnings.is_some() => Some(WarningLevel::Error),
            _ => self.flags.level.or((self.flags.are_errors && self.names.is_in_dxc).then_some(WarningLevel::Error)),
        };
        let by_dxc = by_dxc.filter(|level| !(warning.is_beyond_dxc && matches!(level, WarningLevel::Error)));
        match request.level_of(self.code, by_dxc) {
            WarningLevel::Off => return false,
            WarningLevel::Error => warning.severity = Severity::Error,
            WarningLevel::Warn if dxc == Wish::Error || fxc == Wish::Error => {
                let message = format!("a pragma asks for an error here; to get one, set the level of '{}'", self.code);
                warning.notes.push(Note { location: Location::UNKNOWN, message });
            }
            WarningLevel::Warn => {}
        }
        true
    }
}
