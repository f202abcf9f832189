//! Appends nodes to a program, and finds the equal node where one is in scope.

use std::hash::{Hash, Hasher};

use ir::Location;
use rustc_hash::FxHasher;

use crate::{Id, Intrinsic, Motion, Node, Op, Program, Target, Ty};

/// No real node has this id, so tables use it for "none".
pub const NONE: Id = Id(0);
const CACHED_INTEGERS: usize = 64;

pub struct Builder {
    pub program: Program,
    pub target: Target,
    /// Floats are simplified as freely as DXC does, so that what it drops is dropped too.
    pub folds_as_dxc: bool,
    /// These two are given to new nodes.
    pub location: Location,
    pub precise: bool,
    pub scope: u32,
    /// Whether the nodes of each scope dominate the current point.
    open: Vec<bool>,
    /// Open addressing, by hash and node.
    table: Vec<(u32, Id)>,
    table_count: usize,
    integers: [Id; CACHED_INTEGERS],
    undefined: [Id; Ty::COUNT],
}

impl Builder {
    pub fn new(target: Target, expected_nodes: usize) -> Self {
        let program = Program {
            nodes: Vec::with_capacity(expected_nodes),
            args: Vec::with_capacity(expected_nodes * 2),
            ..Program::default()
        };
        let mut builder = Self {
            program,
            target,
            folds_as_dxc: false,
            location: Location::UNKNOWN,
            precise: false,
            scope: 0,
            open: vec![true],
            table: vec![(0, NONE); (expected_nodes * 2).next_power_of_two()],
            table_count: 0,
            integers: [NONE; CACHED_INTEGERS],
            undefined: [NONE; Ty::COUNT],
        };
        builder.append(Op::Undefined, Ty::Void, &[], Motion::Hoisted);
        builder
    }

    /// Gives the outer scope, for `leave_scope`.
    pub fn enter_scope(&mut self) -> u32 {
        self.open.push(true);
        std::mem::replace(&mut self.scope, self.open.len() as u32 - 1)
    }

    pub fn leave_scope(&mut self, outer: u32) {
        self.open[self.scope as usize] = false;
        self.scope = outer;
    }

    /// Starts code that shares only constants with what came before.
    pub fn forget_all(&mut self) {
        self.table.iter_mut().for_each(|entry| *entry = (0, NONE));
        self.table_count = 0;
    }

    #[inline]
    pub fn ty(&self, id: Id) -> Ty {
        self.program[id].ty
    }

    #[inline]
    pub fn append(&mut self, op: Op, ty: Ty, args: &[Id], motion: Motion) -> Id {
        let program = &mut self.program;
        program.nodes.push(Node {
            op,
            ty,
            precise: self.precise && motion != Motion::Hoisted,
            motion,
            extracted: 0,
            location: self.location,
            first_arg: program.args.len() as u32,
            arg_count: args.len() as u32,
            scope: if motion == Motion::Hoisted { 0 } else { self.scope },
        });
        // Most lists are too short to pay for a call to memcpy.
        for &arg in args {
            program.args.push(arg);
        }
        Id(program.nodes.len() as u32 - 1)
    }

    pub fn add(&mut self, op: Op, ty: Ty, args: &[Id], motion: Motion) -> Id {
        if motion >= Motion::Volatile {
            return self.append(op, ty, args, motion);
        }
        let mut hasher = FxHasher::default();
        (op, ty).hash(&mut hasher);
        for arg in args {
            hasher.write_u32(arg.0);
        }
        let hash = hasher.finish() as u32;
        let precise = self.precise && motion != Motion::Hoisted;
        let mask = self.table.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let (known_hash, known) = self.table[at];
            if known == NONE {
                self.table_count += 1;
                break;
            }
            if known_hash == hash {
                let node = &self.program[known];
                if node.op == op && node.ty == ty && node.precise == precise && self.program.args(known) == args {
                    if self.open[node.scope as usize] {
                        return known;
                    }
                    break;
                }
            }
            at = (at + 1) & mask;
        }
        let id = self.append(op, ty, args, motion);
        self.table[at] = (hash, id);
        if self.table_count * 2 > mask {
            self.grow_table();
        }
        id
    }

    #[cold]
    fn grow_table(&mut self) {
        let mask = self.table.len() * 4 - 1;
        for entry in std::mem::replace(&mut self.table, vec![(0, NONE); mask + 1]) {
            if entry.1 != NONE {
                let mut at = entry.0 as usize & mask;
                while self.table[at].1 != NONE {
                    at = (at + 1) & mask;
                }
                self.table[at] = entry;
            }
        }
    }

    pub fn call(&mut self, intrinsic: Intrinsic, ty: Ty, args: &[Id], motion: Motion) -> Id {
        self.add(Op::Intrinsic(intrinsic), ty, args, motion)
    }

    pub fn effect(&mut self, op: Op, args: &[Id]) -> Id {
        self.append(op, Ty::Void, args, Motion::Effect)
    }

    pub fn extract(&mut self, aggregate: Id, ty: Ty, index: u32) -> Id {
        self.add(Op::Extract(index as u8), ty, &[aggregate], Motion::Free)
    }

    pub fn constant(&mut self, ty: Ty, bits: u64) -> Id {
        let bits = bits & ty.mask();
        let op = Op::Constant([bits as u32, (bits >> 32) as u32]);
        if ty != Ty::I32 || bits >= CACHED_INTEGERS as u64 {
            return self.add(op, ty, &[], Motion::Hoisted);
        }
        if self.integers[bits as usize] == NONE {
            self.integers[bits as usize] = self.append(op, ty, &[], Motion::Hoisted);
        }
        self.integers[bits as usize]
    }

    pub fn int(&mut self, value: u32) -> Id {
        self.constant(Ty::I32, value.into())
    }

    pub fn byte(&mut self, value: u8) -> Id {
        self.constant(Ty::I8, value.into())
    }

    pub fn bool(&mut self, value: bool) -> Id {
        self.constant(Ty::Bool, value.into())
    }

    /// A constant of any type, by its value.
    pub fn number(&mut self, ty: Ty, value: f64) -> Id {
        let bits = match ty {
            Ty::F16 => half::f16::from_f64(value).to_bits().into(),
            Ty::F32 => (value as f32).to_bits().into(),
            Ty::F64 => value.to_bits(),
            _ => value as i64 as u64,
        };
        self.constant(ty, bits)
    }

    /// The value of a floating-point constant.
    #[inline]
    pub fn float_value(&self, id: Id) -> Option<f64> {
        let bits = self.program.constant(id)?;
        match self.ty(id) {
            Ty::F16 => Some(half::f16::from_bits(bits as u16).to_f64()),
            Ty::F32 => Some(f32::from_bits(bits as u32).into()),
            Ty::F64 => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn undefined(&mut self, ty: Ty) -> Id {
        if self.undefined[ty as usize] == NONE {
            self.undefined[ty as usize] = self.append(Op::Undefined, ty, &[], Motion::Hoisted);
        }
        self.undefined[ty as usize]
    }
}
