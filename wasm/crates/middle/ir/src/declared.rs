//! The contents of buffers as the source declared them, for DXIL's reflection.
//!
//! A laid-out type has names and offsets, but no `bool`, minimum precision, bit-field or matrix of one row.

use crate::{Arena, ResourceId, Scalar, TypeId};

crate::ids! { DeclaredStructId }

#[derive(Clone, Debug, Default)]
pub struct DeclaredBuffers {
    /// Each comes after those that it holds.
    pub structs: Arena<DeclaredStructId, DeclaredStruct>,
    /// In the order of their resources.
    pub buffers: Vec<DeclaredBuffer>,
}

impl DeclaredBuffers {
    pub fn of(&self, resource: ResourceId) -> Option<&DeclaredBuffer> {
        self.buffers.binary_search_by_key(&resource.0, |buffer| buffer.resource.0).ok().map(|at| &self.buffers[at])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct DeclaredBuffer {
    pub resource: ResourceId,
    /// The template argument, or the members of a block.
    pub contents: DeclaredType,
    /// A `cbuffer`, a `tbuffer` or `$Globals`, whose members are variables of their own.
    pub is_block: bool,
    /// Of an array of buffers.
    pub dimensions: u32,
}

#[derive(Clone, Debug)]
pub struct DeclaredStruct {
    /// With its namespaces. It may be empty, and need not be unique.
    pub name: String,
    /// Has the members' names and offsets: those in a constant buffer, if any holds the struct.
    pub laid_out: TypeId,
    /// One for each member of `laid_out`.
    pub members: Vec<DeclaredMember>,
}

#[derive(Clone, Debug)]
pub struct DeclaredMember {
    pub ty: DeclaredType,
    pub is_base: bool,
    /// The name and width of each bit-field that shares the member.
    pub bit_fields: Vec<(String, u8)>,
}

#[derive(Clone, Copy, Debug)]
pub struct DeclaredType {
    pub element: DeclaredElement,
    /// Of an array, over all its dimensions.
    pub length: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub enum DeclaredElement {
    Number { scalar: Scalar, min_precision: bool, shape: DeclaredShape },
    Struct(DeclaredStructId),
}

#[derive(Clone, Copy, Debug)]
pub enum DeclaredShape {
    Scalar,
    Vector(u8),
    /// HLSL's rows and columns.
    Matrix {
        rows: u8,
        columns: u8,
        row_major: bool,
    },
}
