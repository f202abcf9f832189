use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Arena, ImageOperands, Location, NameId, Op, Scalar, TypeId};

crate::ids! {
    /// An instruction, and the value that it gives.
    Value,
    /// A point where control flow joins. Its parameters are SSA's phis.
    Label,
    IfId,
    LoopId,
    SwitchId,
    FunctionId,
}

/// A run of values in the pool of a [`Code`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct List {
    start: u32,
    len: u32,
}

impl List {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    /// Its first `len` values.
    pub fn truncated(self, len: usize) -> List {
        List { start: self.start, len: self.len.min(len as u32) }
    }
}

/// Instructions in the order in which they run.
pub type Region = List;

#[derive(Clone, Copy, Debug)]
pub struct Inst {
    pub op: Op,
    pub ty: TypeId,
    pub args: List,
    pub location: Location,
    /// The arithmetic may not be fused or reordered.
    pub precise: bool,
    /// What the source called the value, or the memory that it points to.
    pub name: NameId,
}

/// What the source asked for: `[branch]` and `[loop]` keep control flow, `[flatten]` and `[unroll]` remove it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hint {
    #[default]
    None,
    Keep,
    Remove,
    /// A loop that the passes keep, for the driver to unroll. Only SPIR-V's writer is given one.
    Delegate,
}

/// The parameters of `merge` are visible after the construct, here and in the other two.
#[derive(Clone, Copy, Debug)]
pub struct If {
    pub then: Region,
    pub otherwise: Region,
    pub merge: Label,
    pub hint: Hint,
}

/// Runs `body` until it jumps to `merge`. A jump to `next` runs `continuing`, which ends with a jump to `header`.
/// Both regions see the parameters of `header`; `continuing` also sees those of `next`, but no value of `body`.
#[derive(Clone, Copy, Debug)]
pub struct Loop {
    pub header: Label,
    pub body: Region,
    pub next: Label,
    pub continuing: Region,
    pub merge: Label,
    pub hint: Hint,
}

/// No case falls through. Without `cases` it is a block that can be left early.
#[derive(Clone, Debug)]
pub struct Switch {
    pub cases: Vec<Case>,
    pub default: Region,
    pub merge: Label,
}

#[derive(Clone, Debug)]
pub struct Case {
    /// The selector's bits. No two cases share one.
    pub values: SmallVec<[u32; 2]>,
    pub body: Region,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub params: List,
    pub result: TypeId,
    pub body: Region,
}

/// The instructions of a module. Arenas may hold dead entries: only what the entry function's regions reach counts.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub insts: Arena<Value, Inst>,
    /// The parameters of each label.
    pub labels: Arena<Label, List>,
    pub ifs: Arena<IfId, If>,
    pub loops: Arena<LoopId, Loop>,
    pub switches: Arena<SwitchId, Switch>,
    /// None calls itself, directly or not.
    pub functions: Arena<FunctionId, Function>,
    pool: Vec<Value>,
    /// Some of the constants in `floating`, by a few of their bits: one more than their index.
    recent: [u32; 32],
    floating: FxHashMap<(Op, TypeId), Value>,
    composites: FxHashMap<(TypeId, SmallVec<[Value; 4]>), Value>,
}

impl Code {
    #[inline]
    pub fn list(&mut self, values: &[Value]) -> List {
        let start = self.pool.len() as u32;
        self.pool.extend_from_slice(values);
        List { start, len: values.len() as u32 }
    }

    pub fn list_mut(&mut self, list: List) -> &mut [Value] {
        &mut self.pool[list.range()]
    }

    /// Makes an instruction, in no region yet.
    #[inline]
    pub fn add(&mut self, op: Op, ty: TypeId, args: &[Value], location: Location) -> Value {
        let start = self.pool.len() as u32;
        // A copy of unknown length is a call, and in wasm a slow one.
        match *args {
            [] => {}
            [only] => self.pool.push(only),
            [left, right] => self.pool.extend([left, right]),
            _ => self.pool.extend_from_slice(args),
        }
        let args = List { start, len: args.len() as u32 };
        self.insts.push(Inst { op, ty, args, location, precise: false, name: NameId::NONE })
    }

    #[inline]
    pub fn ty(&self, value: Value) -> TypeId {
        self.insts[value].ty
    }

    #[inline]
    pub fn args(&self, value: Value) -> &[Value] {
        &self[self.insts[value].args]
    }

    #[inline]
    pub fn params(&self, label: Label) -> &[Value] {
        &self[self.labels[label]]
    }

