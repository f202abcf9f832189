//! Runs the IR that the generator makes, in any form. It knows only `U32` and `Bool`.

use std::collections::HashMap;

use ir::*;

#[derive(Clone, Debug, PartialEq)]
enum Data {
    Word(u32),
    List(Vec<Data>),
    Pointer(usize, Vec<u32>),
    Handle(u32, u32),
}

impl Data {
    fn word(&self) -> u32 {
        if let Data::Word(word) = self { *word } else { panic!("{self:?} is no scalar") }
    }

    fn list(&self) -> &[Data] {
        if let Data::List(list) = self { list } else { std::slice::from_ref(self) }
    }

    fn part(&mut self, path: &[u32]) -> &mut Data {
        match (self, path) {
            (whole, []) => whole,
            (Data::List(list), [index, rest @ ..]) => list[*index as usize].part(rest),
            (other, _) => panic!("{other:?} has no parts"),
        }
    }

    fn zip(&self, other: &Data, combine: &impl Fn(u32, u32) -> u32) -> Data {
        match self {
            Data::List(list) => Data::List(list.iter().zip(other.list()).map(|(a, b)| a.zip(b, combine)).collect()),
            _ => Data::Word(combine(self.word(), other.word())),
        }
    }
}

/// How a region was left: a jump, or else a return.
type Exit = (Option<Label>, Vec<Data>);

struct Machine<'a> {
    module: &'a Module,
    input: u32,
    values: HashMap<Value, Data>,
    memory: Vec<Data>,
    buffers: HashMap<(u32, u32), usize>,
    outputs: Vec<u32>,
}

/// Every value that is stored to an output, in order.
pub fn run(module: &Module, input: u32) -> Vec<u32> {
    let (values, memory, buffers, outputs) = Default::default();
    let mut machine = Machine { module, input, values, memory, buffers, outputs };
    for variable in module.variables.items() {
        let data = variable.initializer.map(|value| machine.value(value));
        machine.memory.push(data.unwrap_or_else(|| machine.filled(variable.ty, &mut || 0xdead)));
    }
    machine.region(module.body());
    machine.outputs
}

