//! Finds the text of a root signature, in an attribute or a macro, and where each byte of it was written.

use ast::{Attribute, Declaration, Expr, ExprKind, Function};
use ir::{Module, SubobjectKind};
use preprocess::{Expansion, Kind, Output, Token};
use root_signature::{Purpose, RootSignature, Text};
use source::{Diagnostic, Interner, Location, Problem, SourceMap};

use crate::{Request, library};

/// A preprocessed source.
pub struct Finder<'a> {
    pub request: &'a Request<'a>,
    pub output: &'a Output,
    pub names: &'a Interner,
    pub sources: &'a SourceMap,
}

impl Finder<'_> {
    /// The macro's root signature, in a container of its own.
    pub fn alone(&self) -> Result<Vec<u8>, Diagnostic> {
        let missing = || Diagnostic::error(Problem::MissingRootSignature, Location::UNKNOWN, self.missing_macro());
        let text = self.macro_text(self.output.expansion.as_ref().ok_or_else(missing)?);
        let mut container = d3d::Container::new(1, 256);
        container.root_signature(&self.parse(&text, Purpose::Alone)?);
        Ok(container.finish())
    }

    /// A shader's root signature. A library has none, but those among its subobjects are compiled.
    pub fn of_entries(
        &self,
        unit: &[Declaration],
        entries: &mut [Module],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<RootSignature>, Diagnostic> {
        if !library::is_one(self.request, entries[0].entry.stage) {
            return self.of_shader(unit, warnings);
        }
        for module in entries {
            if let Some(attribute) = self.attribute(unit, &module.entry.name, warnings) {
                let message = "a shader in a library has no root signature of its own: declare a GlobalRootSignature";
                return Err(Diagnostic::error(Problem::InvalidAttribute, attribute.name.location, message));
            }
            for subobject in &mut module.rays.subobjects {
                let purpose = match subobject.kind {
                    SubobjectKind::GlobalRootSignature => Purpose::InShader,
                    SubobjectKind::LocalRootSignature => Purpose::Local,
                    _ => continue,
                };
                let (joined, location) = &subobject.texts[0];
                subobject.numbers =
                    self.parse(&self.literal_text(joined, *location, subobject.location), purpose)?.words();
            }
        }
        Ok(None)
    }

    /// The macro wins over the attribute, which must be valid all the same.
    fn of_shader(
        &self,
        unit: &[Declaration],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<RootSignature>, Diagnostic> {
        let mut signature = None;
        if let Some(attribute) = self.attribute(unit, self.request.entry_point.unwrap_or("main"), warnings) {
            signature = Some(self.parse(&self.attribute_text(attribute)?, Purpose::InShader)?);
        }
        if let Some(expansion) = &self.output.expansion {
            signature = Some(self.parse(&self.macro_text(expansion), Purpose::InShader)?);
        } else if self.request.root_signature_define.is_some() {
            // DXC says nothing, and a build may name the macro for shaders that lack it.
            warnings.push(Diagnostic::warning(Problem::MissingRootSignature, Location::UNKNOWN, self.missing_macro()));
        }
        Ok(signature.filter(|_| !self.request.strip_root_signature))
    }

    fn parse(&self, text: &Text, purpose: Purpose) -> Result<RootSignature, Diagnostic> {
        RootSignature::parse(text, self.request.root_signature_version, purpose)
    }

    fn missing_macro(&self) -> String {
        let name = self.request.root_signature_define.unwrap_or_default();
        format!(
            "there is no root signature in '{name}': the source must end with it defined, as a macro without parameters"
        )
    }

    /// The last one on the entry point's definition, or else on its prototypes.
    fn attribute<'t>(
        &self,
        unit: &[Declaration<'t>],
        entry: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<&'t Attribute<'t>> {
        let mut functions = Vec::new();
        self.entry_declarations(unit, entry, &mut functions);
        source::sort_by_key(&mut functions, |function| function.body.is_some());
        let mut found = None;
        for attribute in functions.iter().flat_map(|function| function.attributes).filter(|it| it.space.is_none()) {
            let name = self.names.name(attribute.name.symbol);
            if name == "RootSignature" {
                found = Some(attribute);
            } else if name.eq_ignore_ascii_case("RootSignature") {
                let message = format!("the attribute '{name}' is ignored, as DXC ignores it: write 'RootSignature'");
                warnings.push(Diagnostic::warning(Problem::IgnoredAttribute, attribute.name.location, message));
            }
        }
        found
    }

    fn entry_declarations<'t>(&self, unit: &[Declaration<'t>], entry: &str, found: &mut Vec<&'t Function<'t>>) {
        for declaration in unit {
            match *declaration {
                Declaration::Namespace(None, members) => self.entry_declarations(members, entry, found),
                Declaration::Buffer(buffer) => self.entry_declarations(buffer.members, entry, found),
                Declaration::Function(function) if function.path.qualifiers.is_empty() => {
                    let name = self.names.name(function.path.last.name.symbol);
                    found.extend((name == entry).then_some(function));
                }
                _ => {}
            }
        }
    }

    fn attribute_text(&self, attribute: &Attribute) -> Result<Text, Diagnostic> {
        let [Expr { kind: ExprKind::String(joined), location }] = *attribute.arguments else {
            let message = "the attribute 'RootSignature' takes one string";
            return Err(Diagnostic::error(Problem::InvalidAttribute, attribute.name.location, message));
        };
        Ok(self.literal_text(joined, location, attribute.name.location))
    }

    /// Of the string literals from `location` on, which belong to what is at `owner`.
    fn literal_text(&self, joined: &str, location: Location, owner: Location) -> Text {
        let from_first = self.output.tokens.iter().skip(location.token_index().unwrap_or(usize::MAX));
        let literals = from_first.take_while(|token| token.kind == Kind::String);
        let mut text = Text::new(owner);
        text.push(joined, literals.flat_map(|&token| self.contents(token).1));
        text
    }

    /// DXC joins the tokens as they are spelled, without quotes, so a macro needs none.
    fn macro_text(&self, expansion: &Expansion) -> Text {
        let (mut text, mut follows_string) = (Text::new(expansion.definition), true);
        for &token in &expansion.tokens {
            if token.is_spaced() && !follows_string {
                text.push(" ", std::iter::empty());
            }
            let (contents, locations) = self.contents(token);
            text.push(contents, locations);
            follows_string = token.kind == Kind::String;
        }
        text
    }

    /// A token's text without quotes, and the location of each byte.
    fn contents(&self, token: Token) -> (&str, impl Iterator<Item = Location>) {
        let (whole, quote) = (token.text(self.names), usize::from(token.kind == Kind::String));
        let inside = &whole[quote..whole.len() - quote];
        (inside, self.sources.trace(token.location, whole).skip(quote).take(inside.len()))
    }
}
