use std::cell::Cell;
use std::iter::successors;
use std::sync::Arc;

use crate::location::{FIRST_EXPANSION, FIRST_TOKEN};
use crate::{Diagnostic, Location, Text};

/// A place as users are told of it: after `#line`. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

/// A file's index, in the order in which the files were first read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

/// A place in a file's text, whatever `#line` says. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug)]
struct File {
    name: Arc<str>,
    text: Arc<Text>,
}

/// One reading of a file, which owns the locations from `start` to the file's end.
#[derive(Clone, Debug)]
struct Inclusion {
    start: u32,
    file: FileId,
    included_at: Location,
    renumberings: Vec<Renumbering>,
}

/// A `#line`: the line after the one that holds `offset` is line `number`.
#[derive(Clone, Debug)]
struct Renumbering {
    offset: u32,
    number: u32,
    name: Option<Arc<str>>,
}

/// One use of a macro. Its locations mirror the text of the definition, from the macro's name on.
#[derive(Clone, Debug)]
struct Expansion {
    start: u32,
    definition: Location,
    used_at: Location,
    /// Where the outermost macro of the chain was used.
    origin: Location,
}

/// A `#pragma`, for those who need it after preprocessing.
#[derive(Clone, Debug)]
pub struct Pragma {
    pub location: Location,
    /// What follows `#pragma`.
    pub text: String,
    /// How many tokens the preprocessor had given before it.
    pub tokens_before: usize,
}

/// Where each preprocessed token was written.
pub trait TokenLocations: std::fmt::Debug + Send + Sync {
    fn location_of(&self, index: usize) -> Option<Location>;
}

/// The files of one compile.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    files: Vec<File>,
    inclusions: Vec<Inclusion>,
    expansions: Vec<Expansion>,
    pragmas: Vec<Pragma>,
    tokens: Option<Arc<dyn TokenLocations>>,
    was_consulted: Cell<bool>,
    file_bytes: u32,
    expansion_bytes: u32,
}

impl SourceMap {
    /// The map of an input without text, such as SPIR-V: it only gives diagnostics their file name.
    pub fn binary(name: &str) -> Self {
        let mut map = Self::default();
        map.add_file(name, Arc::new(Text::new(String::new())));
        map
    }

    /// The first file is the shader itself.
    pub fn add_file(&mut self, name: &str, text: Arc<Text>) -> FileId {
        self.files.push(File { name: name.into(), text });
        FileId(self.files.len() as u32 - 1)
    }

