//! Writes instructions, folding them and sharing those that were written before.
//!
//! New instructions go into the arenas that hold the old ones, so constants and types need no translation.
//! A *node* is an instruction in no region, which only describes a value: a handle, a pointer or an aggregate.

use ir::*;
use smallvec::SmallVec;

use crate::shapes::{Shape, Shapes};

pub type Values = SmallVec<[Value; 4]>;

/// Marks what is known wherever its arguments are.
const EVERYWHERE: u32 = u32::MAX;

/// An instruction can be shared for as long as it is at `position` in the open regions.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// Never 0 in an entry that is in use.
    hash: u32,
    value: u32,
    position: u32,
}

pub struct Emitter {
    pub module: Module,
    /// The instructions of all open regions, outermost first.
    pub open: Vec<Value>,
    pub location: Location,
    pub precise: bool,
    /// Changes whenever writable memory may have.
    pub epoch: u32,
    /// Counts towards `limits::WORK`.
    pub work: usize,
    pub shapes: Shapes,
    table: Vec<Entry>,
    entries: usize,
}

impl Emitter {
    pub fn new(mut module: Module) -> Self {
        let size = module.code.insts.len();
        module.code.insts.items_mut().reserve((size * 2).min(1 << 14));
        let capacity = size.next_power_of_two().clamp(64, 4096);
        Self {
            module,
            open: Vec::with_capacity(capacity),
            location: Location::UNKNOWN,
            precise: false,
            epoch: 1,
            work: 0,
            shapes: Shapes::default(),
            table: vec![Entry::default(); capacity],
            entries: 0,
        }
    }

    #[inline]
    pub fn op(&self, value: Value) -> Op {
        self.module.code[value].op
    }

    #[inline]
    pub fn ty(&self, value: Value) -> TypeId {
        self.module.code.ty(value)
    }

    #[inline]
    pub fn args(&self, value: Value) -> &[Value] {
        self.module.code.args(value)
    }

    #[inline]
    pub fn bits(&self, value: Value) -> Option<u64> {
        self.module.code.constant_bits(value)
    }

    #[inline]
    pub fn shape(&mut self, ty: TypeId) -> Shape {
        self.shapes.of(&self.module.types, ty)
    }

    pub fn pointee(&self, pointer: Value) -> (TypeId, Space) {
        self.module.types.pointee(self.ty(pointer)).expect("only a pointer is followed")
    }

    pub fn scalar(&self, value: Value) -> Scalar {
        self.ty(value).components().expect("the value is a scalar or a vector").0
    }

    /// The number that a value is known to be.
    pub fn number(&self, constant: Value) -> u32 {
        self.bits(constant).expect("the value is a constant") as u32
    }

    /// The type of the member, element, column or component at an index.
    pub fn child_type(&self, ty: TypeId, index: Value) -> TypeId {
        let is_struct = matches!(self.module.types[ty], Type::Struct(_));
        self.module.types.child(ty, if is_struct { self.number(index) } else { 0 })
    }

    pub fn u32(&mut self, value: u32) -> Value {
        self.module.code.constant(Scalar::U32, value.into())
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.module.code.constant(Scalar::Bool, value.into())
    }

    pub fn zero(&mut self, ty: TypeId) -> Value {
        let child = match self.module.types[ty] {
            Type::Scalar(scalar) => return self.module.code.constant(scalar, 0),
            Type::Vector(..) | Type::Matrix { .. } => self.zero(self.module.types.child(ty, 0)),
            _ => return self.module.code.floating(Op::Zero, ty),
        };
        self.module.code.constant_composite(ty, &[child; 4][..self.module.types.child_count(ty) as usize])
    }

    /// Makes a node that equals no other.
    #[inline]
    pub fn node(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        self.work += 1 + args.len() / 16;
        self.module.code.add(op, ty, args, self.location)
    }

    /// Appends an instruction as it is.
    #[inline]
    pub fn push(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        let value = self.node(op, ty, args);
        self.module.code.insts[value].precise = self.precise;
        self.open.push(value);
        value
    }

    /// Appends an instruction whose value depends on its arguments alone, unless that value is at hand.
    #[inline]
    pub fn emit(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        self.fold(op, ty, args).unwrap_or_else(|| self.share(op, ty, args))
    }

