//! Attributes, semantics, registers, and the leftovers of the effects framework.

use ast::{Annotations, Attribute, BinaryOp, Expr, ExprKind, Name, Register};
use bumpalo::collections::Vec;
use preprocess::Kind;
use source::Problem;

use crate::parser::{Parsed, Parser};

/// `vs`, or `ps_5_0`.
fn is_profile(word: &str) -> bool {
    matches!(word, "vs" | "ps" | "gs" | "cs" | "hs" | "ds") || word.contains('_') && !word.contains(char::is_uppercase)
}

/// Whether a name before this token is the start of a bit-field's width, and no semantic.
fn continues_width(next: Kind) -> bool {
    use Kind::*;
    matches!(next, ColonColon | Plus | Minus | Star | Slash | Percent | ShiftLeft | Question)
}

fn literal_arithmetic(expression: &Expr) -> Option<u32> {
    match expression.kind {
        ExprKind::Integer(value, _) => value.try_into().ok(),
        ExprKind::Binary(operator, left, right) => {
            let (left, right) = (literal_arithmetic(left)?, literal_arithmetic(right)?);
            match operator {
                BinaryOp::Add => left.checked_add(right),
                BinaryOp::Subtract => left.checked_sub(right),
                BinaryOp::Multiply => left.checked_mul(right),
                _ => None,
            }
        }
        _ => None,
    }
}

