//! The writer's state, and the dispatch from instructions to the files that spell them.

use clike::{
    Dialect, Expressions, Identifier, Name, Names, Precedence, Printer, Spelling, Statements, Surroundings, Text,
};
use ir::{
    Arena, Code, Diagnostic, Location, MathOp, Module, Op, Problem, Scalar, SpecConstantId, Stage, Type, TypeId, Value,
    VariableId,
};
use plan::Plan;

use crate::inputs::Inputs;
use crate::outputs::Outputs;
use crate::reserved::{is_reserved, is_reserved_local, program_scope_name};
use crate::resources::Resources;
use crate::shapes::{Shape, Shapes};
use crate::survey::Survey;
use crate::{Options, Output, Version, arithmetic, images, memory};

const OLDEST: Version = Version(1, 2);
/// That of macOS 10.14, the oldest on which SDL GPU runs.
const BASELINE: Version = Version(2, 1);

pub struct Writer<'a> {
    pub module: &'a Module,
    pub code: &'a Code,
    pub plan: &'a Plan,
    pub options: Options<'a>,
    pub printer: Printer<'a>,
    pub survey: Survey,
    /// Everything but members: a local name would hide a global one.
    pub names: Names<'a>,
    pub entry_point: Name<'a>,
    pub shapes: Shapes<'a>,
    pub resources: Resources<'a>,
    pub inputs: Inputs<'a>,
    pub outputs: Outputs<'a>,
    /// Those that the body has used.
    pub variables: Arena<VariableId, Option<(Identifier<'a>, Shape)>>,
    pub spec_constants: Arena<SpecConstantId, Option<Name<'a>>>,
    /// One bit for each `Helper` that the body calls.
    pub helpers: u32,
    /// Some invocations may have left the function by now.
    pub has_returned: bool,
    /// Of what is being written, for diagnostics.
    location: Location,
    version: Version,
    /// Needing a later version than this takes a warning.
    announced: Version,
    error: Option<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

pub fn scalar_name(scalar: Scalar) -> &'static str {
    ["bool", "short", "ushort", "int", "uint", "long", "ulong", "half", "float", "double"][scalar as usize]
}

