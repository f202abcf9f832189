//! The settings that let a shader stand in for one of DXC's.

use ir::Register;
use plan::direct3d::Class;
use plan::{Place, RegisterBinding, ShaderModel, Shift, Spaces};
pub use root_signature::Version as RootSignatureVersion;

use super::setting::{choices, record};
use super::{Defines, Setting, Target, Value};

/// The API's two. The native one is Direct3D's or Vulkan's, by the target.
#[derive(Clone, Copy, Debug, Hash)]
pub enum Convention {
    Sdl,
    Native,
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum BufferLayout {
    Vulkan,
    Direct3d,
    Scalar,
    OpenGl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MatrixPacking {
    ColumnMajor,
    RowMajor,
}

/// The minor version of the SPIR-V that it takes.
#[derive(Clone, Copy, Debug, Hash)]
pub struct VulkanVersion(pub u8);

/// The values of dxc's `-fspv-debug`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SpirvDebug {
    File,
    Source,
    Line,
    Tool,
    Vulkan,
    VulkanWithSource,
}

choices!(SpirvDebug {
    "file" => Self::File,
    "source" => Self::Source,
    "line" => Self::Line,
    "tool" => Self::Tool,
    "vulkan" => Self::Vulkan,
    "vulkan-with-source" => Self::VulkanWithSource,
});
choices!(Convention { "sdl" => Self::Sdl, "native" => Self::Native, });
choices!(BufferLayout {
    "vulkan" => Self::Vulkan,
    "direct3d" => Self::Direct3d,
    "scalar" => Self::Scalar,
    "opengl" => Self::OpenGl,
});
choices!(MatrixPacking { "column-major" => Self::ColumnMajor, "row-major" => Self::RowMajor, });
choices!(VulkanVersion {
    "1.0" => Self(0),
    "1.1" => Self(3),
    "1.1spirv1.4" => Self(4),
    "1.2" => Self(5),
    "1.3" => Self(6),
});
choices!(ShaderModel {
    "6.0" => Self(0),
    "6.1" => Self(1),
    "6.2" => Self(2),
    "6.3" => Self(3),
    "6.4" => Self(4),
    "6.5" => Self(5),
    "6.6" => Self(6),
    "6.7" => Self(7),
    "6.8" => Self(8),
});
choices!(RootSignatureVersion { "1.0" => Self::V1_0, "1.1" => Self::V1_1, });
choices!(Class { "b" => Self::Constants, "t" => Self::ReadOnly, "s" => Self::Sampler, "u" => Self::ReadWrite, });

record!(Place { binding: u32, set: u32 });
record!(Shift { class: Class, space: Spaces, shift: u32 });
record!(RegisterBinding { register: Register, space: u32, binding: u32, set: u32 });

impl<'a> Setting<'a> for Spaces {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        if value.is(r#""all""#) { Some(Self::All) } else { u32::read(value).map(Self::One) }
    }

    fn typescript() -> String {
        r#"number | "all""#.into()
    }
}

impl<'a> Setting<'a> for Register {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        let (letter, number) = <&str>::read(value)?.split_at_checked(1)?;
        Some(Self { letter: letter.as_bytes()[0].to_ascii_lowercase(), number: number.parse().ok()? })
    }

    fn typescript() -> String {
        <&str>::typescript()
    }
}

/// Defines that one target alone sees. A name without a text is undefined for it.
#[derive(Clone, Debug, Default, Hash)]
pub struct TargetDefines<'a>(pub Vec<(Target, &'a str, Option<&'a str>)>);

impl<'a> Setting<'a> for TargetDefines<'a> {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        let Value::Map(targets) = value else { return None };
        let mut all = Vec::new();
        for (name, defines) in targets {
            let (target, Value::Map(entries)) = (Target::ALL.into_iter().find(|it| it.name() == name)?, defines) else {
                return None;
            };
            all.extend(Defines::read(defines)?.0.into_iter().map(|(name, text)| (target, name, Some(text))));
            all.extend(entries.iter().filter(|(_, value)| value.is("false")).map(|(name, _)| (target, &**name, None)));
        }
        Some(Self(all))
    }

    fn typescript() -> String {
        format!("Readonly<Partial<Record<{}, {}>>>", Target::typescript(), Defines::typescript())
    }
}
