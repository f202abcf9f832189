//! The expressions of `#if` and `#elif`.

use source::{Diagnostic, Location, Problem};

use crate::builtin::Builtin;
use crate::expand::Meaning;
use crate::limits;
use crate::literal::{self, Number};
use crate::run::{Outcome, Preprocessor, Stop};
use crate::token::{Kind, Token};

#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    is_unsigned: bool,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Value { bits: truth.into(), is_unsigned: false }
    }
}

enum Failure {
    Stop,
    Error(Box<Diagnostic>),
}

impl From<Stop> for Failure {
    fn from(_: Stop) -> Self {
        Failure::Stop
    }
}

fn invalid<T>(location: Location, message: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Error(Box::new(Diagnostic::error(Problem::InvalidCondition, location, message))))
}

struct Evaluator<'a, 'b> {
    input: &'a mut Preprocessor<'b>,
    token: Token,
    depth: u32,
}

impl Preprocessor<'_> {
    /// Evaluates the pending tokens. A condition with an error is false.
    pub(crate) fn evaluate_condition(&mut self) -> Outcome<bool> {
        let token = self.next_expanded()?;
        match (Evaluator { input: self, token, depth: 0 }).whole() {
            Ok(value) => Ok(value.bits != 0),
            Err(Failure::Stop) => Err(Stop),
            Err(Failure::Error(error)) => self.report(*error).map(|()| false),
        }
    }
}

fn precedence(kind: Kind) -> u8 {
    match kind {
        Kind::Comma => 1,
        Kind::Question => 2,
        Kind::PipePipe => 3,
        Kind::AmpAmp => 4,
        Kind::Pipe => 5,
        Kind::Caret => 6,
        Kind::Amp => 7,
        Kind::EqualEqual | Kind::BangEqual => 8,
        Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual => 9,
        Kind::ShiftLeft | Kind::ShiftRight => 10,
        Kind::Plus | Kind::Minus => 11,
        Kind::Star | Kind::Slash | Kind::Percent => 12,
        _ => 0,
    }
}

const UNARY: u8 = 13;

impl Evaluator<'_, '_> {
    fn whole(&mut self) -> Result<Value, Failure> {
        let value = self.expression(1, true)?;
        self.require(self.token, Kind::End, "an operator")?;
        Ok(value)
    }

