//! The state of the parser and the checker, and snapshots of it.

use std::cell::OnceCell;
use std::rc::Rc;

use check::Dialect;
use parse::{Arena, Stop};
use preprocess::Output;
use source::{Interner, Language};

/// About what the tables of the parser and of one checker take for each token that they have read.
const TABLE_BYTES_PER_TOKEN: usize = 16;

/// All that parsing and checking depend on, besides the tokens.
#[derive(Debug, PartialEq, Eq)]
pub struct Setting {
    language: Language,
    /// One for each group of targets.
    dialects: Vec<Dialect>,
    matrix_packing: Vec<(usize, bool)>,
    defaults_to_row_major: bool,
}

impl Setting {
    pub fn new(language: Language, dialects: Vec<Dialect>, input: &Output) -> Self {
        // Each field is named, so that a new one does not compile until it is decided whether the parser reads it.
        let Output {
            matrix_packing,
            defaults_to_row_major,
            tokens: _,
            depends_on_stage: _,
            consulted: _,
            expansion: _,
        } = input;
        Self {
            language,
            dialects,
            matrix_packing: matrix_packing.clone(),
            defaults_to_row_major: *defaults_to_row_major,
        }
    }
}

#[derive(Clone, Default)]
pub struct Progress<'a> {
    pub parsed: parse::Progress<'a>,
    /// One for each dialect.
    pub checked: Vec<check::Progress<'a>>,
}

impl<'a> Progress<'a> {
    pub fn after(snapshot: Option<&'a Snapshot>) -> Self {
        snapshot.map_or_else(Self::default, |snapshot| snapshot.borrow_dependent().clone())
    }

    /// Parses to the end of the tokens. Gives the new declarations, or `None` after an error.
    pub fn parse(
        &mut self,
        arena: &'a Arena,
        names: &mut Interner,
        input: &Output,
        setting: &Setting,
        stops: &mut Vec<Stop>,
    ) -> Option<&'a [ast::Declaration<'a>]> {
        self.parsed.advance(arena, names, input, setting.language, usize::MAX, stops)
    }

    pub fn check(&mut self, arena: &'a Arena, names: &'a Interner, setting: &Setting, new: &'a [ast::Declaration<'a>]) {
        for (index, &dialect) in setting.dialects.iter().enumerate() {
            if index == self.checked.len() {
                self.checked.push(check::Progress::new(arena, names, dialect));
            }
            self.checked[index].advance(arena, names, new);
        }
    }
}

/// What a snapshot's trees point into.
pub struct Memory {
    arena: Arena,
    names: OnceCell<Interner>,
    earlier: Option<Rc<Snapshot>>,
}

self_cell::self_cell!(
    pub struct Snapshot {
        owner: Memory,
        #[covariant]
        dependent: Progress,
    }
);

impl Snapshot {
    /// Goes on from `earlier` to a stop that the parser has reached before, in equal tokens.
    pub fn take(
        earlier: Option<Rc<Self>>,
        stop: Stop,
        names: &mut Interner,
        input: &Output,
        setting: &Setting,
    ) -> Self {
        Self::new(Memory { arena: Arena::new(), names: OnceCell::new(), earlier }, |memory| {
            let mut progress = Progress::after(memory.earlier.as_deref());
            let new =
                progress.parsed.advance(&memory.arena, names, input, setting.language, stop.position, &mut Vec::new());
            let new = new.expect("tokens that have parsed once must parse again");
            progress.check(&memory.arena, memory.names.get_or_init(|| names.clone()), setting, new);
            progress
        })
    }

    /// About how much memory it holds, without the earlier snapshot's.
    pub fn bytes(&self, stop: Stop) -> usize {
        let (Memory { arena, names, .. }, checkers) = (self.borrow_owner(), self.borrow_dependent().checked.len());
        arena.allocated_bytes()
            + names.get().map_or(0, Interner::memory)
            + stop.position * checkers * TABLE_BYTES_PER_TOKEN
    }
}
