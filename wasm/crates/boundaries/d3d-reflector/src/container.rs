//! The container and its parts.

use ir::{Diagnostic, Problem};

use crate::{MAX_NAME_BYTES, Result, error, too_large};

fn is_container(bytes: &[u8]) -> bool {
    bytes.starts_with(b"DXBC")
}

/// Some bytes of a container, which know where they are.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    name: &'static str,
    start: usize,
    pub bytes: &'a [u8],
}

impl<'a> Part<'a> {
    #[cold]
    pub fn invalid(self, offset: usize, cause: &str) -> Diagnostic {
        let at = (self.start + offset.min(self.bytes.len())).to_string();
        error(Problem::InvalidContainer, &["invalid container at byte ", &at, " (", self.name, "): ", cause])
    }

    pub fn slice(self, offset: usize, length: usize) -> Result<Self> {
        match self.bytes.get(offset..).and_then(|rest| rest.get(..length)) {
            Some(bytes) => Ok(Self { start: self.start + offset, bytes, ..self }),
            None => Err(self.invalid(offset, "an offset or a size leads past the end")),
        }
    }

    pub fn rest(self, offset: usize) -> Result<Self> {
        self.slice(offset, self.bytes.len().saturating_sub(offset))
    }

    /// The first words.
    pub fn words<const N: usize>(self) -> Result<[u32; N]> {
        let words = self.slice(0, 4 * N)?.bytes.as_chunks().0;
        Ok(std::array::from_fn(|index| u32::from_le_bytes(words[index])))
    }

    pub fn word(self, offset: usize) -> Result<u32> {
        Ok(self.rest(offset)?.words::<1>()?[0])
    }

    /// The rows of a table, of `size` bytes each.
    pub fn table(self, offset: u32, count: u32, size: usize) -> Result<Vec<Self>> {
        let whole =
            self.slice(if count == 0 { 0 } else { offset as usize }, (count as usize).saturating_mul(size.max(1)))?;
        (0..count as usize).map(|row| whole.slice(row * size, size)).collect()
    }

    /// A name that ends with a zero.
    pub fn text(self, offset: u32) -> Result<&'a str> {
        let rest = self.rest(offset as usize)?.bytes;
        match rest.iter().take(MAX_NAME_BYTES + 1).position(|&byte| byte == 0) {
            Some(end) => str::from_utf8(&rest[..end]).map_err(|_| self.invalid(offset as usize, "a name is not UTF-8")),
            None if rest.len() > MAX_NAME_BYTES => Err(too_large("a name has more than 4,096 bytes")),
            None => Err(self.invalid(offset as usize, "a name has no end")),
        }
    }
}

pub struct Container<'a>(Vec<(&'a [u8], Part<'a>)>);

impl<'a> Container<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        const DIGEST: usize = 4;
        const DIGESTED: usize = 20;
        const SIZE: usize = 24;
        let whole = Part { name: "header", start: 0, bytes };
        if !is_container(bytes) {
            return Err(whole.invalid(0, "the magic number is missing"));
        }
        let header = whole.words::<8>().ok().filter(|header| header[SIZE / 4] as usize <= bytes.len());
        let [_, digest @ .., _, size, count] = header.ok_or_else(|| whole.invalid(bytes.len(), "it is cut short"))?;
        let whole = whole.slice(0, size as usize)?;
        // A container that is not signed has one byte sixteen times there.
        let is_signed = bytes[DIGEST..DIGESTED].iter().any(|&byte| byte != bytes[DIGEST]);
        if is_signed && d3d::digest(whole.rest(DIGESTED)?.bytes) != digest {
            return Err(whole.invalid(DIGEST, "its contents do not match its checksum"));
        }
        let part = |offset: Part<'a>| {
            let header = whole.rest(offset.word(0)? as usize)?;
            Ok((header.slice(0, 4)?.bytes, header.slice(8, header.word(4)? as usize)?))
        };
        whole.table(32, count, 4)?.into_iter().map(part).collect::<Result<_>>().map(Self)
    }

    /// The first of these that it has.
    pub fn part(&self, names: &[&'static str]) -> Option<Part<'a>> {
        let named = |&name: &&'static str| Some(Part { name, ..self.0.iter().find(|it| it.0 == name.as_bytes())?.1 });
        names.iter().find_map(named)
    }
}
