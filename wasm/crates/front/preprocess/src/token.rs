use source::{Interner, Location, Symbol, TokenLocations};

macro_rules! kinds {
    (
        punctuation { $($sign:ident $sign_text:literal)* }
        words { $($word:ident $text:literal $(| $alias:literal)*)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Kind {
            /// The end of the input.
            End,
            /// A `#` that starts a line. Its symbol is an index into its file's directives.
            Directive,
            /// The end of an expansion. Its symbol is the index of the macro that may be expanded again.
            EndOfMacro,
            /// A parameter in a macro's body.
            Parameter,
            /// A character that starts no token, or a quote that is never closed.
            Stray,
            Number,
            String,
            Character,
            $($sign,)*
            Identifier,
            $($word,)*
        }

        impl Kind {
            /// The text of a sign or keyword; empty for the other kinds.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Kind::$sign => $sign_text,)*
                    $(Kind::$word => $text,)*
                    _ => "",
                }
            }
        }

        /// Interned first and in this order, so that a symbol's number tells whether it is a keyword.
        pub(crate) const KEYWORDS: &[(&str, Kind)] = &[$(($text, Kind::$word), $(($alias, Kind::$word),)*)*];
    };
}

kinds! {
    punctuation {
        OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
        Comma "," Semicolon ";" Colon ":" ColonColon "::" Dot "." Ellipsis "..." Question "?" Arrow "->"
        Hash "#" HashHash "##" Tilde "~" Bang "!" PlusPlus "++" MinusMinus "--"
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Amp "&" Pipe "|" Caret "^" ShiftLeft "<<" ShiftRight ">>"
        EqualEqual "==" BangEqual "!=" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">=" AmpAmp "&&" PipePipe "||"
        Equal "=" PlusEqual "+=" MinusEqual "-=" StarEqual "*=" SlashEqual "/=" PercentEqual "%=" AmpEqual "&="
        PipeEqual "|=" CaretEqual "^=" ShiftLeftEqual "<<=" ShiftRightEqual ">>="
    }
    words {
        // Modifiers that may also be names.
        Sample "sample" Center "center" Precise "precise" GloballyCoherent "globallycoherent"
        MeshModifier "indices" | "vertices" | "primitives" | "payload" | "reordercoherent"
        // The other modifiers.
        Const "const" | "__const" Static "static" Extern "extern" Uniform "uniform" Groupshared "groupshared"
        Shared "shared" Volatile "volatile" Inline "inline" | "__inline" | "__inline__" Export "export"
        In "in" Out "out" Inout "inout" RowMajor "row_major" ColumnMajor "column_major" Snorm "snorm" Unorm "unorm"
        Linear "linear" Centroid "centroid" NoInterpolation "nointerpolation" NoPerspective "noperspective"
        Unsigned "unsigned" Primitive "point" | "line" | "lineadj" | "triangle" | "triangleadj"
        // What starts a type.
        Void "void" Bool "bool" Int "int" Float "float" Double "double"
        Struct "struct" Class "class" Interface "interface" Enum "enum" Typename "typename"

        Typedef "typedef" Using "using" Namespace "namespace" Template "template" Operator "operator"
        Cbuffer "cbuffer" Tbuffer "tbuffer" Register "register" PackOffset "packoffset"
        SamplerState "sampler_state" Technique "technique" | "Technique" | "technique10" | "technique11"
        StaticAssert "_Static_assert" Sizeof "sizeof" This "this" True "true" False "false"
        If "if" Else "else" For "for" While "while" Do "do" Switch "switch" Case "case" Default "default"
        Break "break" Continue "continue" Discard "discard" Return "return"
        Reserved "auto" | "char" | "goto" | "long" | "short" | "signed" | "union" | "asm" | "catch" | "delete"
            | "explicit" | "friend" | "mutable" | "new" | "private" | "protected" | "public" | "throw" | "try"
            | "typeid" | "wchar_t" | "virtual" | "const_cast" | "dynamic_cast" | "reinterpret_cast" | "static_cast"
    }
}

impl Kind {
    /// An identifier or a keyword.
    #[inline]
    pub fn is_word(self) -> bool {
        self >= Kind::Identifier
    }

    /// An identifier, or a modifier that may serve as one.
    #[inline]
    pub fn is_name(self) -> bool {
        self >= Kind::Identifier && self <= Kind::MeshModifier
    }

    #[inline]
    pub(crate) fn of_word(symbol: Symbol) -> Kind {
        KEYWORDS.get(symbol.0 as usize).map_or(Kind::Identifier, |keyword| keyword.1)
    }
}

/// White space stands before the token.
pub(crate) const SPACED: u8 = 1;
/// The token named a macro inside that macro's own expansion, so it is never expanded.
pub(crate) const FROZEN: u8 = 2;

/// All but the location lies in the first eight bytes, which can be copied and compared as one.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Token {
    pub kind: Kind,
    pub(crate) flags: u8,
    /// Which parameter a [`Kind::Parameter`] is.
    pub(crate) parameter: u16,
    /// The text of a word, literal or stray character.
    pub symbol: Symbol,
    pub location: Location,
}

impl Token {
    pub(crate) fn new(kind: Kind, symbol: Symbol, location: Location) -> Token {
        Token { kind, flags: 0, parameter: 0, symbol, location }
    }

    pub(crate) fn end(location: Location) -> Token {
        Token::new(Kind::End, Symbol(0), location)
    }

    /// A lexed file's tokens hold offsets; this gives one its place in a reading of the file that starts at `base`.
    #[inline]
    pub(crate) fn placed(self, base: Location) -> Token {
        Token { location: Location(self.location.0.wrapping_add(base.0)), ..self }
    }

    /// With its index in the output for a location.
    #[inline]
    pub fn numbered(self, index: usize) -> Token {
        Token { location: Location::token(index), ..self }
    }

    /// Whether they differ in nothing but their places.
    #[inline]
    pub fn is_like(self, other: Token) -> bool {
        let bits = |it: Token| {
            it.kind as u64 | u64::from(it.flags) << 8 | u64::from(it.parameter) << 16 | u64::from(it.symbol.0) << 32
        };
        bits(self) == bits(other)
    }

    pub fn is_spaced(self) -> bool {
        self.flags & SPACED != 0
    }

    pub(crate) fn space_like(&mut self, other: Token) {
        self.flags = self.flags & !SPACED | other.flags & SPACED;
    }

    pub fn text(self, names: &Interner) -> &str {
        match self.kind {
            Kind::Parameter | Kind::Stray | Kind::Number | Kind::String | Kind::Character => names.name(self.symbol),
            kind if kind.is_word() => names.name(self.symbol),
            kind => kind.spelling(),
        }
    }
}

/// What a run of the preprocessor gave. The last one is [`Kind::End`].
#[derive(Debug, Default)]
pub struct Tokens(pub(crate) Vec<Token>);

impl std::ops::Deref for Tokens {
    type Target = [Token];

    #[inline]
    fn deref(&self) -> &[Token] {
        &self.0
    }
}

impl TokenLocations for Tokens {
    fn location_of(&self, index: usize) -> Option<Location> {
        self.get(index).map(|token| token.location)
    }
}

/// Appends the tokens' text, with one space wherever there was any.
pub(crate) fn spell(tokens: &[Token], names: &Interner, out: &mut String) {
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && token.is_spaced() {
            out.push(' ');
        }
        out.push_str(token.text(names));
    }
}
