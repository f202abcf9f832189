//! Running the lines that start with `#`.

use std::rc::Rc;

use source::{Diagnostic, Location, Pragma, Problem};

use crate::expand::{Definition, Meaning};
use crate::file::{Command, Directive, LexedFile};
use crate::literal;
use crate::run::{Outcome, Preprocessor};
use crate::token::{Kind, Token, spell};

/// A directive in one reading of its file.
#[derive(Clone, Copy)]
struct Line<'a> {
    file: &'a Rc<LexedFile>,
    directive: &'a Directive,
    base: Location,
}

impl<'a> Line<'a> {
    fn operands(self) -> &'a [Token] {
        self.file.operands(self.directive)
    }

    fn location(self) -> Location {
        self.base.advanced(self.directive.offset)
    }

    fn end(self) -> Location {
        self.base.advanced(self.directive.end_offset)
    }

    fn next_group(self) -> Self {
        Line { directive: &self.file.directives[self.directive.next as usize], ..self }
    }
}

impl Preprocessor<'_> {
    pub(crate) fn run_directive(&mut self, index: u32) -> Outcome {
        let Some(frame) = self.frames.last() else { return Ok(()) };
        let file = frame.file.clone();
        let mut line = Line { file: &file, directive: &file.directives[index as usize], base: frame.base };
        self.spend(line.operands().len() + 1, line.location())?;
        self.resume_after(line);
        match line.directive.command {
            Command::If | Command::Ifdef | Command::Ifndef => {
                while !self.is_taken(line)? {
                    line = line.next_group();
                    self.spend(line.operands().len() + 1, line.location())?;
                }
                self.resume_after(line);
            }
            // Reached from the group before, which was the one taken.
            Command::Elif | Command::Else => {
                while line.directive.command != Command::Endif {
                    line = line.next_group();
                    self.spend(1, line.location())?;
                }
                self.resume_after(line);
            }
            Command::Endif | Command::Empty => {}
            Command::Define => self.run_define(line)?,
            Command::Undef => {
                if let Some(name) = self.macro_name(line)? {
                    self.bind_macro(name.symbol, None);
                }
            }
            Command::Include => {
                if let Some(name) = self.with_operands(line, Self::header_name)? {
                    self.include(&name)?;
                }
            }
            Command::Line => self.with_operands(line, |this| this.run_line(line))?,
            Command::Error => self.error(Problem::ErrorDirective, line.location(), self.message(line, "#error"))?,
            Command::Warning => {
                self.report(Diagnostic::warning(
                    Problem::WarningDirective,
                    line.location(),
                    self.message(line, "#warning"),
                ))?;
            }
            Command::Pragma => self.with_operands(line, Self::run_pragma)?,
            Command::Unknown => {
                let word = file.tokens[line.directive.start as usize - 1].text(self.names);
                self.error(Problem::InvalidDirective, line.location(), format!("unknown directive '#{word}'"))?;
            }
        }
        Ok(())
    }

    fn resume_after(&mut self, line: Line) {
        if let Some(frame) = self.frames.last_mut() {
            frame.position = line.directive.end as usize;
        }
    }

    fn with_operands<T>(&mut self, line: Line, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.with_tokens(line.operands().iter().map(|token| token.placed(line.base)), line.end(), read)
    }

    /// Lets `read` take `tokens` as if they were the whole input, and drops what it leaves.
    fn with_tokens<T>(
        &mut self,
        tokens: impl DoubleEndedIterator<Item = Token>,
        end: Location,
        read: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.pending.push(Token::end(end));
        self.pending.extend(tokens.rev());
        let result = read(self)?;
        while self.next_unexpanded()?.kind != Kind::End {}
        self.pending.pop();
        Ok(result)
    }

    fn is_taken(&mut self, line: Line) -> Outcome<bool> {
        match line.directive.command {
            Command::If | Command::Elif => self.with_operands(line, Self::evaluate_condition),
            command @ (Command::Ifdef | Command::Ifndef) => {
                let name = self.macro_name(line)?;
                Ok(name.is_some_and(|name| self.is_defined(name) == (command == Command::Ifdef)))
            }
            _ => Ok(true),
        }
    }

    fn macro_name(&mut self, line: Line) -> Outcome<Option<Token>> {
        let name = line.operands().first().map_or(Token::end(line.end()), |name| name.placed(line.base));
        if !name.kind.is_word() {
            self.error(Problem::InvalidDirective, name.location, "expected the name of a macro")?;
            return Ok(None);
        }
        Ok(Some(name))
    }

    fn message(&self, line: Line, fallback: &str) -> String {
        let mut message = String::new();
        spell(line.operands(), self.names, &mut message);
        if message.is_empty() { fallback.into() } else { message }
    }

    fn run_define(&mut self, line: Line) -> Outcome {
        let signature = match line.directive.signature {
            Ok(signature) => signature,
            Err(fault) => return self.error(Problem::InvalidMacro, line.base.advanced(fault.offset), fault.message),
        };
        let Directive { start, end, .. } = *line.directive;
        let definition = Definition { file: line.file.clone(), base: line.base, start, end, signature };
        let name = definition.name();
        if let Some(earlier) = self.meaning(name) {
            let redefined = || format!("'{}' macro redefined", name.text(self.names));
            match earlier {
                Meaning::Text(earlier) if earlier.is_like(&definition) => return Ok(()),
                Meaning::Text(earlier) => {
                    let warning = Diagnostic::warning(Problem::MacroRedefined, name.location, redefined());
                    self.report(warning.with_note(earlier.name().location, "the earlier definition is here"))?;
                }
                Meaning::Number(value) if matches!(definition.body(), [only] if only.symbol == *value) => {}
                _ => self.report(Diagnostic::warning(Problem::MacroRedefined, name.location, redefined()))?,
            }
        }
        self.define(name.symbol, Meaning::Text(definition));
        Ok(())
    }

    fn run_line(&mut self, line: Line) -> Outcome {
        let token = self.next_expanded()?;
        let Some(number) = token.text(self.names).parse().ok().filter(|_| token.kind == Kind::Number) else {
            return self.error(Problem::InvalidDirective, token.location, "#line needs a line number");
        };
        let name = self.next_expanded()?;
        match name.kind {
            Kind::End => self.sources.renumber(line.end(), number, None),
            Kind::String => {
                // Tools write Windows paths both with doubled backslashes and with single ones.
                let name = name.text(self.names);
                self.sources.renumber(line.end(), number, Some(&name[1..name.len() - 1].replace("\\\\", "\\")));
            }
            _ => self.error(Problem::InvalidDirective, name.location, "the file name in #line must be a string")?,
        }
        Ok(())
    }

    /// `_Pragma("...")`
    pub(crate) fn pragma_operator(&mut self, keyword: Token) -> Outcome {
        let mut operand = [keyword; 3];
        for token in &mut operand {
            *token = self.next_expanded()?;
        }
        if operand.map(|token| token.kind) != [Kind::OpenParen, Kind::String, Kind::CloseParen] {
            return self.error(Problem::InvalidDirective, keyword.location, "_Pragma takes a string in parentheses");
        }
        let mut text = String::new();
        literal::unescape(operand[1].text(self.names), &mut text);
        self.spend(text.len(), keyword.location)?;
        let lexed = LexedFile::new(text, self.names);
        let tokens = lexed.tokens.iter().take_while(|token| token.kind > Kind::Directive);
        let tokens: Vec<_> = tokens.map(|&token| Token { location: keyword.location, ..token }).collect();
        self.with_tokens(tokens.into_iter(), keyword.location, Self::run_pragma)
    }

    /// Its operands are still pending.
    fn record_pragma(&mut self, name: Token) -> Outcome {
        let operands = self.pending.iter().rev().take_while(|token| token.kind != Kind::End);
        let mut text = String::new();
        spell(&std::iter::once(&name).chain(operands).copied().collect::<Vec<_>>(), self.names, &mut text);
        self.spend(text.len(), name.location)?;
        self.sources.add_pragma(Pragma { location: name.location, text, tokens_before: self.tokens.len() });
        Ok(())
    }

    /// The pragmas that are not run here are left to those who read the source map.
    fn run_pragma(&mut self) -> Outcome {
        let name = self.next_unexpanded()?;
        if !matches!(name.text(self.names), "" | "once" | "push_macro" | "pop_macro") {
            self.record_pragma(name)?;
        }
        match name.text(self.names) {
            "once" => self.include_only_once(),
            "pack_matrix" => {
                let is_row_major = match self.pragma_operand()?.kind {
                    Kind::RowMajor => true,
                    Kind::ColumnMajor => false,
                    _ => {
                        let message = "'#pragma pack_matrix' takes (row_major) or (column_major)";
                        return self.error(Problem::InvalidDirective, name.location, message);
                    }
                };
                self.output.matrix_packing.push((self.tokens.len(), is_row_major));
            }
            "message" => {
                let mut message = String::new();
                loop {
                    let token = self.next_expanded()?;
                    match token.kind {
                        Kind::String => literal::unescape(token.text(self.names), &mut message),
                        Kind::OpenParen => {}
                        _ => break,
                    }
                    self.spend(token.text(self.names).len(), token.location)?;
                }
                self.report(Diagnostic::warning(Problem::PragmaMessage, name.location, message))?;
            }
            word @ ("push_macro" | "pop_macro") => {
                let is_push = word == "push_macro";
                let operand = self.pragma_operand()?.text(self.names).trim_matches('"').to_owned();
                let symbol = self.names.intern(&operand);
                let current = self.macro_index(symbol);
                let stack = self.pushed_macros.entry(symbol).or_default();
                if is_push {
                    stack.push(current);
                } else if let Some(earlier) = stack.pop() {
                    self.bind_macro(symbol, earlier);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The token after an opening parenthesis.
    fn pragma_operand(&mut self) -> Outcome<Token> {
        let open = self.next_expanded()?;
        if open.kind == Kind::OpenParen { self.next_expanded() } else { Ok(Token::end(open.location)) }
    }
}
