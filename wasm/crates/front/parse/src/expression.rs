//! Expressions, by precedence climbing.

use ast::{BinaryOp, Expr, ExprKind, Path, Segment, UnaryOp};
use preprocess::{Kind, Token};
use source::Location;

use crate::parser::{LINK, NEST, Parsed, Parser};
use crate::path::{Usage, simple_path};

fn binary_operator(kind: Kind) -> Option<(BinaryOp, u8)> {
    Some(match kind {
        Kind::PipePipe => (BinaryOp::Or, 1),
        Kind::AmpAmp => (BinaryOp::And, 2),
        Kind::Pipe => (BinaryOp::BitOr, 3),
        Kind::Caret => (BinaryOp::BitXor, 4),
        Kind::Amp => (BinaryOp::BitAnd, 5),
        Kind::EqualEqual => (BinaryOp::Equal, 6),
        Kind::BangEqual => (BinaryOp::NotEqual, 6),
        Kind::Less => (BinaryOp::Less, 7),
        Kind::LessEqual => (BinaryOp::LessEqual, 7),
        Kind::Greater => (BinaryOp::Greater, 7),
        Kind::GreaterEqual => (BinaryOp::GreaterEqual, 7),
        Kind::ShiftLeft => (BinaryOp::ShiftLeft, 8),
        Kind::ShiftRight => (BinaryOp::ShiftRight, 8),
        Kind::Plus => (BinaryOp::Add, 9),
        Kind::Minus => (BinaryOp::Subtract, 9),
        Kind::Star => (BinaryOp::Multiply, 10),
        Kind::Slash => (BinaryOp::Divide, 10),
        Kind::Percent => (BinaryOp::Remainder, 10),
        _ => return None,
    })
}