    pub fn share(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        self.intern(op, ty, args, 0, self.open.len() as u32)
    }

    /// Shares a read of writable memory until that may have changed.
    pub fn share_read(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        self.intern(op, ty, args, self.epoch, self.open.len() as u32)
    }

    pub fn shared_node(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        self.intern(op, ty, args, 0, EVERYWHERE)
    }

    fn intern(&mut self, op: Op, ty: TypeId, args: &[Value], epoch: u32, position: u32) -> Value {
        use std::hash::{Hash, Hasher};
        let mut hasher = rustc_hash::FxHasher::default();
        (op, ty).hash(&mut hasher);
        args.iter().for_each(|arg| hasher.write_u32(arg.0));
        // The same instruction has another hash in each epoch.
        let hash = (hasher.finish() as u32).wrapping_add(epoch.wrapping_mul(0x9e37_79b1)) | 1 << 31;
        let mask = self.table.len() - 1;
        let mut at = hash as usize & mask;
        while self.table[at].hash != 0 {
            let entry = self.table[at];
            let known = Value(entry.value);
            if entry.hash == hash && self.op(known) == op && self.ty(known) == ty && self.args(known) == args {
                if entry.position == EVERYWHERE || self.open.get(entry.position as usize) == Some(&known) {
                    self.module.code.insts[known].precise |= self.precise;
                    return known;
                }
                self.entries -= 1;
                break;
            }
            at = (at + 1) & mask;
        }
        let value = if position == EVERYWHERE { self.node(op, ty, args) } else { self.push(op, ty, args) };
        self.table[at] = Entry { hash, value: value.0, position };
        self.entries += 1;
        if self.entries * 2 > mask {
            self.grow();
        }
        value
    }

    #[cold]
    fn grow(&mut self) {
        let mask = self.table.len() * 4 - 1;
        for entry in std::mem::replace(&mut self.table, vec![Entry::default(); mask + 1]) {
            if entry.hash != 0 {
                let mut at = entry.hash as usize & mask;
                while self.table[at].hash != 0 {
                    at = (at + 1) & mask;
                }
                self.table[at] = entry;
            }
        }
    }

    /// Gives the instructions that are made from now on this point in the debugger's trace.
    pub fn mark(&mut self, point: Option<debug::Point>) {
        if let Some(info) = &mut self.module.debug {
            info.trace.mark(Value::from_index(self.module.code.insts.len()), point);
        }
    }

    /// For a debugger, the instructions that are made from now on stand where this one does.
    #[inline]
    pub fn mark_as(&mut self, instruction: Value) {
        if let Some(info) = &self.module.debug {
            self.mark(info.trace.point_of(instruction));
        }
    }

    /// Takes the open instructions from `start` on as a region.
    pub fn close(&mut self, start: usize) -> Region {
        let region = self.module.code.list(&self.open[start..]);
        self.open.truncate(start);
        region
    }

    /// Makes this the module's only function.
    pub fn set_body(&mut self, body: Region) {
        let functions = &mut self.module.code.functions;
        functions.items_mut().clear();
        self.module.entry.function = functions.push(Function { params: List::default(), result: TypeId::VOID, body });
    }

    pub fn jump(&mut self, label: Label, args: &[Value]) -> Value {
        self.push(Op::Jump(label), TypeId::VOID, args)
    }

    pub fn jump_region(&mut self, label: Label, args: &[Value]) -> Region {
        self.jump(label, args);
        self.close(self.open.len() - 1)
    }

    pub fn label(&mut self) -> Label {
        self.module.code.labels.push(List::default())
    }

    pub fn set_args(&mut self, value: Value, args: &[Value]) {
        self.module.code.insts[value].args = self.module.code.list(args);
    }

    pub fn push_if(&mut self, condition: Value, construct: If) {
        let id = self.module.code.ifs.push(construct);
        self.push(Op::If(id), TypeId::VOID, &[condition]);
    }

    pub fn push_loop(&mut self, initial: &[Value], construct: Loop) {
        let id = self.module.code.loops.push(construct);
        self.push(Op::Loop(id), TypeId::VOID, initial);
    }

    pub fn push_switch(&mut self, selector: Value, construct: Switch) {
        let id = self.module.code.switches.push(construct);
        self.push(Op::Switch(id), TypeId::VOID, &[selector]);
    }

