//! Which slots a loop may write, itself or through calls. Only those need a parameter of its header.

use std::rc::Rc;

use ir::*;
use rustc_hash::FxHashMap;

use crate::constructs::regions;
use crate::limits;
use crate::shapes::Shapes;

/// A run of the slots behind a `Local`, a `Variable` or a parameter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Write {
    pub root: Value,
    pub offset: u32,
    pub count: u32,
    /// The write is to a part of one slot.
    partial: bool,
    /// An index is not constant, and no unrolling will make it so.
    pub dynamic: bool,
}

#[derive(Default)]
pub struct Writes {
    functions: FxHashMap<FunctionId, Rc<[Write]>>,
    loops: FxHashMap<LoopId, Rc<[Write]>>,
}

pub struct Search<'a> {
    pub known: &'a mut Writes,
    pub module: &'a Module,
    pub shapes: &'a mut Shapes,
}

impl Search<'_> {
    /// Nothing if the loop is nested too deeply.
    pub fn of_loop(&mut self, id: LoopId, depth: u32) -> Option<Rc<[Write]>> {
        if let Some(known) = self.known.loops.get(&id) {
            return Some(known.clone());
        }
        let Loop { body, continuing, .. } = self.module.code.loops[id];
        let writes = self.of_regions(vec![body, continuing], depth)?;
        self.known.loops.insert(id, writes.clone());
        Some(writes)
    }

    fn of_function(&mut self, id: FunctionId, depth: u32) -> Option<Rc<[Write]>> {
        if let Some(known) = self.known.functions.get(&id) {
            return Some(known.clone());
        }
        let writes = self.of_regions(vec![self.module.code.functions[id].body], depth)?;
        self.known.functions.insert(id, writes.clone());
        Some(writes)
    }

    fn of_regions(&mut self, mut pending: Vec<Region>, depth: u32) -> Option<Rc<[Write]>> {
        if depth > limits::SOURCE_NESTING {
            return None;
        }
        let code = &self.module.code;
        let (mut writes, mut declared) = (Vec::new(), Vec::new());
        while let Some(region) = pending.pop() {
            for &value in &code[region] {
                match code[value].op {
                    Op::Local => declared.push(value),
                    Op::Store => writes.extend(self.behind(code.args(value)[0])),
                    Op::Call(id) => self.add_call(id, code.args(value), depth, &mut writes)?,
                    Op::Loop(id) => {
                        let stays = code.loops[id].hint != Hint::Remove;
                        let inner = self.of_loop(id, depth + 1)?;
                        writes.extend(inner.iter().map(|&write| Write { dynamic: write.dynamic && stays, ..write }));
                    }
                    op @ (Op::If(_) | Op::Switch(_)) => pending.extend(regions(code, op)),
                    _ => {}
                }
            }
        }
        ir::sort(&mut declared);
        writes.retain(|write| declared.binary_search(&write.root).is_err());
        ir::sort(&mut writes);
        writes.dedup();
        Some(writes.into())
    }

    fn add_call(&mut self, id: FunctionId, args: &[Value], depth: u32, writes: &mut Vec<Write>) -> Option<()> {
        let params = &self.module.code[self.module.code.functions[id].params];
        for &write in self.of_function(id, depth + 1)?.iter() {
            let Some(position) = params.iter().position(|&param| param == write.root) else {
                writes.push(write);
                continue;
            };
            writes.extend(self.behind(args[position]).map(|arg| match arg.partial {
                true => Write { dynamic: arg.dynamic || write.dynamic, ..arg },
                false => Write { root: arg.root, offset: arg.offset.saturating_add(write.offset), ..write },
            }));
        }
        Some(())
    }

    fn behind(&mut self, pointer: Value) -> Option<Write> {
        let Module { code, types, .. } = self.module;
        let (_, Space::Private) = types.pointee(code.ty(pointer))? else { return None };
        let (root, path) = code.access_path(pointer);
        let (mut ty, _) = types.pointee(code.ty(root))?;
        let mut write = Write { root, offset: 0, count: 1, partial: false, dynamic: false };
        for index in path {
            let constant = code.constant_bits(index).map(|bits| bits as u32);
            match (types[ty], constant) {
                (Type::Struct(_), Some(member)) if !write.partial => {
                    write.offset = write.offset.saturating_add(self.shapes.member_offset(types, ty, member));
                }
                (Type::Array { .. }, None) => (write.partial, write.dynamic) = (true, true),
                _ => write.partial = true,
            }
            ty = types.child(ty, constant.unwrap_or(0));
        }
        if !write.partial {
            write.count = self.shapes.of(types, ty).slots;
        }
        Some(write)
    }
}
