//! The macros that DXC 1.8 defines.

use source::{Interner, Symbol};

use crate::expand::Meaning;
use crate::run::{Outcome, Preprocessor};
use crate::token::{Kind, Token};
use crate::{Input, TargetStage};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    File,
    Line,
    Counter,
    IncludeLevel,
    /// A fixed string stands for the date and the time, since the same input must give the same bytes.
    String(&'static str),
    /// `__SHADER_TARGET_STAGE`
    Stage(Option<TargetStage>),
    Pragma,
    HasInclude,
    /// `__has_feature` and the like, which answer no.
    HasFeature,
}

/// Those that only a reading for SPIR-V defines.
pub const SPIRV_MACROS: [&str; 3] = ["__spirv__", "__SPIRV_MAJOR_VERSION__", "__SPIRV_MINOR_VERSION__"];

const NUMBERS: &[(&str, &str)] = &[
    ("__hlsl_dx_compiler", "1"),
    ("__DXC_VERSION_MAJOR", "1"),
    ("__DXC_VERSION_MINOR", "8"),
    ("__DXC_VERSION_RELEASE", "2502"),
    ("__DXC_VERSION_COMMITS", "8"),
    ("__SHADER_STAGE_PIXEL", "0"),
    ("__SHADER_STAGE_VERTEX", "1"),
    ("__SHADER_STAGE_GEOMETRY", "2"),
    ("__SHADER_STAGE_HULL", "3"),
    ("__SHADER_STAGE_DOMAIN", "4"),
    ("__SHADER_STAGE_COMPUTE", "5"),
    ("__SHADER_STAGE_LIBRARY", "6"),
    ("__SHADER_STAGE_MESH", "13"),
    ("__SHADER_STAGE_AMPLIFICATION", "14"),
    ("__SHADER_TARGET_MAJOR", "6"),
    ("__clang__", "1"),
    ("__llvm__", "1"),
    ("__GNUC__", "4"),
];

const BUILTINS: &[(&str, Builtin)] = &[
    ("__FILE__", Builtin::File),
    ("__LINE__", Builtin::Line),
    ("__COUNTER__", Builtin::Counter),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__DATE__", Builtin::String("\"Jan  1 1970\"")),
    ("__TIME__", Builtin::String("\"00:00:00\"")),
    ("_Pragma", Builtin::Pragma),
    ("__has_include", Builtin::HasInclude),
    ("__has_feature", Builtin::HasFeature),
    ("__has_extension", Builtin::HasFeature),
    ("__has_builtin", Builtin::HasFeature),
    ("__has_attribute", Builtin::HasFeature),
    ("__has_cpp_attribute", Builtin::HasFeature),
    ("__has_warning", Builtin::HasFeature),
];

/// Those that mean the same in every compile.
pub(crate) fn constant_macros(names: &mut Interner) -> Vec<(Symbol, Meaning)> {
    let mut macros: Vec<_> =
        NUMBERS.iter().map(|(name, value)| (names.intern(name), Meaning::Number(names.intern(value)))).collect();
    macros.extend(BUILTINS.iter().map(|&(name, builtin)| (names.intern(name), Meaning::Builtin(builtin))));
    macros
}

impl Preprocessor<'_> {
    /// Those that depend on the input.
    pub(crate) fn define_builtins(&mut self, input: &Input) {
        self.define_number("__HLSL_VERSION", if input.language.is_2021() { "2021" } else { "2018" });
        // 16-bit types need shader model 6.2.
        let model = input.shader_model.unwrap_or(if input.language.enable_16bit_types { 2 } else { 0 });
        self.define_number("__SHADER_TARGET_MINOR", &model.to_string());
        if let Some(minor) = input.spirv_version {
            for (name, value) in SPIRV_MACROS.into_iter().zip(["1", "1", &minor.to_string()]) {
                self.define_number(name, value);
            }
        }
        if input.language.enable_16bit_types {
            self.define_number("__HLSL_ENABLE_16_BIT", "1");
        }
        let name = self.names.intern("__SHADER_TARGET_STAGE");
        self.define(name, Meaning::Builtin(Builtin::Stage(input.stage)));
    }

    fn define_number(&mut self, name: &str, value: &str) {
        let (name, value) = (self.names.intern(name), self.names.intern(value));
        self.define(name, Meaning::Number(value));
    }

    /// The operators among them are left for the code that knows their context.
    pub(crate) fn expand_builtin(&mut self, name: Token, builtin: Builtin) -> Outcome<Token> {
        let position = || self.sources.position(name.location);
        let (kind, text) = match builtin {
            Builtin::File => {
                let file = position().map_or("", |position| position.file);
                (Kind::String, format!("\"{}\"", file.replace('\\', "\\\\").replace('"', "\\\"")))
            }
            Builtin::Line => (Kind::Number, position().map_or(0, |position| position.line).to_string()),
            Builtin::Counter => {
                self.counter += 1;
                (Kind::Number, (self.counter - 1).to_string())
            }
            Builtin::IncludeLevel => (Kind::Number, (self.frames.len() - 1).to_string()),
            Builtin::String(text) => (Kind::String, text.into()),
            Builtin::Stage(stage) => {
                self.output.depends_on_stage = true;
                (Kind::Number, (stage.unwrap_or(TargetStage::Library) as u32).to_string())
            }
            Builtin::Pragma | Builtin::HasInclude | Builtin::HasFeature => return Ok(name),
        };
        self.spend(text.len(), name.location)?;
        Ok(Token { kind, symbol: self.names.intern(&text), ..name })
    }
}
