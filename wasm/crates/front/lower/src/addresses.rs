//! `vk::RawBufferLoad` and `vk::RawBufferStore`: values at device addresses, laid out as in a structured buffer.

use hir::{IntrinsicCall, TypeId};
use intrinsics::numeric::{Scalars, matrix, scalars, vector, with_number};
use ir::{BinaryOp, Op, Part, Problem, Run, Space, Type, Value};

use crate::{Lowerer, Result};

const DEFAULT_ALIGNMENT: u32 = 4;

#[derive(Clone, Copy)]
struct Start {
    address: Value,
    alignment: u32,
}

impl Lowerer<'_> {
    pub fn load_at(&mut self, call: &IntrinsicCall, inputs: &[Value], ty: TypeId) -> Result<Value> {
        let (start, part) = (self.start(inputs[0], inputs.get(1))?, self.stored_part(ty, call.row_major)?);
        let (stored, ty) = (self.load_part(start, part)?, self.ir_type(ty)?);
        self.retype(stored, ty)
    }

    pub fn store_at(&mut self, call: &IntrinsicCall, inputs: &[Value]) -> Result<()> {
        let (start, part) =
            (self.start(inputs[0], inputs.get(2))?, self.stored_part(call.parameters[1].0, call.row_major)?);
        let stored = self.b.module.types.logical(part.ty);
        let value = self.retype(inputs[1], stored)?;
        self.store_in_part(start, part, value)
    }

    fn start(&self, address: Value, alignment: Option<&Value>) -> Result<Start> {
        match alignment.map_or(Some(DEFAULT_ALIGNMENT.into()), |&it| self.b.module.code.constant_bits(it)) {
            Some(bytes) if bytes.is_power_of_two() => Ok(Start { address, alignment: bytes as u32 }),
            _ => self.fail(Problem::NotConstant, "the alignment must be a constant power of two"),
        }
    }

    fn stored_part(&mut self, ty: TypeId, row_major: bool) -> Result<Part> {
        Ok(Part::whole(self.layout(ty, self.options.layout.rule(Space::Storage), row_major, self.b.location)?.ty))
    }

    /// Vulkan has no access that is less aligned than its scalars.
    fn start_of_run(&mut self, start: Start, run: Run) -> Start {
        let alignment = (1 << (start.alignment | run.offset).trailing_zeros()).max(run.scalar.bytes());
        Start { address: with_number(&mut self.b, BinaryOp::Add, start.address, run.offset), alignment }
    }

    fn child_parts(&mut self, part: Part) -> Result<Vec<Part>> {
        let count = self.b.module.types.child_count(part.ty);
        self.spend(count)?;
        Ok((0..count).map(|at| part.child(&self.b.module.types, at)).collect())
    }

    fn load_part(&mut self, start: Start, part: Part) -> Result<Value> {
        let ty = self.b.module.types.logical(part.ty);
        if self.b.module.types.is_aggregate(ty) {
            let children = self.child_parts(part)?.into_iter().map(|child| self.load_part(start, child));
            let children = children.collect::<Result<Scalars>>()?;
            return Ok(self.b.construct(ty, &children));
        }
        let mut components = [start.address; 16];
        for run in part.runs(&self.b.module.types) {
            let Start { address, alignment } = self.start_of_run(start, run);
            let loaded = self.b.emit(Op::LoadAt { alignment }, ir::TypeId::vector(run.scalar, run.size), &[address]);
            if ty.components().is_some() {
                return Ok(loaded);
            }
            run.components().zip(self.b.children(loaded)).for_each(|(at, scalar)| components[at] = scalar);
        }
        let Type::Matrix { columns, rows, .. } = self.b.module.types[ty] else { unreachable!("a vector is one run") };
        let columns = components.chunks(rows.into()).take(columns.into());
        let columns: Scalars = columns.map(|column| vector(&mut self.b, column)).collect();
        Ok(matrix(&mut self.b, &columns))
    }

    fn store_in_part(&mut self, start: Start, part: Part, value: Value) -> Result<()> {
        if self.b.module.types.is_aggregate(part.ty) {
            let mut children = self.child_parts(part)?.into_iter().zip(self.b.children(value));
            return children.try_for_each(|(child, value)| self.store_in_part(start, child, value));
        }
        let components = scalars(&mut self.b, value);
        for run in part.runs(&self.b.module.types) {
            let Start { address, alignment } = self.start_of_run(start, run);
            let stored = vector(&mut self.b, &run.components().map(|at| components[at]).collect::<Scalars>());
            self.b.emit(Op::StoreAt { alignment }, ir::TypeId::VOID, &[address, stored]);
        }
        Ok(())
    }
}
