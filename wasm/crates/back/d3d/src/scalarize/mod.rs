//! IR in legal form to a [`Program`], in one walk.

mod arithmetic;
mod arrays;
mod buffers;
mod control;
mod image;
mod math;
mod primitives;
mod rays;
mod records;
mod stage;
mod wave;

use std::ops::Deref;

use ir::{Code, Diagnostic, Inst, Link, Module, ResourceId, Scalar, Type, TypeId, Value};
use plan::{Plan, direct3d};
use rustc_hash::FxHashMap;

use crate::builder::{Builder, NONE};
use crate::{Binary, Class, Compare, Id, Intrinsic, Motion, Op, Program, Range, Target, Ty, liveness};

const MAX_THREADS: [u32; 3] = [1024, 1024, 64];

/// The scalars of a value. A matrix's are listed column by column.
#[derive(Clone, Copy, Default)]
struct Lanes {
    ids: [Id; 16],
    len: u32,
}

impl Lanes {
    #[inline]
    fn push(&mut self, id: Id) {
        self.ids[self.len as usize] = id;
        self.len += 1;
    }

    #[inline]
    fn build(count: usize, mut lane: impl FnMut(usize) -> Id) -> Self {
        let mut lanes = Self { len: count as u32, ..Self::default() };
        for (index, id) in lanes.ids[..count].iter_mut().enumerate() {
            *id = lane(index);
        }
        lanes
    }

    #[inline]
    fn of(ids: &[Id]) -> Self {
        Self::build(ids.len(), |index| ids[index])
    }

    #[inline]
    fn map(&self, mut lane: impl FnMut(Id) -> Id) -> Self {
        Self::build(self.len(), |index| lane(self.ids[index]))
    }

    fn append(&mut self, ids: &[Id]) {
        for &id in ids {
            self.push(id);
        }
    }
}

impl From<Id> for Lanes {
    #[inline]
    fn from(id: Id) -> Self {
        Self::of(&[id])
    }
}

impl Deref for Lanes {
    type Target = [Id];

    #[inline]
    fn deref(&self) -> &[Id] {
        &self.ids[..self.len as usize]
    }
}

struct Scalarizer<'a> {
    module: &'a Module,
    code: &'a Code,
    plan: &'a Plan,
    b: Builder,
    /// For each IR value, the start and count of its scalars in `lanes`.
    values: Vec<(u32, u32)>,
    lanes: Vec<Id>,
    /// The first refusal. The walk goes on with zeros, so that callers need not check.
    error: Option<Diagnostic>,
    ranges: FxHashMap<(ResourceId, Option<u32>), u32>,
    ranges_by_register: FxHashMap<(Class, u32, u32), u32>,
    /// The buffer of each counter that is part of its buffer's view.
    counted: FxHashMap<ResourceId, ResourceId>,
    flow: control::Flow,
    arrays: arrays::Arrays,
    recent: buffers::Recent,
    stage: stage::Interface,
}

pub fn scalarize(module: &Module, plan: &Plan, target: Target) -> Result<Program, Diagnostic> {
    let mut program = live_program(module, plan, target)?;
    direct3d::finish_ranges(&mut program.ranges, module, plan, target)?;
    arrays::check_sizes(&program, module, target)?;
    direct3d::pack_signatures(program.signatures_mut(), module.entry.stage, target)?;
    crate::primitives::check(&program, &module.entry, target)?;
    Ok(program)
}

/// DXC chooses registers for the resources that are left after it has optimised. Only the scalar form shows which.
/// The modules are the entry points of a library, or one shader.
pub fn settle_registers(modules: &[Module], plan: &mut Plan) {
    if !direct3d::chooses_registers(&modules[0], plan) {
        return;
    }
    let mut is_live = vec![false; modules[0].resources.len()];
    for module in modules {
        // A refusal comes again when the target is written.
        let Ok(program) = live_program(module, plan, Target::Dxil) else { return };
        program.ranges.iter().for_each(|range| is_live[range.resource.0 as usize] = true);
    }
    direct3d::keep_only(&modules[0], plan, &is_live);
}

