//! Operands. A temporary is virtual until it is encoded.

use crate::opcode::EXTENDED;

/// The register files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum File {
    Temporary,
    Input,
    Output,
    IndexableTemporary,
    Immediate,
    Immediate64,
    Sampler,
    Resource,
    ConstantBuffer,
    ImmediateBuffer,
    PrimitiveId = 11,
    Depth,
    Null,
    Rasterizer,
    OutputCoverage,
    Stream,
    OutputControlPointId = 22,
    InputControlPoint = 25,
    OutputControlPoint,
    PatchConstant,
    DomainLocation,
    Uav = 30,
    Shared,
    ThreadId,
    GroupId,
    ThreadIdInGroup,
    InputCoverage,
    FlattenedThreadIdInGroup,
    InstanceId,
    DepthGreaterEqual,
    DepthLessEqual,
    StencilRef = 41,
    InnerCoverage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    /// The register has no components.
    Nothing,
    /// It has just one.
    Whole,
    Mask(u8),
    Swizzle([u8; 4]),
    Component(u8),
}

pub const XYZW: Select = Select::Swizzle([0, 1, 2, 3]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Index {
    pub offset: u32,
    /// A temporary and its component, to be added.
    pub relative: Option<(u32, u8)>,
}

impl From<u32> for Index {
    fn from(offset: u32) -> Self {
        Self { offset, relative: None }
    }
}

/// A temporary's real register and first component.
pub type Home = (u32, u8);

const NEGATE: u8 = 1;
const ABSOLUTE: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub file: File,
    pub select: Select,
    pub non_uniform: bool,
    /// Its `D3D_MIN_PRECISION`.
    precision: u8,
    modifier: u8,
    index_count: u8,
    indices: [Index; 3],
    /// Of an immediate.
    pub words: [u32; 4],
}

impl Operand {
    pub const NULL: Operand = Operand {
        file: File::Null,
        select: Select::Nothing,
        non_uniform: false,
        precision: 0,
        modifier: 0,
        index_count: 0,
        indices: [Index { offset: 0, relative: None }; 3],
        words: [0; 4],
    };

    pub fn new(file: File, indices: &[Index], select: Select) -> Self {
        let mut operand = Self { file, select, index_count: indices.len() as u8, ..Self::NULL };
        operand.indices[..indices.len()].copy_from_slice(indices);
        operand
    }

    pub fn int(word: u32) -> Self {
        Self { file: File::Immediate, select: Select::Whole, words: [word; 4], ..Self::NULL }
    }

    pub fn float(value: f32) -> Self {
        Self::int(value.to_bits())
    }

    pub fn vector(words: [u32; 4]) -> Self {
        Self { file: File::Immediate, select: Select::Mask(0), words, ..Self::NULL }
    }

    pub fn double(bits: u64) -> Self {
        let (low, high) = (bits as u32, (bits >> 32) as u32);
        Self { file: File::Immediate64, ..Self::vector([low, high, low, high]) }
    }

    pub fn with(self, select: Select) -> Self {
        Self { select, ..self }
    }

    pub fn with_precision(self, precision: u8) -> Self {
        Self { precision, ..self }
    }

    pub fn negated(self) -> Self {
        match self.file {
            File::Immediate => Self { words: self.words.map(|word| word ^ 1 << 31), ..self },
            File::Immediate64 => Self::double((u64::from(self.words[1]) << 32 | u64::from(self.words[0])) ^ 1 << 63),
            _ => Self { modifier: self.modifier ^ NEGATE, ..self },
        }
    }

    pub fn absolute(self) -> Self {
        match self.file {
            File::Immediate => Self { words: self.words.map(|word| word & !(1 << 31)), ..self },
            _ => Self { modifier: ABSOLUTE, ..self },
        }
    }

    /// The components that a scalar or a double is read from, as a destination.
    pub fn written(self) -> Self {
        match self.select {
            Select::Component(component) => self.with(Select::Mask(1 << component)),
            Select::Swizzle(components) => {
                self.with(Select::Mask(components.iter().fold(0, |mask, bit| mask | 1 << bit)))
            }
            _ => self,
        }
    }

