use clike::{
    Dialect, Expressions, Identifier, Name, Names, Placement, Precedence, Printer, Spelling, Statements, Surroundings,
    Text, bounded_step,
};
use ir::{
    Arena, Code, Diagnostic, Hint, ImageOp, Location, MathOp, Module, Op, Problem, ResourceId, Scalar, SpecConstantId,
    TypeId, Value, VariableId,
};
use plan::Plan;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::interface::Interface;
use crate::reserved::{is_reserved, is_reserved_local};
use crate::resources::Declared;
use crate::types::{StructNames, put_type};
use crate::undefined::{division_by_zero, endless_loop};
use crate::{Options, Output, memory};

/// HLSL 2021 has these as functions, and refuses their operators on vectors.
const VECTOR_LOGIC: &str = "#if !defined(__HLSL_VERSION) || __HLSL_VERSION < 2021
#define select(condition, a, b) ((condition) ? (a) : (b))
#define and(a, b) ((a) && (b))
#define or(a, b) ((a) || (b))
#endif

";

pub(crate) struct Writer<'a> {
    pub module: &'a Module,
    pub code: &'a Code,
    pub plan: &'a Plan,
    pub pssl: bool,
    pub printer: Printer<'a>,
    /// What comes before the entry function.
    pub head: Text,
    pub names: Names<'a>,
    pub structs: FxHashMap<TypeId, StructNames<'a>>,
    pub resources: Arena<ResourceId, Declared<'a>>,
    pub variables: Arena<VariableId, Identifier<'a>>,
    pub spec_constants: Arena<SpecConstantId, Name<'a>>,
    pub interface: Interface<'a>,
    /// Helper functions, by the types that they take and give.
    pub bitcasts: FxHashMap<(TypeId, TypeId), Name<'a>>,
    /// The image instructions whose residency is asked for.
    pub sparse: FxHashSet<Value>,
    pub bounded_steps: FxHashSet<Value>,
    pub uses_vector_logic: bool,
    /// Of what is being written.
    pub location: Location,
    error: Option<Diagnostic>,
}

fn spelling(module: &Module, sparse: &FxHashSet<Value>, value: Value) -> Spelling {
    let (code, usual) = (&module.code, Spelling::of(module, value));
    let inst = &code[value];
    let placement = match inst.op {
        Op::ArrayLength | Op::Image(ImageOp::Size | ImageOp::Levels | ImageOp::Samples, _) => Placement::Statement,
        Op::Image(..) if sparse.contains(&value) => Placement::Statement,
        Op::InsertDynamic | Op::Residency => Placement::OnlyUse,
        _ if is_precise(module, value) => Placement::Statement,
        _ => usual.placement,
    };
    let repeats_operands = match inst.op {
        Op::Load | Op::Store => memory::repeats_operands(module, code.args(value)[0]),
        Op::Math(MathOp::PackHalf2 | MathOp::UnpackHalf2) => true,
        Op::Binary(ir::BinaryOp::Remainder) => module.types.scalar_of(inst.ty).is_some_and(Scalar::is_float),
        Op::Math(MathOp::Dot) => inst.ty == TypeId::scalar(Scalar::F64),
        _ => false,
    };
    Spelling { placement, repeats_operands }
}