    fn advance(&mut self) -> Outcome<Token> {
        let next = self.input.next_expanded()?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn require(&self, token: Token, kind: Kind, wanted: &str) -> Result<(), Failure> {
        if token.kind == kind { Ok(()) } else { invalid(token.location, format!("expected {wanted} in the condition")) }
    }

    /// An operand that short-circuiting skips is not `live`, and may divide by zero.
    fn expression(&mut self, lowest: u8, live: bool) -> Result<Value, Failure> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let message = format!("the condition is nested more than {} deep", limits::NESTING);
            return Err(self.input.stop(Problem::LimitNesting, self.token.location, message).into());
        }
        let mut left = self.operand(live)?;
        while precedence(self.token.kind) >= lowest {
            let operator = self.advance()?;
            let (tighter, truth) = (precedence(operator.kind) + 1, left.bits != 0);
            left = match operator.kind {
                Kind::Question => {
                    let accept = self.expression(1, live && truth)?;
                    self.require(self.token, Kind::Colon, "':'")?;
                    self.advance()?;
                    let reject = self.expression(tighter - 1, live && !truth)?;
                    let is_unsigned = accept.is_unsigned || reject.is_unsigned;
                    Value { bits: if truth { accept.bits } else { reject.bits }, is_unsigned }
                }
                Kind::AmpAmp => (self.expression(tighter, live && truth)?.bits != 0 && truth).into(),
                Kind::PipePipe => (self.expression(tighter, live && !truth)?.bits != 0 || truth).into(),
                kind => match apply(kind, left, self.expression(tighter, live)?) {
                    Some(value) => value,
                    None if live => return invalid(operator.location, "division by zero in the condition"),
                    None => left,
                },
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, live: bool) -> Result<Value, Failure> {
        let token = self.token;
        self.input.spend(token.text(self.input.names).len() / 16, token.location)?;
        let value = match token.kind {
            Kind::Plus | Kind::Minus | Kind::Tilde | Kind::Bang => {
                self.advance()?;
                let value = self.expression(UNARY, live)?;
                return Ok(match token.kind {
                    Kind::Minus => Value { bits: value.bits.wrapping_neg(), ..value },
                    Kind::Tilde => Value { bits: !value.bits, ..value },
                    Kind::Bang => (value.bits == 0).into(),
                    _ => value,
                });
            }
            Kind::OpenParen => {
                self.advance()?;
                let value = self.expression(1, live)?;
                self.require(self.token, Kind::CloseParen, "')'")?;
                value
            }
            Kind::Number => match literal::number(token.text(self.input.names)) {
                Ok(Number::Integer { value, is_unsigned, .. }) => {
                    Value { bits: value, is_unsigned: is_unsigned || value > i64::MAX as u64 }
                }
                Ok(Number::Float { .. }) => return invalid(token.location, "a condition can hold only integers"),
                Err(message) => return invalid(token.location, message),
            },
            Kind::Character => match literal::character(token.text(self.input.names)) {
                Some(value) => Value { bits: value.into(), is_unsigned: false },
                None => return invalid(token.location, "invalid character literal"),
            },
            kind if kind.is_word() => self.word(token)?.into(),
            _ => return invalid(token.location, "expected a value in the condition"),
        };
        self.advance()?;
        Ok(value)
    }

    /// A name that is left after expansion is false, unless it is one of the operators.
    fn word(&mut self, word: Token) -> Result<bool, Failure> {
        if word.text(self.input.names) == "defined" {
            let first = self.input.next_unexpanded()?;
            let name = if first.kind == Kind::OpenParen { self.input.next_unexpanded()? } else { first };
            if !name.kind.is_word() {
                return invalid(name.location, "'defined' needs the name of a macro");
            }
            if first.kind == Kind::OpenParen {
                self.take(Kind::CloseParen, "')'")?;
            }
            return Ok(self.input.is_defined(name));
        }
        match self.input.meaning(word) {
            Some(Meaning::Builtin(Builtin::HasInclude)) => {
                self.take(Kind::OpenParen, "'('")?;
                let name = self.input.header_name()?.ok_or(Stop)?;
                self.take(Kind::CloseParen, "')'")?;
                Ok(self.input.find_header(&name)?.is_some())
            }
            Some(Meaning::Builtin(Builtin::HasFeature)) => {
                self.take(Kind::OpenParen, "'('")?;
                loop {
                    let token = self.input.next_unexpanded()?;
                    if matches!(token.kind, Kind::CloseParen | Kind::End) {
                        break self.require(token, Kind::CloseParen, "')'").map(|()| false);
                    }
                }
            }
            _ => Ok(word.kind == Kind::True),
        }
    }

    fn take(&mut self, kind: Kind, wanted: &str) -> Result<(), Failure> {
        let token = self.input.next_unexpanded()?;
        self.require(token, kind, wanted)
    }
}

/// Gives `None` for a division by zero.
fn apply(operator: Kind, left: Value, right: Value) -> Option<Value> {
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let (a, b) = (left.bits, right.bits);
    let order = if is_unsigned { a.cmp(&b) } else { (a as i64).cmp(&(b as i64)) };
    let bits = match operator {
        Kind::Slash | Kind::Percent if b == 0 => return None,
        Kind::Slash if is_unsigned => a / b,
        Kind::Slash => (a as i64).wrapping_div(b as i64) as u64,
        Kind::Percent if is_unsigned => a % b,
        Kind::Percent => (a as i64).wrapping_rem(b as i64) as u64,
        Kind::Star => a.wrapping_mul(b),
        Kind::Plus => a.wrapping_add(b),
        Kind::Minus => a.wrapping_sub(b),
        Kind::Amp => a & b,
        Kind::Pipe => a | b,
        Kind::Caret => a ^ b,
        Kind::ShiftLeft => return Some(Value { bits: if b < 64 { a << b } else { 0 }, ..left }),
        Kind::ShiftRight if left.is_unsigned => return Some(Value { bits: a >> b.min(63), ..left }),
        Kind::ShiftRight => return Some(Value { bits: (a as i64 >> b.min(63)) as u64, ..left }),
        Kind::EqualEqual => return Some(order.is_eq().into()),
        Kind::BangEqual => return Some(order.is_ne().into()),
        Kind::Less => return Some(order.is_lt().into()),
        Kind::LessEqual => return Some(order.is_le().into()),
        Kind::Greater => return Some(order.is_gt().into()),
        Kind::GreaterEqual => return Some(order.is_ge().into()),
        _ => return Some(right),
    };
    Some(Value { bits, is_unsigned })
}
