//! The RDAT part: what the Direct3D 12 runtime knows of a library, since it never reads the bitcode.
//!
//! The validator makes the part again and compares bytes, so everything has one right place, and nothing comes twice.

use d3d::{Class, Container, Feature, Intrinsic, Op, Range, Ty};
use ir::{Subobject, SubobjectKind};

use super::Library;
use crate::{Shader, pipeline, reflection};

const VERSION: u32 = 0x10;
const NONE: u32 = u32::MAX;

/// The lowest shader model that has each group of features, highest first.
const MODELS: [(u64, u32); 4] = [
    (Feature::COMPARE_GRADIENT_OR_BIAS, 8),
    (Feature::ADVANCED_TEXTURES | Feature::WRITABLE_MULTISAMPLE, 7),
    (Feature::RESOURCE_HEAP | Feature::SAMPLER_HEAP, 6),
    (Feature::RAYS_1_1, 5),
];

/// Runs of bytes, each of which is kept once.
#[derive(Default)]
struct Pool {
    bytes: Vec<u8>,
    runs: Vec<std::ops::Range<usize>>,
}

impl Pool {
    /// Gives its offset.
    fn add(&mut self, run: &[u8]) -> u32 {
        let known = self.runs.iter().find(|&known| self.bytes[known.clone()] == *run).map(|known| known.start);
        known.unwrap_or_else(|| {
            let start = self.bytes.len();
            self.bytes.extend_from_slice(run);
            self.runs.push(start..self.bytes.len());
            start
        }) as u32
    }
}

fn bytes_of(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[derive(Default)]
struct Pools {
    strings: Pool,
    lists: Pool,
    blobs: Pool,
}

impl Pools {
    fn string(&mut self, text: &str) -> u32 {
        self.strings.add(&[text.as_bytes(), &[0]].concat())
    }

    fn list(&mut self, items: &[u32]) -> u32 {
        self.lists.add(&bytes_of(&[&[items.len() as u32], items].concat())) / 4
    }

    fn resource(&mut self, range: &Range, module: &ir::Module) -> [u32; 8] {
        let name = self.string(&reflection::resource_name(&module.resources[range.resource].name));
        let flags = [range.coherent, range.counter_step.is_some(), range.rasterizer_ordered, false, range.atomic64];
        let flags =
            flags.into_iter().rev().fold(0, |all, flag| all << 1 | u32::from(flag && range.class == Class::ReadWrite));
        [
            range.class as u32,
            range.shape as u32,
            range.id,
            range.space,
            range.register,
            range.last_register(),
            name,
            flags,
        ]
    }

    fn function(&mut self, shader: &Shader, ranges: &[&Range]) -> [u32; 13] {
        let ir::Module { entry, rays, types, .. } = shader.module;
        let (symbol, name) = (self.string(&rays.symbol), self.string(&entry.name));
        let is_used =
            |it: &Range| shader.program.bound_ranges().iter().any(|own| (own.class, own.id) == (it.class, it.id));
        let used: Vec<u32> = (0..).zip(ranges).filter(|(_, range)| is_used(range)).map(|(index, _)| index).collect();
        let used = if used.is_empty() { NONE } else { self.list(&used) };
        let [payload, attributes] = [0, 1].map(|at| rays.parameters.get(at).map_or(0, |&ty| types.packed(ty).0));
        // These two are only said of the whole library.
        let features = shader.features & !(Feature::MANY_UAVS | Feature::RASTERIZER_ORDERED);
        let kind = pipeline::stage_kind(entry.stage);
        let target = kind << 16 | 6 << 4 | lowest_model(shader);
        [
            symbol,
            name,
            used,
            NONE,
            kind,
            payload,
            attributes,
            features as u32,
            (features >> 32) as u32,
            1 << kind,
            target,
            0,
            NONE,
        ]
    }

    fn subobject(&mut self, subobject: &Subobject) -> [u32; 6] {
        use SubobjectKind::*;
        let Subobject { name, kind, numbers, texts, .. } = subobject;
        let code = [0, 1, 2, 8, 9, 10, 12, 11, 11][*kind as usize];
        let mut row = [code, self.string(name), 0, 0, 0, 0];
        match kind {
            StateObjectConfig | ShaderConfig | PipelineConfig | PipelineConfig1 => {
                row[2..][..numbers.len()].copy_from_slice(numbers);
            }
            GlobalRootSignature | LocalRootSignature => {
                (row[2], row[3]) = (self.blobs.add(&bytes_of(numbers)), 4 * numbers.len() as u32);
            }
            Association => {
                row[2] = self.string(&texts[0].0);
                let exports = texts[1].0.split(';').map(str::trim).filter(|export| !export.is_empty());
                let exports: Vec<u32> = exports.map(|export| self.string(export)).collect();
                row[3] = self.list(&exports);
            }
            TriangleHitGroup | ProceduralHitGroup => {
                row[2] = (*kind == ProceduralHitGroup).into();
                row[3..].iter_mut().zip(texts).for_each(|(word, (shader, _))| *word = self.string(shader));
            }
        }
        row
    }
}

/// What the runtime may translate the function to, whatever the library's own model is.
fn lowest_model(shader: &Shader) -> u32 {
    let program = &shader.program;
    let of_features = MODELS.iter().find(|(features, _)| shader.features & features != 0).map_or(3, |it| it.1);
    program.order.iter().fold(of_features, |model, &id| {
        model.max(match program[id].op {
            Op::Intrinsic(Intrinsic::Atomic | Intrinsic::AtomicCompareExchange) if program[id].ty == Ty::I64 => 6,
            Op::Intrinsic(Intrinsic::WaveMatch | Intrinsic::WaveMultiPrefixOp) => 5,
            _ => 0,
        })
    })
}

fn table(words: &[u32], width: usize) -> Vec<u8> {
    match words.len() / width {
        0 => Vec::new(),
        rows => bytes_of(&[&[rows as u32, 4 * width as u32], words].concat()),
    }
}

pub fn write(library: &Library, out: &mut Container) {
    let (whole, mut pools) = (&library.whole, Pools::default());
    pools.string("");
    let (mut ranges, mut resources, mut functions, mut subobjects) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for class in [Class::Constants, Class::Sampler, Class::ReadOnly, Class::ReadWrite] {
        ranges.extend(whole.program.bound_ranges().iter().filter(|range| range.class == class));
    }
    ranges.iter().for_each(|range| resources.extend(pools.resource(range, whole.module)));
    library.shaders.iter().for_each(|shader| functions.extend(pools.function(shader, &ranges)));
    whole.module.rays.subobjects.iter().for_each(|subobject| subobjects.extend(pools.subobject(subobject)));

    let parts = [
        (1, pools.strings.bytes),
        (3, table(&resources, 8)),
        (4, table(&functions, 13)),
        (2, pools.lists.bytes),
        (5, pools.blobs.bytes),
        (6, table(&subobjects, 6)),
    ];
    let parts = parts.iter().filter(|(_, bytes)| !bytes.is_empty());
    out.words(&[VERSION, parts.clone().count() as u32]);
    parts.clone().for_each(|_| out.words(&[0]));
    for (index, (kind, bytes)) in (2..).zip(parts) {
        out.patch(4 * index, out.offset());
        out.words(&[*kind, bytes.len().next_multiple_of(4) as u32]);
        out.bytes.extend_from_slice(bytes);
        out.align();
    }
}
