//! A lexed file: all that can be known of it without running it.

use std::sync::Arc;

use source::{Interner, Location, Problem, Symbol, Text};

use crate::lexer::Lexer;
use crate::limits;
use crate::token::{Kind, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    If,
    Ifdef,
    Ifndef,
    Elif,
    Else,
    Endif,
    Define,
    Undef,
    Include,
    Line,
    Error,
    Warning,
    Pragma,
    /// A `#` alone.
    Empty,
    Unknown,
}

/// A mistake at an offset in the file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub offset: u32,
    pub message: &'static str,
}

fn fault(token: Token, message: &'static str) -> Fault {
    Fault { offset: token.location.0, message }
}

/// The shape of a macro. The parameters in its body have become [`Kind::Parameter`] tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    /// How many tokens of the directive's operands come before the body.
    pub head: u32,
    /// With the variadic one.
    pub parameters: u16,
    pub is_function: bool,
    pub is_variadic: bool,
    pub pastes: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Directive {
    pub command: Command,
    /// The offset of the word after `#`.
    pub offset: u32,
    /// The offset at which its line ends.
    pub end_offset: u32,
    /// The indices of its operands' tokens.
    pub start: u32,
    pub end: u32,
    /// For a conditional, the index of the `#elif`, `#else` or `#endif` that ends its group.
    pub next: u32,
    /// For a `#define`.
    pub signature: Result<Signature, Fault>,
}

#[derive(Debug)]
pub(crate) struct LexedFile {
    pub text: Arc<Text>,
    /// The last one is [`Kind::End`].
    pub tokens: Vec<Token>,
    pub directives: Vec<Directive>,
    /// A code and a mistake that keep the file from being run at all.
    pub fault: Option<(Problem, Fault)>,
}

impl LexedFile {
    pub fn new(text: String, names: &mut Interner) -> Self {
        let mut tokens = Vec::with_capacity(text.len() / 4 + 1);
        let mut directives = Vec::new();
        let mut lexer = Lexer::new(&text);
        // The index of the `#` of the directive that is being read.
        let mut open = None;
        loop {
            let token = lexer.next(names);
            if lexer.line_break.is_some() || token.kind == Kind::End || tokens.is_empty() {
                if let Some(hash) = open.take() {
                    let end_offset = lexer.line_break.unwrap_or(token.location.0);
                    let directive = read_directive(&mut tokens, hash, end_offset, names);
                    tokens[hash] = Token::new(Kind::Directive, Symbol(directives.len() as u32), tokens[hash].location);
                    directives.push(directive);
                }
                if token.kind == Kind::Hash {
                    open = Some(tokens.len());
                }
            }
            tokens.push(token);
            if token.kind == Kind::End {
                break;
            }
        }
        let fault = match lexer.unterminated_comment {
            Some(offset) => Some((Problem::UnterminatedComment, Fault { offset, message: "unterminated /* comment" })),
            None => link_conditionals(&mut directives).err().map(|fault| (Problem::UnbalancedConditional, fault)),
        };
        Self { text: Arc::new(Text::new(text)), tokens, directives, fault }
    }

    pub fn operands(&self, directive: &Directive) -> &[Token] {
        &self.tokens[directive.start as usize..directive.end as usize]
    }

    pub fn memory(&self) -> usize {
        self.text.as_str().len() + self.tokens.capacity() * size_of::<Token>() + size_of_val(&self.directives[..])
    }
}

fn read_directive(tokens: &mut [Token], hash: usize, end_offset: u32, names: &mut Interner) -> Directive {
    let word = tokens.get(hash + 1).copied();
    let is_line_marker = word.is_some_and(|word| word.kind == Kind::Number);
    let command = match word.map(|word| word.text(names)) {
        None => Command::Empty,
        Some("if") => Command::If,
        Some("ifdef") => Command::Ifdef,
        Some("ifndef") => Command::Ifndef,
        Some("elif") => Command::Elif,
        Some("else") => Command::Else,
        Some("endif") => Command::Endif,
        Some("define") => Command::Define,
        Some("undef") => Command::Undef,
        Some("include") => Command::Include,
        Some("line") => Command::Line,
        Some("error") => Command::Error,
        Some("warning") => Command::Warning,
        Some("pragma") => Command::Pragma,
        Some(_) if is_line_marker => Command::Line,
        Some(_) => Command::Unknown,
    };
    let start = if is_line_marker || word.is_none() { hash + 1 } else { hash + 2 };
    let offset = word.unwrap_or(tokens[hash]).location.0;
    let signature = match command {
        Command::Define => read_definition(&mut tokens[start..], Token::end(Location(end_offset)), names),
        _ => Ok(Signature::default()),
    };
    Directive { command, offset, end_offset, start: start as u32, end: tokens.len() as u32, next: 0, signature }
}

