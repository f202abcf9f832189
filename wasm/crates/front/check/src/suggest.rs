//! "Did you mean" for names that are not found.

use source::{Location, Problem, Symbol};

use crate::checker::Checker;
use crate::scope::{Kind, Qualifier};

const MAX_NAME_LENGTH: usize = 64;

/// The nearest candidate, if it is near enough to be a slip.
fn nearest<'n>(name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let lower = name.to_ascii_lowercase();
    let allowed = name.len().div_ceil(3).min(name.len() - 1);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name && name.len() <= MAX_NAME_LENGTH)
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The message, with a suggestion if there is one.
pub fn with_suggestion<'n>(message: String, name: &str, candidates: impl IntoIterator<Item = &'n str>) -> String {
    match Some(name).filter(|name| !name.is_empty()).and_then(|name| nearest(name, candidates)) {
        Some(candidate) => format!("{message}; did you mean '{candidate}'?"),
        None => message,
    }
}

impl<'a> Checker<'a> {
    pub fn visible_names(&self, qualifier: Qualifier, kind: Kind) -> Vec<&'a str> {
        let symbols = match qualifier {
            Qualifier::Scope(scope) => self.scopes.names(scope, kind, false),
            _ => self.scopes.names(self.scope, kind, true),
        };
        symbols.into_iter().map(|symbol| self.name(symbol)).collect()
    }

    #[cold]
    pub fn undeclared(&mut self, qualifier: Qualifier, name: Symbol, kind: Kind, location: Location) {
        if qualifier == Qualifier::Error {
            return;
        }
        let name = self.name(name);
        let mut candidates = self.visible_names(qualifier, kind);
        let (code, message) = match kind {
            Kind::Value => {
                candidates.extend(intrinsics::names(None));
                (Problem::UndeclaredIdentifier, format!("use of undeclared identifier '{name}'"))
            }
            Kind::Type => {
                candidates.extend(["float", "float2", "float3", "float4", "float3x3", "float4x4", "uint", "Texture2D"]);
                (Problem::UnknownType, format!("unknown type name '{name}'"))
            }
        };
        self.error(code, location, with_suggestion(message, name, candidates));
    }
}
