use ir::{Location, Stage};
use metadata::{Access, Image, Resource};
use plan::{Counts, Descriptor, Kind, Options, Slot, Usage};
use spirv_decl::spirv::Dim;
use spirv_decl::{EntryPoint, Module, ResourceKind, Result};

use crate::layouts::{LaidOut, scalar};
use crate::usage;

/// An entry point's resources, with SDL GPU's counts if it has the stage.
pub(crate) fn reflect<'a>(
    module: &Module,
    declared: &[spirv_decl::Resource<'a>],
    entry: &EntryPoint,
    stage: Option<Stage>,
) -> Result<(Vec<Resource<'a, LaidOut>>, Option<Counts>)> {
    let mut descriptors = describe(declared);
    usage::record(module, entry, declared, &mut descriptors)?;
    let (slots, counts) = match stage {
        Some(stage) => {
            let placement = plan::place(stage, &descriptors, Options { settled: true, ..Options::default() });
            (placement.slots, Some(placement.counts))
        }
        None => {
            let slot = |it: &Descriptor| Slot { set: it.set, binding: it.binding, usage: it.usage, ..Slot::default() };
            (descriptors.iter().map(slot).collect(), None)
        }
    };
    // What a lone entry point neither uses nor has a slot for is still part of the module's interface.
    let is_listed = |&index: &usize| {
        declared[index].alias_of.is_none()
            && (module.entry_points.len() == 1 || slots[index].kept || slots[index].usage.used)
    };
    let convert = |index: usize| {
        let (it, descriptor) = (&declared[index], &descriptors[index]);
        let image = match it.kind {
            ResourceKind::Image(it) | ResourceKind::Combined(it) => Some(image(module, it)),
            _ => None,
        };
        Resource {
            name: it.name,
            direct3d: None,
            cursor: Default::default(),
            kind: descriptor.kind,
            access: match (it.readable, it.writable) {
                (_, false) => Access::Read,
                (false, true) => Access::Write,
                (true, true) => Access::ReadWrite,
            },
            count: descriptor.count(),
            slot: slots[index],
            sampler: descriptor.twin.map(|twin| slots[twin]),
            image,
            contents: matches!(descriptor.kind, Kind::UniformBuffer | Kind::PushConstants | Kind::StorageBuffer)
                .then_some(if it.is_words { LaidOut::WORDS } else { it.ty.into() }),
            counter: it.counter.filter(is_listed).map(|counter| declared[counter].name),
            input_attachment: it.input_attachment,
            heap: None,
            is_shader_record: false,
        }
    };
    Ok(((0..declared.len()).filter(is_listed).map(convert).collect(), counts))
}

/// One descriptor for each resource, and after those one for the sampler of each combined one.
fn describe<'a>(declared: &[spirv_decl::Resource<'a>]) -> Vec<Descriptor<'a>> {
    let describe = |it: &spirv_decl::Resource<'a>| Descriptor {
        name: it.name,
        kind: match it.kind {
            ResourceKind::UniformBuffer => Kind::UniformBuffer,
            ResourceKind::PushConstants => Kind::PushConstants,
            ResourceKind::StorageBuffer => Kind::StorageBuffer,
            ResourceKind::Sampler => Kind::Sampler,
            ResourceKind::AccelerationStructure => Kind::AccelerationStructure,
            ResourceKind::Image(image) | ResourceKind::Combined(image) => match image.dimension {
                Dim::DimBuffer => Kind::TexelBuffer,
                Dim::DimSubpassData => Kind::SubpassInput,
                _ => Kind::Texture,
            },
        },
        writable: it.writable,
        set: it.set,
        binding: it.binding,
        array: it.array,
        usage: Usage::default(),
        twin: None,
        samples: None,
        is_counter: false,
        location: Location::UNKNOWN,
    };
    let mut descriptors: Vec<_> = declared.iter().map(describe).collect();
    for (index, resource) in declared.iter().enumerate() {
        if let Some(counter) = resource.counter {
            descriptors[counter].is_counter = true;
        }
        if let ResourceKind::Combined(_) = resource.kind {
            descriptors[index].twin = Some(descriptors.len());
            descriptors.push(Descriptor { kind: Kind::Sampler, twin: Some(index), ..descriptors[index] });
        }
    }
    descriptors
}

fn image(module: &Module, image: spirv_decl::Image) -> Image {
    Image {
        dimension: match image.dimension {
            Dim::Dim1D => "1d",
            Dim::Dim2D => "2d",
            Dim::Dim3D => "3d",
            Dim::DimCube => "cube",
            Dim::DimRect => "rect",
            Dim::DimBuffer => "buffer",
            Dim::DimSubpassData => "subpass",
            Dim::DimTileImageDataEXT => "tile",
        },
        arrayed: image.arrayed,
        multisampled: image.multisampled,
        storage: image.storage && image.dimension != Dim::DimSubpassData,
        depth: image.depth,
        scalar: scalar(module.ty(image.component)),
        format: ir::ImageFormat::ALL[image.format as usize],
    }
}