    /// A scalar, in all four components.
    pub fn splat(self) -> Self {
        match self.select {
            Select::Component(component) => self.with(Select::Swizzle([component; 4])),
            Select::Whole if self.file == File::Immediate => Self::vector(self.words),
            _ => self,
        }
    }

    pub fn same_register(&self, other: &Self) -> bool {
        self.with(Select::Nothing) == other.with(Select::Nothing)
    }

    pub fn indices(&self) -> &[Index] {
        &self.indices[..self.index_count.into()]
    }

    /// The temporary that it is, and those that index it.
    pub fn temporaries(&self) -> impl Iterator<Item = u32> {
        let own = (self.file == File::Temporary).then_some(self.indices[0].offset);
        own.into_iter().chain(self.indices().iter().filter_map(|index| Some(index.relative?.0)))
    }

    /// The same operand, in its real register.
    pub fn at_home(mut self, homes: &[Home]) -> Self {
        if self.file == File::Temporary {
            let (register, first) = homes[self.indices[0].offset as usize];
            self.indices[0].offset = register;
            self.select = match self.select {
                Select::Mask(mask) => Select::Mask(mask << first),
                Select::Swizzle(components) => Select::Swizzle(components.map(|component| component + first)),
                Select::Component(component) => Select::Component(component + first),
                other => other,
            };
        }
        self
    }

    pub fn encode(&self, homes: &[Home], words: &mut Vec<u32>) {
        const RELATIVE: u32 = 2;
        const MODIFIER_TOKEN: u32 = 1;
        let selection = match self.select {
            Select::Nothing => 0,
            Select::Whole => 1,
            Select::Mask(mask) => 2 | u32::from(mask) << 4,
            Select::Swizzle([x, y, z, w]) => 2 | 1 << 2 | u32::from(x | y << 2 | z << 4 | w << 6) << 4,
            Select::Component(component) => 2 | 2 << 2 | u32::from(component) << 4,
        };
        let mut token = selection | (self.file as u32) << 12 | u32::from(self.index_count) << 20;
        for (position, index) in self.indices().iter().enumerate() {
            if index.relative.is_some() {
                token |= (RELATIVE | u32::from(index.offset != 0)) << (22 + 3 * position);
            }
        }
        if self.modifier != 0 || self.precision != 0 || self.non_uniform {
            words.extend([
                token | EXTENDED,
                MODIFIER_TOKEN
                    | u32::from(self.modifier) << 6
                    | u32::from(self.precision) << 14
                    | u32::from(self.non_uniform) << 17,
            ]);
        } else {
            words.push(token);
        }
        for index in self.indices() {
            if index.relative.is_none() || index.offset != 0 {
                words.push(index.offset);
            }
            if let Some((temporary, component)) = index.relative {
                Self::new(File::Temporary, &[temporary.into()], Select::Component(component))
                    .at_home(homes)
                    .encode(homes, words);
            }
        }
        if matches!(self.file, File::Immediate | File::Immediate64) {
            words.extend_from_slice(&self.words[..if self.select == Select::Whole { 1 } else { 4 }]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(operand: Operand) -> Vec<u32> {
        let (homes, mut words) = ([(5, 2)], Vec::new());
        operand.at_home(&homes).encode(&homes, &mut words);
        words
    }

    #[test]
    fn a_temporary_moves_to_its_home() {
        let scalar = Operand::new(File::Temporary, &[0.into()], Select::Component(0));
        assert_eq!(encoded(scalar), [0x10002a, 5]);
        assert_eq!(encoded(scalar.written()), [0x100042, 5]);
        assert_eq!(encoded(scalar.negated()), [0x8010002a, 0x41, 5]);
    }

    #[test]
    fn a_non_uniform_index_is_marked() {
        let index = Index { offset: 2, relative: Some((0, 0)) };
        let mut texture = Operand::new(File::Resource, &[1.into(), index], XYZW);
        texture.non_uniform = true;
        assert_eq!(encoded(texture), [0x86207e46, 0x20001, 1, 2, 0x10002a, 5]);
    }
}
