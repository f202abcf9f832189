//! Root signatures in containers.

use ir::{Diagnostic, Module, Stage};
use root_signature::{RootSignature, Use, Viewer};

use crate::{Class, Container, Program, Range, Shape};

impl Container {
    /// The RTS0 part.
    pub fn root_signature(&mut self, signature: &RootSignature) {
        self.part(b"RTS0", |out| out.words(&signature.words()));
    }
}

/// Refuses a program that uses what the root signature does not bind.
pub fn check_root_signature(signature: &RootSignature, module: &Module, program: &Program) -> Result<(), Diagnostic> {
    let viewer = match module.entry.stage {
        Stage::Vertex => Viewer::Vertex,
        Stage::Fragment => Viewer::Pixel,
        Stage::TessellationControl => Viewer::Hull,
        Stage::TessellationEvaluation => Viewer::Domain,
        Stage::Geometry => Viewer::Geometry,
        Stage::Task => Viewer::Amplification,
        Stage::Mesh => Viewer::Mesh,
        Stage::Compute | ir::ray_stages!() => Viewer::Compute,
    };
    let as_use = |range: &Range| Use {
        name: &module.resources[range.resource].name,
        class: match range.class {
            Class::ReadOnly => root_signature::Class::Srv,
            Class::ReadWrite => root_signature::Class::Uav,
            Class::Constants => root_signature::Class::Cbv,
            Class::Sampler => root_signature::Class::Sampler,
        },
        space: range.space,
        first: range.register,
        count: range.count,
        needs_table: range.shape.is_typed() || range.shape == Shape::TextureBuffer || range.counter_step.is_some(),
        location: module.resources[range.resource].location,
    };
    signature.check(viewer, program.bound_ranges().iter().map(as_use))
}