impl Machine<'_> {
    fn filled(&self, ty: TypeId, word: &mut impl FnMut() -> u32) -> Data {
        let types = &self.module.types;
        match types.child_count(ty) {
            0 => Data::Word(word()),
            count => Data::List((0..count).map(|index| self.filled(types.child(ty, index), word)).collect()),
        }
    }

    fn value(&self, value: Value) -> Data {
        let code = &self.module.code;
        match code[value].op {
            Op::Constant([word, _]) => Data::Word(word),
            Op::ConstantComposite => Data::List(code.args(value).iter().map(|&child| self.value(child)).collect()),
            Op::Zero => self.filled(code.ty(value), &mut || 0),
            Op::Variable(id) => Data::Pointer(id.index(), Vec::new()),
            _ => self.values[&value].clone(),
        }
    }

    fn bind(&mut self, params: &[Value], args: Vec<Data>) {
        self.values.extend(params.iter().copied().zip(args));
    }

    fn region(&mut self, region: Region) -> Exit {
        let code = &self.module.code;
        for &value in &code[region] {
            let args: Vec<Data> = code.args(value).iter().map(|&arg| self.value(arg)).collect();
            let (merge, exit) = match code[value].op {
                Op::Jump(label) => return (Some(label), args),
                Op::Return => return (None, args),
                Op::If(id) => {
                    let If { then, otherwise, merge, .. } = code.ifs[id];
                    (merge, self.region(if args[0].word() != 0 { then } else { otherwise }))
                }
                Op::Switch(id) => {
                    let Switch { cases, default, merge } = &code.switches[id];
                    let case = cases.iter().find(|case| case.values.contains(&args[0].word()));
                    (*merge, self.region(case.map_or(*default, |case| case.body)))
                }
                Op::Loop(id) => (code.loops[id].merge, self.repeat(code.loops[id], args)),
                op => {
                    let data = self.operation(op, code.ty(value), args);
                    self.values.insert(value, data);
                    continue;
                }
            };
            if exit.0 != Some(merge) {
                return exit;
            }
            self.bind(code.params(merge), exit.1);
        }
        unreachable!("a region ends with a terminator")
    }

    fn repeat(&mut self, Loop { header, body, next, continuing, .. }: Loop, args: Vec<Data>) -> Exit {
        let mut exit = (Some(header), args);
        for _ in 0..10_000 {
            let Some(label) = exit.0.filter(|label| [header, next].contains(label)) else { return exit };
            self.bind(self.module.code.params(label), exit.1);
            exit = self.region(if label == header { body } else { continuing });
        }
        panic!("a loop does not end")
    }

    fn allocate(&mut self, data: Data) -> usize {
        self.memory.push(data);
        self.memory.len() - 1
    }

    fn operation(&mut self, op: Op, ty: TypeId, args: Vec<Data>) -> Data {
        let pointee = self.module.types.pointee(ty).map_or(ty, |(pointee, _)| pointee);
        let replaced = |index: u32| {
            let mut whole = args[0].clone();
            *whole.part(&[index]) = args[1].clone();
            whole
        };
        match (op, &args[..]) {
            (Op::Local, _) => Data::Pointer(self.allocate(self.filled(pointee, &mut || 0xdead)), Vec::new()),
            (Op::Handle { resource, .. }, _) => Data::Handle(resource.0, args.first().map_or(0, Data::word)),
            (Op::Contents, &[Data::Handle(resource, index)]) => {
                let mut word = resource * 1000 + index * 100;
                let data = self.filled(pointee, &mut || (word += 7, word).1);
                let known = self.buffers.get(&(resource, index)).copied().unwrap_or_else(|| self.allocate(data));
                self.buffers.insert((resource, index), known);
                Data::Pointer(known, Vec::new())
            }
            (Op::Access, [Data::Pointer(root, path), index]) => {
                Data::Pointer(*root, [&path[..], &[index.word()]].concat())
            }
            (Op::Load, [Data::Pointer(root, path)]) => self.memory[*root].part(path).clone(),
            (Op::Store, [Data::Pointer(root, path), data]) => {
                std::mem::replace(self.memory[*root].part(path), data.clone())
            }
            (Op::LoadInput { input, .. }, _) => Data::Word((self.input * 4 + input.0).wrapping_mul(0x9e37_79b1) >> 20),
            (Op::StoreOutput { .. }, [data]) => {
                self.outputs.push(data.word());
                data.clone()
            }
            (Op::Construct, _) if ty.components().is_some() => {
                Data::List(args.iter().flat_map(Data::list).cloned().collect())
            }
            (Op::Construct, _) => Data::List(args),
            (Op::Extract(index), [whole]) => whole.list()[index as usize].clone(),
            (Op::ExtractDynamic, [whole, index]) => whole.list()[index.word() as usize].clone(),
            (Op::Insert(index), _) => replaced(index),
            (Op::InsertDynamic, [_, _, index]) => replaced(index.word()),
            (Op::Swizzle(components), [vector]) => {
                let components = &components[..self.module.types.child_count(ty) as usize];
                Data::List(components.iter().map(|&index| vector.list()[usize::from(index)].clone()).collect())
            }
            (Op::Select, [condition, a, b]) => if condition.word() != 0 { a } else { b }.clone(),
            (Op::Convert | Op::NonUniform, [data]) => data.clone(),
            (Op::Unary(UnaryOp::Not), [flag]) => Data::Word(1 - flag.word()),
            (Op::Binary(op), [left, right]) => left.zip(right, &|a, b| match op {
                BinaryOp::Add => a.wrapping_add(b),
                BinaryOp::Subtract => a.wrapping_sub(b),
                BinaryOp::Multiply => a.wrapping_mul(b),
                BinaryOp::Remainder => a % b,
                BinaryOp::And => a & b,
                BinaryOp::Or => a | b,
                BinaryOp::Xor => a ^ b,
                _ => panic!("{op:?} is not generated"),
            }),
            (Op::Compare(op), [left, right]) => left.zip(right, &|a, b| match op {
                CompareOp::Equal => (a == b).into(),
                CompareOp::NotEqual => (a != b).into(),
                CompareOp::Less => (a < b).into(),
                CompareOp::LessEqual => (a <= b).into(),
                CompareOp::Greater => (a > b).into(),
                CompareOp::GreaterEqual => (a >= b).into(),
            }),
            (Op::Call(id), _) => {
                let Function { params, body, .. } = self.module.code.functions[id];
                self.bind(&self.module.code[params], args);
                self.region(body).1.pop().unwrap_or(Data::Word(0))
            }
            _ => panic!("cannot run {op:?} on {args:?}"),
        }
    }
}
