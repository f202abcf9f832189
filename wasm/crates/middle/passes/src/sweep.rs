//! Drops dead code, and gives the nodes that remain a place: handles and pointers just before their first use, and
//! stores of aggregates as stores of their parts.

use ir::*;

use crate::emit::{Emitter, Values};
use crate::limits;
use crate::liveness::Marks;

/// A copy of more scalars, vectors and matrices than this is a loop.
const UNROLLED_COPY: u32 = 64;

pub struct Facts {
    pub live: Marks,
    pub non_uniform: Option<Marks>,
}

#[derive(Default)]
pub struct Swept {
    pub body: Region,
    pub has_control_flow: bool,
    /// Something became constant too late to be folded, or dead too late to be dropped.
    pub is_worth_repeating: bool,
}

struct Sweeper<'a> {
    out: &'a mut Emitter,
    facts: Facts,
    /// The latest instruction for each node, and its position among the open ones.
    placed: Vec<(Value, u32)>,
    /// The new number of each variable in use, and whether an index into it is not constant.
    variables: Vec<Option<(VariableId, bool)>>,
    kept_variables: Vec<VariableId>,
    /// The parameters that each label had before the dead ones were dropped.
    all_params: Arena<Label, List>,
    depth: u32,
    swept: Swept,
}

pub fn sweep(out: &mut Emitter, body: Region, facts: Facts) -> Result<Swept, Diagnostic> {
    let mut sweeper = Sweeper {
        placed: vec![(Value(0), u32::MAX); out.module.code.insts.len()],
        variables: Vec::new(),
        kept_variables: Vec::new(),
        all_params: out.module.code.labels.clone(),
        depth: 0,
        swept: Swept::default(),
        out,
        facts,
    };
    sweeper.swept.body = sweeper.region(body).map_err(|error| *error)?;
    let Sweeper { out, variables, kept_variables, mut swept, .. } = sweeper;
    if let Some(info) = &mut out.module.debug {
        info.trace.renumber_memories(&|old| Some((*variables.get(old)?)?.0));
    }
    let keep = |&id: &VariableId| {
        let old = &mut out.module.variables[id];
        let is_private_array = old.space == Space::Private && out.module.types.is_aggregate(old.ty);
        swept.is_worth_repeating |= is_private_array && variables[id.index()].is_some_and(|(_, it)| !it);
        let initializer = old.initializer.filter(|_| old.space == Space::Constant);
        Variable { name: std::mem::take(&mut old.name), initializer, ..*old }
    };
    out.module.variables = kept_variables.iter().map(keep).collect();
    Ok(swept)
}

type Fallible<T> = Result<T, Box<Diagnostic>>;

/// Whether `Sweeper::operand` has anything to do.
#[inline]
fn is_replaced(op: Op) -> bool {
    matches!(
        op,
        Op::Alias | Op::NonUniform | Op::Handle { .. } | Op::Contents | Op::Access | Op::Variable(_) | Op::Zero
    )
}