fn spelling(module: &Module, value: Value) -> Spelling {
    let code = &module.code;
    let repeats_operands = match code[value].op {
        Op::Load | Op::Store => memory::is_piecewise(module, code.args(value)[0]),
        Op::Atomic(op) => op == ir::AtomicOp::CompareExchange,
        Op::Image(op, _) => images::repeats_operands(module, op, code.args(value)[0]),
        Op::Math(MathOp::LowestBit | MathOp::HighestBit) | Op::Wave(_) => true,
        Op::Compare(_) => arithmetic::is_precise_comparison(code, value),
        // The arms of `?:` must be in one address space.
        Op::Select => code.ty(value).components().is_none(),
        _ => false,
    };
    Spelling { repeats_operands, ..Spelling::of(module, value) }
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module, plan: &'a Plan, options: &Options<'a>) -> Self {
        let mut names = Names::new(is_reserved);
        let entry_point = match module.entry.name.as_str() {
            name if is_reserved(name) => names.claim(format!("{name}0")),
            name => names.claim(name),
        };
        Self {
            module,
            code: &module.code,
            plan,
            options: *options,
            printer: Printer::new(module, options.debug, |value| spelling(module, value)),
            survey: Survey::new(module),
            resources: Resources::new(module, plan, &mut names),
            names,
            entry_point,
            shapes: Shapes::new(&module.types),
            inputs: Inputs::default(),
            outputs: Outputs::default(),
            variables: Arena::filled(None, module.variables.len()),
            spec_constants: Arena::filled(None, module.spec_constants.len()),
            helpers: 0,
            has_returned: false,
            location: module.entry.location,
            version: options.version.unwrap_or(OLDEST),
            announced: BASELINE,
            error: None,
            warnings: Vec::new(),
        }
    }

    pub fn finish(mut self) -> Result<Output, Diagnostic> {
        self.require(OLDEST, "every shader");
        self.plan_inputs();
        self.plan_outputs();
        self.body();
        let head = Text::new(self.printer.text.as_str().len() + 2048, 0);
        let body = std::mem::replace(&mut self.printer.text, head);
        let function = self.declarations();
        self.text().append(&body).put("}\n");
        let text = std::mem::take(&mut self.printer.text);
        match self.error {
            Some(error) => Err(error),
            None => Ok(Output {
                code: self
                    .printer
                    .finish(text, Surroundings { function, names: &self.names, is_reserved: is_reserved_local }),
                entry_point: self.entry_point.into_owned(),
                version: self.version,
                warnings: self.warnings,
            }),
        }
    }

    /// Ends a chain of calls where no value is wanted.
    pub fn done(&self) {}

    pub fn stage(&self) -> Stage {
        self.module.entry.stage
    }

    #[inline]
    pub fn at(&mut self, location: Location) {
        if location != Location::UNKNOWN {
            self.location = location;
        }
    }

    /// Whether the caller asked for this version or a later one.
    pub fn may_use(&self, version: Version) -> bool {
        self.options.version.is_some_and(|requested| requested >= version)
    }

    /// For what other targets have without asking, so that the source gives no sign of needing a recent system.
    pub fn require(&mut self, version: Version, feature: &str) {
        if version > self.announced && self.options.version.is_none() {
            self.announced = version;
            let need = format!("MSL {version} ({})", version.systems());
            self.warnings.push(Diagnostic::beyond_baseline(self.location, feature, &need));
        }
        self.require_optional(version, feature);
    }

    /// For what is optional on every target, such as waves. Using it is asking for it.
    pub fn require_optional(&mut self, version: Version, feature: &str) {
        match self.options.version {
            _ if version <= self.version => {}
            None => self.version = version,
            Some(requested) => {
                self.fail(Problem::MslVersion, format!("{feature} needs MSL {version}, but {requested} was asked for"));
            }
        }
    }

    /// Refuses what no version of Metal can express.
    #[cold]
    pub fn refuse(&mut self, feature: &str) {
        self.fail(Problem::Unsupported, format!("MSL does not support {feature}"));
    }

    #[cold]
    fn fail(&mut self, code: Problem, message: String) {
        self.error.get_or_insert(Diagnostic::error(code, self.location, message));
    }

    /// Each code is reported once.
    #[cold]
    pub fn warn(&mut self, code: Problem, message: &str) {
        if !self.warnings.iter().any(|warning| warning.code == code) {
            self.warnings.push(Diagnostic::warning(code, self.location, message));
        }
    }

    pub fn vector_type(&mut self, scalar: Scalar, size: u8) -> &mut Self {
        match scalar {
            Scalar::F64 => self.refuse("'double'"),
            Scalar::I64 | Scalar::U64 => self.require_optional(Version(2, 2), "a 64-bit integer"),
            _ => {}
        }
        self.put(scalar_name(scalar));
        if size > 1 {
            self.text().char(char::from(b'0' + size));
        }
        self
    }

    pub fn matrix_type(&mut self, scalar: Scalar, columns: u8, rows: u8) -> &mut Self {
        self.vector_type(scalar, columns).text().char('x').char(char::from(b'0' + rows));
        self
    }

    pub fn value_type(&mut self, ty: TypeId) -> &mut Self {
        match self.module.types[ty] {
            Type::Matrix { scalar, columns, rows, .. } => self.matrix_type(scalar, columns, rows),
            Type::Vector(scalar, size) => self.vector_type(scalar, size),
            _ => self.vector_type(ty.shape().0, 1),
        }
    }

    /// Writes an operand as a scalar or vector of this component type.
    pub fn converted(&mut self, value: Value, scalar: Scalar) -> &mut Self {
        let (own, size) = self.code.ty(value).shape();
        match self.code.constant_bits(value) {
            _ if own == scalar => self.argument(value),
            Some(bits @ 0..0x8000) if own.is_integer() && scalar.is_integer() => {
                self.scalar_constant(scalar, bits, Precedence::Any);
                self
            }
            _ => self.vector_type(scalar, size).arguments(&[value]),
        }
    }

    pub fn name(&mut self, value: Value) -> &mut Self {
        self.printer.name(value);
        self
    }

    pub fn temporary(&mut self, value: Value) -> &mut Self {
        self.printer.temporary(value);
        self
    }

    fn spec_constant(&mut self, id: SpecConstantId) {
        let wanted = &self.module.spec_constants[id].name;
        let name = self.spec_constants[id].get_or_insert_with(|| self.names.claim(program_scope_name(wanted)));
        self.printer.text.put(name);
    }

    fn construct(&mut self, ty: TypeId, args: &[Value]) {
        let is_splat = ty.components().is_some_and(|(_, size)| usize::from(size) == args.len())
            && args.iter().all(|&child| child == args[0]);
        self.value_type(ty).arguments(if is_splat { &args[..1] } else { args });
    }

    /// Writes the subscript or the letter that picks a child of this value.
    fn child(&mut self, composite: Value, index: u32) -> &mut Self {
        match self.code.ty(composite).components() {
            Some(_) => self.text().char('.').component(index),
            None => self.text().char('[').unsigned(index).char(']'),
        };
        self
    }

    fn insert(&mut self, value: Value, op: Op, args: &[Value]) {
        self.declare(value).put(" = ").argument(args[0]).text().end().line();
        self.name(value);
        match op {
            Op::Insert(index) => self.child(value, index),
            _ => self.put("[").argument(args[2]).put("]"),
        };
        self.put(" = ").argument(args[1]).text().end();
    }

    fn discard(&mut self, op: Op) {
        if op == Op::Demote {
            self.require(Version(2, 3), "demoting a fragment to a helper");
        }
        self.text().line().put("discard_fragment()").end();
        if self.survey.tracks_discard() {
            self.text().line().put("is_discarded = true").end();
        }
    }

    /// Starts the line of a write to a buffer or texture. Some GPUs let a discarded fragment go on writing.
    pub fn begin_write(&mut self) -> &mut Self {
        self.text().line();
        if self.survey.tracks_discard() { self.put("if (!is_discarded) ") } else { self }
    }
}

