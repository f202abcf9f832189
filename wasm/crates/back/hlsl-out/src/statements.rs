use clike::Expressions;
use ir::{Barrier, ImageOp, Op, Value};

use crate::writer::Writer;

impl Writer<'_> {
    pub fn write_statement(&mut self, value: Value) {
        let args = self.code.args(value);
        match self.code[value].op {
            Op::Store => self.store(args[0], args[1]),
            Op::StoreOutput { output, slot } => self.store_output(output, slot, args[0]),
            Op::ArrayLength => self.array_length(value, args[0]),
            Op::Atomic(op) => self.atomic(value, op),
            Op::Barrier(barrier) => self.barrier(barrier),
            Op::Discard | Op::Demote => _ = self.text().line().put("discard").end(),
            Op::StoreAt { .. } => self.refuse("an access at a device address"),
            // Direct3D has nowhere to print.
            Op::Printf(_) => {}
            Op::Insert(at) => {
                self.declare(value).put(" = ").argument(args[0]).text().end().line();
                self.printer.name(value);
                self.child(value, at).put(" = ").argument(args[1]).text().end();
            }
            Op::Image(op, mask) => {
                let operands = ir::ImageOperands::unpack(mask, args);
                match op {
                    ImageOp::Store => self.store_texel(&operands),
                    ImageOp::Atomic(op) => self.image_atomic(value, op, &operands),
                    ImageOp::Size | ImageOp::Levels | ImageOp::Samples => self.dimensions(value, op, &operands),
                    _ => {
                        if self.sparse.contains(&value) {
                            self.text().line().put("uint ");
                            self.status(value).text().end();
                        }
                        self.define(value);
                    }
                }
            }
            _ => self.define(value),
        }
    }

    fn barrier(&mut self, barrier: Barrier) {
        let has_group = self.module.entry.stage.has_workgroup();
        let memory = match (barrier.workgroup_memory && has_group, barrier.device_memory) {
            (true, true) => "All",
            (false, true) => "Device",
            _ if has_group => "Group",
            _ => return,
        };
        let suffix = if barrier.synchronize && has_group { "WithGroupSync()" } else { "()" };
        self.text().line().put(memory).put("MemoryBarrier").put(suffix).end();
    }
}
