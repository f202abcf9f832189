//! Qualified names and template arguments, and looking ahead over them.

use ast::{Name, Path, Segment, TemplateArgument};
use preprocess::Kind;
use source::{Problem, Symbol};

use crate::builtin::{Builtin, is_qualified_builtin};
use crate::parser::{Parsed, Parser};
use crate::scope::{GLOBAL, Meaning, Role, ScopeId};

/// Where a path stands, which settles what a `<` after an unknown name is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    Type,
    Expression,
    /// After a dot. The parser does not know the object's type.
    Member,
    /// The name that a declaration declares, which `<annotations>` may follow.
    Declarator,
}

/// What came before a segment.
#[derive(Clone, Copy)]
enum Prefix {
    None,
    Global,
    Qualifier(Symbol, Option<ScopeId>),
}

pub(crate) struct ResolvedPath<'a> {
    pub path: Path<'a>,
    pub meaning: Meaning,
    /// The scope that its qualifiers name.
    pub owner: Option<ScopeId>,
}

pub(crate) fn simple_path<'a>(name: Name) -> Path<'a> {
    Path { global: false, qualifiers: &[], last: Segment { name, arguments: None } }
}

impl<'a> Parser<'a, '_> {
    /// The meaning of the name at `position`.
    fn look_up(&mut self, prefix: Prefix, position: usize) -> Meaning {
        let symbol = self.token_at(position).symbol;
        let is_qualifier = self.kind_at(position + 1) == Kind::ColonColon;
        match prefix {
            Prefix::None => self.scopes.find(symbol, is_qualifier, self.names),
            Prefix::Global => self.scopes.find_from(GLOBAL, symbol, is_qualifier, self.names),
            Prefix::Qualifier(space, members) => match members.and_then(|scope| self.scopes.find_member(scope, symbol))
            {
                Some(meaning) => meaning,
                None if is_qualified_builtin(self.names.name(space), self.names.name(symbol)) => {
                    Meaning::of(Role::Builtin(Builtin::Unsupported))
                }
                None => Meaning::VALUE,
            },
        }
    }

    /// Looks over the path at `position` without reading it, and gives its meaning and its end.
    pub(crate) fn scan_path(&mut self, mut position: usize) -> Option<(Meaning, usize)> {
        let mut prefix = Prefix::None;
        if self.kind_at(position) == Kind::ColonColon {
            (prefix, position) = (Prefix::Global, position + 1);
        }
        loop {
            let token = self.token_at(position);
            if !token.kind.is_name() {
                return None;
            }
            let meaning = self.look_up(prefix, position);
            position += 1;
            if self.kind_at(position) == Kind::Less && meaning.is_template() {
                // The arguments' own parser will say what is wrong with a list that is not closed.
                let Some(end) = self.scan_angles(position) else { return Some((meaning, position)) };
                position = end;
            }
            if self.kind_at(position) != Kind::ColonColon {
                return Some((meaning, position));
            }
            (prefix, position) = (Prefix::Qualifier(token.symbol, meaning.members), position + 1);
        }
    }

    /// The end of the list that the `<` at `position` opens. If half of a `>>` closes it, that is the `>>` itself.
    pub(crate) fn scan_angles(&self, mut position: usize) -> Option<usize> {
        // Deeper lists are refused anyway, and the bound keeps repeated scans linear.
        const DEEPEST: u32 = 300;
        let (mut angles, mut brackets) = (0u32, 0u32);
        while angles + brackets < DEEPEST {
            match self.kind_at(position) {
                Kind::OpenParen | Kind::OpenBracket => brackets += 1,
                Kind::CloseParen | Kind::CloseBracket => brackets = brackets.checked_sub(1)?,
                Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::End => return None,
                _ if brackets > 0 => {}
                Kind::Less => angles += 1,
                Kind::Greater if angles == 1 => return Some(position + 1),
                Kind::Greater => angles -= 1,
                Kind::ShiftRight if angles <= 2 => return Some(position + angles as usize - 1),
                Kind::ShiftRight => angles -= 2,
                _ => {}
            }
            position += 1;
        }
        None
    }

    /// Whether the current `<` opens the template arguments of `name`.
    fn opens_arguments(&mut self, name: Symbol, meaning: Meaning, usage: Usage) -> bool {
        let is_followed_by = |this: &Self, kinds: [Kind; 2]| {
            this.scan_angles(this.position).is_some_and(|end| kinds.contains(&this.kind_at(end)))
        };
        match usage {
            Usage::Type => true,
            Usage::Declarator => {
                meaning.role == Role::ValueTemplate || is_followed_by(self, [Kind::OpenParen, Kind::ColonColon])
            }
            Usage::Expression if meaning.is_template() => true,
            Usage::Member if meaning.is_template() || self.scopes.may_be_method_template(name, self.names) => {
                is_followed_by(self, [Kind::OpenParen, Kind::ColonColon])
            }
            // A type cannot be an operand of `<`, so this is a built-in template such as `Load<T>`.
            _ => self.is_type_operand(self.position + 1),
        }
    }

    pub(crate) fn path(&mut self, usage: Usage) -> Parsed<ResolvedPath<'a>> {
        let global = self.eat(Kind::ColonColon);
        let mut prefix = if global { Prefix::Global } else { Prefix::None };
        let mut owner = None;
        let mut qualifiers = self.list();
        loop {
            let is_marked = (usage == Usage::Member || !qualifiers.is_empty()) && self.eat(Kind::Template);
            let (name, meaning) = if self.at(Kind::Operator) && usage != Usage::Type {
                (self.operator_name()?, Meaning::VALUE)
            } else {
                let position = self.position;
                (self.name()?, self.look_up(prefix, position))
            };
            let has_arguments = self.at(Kind::Less) && (is_marked || self.opens_arguments(name.symbol, meaning, usage));
            let last = Segment { name, arguments: if has_arguments { Some(self.template_arguments()?) } else { None } };
            // In `float4 ::f()`, the `::` starts the next name.
            if !self.at(Kind::ColonColon) || matches!(meaning.role, Role::Builtin(Builtin::Numeric(..))) {
                let path = Path { global, qualifiers: qualifiers.into_bump_slice(), last };
                return Ok(ResolvedPath { path, meaning, owner });
            }
            self.advance();
            qualifiers.push(last);
            (prefix, owner) = (Prefix::Qualifier(name.symbol, meaning.members), meaning.members);
        }
    }

    pub(crate) fn template_arguments(&mut self) -> Parsed<&'a [TemplateArgument<'a>]> {
        let opened = self.advance().location;
        let mut arguments = self.list();
        if !matches!(self.token.kind, Kind::Greater | Kind::ShiftRight) {
            loop {
                arguments.push(self.template_argument()?);
                if !self.eat(Kind::Comma) {
                    break;
                }
            }
        }
        self.close_angle(opened)?;
        Ok(arguments.into_bump_slice())
    }

    pub(crate) fn template_argument(&mut self) -> Parsed<TemplateArgument<'a>> {
        self.bracketed(true, |this| {
            Ok(if this.is_type_operand(this.position) {
                TemplateArgument::Type(this.abstract_type()?)
            } else {
                TemplateArgument::Value(this.boxed(Self::conditional)?)
            })
        })
    }

    fn operator_name(&mut self) -> Parsed<Name> {
        self.require_2021("overloaded operators");
        let location = self.advance().location;
        let sign = match (self.token.kind, self.peek(1)) {
            (Kind::OpenParen, Kind::CloseParen) => "()",
            (Kind::OpenBracket, Kind::CloseBracket) => "[]",
            (kind @ (Kind::Comma | Kind::Tilde | Kind::Bang), _) => kind.spelling(),
            (kind, _) if (Kind::Plus..=Kind::PipePipe).contains(&kind) => kind.spelling(),
            (kind, _) if (Kind::Arrow..Kind::Identifier).contains(&kind) => {
                return Err(self.error(
                    Problem::NotHlsl,
                    location,
                    &format!("'operator{}' cannot be overloaded", self.text()),
                ));
            }
            _ => return Err(self.expected("an operator")),
        };
        self.seek(self.position + if matches!(sign, "()" | "[]") { 2 } else { 1 });
        Ok(Name { symbol: self.names.intern(&["operator", sign].concat()), location })
    }
}