fn assignment_operator(kind: Kind) -> Option<Option<BinaryOp>> {
    Some(match kind {
        Kind::Equal => None,
        Kind::PlusEqual => Some(BinaryOp::Add),
        Kind::MinusEqual => Some(BinaryOp::Subtract),
        Kind::StarEqual => Some(BinaryOp::Multiply),
        Kind::SlashEqual => Some(BinaryOp::Divide),
        Kind::PercentEqual => Some(BinaryOp::Remainder),
        Kind::AmpEqual => Some(BinaryOp::BitAnd),
        Kind::PipeEqual => Some(BinaryOp::BitOr),
        Kind::CaretEqual => Some(BinaryOp::BitXor),
        Kind::ShiftLeftEqual => Some(BinaryOp::ShiftLeft),
        Kind::ShiftRightEqual => Some(BinaryOp::ShiftRight),
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    #[inline(always)]
    pub(crate) fn boxed(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Expr<'a>>) -> Parsed<&'a Expr<'a>> {
        let expression = read(self)?;
        Ok(self.alloc(expression))
    }

    /// An expression whose tokens run from `start` to here.
    #[inline(always)]
    fn node(&mut self, start: usize, kind: ExprKind<'a>, location: Location) -> Expr<'a> {
        if self.spans.is_some() {
            self.note_span(start, location);
        }
        Expr { kind, location }
    }

    #[cold]
    fn note_span(&mut self, start: usize, location: Location) {
        self.spans.get_or_insert_default().push((location, start..self.position));
    }

    pub(crate) fn expression(&mut self) -> Parsed<Expr<'a>> {
        self.chain(|this| {
            let start = this.position;
            let mut left = this.assignment()?;
            while this.at(Kind::Comma) {
                let location = this.advance().location;
                let right = this.boxed(Self::assignment)?;
                this.link()?;
                left = this.node(start, ExprKind::Comma(this.alloc(left), right), location);
            }
            Ok(left)
        })
    }

    pub(crate) fn assignment(&mut self) -> Parsed<Expr<'a>> {
        let start = self.position;
        let target = self.conditional()?;
        let Some(operator) = assignment_operator(self.token.kind) else { return Ok(target) };
        let location = self.advance().location;
        let value = self.nested(LINK, |this| this.boxed(Self::assignment))?;
        Ok(self.node(start, ExprKind::Assign(operator, self.alloc(target), value), location))
    }

    #[inline]
    pub(crate) fn conditional(&mut self) -> Parsed<Expr<'a>> {
        let start = self.position;
        let condition = self.binary(1)?;
        if self.at(Kind::Question) { self.alternatives(start, self.alloc(condition)) } else { Ok(condition) }
    }

    fn alternatives(&mut self, start: usize, condition: &'a Expr<'a>) -> Parsed<Expr<'a>> {
        let location = self.advance().location;
        let accept = self.bracketed(false, |this| this.boxed(Self::expression))?;
        self.expect(Kind::Colon)?;
        let reject = self.nested(LINK, |this| this.boxed(Self::assignment))?;
        Ok(self.node(start, ExprKind::Conditional(condition, accept, reject), location))
    }

    fn binary(&mut self, lowest: u8) -> Parsed<Expr<'a>> {
        self.chain(|this| {
            let start = this.position;
            let mut left = this.unary()?;
            while let Some((operator, precedence)) = binary_operator(this.token.kind) {
                if precedence < lowest || this.in_angles && matches!(this.token.kind, Kind::Greater | Kind::ShiftRight)
                {
                    break;
                }
                let location = this.advance().location;
                let right = this.boxed(|this| this.binary(precedence + 1))?;
                this.link()?;
                left = this.node(start, ExprKind::Binary(operator, this.alloc(left), right), location);
            }
            Ok(left)
        })
    }

    /// The chain of postfix operators that it may read is part of its caller's.
    fn unary(&mut self) -> Parsed<Expr<'a>> {
        let (start, Token { kind, location, .. }) = (self.position, self.token);
        let operator = match kind {
            Kind::Plus => UnaryOp::Plus,
            Kind::Minus => UnaryOp::Negate,
            Kind::Bang => UnaryOp::Not,
            Kind::Tilde => UnaryOp::Complement,
            Kind::PlusPlus => UnaryOp::PreIncrement,
            Kind::MinusMinus => UnaryOp::PreDecrement,
            Kind::OpenParen if self.is_cast() => return self.cast(),
            Kind::Sizeof => return self.size_of(),
            _ => {
                let operand = self.primary()?;
                return self.postfix(start, operand);
            }
        };
        self.advance();
        let kind = ExprKind::Unary(operator, self.unary_operand()?);
        Ok(self.node(start, kind, location))
    }

    fn unary_operand(&mut self) -> Parsed<&'a Expr<'a>> {
        self.nested(NEST, |this| this.boxed(Self::unary))
    }

    /// `(name) operand` can only be a cast, and the checker can say more about an unknown type than the parser.
    fn is_cast(&mut self) -> bool {
        self.is_type_operand(self.position + 1)
            || self.peek(2) == Kind::CloseParen
                && self.peek(1) == Kind::Identifier
                && matches!(self.peek(3), Kind::Number)
    }

    fn parenthesized_type(&mut self) -> Parsed<&'a ast::Type<'a>> {
        let opened = self.advance().location;
        let ty = self.bracketed(false, Self::abstract_type)?;
        self.close(Kind::CloseParen, opened)?;
        Ok(ty)
    }

    fn cast(&mut self) -> Parsed<Expr<'a>> {
        let (start, location) = (self.position, self.token.location);
        let ty = self.parenthesized_type()?;
        if self.at(Kind::OpenBrace) {
            return Err(self.not_hlsl("compound literals"));
        }
        let kind = ExprKind::Cast(ty, self.unary_operand()?);
        Ok(self.node(start, kind, location))
    }

    fn size_of(&mut self) -> Parsed<Expr<'a>> {
        let (start, location) = (self.position, self.advance().location);
        let kind = if self.at(Kind::OpenParen) && self.is_type_operand(self.position + 1) {
            ExprKind::SizeOfType(self.parenthesized_type()?)
        } else {
            ExprKind::SizeOf(self.unary_operand()?)
        };
        Ok(self.node(start, kind, location))
    }

    #[inline]
    fn postfix(&mut self, start: usize, mut operand: Expr<'a>) -> Parsed<Expr<'a>> {
        loop {
            let mut location = self.token.location;
            let kind = match self.token.kind {
                Kind::Dot => {
                    self.advance();
                    location = self.token.location;
                    ExprKind::Member(self.alloc(operand), self.member()?)
                }
                Kind::OpenParen => {
                    location = operand.location;
                    ExprKind::Call(self.alloc(operand), self.arguments()?)
                }
                Kind::OpenBracket => {
                    self.advance();
                    let index = self.bracketed(false, |this| this.boxed(Self::expression))?;
                    self.close(Kind::CloseBracket, location)?;
                    ExprKind::Index(self.alloc(operand), index)
                }
                Kind::PlusPlus | Kind::MinusMinus => {
                    let is_increment = self.advance().kind == Kind::PlusPlus;
                    let operator = if is_increment { UnaryOp::PostIncrement } else { UnaryOp::PostDecrement };
                    ExprKind::Unary(operator, self.alloc(operand))
                }
                Kind::Arrow => return Err(self.not_hlsl("pointers; use '.'")),
                _ => return Ok(operand),
            };
            self.link()?;
            operand = self.node(start, kind, location);
        }
    }

    fn member(&mut self) -> Parsed<&'a Path<'a>> {
        let is_simple = self.at(Kind::Identifier) && !matches!(self.peek(1), Kind::Less | Kind::ColonColon);
        let path = if is_simple { simple_path(self.take_name()) } else { self.path(Usage::Member)?.path };
        Ok(self.alloc(path))
    }

    pub(crate) fn arguments(&mut self) -> Parsed<&'a [Expr<'a>]> {
        let opened = self.expect(Kind::OpenParen)?;
        let start = self.expressions.len();
        if !self.at(Kind::CloseParen) {
            self.bracketed(false, |this| {
                loop {
                    let argument = this.assignment()?;
                    this.expressions.push(argument);
                    if !this.eat(Kind::Comma) {
                        return Ok(());
                    }
                }
            })?;
        }
        self.close(Kind::CloseParen, opened)?;
        Ok(self.take_expressions(start))
    }

    fn take_expressions(&mut self, start: usize) -> &'a [Expr<'a>] {
        let list = self.arena.alloc_slice_copy(&self.expressions[start..]);
        self.expressions.truncate(start);
        list
    }

    /// An expression, or a list in braces.
    pub(crate) fn initializer(&mut self) -> Parsed<Expr<'a>> {
        if !self.at(Kind::OpenBrace) {
            return self.assignment();
        }
        let (first, location) = (self.position, self.advance().location);
        let start = self.expressions.len();
        while !self.at(Kind::CloseBrace) {
            let element = self.bracketed(false, Self::initializer)?;
            self.expressions.push(element);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.close(Kind::CloseBrace, location)?;
        let kind = ExprKind::List(self.take_expressions(start));
        Ok(self.node(first, kind, location))
    }

    #[inline]
    fn primary(&mut self) -> Parsed<Expr<'a>> {
        let (start, location) = (self.position, self.token.location);
        let kind = match self.token.kind {
            Kind::Identifier
                if !matches!(self.peek(1), Kind::Less | Kind::ColonColon)
                    && self.scopes.is_plain(self.token.symbol, self.names) =>
            {
                ExprKind::Name(self.advance().symbol)
            }
            Kind::Number => self.number(),
            Kind::OpenParen => {
                self.advance();
                let inner = self.bracketed(false, Self::expression)?;
                self.close(Kind::CloseParen, location)?;
                return Ok(inner);
            }
            _ => self.rarer_primary()?,
        };
        Ok(self.node(start, kind, location))
    }

    #[inline(never)]
    fn rarer_primary(&mut self) -> Parsed<ExprKind<'a>> {
        Ok(match self.token.kind {
            Kind::True | Kind::False => ExprKind::Bool(self.advance().kind == Kind::True),
            Kind::Character => self.character(),
            Kind::String => ExprKind::String(self.string()),
            Kind::This => {
                self.advance();
                ExprKind::This
            }
            Kind::Void | Kind::Bool | Kind::Int | Kind::Float | Kind::Double | Kind::Typename => self.construction()?,
            kind if kind.is_name() || kind == Kind::ColonColon || kind == Kind::Operator => {
                if self.scan_path(self.position).is_some_and(|(meaning, _)| meaning.is_type()) {
                    return self.construction();
                }
                match self.path(Usage::Expression)?.path {
                    Path { global: false, qualifiers: [], last: Segment { name, arguments: None } } => {
                        ExprKind::Name(name.symbol)
                    }
                    path => ExprKind::Path(self.alloc(path)),
                }
            }
            Kind::Star | Kind::Amp => return Err(self.not_hlsl("pointers")),
            _ => return Err(self.expected("an expression")),
        })
    }

    fn construction(&mut self) -> Parsed<ExprKind<'a>> {
        let (ty, _) = self.plain_type()?;
        if !self.at(Kind::OpenParen) {
            return Err(self.expected("'(' after a type in an expression"));
        }
        Ok(ExprKind::Construct(self.alloc(ty), self.arguments()?))
    }
}
