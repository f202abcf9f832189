//! The language's named values, with Direct3D's numbers.

/// Values whose names start alike.
pub struct Names {
    pub prefix: &'static str,
    pub values: &'static [(&'static str, u32)],
}

impl Names {
    /// Letter case does not matter.
    pub fn find(&self, word: &str) -> Option<u32> {
        let rest = strip_prefix(word, self.prefix)?;
        self.values.iter().find(|(name, _)| name.eq_ignore_ascii_case(rest)).map(|&(_, value)| value)
    }

    pub fn name(&self, value: u32) -> String {
        self.values.iter().filter(|known| known.1 == value).flat_map(|known| [self.prefix, known.0]).collect()
    }

    pub fn list(&self) -> String {
        self.values.iter().map(|(name, _)| [self.prefix, name].concat()).collect::<Vec<_>>().join(", ")
    }
}

fn strip_prefix<'a>(word: &'a str, prefix: &str) -> Option<&'a str> {
    word.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

pub const DENY_VERTEX: u32 = 0x2;
pub const DENY_HULL: u32 = 0x4;
pub const DENY_DOMAIN: u32 = 0x8;
pub const DENY_GEOMETRY: u32 = 0x10;
pub const DENY_PIXEL: u32 = 0x20;
pub const DENY_AMPLIFICATION: u32 = 0x100;
pub const DENY_MESH: u32 = 0x200;
pub const LOCAL: u32 = 0x80;

pub const ROOT_FLAGS: Names = Names {
    prefix: "",
    values: &[
        ("ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT", 0x1),
        ("DENY_VERTEX_SHADER_ROOT_ACCESS", DENY_VERTEX),
        ("DENY_HULL_SHADER_ROOT_ACCESS", DENY_HULL),
        ("DENY_DOMAIN_SHADER_ROOT_ACCESS", DENY_DOMAIN),
        ("DENY_GEOMETRY_SHADER_ROOT_ACCESS", DENY_GEOMETRY),
        ("DENY_PIXEL_SHADER_ROOT_ACCESS", DENY_PIXEL),
        ("ALLOW_STREAM_OUTPUT", 0x40),
        ("LOCAL_ROOT_SIGNATURE", LOCAL),
        ("DENY_AMPLIFICATION_SHADER_ROOT_ACCESS", DENY_AMPLIFICATION),
        ("DENY_MESH_SHADER_ROOT_ACCESS", DENY_MESH),
        ("CBV_SRV_UAV_HEAP_DIRECTLY_INDEXED", 0x400),
        ("SAMPLER_HEAP_DIRECTLY_INDEXED", 0x800),
    ],
};

pub const DESCRIPTORS_VOLATILE: u32 = 0x1;
pub const DATA_STATIC: u32 = 0x8;
pub const ANY_DATA_FLAG: u32 = 0xe;

pub const RANGE_FLAGS: Names = Names {
    prefix: "",
    values: &[
        ("DATA_VOLATILE", 0x2),
        ("DATA_STATIC_WHILE_SET_AT_EXECUTE", 0x4),
        ("DATA_STATIC", DATA_STATIC),
        ("DESCRIPTORS_VOLATILE", DESCRIPTORS_VOLATILE),
        ("DESCRIPTORS_STATIC_KEEPING_BUFFER_BOUNDS_CHECKS", 0x10000),
    ],
};

pub const DESCRIPTOR_FLAGS: Names = Names { prefix: "", values: RANGE_FLAGS.values.split_at(3).0 };

pub const VISIBLE_TO_ALL: u32 = 0;
pub const VISIBLE_TO_VERTEX: u32 = 1;
pub const VISIBLE_TO_HULL: u32 = 2;
pub const VISIBLE_TO_DOMAIN: u32 = 3;
pub const VISIBLE_TO_GEOMETRY: u32 = 4;
pub const VISIBLE_TO_PIXEL: u32 = 5;
pub const VISIBLE_TO_AMPLIFICATION: u32 = 6;
pub const VISIBLE_TO_MESH: u32 = 7;

pub const VISIBILITIES: Names = Names {
    prefix: "SHADER_VISIBILITY_",
    values: &[
        ("ALL", VISIBLE_TO_ALL),
        ("VERTEX", VISIBLE_TO_VERTEX),
        ("HULL", VISIBLE_TO_HULL),
        ("DOMAIN", VISIBLE_TO_DOMAIN),
        ("GEOMETRY", VISIBLE_TO_GEOMETRY),
        ("PIXEL", VISIBLE_TO_PIXEL),
        ("AMPLIFICATION", VISIBLE_TO_AMPLIFICATION),
        ("MESH", VISIBLE_TO_MESH),
    ],
};

pub const WRAP: u32 = 1;

pub const ADDRESS_MODES: Names = Names {
    prefix: "TEXTURE_ADDRESS_",
    values: &[("WRAP", WRAP), ("MIRROR", 2), ("CLAMP", 3), ("BORDER", 4), ("MIRROR_ONCE", 5)],
};

pub const LESS_EQUAL: u32 = 4;

pub const COMPARISONS: Names = Names {
    prefix: "COMPARISON_",
    values: &[
        ("NEVER", 1),
        ("LESS", 2),
        ("EQUAL", 3),
        ("LESS_EQUAL", LESS_EQUAL),
        ("GREATER", 5),
        ("NOT_EQUAL", 6),
        ("GREATER_EQUAL", 7),
        ("ALWAYS", 8),
    ],
};

pub const OPAQUE_WHITE: u32 = 2;

pub const BORDER_COLORS: Names = Names {
    prefix: "STATIC_BORDER_COLOR_",
    values: &[
        ("TRANSPARENT_BLACK", 0),
        ("OPAQUE_BLACK", 1),
        ("OPAQUE_WHITE", OPAQUE_WHITE),
        ("OPAQUE_BLACK_UINT", 3),
        ("OPAQUE_WHITE_UINT", 4),
    ],
};

pub const ANISOTROPIC: u32 = 0x55;

const REDUCTIONS: [(&str, u32); 4] =
    [("FILTER_", 0), ("FILTER_COMPARISON_", 0x80), ("FILTER_MINIMUM_", 0x100), ("FILTER_MAXIMUM_", 0x180)];

const FILTERS: &[(&str, u32)] = &[
    ("MIN_MAG_MIP_POINT", 0x00),
    ("MIN_MAG_POINT_MIP_LINEAR", 0x01),
    ("MIN_POINT_MAG_LINEAR_MIP_POINT", 0x04),
    ("MIN_POINT_MAG_MIP_LINEAR", 0x05),
    ("MIN_LINEAR_MAG_MIP_POINT", 0x10),
    ("MIN_LINEAR_MAG_POINT_MIP_LINEAR", 0x11),
    ("MIN_MAG_LINEAR_MIP_POINT", 0x14),
    ("MIN_MAG_MIP_LINEAR", 0x15),
    ("ANISOTROPIC", ANISOTROPIC),
];

pub fn filter(word: &str) -> Option<u32> {
    REDUCTIONS.iter().find_map(|&(prefix, bits)| Some(Names { prefix, values: FILTERS }.find(word)? | bits))
}
