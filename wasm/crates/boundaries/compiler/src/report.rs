//! Diagnostics as users get them: with their places looked up, and their ranges found.
//!
//! The compiler carries only points. Ranges are worked out here, so a compile that reports nothing pays nothing for them.

use std::ops::Range;

use metadata::Json;
use preprocess::{Kind, Token};
use source::{Diagnostic, Interner, Language, Location, Part, Problem, Severity, SourceMap};

/// The most links that are given of a chain of includes or macros, and tokens that a range may have.
const MAX_LINKS: usize = 200;
const MAX_TOKENS: usize = 4096;

/// A line and a column, which count from 1.
pub type Point = (u32, u32);

#[derive(Clone, Debug)]
pub struct Site {
    pub file: String,
    pub point: Point,
    /// It holds the point. The end is the place after the last character.
    pub range: Range<Point>,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub severity: Severity,
    pub code: Problem,
    pub message: String,
    /// A diagnostic without a place in the text is put at the start of the shader.
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub range: Range<Point>,
    pub notes: Vec<(String, Option<Site>)>,
    /// The `#include`s that led to the file, outermost first.
    pub included_from: Vec<Site>,
    /// The macros that led to the token, outermost first, each with the place in its definition.
    pub expansions: Vec<(String, Option<Site>)>,
    /// The whole text, with source lines and notes.
    pub rendered: String,
    pub parts: Vec<Part>,
}

/// A source that has parsed.
pub(crate) struct Syntax<'a> {
    pub tokens: &'a preprocess::Output,
    pub names: &'a mut Interner,
    pub language: Language,
}

pub(crate) struct Reporter<'a> {
    pub name: &'a str,
    pub sources: &'a SourceMap,
    pub syntax: Option<Syntax<'a>>,
}

/// Such a fault is in a name, even where the name is called or is a member. Its range needs no second parse.
fn is_about_a_name(code: Problem) -> bool {
    use Problem::*;
    matches!(code, UndeclaredIdentifier | UnknownMember | UnknownType | IneffectiveAttribute)
        || matches!(code, BeyondBaseline | BindingCollision | SdlLimit | SdlMissingSampler | SdlRegister)
}

/// Whether the middle token is plainly an expression by itself, or a name that is being declared.
fn stands_alone(before: Kind, token: Kind, after: Kind) -> bool {
    (token == Kind::Identifier || token == Kind::Number)
        && !matches!(before, Kind::Dot | Kind::ColonColon)
        && !matches!(after, Kind::OpenParen | Kind::Less | Kind::ColonColon)
}

