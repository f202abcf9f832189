//! The instructions of an entry point.

use d3d::{Class, Compare, Id, Intrinsic, Node, Op, Program, Range, Ty, UNBOUNDED};
use ir::{AtomicOp, Space};

use crate::debug::Recording;
use crate::flow::Flow;
use crate::library::Symbols;
use crate::llvm::{Attributes, Code, Constant, FAST_MATH, Function, Global, Module, Type, Value};
use crate::operations::{self, Overload, Struct, class_of, suffix};
use crate::records::Record;
use crate::{Shader, primitives, resources};

pub const GROUPSHARED: u32 = 3;
const SEQUENTIALLY_CONSISTENT: u32 = 6;
const ACROSS_THREADS: u32 = 1;

/// What must be attached to an instruction, once metadata can be written.
#[derive(Clone, Copy)]
pub enum Remark {
    Precise,
    Branch,
    Flatten,
    KeepLoop,
    NonUniform,
}

pub struct Memory {
    pub base: Value,
    array: Type,
    pub array_pointer: Type,
    element_pointer: Type,
}

/// A call's argument, with the type that the function's declaration needs.
type Argument = (Value, Type);

pub struct Body<'a, 'm> {
    pub shader: &'a Shader<'a>,
    pub program: &'a Program,
    pub llvm: &'m mut Module<'a>,
    pub values: Vec<Value>,
    pub flow: Flow,
    pub remarks: Vec<(u32, Remark)>,
    pub memories: Vec<Memory>,
    pub declared: &'m mut Declarations<'a>,
    pub arguments: Vec<Argument>,
    /// Given for the copy that debuggers read.
    pub recording: Option<&'m mut Recording<'a>>,
}

/// What the bodies of a module share.
#[derive(Default)]
pub struct Declarations<'a> {
    structs: Vec<(Struct, Ty, Type)>,
    /// The type and value of each declared function, by its class and the suffix of its overload.
    functions: Vec<(&'static str, &'a str, Type, Value)>,
    /// Likewise `llvm.dbg.value` and `llvm.dbg.declare`.
    pub debug_functions: [Option<(Type, Value)>; 2],
    pub library: Option<Symbols<'a>>,
    /// The structs of a task or mesh shader's payload.
    pub payload: Vec<(ir::TypeId, Record<'a>)>,
}

/// Declares a function for each phase of a shader, and gives the type of a pointer to one.
pub fn declare_entry<'a>(shader: &'a Shader<'a>, attributes: Attributes, llvm: &mut Module<'a>) -> Type {
    let void = llvm.types.scalar(Ty::Void);
    let (ty, pointer) = llvm.types.function(&[void]);
    for (_, suffix) in shader.program.phases().zip(["", ".patchConstants"]) {
        llvm.function(Function { name: [&shader.module.entry.name, suffix, ""], ty, attributes });
    }
    pointer
}

/// Gives the remarks, and how many instructions there are.
pub fn write<'a>(
    shader: &'a Shader<'a>,
    order: &[Id],
    llvm: &mut Module<'a>,
    declared: &mut Declarations<'a>,
    recording: Option<&mut Recording<'a>>,
) -> (Vec<(u32, Remark)>, u32) {
    let program = &shader.program;
    llvm.begin_body(shader.module.rays.parameters.len(), order.len() + 8, program.jumps.len());
    let mut body = Body {
        shader,
        program,
        llvm,
        values: vec![Value::NONE; program.nodes.len()],
        flow: Flow::default(),
        remarks: Vec::new(),
        memories: Vec::new(),
        declared,
        arguments: Vec::with_capacity(20),
        recording,
    };
    body.llvm.location = ir::Location::UNKNOWN;
    body.declare_arrays(order);
    let mut position = 0;
    while let Some(&id) = order.get(position) {
        position += 1;
        if body.recording.is_some() {
            body.record_node(id);
        }
        match body.instruction(id, &program[id]) {
            Some(value) => body.values[id.index()] = value,
            None => position += body.control(id, &order[position..]),
        }
    }
    body.finish();
    (body.remarks, body.llvm.end_body())
}

