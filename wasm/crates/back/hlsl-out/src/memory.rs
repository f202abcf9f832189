//! Loads, stores and atomics: by name where memory is declared with types, and else by byte address.

use clike::{Expressions, Precedence};
use ir::{AtomicOp, Module, Op, ResourceCount, Run, Scalar, Space, Term, Type, TypeId, Value};
use smallvec::SmallVec;

use crate::resources::Contents;
use crate::uniforms::REGISTER;
use crate::writer::Writer;

/// A place in a buffer that is declared as words.
#[derive(Clone, Copy)]
struct Address<'t> {
    buffer: Value,
    is_uniform: bool,
    terms: &'t [Term],
    offset: u32,
}

impl Address<'_> {
    fn plus(&self, bytes: u32) -> Self {
        Self { offset: self.offset.wrapping_add(bytes), ..*self }
    }

    fn of_run(&self, run: Run) -> Self {
        Self { offset: run.offset, ..*self }
    }
}

/// Whether an access may take several steps, each of which spells the address.
pub(crate) fn repeats_operands(module: &Module, pointer: Value) -> bool {
    let (code, types) = (&module.code, &module.types);
    let Some((pointee, space)) = types.pointee(code.ty(pointer)).filter(|(_, space)| space.is_buffer()) else {
        return false;
    };
    let parent = code.args(pointer).first().and_then(|&base| types.pointee(code.ty(base)));
    let is_in_matrix = parent.is_some_and(|(parent, _)| matches!(types[parent], Type::Matrix { .. }));
    match pointee.components() {
        Some((scalar, _)) if scalar.bits() == 32 => is_in_matrix,
        Some((scalar, _)) => {
            is_in_matrix || scalar == Scalar::F64 || matches!(space, Space::Uniform | Space::PushConstant)
        }
        None => true,
    }
}

const FLOAT_COMPARISON: &str = "an atomic comparison of floats, which needs shader model 6.6";

fn atomic_name(op: AtomicOp) -> &'static str {
    match op {
        AtomicOp::Add => "InterlockedAdd",
        AtomicOp::And => "InterlockedAnd",
        AtomicOp::Or => "InterlockedOr",
        AtomicOp::Xor => "InterlockedXor",
        AtomicOp::Min => "InterlockedMin",
        AtomicOp::Max => "InterlockedMax",
        AtomicOp::Exchange => "InterlockedExchange",
        AtomicOp::CompareExchange => "InterlockedCompareExchange",
    }
}

