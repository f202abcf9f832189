use std::sync::OnceLock;

/// Further into a line than this, columns count bytes, so that a look-up stays cheap.
const COUNTED_LINE: usize = 4096;

/// A decoded file, whose lines end in `\n`. Its line table is built on first use: most compiles never need it.
#[derive(Debug)]
pub struct Text {
    content: String,
    lines: OnceLock<Lines>,
}

#[derive(Debug)]
struct Lines {
    starts: Vec<u32>,
    is_ascii: bool,
}

impl Text {
    pub fn new(content: String) -> Self {
        Self { content, lines: OnceLock::new() }
    }

    pub fn as_str(&self) -> &str {
        &self.content
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.content.as_bytes()).map(|offset| offset as u32 + 1);
            Lines { starts: std::iter::once(0).chain(breaks).collect(), is_ascii: self.content.is_ascii() }
        })
    }

    pub(crate) fn line_number(&self, offset: u32) -> u32 {
        self.lines().starts.partition_point(|&start| start <= offset) as u32
    }

    /// Both count from 1; columns count characters.
    pub(crate) fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let (lines, line) = (self.lines(), self.line_number(offset));
        let before = &self.content.as_bytes()[lines.starts[line as usize - 1] as usize..offset as usize];
        let counts_bytes = lines.is_ascii || before.len() > COUNTED_LINE;
        let width = if counts_bytes { before.len() } else { before.iter().filter(|&&b| b & 0xc0 != 0x80).count() };
        (line, width as u32 + 1)
    }

    pub(crate) fn line(&self, number: u32) -> &str {
        let start = self.lines().starts[number as usize - 1];
        self.content[start as usize..].lines().next().unwrap_or("")
    }
}