fn live_program(module: &Module, plan: &Plan, target: Target) -> Result<Program, Diagnostic> {
    let entry = &module.entry;
    let threads = entry.thread_count;
    if entry.stage.has_workgroup()
        && ((0..3).any(|axis| !(1..=MAX_THREADS[axis]).contains(&threads[axis]))
            || threads.iter().product::<u32>() > 1024)
    {
        let what = "a thread group that is empty, has more than 1024 threads, or is more than 64 deep";
        return Err(target.cannot_express(what, entry.location));
    }
    let direct3d::Interface { signatures, inputs, outputs } = direct3d::Interface::new(module, plan, target)?;
    let code = &module.code;
    let expected = (code[module.body()].len() * 4).max(128);
    let mut scalarizer = Scalarizer {
        module,
        code,
        plan,
        b: Builder::new(target, expected),
        values: vec![(0, 0); code.insts.len()],
        lanes: Vec::with_capacity(expected),
        error: None,
        ranges: FxHashMap::default(),
        ranges_by_register: FxHashMap::default(),
        counted: module
            .resources
            .iter()
            .filter(|(_, it)| plan.is_as_dxil() || it.heap.is_some())
            .filter_map(|(id, it)| Some((it.counter?, id)))
            .collect(),
        flow: control::Flow::default(),
        arrays: arrays::Arrays::new(module),
        recent: buffers::Recent::default(),
        stage: stage::Interface { inputs, outputs, helper_flag: None, patch_phase: None },
    };
    scalarizer.b.program.jumps.resize(code.labels.len(), Default::default());
    let program = &mut scalarizer.b.program;
    [program.inputs, program.outputs, program.per_primitive] = signatures;
    (scalarizer.b.location, scalarizer.b.folds_as_dxc) = (entry.location, plan.is_as_dxil());
    scalarizer.b.enter_scope();
    scalarizer.start_helper_flag();
    scalarizer.region(module.body());
    scalarizer.complete_outputs();
    if matches!(entry.stage, ir::Stage::TessellationControl) {
        scalarizer.patch_phase();
    }
    if let Some(error) = scalarizer.error {
        return Err(error);
    }

    let mut program = scalarizer.b.program;
    if module.debug.is_some() {
        // Among the arguments, they follow a phi that is replaced.
        let first = program.args.len() as u32;
        program.args.extend_from_slice(&scalarizer.lanes);
        program.values = scalarizer.values;
        program.values.iter_mut().for_each(|value| value.0 += first);
    }
    // DXC drops a branch that gives only components that nothing reads, and with it the resources that it tests.
    let (flow, stores) = (scalarizer.flow, scalarizer.arrays.stores);
    liveness::keep_live(
        &mut program,
        &flow.phis,
        &flow.spares,
        stores,
        plan.is_as_dxil(),
        scalarizer.stage.patch_phase,
    );
    let order = plan.is_as_dxil().then(|| direct3d::listing_order(module));
    liveness::compact_tables(&mut program, entry.stage.input_link() == Link::Rasterizer, order.as_deref());
    Ok(program)
}

