//! The text form, for snapshots and for finding faults. Values and labels are numbered as they appear.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::*;

pub fn text(module: &Module) -> String {
    Printer::of(module).text
}

/// The line of an instruction, after the few that come before it.
pub(crate) fn excerpt(module: &Module, value: Value) -> String {
    let printer = Printer::of(module);
    let Some(&offset) = printer.offsets.get(&value) else { return format!("{:?}", module.code[value].op) };
    let (before, after) = printer.text.split_at(offset);
    let mut lines: Vec<String> = before.lines().rev().take(6).map(|line| format!("  {line}")).collect();
    lines.reverse();
    lines.extend(after.lines().take(1).map(|line| format!("> {line}")));
    lines.join("\n")
}

pub(crate) fn type_name(types: &Types, ty: TypeId) -> String {
    let lower = |item: &dyn std::fmt::Debug| format!("{item:?}").to_lowercase();
    match types[ty] {
        Type::Void => "void".into(),
        Type::Scalar(scalar) => lower(&scalar),
        Type::Vector(scalar, size) => format!("{}x{size}", lower(&scalar)),
        Type::Matrix { scalar, columns, rows, layout } => {
            let order = |layout: MatrixLayout| if layout.row_major { "rows" } else { "columns" };
            let layout = layout.map(|layout| format!(", {} {}", order(layout), layout.stride)).unwrap_or_default();
            format!("matrix<{columns} of {}x{rows}{layout}>", lower(&scalar))
        }
        Type::Array { element, length, stride } => {
            let stride = stride.map(|stride| format!(", stride {stride}")).unwrap_or_default();
            format!("[{}; {length}{stride}]", type_name(types, element))
        }
        Type::Struct(id) => {
            let is_laid_out = types[id].members.iter().any(|member| member.offset.is_some());
            format!("{}{}", types[id].name, if is_laid_out { "@" } else { "" })
        }
        Type::Pointer(pointee, space) => format!("*{} {}", lower(&space), type_name(types, pointee)),
        Type::Image(Image { dimension, arrayed, multisampled, storage, scalar }) => {
            let flags = [(arrayed, " arrayed"), (multisampled, " multisampled"), (storage, " storage")];
            let flags: String = flags.iter().filter(|(is_set, _)| *is_set).map(|(_, name)| *name).collect();
            format!("image<{} {}{flags}>", lower(&dimension), lower(&scalar))
        }
        Type::AccelerationStructure => "acceleration structure".into(),
        Type::Sampler { comparison } => if comparison { "comparison sampler" } else { "sampler" }.into(),
        Type::Buffer { contents, space } => format!("buffer<{} {}>", lower(&space), type_name(types, contents)),
    }
}

struct Printer<'a> {
    module: &'a Module,
    text: String,
    values: FxHashMap<Value, usize>,
    labels: FxHashMap<Label, usize>,
    /// Where each instruction's line starts.
    offsets: FxHashMap<Value, usize>,
    indent: usize,
}