    pub fn param(&mut self, ty: TypeId) -> Value {
        self.add(Op::Param, ty, &[], Location::UNKNOWN)
    }

    /// A new label with parameters of these types.
    pub fn label(&mut self, types: &[TypeId]) -> Label {
        let params: SmallVec<[Value; 4]> = types.iter().map(|&ty| self.param(ty)).collect();
        let params = self.list(&params);
        self.labels.push(params)
    }

    /// The one value of a floating operation without arguments.
    pub fn floating(&mut self, op: Op, ty: TypeId) -> Value {
        let (args, location) = (List::default(), Location::UNKNOWN);
        let inst = Inst { op, ty, args, location, precise: false, name: NameId::NONE };
        *self.floating.entry((op, ty)).or_insert_with(|| self.insts.push(inst))
    }

    /// Bits beyond the scalar's width are dropped.
    pub fn constant(&mut self, scalar: Scalar, bits: u64) -> Value {
        let bits = bits & (u64::MAX >> (64 - scalar.bits()));
        let (words, ty) = ([bits as u32, (bits >> 32) as u32], TypeId::scalar(scalar));
        let at = (words[0].wrapping_add(ty.0 << 4).wrapping_mul(0x9e37_79b1) >> 27) as usize;
        let recent = self.insts.items().get((self.recent[at] as usize).wrapping_sub(1));
        if !recent.is_some_and(|inst| inst.ty == ty && matches!(inst.op, Op::Constant(known) if known == words)) {
            self.recent[at] = self.floating(Op::Constant(words), ty).0 + 1;
        }
        Value(self.recent[at] - 1)
    }

    pub fn constant_composite(&mut self, ty: TypeId, children: &[Value]) -> Value {
        let key = (ty, SmallVec::from_slice(children));
        if let Some(&known) = self.composites.get(&key) {
            return known;
        }
        let value = self.add(Op::ConstantComposite, ty, children, Location::UNKNOWN);
        self.composites.insert(key, value);
        value
    }

    /// Whether a value can still take a name. What is floating is shared by all that use it, and takes none.
    #[inline]
    pub fn is_nameless(&self, value: Value) -> bool {
        let Inst { op, name, .. } = self.insts[value];
        !name.is_some() && (matches!(op, Op::Param) || !op.is_floating())
    }

    /// The zero-extended bits of a scalar constant.
    #[inline]
    pub fn constant_bits(&self, value: Value) -> Option<u64> {
        match self.insts[value].op {
            Op::Constant([low, high]) => Some(u64::from(high) << 32 | u64::from(low)),
            _ => None,
        }
    }

    pub fn image_operands(&self, value: Value) -> Option<ImageOperands> {
        match self.insts[value].op {
            Op::Image(_, mask) => Some(ImageOperands::unpack(mask, self.args(value))),
            _ => None,
        }
    }

    /// The pointer at which a chain of `Access` starts, and its indices from there.
    pub fn access_path(&self, mut pointer: Value) -> (Value, SmallVec<[Value; 8]>) {
        let mut indices = SmallVec::<[Value; 8]>::new();
        while let (Op::Access, &[base, index]) = (self.insts[pointer].op, self.args(pointer)) {
            indices.push(index);
            pointer = base;
        }
        indices.reverse();
        (pointer, indices)
    }

    /// Calls `visit` on each instruction of a region and of those nested in it, a construct before its contents.
    pub fn walk(&self, region: Region, visit: &mut impl FnMut(Value, &Inst)) {
        for &value in &self[region] {
            let inst = &self.insts[value];
            visit(value, inst);
            match inst.op {
                Op::If(id) => {
                    self.walk(self.ifs[id].then, visit);
                    self.walk(self.ifs[id].otherwise, visit);
                }
                Op::Loop(id) => {
                    self.walk(self.loops[id].body, visit);
                    self.walk(self.loops[id].continuing, visit);
                }
                Op::Switch(id) => {
                    for case in &self.switches[id].cases {
                        self.walk(case.body, visit);
                    }
                    self.walk(self.switches[id].default, visit);
                }
                _ => {}
            }
        }
    }
}

impl Index<Value> for Code {
    type Output = Inst;

    #[inline]
    fn index(&self, value: Value) -> &Inst {
        &self.insts[value]
    }
}

impl Index<List> for Code {
    type Output = [Value];

    #[inline]
    fn index(&self, list: List) -> &[Value] {
        &self.pool[list.range()]
    }
}
