//! Reads and writes the leaves of the stage's inputs and outputs.

use hir::TypeId;
use intrinsics::numeric::vector;
use ir::{
    Binding, BuiltIn, DeclaredAs, InputId, Interpolation, Op, OutputId, PrimitiveOp, Rate, Sampling, Value, Varying,
};
use smallvec::SmallVec;

use crate::convert::Pieces;
use crate::interface::Leaf;
use crate::semantics::{self, Meaning};
use crate::{Lowerer, Result};

/// A leaf, and its vertex or primitive if its rate is indexed.
#[derive(Clone, Copy)]
pub struct Port<'l> {
    pub leaf: &'l Leaf<'l>,
    pub index: Option<Value>,
}

impl Lowerer<'_> {
    pub fn load_slot(&mut self, Port { leaf, index }: Port, slot: u16, ty: ir::TypeId) -> Value {
        let op = match leaf.side.is_output() {
            true => Op::Primitive(PrimitiveOp::LoadOutput { output: OutputId(leaf.varying), slot }),
            false => Op::LoadInput { input: InputId(leaf.varying), slot },
        };
        let is_computed = index.is_some_and(|index| self.b.module.code.constant_bits(index).is_none());
        self.b.module.entry.primitives.picks_vertex |= is_computed && !leaf.side.is_output();
        self.b.emit(op, ty, index.as_slice())
    }

    pub fn store_slot(&mut self, Port { leaf, index }: Port, slot: u16, value: Value) {
        let op = Op::StoreOutput { output: OutputId(leaf.varying), slot };
        self.b.emit(op, ir::TypeId::VOID, &[value, index.unwrap_or(value)][..1 + usize::from(index.is_some())]);
    }

    fn varying_type(&self, leaf: &Leaf) -> ir::TypeId {
        let module = &self.b.module;
        (if leaf.side.is_output() { module.outputs.items() } else { module.inputs.items() })[leaf.varying as usize].ty
    }

    pub fn read_leaf(&mut self, port: Port) -> Result<Value> {
        let leaf = port.leaf;
        let ty = self.ir_type(leaf.ty)?;
        let (count, from) = match leaf.meaning {
            _ if leaf.is_absent() => return Ok(self.b.zero(ty)),
            _ if leaf.is_list() => (self.info(leaf.ty)?.leaves, TypeId::FLOAT),
            Meaning::BuiltIn(built_in) => (1, semantics::built_in_type(built_in)),
            _ if let Some(rows) = self.matrix_rows(leaf)? => return self.read_rows(port, rows),
            _ => {
                let value = self.read_slots(port, self.varying_type(leaf), &mut 0);
                return self.retype(value, ty);
            }
        };
        let slot_type = self.ir_type(from)?;
        let read = |at| (self.load_slot(port, (leaf.first_slot + at) as u16, slot_type), from);
        let mut pieces: Pieces = (0..count).rev().map(read).collect();
        self.assemble(&mut pieces, leaf.ty)
    }

    fn read_slots(&mut self, port: Port, ty: ir::TypeId, slot: &mut u16) -> Value {
        if ty.components().is_some() {
            *slot += 1;
            return self.load_slot(port, *slot - 1, ty);
        }
        let (child, count) = (self.b.module.types.child(ty, 0), self.b.module.types.child_count(ty));
        let children: SmallVec<[Value; 4]> = (0..count).map(|_| self.read_slots(port, child, slot)).collect();
        self.b.construct(ty, &children)
    }

    pub fn write_leaf(&mut self, port: Port, value: Value) -> Result<()> {
        let leaf = port.leaf;
        let Varying { ty, binding, .. } = self.b.module.outputs[OutputId(leaf.varying)];
        let Binding::BuiltIn(built_in) = binding else {
            if let Some(rows) = self.matrix_rows(leaf)? {
                return self.write_rows(port, rows, value);
            }
            let value = self.retype(value, ty)?;
            self.write_slots(port, value, &mut 0);
            return Ok(());
        };
        let (mut pieces, mut slot) = (Pieces::from_slice(&[(value, leaf.ty)]), leaf.first_slot as u16);
        for _ in 0..if leaf.is_list() { self.info(leaf.ty)?.leaves } else { 1 } {
            let value = self.assemble(&mut pieces, semantics::built_in_type(built_in))?;
            self.write_slots(port, value, &mut slot);
        }
        Ok(())
    }

    fn write_slots(&mut self, port: Port, value: Value, slot: &mut u16) {
        if self.b.ty(value).components().is_none() {
            return self.b.children(value).into_iter().for_each(|child| self.write_slots(port, child, slot));
        }
        self.store_slot(port, *slot, value);
        *slot += 1;
    }

    /// Writes the scalars of a leaf of a mesh from `first` on, and leaves the others to other threads.
    pub fn write_scalars(&mut self, leaf: &Leaf, index: Value, first: u32, scalars: &[Value]) -> Result<()> {
        let (scalar, width) = self.b.module.types.slots(self.varying_type(leaf)).1.shape();
        let scalars: SmallVec<[Value; 16]> = scalars.iter().map(|&value| self.cast(value, scalar)).collect();
        let transposed = self.matrix_rows(leaf)?.filter(|rows| rows.is_transposed);
        let (output, width) = (OutputId(leaf.varying), usize::from(width));
        let mut at = 0;
        while at < scalars.len() {
            let position = (leaf.first_slot + first) as usize + at;
            let (slot, component) =
                transposed.map_or((position / width, position % width), |rows| rows.place_of(position));
            let (slot, component) = (slot as u16, component as u8);
            if let Some(whole) = scalars.get(at..at + width).filter(|_| component == 0 && transposed.is_none()) {
                let value = vector(&mut self.b, whole);
                self.store_slot(Port { leaf, index: Some(index) }, slot, value);
                at += width;
            } else {
                let op = Op::Primitive(PrimitiveOp::StoreComponent { output, slot, component });
                self.b.emit(op, ir::TypeId::VOID, &[scalars[at], index]);
                at += 1;
            }
        }
        Ok(())
    }

    /// A scalar built-in that an intrinsic reads.
    pub fn read_built_in(&mut self, built_in: BuiltIn) -> Value {
        if built_in == BuiltIn::HelperInvocation && !self.program.entry.stage.shades_fragments() {
            return self.b.bool(false);
        }
        let ty = ir::TypeId::scalar(self.numeric(semantics::built_in_type(built_in)).0.machine());
        let (binding, inputs) = (Binding::BuiltIn(built_in), &mut self.b.module.inputs);
        let known = inputs.iter().find(|(_, input)| input.binding == binding).map(|(id, _)| id);
        let input = known.unwrap_or_else(|| {
            let is_flat = self.program.entry.stage.shades_fragments();
            inputs.push(Varying {
                name: format!("{built_in:?}"),
                semantic: None,
                ty,
                binding,
                rate: Rate::Invocation,
                interpolation: if is_flat { Interpolation::Flat } else { Interpolation::default() },
                sampling: Sampling::Center,
                declared: DeclaredAs::default(),
                invariant: false,
                location: self.b.location,
            })
        });
        self.b.emit(Op::LoadInput { input, slot: 0 }, ty, &[])
    }
}
