//! The parser's state, and its moves over the tokens.

use std::cell::Cell;

use ast::{Expr, Name, Stmt};
use bumpalo::Bump;
use preprocess::{Kind, Token};
use source::{Diagnostic, Interner, Language, Location, Problem};

use crate::Stop;
use crate::record::DeferredBody;
use crate::scope::Scopes;

/// A syntax error, which has been reported.
pub(crate) struct Failed;

pub(crate) type Parsed<T = ()> = Result<T, Failed>;

/// The bound on the tree's depth, which lets every later stage recurse on a stack of 1 MB.
const MAX_DEPTH: u32 = 1300;
/// What a bracket, statement or declaration adds to the depth.
pub(crate) const NEST: u32 = 4;
/// What one link of a chain of operators or `else if`s adds.
pub(crate) const LINK: u32 = 1;

/// A field that outlives a declaration belongs in [`Progress`](crate::Progress) too.
pub(crate) struct Parser<'a, 'p> {
    pub arena: &'a Bump,
    pub names: &'p mut Interner,
    pub language: Language,
    pub diagnostics: &'p mut Vec<Diagnostic>,
    pub scopes: Scopes,

    tokens: &'p [Token],
    matrix_packing: &'p [(usize, bool)],
    pub defaults_to_row_major: bool,
    pub position: usize,
    /// The token at `position`, or what is left of it after `>>` has closed one list. Its location is its index.
    pub token: Token,
    /// How many tokens have been looked at, unless `position` is further on.
    pub horizon: Cell<usize>,

    pub depth: u32,
    /// The depth of the deepest node in the operand that is being read.
    pub peak: u32,
    /// A `>` closes a template's list here.
    pub in_angles: bool,

    pub errors: usize,
    pub warnings: usize,
    pub last_error_position: Option<usize>,
    pub has_stopped: bool,

    /// Stacks for the lists in progress.
    pub expressions: Vec<Expr<'a>>,
    pub statements: Vec<Stmt<'a>>,
    pub deferred_bodies: Vec<DeferredBody>,
    /// Kept only when a diagnostic needs them.
    pub spans: Option<Vec<crate::Span>>,
    /// The indices of the tokens that such diagnostics are at.
    pub wanted: &'p [usize],
}

impl<'a, 'p> Parser<'a, 'p> {
    pub fn new(
        arena: &'a Bump,
        names: &'p mut Interner,
        input: &'p preprocess::Output,
        language: Language,
        diagnostics: &'p mut Vec<Diagnostic>,
        scopes: Scopes,
    ) -> Self {
        Self {
            arena,
            scopes,
            names,
            language,
            diagnostics,
            tokens: &input.tokens,
            matrix_packing: &input.matrix_packing,
            defaults_to_row_major: input.defaults_to_row_major,
            position: 0,
            token: input.tokens[0].numbered(0),
            horizon: Cell::new(0),
            depth: 0,
            peak: 0,
            in_angles: false,
            errors: 0,
            warnings: 0,
            last_error_position: None,
            has_stopped: false,
            expressions: Vec::with_capacity(32),
            statements: Vec::with_capacity(64),
            deferred_bodies: Vec::new(),
            spans: None,
            wanted: &[],
        }
    }