pub fn alignment(ty: Ty) -> u32 {
    ty.bytes().ilog2() + 1
}

impl<'a> Body<'a, '_> {
    #[inline]
    pub fn value(&mut self, id: Id) -> Value {
        let known = self.values[id.index()];
        if known != Value::NONE { known } else { self.constant(id) }
    }

    fn constant(&mut self, id: Id) -> Value {
        let ty = self.program[id].ty;
        let value = match self.program.constant(id) {
            Some(bits) => self.llvm.scalar(ty, bits),
            None => self.llvm.undefined(ty),
        };
        self.values[id.index()] = value;
        value
    }

    pub fn remark(&mut self, remark: Remark) {
        self.remarks.push((self.llvm.last_instruction(), remark));
    }

    fn declare_arrays(&mut self, order: &[Id]) {
        const EXPLICIT_TYPE: u32 = 1 << 6;
        for (index, array) in (0..).zip(&self.program.arrays) {
            let element = self.llvm.types.scalar(array.element);
            let ty = self.llvm.types.array(element, array.length);
            let address_space = if array.space == Space::Workgroup { GROUPSHARED } else { 0 };
            let [array_pointer, element_pointer] = [ty, element].map(|ty| self.llvm.types.pointer(ty, address_space));
            let is_of_other_phase =
                self.program.patch_phase.is_some() && order.iter().all(|&id| self.program[id].op != Op::Pointer(index));
            let base = if is_of_other_phase {
                Value::NONE
            } else if array.space == Space::Private {
                let (word, one) = (self.llvm.types.scalar(Ty::I32), self.llvm.int(1));
                let flags = Value::literal(alignment(array.element) | EXPLICIT_TYPE);
                self.llvm.instruction(Code::Alloca, [ty.into(), word.into(), one, flags])
            } else {
                let initializer = (array.space == Space::Constant).then(|| {
                    // LLVM 3.7 has no packed form for halves.
                    let contents = match array.element {
                        Ty::F16 => Constant::Aggregate(
                            array.contents.iter().map(|&bits| self.llvm.scalar(Ty::F16, bits)).collect(),
                        ),
                        _ => Constant::Data(array.contents.clone()),
                    };
                    self.llvm.constant(ty, contents)
                });
                let variable = array.variable.filter(|_| self.shader.keeps_names);
                let name = variable.map_or("", |id| &self.shader.module.variables[id].name);
                self.llvm.global(Global {
                    name,
                    is_resource: false,
                    ty,
                    address_space,
                    alignment: array.element.bytes(),
                    initializer,
                })
            };
            self.memories.push(Memory { base, array: ty, array_pointer, element_pointer });
        }
    }

    /// Gives nothing for control flow.
    #[inline]
    fn instruction(&mut self, id: Id, node: &Node) -> Option<Value> {
        let args = self.program.args(id);
        let literal = Value::literal;
        Some(match node.op {
            Op::Binary(op) => {
                let (left, right, op) = (self.value(args[0]), self.value(args[1]), literal(op as u32));
                if node.ty.is_float() && !node.precise {
                    self.llvm.instruction(Code::Binary, [left, right, op, literal(FAST_MATH)])
                } else {
                    self.llvm.instruction(Code::Binary, [left, right, op])
                }
            }
            Op::Compare(compare) => self.compare(compare, args, node.precise),
            Op::Cast(cast) => {
                let (value, ty) = (self.value(args[0]), self.llvm.types.scalar(node.ty));
                self.llvm.instruction(Code::Cast, [value, ty.into(), literal(cast as u32)])
            }
            Op::Select => {
                let operands = [1, 2, 0].map(|index| self.value(args[index]));
                self.llvm.instruction(Code::Select, operands)
            }
            Op::Extract(index) => {
                let aggregate = self.value(args[0]);
                self.llvm.instruction(Code::ExtractValue, [aggregate, literal(index.into())])
            }
            Op::Intrinsic(Intrinsic::DispatchMesh) => self.dispatch_mesh(args),
            Op::Intrinsic(intrinsic) => {
                let result = self.call(intrinsic, node.ty, args);
                if node.precise && node.ty.is_float() {
                    self.remark(Remark::Precise);
                }
                result
            }
            Op::Input(port, intrinsic) => {
                self.push_port(port);
                self.call(intrinsic, node.ty, args)
            }
            Op::Output(port) => {
                self.push_port(port);
                self.push_all(args);
                self.finish_call(
                    primitives::store(self.shader.module.entry.stage, port.section),
                    Ty::Void,
                    self.program[args[0]].ty,
                )
            }
            Op::Handle { range, non_uniform } => self.handle(range, args[0], non_uniform),
            Op::RawLoad => self.raw_load(node, args),
            Op::RawStore => self.raw_store(args),
            Op::Pointer(array) => self.pointer(array as usize, args[0]),
            Op::Load => {
                let (pointer, ty) = (self.value(args[0]), self.llvm.types.scalar(node.ty));
                self.llvm.instruction(Code::Load, [pointer, ty.into(), literal(alignment(node.ty)), literal(0)])
            }
            Op::Store => {
                let (pointer, value) = (self.value(args[0]), self.value(args[1]));
                self.llvm.instruction(
                    Code::Store,
                    [pointer, value, literal(alignment(self.program[args[1]].ty)), literal(0)],
                )
            }
            Op::Record(variable) => self.record(variable),
            Op::Field => self.field(args),
            Op::LoadField => self.load_field(node.ty, args),
            Op::StoreField => self.store_field(args),
            Op::Ray(op) => self.ray(op, node.ty, args),
            Op::Atomic { op, signed } => self.atomic(op, signed, node.ty, args),
            _ => return None,
        })
    }

    fn compare(&mut self, compare: Compare, args: &[Id], precise: bool) -> Value {
        let float = self.program[args[0]].ty.is_float();
        let predicate = Value::literal(match (compare, float) {
            (Compare::Equal, true) => 1,
            (Compare::Less, true) => 4,
            (Compare::LessEqual, true) => 5,
            (Compare::NotEqual, true) => 14,
            (Compare::Equal, false) => 32,
            (Compare::NotEqual, false) => 33,
            (Compare::LessUnsigned, _) => 36,
            (Compare::LessEqualUnsigned, _) => 37,
            (Compare::Less, false) => 40,
            (Compare::LessEqual, false) => 41,
        });
        self.llvm.types.scalar(Ty::Bool);
        let (left, right) = (self.value(args[0]), self.value(args[1]));
        if float && !precise {
            self.llvm.instruction(Code::Compare, [left, right, predicate, Value::literal(FAST_MATH)])
        } else {
            self.llvm.instruction(Code::Compare, [left, right, predicate])
        }
    }

    fn pointer(&mut self, array: usize, index: Id) -> Value {
        const IN_BOUNDS: u32 = 1;
        let Memory { base, array: ty, array_pointer, element_pointer } = self.memories[array];
        let (zero, element) = (self.llvm.int(0), self.value(index));
        if self.program.arrays[array].space == Space::Private || self.program.constant(index).is_none() {
            return self
                .llvm
                .instruction(Code::ElementPointer, [Value::literal(IN_BOUNDS), ty.into(), base, zero, element]);
        }
        let word = self.llvm.types.scalar(Ty::I32);
        let path = [(array_pointer, base), (word, zero), (word, element)];
        self.llvm.constant(element_pointer, Constant::Element { array: ty, path })
    }

    fn atomic(&mut self, op: AtomicOp, signed: bool, ty: Ty, args: &[Id]) -> Value {
        let (pointer, value) = (self.value(args[0]), self.value(args[args.len() - 1]));
        let [no, ordering, scope] = [0, SEQUENTIALLY_CONSISTENT, ACROSS_THREADS].map(Value::literal);
        let unsigned = 2 * u32::from(!signed);
        let code = match op {
            AtomicOp::Exchange => 0,
            AtomicOp::Add => 1,
            AtomicOp::And => 3,
            AtomicOp::Or => 5,
            AtomicOp::Xor => 6,
            AtomicOp::Max => 7 + unsigned,
            AtomicOp::Min => 8 + unsigned,
            AtomicOp::CompareExchange => {
                self.structure(Struct::Exchanged, ty);
                let comparand = self.value(args[1]);
                let pair = self
                    .llvm
                    .instruction(Code::CompareExchange, [pointer, comparand, value, no, ordering, scope, ordering, no]);
                return self.llvm.instruction(Code::ExtractValue, [pair, Value::literal(0)]);
            }
        };
        self.llvm.instruction(Code::AtomicModify, [pointer, value, Value::literal(code), no, ordering, scope])
    }

    fn handle(&mut self, range: u32, register: Id, non_uniform: bool) -> Value {
        let range = &self.program.ranges[range as usize];
        if range.is_heap {
            self.push_all(&[register]);
            self.push_constant(Ty::Bool, (range.class == Class::Sampler).into());
            return self.annotated_handle(Intrinsic::CreateHandleFromHeap, range, non_uniform);
        }
        if self.declared.library.is_some() {
            let bare = self.library_handle(range, register, non_uniform);
            return if self.shader.model < 6 { bare } else { self.annotate(bare, range) };
        }
        if self.shader.model < 6 {
            self.push_constant(Ty::I8, range.class as u32);
            self.push_constant(Ty::I32, range.id);
            self.push_all(&[register]);
            self.push_constant(Ty::Bool, non_uniform.into());
            return self.finish_call(Intrinsic::CreateHandle, Ty::Handle, Ty::Void);
        }
        let last = if range.count == UNBOUNDED { UNBOUNDED } else { range.last_register() };
        let mut binding = [range.register, last, range.space].map(|word| self.llvm.int(word)).to_vec();
        binding.push(self.llvm.scalar(Ty::I8, range.class as u64));
        self.push_struct(Struct::Binding, binding);
        self.push_all(&[register]);
        self.annotated_handle(Intrinsic::CreateHandleFromBinding, range, non_uniform)
    }

    /// Takes the arguments that were pushed.
    fn annotated_handle(&mut self, create: Intrinsic, range: &Range, non_uniform: bool) -> Value {
        self.push_constant(Ty::Bool, non_uniform.into());
        let bare = self.finish_call(create, Ty::Handle, Ty::Void);
        self.annotate(bare, range)
    }

    fn annotate(&mut self, bare: Value, range: &Range) -> Value {
        self.push(bare, Ty::Handle);
        let properties = resources::properties(range).map(|word| self.llvm.int(word)).to_vec();
        self.push_struct(Struct::Properties, properties);
        self.finish_call(Intrinsic::AnnotateHandle, Ty::Handle, Ty::Void)
    }

    fn raw_load(&mut self, node: &Node, args: &[Id]) -> Value {
        self.push_all(args);
        if self.shader.model < 2 {
            return self.finish_call(Intrinsic::BufferLoad, node.ty, node.ty);
        }
        self.push_constant(Ty::I8, (2 << (node.extracted & 15).max(1).ilog2()) - 1);
        self.push_constant(Ty::I32, node.ty.bytes());
        self.finish_call(Intrinsic::RawBufferLoad, node.ty, node.ty)
    }

    fn raw_store(&mut self, args: &[Id]) -> Value {
        let (place, values) = args.split_at(3);
        let ty = self.program[values[0]].ty;
        self.push_all(place);
        self.push_all(values);
        for _ in values.len()..4 {
            self.push_undefined(ty);
        }
        self.push_constant(Ty::I8, (1 << values.len()) - 1);
        if self.shader.model < 2 {
            return self.finish_call(Intrinsic::BufferStore, Ty::Void, ty);
        }
        self.push_constant(Ty::I32, ty.bytes());
        self.finish_call(Intrinsic::RawBufferStore, Ty::Void, ty)
    }

    fn structure(&mut self, kind: Struct, ty: Ty) -> Type {
        if let Some(&(.., known)) = self.declared.structs.iter().find(|known| (known.0, known.1) == (kind, ty)) {
            return known;
        }
        let declared = kind.declare(ty, &mut self.llvm.types);
        self.declared.structs.push((kind, ty, declared));
        declared
    }

    #[inline]
    fn push(&mut self, value: Value, ty: Ty) {
        self.arguments.push((value, self.llvm.types.scalar(ty)));
    }

    pub fn push_all(&mut self, args: &[Id]) {
        for &arg in args {
            let value = self.value(arg);
            self.push(value, self.program[arg].ty);
        }
    }

    fn push_constant(&mut self, ty: Ty, bits: u32) {
        let value = self.llvm.scalar(ty, bits.into());
        self.push(value, ty);
    }

    fn push_undefined(&mut self, ty: Ty) {
        let value = self.llvm.undefined(ty);
        self.push(value, ty);
    }

    fn push_struct(&mut self, kind: Struct, members: Vec<Value>) {
        let ty = self.structure(kind, Ty::I32);
        self.arguments.push((self.llvm.constant(ty, Constant::Aggregate(members)), ty));
    }

    fn push_port(&mut self, port: d3d::Port) {
        self.push_constant(Ty::I32, port.element.into());
        self.push_constant(Ty::I32, port.row.into());
        self.push_constant(Ty::I8, port.column.into());
    }

    /// Calls with the arguments that were pushed, then these.
    fn call(&mut self, intrinsic: Intrinsic, result: Ty, args: &[Id]) -> Value {
        self.push_all(args);
        let overload = match class_of(intrinsic).overload {
            Overload::None => Ty::Void,
            Overload::Result => result,
            Overload::Argument(index) => self.program[args[usize::from(index)]].ty,
        };
        self.finish_call(intrinsic, result, overload)
    }

    fn finish_call(&mut self, intrinsic: Intrinsic, result: Ty, overload: Ty) -> Value {
        self.call_opcode(intrinsic as u32, &class_of(intrinsic), result, suffix(overload))
    }

    /// Calls with the arguments that were pushed.
    pub fn call_opcode(&mut self, opcode: u32, class: &operations::Class, result: Ty, overload: &'a str) -> Value {
        let known = self.declared.functions.iter().find(|known| known.0 == class.name && known.1 == overload);
        let callee = known.map(|known| (known.2, known.3)).unwrap_or_else(|| {
            let returned = match class.result {
                Some(kind) => self.structure(kind, result),
                None => self.llvm.types.scalar(result),
            };
            self.declare(class, returned, overload)
        });
        self.call_declared(callee, opcode, result != Ty::Void)
    }

    pub fn call_declared(&mut self, (ty, function): (Type, Value), opcode: u32, has_result: bool) -> Value {
        let opcode = self.llvm.int(opcode);
        let first = self.llvm.body.operands.len();
        self.llvm.body.operands.extend_from_slice(&[ty.into(), function, opcode]);
        self.llvm.body.operands.extend(self.arguments.iter().map(|argument| argument.0));
        self.arguments.clear();
        self.llvm.finish_instruction(Code::Call, has_result, first)
    }

    pub fn declare(&mut self, class: &operations::Class, result: Type, overload: &'a str) -> (Type, Value) {
        let mut signature = [self.llvm.types.scalar(Ty::I32); 24];
        signature[0] = result;
        for (parameter, argument) in signature[2..].iter_mut().zip(&self.arguments) {
            *parameter = argument.1;
        }
        let (ty, _) = self.llvm.types.function(&signature[..2 + self.arguments.len()]);
        let name = ["dx.op.", class.name, overload];
        let function = self.llvm.function(Function { name, ty, attributes: class.attributes });
        self.declared.functions.push((class.name, overload, ty, function));
        (ty, function)
    }
}