pub(crate) fn is_precise(module: &Module, value: Value) -> bool {
    let inst = &module.code[value];
    let computes = matches!(inst.op, Op::Binary(_) | Op::Compare(_) | Op::Scale | Op::MatrixMultiply | Op::Math(_));
    let is_float = |ty| module.types.scalar_of(ty).is_some_and(Scalar::is_float);
    let ty = || if let Op::Compare(_) = inst.op { module.code.ty(module.code.args(value)[0]) } else { inst.ty };
    inst.precise && computes && is_float(ty())
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module, plan: &'a Plan, options: &Options<'a>) -> Self {
        let code = &module.code;
        let (mut sparse, mut bounded_steps) = (FxHashSet::default(), FxHashSet::default());
        let mut interface = Interface::new(module);
        code.walk(module.body(), &mut |value, inst| match inst.op {
            Op::Residency => sparse.extend(code.args(value)),
            Op::Loop(id) => bounded_steps.extend(bounded_step(code, code.loops[id])),
            op => interface.note_use(op),
        });
        Self {
            module,
            code,
            plan,
            pssl: options.pssl,
            printer: Printer::new(module, options.debug, |value| spelling(module, &sparse, value)),
            head: Text::new(2048, 0),
            names: Names::new(is_reserved),
            structs: FxHashMap::default(),
            resources: Arena::default(),
            variables: Arena::default(),
            spec_constants: Arena::default(),
            interface,
            bitcasts: FxHashMap::default(),
            sparse,
            bounded_steps,
            uses_vector_logic: false,
            location: module.entry.location,
            error: None,
        }
    }

    pub fn finish(mut self, debug_name: Option<&str>) -> Result<Output, Diagnostic> {
        let entry = &self.module.entry;
        let entry_point = self.names.claim(if self.pssl { "main" } else { &entry.name });
        self.check_undefined();
        self.declare_resources();
        self.declare_variables();
        self.declare_interface();
        self.enter();
        self.body();
        self.attributes();
        self.signature(&entry_point);
        if let Some(error) = self.error {
            return Err(error);
        }
        let (head, body) = (&self.head, &self.printer.text);
        let mut text = Text::new(head.as_str().len() + body.as_str().len() + 256, 0);
        if let Some(name) = debug_name {
            text.comment(name);
        }
        text.put(if self.uses_vector_logic { VECTOR_LOGIC } else { "" }).append(head);
        let function = text.as_str().len();
        text.append(body).put("}\n");
        Ok(Output {
            code: self
                .printer
                .finish(text, Surroundings { function, names: &self.names, is_reserved: is_reserved_local }),
            entry_point: entry_point.into_owned(),
        })
    }

    fn attributes(&mut self) {
        let entry = &self.module.entry;
        self.location = entry.location;
        if entry.stage.has_workgroup() {
            let [x, y, z] = entry.thread_count;
            if z > 64 || x.saturating_mul(y).saturating_mul(z) > 1024 {
                self.refuse("a workgroup of more than 1024 threads, or more than 64 deep");
            }
            self.head.put("[numthreads(").unsigned(x).put(", ").unsigned(y).put(", ").unsigned(z).put(")]\n");
            if let Some(size) = entry.wave_size {
                self.head.put("[WaveSize(").unsigned(size).put(")]\n");
            }
        }
        if entry.stage.shades_fragments() && entry.early_fragment_tests {
            self.head.put("[earlydepthstencil]\n");
        }
    }

    #[cold]
    pub fn refuse(&mut self, what: &str) {
        let message = || format!("HLSL output cannot express {what}");
        self.error.get_or_insert_with(|| Diagnostic::error(Problem::UnsupportedByTarget, self.location, message()));
    }

    fn check_undefined(&mut self) {
        if let Some(endless) = endless_loop(self.module) {
            self.location = self.code[endless].location;
            self.refuse("a loop that never ends");
        }
        if let Some(division) = division_by_zero(self.module) {
            self.location = self.code[division].location;
            self.refuse("an integer division by zero");
        }
    }

    /// Lets `write`, which knows only the body's text, write to the head.
    pub fn in_head(&mut self, write: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.head, &mut self.printer.text);
        write(self);
        std::mem::swap(&mut self.head, &mut self.printer.text);
    }

    /// Ends a group of declarations.
    pub fn paragraph(&mut self) {
        let text = self.head.as_str();
        if !text.is_empty() && !text.ends_with("\n\n") {
            self.head.char('\n');
        }
    }

    /// A scalar, vector or matrix type.
    pub fn ty(&mut self, ty: TypeId) -> &mut Self {
        put_type(&mut self.printer.text, &self.module.types, ty);
        self
    }

    pub fn number(&mut self, number: u32) -> &mut Self {
        self.text().unsigned(number);
        self
    }

    /// The component type and count of a scalar or vector value.
    pub fn shape(&self, value: Value) -> (Scalar, u8) {
        let ty = self.code.ty(value);
        ty.components().unwrap_or_else(|| (self.module.scalar_of(ty), 1))
    }

    fn locate(&mut self, value: Value) {
        if self.code[value].location != Location::UNKNOWN {
            self.location = self.code[value].location;
        }
    }
}

impl<'a> Dialect<'a> for Writer<'a> {
    #[inline]
    fn printer(&mut self) -> &mut Printer<'a> {
        &mut self.printer
    }

    fn variable_type(&mut self, ty: TypeId, value: Value) {
        self.put(if is_precise(self.module, value) { "precise " } else { "" }).ty(ty);
    }

    fn expression(&mut self, value: Value, context: Precedence) {
        self.locate(value);
        self.write_expression(value, context);
    }

    fn statement(&mut self, value: Value) {
        self.locate(value);
        self.write_statement(value);
    }

    fn leave(&mut self, is_last: bool) {
        if self.interface.has_outputs() {
            self.text().line().put("return output").end();
        } else if !is_last {
            self.text().line().put("return").end();
        }
    }

    /// `[unroll]` and `[flatten]` are left out: where they cannot be obeyed, they are errors.
    fn hint(&mut self, hint: Hint, is_loop: bool) {
        if hint == Hint::Keep {
            self.put(if is_loop { "[loop] " } else { "[branch] " });
        }
    }
}