impl<'a> Parser<'a, '_> {
    #[inline]
    pub(crate) fn attributes(&mut self, attributes: &mut Vec<'a, Attribute<'a>>) -> Parsed {
        while self.at(Kind::OpenBracket) {
            self.attribute_group(attributes)?;
        }
        Ok(())
    }

    /// Reads the attributes of a struct or an alias, which the tree does not hold.
    pub(crate) fn skip_attributes(&mut self) -> Parsed {
        let mut attributes = self.list();
        self.attributes(&mut attributes)?;
        self.drop_attributes(&attributes);
        Ok(())
    }

    /// `[raypayload]` says nothing that the struct's use does not.
    #[inline(never)]
    pub(crate) fn drop_attributes(&mut self, attributes: &[Attribute]) {
        for Attribute { name, .. } in attributes {
            let text = self.names.name(name.symbol);
            if !text.eq_ignore_ascii_case("raypayload") {
                let message = format!("the attribute '{text}' is ignored here");
                self.warn(source::Problem::IneffectiveAttribute, name.location, &message);
            }
        }
    }

    /// `[a(1)]` or `[[vk::a, vk::b(1)]]`
    fn attribute_group(&mut self, attributes: &mut Vec<'a, Attribute<'a>>) -> Parsed {
        let opened = self.advance().location;
        let is_double = self.eat(Kind::OpenBracket);
        while !self.at(Kind::CloseBracket) {
            let (mut space, mut name) = (None, self.attribute_word()?);
            if is_double && self.eat(Kind::ColonColon) {
                (space, name) = (Some(name.symbol), self.attribute_word()?);
            }
            let arguments = if self.at(Kind::OpenParen) { self.arguments()? } else { &[] };
            attributes.push(Attribute { space, name, arguments });
            if !is_double || !self.eat(Kind::Comma) {
                break;
            }
        }
        if is_double {
            self.close(Kind::CloseBracket, opened)?;
        }
        self.close(Kind::CloseBracket, opened).map(drop)
    }

    fn attribute_word(&mut self) -> Parsed<Name> {
        if self.token.kind.is_word() { Ok(self.take_name()) } else { Err(self.expected("the name of an attribute")) }
    }

    /// Stops at a colon that starts a bit-field's width.
    #[inline]
    pub(crate) fn annotations(&mut self) -> Parsed<Annotations<'a>> {
        if self.at(Kind::Colon) { self.annotation_list() } else { Ok(Annotations::default()) }
    }

    fn annotation_list(&mut self) -> Parsed<Annotations<'a>> {
        let mut annotations = Annotations::default();
        let mut registers = self.list();
        while self.at(Kind::Colon) {
            let kind = self.peek(1);
            let is_width = kind.is_name() && continues_width(self.peek(2));
            if !kind.is_name() && kind != Kind::Register && kind != Kind::PackOffset || is_width {
                break;
            }
            self.advance();
            match kind {
                Kind::Register => registers.push(self.register()?),
                Kind::PackOffset => annotations.pack_offset = Some(self.pack_offset()?),
                _ if self.peek(1) == Kind::OpenParen && matches!(self.text(), "read" | "write") => {
                    *annotations.payload_access.get_or_insert(0) |= self.payload_access()?;
                }
                _ if self.peek(1) == Kind::OpenParen => {
                    return Err(self.expected("a semantic, 'register' or 'packoffset'"));
                }
                _ => annotations.semantic = Some(self.take_name()),
            }
        }
        annotations.registers = registers.into_bump_slice();
        Ok(annotations)
    }

    /// `read(caller, miss)`
    fn payload_access(&mut self) -> Parsed<u16> {
        let (bit, mut access) = (if self.text() == "read" { 1 } else { 2 }, 0);
        self.advance();
        let opened = self.expect(Kind::OpenParen)?;
        while !self.at(Kind::CloseParen) {
            let stage = ["caller", "closesthit", "miss", "anyhit"].iter().position(|&stage| stage == self.text());
            access |= bit << (4 * stage.ok_or_else(|| self.expected("'caller', 'closesthit', 'miss' or 'anyhit'"))?);
            self.advance();
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.close(Kind::CloseParen, opened)?;
        Ok(access)
    }

    fn register(&mut self) -> Parsed<Register> {
        let location = self.advance().location;
        let opened = self.expect(Kind::OpenParen)?;
        let mut register = Register { profile: None, slot: None, space: None, location };
        if self.at(Kind::Identifier) && is_profile(self.text()) && self.peek(1) == Kind::Comma {
            register.profile = Some(self.advance().symbol);
            self.advance();
        }
        if !self.text().starts_with("space") {
            let (letter, number) = self.slot("bcistu", "a register such as b0, t0, s0 or u0")?;
            register.slot = Some((letter, self.register_offset(number)?));
        }
        if register.slot.is_none() || self.eat(Kind::Comma) {
            register.space = self.text().strip_prefix("space").and_then(|number| number.parse().ok());
            self.step_over_part(register.space, "a space such as space0")?;
        }
        self.close(Kind::CloseParen, opened)?;
        Ok(register)
    }

    /// Steps over the current token, if it gave a `value`.
    fn step_over_part<T>(&mut self, value: Option<T>, wanted: &str) -> Parsed<T> {
        let Some(value) = value else {
            let message = format!("expected {wanted}, but found '{}'", self.text());
            return Err(self.error(Problem::InvalidRegister, self.token.location, &message));
        };
        self.advance();
        Ok(value)
    }

    /// One of `letters`, in either case, and a number, which is 0 if it is left out.
    fn slot(&mut self, letters: &str, wanted: &str) -> Parsed<(u8, u32)> {
        let slot = self.text().split_at_checked(1).and_then(|(letter, number)| {
            let letter = letter.as_bytes()[0].to_ascii_lowercase();
            let number = if number.is_empty() { 0 } else { number.parse().ok()? };
            letters.as_bytes().contains(&letter).then_some((letter, number))
        });
        self.step_over_part(slot, wanted)
    }

    /// `t2[3]` is `t5`.
    fn register_offset(&mut self, number: u32) -> Parsed<u32> {
        if !self.eat(Kind::OpenBracket) {
            return Ok(number);
        }
        let offset = self.bracketed(false, Self::conditional)?;
        self.expect(Kind::CloseBracket)?;
        literal_arithmetic(&offset).and_then(|offset| number.checked_add(offset)).ok_or_else(|| {
            self.error(
                Problem::InvalidRegister,
                offset.location,
                "a register's offset must be a sum or product of numbers",
            )
        })
    }

    fn pack_offset(&mut self) -> Parsed<u32> {
        let location = self.advance().location;
        let opened = self.expect(Kind::OpenParen)?;
        let (_, row) = self.slot("c", "an offset such as c0 or c1.y")?;
        let mut component = 0;
        if self.eat(Kind::Dot) {
            let index = ["x", "y", "z", "w", "r", "g", "b", "a"].iter().position(|&letter| letter == self.text());
            component = self.step_over_part(index, "one of x, y, z and w")? as u32 % 4;
        }
        self.close(Kind::CloseParen, opened)?;
        let offset = row.checked_mul(16).map(|offset| offset + component * 4);
        offset.ok_or_else(|| self.error(Problem::InvalidRegister, location, "this offset is too large"))
    }

    pub(crate) fn ignore_effect_syntax(&mut self, what: &str) {
        self.warn(
            Problem::EffectSyntax,
            self.token.location,
            &format!("{what} is ignored: effect syntax is deprecated"),
        );
    }

    /// `< string name = "a"; >`
    #[cold]
    pub(crate) fn effect_annotations(&mut self) -> Parsed<&'a [ast::Variables<'a>]> {
        let (opened, mut entries) = (self.advance().location, self.list());
        while !matches!(self.token.kind, Kind::Greater | Kind::GreaterEqual | Kind::End) {
            let (ty, _) = self.specifiers(&mut self.list())?;
            let name = self.name()?;
            let mut declarator = self.declarator(Some(name), &mut self.list())?;
            self.expect(Kind::Equal)?;
            let value = self.bracketed(true, Self::initializer)?;
            declarator.initializer = Some(self.alloc(value));
            self.end_with_semicolon("the annotation")?;
            let declarators = std::slice::from_ref(self.alloc(declarator));
            entries.push(ast::Variables { attributes: &[], ty, declarators });
        }
        self.close_angle(opened).map(|()| entries.into_bump_slice())
    }

    pub(crate) fn skip_effect_annotations(&mut self) -> Parsed {
        self.ignore_effect_syntax("this annotation");
        let opened = self.advance().location;
        let mut is_between_entries = true;
        while !(self.at(Kind::End)
            || is_between_entries && matches!(self.token.kind, Kind::Greater | Kind::GreaterEqual))
        {
            is_between_entries = self.advance().kind == Kind::Semicolon;
        }
        self.close_angle(opened)
    }

    /// `technique Name { ... }`
    pub(crate) fn skip_technique(&mut self) -> Parsed {
        self.ignore_effect_syntax("this technique");
        self.advance();
        self.optional_name();
        if self.at(Kind::Less) {
            self.skip_effect_annotations()?;
        }
        self.skip_state_block()
    }

    pub(crate) fn skip_state_block(&mut self) -> Parsed {
        if self.at(Kind::OpenBrace) { self.skip_brackets(Kind::CloseBrace) } else { Err(self.expected("'{'")) }
    }

    /// A declaration such as `BlendState opaque { ... };`
    pub(crate) fn skip_effect_object(&mut self) -> Parsed {
        self.ignore_effect_syntax("this object");
        while !matches!(self.token.kind, Kind::Semicolon | Kind::CloseBrace | Kind::End) {
            match self.token.kind {
                Kind::OpenBrace => self.skip_state_block()?,
                Kind::Less => self.skip_effect_annotations()?,
                _ => self.seek(self.position + 1),
            }
        }
        self.end_with_semicolon("the declaration")
    }
}
