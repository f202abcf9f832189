//! What other compilers call our warnings.

use source::Problem::{self, *};

/// A warning, DXC's groups for it, FXC's number, and whether DXC gives it unasked wherever we do.
const NAMES: [(Problem, &str, &str, bool); 23] = [
    (AssignmentAsCondition, "parentheses all", "", true),
    (CommaExpression, "comma-in-init", "3081", true),
    (DivisionByZero, "", "4010", false),
    (EffectSyntax, "effects-syntax", "", true),
    (EmptyDeclaration, "missing-declarations", "", true),
    (IgnoredAttribute, "unknown-attributes ignored-attributes attributes", "3554", true),
    (IgnoredInitializer, "", "3207", false),
    (IgnoredPragma, "unknown-pragmas", "3568", false),
    (ImplicitTruncation, "conversion", "3206", true),
    (IneffectiveAttribute, "attribute-statement ignored-attributes attributes", "3554", false),
    (InvalidInterpolation, "specifier-override", "", true),
    (LiteralConversion, "constant-conversion conversion", "3205", true),
    (LoopVariableRedefined, "for-redefinition", "3078", true),
    (MacroRedefined, "macro-redefined", "1519", true),
    (MissingReturn, "return-type", "", true),
    (OverriddenSemantic, "inline-asm", "", true),
    (PragmaMessage, "#pragma-messages", "", false),
    (Uninitialized, "uninitialized", "4000", false),
    (UnterminatedString, "invalid-pp-token", "", true),
    (UnusedComparison, "unused-value unused most all", "", true),
    (UnwrittenOutput, "parameter-usage", "3578", false),
    (UnwrittenPosition, "", "3578", false),
    (WarningDirective, "#warnings cpp", "", true),
];

#[derive(Clone, Copy)]
pub struct Names {
    code: &'static str,
    groups: &'static str,
    number: &'static str,
    pub is_in_dxc: bool,
}

impl Names {
    pub fn of(warning: Problem) -> Self {
        let &(_, groups, number, is_in_dxc) =
            NAMES.iter().find(|it| it.0 == warning).unwrap_or(&(Internal, "", "", false));
        Self { code: warning.name(), groups, number, is_in_dxc }
    }

    /// Our own code is a group too. `everything` silences any warning, but promotes only DXC's.
    pub fn has_group(self, group: &str, silences: bool) -> bool {
        match group {
            "everything" => silences || self.is_in_dxc,
            _ => group == self.code || self.groups.split_terminator(' ').any(|it| it == group),
        }
    }

    pub fn has_number(self, number: &str) -> bool {
        self.number == number
    }
}