impl Writer<'_> {
    /// Writes memory that is declared with types.
    pub fn place(&mut self, pointer: Value) -> &mut Self {
        let (op, args) = (self.code[pointer].op, self.code.args(pointer));
        let (Op::Access, &[base, index]) = (op, args) else {
            let Op::Variable(id) = op else { return self.handle(pointer) };
            self.printer.text.identifier(&self.variables[id]);
            return self;
        };
        let (parent, _) = self.module.pointee(base);
        let constant = self.code.constant_bits(index).map(|bits| bits as u32);
        if self.code[base].op == Op::Contents
            && let Contents::Members(names) = &self.resources[self.code.resource_of(base)].contents
        {
            self.printer.text.put(&names[self.code.bits_of(index) as usize]);
            return self;
        }
        // DXC indexes out of bounds in a uniform matrix that is not square, but not in its copy.
        if constant.is_none()
            && matches!(self.module.types[parent], Type::Matrix { columns, rows, layout: Some(_), .. } if columns != rows)
        {
            self.put("(+").place(base).put(")");
        } else {
            self.place(base);
        }
        let text = &mut self.printer.text;
        match (self.module.types[parent], constant) {
            (Type::Struct(_), Some(at)) => text.char('.').put(&self.structs[&parent].members[at as usize]),
            (Type::Vector(..), Some(at)) => text.char('.').component(at),
            (_, Some(at)) => text.char('[').unsigned(at).char(']'),
            (_, None) => return self.put("[").argument(index).put("]"),
        };
        self
    }

    /// Where a pointer points, if its buffer is declared as words.
    fn in_words(&self, pointer: Value) -> Option<(Value, ir::Address)> {
        let is_words = self.module.pointee(pointer).1.is_buffer()
            && matches!(self.resources[self.code.resource_of(pointer)].contents, Contents::Words);
        is_words.then(|| ir::Address::of(self.module, pointer))
    }

    fn address<'t>(&self, (buffer, place): &'t (Value, ir::Address)) -> Address<'t> {
        let ty = self.module.types[self.code.ty(*buffer)];
        let is_uniform = matches!(ty, Type::Buffer { space: Space::Uniform | Space::PushConstant, .. });
        Address { buffer: *buffer, is_uniform, terms: &place.terms, offset: place.part.offset }
    }

    /// Writes an address as a sum, in units that divide all its strides.
    fn sum(&mut self, address: &Address, unit: u32) -> &mut Self {
        let mut separator = "";
        for &Term { index, stride } in address.terms {
            self.put(separator).operand(index, Precedence::Product);
            if stride != unit {
                self.put(" * ").number(stride / unit);
            }
            separator = " + ";
        }
        match address.offset / unit {
            0 if !separator.is_empty() => self,
            offset => self.put(separator).number(offset),
        }
    }

    /// Writes a call of a byte-address buffer's method, up to the end of its address.
    fn raw_call(&mut self, method: &str, ty: TypeId, address: &Address) -> &mut Self {
        self.handle(address.buffer).put(method);
        match ty.components() {
            Some((scalar, _)) if scalar.bits() != 32 => {
                if self.module.resources[self.code.resource_of(address.buffer)].rasterizer_ordered {
                    self.refuse("a 16- or 64-bit value in a rasterizer-ordered buffer");
                }
                self.put("<").ty(ty).put(">")
            }
            Some((_, size @ 2..)) => self.number(size.into()),
            _ => self,
        };
        self.put("(").sum(address, 1)
    }

    /// Writes `count` words as a `uint` vector. In a constant buffer they must share a register.
    fn words(&mut self, address: &Address, count: u8) -> &mut Self {
        if !address.is_uniform {
            return self.raw_call(".Load", TypeId::vector(Scalar::U32, count), address).put(")");
        }
        let is_array = self.module.resources[self.code.resource_of(address.buffer)].count != ResourceCount::One;
        self.handle(address.buffer).put(if is_array { ".words[" } else { "[" });
        if !is_register_aligned(address) {
            return self.put("(").sum(address, 1).put(") >> 4][((").sum(address, 1).put(") >> 2) & 3]");
        }
        self.sum(address, REGISTER).put("].");
        for at in 0..count {
            self.text().component(address.offset % REGISTER / 4 + u32::from(at));
        }
        self
    }

    fn load_scalar(&mut self, address: &Address, scalar: Scalar) -> &mut Self {
        match scalar {
            Scalar::F64 => self.put("asdouble(").words(address, 1).put(", ").words(&address.plus(4), 1).put(")"),
            _ if scalar.bits() == 32 || !address.is_uniform => self.load_vector(address, scalar, 1),
            Scalar::I64 | Scalar::U64 => {
                self.ty(TypeId::scalar(scalar)).put("((uint64_t(").words(&address.plus(4), 1).put(") << 32) | ");
                self.words(address, 1).put(")")
            }
            _ => {
                self.put(if scalar.is_float() { "asfloat16(uint16_t(" } else { "(" });
                if !scalar.is_float() {
                    self.ty(TypeId::scalar(scalar)).put("(");
                }
                self.words(address, 1);
                match address.offset % 4 {
                    _ if !is_register_aligned(address) => self.put(" >> (((").sum(address, 1).put(") & 2) * 8)))"),
                    0 => self.put("))"),
                    _ => self.put(" >> 16))"),
                }
            }
        }
    }

    fn load_vector(&mut self, address: &Address, scalar: Scalar, size: u8) -> &mut Self {
        let ty = TypeId::vector(scalar, size);
        let is_one_step = match address.is_uniform {
            true if size == 1 => scalar.bits() == 32,
            true => {
                let fits = address.offset % REGISTER + u32::from(size) * 4 <= REGISTER;
                scalar.bits() == 32 && is_register_aligned(address) && fits
            }
            false => scalar != Scalar::F64,
        };
        match scalar {
            _ if !is_one_step && size == 1 => self.load_scalar(address, scalar),
            _ if !is_one_step => self.ty(ty).list(size, |this, at| {
                this.load_scalar(&address.plus(at * scalar.bytes()), scalar);
            }),
            Scalar::U32 => self.words(address, size),
            Scalar::I32 => self.put("asint(").words(address, size).put(")"),
            Scalar::F32 => self.put("asfloat(").words(address, size).put(")"),
            _ => self.raw_call(".Load", ty, address).put(")"),
        }
    }

    pub fn load(&mut self, pointer: Value) -> &mut Self {
        let Some(words) = self.in_words(pointer) else { return self.place(pointer) };
        let (address, part) = (self.address(&words), words.1.part);
        let runs: SmallVec<[Run; 4]> = part.runs(&self.module.types).collect();
        let (count, Run { scalar, size, .. }) = (runs.len() as u8, runs[0]);
        if count == 1 {
            return self.load_vector(&address, scalar, size);
        }
        let is_transposed = self.is_row_major(part.ty);
        self.put(if is_transposed { "transpose(" } else { "" }).ty(TypeId::vector(scalar, count));
        if size > 1 {
            self.put("x").number(size.into());
        }
        self.list(count, |this, at| _ = this.load_vector(&address.of_run(runs[at as usize]), scalar, size));
        self.put(if is_transposed { ")" } else { "" })
    }

    fn is_row_major(&self, ty: TypeId) -> bool {
        matches!(self.module.types[ty], Type::Matrix { layout: Some(layout), .. } if layout.row_major)
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        let Some(words) = self.in_words(pointer) else {
            self.text().line();
            self.place(pointer).put(" = ").argument(value).text().end();
            return;
        };
        let (address, part) = (self.address(&words), words.1.part);
        let runs = part.runs(&self.module.types);
        let is_whole = runs.len() == 1;
        for (at, run) in (0..).zip(runs) {
            self.store_vector(&address.of_run(run), run.scalar, run.size, &|this, context| match run.size {
                _ if is_whole => _ = this.typed(value, context),
                1 => _ = this.typed(value, Precedence::Postfix).child(value, at),
                _ if this.is_row_major(part.ty) => _ = this.call("transpose", &[value]).child(value, at),
                _ => _ = this.operand(value, Precedence::Postfix).child(value, at),
            });
        }
    }

    fn store_vector(&mut self, address: &Address, scalar: Scalar, size: u8, value: &dyn Fn(&mut Self, Precedence)) {
        if size > 1 && scalar == Scalar::F64 {
            for at in 0..u32::from(size) {
                self.store_vector(&address.plus(at * scalar.bytes()), scalar, 1, &|this, _| {
                    value(this, Precedence::Postfix);
                    this.put(".").text().component(at);
                });
            }
            return;
        }
        let ty = TypeId::vector(scalar, size);
        let words = if scalar == Scalar::F64 { TypeId::vector(Scalar::U32, 2) } else { ty };
        self.text().line();
        self.raw_call(".Store", words, address).put(", ");
        match scalar {
            Scalar::F64 => self.bitcast_function(ty, words),
            Scalar::F32 | Scalar::I32 => self.put("asuint"),
            _ => {
                value(self, Precedence::Any);
                self.put(")").text().end();
                return;
            }
        };
        self.put("(");
        value(self, Precedence::Any);
        self.put("))").text().end();
    }

    pub fn array_length(&mut self, value: Value, pointer: Value) {
        let (buffer, ir::Address { part, .. }) = ir::Address::of(self.module, pointer);
        self.declare(value).text().end().line();
        self.handle(buffer).put(".GetDimensions(").printer.name(value).char(')').end().line();
        self.printer.name(value).put(" = ");
        match part.offset {
            0 => self.printer.name(value),
            offset => self.put("(").printer.name(value).put(" - ").unsigned(offset).char(')'),
        };
        let stride = part.stride(&self.module.types);
        self.put(" / ").number(stride.max(1)).text().end();
    }

    pub fn atomic(&mut self, value: Value, op: AtomicOp) {
        let args = self.code.args(value);
        let (scalar, _) = self.shape(value);
        self.begin_atomic(value);
        match self.in_words(args[0]).as_ref().map(|words| self.address(words)) {
            Some(address) if scalar == Scalar::F32 => {
                self.put("uint ").printer.temporary(value).put("bits").end().line();
                self.handle(address.buffer).put(".InterlockedExchange(").sum(&address, 1).put(", ");
                self.call("asuint", &args[1..2]).put(", ").printer.temporary(value).put("bits)").end().line();
                self.printer.name(value).put(" = asfloat(");
                self.printer.temporary(value).put("bits)").end();
                return;
            }
            Some(address) => {
                self.handle(address.buffer).put(".").put(atomic_name(op));
                self.put("(").sum(&address, 1)
            }
            None if op == AtomicOp::CompareExchange && self.module.pointee(args[0]).0.shape().0.is_float() => {
                self.refused(FLOAT_COMPARISON)
            }
            None => self.put(atomic_name(op)).put("(").place(args[0]),
        };
        self.end_atomic(value, args.get(2).copied(), args[1]);
    }

    pub fn image_atomic(&mut self, value: Value, op: AtomicOp, operands: &ir::ImageOperands) {
        self.begin_atomic(value);
        if op == AtomicOp::CompareExchange && self.shape(value).0.is_float() {
            self.refuse(FLOAT_COMPARISON);
        }
        self.put(atomic_name(op)).put("(").texel(operands);
        if let Some(operand) = operands.value {
            self.end_atomic(value, operands.compare, operand);
        }
    }

    fn begin_atomic(&mut self, value: Value) {
        if self.shape(value).0.bits() == 64 {
            self.refuse("64-bit atomics, which need shader model 6.6");
        }
        self.declare(value).text().end().line();
    }

    fn end_atomic(&mut self, value: Value, comparand: Option<Value>, operand: Value) {
        for argument in comparand.into_iter().chain([operand]) {
            self.put(", ").typed(argument, Precedence::Any);
        }
        self.put(", ").printer.name(value).char(')').end();
    }
}

/// Whether the place within a constant buffer's register is known.
fn is_register_aligned(address: &Address) -> bool {
    address.terms.iter().all(|term| term.stride % REGISTER == 0)
}
