//! What involves other invocations: SIMD-group and quad operations, derivatives and barriers.

use clike::{Expressions, Precedence};
use ir::{Axis, Barrier, Reduction, Scalar, Stage, TypeId, Value, WaveOp};

use crate::Version;
use crate::helpers::Helper;
use crate::inputs::Argument;
use crate::writer::Writer;

/// The lane that a shuffle reads.
#[derive(Clone, Copy)]
enum Lane {
    None,
    Value(Value),
    Fixed(u8),
    /// The variable of `each_lane`'s loop.
    Counter,
}

/// The bits of the value that changes nothing.
fn identity(reduction: Reduction, scalar: Scalar) -> u64 {
    let ones = u64::MAX >> (64 - scalar.bits());
    let (one, infinity) = if scalar == Scalar::F16 { (0x3c00, 0x7c00) } else { (0x3f80_0000, 0x7f80_0000) };
    let sign = ones ^ (ones >> 1);
    match reduction {
        Reduction::Multiply if scalar.is_float() => one,
        Reduction::Multiply => 1,
        Reduction::Min if scalar.is_float() => infinity,
        Reduction::Max if scalar.is_float() => sign | infinity,
        Reduction::Min if scalar.is_signed() => ones >> 1,
        Reduction::Max if scalar.is_signed() => sign,
        Reduction::Min | Reduction::And => ones,
        Reduction::Add | Reduction::Max | Reduction::Or | Reduction::Xor => 0,
    }
}