    /// A copy in which the files have other names.
    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        self.was_consulted.set(true);
        let mut copy = self.clone();
        copy.files.iter_mut().for_each(|file| file.name = rename(&file.name).into());
        copy
    }

    /// Starts a reading of `file`, and gives the location of its first byte, or `None` if locations have run out.
    pub fn enter(&mut self, file: FileId, included_at: Location) -> Option<Location> {
        let start = self.file_bytes + 1;
        let length = u32::try_from(self.file_text(file).len()).ok()?;
        self.file_bytes = start.checked_add(length).filter(|&end| end < FIRST_EXPANSION)?;
        self.inclusions.push(Inclusion { start, file, included_at, renumberings: Vec::new() });
        Some(Location(start))
    }

    /// Records a use of the macro whose definition is the `length` bytes from its name at `definition`.
    /// Gives the location that mirrors `definition`, or `None` if locations have run out.
    #[inline]
    pub fn expand(&mut self, definition: Location, length: u32, used_at: Location) -> Option<Location> {
        let start = FIRST_EXPANSION + self.expansion_bytes;
        self.expansion_bytes = start.checked_add(length).filter(|&end| end < FIRST_TOKEN)? - FIRST_EXPANSION;
        let origin = if used_at.is_expanded() { self.origin(used_at) } else { used_at };
        self.expansions.push(Expansion { start, definition, used_at, origin });
        Some(Location(start))
    }

    /// Records a `#line` that ends at `location`.
    pub fn renumber(&mut self, location: Location, number: u32, name: Option<&str>) {
        let Some(index) = self.inclusion_index(location) else { return };
        let inclusion = &mut self.inclusions[index];
        let name = name.map(Arc::from).or_else(|| inclusion.renumberings.last()?.name.clone());
        inclusion.renumberings.push(Renumbering { offset: location.0 - inclusion.start, number, name });
    }

    /// Ends the preprocessor's work.
    pub fn set_tokens(&mut self, tokens: Arc<dyn TokenLocations>) {
        self.tokens = Some(tokens);
        self.was_consulted.set(false);
    }

    /// Whether anything has been looked up since [`set_tokens`](Self::set_tokens). If not, what was made of the
    /// tokens holds for equal tokens from other text.
    pub fn was_consulted(&self) -> bool {
        self.was_consulted.get()
    }

    /// The same place, as a byte of a file or of an expansion.
    pub fn written(&self, location: Location) -> Location {
        self.was_consulted.set(true);
        location.token_index().and_then(|index| self.tokens.as_ref()?.location_of(index)).unwrap_or(location)
    }

    /// Gives the diagnostics their written places. A macro may repeat an argument, whose fault is then kept once.
    pub fn settle(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut settled: Vec<Diagnostic> = Vec::with_capacity(diagnostics.len());
        for mut diagnostic in diagnostics {
            diagnostic.location = self.written(diagnostic.location);
            diagnostic.notes.iter_mut().for_each(|note| note.location = self.written(note.location));
            let is_same = |known: &Diagnostic| known.location == diagnostic.location && *known == diagnostic;
            if self.tokens.is_none() || !settled.iter().any(is_same) {
                settled.push(diagnostic);
            }
        }
        settled
    }

    pub fn add_pragma(&mut self, pragma: Pragma) {
        self.pragmas.push(pragma);
    }

    /// In the order of reading.
    pub fn pragmas(&self) -> &[Pragma] {
        self.was_consulted.set(true);
        &self.pragmas
    }

    /// A key that sorts locations as the preprocessor met them: each `#include` that leads there, and then the place.
    pub fn reading_order(&self, location: Location) -> Vec<Location> {
        self.includers(location).into_iter().chain([location]).map(|at| self.origin(at)).collect()
    }

    pub fn files(&self) -> impl ExactSizeIterator<Item = FileId> + use<> {
        (0..self.all_files().len() as u32).map(FileId)
    }

    pub fn file_name(&self, file: FileId) -> &str {
        &self.all_files()[file.0 as usize].name
    }

    pub fn file_text(&self, file: FileId) -> &str {
        self.text(file).as_str()
    }

    /// The name of the shader itself.
    pub fn main_name(&self) -> &str {
        self.all_files().first().map_or("", |file| &file.name)
    }

    /// For a location inside a macro, this is the place where the outermost macro was used.
    pub fn place(&self, location: Location) -> Option<Place> {
        let (inclusion, offset) = self.resolve(location)?;
        let (line, column) = self.text(inclusion.file).line_and_column(offset);
        Some(Place { file: inclusion.file, line, column })
    }

    /// Like [`place`](Self::place), but it obeys `#line`.
    pub fn position(&self, location: Location) -> Option<Position<'_>> {
        let (inclusion, offset) = self.resolve(location)?;
        let text = self.text(inclusion.file);
        let (mut line, column) = text.line_and_column(offset);
        let mut file = self.file_name(inclusion.file);
        let earlier = inclusion.renumberings.partition_point(|renumbering| renumbering.offset < offset);
        if let Some(renumbering) = inclusion.renumberings[..earlier].last() {
            let distance = (line - text.line_number(renumbering.offset)).saturating_sub(1);
            line = renumbering.number.saturating_add(distance);
            file = renumbering.name.as_deref().unwrap_or(file);
        }
        Some(Position { file, line, column })
    }

    /// Where each byte of the token at `location` is written: for a macro's token, in the definition. A token that
    /// the preprocessor made is written nowhere, and its bytes stay at its start.
    pub fn trace<'a>(&'a self, location: Location, token: &'a str) -> impl Iterator<Item = Location> + 'a {
        let location = self.written(location);
        let start = self.expansion(location).map_or(location, |it| it.definition.advanced(location.0 - it.start));
        let written = self.text_from(start).unwrap_or("").as_bytes();
        let mut rest = written;
        token.bytes().map(move |byte| {
            while let [b'\\', after @ ..] = rest
                && let [b'\n', next_line @ ..] = &after[after.iter().take_while(|it| b" \t".contains(it)).count()..]
            {
                rest = next_line;
            }
            let here = start.advanced((written.len() - rest.len()) as u32);
            rest = rest.strip_prefix(&[byte]).unwrap_or(rest);
            here
        })
    }

    fn all_files(&self) -> &[File] {
        self.was_consulted.set(true);
        &self.files
    }

    pub(crate) fn text(&self, file: FileId) -> &Text {
        &self.all_files()[file.0 as usize].text
    }

    /// The text from `location` to the end of its file.
    pub fn text_from(&self, location: Location) -> Option<&str> {
        let (inclusion, offset) = self.resolve(location)?;
        self.file_text(inclusion.file).get(offset as usize..)
    }

    /// The `#include`s that led to `location`, outermost first.
    pub fn includers(&self, location: Location) -> Vec<Location> {
        let includer = |&at: &Location| Some(self.resolve(at)?.0.included_at).filter(|&at| at != Location::UNKNOWN);
        let mut chain: Vec<_> = successors(includer(&location), includer).collect();
        chain.reverse();
        chain
    }

    /// The macros that led to `location`, outermost first: each one's name, and the place in its definition.
    pub fn macros(&self, location: Location) -> Vec<(&str, Location)> {
        let step = |at: Location| Some((at, self.expansion(at)?));
        let describe = |(at, expansion): (Location, &Expansion)| {
            let definition = self.text_from(expansion.definition).unwrap_or("");
            let name = definition.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').next().unwrap_or("");
            (name, expansion.definition.advanced(at.0 - expansion.start))
        };
        let mut chain: Vec<_> =
            successors(step(self.written(location)), |(_, it)| step(it.used_at)).map(describe).collect();
        chain.reverse();
        chain
    }

    /// Whether both are in one inclusion of one file.
    pub fn is_same_reading(&self, one: Location, other: Location) -> bool {
        self.inclusion_index(self.origin(one)) == self.inclusion_index(self.origin(other))
    }

    fn expansion(&self, location: Location) -> Option<&Expansion> {
        if !location.is_expanded() {
            return None;
        }
        self.expansions[..self.expansions.partition_point(|expansion| expansion.start <= location.0)].last()
    }

    fn inclusion_index(&self, location: Location) -> Option<usize> {
        if location.0 > self.file_bytes {
            return None;
        }
        self.inclusions.partition_point(|inclusion| inclusion.start <= location.0).checked_sub(1)
    }

    /// For a location inside a macro, where the outermost macro was used; else the location itself.
    pub fn origin(&self, location: Location) -> Location {
        let location = self.written(location);
        self.expansion(location).map_or(location, |expansion| expansion.origin)
    }

    fn resolve(&self, location: Location) -> Option<(&Inclusion, u32)> {
        let location = self.origin(location);
        let inclusion = &self.inclusions[self.inclusion_index(location)?];
        Some((inclusion, location.0 - inclusion.start))
    }
}
