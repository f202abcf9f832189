//! Reads JSON, above all the metadata, which `src/metadata.ts` describes, for the structs that C is given.

use std::borrow::Cow;

use compiler::{Setting, Target, Value};

/// Each of the 256 levels that a type may have takes three.
const MAX_DEPTH: u32 = 1024;

pub fn parse(json: &str) -> Value<'_> {
    Value::parse_to_depth(json, MAX_DEPTH).expect("metadata is JSON")
}

pub fn entries<'a>(value: &'a Value<'a>) -> &'a [(Cow<'a, str>, Value<'a>)] {
    if let Value::Map(entries) = value { entries } else { &[] }
}

pub fn items<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    if let Value::List(items) = value { items } else { &[] }
}

/// It is `null` where there is none.
pub fn field<'a>(value: &'a Value<'a>, key: &str) -> &'a Value<'a> {
    entries(value).iter().find(|(name, _)| name == key).map_or(&Value::Word("null"), |(_, value)| value)
}

pub fn number(value: &Value) -> u32 {
    u32::read(value).unwrap_or(0)
}

pub fn text<'a>(value: &'a Value<'a>) -> &'a str {
    Setting::read(value).unwrap_or("")
}

/// What one target has, which may differ from the rest.
pub fn view<'a>(metadata: &'a Value<'a>, target: Target) -> &'a Value<'a> {
    let has_target = |view: &&'a Value| items(field(view, "targets")).iter().any(|it| text(it) == target.name());
    items(field(metadata, "views")).iter().find(has_target).map_or(metadata, |view| field(view, "metadata"))
}

/// `ShaderCross_Counts`, which is laid out as `SDL_ShaderCross_ComputePipelineMetadata` is.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub samplers: u32,
    pub storage_textures: u32,
    pub storage_buffers: u32,
    pub readwrite_storage_textures: u32,
    pub readwrite_storage_buffers: u32,
    pub uniform_buffers: u32,
    pub thread_count: [u32; 3],
}

impl Counts {
    pub fn of(metadata: &Value) -> Self {
        let count = |key| number(field(field(metadata, "counts"), key));
        Self {
            samplers: count("samplers"),
            storage_textures: count("storageTextures") + count("readonlyStorageTextures"),
            storage_buffers: count("storageBuffers") + count("readonlyStorageBuffers"),
            readwrite_storage_textures: count("readwriteStorageTextures"),
            readwrite_storage_buffers: count("readwriteStorageBuffers"),
            uniform_buffers: count("uniformBuffers"),
            thread_count: [0, 1, 2].map(|axis| items(field(metadata, "threadCount")).get(axis).map_or(0, number)),
        }
    }
}
