//! What a request means for each target. Targets that come to the same share the work.

use lower::BufferLayout as Layout;
use passes::SystemValues;
use plan::{Numbering, direct3d};

use crate::{BufferLayout, Convention, Request, Target};

/// All that can make the shader differ from one target to another, besides `targetDefines`.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub convention: plan::Convention,
    pub layout: Layout,
    pub numbering: Numbering<'a>,
    pub system_values: SystemValues,
}

impl<'a> View<'a> {
    pub fn of(request: &'a Request, target: Target) -> Self {
        let (has_registers, has_direct3d_ids) = match target {
            Target::Dxil | Target::Dxbc => (true, true),
            Target::Hlsl => (false, true),
            Target::Spirv | Target::Msl | Target::Wgsl => (false, false),
        };
        let convention = match request.convention {
            Convention::Sdl => plan::Convention::Sdl,
            Convention::Native if has_registers => plan::Convention::Direct3d,
            Convention::Native => plan::Convention::Vulkan,
        };
        let numbering = Numbering {
            shifts: &request.register_shifts,
            shifts_unnumbered: request.auto_shift_bindings,
            registers: &request.register_bindings,
            globals: request.globals_binding,
            resource_heap: request.resource_heap_binding,
            sampler_heap: request.sampler_heap_binding,
            counter_heap: request.counter_heap_binding,
            flattens_arrays: request.flatten_resource_arrays,
        };
        Self {
            convention,
            layout: layout(request.buffer_layout, convention),
            numbering: if has_registers { Numbering::default() } else { numbering },
            system_values: SystemValues {
                direct3d_position_w: request.direct3d_position_w && !is_direct3d(convention),
                direct3d_vertex_ids: request.direct3d_vertex_ids && !has_direct3d_ids,
                direct3d_instance_ids: request.direct3d_instance_ids && !has_direct3d_ids,
                // Only Vulkan's y points down.
                invert_y: request.invert_y && target == Target::Spirv,
            },
        }
    }

    pub fn is_direct3d(&self) -> bool {
        is_direct3d(self.convention)
    }

    /// Of two views of one request.
    pub fn is_like(&self, other: &Self) -> bool {
        let facts = |it: &Self| (it.is_direct3d(), it.layout, it.numbering, it.system_values);
        facts(self) == facts(other)
    }
}

fn is_direct3d(convention: plan::Convention) -> bool {
    match convention {
        plan::Convention::Direct3d => true,
        plan::Convention::Sdl | plan::Convention::Vulkan => false,
    }
}

/// Where DXC departs from a layout's rules, the native convention does too.
fn layout(asked: Option<BufferLayout>, convention: plan::Convention) -> Layout {
    use plan::Convention::{Direct3d, Sdl, Vulkan};
    match (asked, convention) {
        (None | Some(BufferLayout::Direct3d), Direct3d) => Layout::Dxil,
        (None, Sdl | Vulkan) | (Some(BufferLayout::Vulkan), _) => Layout::Vulkan,
        (Some(BufferLayout::Direct3d), Sdl | Vulkan) => Layout::Direct3d,
        (Some(BufferLayout::OpenGl), _) => Layout::OpenGl,
        (Some(BufferLayout::Scalar), Sdl) => Layout::C,
        (Some(BufferLayout::Scalar), Direct3d | Vulkan) => Layout::DxcScalar,
    }
}

/// Targets that are written from one module.
#[derive(Debug)]
pub struct Group<'a> {
    pub view: View<'a>,
    pub targets: Vec<Target>,
}

impl<'a> Group<'a> {
    /// There is always one: metadata alone is that of SPIR-V.
    pub fn all(request: &'a Request, targets: &[Target]) -> Vec<Self> {
        let mut groups = vec![Self { view: View::of(request, first(targets)), targets: Vec::new() }];
        for &target in targets {
            let view = View::of(request, target);
            match groups.iter_mut().find(|group| group.view.is_like(&view)) {
                Some(group) => group.targets.push(target),
                None => groups.push(Self { view, targets: vec![target] }),
            }
        }
        groups
    }

    pub fn wants(&self, target: Target) -> bool {
        self.targets.contains(&target)
    }

    pub fn wants_text(&self) -> bool {
        self.targets.iter().any(|target| match target {
            Target::Msl | Target::Hlsl | Target::Wgsl => true,
            Target::Spirv | Target::Dxil | Target::Dxbc => false,
        })
    }

    /// The targets whose signatures are the source's own.
    pub fn native_containers(&self) -> Vec<direct3d::Target> {
        let containers = [(Target::Dxil, direct3d::Target::Dxil), (Target::Dxbc, direct3d::Target::Dxbc)];
        containers.into_iter().filter(|&(it, _)| self.view.is_direct3d() && self.wants(it)).map(|(_, it)| it).collect()
    }
}

/// The target that a reading is made for.
pub fn first(targets: &[Target]) -> Target {
    targets.first().copied().unwrap_or(Target::Spirv)
}