impl Writer<'_> {
    pub fn wave(&mut self, value: Value, op: WaveOp, args: &[Value]) {
        let version = if self.stage().is_compute_pipeline() { Version(2, 1) } else { Version(2, 2) };
        self.require_optional(version, "a wave or quad operation");
        let is_wide = self.code.ty(value).shape().0.bits() == 64;
        match op {
            WaveOp::Match => return self.wave_match(value, args[0]),
            WaveOp::Reduce(reduction) if is_wide => return self.fold(value, reduction, false, args),
            WaveOp::Prefix(Reduction::Add | Reduction::Multiply) if !is_wide => {}
            WaveOp::Prefix(reduction) | WaveOp::PartitionedPrefix(reduction) => {
                return self.fold(value, reduction, true, args);
            }
            _ => {}
        }
        self.declare(value).put(" = ");
        match op {
            WaveOp::Elect => self.put("simd_is_first()"),
            WaveOp::Any => self.call("simd_any", args),
            WaveOp::All => self.call("simd_all", args),
            WaveOp::AllEqual => {
                self.put("simd_all(").operand(args[0], Precedence::Sum).put(" == ");
                self.exchange("simd_broadcast_first", args[0], Lane::None).put(")")
            }
            WaveOp::Ballot => self.helper(Helper::WaveBallot).arguments(args),
            WaveOp::Count => self.call("simd_sum(uint", args).put(")"),
            WaveOp::PrefixCount => self.call("simd_prefix_exclusive_sum(uint", args).put(")"),
            WaveOp::Reduce(reduction) => {
                let functions = ["simd_sum", "simd_product", "simd_min", "simd_max", "simd_and", "simd_or", "simd_xor"];
                self.exchange(functions[reduction as usize], args[0], Lane::None)
            }
            WaveOp::Prefix(Reduction::Add) => self.call("simd_prefix_exclusive_sum", args),
            WaveOp::ReadFirst => self.exchange("simd_broadcast_first", args[0], Lane::None),
            WaveOp::ReadLane => self.exchange("simd_shuffle", args[0], Lane::Value(args[1])),
            WaveOp::QuadRead => self.exchange("quad_shuffle", args[0], Lane::Value(args[1])),
            WaveOp::QuadSwap(mask) => self.exchange("quad_shuffle_xor", args[0], Lane::Fixed(mask)),
            _ => self.call("simd_prefix_exclusive_product", args),
        };
        self.text().end();
    }

    /// Calls a SIMD-group function. They take neither `bool` nor 64 bits, so those go as `uint`s.
    fn exchange(&mut self, function: &str, value: Value, lane: Lane) -> &mut Self {
        let (scalar, size) = self.code.ty(value).shape();
        if scalar == Scalar::Bool {
            self.put("(").put(function).put("(").converted(value, Scalar::U32);
            return self.end_exchange(lane).put(" != 0u)");
        }
        if scalar.bits() < 64 {
            return self.put(function).put("(").argument(value).end_exchange(lane);
        }
        self.vector_type(scalar, size);
        for component in 0..size {
            self.put(if component == 0 { "(as_type<" } else { ", as_type<" }).vector_type(scalar, 1).put(">(");
            self.put(function).put("(as_type<uint2>(").operand(value, Precedence::Postfix);
            if size > 1 {
                self.text().char('.').component(component.into());
            }
            self.put(")").end_exchange(lane).put(")");
        }
        self.put(")")
    }

    fn end_exchange(&mut self, lane: Lane) -> &mut Self {
        match lane {
            Lane::None => self,
            Lane::Value(lane) => self.put(", ").converted(lane, Scalar::U16),
            Lane::Fixed(lane) => {
                self.put(", ").text().unsigned(lane);
                self
            }
            Lane::Counter => self.put(", ushort(wave_lane)"),
        }
        .put(")")
    }

    /// Runs `visit` with each active lane's `operand` in `wave_value`. All lanes go round together, since a shuffle
    /// needs its source to take part.
    fn each_lane(&mut self, value: Value, operand: Value, visit: impl FnOnce(&mut Self)) {
        self.text().line().put("uint4 ");
        self.temporary(value).put("_active = ").helper(Helper::WaveBallot).put("(true)").text().end();
        self.text().line().put("for (uint wave_lane = 0u; wave_lane < 64u; wave_lane++)").open().line().put("if (");
        self.helper(Helper::WaveHas).put("(").temporary(value).put("_active, wave_lane))").text().open().line();
        self.value_type(self.code.ty(operand)).put(" wave_value = ").exchange("simd_shuffle", operand, Lane::Counter);
        self.text().end().line();
        visit(self);
        self.text().end().close().char('\n').close().char('\n');
    }

    fn wave_match(&mut self, value: Value, operand: Value) {
        self.declare(value).put(" = uint4(0u)").text().end();
        self.each_lane(value, operand, |writer| {
            writer.name(value).put("[wave_lane >> 5u] |= uint(wave_value == ").operand(operand, Precedence::Sum);
            writer.put(") << (wave_lane & 31u)");
        });
    }

    /// A reduction that Metal lacks: over all active lanes or the lower ones, and within the ballot `args[1]`, if any.
    fn fold(&mut self, value: Value, reduction: Reduction, is_prefix: bool, args: &[Value]) {
        let ty = self.code.ty(value);
        let (scalar, size) = ty.shape();
        self.declare(value).put(" = ").value_type(ty).put("(");
        self.scalar_constant(scalar, identity(reduction, scalar), Precedence::Any);
        self.put(")").text().end();
        self.each_lane(value, args[0], |writer| {
            if is_prefix {
                writer.put("if (wave_lane < ").built_in(Argument::LaneIndex);
                if let Some(&ballot) = args.get(1) {
                    writer.put(" && wave_has(").argument(ballot).put(", wave_lane)");
                }
                writer.put(") ");
            }
            writer.name(value).put(" = ");
            let operator = match reduction {
                Reduction::Min | Reduction::Max => {
                    writer.put(if reduction == Reduction::Min { "min(" } else { "max(" });
                    writer.name(value).put(", wave_value)");
                    return;
                }
                Reduction::Add => ") + ",
                Reduction::Multiply => ") * ",
                Reduction::And => ") & ",
                Reduction::Or => ") | ",
                Reduction::Xor => ") ^ ",
            };
            // Unsigned, and wide enough not to be promoted, so that it wraps.
            let integer = if scalar.bits() == 64 { Scalar::U64 } else { Scalar::U32 };
            let wide = TypeId::vector(if scalar.is_float() { scalar } else { integer }, size);
            writer.value_type(ty).put("(").value_type(wide).put("(").name(value).put(operator);
            writer.value_type(wide).put("(wave_value))");
        });
    }

    pub fn derivative(&mut self, axis: Axis, value: Value) {
        self.derivative_of(axis, |writer| _ = writer.argument(value));
    }

    /// A kernel has no derivatives, but it has quads.
    pub fn derivative_of(&mut self, axis: Axis, operand: impl FnOnce(&mut Self)) {
        match (self.stage().shades_fragments(), axis) {
            (true, Axis::X) => self.put("dfdx"),
            (true, Axis::Y) => self.put("dfdy"),
            (false, Axis::X) => self.helper(Helper::QuadDfdx),
            (false, Axis::Y) => self.helper(Helper::QuadDfdy),
        };
        operand(self.put("("));
        match self.stage() {
            Stage::Vertex | ir::native_stages!() => self.refuse("derivatives in a vertex shader"),
            Stage::Fragment => {}
            Stage::Compute => {
                self.require(Version(2, 1), "a derivative in a compute shader");
                self.put(", ").built_in(Argument::QuadLane);
            }
        }
        self.put(")");
    }

    pub fn barrier(&mut self, barrier: Barrier) {
        // Before there were fences only a full barrier could order memory, and every thread must reach that.
        let all_arrive = self.stage().has_workgroup() && self.printer.text.depth() == 1 && !self.has_returned;
        let waits = barrier.synchronize || (all_arrive && !self.may_use(Version(3, 2)));
        if !waits {
            self.require(Version(3, 2), "a memory barrier that only some threads may reach");
        }
        let in_group = barrier.workgroup_memory && self.stage().has_workgroup();
        let flags = match (barrier.device_memory, in_group) {
            (true, true) => "mem_flags::mem_device | mem_flags::mem_threadgroup | mem_flags::mem_texture",
            (true, false) => "mem_flags::mem_device | mem_flags::mem_texture",
            (false, true) => "mem_flags::mem_threadgroup",
            (false, false) => "mem_flags::mem_none",
        };
        let text = self.text().line();
        if waits {
            text.put("threadgroup_barrier(").put(flags).char(')').end();
        } else {
            let scope = if barrier.device_memory { "thread_scope_device)" } else { "thread_scope_threadgroup)" };
            text.put("atomic_thread_fence(").put(flags).put(", memory_order_seq_cst, ").put(scope).end();
        }
    }
}