impl Reporter<'_> {
    /// The diagnostics must be [settled](SourceMap::settle).
    pub fn reports(&mut self, diagnostics: &[Diagnostic]) -> Vec<Report> {
        if diagnostics.is_empty() {
            return Vec::new();
        }
        let mut wanted: Vec<_> =
            diagnostics.iter().filter(|it| !is_about_a_name(it.code)).map(|it| it.location).collect();
        source::sort(&mut wanted);
        wanted.dedup();
        let expressions = self.expressions(&wanted);
        let extent = |it: &Diagnostic| {
            let index = wanted.binary_search(&it.location).ok().filter(|_| !is_about_a_name(it.code));
            index.and_then(|index| expressions[index].clone()).unwrap_or_else(|| self.token(it.location))
        };
        diagnostics.iter().map(|it| self.report(it, extent(it))).collect()
    }

    /// For each of the sorted locations, the text of the widest expression that has it, if one does.
    fn expressions(&mut self, wanted: &[Location]) -> Vec<Option<Range<Location>>> {
        let mut widest = vec![None; wanted.len()];
        let Some(Syntax { tokens, names, language }) = &mut self.syntax else { return vec![None; wanted.len()] };
        let tokens = *tokens;
        let Some((&first, &last)) = wanted.first().zip(wanted.last()) else { return Vec::new() };
        let is_wanted = |at: Location| (first..=last).contains(&at) && wanted.binary_search(&at).is_ok();
        let all = &tokens.tokens[..];
        let indices: Vec<usize> = (0..all.len()).filter(|&index| is_wanted(all[index].location)).collect();
        let needs_parse = |&index: &usize| match all.get(index.wrapping_sub(1)..index + 2) {
            Some([before, token, after]) => !stands_alone(before.kind, token.kind, after.kind),
            _ => false,
        };
        if indices.iter().any(needs_parse) {
            // An expression ends after its operands.
            for (location, span) in parse::expression_spans(names, tokens, *language, &indices) {
                if let Ok(index) = wanted.binary_search(&self.sources.written(location)) {
                    widest[index] = Some(span).filter(|span| span.len() <= MAX_TOKENS);
                }
            }
        }
        wanted.iter().zip(widest).map(|(&location, span)| self.covering(location, &tokens.tokens[span?])).collect()
    }

    /// The text that the tokens come from, if that is in the file of `location`.
    fn covering(&self, location: Location, tokens: &[Token]) -> Option<Range<Location>> {
        let origins = || tokens.iter().map(|token| (self.sources.origin(token.location), token.location));
        let (start, last) = (origins().min()?.0, origins().max()?.1);
        // A macro's use ends after its last argument.
        let last_macro = origins().filter(|it| it.1.is_expanded()).max();
        let end = self.token(last).end.max(last_macro.map_or(start, |it| self.token(it.1).end));
        [start, end].iter().all(|&it| self.sources.is_same_reading(it, location)).then_some(start..end)
    }

    /// The text of the token at `location`, or the use of the macro that it comes from.
    fn token(&self, location: Location) -> Range<Location> {
        let start = self.sources.origin(location);
        let text = self.sources.text_from(start).unwrap_or("");
        let length =
            if location.is_expanded() { preprocess::call_length(text) } else { preprocess::token_length(text) };
        start..start.advanced(length as u32)
    }

    fn site_of(&self, location: Location, extent: Range<Location>) -> Option<Site> {
        let point = |location| self.sources.position(location).map(|it| (it.line, it.column));
        let file = self.sources.position(location)?.file.into();
        let (at, start, end) = (point(location)?, point(extent.start)?, point(extent.end)?);
        // A `#line` within an expression can put its ends in any order.
        Some(Site { file, point: at, range: start.min(at)..end.max(at) })
    }

    fn site(&self, location: Location) -> Option<Site> {
        self.site_of(location, self.token(location))
    }

    fn report(&self, diagnostic: &Diagnostic, mut extent: Range<Location>) -> Report {
        let Diagnostic { severity, code, location, .. } = *diagnostic;
        if matches!(code, Problem::IncludeNotFound | Problem::IncludeFailed) && !location.is_expanded() {
            let line = self.sources.text_from(location).and_then(|text| text.lines().next());
            let length = line.filter(|it| it.starts_with('<')).and_then(|it| it.find('>'));
            extent.end = length.map_or(extent.end, |length| location.advanced(length as u32 + 1));
        }
        let parts = match self.sources.files().len() {
            0 => SourceMap::binary(self.name).parts(diagnostic, extent.clone()),
            _ => self.sources.parts(diagnostic, extent.clone()),
        };
        let start = || Site { file: self.name.into(), point: (1, 1), range: (1, 1)..(1, 1) };
        let Site { file, point: (line, column), range } = self.site_of(location, extent).unwrap_or_else(start);
        let (includers, macros) = (self.sources.includers(location), self.sources.macros(location));
        Report {
            severity,
            code,
            message: diagnostic.message.clone(),
            file,
            line,
            column,
            range,
            notes: diagnostic.notes.iter().map(|note| (note.message.clone(), self.site(note.location))).collect(),
            included_from: includers.into_iter().take(MAX_LINKS).filter_map(|at| self.site(at)).collect(),
            expansions: macros.into_iter().take(MAX_LINKS).map(|(name, at)| (name.into(), self.site(at))).collect(),
            rendered: parts.iter().map(|part| &*part.text).collect(),
            parts,
        }
    }
}

fn write_point(json: &mut Json, (line, column): Point) {
    json.key("line").number(line);
    json.key("column").number(column);
}

fn write_place(json: &mut Json, file: &str, point: Point, range: &Range<Point>) {
    json.key("file").string(file);
    write_point(json, point);
    json.key("range").object(|json| {
        json.key("start").object(|json| write_point(json, range.start));
        json.key("end").object(|json| write_point(json, range.end));
    });
}

impl Site {
    fn write(&self, json: &mut Json) {
        write_place(json, &self.file, self.point, &self.range);
    }
}

impl Report {
    /// A list of TypeScript's `Diagnostic`, without `rendered`, which is the parts joined.
    pub fn to_json(reports: &[Report]) -> String {
        let mut json = Json::default();
        json.array(reports, |json, it| json.object(|json| it.write(json)));
        json.finish()
    }

    fn write(&self, json: &mut Json) {
        json.key("severity").string(self.severity.name());
        json.key("code").string(self.code.name());
        json.key("message").string(&self.message);
        write_place(json, &self.file, (self.line, self.column), &self.range);
        for (key, label, list) in [("notes", "message", &self.notes), ("expansions", "macro", &self.expansions)] {
            json.key(key).array(list, |json, (text, site)| {
                json.object(|json| {
                    json.key(label).string(text);
                    site.iter().for_each(|site| site.write(json));
                });
            });
        }
        json.key("includedFrom").array(&self.included_from, |json, site| json.object(|json| site.write(json)));
        json.key("parts").array(&self.parts, |json, part| {
            json.object(|json| {
                json.key("role").string(part.role.name());
                json.key("text").string(&part.text);
            });
        });
    }
}
