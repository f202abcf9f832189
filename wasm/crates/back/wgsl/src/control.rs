//! Control flow and barriers. Each parameter of a label is a variable, stored before a jump and loaded after it.

use ir::{Barrier, Label, Loop, Op, Region, Switch, TypeId, Value};
use naga::{BinaryOperator, Block, Expression, Statement, SwitchCase, SwitchValue};

use crate::Result;
use crate::emit::Expr;
use crate::resources::Kind;
use crate::writer::Writer;

/// WGSL allows 127 levels of statements, of which an `if` and its block are two. Guards need a few more.
const MAX_NESTING: u32 = 118;

impl Writer<'_> {
    pub fn body(&mut self) -> Result<()> {
        if self.module.entry.stage.shades_fragments() && self.slots.items().iter().any(|slot| slot.usage.atomic) {
            let ty = self.out.plain_type(TypeId::BOOL);
            self.is_discarded = Some(self.out.local("discarded", ty));
        }
        if self.statements(self.module.body())? {
            self.leave();
        }
        if let Some(Statement::Return { value: None }) = self.out.function.body.last() {
            let last = self.out.function.body.len() - 1;
            self.out.function.body.cull(last..);
        }
        Ok(())
    }

    /// Appends a region's statements. Returns whether control can reach their end, as WGSL sees it.
    fn statements(&mut self, region: Region) -> Result<bool> {
        let code = self.code;
        let mut goes_on = true;
        for &value in &code[region] {
            if code[value].location != ir::Location::UNKNOWN {
                self.out.location = code[value].location;
            }
            match code[value].op {
                Op::If(id) => goes_on = self.branch(value, code.ifs[id])?,
                Op::Loop(id) => goes_on = self.repeat(value, code.loops[id])?,
                Op::Switch(id) => goes_on = self.switch(value, &code.switches[id])?,
                Op::Jump(label) => {
                    self.assign(label, value)?;
                    self.reached.insert(label);
                    let Some(jump) = self.jumps.get(&label).cloned() else { continue };
                    self.out.statement(jump);
                    goes_on = false;
                }
                Op::Return => {
                    self.leave();
                    goes_on = false;
                }
                Op::Unreachable => {}
                _ => self.instruction(value)?,
            }
        }
        Ok(goes_on)
    }

    /// A region as a block that starts by loading the parameters of `label`, `levels` further in.
    fn nested(&mut self, region: Region, label: Option<Label>, levels: u32) -> Result<(Block, bool)> {
        self.nesting += levels;
        if self.nesting > MAX_NESTING {
            return self.refuse("statements that are nested as deeply as these");
        }
        let (outer, location) = (std::mem::take(&mut self.out.function.body), self.out.location);
        label.into_iter().for_each(|label| self.arrive(label));
        let goes_on = self.statements(region)?;
        self.nesting -= levels;
        self.out.location = location;
        Ok((std::mem::replace(&mut self.out.function.body, outer), goes_on))
    }

    fn declare_params(&mut self, label: Label) {
        for &param in self.code.params(label) {
            let ty = self.value_type(self.code.ty(param));
            let variable = self.named_local(self.code[param].name, "v", ty);
            self.params.insert(param, variable);
        }
    }

    /// The old values were loaded on arrival, so the order of these stores does not matter.
    fn assign(&mut self, label: Label, jump: Value) -> Result<()> {
        for (param, &argument) in self.code.params(label).iter().zip(self.code.args(jump)) {
            if self.params.get(&argument) != self.params.get(param) {
                let argument = self.value(argument)?;
                self.out.store(self.params[param], argument);
            }
        }
        Ok(())
    }

    fn arrive(&mut self, label: Label) {
        for &param in self.code.params(label) {
            let loaded = self.out.load(self.params[&param]);
            self.define(param, loaded);
        }
    }

    fn branch(&mut self, value: Value, construct: ir::If) -> Result<bool> {
        let mut condition = self.value(self.code.args(value)[0])?;
        self.declare_params(construct.merge);
        let (mut accept, then_goes_on) = self.nested(construct.then, None, 2)?;
        let (mut reject, otherwise_goes_on) = self.nested(construct.otherwise, None, 2)?;
        if accept.is_empty() {
            condition = self.out.unary(naga::UnaryOperator::LogicalNot, condition);
            std::mem::swap(&mut accept, &mut reject);
        }
        self.out.statement(Statement::If { condition, accept, reject });
        self.arrive(construct.merge);
        Ok(then_goes_on || otherwise_goes_on)
    }

    fn repeat(&mut self, value: Value, construct: Loop) -> Result<bool> {
        let mut can_end = false;
        self.code.walk(construct.body, &mut |_, inst| {
            can_end |= inst.op == Op::Return || inst.op == Op::Jump(construct.merge)
        });
        if !can_end {
            return self.refuse("a loop that never ends");
        }
        for label in [construct.header, construct.next, construct.merge] {
            self.declare_params(label);
        }
        self.assign(construct.header, value)?;
        self.jumps.extend([(construct.merge, Statement::Break), (construct.next, Statement::Continue)]);

        let (mut body, _) = self.nested(construct.body, Some(construct.header), 2)?;
        if let Some(Statement::Continue) = body.last() {
            body.cull(body.len() - 1..);
        }
        let (continuing, _) = self.nested(construct.continuing, Some(construct.next), 3)?;
        self.out.statement(Statement::Loop { body, continuing, break_if: None });
        self.arrive(construct.merge);
        Ok(self.reached.contains(&construct.merge))
    }

    fn switch(&mut self, value: Value, construct: &Switch) -> Result<bool> {
        let selector = self.code.args(value)[0];
        let is_signed = self.code.ty(selector) == TypeId::I32;
        let selector = self.value(selector)?;
        self.declare_params(construct.merge);
        self.jumps.insert(construct.merge, Statement::Break);

        let label = |&bits: &u32| if is_signed { SwitchValue::I32(bits as i32) } else { SwitchValue::U32(bits) };
        let arms = construct.cases.iter().map(|case| (case.values.iter().map(label).collect(), case.body));
        let (mut cases, mut goes_on) = (Vec::new(), false);
        for (values, region) in arms.chain([(vec![SwitchValue::Default], construct.default)]) {
            let Some((&value, others)) = values.split_last() else { unreachable!("a case has a value") };
            cases.extend(others.iter().map(|&value| SwitchCase { value, body: Block::new(), fall_through: true }));
            let (mut body, reaches_end) = self.nested(region, None, 3)?;
            if let Some(Statement::Break) = body.last() {
                body.cull(body.len() - 1..);
            }
            cases.push(SwitchCase { value, body, fall_through: false });
            goes_on |= reaches_end;
        }
        self.out.statement(Statement::Switch { selector, cases });
        self.arrive(construct.merge);
        Ok(goes_on || self.reached.contains(&construct.merge))
    }

    /// WGSL's `discard` lets the invocation go on as a helper.
    pub fn discard(&mut self) -> Result<()> {
        self.out.statement(Statement::Kill);
        let always = self.out.literal(naga::Literal::Bool(true));
        if let Some(is_discarded) = self.is_discarded {
            self.out.store(is_discarded, always);
        }
        Ok(())
    }

    /// Each of WGSL's barriers also waits for the workgroup.
    pub fn barrier(&mut self, barrier: Barrier) -> Result<()> {
        if !self.module.entry.stage.has_workgroup() {
            return self.refuse("memory barriers outside compute shaders");
        }
        let mut flags = naga::Barrier::empty();
        for declared in self.resources.values().filter(|_| barrier.device_memory) {
            match declared.kind {
                Kind::Buffer { binding_type: "storage", .. } => flags |= naga::Barrier::STORAGE,
                Kind::StorageTexture { access: "read-write", .. } => flags |= naga::Barrier::TEXTURE,
                _ => {}
            }
        }
        if barrier.workgroup_memory || flags.is_empty() {
            flags |= naga::Barrier::WORK_GROUP;
        }
        self.out.statement(Statement::ControlBarrier(flags));
        Ok(())
    }

    /// A load that all invocations make at once from one place, so that WGSL knows that they get the same.
    pub fn shared(&mut self, value: Value) -> Result<Expr> {
        let ty = self.code.ty(value);
        let pointee = self.module.types.pointee(self.code.ty(self.code.args(value)[0]));
        let workgroup_memory = matches!(pointee, Some((_, ir::Space::Workgroup)));
        self.barrier(Barrier { synchronize: true, workgroup_memory, device_memory: !workgroup_memory })?;
        let loaded = match self.code.image_operands(value) {
            Some(operands) => self.image(ir::ImageOp::Load, &operands)?,
            None => self.load(value)?,
        };
        let (stored, index) = (self.value_type(ty), self.built_in(naga::BuiltIn::LocalInvocationIndex, TypeId::U32));
        let declare = || self.out.global("broadcast", naga::AddressSpace::WorkGroup, stored, None);
        let pointer = *self.shared_values.entry(ty).or_insert_with(declare);
        let is_first = self.out.with_u32(BinaryOperator::Equal, index, 0, 1);
        self.out.when(is_first, |out| out.store(pointer, loaded));
        let result = self.out.leaf(Expression::WorkGroupUniformLoadResult { ty: stored });
        self.out.statement(Statement::WorkGroupUniformLoad { pointer, result });
        Ok(result)
    }
}
