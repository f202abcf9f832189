//! LLVM's bitstream: nested blocks of records, which abbreviations shorten.

use ir::Diagnostic;

use crate::container::Part;
use crate::{Result, too_large};

const MAGIC: u64 = 0xdec0_4342;
const BLOCK_INFO: u32 = 0;

#[derive(Clone, Copy)]
enum Field {
    Literal(u64),
    Fixed(u32),
    Variable(u32),
    Array,
    Char6,
    Blob,
}

struct Block {
    id: u32,
    /// Of the numbers of its abbreviations.
    width: u32,
    /// Indices into `Reader::abbreviations`.
    abbreviations: Vec<usize>,
}

pub enum Item {
    Enter(u32),
    /// The block that it is in, and its code. `Reader::operands` has the rest.
    Record(u32, u64),
    End,
}

pub struct Reader<'a> {
    part: Part<'a>,
    /// In bits.
    position: u64,
    /// Each list of fields.
    abbreviations: Vec<Vec<Field>>,
    /// The abbreviations that every block of an id starts with.
    shared: Vec<(u32, usize)>,
    described_block: u32,
    blocks: Vec<Block>,
    /// Literals take no bits, so the input's size alone does not bound the work.
    steps_left: u64,
    pub operands: Vec<u64>,
}

impl<'a> Reader<'a> {
    pub fn new(part: Part<'a>) -> Result<Self> {
        let mut it = Self {
            part,
            position: 0,
            abbreviations: Vec::new(),
            shared: Vec::new(),
            described_block: BLOCK_INFO,
            blocks: vec![Block { id: u32::MAX, width: 2, abbreviations: Vec::new() }],
            steps_left: 16 * part.bytes.len() as u64,
            operands: Vec::new(),
        };
        if it.fixed(32)? == MAGIC { Ok(it) } else { Err(part.invalid(0, "the bitcode's magic number is missing")) }
    }

    #[cold]
    pub fn invalid(&self, cause: &str) -> Diagnostic {
        self.part.invalid((self.position / 8) as usize, cause)
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        let left = self.steps_left.checked_sub(steps as u64);
        self.steps_left = left.ok_or_else(|| too_large("the bitcode expands to more than 16 numbers for each byte"))?;
        Ok(())
    }

    /// At most 32 bits.
    fn fixed(&mut self, width: u32) -> Result<u64> {
        let end = self.position + u64::from(width);
        let bytes = self.part.bytes.get((self.position / 8) as usize..end.div_ceil(8) as usize);
        let bytes = bytes.ok_or_else(|| self.invalid("the bitcode is cut short"))?;
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)) >> (self.position % 8);
        self.position = end;
        Ok(bits & ((1 << width) - 1))
    }

    fn variable(&mut self, width: u32) -> Result<u64> {
        let (mut number, more) = (0, 1 << (width - 1));
        for shift in (0..64).step_by(width as usize - 1) {
            let chunk = self.fixed(width)?;
            number |= (chunk & !more) << shift;
            if chunk & more == 0 {
                return Ok(number);
            }
        }
        Err(self.invalid("a number has more than 64 bits"))
    }

    fn align(&mut self) {
        self.position = self.position.next_multiple_of(32);
    }

    fn operand(&mut self, field: Field) -> Result<()> {
        const CHAR6: &[u8; 64] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";
        self.spend(1)?;
        let operand = match field {
            Field::Literal(value) => value,
            Field::Fixed(width) => self.fixed(width)?,
            Field::Variable(width) => self.variable(width)?,
            Field::Char6 => CHAR6[self.fixed(6)? as usize].into(),
            Field::Array | Field::Blob => return Err(self.invalid("an array holds arrays")),
        };
        self.operands.push(operand);
        Ok(())
    }

    fn array(&mut self, element: Field) -> Result<()> {
        (0..self.variable(6)?).try_for_each(|_| self.operand(element))
    }

    fn abbreviated(&mut self, abbreviation: usize) -> Result<()> {
        for at in 0..self.abbreviations[abbreviation].len() {
            match self.abbreviations[abbreviation][at..] {
                [Field::Array, element] => return self.array(element),
                [Field::Blob] => {
                    let length = self.variable(6)?;
                    self.align();
                    (0..length).try_for_each(|_| self.operand(Field::Fixed(8)))?;
                    self.align();
                }
                ref fields => self.operand(fields[0])?,
            }
        }
        Ok(())
    }

    fn field(&mut self) -> Result<Field> {
        if self.fixed(1)? == 1 {
            return self.variable(8).map(Field::Literal);
        }
        Ok(match self.fixed(3)? {
            encoding @ (1 | 2) => match (encoding, self.variable(5)?) {
                (_, 0) => Field::Literal(0),
                (1, width @ ..=32) => Field::Fixed(width as u32),
                (_, width @ 2..=32) => Field::Variable(width as u32),
                _ => return Err(self.invalid("an abbreviation has a field of an impossible width")),
            },
            3 => Field::Array,
            4 => Field::Char6,
            5 => Field::Blob,
            _ => return Err(self.invalid("an abbreviation has a field of an unknown kind")),
        })
    }

    fn enter(&mut self) -> Result<u32> {
        let (id, width) = (self.variable(8)? as u32, self.variable(4)?);
        self.align();
        self.fixed(32)?;
        if !(2..=32).contains(&width) {
            return Err(self.invalid("a block has an impossible width"));
        }
        self.spend(self.shared.len())?;
        let abbreviations = self.shared.iter().filter(|it| it.0 == id).map(|it| it.1).collect();
        self.blocks.push(Block { id, width: width as u32, abbreviations });
        Ok(id)
    }

    /// `None` once the outermost block has ended.
    pub fn next(&mut self) -> Result<Option<Item>> {
        loop {
            let top = self.blocks.len() - 1;
            let Block { id, width, .. } = self.blocks[top];
            self.operands.clear();
            match self.fixed(width)? {
                1 => return Ok(Some(Item::Enter(self.enter()?))),
                _ if top == 0 => return Err(self.invalid("the bitcode does not start with a block")),
                0 => {
                    self.align();
                    self.blocks.pop();
                    return Ok((top > 1).then_some(Item::End));
                }
                2 => {
                    let fields = (0..self.variable(5)?).map(|_| self.field()).collect::<Result<_>>()?;
                    match id {
                        BLOCK_INFO => self.shared.push((self.described_block, self.abbreviations.len())),
                        _ => self.blocks[top].abbreviations.push(self.abbreviations.len()),
                    }
                    self.abbreviations.push(fields);
                    continue;
                }
                3 => {
                    self.operand(Field::Variable(6))?;
                    self.array(Field::Variable(6))?;
                }
                number => match self.blocks[top].abbreviations.get(number as usize - 4) {
                    Some(&abbreviation) => self.abbreviated(abbreviation)?,
                    None => return Err(self.invalid("a record's abbreviation is not defined")),
                },
            }
            match (id, &self.operands[..]) {
                (_, []) => return Err(self.invalid("a record has no code")),
                (BLOCK_INFO, &[1, block]) => self.described_block = block as u32,
                _ => return Ok(Some(Item::Record(id, self.operands.remove(0)))),
            }
        }
    }
}
