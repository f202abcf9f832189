//! The rules by which buffers are packed.

use ir::Space;

use crate::layout::Layout;

pub const REGISTER_BYTES: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BufferLayout {
    /// DXC's default for Vulkan: std140 and std430, with relaxed vectors.
    Vulkan,
    /// std140 and std430 to the letter.
    OpenGl,
    /// Constant buffers in registers of 16 bytes, and the others as in C.
    Direct3d,
    /// `Direct3d`, as DXC's DXIL departs from it.
    Dxil,
    /// Every buffer as in C.
    C,
    /// `C`, as `dxc -fvk-use-scalar-layout` departs from it: the next member may lie in a struct's end padding.
    DxcScalar,
}

impl BufferLayout {
    /// For a buffer of elements, and for a block of members other than a `tbuffer`.
    pub(crate) fn rule(self, space: Space) -> Rule {
        let is_uniform = space == Space::Uniform;
        match self {
            Self::Vulkan | Self::OpenGl if is_uniform => Rule::Std140 { relaxed: self == Self::Vulkan },
            Self::Vulkan | Self::OpenGl => Rule::Std430 { relaxed: self == Self::Vulkan },
            Self::Direct3d | Self::Dxil if is_uniform => Rule::Registers { is_dxil: self == Self::Dxil },
            Self::Direct3d | Self::Dxil | Self::C => Rule::Tight { pads_structs: true },
            Self::DxcScalar => Rule::Tight { pads_structs: false },
        }
    }

    /// For a block of members. Direct3D packs a `tbuffer` like a `cbuffer`.
    pub(crate) fn block_rule(self, space: Space) -> Rule {
        let is_like_uniform = space == Space::ReadOnlyStorage && matches!(self, Self::Direct3d | Self::Dxil);
        self.rule(if is_like_uniform { Space::Uniform } else { space })
    }
}

/// How one buffer is packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// Arrays, matrices and structs are aligned to 16 bytes.
    Std140 {
        relaxed: bool,
    },
    Std430 {
        relaxed: bool,
    },
    /// Arrays, matrices and structs start a register, and the next member may lie in their last one.
    Registers {
        is_dxil: bool,
    },
    /// Everything is aligned as its largest scalar.
    Tight {
        pads_structs: bool,
    },
}

impl Rule {
    pub const DXIL: Rule = Rule::Registers { is_dxil: true };

    pub fn vector_alignment(self, scalar_bytes: u32, size: u32) -> u32 {
        match self {
            Rule::Std140 { .. } | Rule::Std430 { .. } => scalar_bytes * size.next_power_of_two(),
            Rule::Registers { .. } | Rule::Tight { .. } => scalar_bytes,
        }
    }

    pub fn aggregate_alignment(self, natural: u32) -> u32 {
        match self {
            Rule::Std140 { .. } | Rule::Registers { .. } => natural.max(REGISTER_BYTES),
            Rule::Std430 { .. } | Rule::Tight { .. } => natural,
        }
    }

    /// Whether the rule is for devices that read no vector across 16 bytes.
    pub fn forbids_straddling(self) -> bool {
        matches!(self, Rule::Std140 { .. } | Rule::Std430 { .. })
    }

    /// The first offset from `end` on at which a member may lie.
    pub fn next_offset(self, end: u32, layout: Layout) -> u32 {
        let within_register = |alignment| {
            let offset = end.next_multiple_of(alignment);
            let straddles = offset % REGISTER_BYTES + layout.size > REGISTER_BYTES;
            if straddles { offset.next_multiple_of(REGISTER_BYTES) } else { offset }
        };
        match (self, layout.ty.components()) {
            (Rule::Std140 { relaxed: true } | Rule::Std430 { relaxed: true }, Some((scalar, 2..)))
                if scalar.bytes() <= 4 =>
            {
                within_register(scalar.bytes())
            }
            (Rule::Registers { .. }, Some(_)) => within_register(layout.alignment),
            _ => end.next_multiple_of(layout.alignment),
        }
    }

    /// The size of an array or a matrix.
    pub fn sequence_size(self, element: Layout, length: u32) -> u64 {
        let stride = u64::from(element.stride(self));
        match self {
            Rule::DXIL if element.size == 0 => 0,
            Rule::Registers { .. } if length > 0 => stride * u64::from(length - 1) + u64::from(element.size),
            _ => stride * u64::from(length),
        }
    }

    pub fn struct_size(self, end: u32, alignment: u32) -> u32 {
        match self {
            Rule::Std140 { .. } | Rule::Std430 { .. } | Rule::Tight { pads_structs: true } => {
                end.next_multiple_of(alignment)
            }
            Rule::Registers { .. } | Rule::Tight { pads_structs: false } => end,
        }
    }
}