impl<'a> Printer<'a> {
    fn of(module: &'a Module) -> Self {
        let (values, labels, offsets) = Default::default();
        let mut printer = Printer { module, text: String::new(), values, labels, offsets, indent: 0 };
        printer.declarations();
        for (id, function) in module.code.functions.iter() {
            let name = if id == module.entry.function { module.entry.name.clone() } else { format!("f{}", id.0) };
            let params = printer.parameters(&module.code[function.params]);
            printer.line(&format!("function {name}{params}{}", printer.annotation(function.result)));
            printer.region(function.body);
        }
        printer
    }

    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{:1$}{line}", "", self.indent * 2);
    }

    fn annotation(&self, ty: TypeId) -> String {
        if ty == TypeId::VOID { String::new() } else { format!(": {}", type_name(&self.module.types, ty)) }
    }

    fn declarations(&mut self) {
        let module = self.module;
        for Resource { name, ty, count, .. } in module.resources.items() {
            let count = if *count == ResourceCount::One { String::new() } else { format!(" {count:?}") };
            self.line(&format!("resource {name}{}{count}", self.annotation(*ty)));
        }
        for (kind, varyings) in [("input", module.inputs.items()), ("output", module.outputs.items())] {
            for Varying { name, ty, binding, .. } in varyings {
                let binding = match binding {
                    Binding::Location { written, .. } => written.map(|at| format!(" at {at}")).unwrap_or_default(),
                    Binding::BuiltIn(built_in) => format!(" at {built_in:?}"),
                };
                self.line(&format!("{kind} {name}{}{binding}", self.annotation(*ty)));
            }
        }
        for (id, Variable { name, ty, space, initializer, .. }) in module.variables.iter() {
            let initializer = initializer.map(|value| format!(" = {}", self.value(value))).unwrap_or_default();
            self.line(&format!("{space:?} @{name}{}{}{initializer}", id.0, self.annotation(*ty)));
        }
    }

    fn value(&mut self, value: Value) -> String {
        let Module { code, variables, spec_constants, .. } = self.module;
        let bits = code.constant_bits(value).unwrap_or(0);
        match code[value].op {
            Op::Constant(_) => match code.ty(value).components().map_or(Scalar::U64, |(scalar, _)| scalar) {
                Scalar::Bool => (bits != 0).to_string(),
                Scalar::I16 => format!("{}s", bits as i16),
                Scalar::U16 => format!("{bits}us"),
                Scalar::I32 => (bits as i32).to_string(),
                Scalar::U32 => format!("{bits}u"),
                Scalar::I64 => format!("{}l", bits as i64),
                Scalar::U64 => format!("{bits}ul"),
                Scalar::F16 => format!("{:?}h", half::f16::from_bits(bits as u16).to_f32()),
                Scalar::F32 => format!("{:?}", f32::from_bits(bits as u32)),
                Scalar::F64 => format!("{:?}l", f64::from_bits(bits)),
            },
            Op::ConstantComposite => format!("{{{}}}", self.list(code.args(value))),
            Op::Zero => "zero".into(),
            Op::SpecConstant(id) => format!("${}", spec_constants[id].name),
            Op::Variable(id) => format!("@{}{}", variables.items().get(id.index()).map_or("?", |it| &it.name), id.0),
            _ => {
                let next = self.values.len();
                format!("%{}", self.values.entry(value).or_insert(next))
            }
        }
    }

    fn list(&mut self, values: &[Value]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn parameters(&mut self, params: &[Value]) -> String {
        let describe = |&param: &Value| format!("{}{}", self.value(param), self.annotation(self.module.code.ty(param)));
        let params: Vec<_> = params.iter().map(describe).collect();
        if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) }
    }

    fn label(&mut self, label: Label) -> String {
        let next = self.labels.len();
        format!("L{}", self.labels.entry(label).or_insert(next))
    }

    fn label_line(&mut self, role: &str, label: Label) {
        let line = format!("{role} {}{}", self.label(label), self.parameters(self.module.code.params(label)));
        self.line(&line);
    }

    fn region(&mut self, region: Region) {
        self.indent += 1;
        self.module.code[region].iter().for_each(|&value| self.instruction(value));
        self.indent -= 1;
    }

    fn name(&mut self, op: Op) -> String {
        let Module { code, resources, inputs, outputs, .. } = self.module;
        let hinted = |name: &str, hint| if hint == Hint::None { name.into() } else { format!("{name}[{hint:?}]") };
        match op {
            Op::Handle { resource, non_uniform } => {
                format!("Handle({}{})", resources[resource].name, if non_uniform { ", non-uniform" } else { "" })
            }
            Op::LoadInput { input, slot } => format!("LoadInput({}, {slot})", inputs[input].name),
            Op::StoreOutput { output, slot } => format!("StoreOutput({}, {slot})", outputs[output].name),
            Op::InterpolateInput { input, slot, at } => format!("Interpolate{at:?}({}, {slot})", inputs[input].name),
            Op::Unary(op) => format!("{op:?}"),
            Op::Binary(op) => format!("{op:?}"),
            Op::Compare(op) => format!("{op:?}"),
            Op::Math(op) => format!("{op:?}"),
            Op::Image(op, _) => format!("Image{op:?}"),
            Op::Call(id) => format!("Call(f{})", id.0),
            Op::If(id) => hinted("if", code.ifs[id].hint),
            Op::Loop(id) => hinted("loop", code.loops[id].hint),
            Op::Switch(_) => "switch".into(),
            Op::Jump(label) => format!("Jump({})", self.label(label)),
            _ => format!("{op:?}"),
        }
    }

    fn instruction(&mut self, value: Value) {
        let code = &self.module.code;
        let Inst { op, ty, args, precise, .. } = code[value];
        self.offsets.insert(value, self.text.len());
        let mut line = String::new();
        if ty != TypeId::VOID {
            line = format!("{}{} = {}", self.value(value), self.annotation(ty), if precise { "precise " } else { "" });
        }
        line += &format!("{} {}", self.name(op), self.list(&code[args]));
        self.line(line.trim_end());
        match op {
            Op::If(id) => {
                self.region(code.ifs[id].then);
                self.line("else");
                self.region(code.ifs[id].otherwise);
                self.label_line("merge", code.ifs[id].merge);
            }
            Op::Loop(id) => {
                let Loop { header, body, next, continuing, merge, .. } = code.loops[id];
                self.label_line("header", header);
                self.region(body);
                self.label_line("next", next);
                self.region(continuing);
                self.label_line("merge", merge);
            }
            Op::Switch(id) => {
                for case in &code.switches[id].cases {
                    self.line(&format!("case {:?}", &case.values[..]));
                    self.region(case.body);
                }
                self.line("default");
                self.region(code.switches[id].default);
                self.label_line("merge", code.switches[id].merge);
            }
            _ => {}
        }
    }
}
