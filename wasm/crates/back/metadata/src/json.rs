/// Writes compact JSON, and places the commas.
#[derive(Debug, Default)]
pub struct Json {
    text: String,
    after_value: bool,
}

impl Json {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), after_value: false }
    }

    /// In bytes.
    pub fn written(&self) -> usize {
        self.text.len()
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn separate(&mut self, then_value: bool) {
        if std::mem::replace(&mut self.after_value, then_value) {
            self.text.push(',');
        }
    }

    /// The name must need no escapes.
    pub fn key(&mut self, name: &'static str) -> &mut Self {
        self.separate(false);
        self.text.push('"');
        self.text.push_str(name);
        self.text.push_str("\":");
        self
    }

    pub fn any_key(&mut self, name: &str) -> &mut Self {
        self.string(name);
        self.text.push(':');
        self.after_value = false;
        self
    }

    fn open(&mut self, bracket: char) {
        self.separate(false);
        self.text.push(bracket);
    }

    fn close(&mut self, bracket: char) {
        self.text.push(bracket);
        self.after_value = true;
    }

    pub fn object(&mut self, fields: impl FnOnce(&mut Self)) {
        self.open('{');
        fields(self);
        self.close('}');
    }

    pub fn array<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.open('[');
        items.into_iter().for_each(|item| write(self, item));
        self.close(']');
    }

    pub fn bool(&mut self, value: bool) {
        self.separate(true);
        self.text.push_str(if value { "true" } else { "false" });
    }

    pub fn number(&mut self, mut value: u32) {
        self.separate(true);
        let mut digits = [0; 10];
        let mut start = digits.len();
        loop {
            start -= 1;
            digits[start] = b'0' + (value % 10) as u8;
            value /= 10;
            if value == 0 {
                break;
            }
        }
        self.text.extend(digits[start..].iter().map(|&digit| char::from(digit)));
    }

    /// Text that is JSON already.
    pub fn raw(&mut self, json: &str) {
        self.separate(true);
        self.text.push_str(json);
    }

    pub fn string(&mut self, value: &str) {
        self.separate(true);
        self.text.push('"');
        let mut rest = value;
        while let Some(at) = rest.bytes().position(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
            let byte = u32::from(rest.as_bytes()[at]);
            self.text.push_str(&rest[..at]);
            self.text.push_str("\\u00");
            self.text.extend([byte >> 4, byte & 15].into_iter().filter_map(|digit| char::from_digit(digit, 16)));
            rest = &rest[at + 1..];
        }
        self.text.push_str(rest);
        self.text.push('"');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_commas_and_escapes_strings() {
        let mut json = Json::default();
        json.object(|json| {
            json.key("empty").array([0; 0], Json::number);
            json.key("numbers").array([0, u32::MAX], Json::number);
            json.key("text").string("é\"\\\n");
        });
        assert_eq!(json.finish(), r#"{"empty":[],"numbers":[0,4294967295],"text":"é\u0022\u005c\u000a"}"#);
    }
}
