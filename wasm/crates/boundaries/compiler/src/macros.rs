//! The macros that a source starts with, which may depend on the target.

use preprocess::{Input, SPIRV_MACROS};

use crate::view::View;
use crate::{MatrixPacking, Request, Target};

pub struct Macros<'a> {
    request: &'a Request<'a>,
    defines: Vec<(&'a str, &'a str)>,
    undefines: Vec<&'a str>,
    spirv_version: Option<u8>,
}

/// A define may have parameters.
fn name_of(define: &str) -> &str {
    define.split_once('(').map_or(define, |(name, _)| name)
}

impl<'a> Macros<'a> {
    pub fn of(request: &'a Request<'a>, target: Target) -> Self {
        let (mut defines, mut undefines) = (request.defines.0.clone(), request.undefines.clone());
        for &(_, define, text) in request.target_defines.0.iter().filter(|(owner, ..)| *owner == target) {
            let name = name_of(define);
            defines.retain(|(other, _)| name_of(other) != name);
            undefines.retain(|&other| other != name);
            match text {
                Some(text) => defines.push((define, text)),
                None => undefines.push(name),
            }
        }
        let version = request.vulkan_version.map_or(0, |version| version.0);
        let spirv_version = (!View::of(request, target).is_direct3d()).then_some(version);
        Self { request, defines, undefines, spirv_version }
    }

    /// The names that may mean something else to another target.
    pub fn varying(request: &'a Request<'a>) -> Vec<&'a str> {
        SPIRV_MACROS.into_iter().chain(request.target_defines.0.iter().map(|&(_, define, _)| name_of(define))).collect()
    }

    pub fn agrees_on(&self, other: &Self, name: &str) -> bool {
        let meaning = |it: &Self| {
            let define = it.defines.iter().copied().rfind(|(define, _)| name_of(define) == name);
            (!it.undefines.contains(&name))
                .then_some((define, it.spirv_version.filter(|_| SPIRV_MACROS.contains(&name))))
        };
        meaning(self) == meaning(other)
    }

    pub fn input(&self) -> Input<'_> {
        let request = self.request;
        Input {
            defines: &self.defines,
            undefines: &self.undefines,
            shader_model: request.shader_model.map(|model| model.0),
            spirv_version: self.spirv_version,
            packs_row_major: request.matrix_packing == MatrixPacking::RowMajor,
            expanded: request.root_signature_define,
            ..Input::new(request.name, request.source, request.language())
        }
    }
}