impl<'a> Dialect<'a> for Writer<'a> {
    // It can crash Metal's compiler.
    const RETURNS_IN_SWITCH: bool = false;

    #[inline]
    fn printer(&mut self) -> &mut Printer<'a> {
        &mut self.printer
    }

    fn variable_type(&mut self, ty: TypeId, value: Value) {
        self.at(self.code[value].location);
        self.value_type(ty);
    }

    fn expression(&mut self, value: Value, context: Precedence) {
        let ir::Inst { op, ty, args, location, .. } = self.code[value];
        let args = &self.code[args];
        let outer = self.location;
        self.at(location);
        // An inlined value's type may be spelled nowhere.
        if let Some(scalar @ (Scalar::F64 | Scalar::I64 | Scalar::U64)) = self.module.types.scalar_of(ty) {
            match scalar {
                Scalar::F64 => self.refuse("'double'"),
                _ => self.require_optional(Version(2, 2), "a 64-bit integer"),
            }
        }
        match op {
            Op::Constant(_) => {
                self.scalar_constant(ty.shape().0, self.code.bits_of(value), context);
            }
            Op::ConstantComposite | Op::Construct => self.construct(ty, args),
            Op::SpecConstant(id) => self.spec_constant(id),
            Op::Handle { resource, .. } => self.handle(resource, args.first().copied()),
            Op::Load => self.load(args[0]),
            Op::ArrayLength => self.array_length(args[0], context),
            Op::LoadInput { input, slot } => self.load_input(input, slot, None),
            Op::InterpolateInput { input, slot, at } => self.load_input(input, slot, Some((at, args))),
            Op::Extract(index) => _ = self.operand(args[0], Precedence::Postfix).child(args[0], index),
            Op::ExtractDynamic => _ = self.operand(args[0], Precedence::Postfix).put("[").argument(args[1]).put("]"),
            Op::Swizzle(lanes) => {
                self.operand(args[0], Precedence::Postfix).put(".");
                for &lane in &lanes[..ty.shape().1.into()] {
                    self.text().component(lane.into());
                }
            }
            Op::Select if self.code.ty(args[0]) == TypeId::BOOL => _ = self.conditional(args, context),
            Op::Select => _ = self.call("select", &[args[2], args[1], args[0]]),
            Op::Convert => self.convert(ty, args[0], context),
            Op::Bitcast => self.bitcast(ty, args[0]),
            Op::Unary(op) => self.unary(value, op, context),
            Op::Binary(op) => self.binary(value, op, context),
            Op::Compare(op) => self.compare(value, op, context),
            Op::Scale => self.scale(value, context),
            Op::MatrixMultiply => self.matrix_multiply(value, context),
            Op::Math(op) => self.math(value, op, context),
            Op::Derivative(axis, _) => self.derivative(axis, args[0]),
            Op::Image(op, mask) => self.image(op, ir::ImageOperands::unpack(mask, args)),
            Op::Residency | Op::IsResident | Op::IsMapped => self.refuse("the residency status of a resource"),
            Op::LoadAt { .. } | Op::StoreAt { .. } => self.refuse("an access at a device address"),
            Op::TargetSamples => _ = self.put("get_num_samples()"),
            Op::TargetSamplePosition => _ = self.put("(").call("get_sample_position", args).put(" - 0.5f)"),
            Op::Clock { .. } => self.refuse("reading a clock"),
            Op::Ray(_) => self.refuse("a ray query"),
            Op::Primitive(_) => unreachable!("the driver refuses these stages"),
            Op::Store
            | Op::StoreOutput { .. }
            | Op::Atomic(_)
            | Op::Barrier(_)
            | Op::Insert(_)
            | Op::Discard
            | Op::Demote
            | Op::Printf(_)
            | Op::Contents
            | Op::Access
            | Op::Variable(_)
            | Op::Param
            | Op::InsertDynamic
            | Op::Wave(_)
            | Op::Zero
            | ir::not_legal!()
            | ir::control_flow!() => unreachable!("{op:?} is not an expression"),
        }
        self.location = outer;
    }

    fn statement(&mut self, value: Value) {
        let ir::Inst { op, args, location, .. } = self.code[value];
        let args = &self.code[args];
        self.at(location);
        match op {
            Op::Store => self.store(args[0], args[1]),
            Op::StoreOutput { output, slot } => self.store_output(output, slot, args[0]),
            Op::Atomic(op) => self.atomic(value, op, args),
            Op::Barrier(barrier) => self.barrier(barrier),
            Op::Insert(_) | Op::InsertDynamic => self.insert(value, op, args),
            Op::Image(op, mask) => self.image_statement(value, op, ir::ImageOperands::unpack(mask, args)),
            Op::Wave(op) => self.wave(value, op, args),
            Op::Discard | Op::Demote => self.discard(op),
            Op::Printf(_) => self.warn(Problem::MslPrintf, "printf prints nothing in MSL"),
            Op::StoreAt { .. } => self.refuse("an access at a device address"),
            _ => self.define(value),
        }
    }

    fn leave(&mut self, is_last: bool) {
        self.has_returned = true;
        if !self.outputs.is_empty() {
            self.text().line().put("return out").end();
        } else if !is_last {
            self.text().line().put("return").end();
        }
    }
}