impl Sweeper<'_> {
    fn region(&mut self, region: Region) -> Fallible<Region> {
        if self.depth > limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let start = self.out.open.len();
        for index in 0..self.out.module.code[region].len() {
            let value = self.out.module.code[region][index];
            let op = self.out.op(value);
            if !self.facts.live[value] && !op.is_terminator() {
                continue;
            }
            if self.instruction(value)? {
                if matches!(op, Op::If(_) | Op::Loop(_) | Op::Switch(_)) {
                    self.construct(op)?;
                }
                self.out.open.push(value);
            }
        }
        self.depth -= 1;
        Ok(self.out.close(start))
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&self) -> Box<Diagnostic> {
        limits::too_deep(self.out.location).into()
    }

    fn construct(&mut self, op: Op) -> Fallible<()> {
        match op {
            Op::If(id) => {
                let If { then, otherwise, merge, .. } = self.out.module.code.ifs[id];
                self.drop_dead_parameters(merge);
                self.out.module.code.ifs[id].then = self.region(then)?;
                self.out.module.code.ifs[id].otherwise = self.region(otherwise)?;
            }
            Op::Loop(id) => {
                let Loop { header, body, next, continuing, merge, .. } = self.out.module.code.loops[id];
                [header, next, merge].into_iter().for_each(|label| self.drop_dead_parameters(label));
                self.out.module.code.loops[id].body = self.region(body)?;
                self.out.module.code.loops[id].continuing = self.region(continuing)?;
            }
            Op::Switch(id) => {
                let Switch { default, merge, .. } = self.out.module.code.switches[id];
                self.drop_dead_parameters(merge);
                for index in 0..self.out.module.code.switches[id].cases.len() {
                    let body = self.region(self.out.module.code.switches[id].cases[index].body)?;
                    self.out.module.code.switches[id].cases[index].body = body;
                }
                self.out.module.code.switches[id].default = self.region(default)?;
            }
            _ => return Ok(()),
        }
        self.swept.has_control_flow = true;
        Ok(())
    }

    #[inline(never)]
    fn drop_dead_parameters(&mut self, label: Label) {
        let code = &mut self.out.module.code;
        let params: Values = code.params(label).iter().copied().filter(|&param| self.facts.live[param]).collect();
        code.labels[label] = code.list(&params);
    }

    /// Rewrites the operands of an instruction. Says whether it stays.
    #[inline(never)]
    fn instruction(&mut self, value: Value) -> Fallible<bool> {
        let Inst { op, mut args, location, .. } = self.out.module.code[value];
        (self.out.location, self.out.precise) = (location, false);
        self.out.mark_as(value);
        let code = &mut self.out.module.code;
        let label = match op {
            Op::Jump(label) => Some(label),
            Op::Loop(id) => Some(code.loops[id].header),
            Op::NonUniform => return Ok(false),
            Op::Interpolate(_) => {
                let message = "only an input of the fragment shader, or a copy of one, can be evaluated elsewhere";
                return Err(Diagnostic::error(Problem::InvalidInterpolant, location, message).into());
            }
            Op::Store if self.out.module.types.is_aggregate(code.ty(code[args][1])) => {
                let (pointer, stored) = (code[args][0], code[args][1]);
                return self.store(pointer, stored).map(|()| false);
            }
            _ => None,
        };
        if let Some(label) = label {
            let mut count = 0;
            for index in 0..code[args].len() {
                code.list_mut(args)[count] = code[args][index];
                count += usize::from(self.facts.live[code[self.all_params[label]][index]]);
            }
            args = args.truncated(count);
            code.insts[value].args = args;
        }
        let code = &self.out.module.code;
        if code[args].iter().any(|&arg| is_replaced(code[arg].op)) {
            for index in 0..code[args].len() {
                let operand = self.operand(self.out.module.code[args][index])?;
                self.out.module.code.list_mut(args)[index] = operand;
            }
        }
        self.check_constants(value, op)?;
        Ok(true)
    }

    fn check_constants(&mut self, value: Value, op: Op) -> Fallible<()> {
        match op {
            Op::ExtractDynamic | Op::InsertDynamic => {
                let (vector, position) = (self.out.args(value)[0], self.out.args(value).len() - 1);
                let count = self.out.module.types.child_count(self.out.ty(vector));
                let index = self.out.bounded_index(self.out.args(value)[position], count);
                let code = &mut self.out.module.code;
                code.list_mut(code[value].args)[position] = index;
            }
            Op::Image(ImageOp::Sample, mask)
                if let Some(offset) = ImageOperands::unpack(mask, self.out.args(value)).offset
                    && !self.out.op(offset).is_constant()
                    && !self.out.module.entry.has_computed_offsets =>
            {
                let message = "a texel offset must be a constant, or depend only on the counters of short loops; \
                               only DXIL for shader model 6.7 takes any other";
                return Err(Diagnostic::error(
                    Problem::NonConstantOffset,
                    self.out.module.code[value].location,
                    message,
                )
                .into());
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn operand(&mut self, value: Value) -> Fallible<Value> {
        match self.out.op(value) {
            Op::Alias | Op::NonUniform => Ok(self.replacement(value)),
            Op::Handle { .. } | Op::Contents | Op::Access => self.place(value),
            Op::Variable(id) => Ok(self.variable(id, self.out.ty(value))),
            Op::Zero => Err(limits::unresolved_resource(self.out.location).into()),
            _ => Ok(value),
        }
    }

    fn replacement(&mut self, mut value: Value) -> Value {
        while matches!(self.out.op(value), Op::Alias | Op::NonUniform) {
            value = self.out.args(value)[0];
        }
        self.swept.is_worth_repeating |= self.out.op(value).is_constant();
        value
    }

    fn variable(&mut self, id: VariableId, ty: TypeId) -> Value {
        self.variables.resize(self.out.module.variables.len(), None);
        let (number, _) = *self.variables[id.index()].get_or_insert_with(|| {
            self.kept_variables.push(id);
            (VariableId::from_index(self.kept_variables.len() - 1), false)
        });
        self.out.module.code.floating(Op::Variable(number), ty)
    }

    /// The instruction for a node, which is written here unless one is visible.
    fn place(&mut self, node: Value) -> Fallible<Value> {
        if let Some(&(known, position)) = self.placed.get(node.index())
            && self.out.open.get(position as usize) == Some(&known)
        {
            return Ok(known);
        }
        let Inst { mut op, ty, .. } = self.out.module.code[node];
        let mut args = Values::from_slice(self.out.args(node));
        for arg in &mut args {
            *arg = self.operand(*arg)?;
        }
        match (&mut op, &mut args[..]) {
            (Op::Handle { resource, non_uniform }, [index]) => {
                if let ResourceCount::Array(count) = self.out.module.resources[*resource].count {
                    *index = self.out.bounded_index(*index, count);
                }
                *non_uniform = self.facts.non_uniform.as_ref().is_some_and(|marks| marks[node]);
            }
            (Op::Access, [pointer, index]) if self.out.bits(*index).is_some() => {
                *index =
                    self.out.bounded_index(*index, self.out.module.types.child_count(self.out.pointee(*pointer).0));
            }
            (Op::Access, _) => {
                if let Op::Variable(id) = self.out.op(self.out.module.code.access_path(node).0)
                    && let Some((_, is_dynamic)) = &mut self.variables[id.index()]
                {
                    *is_dynamic = true;
                }
            }
            _ => {}
        }
        let value = self.out.push(op, ty, &args);
        if self.placed.len() <= node.index() {
            self.placed.resize(node.index() + 1, (value, u32::MAX));
        }
        self.placed[node.index()] = (value, self.out.open.len() as u32 - 1);
        Ok(value)
    }

    fn store(&mut self, pointer: Value, mut value: Value) -> Fallible<()> {
        if self.out.work > limits::WORK {
            return Err(limits::too_large(self.out.location).into());
        }
        let Inst { op, ty, .. } = self.out.module.code[value];
        if !self.out.module.types.is_aggregate(ty) {
            let args = [self.operand(pointer)?, self.operand(value)?];
            self.out.push(Op::Store, TypeId::VOID, &args);
            return Ok(());
        }
        let count = self.out.module.types.child_count(ty);
        // An empty struct's address was worked out for nothing.
        self.swept.is_worth_repeating |= count == 0;
        let is_long = matches!(self.out.module.types[ty], Type::Array { length: 2.., .. })
            && self.out.shape(ty).leaves > UNROLLED_COPY;
        if is_long && op != Op::Construct {
            if op == Op::ConstantComposite {
                let table = self.out.variable(String::new(), ty, Some(value));
                value = self.out.node(Op::View, ty, &[table]);
            }
            return self.store_in_loop(pointer, value, count);
        }
        for index in 0..count {
            let index = self.out.u32(index);
            self.store_child(pointer, value, index)?;
        }
        Ok(())
    }

    fn store_child(&mut self, pointer: Value, aggregate: Value, index: Value) -> Fallible<()> {
        let ty = self.out.child_type(self.out.ty(aggregate), index);
        let child = match self.out.op(aggregate) {
            Op::Zero => self.out.zero(ty),
            Op::View => {
                let source = self.out.access(self.out.args(aggregate)[0], index);
                if self.out.module.types.is_aggregate(ty) {
                    self.out.node(Op::View, ty, &[source])
                } else {
                    let source = self.operand(source)?;
                    self.out.push(Op::Load, ty, &[source])
                }
            }
            _ => self.out.args(aggregate)[self.out.number(index) as usize],
        };
        let pointer = self.out.access(pointer, index);
        self.store(pointer, child)
    }

    fn store_in_loop(&mut self, pointer: Value, array: Value, count: u32) -> Fallible<()> {
        let (header, next) = (self.out.module.code.label(&[TypeId::U32]), self.out.label());
        let (merge, start) = (self.out.label(), self.out.open.len());
        let index = self.out.module.code.params(header)[0];
        let [zero, one, count] = [0, 1, count].map(|number| self.out.u32(number));
        let goes_on = self.out.push(Op::Compare(CompareOp::Less), TypeId::BOOL, &[index, count]);
        let exit = self.out.jump_region(merge, &[]);
        self.out.push_guard(goes_on, false, exit, Hint::None);
        self.store_child(pointer, array, index)?;
        self.out.jump(next, &[]);
        let body = self.out.close(start);
        let following = self.out.push(Op::Binary(BinaryOp::Add), TypeId::U32, &[index, one]);
        self.out.jump(header, &[following]);
        let continuing = self.out.close(start);
        self.out.push_loop(&[zero], Loop { header, body, next, continuing, merge, hint: Hint::None });
        Ok(())
    }
}
