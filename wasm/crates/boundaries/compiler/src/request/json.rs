//! Reads the JSON of a request. It is small because every process pays for compiling it before its first shader.

use std::borrow::Cow;

const MAX_DEPTH: u32 = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// A number, `true`, `false` or `null`, as it was written.
    Word(&'a str),
    Text(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Map(Vec<(Cow<'a, str>, Value<'a>)>),
}

impl<'a> Value<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        Self::parse_to_depth(text, MAX_DEPTH)
    }

    pub fn parse_to_depth(text: &'a str, depth: u32) -> Result<Self, String> {
        let mut reader = Reader { rest: text };
        let value = reader.value(depth).filter(|_| reader.rest.trim_ascii().is_empty());
        value.ok_or_else(|| format!("the request is not JSON, from byte {}", text.len() - reader.rest.len()))
    }

    /// Whether it is the word, or the string without escapes, that `json` spells.
    pub fn is(&self, json: &str) -> bool {
        match self {
            Value::Word(word) => *word == json,
            Value::Text(text) => json.strip_prefix('"').and_then(|it| it.strip_suffix('"')) == Some(text),
            Value::List(_) | Value::Map(_) => false,
        }
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn take(&mut self, bytes: usize) -> Option<&'a str> {
        let taken;
        (taken, self.rest) = self.rest.split_at_checked(bytes)?;
        Some(taken)
    }

    fn eat(&mut self, mark: u8) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.as_bytes().first() == Some(&mark) && self.take(1).is_some()
    }

    fn value(&mut self, depth: u32) -> Option<Value<'a>> {
        let depth = depth.checked_sub(1)?;
        if self.eat(b'"') {
            self.text().map(Value::Text)
        } else if self.eat(b'[') {
            self.items(b']', |reader| reader.value(depth)).map(Value::List)
        } else if self.eat(b'{') {
            let entry = |reader: &mut Self| {
                let key = reader.eat(b'"').then(|| reader.text())??;
                Some((key, reader.eat(b':').then(|| reader.value(depth))??))
            };
            self.items(b'}', entry).map(Value::Map)
        } else {
            let length = self.rest.bytes().take_while(|it| it.is_ascii_alphanumeric() || b"+-.".contains(it)).count();
            self.take(length).filter(|word| !word.is_empty()).map(Value::Word)
        }
    }

    fn items<T>(&mut self, end: u8, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if !items.is_empty() && !self.eat(b',') {
                return None;
            }
            items.push(item(self)?);
        }
        Some(items)
    }

    /// The rest of a string whose first quote has been read.
    fn text(&mut self) -> Option<Cow<'a, str>> {
        let mut text = Cow::Borrowed("");
        loop {
            text += self.take(self.rest.bytes().position(|byte| byte == b'"' || byte == b'\\')?)?;
            if self.take(1)? == "\"" {
                return Some(text);
            }
            text.to_mut().push(self.escape()?);
        }
    }

    #[cold]
    fn escape(&mut self) -> Option<char> {
        let letter = self.take(1)?;
        if letter != "u" {
            return "\"\\/\x08\x0c\n\r\t".chars().nth("\"\\/bfnrt".find(letter)?);
        }
        let first = u16::from_str_radix(self.take(4)?, 16).ok()?;
        let second = self.rest.strip_prefix("\\u").and_then(|it| u16::from_str_radix(it.get(..4)?, 16).ok());
        // Half of a pair is read as JavaScript's encoder would write it.
        let character = char::decode_utf16([first, second.unwrap_or(0)]).next()?.unwrap_or(char::REPLACEMENT_CHARACTER);
        self.take(6 * (character.len_utf16() - 1))?;
        Some(character)
    }
}
