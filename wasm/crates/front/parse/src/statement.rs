//! Statements.

use ast::{Attribute, BinaryOp, Condition, Declaration, Expr, ExprKind, Stmt, StmtKind, Variables};
use bumpalo::collections::Vec;
use preprocess::Kind;
use source::{Location, Problem};

use crate::declaration::Context;
use crate::parser::{LINK, NEST, Parsed, Parser};

fn plain(kind: StmtKind, location: Location) -> Stmt {
    Stmt { kind, attributes: &[], location, end: Location::UNKNOWN }
}

impl<'a> Parser<'a, '_> {
    /// The statements between braces, in the current scope, and the closing brace.
    pub(crate) fn block(&mut self) -> Parsed<(&'a [Stmt<'a>], Location)> {
        let opened = self.expect(Kind::OpenBrace)?;
        let start = self.statements.len();
        while !self.at(Kind::CloseBrace) && !self.at(Kind::End) {
            self.recovering(|this| {
                let statement = this.nested(NEST, Self::statement)?;
                this.statements.push(statement);
                Ok(())
            })?;
        }
        let end = self.close(Kind::CloseBrace, opened)?;
        Ok((self.take_statements(start), end))
    }

    fn take_statements(&mut self, start: usize) -> &'a [Stmt<'a>] {
        let list = self.arena.alloc_slice_copy(&self.statements[start..]);
        self.statements.truncate(start);
        list
    }

    #[inline(always)]
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.scopes.open();
        let result = read(self);
        self.scopes.close(outer);
        result
    }

    /// What an `if`, a loop or a `switch` controls. Labels before it are put in one block with it.
    fn controlled(&mut self) -> Parsed<&'a Stmt<'a>> {
        let (location, start) = (self.token.location, self.statements.len());
        // A block's own statements pay for the level.
        let cost = if self.at(Kind::OpenBrace) { 0 } else { NEST };
        loop {
            let statement = self.nested(cost, |this| this.scoped(Self::statement))?;
            let is_label = matches!(statement.kind, StmtKind::Case(_));
            if !is_label && self.statements.len() == start {
                return Ok(self.alloc(statement));
            }
            self.statements.push(statement);
            if !is_label {
                let block = StmtKind::Block(self.take_statements(start));
                return Ok(self.alloc(plain(block, location)));
            }
        }
    }

    fn statement(&mut self) -> Parsed<Stmt<'a>> {
        let mut attributes = self.list();
        self.attributes(&mut attributes)?;
        let location = self.token.location;
        let kind = match self.token.kind {
            Kind::OpenBrace => StmtKind::Block(self.scoped(Self::block)?.0),
            Kind::If => self.scoped(Self::if_chain)?,
            Kind::For => self.scoped(Self::for_loop)?,
            Kind::While => self.scoped(|this| Ok(StmtKind::While(this.head()?, this.controlled()?)))?,
            Kind::Do => self.do_loop()?,
            Kind::Switch => self.scoped(Self::switch)?,
            Kind::Case | Kind::Default => self.label()?,
            Kind::Break => self.jump(StmtKind::Break)?,
            Kind::Continue => self.jump(StmtKind::Continue)?,
            Kind::Discard => self.jump(StmtKind::Discard)?,
            Kind::Return => {
                self.advance();
                let value = if self.at(Kind::Semicolon) { None } else { Some(self.boxed(Self::expression)?) };
                self.end_with_semicolon("the return statement")?;
                StmtKind::Return(value)
            }
            _ => return self.simple_statement(attributes),
        };
        Ok(Stmt { kind, attributes: attributes.into_bump_slice(), location, end: self.token.location })
    }

    /// A declaration, an expression or nothing, with its semicolon.
    fn simple_statement(&mut self, attributes: Vec<'a, Attribute<'a>>) -> Parsed<Stmt<'a>> {
        let location = self.token.location;
        let kind = if self.eat(Kind::Semicolon) {
            StmtKind::Empty
        } else if self.starts_declaration() {
            let mut found = self.list();
            self.declaration(Context::Local, attributes, &mut found)?;
            let first = found.into_bump_slice().first();
            return Ok(plain(first.map_or(StmtKind::Empty, StmtKind::Declaration), location));
        } else if self.at(Kind::Identifier) && self.peek(1) == Kind::Colon {
            return Err(self.not_hlsl("labels"));
        } else {
            let expression = self.boxed(Self::expression)?;
            self.end_with_semicolon("the expression")?;
            StmtKind::Expr(expression)
        };
        Ok(Stmt { kind, attributes: attributes.into_bump_slice(), location, end: Location::UNKNOWN })
    }

    fn starts_declaration(&mut self) -> bool {
        if (Kind::Typedef..=Kind::Tbuffer).contains(&self.token.kind) || self.at(Kind::StaticAssert) {
            return !self.at(Kind::Operator);
        }
        match self.scan_type(self.position) {
            // `T (name) = ...` declares; any other `T(...)` constructs.
            Some(end) if self.kind_at(end) == Kind::OpenParen => {
                [1, 2, 3].map(|ahead| self.kind_at(end + ahead)) == [Kind::Identifier, Kind::CloseParen, Kind::Equal]
            }
            Some(_) => true,
            // Two names in a row: the first is a type that is unknown, or that depends on a template's parameter.
            None => match self.peek(1) {
                Kind::ColonColon => self.scan_path(self.position).is_some_and(|(_, end)| self.kind_at(end).is_name()),
                Kind::Less if self.is_type_operand(self.position + 2) => {
                    self.scan_angles(self.position + 1).is_some_and(|end| self.kind_at(end).is_name())
                }
                next => next.is_name() && self.token.kind.is_name(),
            },
        }
    }

    fn jump(&mut self, kind: StmtKind<'a>) -> Parsed<StmtKind<'a>> {
        self.advance();
        self.end_with_semicolon("the statement")?;
        Ok(kind)
    }

    fn label(&mut self) -> Parsed<StmtKind<'a>> {
        let value = if self.advance().kind == Kind::Case { Some(self.boxed(Self::conditional)?) } else { None };
        self.expect(Kind::Colon)?;
        if self.at(Kind::CloseBrace) {
            self.expected("a statement after the label");
        }
        Ok(StmtKind::Case(value))
    }

    /// A keyword, and its condition in parentheses.
    fn head(&mut self) -> Parsed<Condition<'a>> {
        let is_test = self.advance().kind != Kind::Switch;
        let opened = self.expect(Kind::OpenParen)?;
        let condition = self.condition(is_test)?;
        self.close(Kind::CloseParen, opened)?;
        Ok(condition)
    }

    fn condition(&mut self, is_test: bool) -> Parsed<Condition<'a>> {
        let location = self.token.location;
        let kind = if self.starts_declaration() {
            self.condition_variable()?
        } else {
            StmtKind::Expr(if is_test { self.test()? } else { self.boxed(Self::expression)? })
        };
        Ok(self.alloc(plain(kind, location)))
    }

    /// An expression whose truth is tested. Only the parser sees whether it has parentheses of its own.
    #[inline(never)]
    fn test(&mut self) -> Parsed<&'a Expr<'a>> {
        let start = self.position;
        let test = self.boxed(Self::expression)?;
        if let ExprKind::Assign(op @ (None | Some(BinaryOp::BitOr)), ..) = test.kind {
            let before = start..test.location.token_index().unwrap_or(start);
            let count = |kind| before.clone().filter(|&at| self.kind_at(at) == kind).count();
            if count(Kind::OpenParen) == count(Kind::CloseParen) {
                let meant = if op.is_none() { "==" } else { "!=" };
                let message = format!(
                    "this condition is an assignment; write '{meant}' to compare, or put it in parentheses to keep it"
                );
                self.warn(Problem::AssignmentAsCondition, test.location, &message);
            }
        }
        Ok(test)
    }

    fn condition_variable(&mut self) -> Parsed<StmtKind<'a>> {
        let mut attributes = self.list();
        let (ty, _) = self.specifiers(&mut attributes)?;
        let name = self.declared_name()?;
        let declarator = self.variable(name, Context::Local, &mut attributes)?;
        if declarator.initializer.is_none() {
            return Err(self.expected("'=' after a variable in a condition"));
        }
        let declarators = std::slice::from_ref(self.alloc(declarator));
        let variables = self.alloc(Variables { attributes: attributes.into_bump_slice(), ty, declarators });
        Ok(StmtKind::Declaration(self.alloc(Declaration::Variables(variables))))
    }

    /// Reads `else if` in a loop, since such chains can be long.
    fn if_chain(&mut self) -> Parsed<StmtKind<'a>> {
        let depth = self.depth;
        let (condition, accept) = (self.head()?, self.controlled()?);
        let mut links = self.list();
        while self.at(Kind::Else) && self.peek(1) == Kind::If {
            self.advance();
            self.descend(LINK)?;
            links.push((self.token.location, self.head()?, self.controlled()?));
        }
        let mut reject = if self.eat(Kind::Else) { Some(self.controlled()?) } else { None };
        for &(location, condition, accept) in links.iter().rev() {
            reject = Some(self.alloc(plain(StmtKind::If(condition, accept, reject), location)));
        }
        self.depth = depth;
        Ok(StmtKind::If(condition, accept, reject))
    }

    fn for_loop(&mut self) -> Parsed<StmtKind<'a>> {
        self.advance();
        let opened = self.expect(Kind::OpenParen)?;
        let mut attributes = self.list();
        self.attributes(&mut attributes)?;
        let start = self.simple_statement(attributes)?;
        let condition = if self.at(Kind::Semicolon) { None } else { Some(self.condition(true)?) };
        self.expect(Kind::Semicolon)?;
        let step = if self.at(Kind::CloseParen) { None } else { Some(self.boxed(Self::expression)?) };
        self.close(Kind::CloseParen, opened)?;
        Ok(StmtKind::For { start: self.alloc(start), condition, step, body: self.controlled()? })
    }

    fn do_loop(&mut self) -> Parsed<StmtKind<'a>> {
        self.advance();
        let body = self.controlled()?;
        self.expect(Kind::While)?;
        let opened = self.expect(Kind::OpenParen)?;
        let condition = self.test()?;
        self.close(Kind::CloseParen, opened)?;
        self.end_with_semicolon("the do statement")?;
        Ok(StmtKind::DoWhile(body, condition))
    }

    fn switch(&mut self) -> Parsed<StmtKind<'a>> {
        let selector = self.head()?;
        let body = match self.controlled()? {
            Stmt { kind: StmtKind::Block(statements), .. } => statements,
            single => std::slice::from_ref(single),
        };
        Ok(StmtKind::Switch(selector, body))
    }
}
