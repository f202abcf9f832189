//! The metadata block, written as it grows.

use super::bits::{Bits, FIRST_ABBREVIATION, Field};
use super::{Module, Type, Value};
use d3d::Ty;

const STRING: u32 = 1;
pub(super) const VALUE: u32 = 2;
const NODE: u32 = 3;
const NAME: u32 = 4;
const DISTINCT_NODE: u32 = 5;
const NAMED_NODE: u32 = 10;

/// One more than its index, which is how nodes refer to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meta(pub u32);

impl Meta {
    pub const NULL: Meta = Meta(0);
}

pub struct Metadata {
    records: Bits,
    pub(super) count: u32,
    /// By the index of the constant.
    constants: Vec<Meta>,
    named: Vec<(&'static str, Vec<Meta>)>,
}

impl Metadata {
    pub(super) fn new() -> Self {
        let mut records = Bits::with_capacity(256);
        records.define_abbreviation(&[Field::Literal(STRING), Field::Array, Field::Byte]);
        records.define_abbreviation(&[Field::Literal(NAME), Field::Array, Field::Byte]);
        records.define_abbreviation(&[Field::Literal(VALUE), Field::Number, Field::Number]);
        records.define_abbreviation(&[Field::Literal(NODE), Field::Array, Field::Number]);
        Self { records, count: 0, constants: Vec::new(), named: Vec::with_capacity(8) }
    }

    /// What the next one will be.
    pub fn upcoming(&self) -> Meta {
        Meta(self.count + 1)
    }

    fn added(&mut self) -> Meta {
        self.count += 1;
        Meta(self.count)
    }

    pub fn string(&mut self, text: &str) -> Meta {
        self.records.abbreviation(FIRST_ABBREVIATION);
        self.records.text(&[text]);
        self.added()
    }

    pub fn node(&mut self, operands: &[Meta]) -> Meta {
        self.records.abbreviation(FIRST_ABBREVIATION + 3);
        self.records.number(operands.len() as u32);
        for operand in operands {
            self.records.number(operand.0);
        }
        self.added()
    }

    /// A node whose first operand is itself, which keeps it apart from equal ones.
    pub fn distinct_node(&mut self, operands: &[Meta]) -> Meta {
        let mut all = vec![self.upcoming().0];
        all.extend(operands.iter().map(|operand| operand.0));
        self.record(DISTINCT_NODE, &all)
    }

    pub fn record(&mut self, code: u32, operands: &[u32]) -> Meta {
        self.records.record(code, operands);
        self.added()
    }

    pub fn name(&mut self, name: &'static str, nodes: &[Meta]) {
        self.named.push((name, nodes.to_vec()));
    }

    pub(super) fn write(&self, bits: &mut Bits) {
        bits.splice(&self.records);
        for (name, nodes) in &self.named {
            bits.abbreviation(FIRST_ABBREVIATION + 1);
            bits.text(&[name]);
            bits.begin_record(NAMED_NODE, nodes.len());
            for node in nodes {
                bits.number(node.0 - 1);
            }
        }
    }
}

/// Metadata names values by number, so all globals and functions must have been declared.
impl Module<'_> {
    pub fn meta_value(&mut self, ty: Type, value: Value) -> Meta {
        let number = value.number(&self.bases(&self.body));
        self.metadata.records.abbreviation(FIRST_ABBREVIATION + 2);
        self.metadata.records.numbers(&[ty.0, number]);
        self.metadata.added()
    }

    pub fn meta_scalar(&mut self, ty: Ty, bits: u64) -> Meta {
        let value = self.scalar(ty, bits);
        if self.metadata.constants.len() <= value.index() {
            self.metadata.constants.resize(value.index() + 32, Meta::NULL);
        }
        if self.metadata.constants[value.index()] == Meta::NULL {
            let ty = self.types.scalar(ty);
            self.metadata.constants[value.index()] = self.meta_value(ty, value);
        }
        self.metadata.constants[value.index()]
    }

    pub fn meta_int(&mut self, value: u32) -> Meta {
        self.meta_scalar(Ty::I32, value.into())
    }

    pub fn meta_ints<const COUNT: usize>(&mut self, values: [u32; COUNT]) -> Meta {
        let operands = values.map(|value| self.meta_int(value));
        self.metadata.node(&operands)
    }
}
