//! SPIR-V lets a value be used wherever its definition dominates; the IR only inside its region.

use ir::{Location, Op, Region, Space, TypeId, Value, Variable};
use rustc_hash::FxHashMap;
use spirv_decl::Result;

use crate::MAX_NESTING;
use crate::reader::Reader;

#[derive(Default)]
pub struct Scopes {
    pub depth: usize,
    /// By value: its region has ended.
    closed: Vec<bool>,
    /// The variable through which each value leaves its region.
    spills: FxHashMap<Value, Value>,
}

impl Scopes {
    pub fn is_visible(&self, value: Value) -> bool {
        self.closed.get(value.0 as usize) != Some(&true)
    }
}

impl Reader<'_> {
    /// Runs one level of the reader's recursion.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.scopes.depth >= MAX_NESTING {
            return self.too_large("control flow and calls nest more than 256 deep");
        }
        self.scopes.depth += 1;
        let result = read(self);
        self.scopes.depth -= 1;
        result
    }

    pub fn region(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<Region> {
        self.b.begin_region();
        self.nested(read)?;
        let region = self.b.end_region();
        let code = &self.b.module.code;
        self.scopes.closed.resize(code.insts.len(), false);
        for value in &code[region] {
            self.scopes.closed[value.0 as usize] = true;
        }
        Ok(region)
    }

    /// The value itself, or a copy of it that can be used here.
    pub fn in_scope(&mut self, value: Value) -> Value {
        if self.scopes.is_visible(value) {
            return value;
        }
        let b = &mut self.b;
        let pointer = *self.scopes.spills.entry(value).or_insert_with(|| {
            let (ty, location) = (b.ty(value), Location::UNKNOWN);
            let variable = Variable::new(String::new(), ty, Space::Private, None, location);
            let id = b.module.variables.push(variable);
            b.variable(id)
        });
        b.load(pointer)
    }

    /// Stores each value that `in_scope` has copied, right after its definition.
    pub fn insert_spills(&mut self, region: Region) -> Region {
        if self.scopes.spills.is_empty() {
            return region;
        }
        let old = self.b.module.code[region].to_vec();
        let mut new = Vec::with_capacity(old.len());
        for &value in &old {
            new.push(value);
            let inst = self.b.module.code[value];
            match inst.op {
                Op::If(id) => {
                    let construct = self.b.module.code.ifs[id];
                    let [then, otherwise] = [construct.then, construct.otherwise].map(|arm| self.insert_spills(arm));
                    self.b.module.code.ifs[id] = ir::If { then, otherwise, ..construct };
                }
                Op::Loop(id) => {
                    let construct = self.b.module.code.loops[id];
                    let [body, continuing] = [construct.body, construct.continuing].map(|it| self.insert_spills(it));
                    self.b.module.code.loops[id] = ir::Loop { body, continuing, ..construct };
                }
                Op::Switch(id) => {
                    let mut construct = self.b.module.code.switches[id].clone();
                    for arm in construct.cases.iter_mut().map(|case| &mut case.body).chain([&mut construct.default]) {
                        *arm = self.insert_spills(*arm);
                    }
                    self.b.module.code.switches[id] = construct;
                }
                _ => {
                    if let Some(&pointer) = self.scopes.spills.get(&value) {
                        new.push(self.b.module.code.add(Op::Store, TypeId::VOID, &[pointer, value], inst.location));
                    }
                }
            }
        }
        if new.len() == old.len() { region } else { self.b.module.code.list(&new) }
    }
}