impl Scalarizer<'_> {
    #[cold]
    fn refuse(&mut self, what: &str) {
        self.error.get_or_insert_with(|| self.b.target.cannot_express(what, self.b.location));
    }

    /// Refuses an instruction, and gives a stand-in for its result.
    #[cold]
    fn refuse_value(&mut self, what: &str, ty: TypeId) -> Lanes {
        self.refuse(what);
        self.zeros(ty)
    }

    fn zeros(&mut self, ty: TypeId) -> Lanes {
        let (scalar, count) = self.shape(ty);
        let zero = self.b.constant(Ty::of(scalar), 0);
        Lanes::build(count, |_| zero)
    }

    /// The type and number of the scalars in a computed value.
    #[inline]
    fn shape(&self, ty: TypeId) -> (Scalar, usize) {
        match self.module.types[ty] {
            Type::Scalar(scalar) => (scalar, 1),
            Type::Vector(scalar, size) => (scalar, size.into()),
            Type::Matrix { scalar, columns, rows, .. } => (scalar, usize::from(columns * rows)),
            _ => (Scalar::U32, 0),
        }
    }

    fn scalar_of(&self, value: Value) -> Scalar {
        self.shape(self.code.ty(value)).0
    }

    #[inline]
    fn span(&mut self, value: Value) -> (u32, u32) {
        if self.values[value.0 as usize].1 == 0 {
            self.define_floating(value);
        }
        self.values[value.0 as usize]
    }

    fn define_floating(&mut self, value: Value) {
        let inst = &self.code[value];
        let ty = Ty::of(self.scalar_of(value));
        let lanes = match inst.op {
            ir::Op::Constant(_) => self.b.constant(ty, self.code.bits_of(value)).into(),
            // Direct3D cannot specialise a compiled shader.
            ir::Op::SpecConstant(id) => self.b.constant(ty, self.module.spec_constants[id].default_bits).into(),
            ir::Op::ConstantComposite => self.concatenate(self.code.args(value)),
            _ => self.zeros(inst.ty),
        };
        self.define(value, &lanes);
    }

    fn get(&mut self, value: Value) -> Lanes {
        let (start, count) = self.span(value);
        Lanes::of(&self.lanes[start as usize..][..count as usize])
    }

    fn first(&mut self, value: Value) -> Id {
        let (start, _) = self.span(value);
        self.lanes[start as usize]
    }

    #[inline]
    fn define(&mut self, value: Value, ids: &[Id]) {
        self.values[value.0 as usize] = (self.lanes.len() as u32, ids.len() as u32);
        for &id in ids {
            self.lanes.push(id);
        }
    }

    fn concatenate(&mut self, values: &[Value]) -> Lanes {
        let mut lanes = Lanes::default();
        for &value in values {
            lanes.append(&self.get(value));
        }
        lanes
    }

    /// Everything but control flow.
    fn instruction(&mut self, value: Value, inst: &Inst) {
        let args = &self.code[inst.args];
        let lanes = match inst.op {
            ir::Op::Contents | ir::Op::Access => return,
            ir::Op::Handle { resource, non_uniform } => {
                self.handle(resource, args.first().copied(), non_uniform).into()
            }
            ir::Op::Load if self.is_in_buffer(args[0]) => self.load_buffer(args[0]),
            ir::Op::Load if self.is_in_record(args[0]) => self.load_record(args[0], inst.ty),
            ir::Op::Load => self.load_array(args[0], inst.ty),
            ir::Op::Store if self.is_in_buffer(args[0]) => return self.store_buffer(args[0], args[1]),
            ir::Op::Store if self.is_in_record(args[0]) => return self.store_record(args[0], args[1]),
            ir::Op::Store => return self.store_array(args[0], args[1]),
            ir::Op::Atomic(op) if self.is_in_buffer(args[0]) => self.buffer_atomic(op, args).into(),
            ir::Op::Atomic(op) => self.array_atomic(op, args).into(),
            ir::Op::ArrayLength => self.array_length(args[0]).into(),
            ir::Op::Barrier(barrier) => return self.barrier(barrier),

            ir::Op::LoadInput { input, .. } if self.module.entry.stage.is_ray_stage() => self.load_wave_input(input),
            ir::Op::LoadInput { input, slot } => self.load_input(input, slot, args, inst.ty),
            ir::Op::InterpolateInput { input, slot, at } => self.interpolate(input, slot, at, args, inst.ty),
            ir::Op::StoreOutput { output, slot } => return self.store_output(output, slot, None, args),
            ir::Op::Primitive(op) => self.primitive_operation(op, args, inst.ty),
            ir::Op::Discard | ir::Op::Demote => return self.discard(),

            ir::Op::Construct => self.concatenate(args),
            ir::Op::Extract(index) => {
                let (start, count) = (self.span(args[0]).0, self.shape(inst.ty).1 as u32);
                self.values[value.0 as usize] = (start + index * count, count);
                return;
            }
            ir::Op::Insert(index) => {
                let (mut whole, part) = (self.get(args[0]), self.get(args[1]));
                whole.ids[index as usize * part.len()..][..part.len()].copy_from_slice(&part);
                whole
            }
            ir::Op::ExtractDynamic => {
                let (vector, index) = (self.get(args[0]), self.first(args[1]));
                self.pick(&vector, index).into()
            }
            ir::Op::InsertDynamic => {
                let (vector, new, index) = (self.get(args[0]), self.first(args[1]), self.first(args[2]));
                Lanes::build(vector.len(), |lane| {
                    let chosen = self.equals(index, lane as u32);
                    self.b.select(chosen, new, vector[lane])
                })
            }
            ir::Op::Swizzle(components) => {
                let vector = self.get(args[0]);
                Lanes::build(self.shape(inst.ty).1, |lane| vector[usize::from(components[lane])])
            }
            ir::Op::Select => {
                let (condition, yes, no) = (self.get(args[0]), self.get(args[1]), self.get(args[2]));
                Lanes::build(yes.len(), |lane| {
                    self.b.select(condition[lane.min(condition.len() - 1)], yes[lane], no[lane])
                })
            }

            ir::Op::Convert => self.convert(args[0], inst.ty),
            ir::Op::Bitcast => self.bitcast(args[0], inst.ty),
            ir::Op::Unary(op) => self.unary(op, args[0]),
            ir::Op::Binary(op) => self.binary(op, args[0], args[1]),
            ir::Op::Compare(op) => self.compare(op, args[0], args[1]),
            ir::Op::Scale => {
                let factor = self.first(args[1]);
                self.get(args[0]).map(|lane| self.b.times(lane, factor))
            }
            ir::Op::MatrixMultiply => self.matrix_multiply(args[0], args[1]),
            ir::Op::Math(op) => self.math(op, args, inst.ty),
            ir::Op::Derivative(axis, precision) => self.derivative(axis, precision, args[0]),
            ir::Op::Wave(op) => {
                self.flow.waves += u32::from(self.b.target == Target::Dxil);
                self.wave(op, args, inst.ty)
            }

            ir::Op::Ray(op) => self.ray(op, args, inst.ty),
            ir::Op::Image(op, mask) => self.image(op, &ir::ImageOperands::unpack(mask, args), inst.ty),
            ir::Op::Residency => self.residency(args[0]).into(),
            ir::Op::IsResident => self.get(args[0]).map(|status| self.b.is_nonzero(status)),
            ir::Op::IsMapped => self.is_mapped(args[0]).into(),
            ir::Op::LoadAt { .. } | ir::Op::StoreAt { .. } => {
                self.refuse_value("an access at a device address", inst.ty)
            }
            ir::Op::TargetSamples => self.b.call(Intrinsic::TargetSampleCount, Ty::I32, &[], Motion::Stable).into(),
            ir::Op::TargetSamplePosition => {
                let index = self.first(args[0]);
                let position = self.b.call(Intrinsic::TargetSamplePosition, Ty::F32, &[index], Motion::Stable);
                Lanes::build(2, |axis| self.b.extract(position, Ty::F32, axis as u32))
            }
            // As on Vulkan without its validation layer, nothing is printed.
            ir::Op::Printf(_) => return,
            ir::Op::Clock { .. } => self.refuse_value("a clock", inst.ty),
            ir::floating!() | ir::not_legal!() | ir::control_flow!() => {
                unreachable!("the IR is not in legal form")
            }
        };
        self.define(value, &lanes);
    }

    fn is_in_buffer(&self, pointer: Value) -> bool {
        self.module.pointee(pointer).1.is_buffer()
    }

    fn equals(&mut self, value: Id, constant: u32) -> Id {
        let constant = self.b.int(constant);
        self.b.compare(Compare::Equal, value, constant)
    }

    /// One of the choices, by an index that is not constant.
    fn pick(&mut self, choices: &[Id], index: Id) -> Id {
        let mut result = choices[0];
        for (lane, &choice) in choices.iter().enumerate().skip(1) {
            let chosen = self.equals(index, lane as u32);
            result = self.b.select(chosen, choice, result);
        }
        result
    }

    /// For SDL, an array that only constants index is declared element by element: a root signature need cover no more.
    fn handle(&mut self, resource: ResourceId, index: Option<Value>, non_uniform: bool) -> Id {
        let index = index.map_or(NONE, |index| self.first(index));
        let constant = self.b.program.constant(index).map(|bits| bits as u32);
        let resource = self.counted.get(&resource).copied().unwrap_or(resource);
        if self.module.resources[resource].heap.is_some() {
            // Even a constant index may be valid only where the source uses it.
            let (range, non_uniform) = (self.range(resource, None), non_uniform && constant.is_none());
            return self.b.add(Op::Handle { range, non_uniform }, Ty::Handle, &[index], Motion::Stable);
        }
        let slot = &self.plan.slots[resource];
        let element = constant.filter(|_| if self.plan.is_as_dxil() { slot.flattened } else { !slot.usage.indexed });
        let range = self.range(resource, element);
        let Range { register, count, .. } = self.b.program.ranges[range as usize];
        let first = if self.module.entry.stage.is_ray_stage() { 0 } else { register };
        // The validator refuses a computed index into a range of one.
        if index == NONE || constant.is_some() || count == 1 {
            let offset = if element.is_some() { 0 } else { constant.unwrap_or(0).min(count - 1) };
            let register = self.b.int(first.saturating_add(offset));
            return self.b.add(Op::Handle { range, non_uniform: false }, Ty::Handle, &[register], Motion::Hoisted);
        }
        let register = self.b.with_bits(Binary::Add, index, first.into());
        self.b.add(Op::Handle { range, non_uniform }, Ty::Handle, &[register], Motion::Stable)
    }

    fn range(&mut self, resource: ResourceId, element: Option<u32>) -> u32 {
        *self.ranges.entry((resource, element)).or_insert_with(|| {
            let range = Range::new(self.module, self.plan, resource, element);
            let all = &mut self.b.program.ranges;
            let key = (range.class, range.space, range.register);
            let next = all.len() as u32;
            let index = if range.is_heap { next } else { *self.ranges_by_register.entry(key).or_insert(next) };
            match all.get_mut(index as usize) {
                Some(alias) if !self.plan.is_as_dxil() && alias.can_stand_for(&range) => {
                    alias.bytes = alias.bytes.max(range.bytes);
                    alias.coherent |= range.coherent;
                    alias.rasterizer_ordered |= range.rasterizer_ordered;
                    index
                }
                _ => {
                    all.push(range);
                    next
                }
            }
        })
    }

    fn range_mut(&mut self, handle: Id) -> &mut Range {
        match self.b.program[handle].op {
            Op::Handle { range, .. } => &mut self.b.program.ranges[range as usize],
            _ => unreachable!("handles are never computed"),
        }
    }
}
