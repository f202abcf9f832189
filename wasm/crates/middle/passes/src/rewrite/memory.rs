//! Reads of memory and of inputs.

use ir::*;

use super::{Need, Rewriter, Wish};
use crate::emit::Values;
use crate::limits;

/// How many operations may lie between an input and its interpolation.
const INTERPOLATION_STEPS: u32 = 1024;
const INTERPOLATION_DEPTH: u32 = 32;
/// The members of a struct whose loads are kept together.
const SHORT_RECORD: usize = 16;

impl Rewriter<'_> {
    pub(super) fn load(&mut self, pointer: Value) -> Value {
        let (pointee, space) = self.out.pointee(pointer);
        if !self.out.module.types.is_aggregate(pointee) {
            return self.view(pointer);
        }
        let is_direct = self.choice_behind(pointer).is_none();
        if is_direct && space.is_read_only() {
            if space == Space::ReadOnlyStorage && self.is_short_record(pointee) {
                self.viewed_records.push(pointer);
            }
            return self.view(pointer);
        }
        let ty = self.out.module.types.logical(pointee);
        let is_array = matches!(self.out.module.types[ty], Type::Array { .. });
        if is_direct && is_array && self.out.shape(ty).leaves > limits::TRACKED_LEAVES {
            // Nothing else writes the copy, so it can be viewed.
            let (copy, original) = (self.out.variable(String::new(), ty, None), self.view(pointer));
            self.use_resources(Op::Store, TypeId::VOID, &[copy, original]);
            return self.view(copy);
        }
        self.build(ty, |this, index| {
            let child = this.out.access_at(pointer, index);
            this.load(child)
        })
    }

    fn is_short_record(&self, ty: TypeId) -> bool {
        let types = &self.out.module.types;
        matches!(types[ty], Type::Struct(_))
            && types.members(ty).len() <= SHORT_RECORD
            && types.members(ty).iter().all(|member| !types.is_aggregate(member.ty))
    }

    /// A view's parts are loaded where they are used, but drivers do not join loads across a store to a buffer, which
    /// may be the same one. So they are loaded before it, for later uses to share. The sweep drops the others.
    fn load_viewed_records(&mut self) {
        for record in std::mem::take(&mut self.viewed_records) {
            for index in 0..self.out.module.types.child_count(self.out.pointee(record).0) {
                let member = self.out.access_at(record, index);
                self.view(member);
            }
        }
    }

    /// Loads a scalar, vector or matrix. Of an aggregate it makes a view, so that memory must not change.
    pub(super) fn view(&mut self, pointer: Value) -> Value {
        let ty = self.out.module.types.logical(self.out.pointee(pointer).0);
        if self.out.module.types.is_aggregate(ty) {
            return self.out.shared_node(Op::View, ty, &[pointer]);
        }
        let value = self.use_resources(Op::Load, ty, &[pointer]);
        self.trace_load(pointer, value);
        value
    }

    /// Writes an instruction whose pointer or handles each name one resource.
    pub(super) fn use_memory(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        if op == Op::Store && !self.viewed_records.is_empty() && self.out.pointee(args[0]).1 == Space::Storage {
            self.load_viewed_records();
        }
        let value = self.write_instruction(op, ty, args);
        if let Some(ImageOperands { offset: Some(offset), .. }) = self.out.module.code.image_operands(value)
            && !self.out.op(offset).is_constant()
            && matches!(op, Op::Image(ImageOp::Sample, _))
            && !self.out.module.entry.has_computed_offsets
        {
            self.outcome.wishes.push(Wish { user: value, operand: offset, need: Need::Required });
        }
        value
    }

    /// The status must come from an instruction of its own region, which a shared one may not be.
    pub(super) fn residency(&mut self, texel: Value) -> Value {
        let Inst { op, ty, .. } = self.out.module.code[texel];
        if !matches!(op, Op::Image(..)) {
            let message = "the residency status of a texture that is chosen at run time is not supported";
            self.fail(Diagnostic::error(Problem::Unsupported, self.out.location, message));
            return self.out.u32(0);
        }
        let start = self.frames[..self.frame_count].last().map_or(0, |frame| frame.start);
        let is_straight = |value: &&Value| !matches!(self.out.op(**value), Op::If(_) | Op::Loop(_) | Op::Switch(_));
        let is_near = self.out.open[start..].iter().rev().take(64).take_while(is_straight).any(|&near| near == texel);
        let args = Values::from_slice(self.out.args(texel));
        let texel = if is_near { texel } else { self.out.push(op, ty, &args) };
        self.out.push(Op::Residency, TypeId::U32, &[texel])
    }

    pub(super) fn interpolate(&mut self, at: At, value: Value, operand: Option<Value>) -> Value {
        let mut steps = INTERPOLATION_STEPS;
        // What cannot be traced to inputs is reported later, if it is used.
        self.interpolated(at, value, operand, 0, &mut steps).unwrap_or_else(|| {
            let ty = self.out.ty(value);
            if self.out.module.types.is_aggregate(ty) {
                return self.build(ty, |this, index| {
                    let child = this.child(value, index);
                    this.interpolate(at, child, operand)
                });
            }
            let args: Values = [value].into_iter().chain(operand).collect();
            self.out.push(Op::Interpolate(at), ty, &args)
        })
    }

    /// Repeats the making of `value`, with each input evaluated elsewhere.
    fn interpolated(
        &mut self,
        at: At,
        value: Value,
        operand: Option<Value>,
        depth: u32,
        steps: &mut u32,
    ) -> Option<Value> {
        *steps = steps.checked_sub(1).filter(|_| depth < INTERPOLATION_DEPTH && !self.is_aggregate(value))?;
        let Inst { op, ty, .. } = self.out.module.code[value];
        let mut args = Values::from_slice(self.out.args(value));
        let data = match op {
            _ if op.is_constant() => return Some(value),
            Op::LoadInput { input, slot } => {
                let varying = &mut self.out.module.inputs[input];
                match (at, varying.binding) {
                    (At::Vertex, Binding::Location { .. }) => varying.interpolation = Interpolation::PerVertex,
                    _ if varying.interpolation == Interpolation::Flat => return Some(value),
                    _ => {}
                }
                return Some(self.out.share(Op::InterpolateInput { input, slot, at }, ty, operand.as_slice()));
            }
            Op::ExtractDynamic => 0..1,
            Op::Select => 1..3,
            Op::Compare(_) | Op::Construct | Op::Extract(_) | Op::Insert(_) | Op::Swizzle(_) => 0..args.len(),
            Op::Convert | Op::Bitcast | Op::Math(MathOp::Transpose) => 0..1,
            _ => return None,
        };
        for arg in &mut args[data] {
            *arg = self.interpolated(at, self.out.resolve(*arg), operand, depth + 1, steps)?;
        }
        Some(self.out.emit(op, ty, &args))
    }
}
