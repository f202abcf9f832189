//! What lives from one compile to the next.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use source::{Diagnostic, Interner, Language, Location, SourceMap, Symbol};

use crate::builtin::constant_macros;
use crate::decode::decode;
use crate::expand::Meaning;
use crate::file::LexedFile;
use crate::run::Preprocessor;
use crate::token::{KEYWORDS, Token, Tokens};
use crate::{IncludedFile, Includes};

/// Later stages clear tables with an entry for each name, so a large interner slows every compile.
const KEPT_NAMES: usize = 1 << 15;
const RESERVED_TOKENS: usize = 1 << 16;
const KEPT_BYTES: usize = 32 << 20;

/// The value of `__SHADER_TARGET_STAGE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetStage {
    Fragment,
    Vertex,
    Geometry,
    Hull,
    Domain,
    Compute,
    /// Its entry points name their own stages.
    Library,
    Mesh = 13,
    Amplification,
}

#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub name: &'a str,
    pub source: &'a [u8],
    pub defines: &'a [(&'a str, &'a str)],
    pub language: Language,
    pub stage: Option<TargetStage>,
    /// Names that start out undefined, whatever `defines` and the compiler say.
    pub undefines: &'a [&'a str],
    /// Names whose first meaning the caller wants to know the use of: see [`Output::consulted`].
    pub watched: &'a [&'a str],
    /// The minor version of shader model 6. Without one: the lowest that has the language's types.
    pub shader_model: Option<u8>,
    /// The minor version of SPIR-V. `None` for Direct3D, which has no `__spirv__`.
    pub spirv_version: Option<u8>,
    /// Matrices are `row_major` where no modifier or `#pragma pack_matrix` decides.
    pub packs_row_major: bool,
    /// A macro to expand once the source has ended: see [`Output::expansion`].
    pub expanded: Option<&'a str>,
}

impl<'a> Input<'a> {
    /// For SPIR-V 1.0, without defines.
    pub fn new(name: &'a str, source: &'a [u8], language: Language) -> Self {
        Self {
            name,
            source,
            defines: &[],
            language,
            stage: None,
            undefines: &[],
            watched: &[],
            shader_model: None,
            spirv_version: Some(0),
            packs_row_major: false,
            expanded: None,
        }
    }
}

#[derive(Debug, Default)]
pub struct Output {
    pub tokens: Arc<Tokens>,
    /// Each `#pragma pack_matrix`: the index of the token after it, and whether it says `row_major`.
    pub matrix_packing: Vec<(usize, bool)>,
    pub defaults_to_row_major: bool,
    /// The source asked for `__SHADER_TARGET_STAGE`.
    pub depends_on_stage: bool,
    /// The watched names that were looked up. Another meaning for any of the rest would give the same output.
    pub consulted: Vec<Symbol>,
    /// Of [`Input::expanded`], if the source leaves it defined, without parameters.
    pub expansion: Option<Expansion>,
}

#[derive(Debug)]
pub struct Expansion {
    /// Of the macro's name.
    pub definition: Location,
    pub tokens: Vec<Token>,
}

/// Holds names and lexed headers for later compiles, within a bound. What it holds never changes a result.
pub struct Session {
    names: Interner,
    headers: Headers,
    constant_macros: Vec<(Symbol, Meaning)>,
    /// How many tokens the last source had. The next one's are likely as many.
    last_length: usize,
    /// How many names there were after the first compile since the session was last emptied.
    first_names: Option<usize>,
    generation: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Headers {
    by_path: FxHashMap<Rc<str>, Header>,
    bytes: usize,
}

#[derive(Debug)]
struct Header {
    contents: Rc<[u8]>,
    lexed: Rc<LexedFile>,
}

impl Headers {
    pub fn lex(&mut self, file: &IncludedFile, names: &mut Interner) -> Rc<LexedFile> {
        if let Some(Header { contents, lexed }) = self.by_path.get_mut(&file.path)
            && (Rc::ptr_eq(contents, &file.contents) || *contents == file.contents)
        {
            // The next shaders are likely to have this copy, which then needs no comparing.
            *contents = file.contents.clone();
            return lexed.clone();
        }
        let mut lexed = LexedFile::new(decode(&file.contents), names);
        lexed.tokens.shrink_to_fit();
        self.bytes += lexed.memory() + file.contents.len() + file.path.len() + size_of::<LexedFile>();
        let lexed = Rc::new(lexed);
        self.by_path.insert(file.path.clone(), Header { contents: file.contents.clone(), lexed: lexed.clone() });
        lexed
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Session").finish_non_exhaustive()
    }
}

impl Default for Session {
    fn default() -> Self {
        let mut names = Interner::default();
        for (keyword, _) in KEYWORDS {
            names.intern(keyword);
        }
        let constant_macros = constant_macros(&mut names);
        Self { names, constant_macros, last_length: 0, headers: Headers::default(), first_names: None, generation: 0 }
    }
}

impl Session {
    /// Gives `None` if it added an error to `diagnostics`. It may start a new [`generation`](Self::generation).
    pub fn preprocess(
        &mut self,
        input: &Input,
        includes: &mut dyn Includes,
        sources: &mut SourceMap,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Output> {
        // Headers with very many names would otherwise be lexed anew for each shader.
        let kept_names = KEPT_NAMES.max(self.first_names.unwrap_or(0).min(KEPT_NAMES * 4) * 2);
        if self.names.count() > kept_names || self.names.bytes() + self.headers.bytes > KEPT_BYTES {
            *self = Self { generation: self.generation.wrapping_add(1), ..Self::default() };
        }
        let mut preprocessor = Preprocessor::new(&mut self.names, &mut self.headers, includes, sources, diagnostics);
        preprocessor.tokens.reserve(self.last_length.min(RESERVED_TOKENS) * 2);
        self.constant_macros.iter().for_each(|(name, meaning)| preprocessor.define(*name, meaning.clone()));
        let output = preprocessor.run(input);
        self.last_length = output.as_ref().map_or(0, |output| output.tokens.len());
        self.first_names.get_or_insert(self.names.count());
        output
    }

    /// Symbols keep their meaning while this stays the same.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    pub fn names(&self) -> &Interner {
        &self.names
    }

    pub fn names_mut(&mut self) -> &mut Interner {
        &mut self.names
    }
}