fn link_conditionals(directives: &mut [Directive]) -> Result<(), Fault> {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..directives.len() {
        let Directive { command, offset, .. } = directives[index];
        let (unopened, late) = match command {
            Command::If | Command::Ifdef | Command::Ifndef => {
                open.push(index);
                continue;
            }
            Command::Elif => ("#elif without #if", "#elif after #else"),
            Command::Else => ("#else without #if", "#else after #else"),
            Command::Endif => ("#endif without #if", ""),
            _ => continue,
        };
        let previous = &mut directives[open.pop().ok_or(Fault { offset, message: unopened })?];
        previous.next = index as u32;
        if command != Command::Endif {
            if previous.command == Command::Else {
                return Err(Fault { offset, message: late });
            }
            open.push(index);
        }
    }
    match open.pop() {
        Some(index) => Err(Fault { offset: directives[index].offset, message: "this conditional has no #endif" }),
        None => Ok(()),
    }
}

fn read_definition(tokens: &mut [Token], end: Token, names: &mut Interner) -> Result<Signature, Fault> {
    let name = tokens.first().copied().unwrap_or(end);
    if !name.kind.is_word() {
        return Err(fault(name, "a macro's name must be an identifier"));
    }
    if name.text(names) == "defined" {
        return Err(fault(name, "'defined' cannot be a macro's name"));
    }
    let mut signature = Signature { head: 1, ..Signature::default() };
    let mut parameters = Vec::new();
    if tokens.get(1).is_some_and(|token| token.kind == Kind::OpenParen && !token.is_spaced()) {
        signature = read_parameters(tokens, end, &mut parameters, names)?;
    }
    let body = &mut tokens[signature.head as usize..];
    for token in body.iter_mut() {
        signature.pastes |= token.kind == Kind::HashHash;
        if token.kind.is_word()
            && let Some(index) = parameters.iter().position(|&parameter| parameter == token.symbol)
        {
            token.kind = Kind::Parameter;
            token.parameter = index as u16;
        }
    }
    for (index, &token) in body.iter().enumerate() {
        let next = body.get(index + 1).map(|next| next.kind);
        if token.kind == Kind::HashHash && (index == 0 || next.is_none()) {
            return Err(fault(token, "'##' cannot stand at either end of a macro"));
        }
        if token.kind == Kind::Hash && signature.is_function && next != Some(Kind::Parameter) {
            return Err(fault(token, "'#' is not followed by a macro parameter"));
        }
    }
    Ok(signature)
}

fn read_parameters(
    tokens: &[Token],
    end: Token,
    parameters: &mut Vec<Symbol>,
    names: &mut Interner,
) -> Result<Signature, Fault> {
    let at = |index: usize| tokens.get(index).copied().unwrap_or(end);
    let mut index = 2;
    let mut is_variadic = false;
    while at(index).kind != Kind::CloseParen {
        if is_variadic || !parameters.is_empty() && at(index).kind != Kind::Comma {
            return Err(fault(at(index), "expected ')' after the macro's parameters"));
        }
        index += usize::from(!parameters.is_empty());
        let token = at(index);
        let symbol = match token.kind {
            Kind::Ellipsis => names.intern("__VA_ARGS__"),
            kind if kind.is_word() => {
                index += 1;
                token.symbol
            }
            _ => return Err(fault(token, "expected the name of a macro parameter")),
        };
        if parameters.contains(&symbol) {
            return Err(fault(token, "two parameters of the macro have this name"));
        }
        if parameters.len() == limits::MACRO_PARAMETERS {
            return Err(fault(token, "a macro may have at most 1024 parameters"));
        }
        parameters.push(symbol);
        is_variadic = at(index).kind == Kind::Ellipsis;
        index += usize::from(is_variadic);
    }
    let parameters = parameters.len() as u16;
    Ok(Signature { head: index as u32 + 1, parameters, is_function: true, is_variadic, pastes: false })
}