    #[inline]
    pub fn alloc<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    pub fn list<T>(&self) -> bumpalo::collections::Vec<'a, T> {
        bumpalo::collections::Vec::new_in(self.arena)
    }

    pub fn stop(&self) -> Stop {
        self.look_at(self.position);
        Stop { position: self.position, horizon: self.horizon.get().min(self.tokens.len()) }
    }

    #[inline]
    fn look_at(&self, position: usize) {
        self.horizon.set(self.horizon.get().max(position + 1));
    }

    /// With the place where it was written, which only an error may have.
    #[inline]
    pub fn token_at(&self, position: usize) -> Token {
        self.look_at(position);
        self.tokens[position.min(self.tokens.len() - 1)]
    }

    #[inline]
    pub fn kind_at(&self, position: usize) -> Kind {
        self.look_at(position);
        self.tokens.get(position).map_or(Kind::End, |token| token.kind)
    }

    #[inline]
    pub fn peek(&self, distance: usize) -> Kind {
        self.kind_at(self.position + distance)
    }

    #[inline]
    pub fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    pub fn text(&self) -> &str {
        self.token.text(self.names)
    }

    pub fn seek(&mut self, position: usize) {
        self.look_at(self.position);
        self.position = position.min(self.tokens.len() - 1);
        self.token = self.tokens[self.position].numbered(self.position);
    }

    /// Gives the token that it steps over. It stays on the last one.
    #[inline]
    pub fn advance(&mut self) -> Token {
        let token = self.token;
        if let Some(&next) = self.tokens.get(self.position + 1) {
            self.position += 1;
            self.token = next.numbered(self.position);
        }
        token
    }

    #[inline]
    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, kind: Kind) -> Parsed<Location> {
        if self.at(kind) { Ok(self.advance().location) } else { Err(self.expected_token(kind)) }
    }

    /// Expects the bracket that matches the one at `opened`.
    #[inline]
    pub fn close(&mut self, kind: Kind, opened: Location) -> Parsed<Location> {
        if self.at(kind) { Ok(self.advance().location) } else { Err(self.unclosed(kind, opened)) }
    }

    /// Takes one `>`, even from the front of a longer sign.
    pub fn close_angle(&mut self, opened: Location) -> Parsed {
        self.token.kind = match self.token.kind {
            Kind::ShiftRight => Kind::Greater,
            Kind::GreaterEqual => Kind::Equal,
            Kind::ShiftRightEqual => Kind::GreaterEqual,
            _ => return self.close(Kind::Greater, opened).map(drop),
        };
        Ok(())
    }

    #[inline]
    pub fn end_with_semicolon(&mut self, what: &str) -> Parsed {
        if self.eat(Kind::Semicolon) { Ok(()) } else { self.missing_semicolon(what) }
    }

    #[inline]
    pub fn name(&mut self) -> Parsed<Name> {
        if self.token.kind.is_name() { Ok(self.take_name()) } else { Err(self.expected_name()) }
    }

    pub fn optional_name(&mut self) -> Option<Name> {
        self.token.kind.is_name().then(|| self.take_name())
    }

    #[inline]
    pub fn take_name(&mut self) -> Name {
        let Token { symbol, location, .. } = self.advance();
        Name { symbol, location }
    }

    pub fn packing(&self) -> ast::Modifiers {
        let earlier = self.matrix_packing.partition_point(|&(position, _)| position <= self.position);
        match self.matrix_packing[..earlier].last() {
            Some((_, true)) => ast::Modifiers::ROW_MAJOR,
            Some((_, false)) => ast::Modifiers::COLUMN_MAJOR,
            None => ast::Modifiers::NONE,
        }
    }

    /// Reads something that lies `cost` deeper in the tree.
    #[inline(always)]
    pub fn nested<T>(&mut self, cost: u32, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.descend(cost)?;
        let result = read(self);
        self.depth -= cost;
        result
    }

    #[inline]
    pub fn descend(&mut self, cost: u32) -> Parsed {
        self.depth += cost;
        self.peak = self.peak.max(self.depth);
        if self.depth > MAX_DEPTH { Err(self.too_deep()) } else { Ok(()) }
    }

    /// Reads what stands between brackets: angle brackets if `in_angles`.
    #[inline(always)]
    pub fn bracketed<T>(&mut self, in_angles: bool, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.in_angles, in_angles);
        let result = self.nested(NEST, read);
        self.in_angles = outer;
        result
    }

    /// Reads a left-leaning chain, such as `a + b + c` or `a.b[c]`. `read` calls [`Self::link`] for each operator.
    #[inline(always)]
    pub fn chain<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.peak, self.depth);
        let result = read(self);
        self.peak = self.peak.max(outer);
        result
    }

    /// All of the chain so far has become an operand, one level deeper.
    #[inline]
    pub fn link(&mut self) -> Parsed {
        self.peak += LINK;
        if self.peak > MAX_DEPTH { Err(self.too_deep()) } else { Ok(()) }
    }

    #[cold]
    fn too_deep(&mut self) -> Failed {
        let message = "the code is nested too deeply: the limit is about 256 levels, or a chain of 1000 operators";
        self.error(Problem::LimitNesting, self.token.location, message);
        self.has_stopped = true;
        Failed
    }
}
