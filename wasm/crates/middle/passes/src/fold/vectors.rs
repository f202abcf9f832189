//! Builds and takes apart vectors and matrices with the fewest instructions.

use ir::*;
use smallvec::SmallVec;

use crate::emit::{Emitter, Values};

/// How far a component is followed back. It keeps the work for one instruction constant.
const TRACE_STEPS: u32 = 8;

/// Where a component or column comes from.
#[derive(Clone, Copy, PartialEq)]
enum Lane {
    Whole(Value),
    Of(Value, u8),
}

type Lanes = SmallVec<[Lane; 4]>;

impl Emitter {
    fn width(&self, value: Value) -> u8 {
        self.module.types.child_count(self.ty(value)).max(1) as u8
    }

    fn lane_of_child(&self, child: Value) -> Lane {
        match self.op(child) {
            Op::Extract(index) if self.width(child) == 1 => Lane::Of(self.args(child)[0], index as u8),
            _ => Lane::Whole(child),
        }
    }

    fn trace(&self, mut composite: Value, mut index: u8) -> Lane {
        for _ in 0..TRACE_STEPS {
            let args = self.args(composite);
            match self.op(composite) {
                Op::Construct | Op::ConstantComposite if args.len() == self.width(composite).into() => {
                    return self.lane_of_child(args[usize::from(index)]);
                }
                Op::Construct => {
                    for &part in args {
                        composite = part;
                        match index.checked_sub(self.width(part)) {
                            Some(rest) => index = rest,
                            None => break,
                        }
                    }
                    if self.width(composite) == 1 {
                        return self.lane_of_child(composite);
                    }
                }
                Op::Insert(at) if at == index.into() => return self.lane_of_child(args[1]),
                Op::Insert(_) => composite = args[0],
                Op::Swizzle(components) => (composite, index) = (args[0], components[usize::from(index)]),
                _ => break,
            }
        }
        Lane::Of(composite, index)
    }

    fn lane_value(&mut self, lane: Lane) -> Value {
        match lane {
            Lane::Whole(value) => value,
            Lane::Of(composite, index) => {
                self.share(Op::Extract(index.into()), self.module.types.child(self.ty(composite), 0), &[composite])
            }
        }
    }

    /// The vector that all lanes come from.
    fn one_source(&self, lanes: &[Lane]) -> Option<Value> {
        let Lane::Of(source, _) = lanes[0] else { return None };
        let same = lanes.iter().all(|lane| matches!(*lane, Lane::Of(other, _) if other == source));
        (same && self.ty(source).components().is_some()).then_some(source)
    }

    fn gather(&mut self, source: Value, lanes: &[Lane]) -> Value {
        let mut components = [0; 4];
        for (component, lane) in components.iter_mut().zip(lanes) {
            if let Lane::Of(_, index) = *lane {
                *component = index;
            }
        }
        if components[..lanes.len()] == [0, 1, 2, 3][..self.width(source).into()] {
            return source;
        }
        let scalar = self.scalar(source);
        self.share(Op::Swizzle(components), TypeId::vector(scalar, lanes.len() as u8), &[source])
    }

    fn assemble(&mut self, ty: TypeId, lanes: &[Lane]) -> Value {
        let mut parts = Values::new();
        let same_source = |a: &Lane, b: &Lane| matches!((*a, *b), (Lane::Of(a, _), Lane::Of(b, _)) if a == b);
        for run in lanes.chunk_by(same_source) {
            match self.one_source(run) {
                Some(source) if run.len() > 1 => parts.push(self.gather(source, run)),
                _ => parts.extend(run.iter().map(|&lane| self.lane_value(lane))),
            }
        }
        if let [whole] = parts[..] { whole } else { self.join_parts(ty, &parts) }
    }

    fn join_parts(&mut self, ty: TypeId, parts: &[Value]) -> Value {
        if parts.iter().all(|&part| self.op(part).is_constant()) {
            return self.module.code.constant_composite(ty, parts);
        }
        let is_column = |(index, &part): (usize, &Value)| {
            self.op(part) == Op::Extract(index as u32) && self.args(part) == self.args(parts[0])
        };
        if parts.iter().enumerate().all(is_column) && self.ty(self.args(parts[0])[0]) == ty {
            return self.args(parts[0])[0];
        }
        self.share(Op::Construct, ty, parts)
    }

    pub fn construct(&mut self, ty: TypeId, children: &[Value]) -> Value {
        if ty.components().is_none() {
            return self.join_parts(ty, children);
        }
        let mut lanes = Lanes::new();
        for &child in children {
            match self.width(child) {
                1 => lanes.push(self.lane_of_child(child)),
                width => lanes.extend((0..width).map(|index| self.trace(child, index))),
            }
        }
        self.assemble(ty, &lanes)
    }

    pub fn extract(&mut self, composite: Value, index: u32) -> Value {
        let lane = self.trace(composite, index.min(u32::from(self.width(composite)) - 1) as u8);
        self.lane_value(lane)
    }

    pub fn insert(&mut self, mut composite: Value, index: u32, child: Value) -> Value {
        let (ty, width) = (self.ty(composite), self.width(composite));
        let index = index.min(u32::from(width) - 1);
        if self.op(composite) == Op::Insert(index) {
            composite = self.args(composite)[0];
        }
        let mut lanes: Lanes = (0..width).map(|index| self.trace(composite, index)).collect();
        let inserted = self.lane_of_child(child);
        if std::mem::replace(&mut lanes[index as usize], inserted) == inserted {
            return composite;
        }
        let keeps_original = matches!(self.op(composite), Op::Construct | Op::ConstantComposite)
            || lanes.iter().all(|lane| matches!(lane, Lane::Whole(_)));
        if !keeps_original && self.one_source(&lanes).is_none() {
            return self.share(Op::Insert(index), ty, &[composite, child]);
        }
        self.assemble(ty, &lanes)
    }

    pub(super) fn swizzle(&mut self, ty: TypeId, vector: Value, components: [u8; 4]) -> Value {
        let components = &components[..self.module.types.child_count(ty) as usize];
        let lanes: Lanes = components.iter().map(|&index| self.trace(vector, index)).collect();
        let is_built = matches!(self.op(vector), Op::Construct | Op::ConstantComposite);
        if is_built || self.one_source(&lanes).is_some() || lanes.iter().all(|lane| matches!(lane, Lane::Whole(_))) {
            return self.assemble(ty, &lanes);
        }
        let lanes: Lanes = components.iter().map(|&index| Lane::Of(vector, index)).collect();
        self.gather(vector, &lanes)
    }

    /// Takes each component from one of two vectors, as a constant says.
    pub(super) fn blend(&mut self, ty: TypeId, mask: Value, if_true: Value, if_false: Value) -> Value {
        let source = |flag: Value| if self.bits(flag) == Some(0) { if_false } else { if_true };
        let lanes: Lanes = self.args(mask).iter().zip(0..).map(|(&flag, at)| self.trace(source(flag), at)).collect();
        self.assemble(ty, &lanes)
    }
}
