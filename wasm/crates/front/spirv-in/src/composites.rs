//! Building composites and taking them apart.

use ir::{Op as Ir, Scalar, Type, TypeId, Value};
use spirv::Op;
use spirv_decl::{Id, Instruction, Result};

use crate::reader::{Reader, Values};

impl Reader<'_> {
    pub fn composite(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        if inst.op == Op::CompositeConstruct {
            return self.construct(ty, inst.rest(2));
        }
        let first = self.value(inst.word(2)?)?;
        match inst.op {
            Op::CompositeExtract => inst.rest(3).iter().try_fold(first, |parent, &index| self.extract(parent, index)),
            Op::CompositeInsert => {
                let composite = self.value_as(inst.word(3)?, ty)?;
                self.insert(composite, inst.rest(4), first)
            }
            Op::VectorShuffle => {
                let second = self.value(inst.word(3)?)?;
                self.shuffle(ty, [first, second], inst.rest(4))
            }
            Op::VectorExtractDynamic => {
                let (scalar, _) = self.vector_shape(self.b.ty(first))?;
                let index = self.scalar_index(inst.word(3)?)?;
                Ok(self.b.emit(Ir::ExtractDynamic, TypeId::scalar(scalar), &[first, index]))
            }
            Op::VectorInsertDynamic => {
                let (scalar, _) = self.vector_shape(self.b.ty(first))?;
                let component = self.value_as(inst.word(3)?, TypeId::scalar(scalar))?;
                let index = self.scalar_index(inst.word(4)?)?;
                Ok(self.b.emit(Ir::InsertDynamic, self.b.ty(first), &[first, component, index]))
            }
            Op::Select => {
                if self.b.ty(first) != TypeId::BOOL {
                    self.cast(first, ty.with_scalar(Scalar::Bool))?;
                }
                let choices = self.values_as(&[inst.word(3)?, inst.word(4)?], ty)?;
                Ok(self.b.select(first, choices[0], choices[1]))
            }
            _ => self.copy_logical(first, ty),
        }
    }

    pub fn vector_shape(&self, ty: TypeId) -> Result<(Scalar, u8)> {
        match self.b.module.types[ty] {
            Type::Vector(scalar, size) => Ok((scalar, size)),
            _ => self.invalid(&format!("expected a vector, but found {}", self.describe(ty))),
        }
    }

    pub fn construct(&mut self, ty: TypeId, parts: &[Id]) -> Result<Value> {
        const MISCOUNT: &str = "a composite has the wrong number of parts";
        let count = self.b.module.types.child_count(ty) as usize;
        let mut children = Values::new();
        if let Some((scalar, _)) = ty.components() {
            let mut total = 0;
            for &part in parts {
                let value = self.value(part)?;
                let like = self.b.ty(value).with_scalar(scalar);
                children.push(self.cast(value, like)?);
                total += self.b.module.types.child_count(like).max(1) as usize;
            }
            self.require(total == count && count != 0, MISCOUNT)?;
        } else {
            self.require(parts.len() == count, MISCOUNT)?;
            for (index, &part) in (0..).zip(parts) {
                children.push(self.value_as(part, self.b.module.types.child(ty, index))?);
            }
        }
        Ok(self.b.construct(ty, &children))
    }

    fn extract(&mut self, composite: Value, index: u32) -> Result<Value> {
        let count = self.b.module.types.child_count(self.b.ty(composite));
        self.require(index < count, "an index is outside its composite")?;
        Ok(self.b.extract(composite, index))
    }

    /// Recurses no deeper than types nest.
    fn insert(&mut self, composite: Value, path: &[u32], child: Value) -> Result<Value> {
        let Some((&index, rest)) = path.split_first() else { return self.cast(child, self.b.ty(composite)) };
        let old = self.extract(composite, index)?;
        let new = self.insert(old, rest, child)?;
        Ok(self.b.insert(composite, index, new))
    }

    fn shuffle(&mut self, ty: TypeId, sources: [Value; 2], picks: &[u32]) -> Result<Value> {
        const UNDEFINED: u32 = u32::MAX;
        let (scalar, size) = self.vector_shape(ty)?;
        let (first_scalar, first_size) = self.vector_shape(self.b.ty(sources[0]))?;
        let (second_scalar, _) = self.vector_shape(self.b.ty(sources[1]))?;
        let fits = picks.len() == size.into() && first_scalar == scalar && second_scalar == scalar;
        self.require(fits, "a shuffle does not match its type")?;
        let picks = picks.iter().map(|&pick| if pick == UNDEFINED { 0 } else { pick });
        if picks.clone().all(|pick| pick < first_size.into()) {
            let components: smallvec::SmallVec<[u8; 4]> = picks.map(|pick| pick as u8).collect();
            return Ok(self.b.swizzle(sources[0], &components));
        }
        let component = |pick: u32| match pick.checked_sub(first_size.into()) {
            Some(pick) => self.extract(sources[1], pick),
            None => self.extract(sources[0], pick),
        };
        let components = picks.map(component).collect::<Result<Values>>()?;
        Ok(self.b.construct(ty, &components))
    }

    /// Between types that differ only in their names and layouts.
    fn copy_logical(&mut self, value: Value, ty: TypeId) -> Result<Value> {
        let types = &self.b.module.types;
        let count = types.child_count(ty);
        if self.b.ty(value) == ty || !types.is_aggregate(ty) || count != types.child_count(self.b.ty(value)) {
            return self.cast(value, ty);
        }
        let mut children = Values::new();
        for index in 0..count {
            self.spend(1)?;
            let child = self.b.extract(value, index);
            children.push(self.copy_logical(child, self.b.module.types.child(ty, index))?);
        }
        Ok(self.b.construct(ty, &children))
    }

    /// The struct of two members that some instructions give.
    pub fn pair(&mut self, ty: TypeId, first: Value, second: Value) -> Result<Value> {
        let [first_type, second_type] = self.pair_types(ty)?;
        let members = [self.cast(first, first_type)?, self.cast(second, second_type)?];
        Ok(self.b.construct(ty, &members))
    }

    pub fn pair_types(&self, ty: TypeId) -> Result<[TypeId; 2]> {
        match self.b.module.types.members(ty) {
            [first, second] => Ok([first.ty, second.ty]),
            _ => self.invalid("the result is not a struct of two members"),
        }
    }
}