    /// A region that jumps to `merge` can leave early.
    pub fn push_block(&mut self, body: Region, merge: Label) {
        let selector = self.u32(0);
        self.push_switch(selector, Switch { cases: Vec::new(), default: body, merge });
    }

    /// Appends `if (condition == when) exit`, where `exit` jumps elsewhere.
    pub fn push_guard(&mut self, condition: Value, when: bool, exit: Region, hint: Hint) {
        let merge = self.label();
        let stay = self.jump_region(merge, &[]);
        let (then, otherwise) = if when { (exit, stay) } else { (stay, exit) };
        self.push_if(condition, If { then, otherwise, merge, hint });
    }

    /// Makes every use of `value` one of `replacement`, for those who `resolve` it.
    pub fn alias(&mut self, value: Value, replacement: Value) {
        self.module.code.insts[value].op = Op::Alias;
        self.set_args(value, &[replacement]);
        self.name(replacement, self.module.code[value].name);
    }

    /// Gives a value this name, unless it has one.
    #[inline]
    pub fn name(&mut self, value: Value, name: NameId) {
        if name.is_some() && self.module.code.is_nameless(value) {
            self.set_name(value, name);
        }
    }

    /// In `float3 color = image.Sample(...).rgb` the name goes to the texel too, as uses of `color.g` will read that.
    #[inline(never)]
    fn set_name(&mut self, value: Value, name: NameId) {
        let code = &mut self.module.code;
        code.insts[value].name = name;
        if let Op::Swizzle([0, 1, 0 | 2, 0]) | Op::Extract(0) = code[value].op
            && let whole = code.args(value)[0]
            && let Op::Image(..) | Op::MatrixMultiply = code[whole].op
            && code.is_nameless(whole)
        {
            code.insts[whole].name = name;
        }
    }

    pub fn name_variable(&mut self, pointer: Value, name: NameId) {
        if let Op::Variable(id) = self.op(pointer) {
            self.module.variables[id].source_name = name;
        }
    }

    /// A new parameter that holds what `original` does.
    pub fn param_like(&mut self, original: Value) -> Value {
        let Inst { ty, name, .. } = self.module.code[original];
        let param = self.module.code.param(ty);
        self.name(param, name);
        param
    }

    /// A new label whose parameters hold what those of `original` do.
    pub fn label_like(&mut self, original: Label) -> Label {
        let mut params = Values::from_slice(self.module.code.params(original));
        params.iter_mut().for_each(|param| *param = self.param_like(*param));
        let params = self.module.code.list(&params);
        self.module.code.labels.push(params)
    }

    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while matches!(self.op(value), Op::Alias) {
            value = self.args(value)[0];
        }
        value
    }

    /// An index that is a `U32` if it is constant, and then below `count`. A `count` of 0 is no bound.
    pub fn bounded_index(&mut self, index: Value, count: u32) -> Value {
        match self.bits(index) {
            Some(bits) if count != 0 && bits >= count.into() => self.u32(count - 1),
            Some(bits) if self.ty(index) != TypeId::U32 => self.u32(bits as u32),
            _ => index,
        }
    }

    /// The node that points to a child of what `pointer` points to.
    pub fn access(&mut self, pointer: Value, index: Value) -> Value {
        let (pointee, space) = self.pointee(pointer);
        let index = self.bounded_index(index, self.module.types.child_count(pointee));
        let child = self.child_type(pointee, index);
        let ty = self.module.types.pointer(child, space);
        self.shared_node(Op::Access, ty, &[pointer, index])
    }

    pub fn access_at(&mut self, pointer: Value, index: u32) -> Value {
        let index = self.u32(index);
        self.access(pointer, index)
    }

    /// A pointer to new memory, which is `Constant` if it has an initialiser.
    pub fn variable(&mut self, name: String, ty: TypeId, initializer: Option<Value>) -> Value {
        let space = if initializer.is_some() { Space::Constant } else { Space::Private };
        let id = self.module.variables.push(Variable::new(name, ty, space, initializer, self.location));
        let pointer = self.module.types.pointer(ty, space);
        self.module.code.floating(Op::Variable(id), pointer)
    }
}
