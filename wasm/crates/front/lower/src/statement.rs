//! Statements, as structured control flow.

use hir::{Case, Expr, LocalId, Stmt, TypeId};
use intrinsics::numeric::compare_number;
use ir::{Arena, CompareOp, Hint, Label, Op, Problem, Region, Scalar, Stage, Value};
use smallvec::SmallVec;

use crate::place::{Place, Root};
use crate::{Lowerer, Result};

/// The function being lowered.
pub struct Frame<'a> {
    pub function: &'a hir::Function<'a>,
    pub locals: Arena<LocalId, Option<Place>>,
    pub this: Place,
    /// Given if it is described for debuggers.
    pub scope: Option<ir::debug::ScopeId>,
    exits: Exits,
}

/// Where `break` and `continue` go.
#[derive(Clone, Copy, Default)]
struct Exits {
    on_break: Option<Label>,
    on_continue: Option<Label>,
}

impl<'a> Frame<'a> {
    pub fn new(function: &'a hir::Function<'a>) -> Self {
        let this = Place::value(Value(0), TypeId::VOID);
        Self {
            function,
            locals: Arena::filled(None, function.locals.items().len()),
            this,
            scope: None,
            exits: Exits::default(),
        }
    }
}

/// Whether control certainly does not reach the end of the statement.
fn leaves(statement: &Stmt) -> bool {
    match statement {
        Stmt::Break | Stmt::Continue | Stmt::Return(_) => true,
        Stmt::If { then, otherwise, .. } => then.last().is_some_and(leaves) && otherwise.last().is_some_and(leaves),
        _ => false,
    }
}

impl<'a> Lowerer<'a> {
    pub fn block(&mut self, block: &'a [Stmt<'a>]) -> Result<()> {
        for statement in block {
            self.statement(statement)?;
            if matches!(statement, Stmt::Break | Stmt::Continue | Stmt::Return(_)) {
                break;
            }
        }
        Ok(())
    }

    /// A region that runs a block and goes on to a label.
    fn region(&mut self, block: &'a [Stmt<'a>], next: Label) -> Result<Region> {
        self.b.begin_region();
        self.block(block)?;
        self.b.jump(next, &[]);
        Ok(self.b.end_region())
    }

    fn statement(&mut self, statement: &'a Stmt<'a>) -> Result<()> {
        match *statement {
            Stmt::Expr(expr) => self.discard(expr)?,
            Stmt::Declare(id, initializer) => self.declare(id, initializer)?,
            Stmt::InitializeStatic(id) => self.initialize_static_local(id)?,
            Stmt::If { condition, then, otherwise, hint } => self.branch(condition, then, otherwise, hint)?,
            Stmt::Loop(repeat) => self.repeat(repeat)?,
            Stmt::Switch(selector, cases) => self.switch(selector, cases)?,
            Stmt::Break => self.b.jump(self.frame.exits.on_break.expect("a break is in a loop or switch"), &[]),
            Stmt::Continue => self.b.jump(self.frame.exits.on_continue.expect("a continue is in a loop"), &[]),
            Stmt::Discard(location) => {
                self.b.location = location;
                self.require_stage("discard", Stage::shades_fragments)?;
                self.b.emit(Op::Discard, ir::TypeId::VOID, &[]);
            }
            Stmt::Return(value) => self.finish(value)?,
        }
        Ok(())
    }

    /// Returns the value, or zero where there should be one.
    pub fn finish(&mut self, value: Option<&Expr>) -> Result<()> {
        let function = self.frame.function;
        let (value, ty) = (value.map(|value| self.value(value)).transpose()?, self.ir_type(function.result)?);
        let result = (ty != ir::TypeId::VOID).then(|| value.unwrap_or_else(|| self.b.zero(ty)));
        if let Some(result) = result {
            self.note_modifiers(Place::value(result, function.result), function.result_decorations)?;
        }
        self.b.emit(Op::Return, ir::TypeId::VOID, result.as_slice());
        Ok(())
    }

    pub fn local(&mut self, id: LocalId) -> Result<Place> {
        match self.frame.locals[id] {
            Some(place) => Ok(place),
            None => self.fail(Problem::Unsupported, "this variable cannot be used here: its declaration is skipped"),
        }
    }

    fn declare(&mut self, id: LocalId, initializer: Option<&Expr>) -> Result<()> {
        let local = &self.frame.function.locals[id];
        self.b.location = local.location;
        let place = match initializer {
            _ if local.ty == TypeId::STRING => return Ok(()),
            _ if local.is_written => {
                let ty = self.ir_type(local.ty)?;
                let place = Place::pointer(self.b.local(ty), local.ty);
                self.frame.locals[id] = Some(place);
                if let Some(initializer) = initializer {
                    let value = self.value(initializer)?;
                    self.store(place, value)?;
                } else if self.holds_queries(local.ty) {
                    let value = self.first_value(local.ty)?;
                    self.store(place, value)?;
                }
                place
            }
            Some(initializer) => {
                let source = self.place(initializer)?;
                self.snapshot(source)?
            }
            None => Place::value(self.first_value(local.ty)?, local.ty),
        };
        self.frame.locals[id] = Some(place);
        self.name_place(place, local.name);
        self.describe_local(id, place);
        self.note_modifiers(place, local.decorations)
    }

    /// A place that keeps what another holds now. Arrays are kept in memory, where they can be indexed.
    pub fn snapshot(&mut self, source: Place) -> Result<Place> {
        if matches!(source.root, Root::Resources { .. } | Root::Vertices { .. }) && !self.is_mesh_output(source) {
            return Ok(source);
        }
        if !self.info(source.ty)?.has_array {
            return Ok(Place::value(self.load(source)?, source.ty));
        }
        if matches!(source.root, Root::Pointer(_)) && !self.is_writable(source) {
            return Ok(source);
        }
        let value = self.load(source)?;
        let is_constant = self.b.module.code[value].op.is_constant();
        Ok(if is_constant { Place::value(value, source.ty) } else { Place::pointer(self.spill(value), source.ty) })
    }

    fn branch(&mut self, test: &Expr, then: &'a [Stmt<'a>], otherwise: &'a [Stmt<'a>], hint: Hint) -> Result<()> {
        let (condition, merge) = (self.value(test)?, self.b.label(&[]));
        // What a constant rules out is not lowered: it may hold what the stage cannot do.
        let (then, otherwise) = match self.b.module.code.constant_bits(condition) {
            Some(0) => (&[][..], otherwise),
            Some(_) => (then, &[][..]),
            None => (then, otherwise),
        };
        let (then, otherwise) = (self.region(then, merge)?, self.region(otherwise, merge)?);
        self.b.location = test.location;
        self.b.emit_if(condition, ir::If { then, otherwise, merge, hint });
        Ok(())
    }

    fn repeat(&mut self, repeat: &'a hir::Loop<'a>) -> Result<()> {
        let [header, next, merge] = [(); 3].map(|()| self.b.label(&[]));
        let outer = self.frame.exits;
        self.frame.exits = Exits { on_break: Some(merge), on_continue: Some(next) };
        self.b.begin_region();
        if !repeat.tests_last {
            self.leave_unless(repeat.condition, merge)?;
        }
        self.block(repeat.body)?;
        self.b.jump(next, &[]);
        let body = self.b.end_region();
        self.frame.exits = outer;

        self.b.begin_region();
        if repeat.tests_last {
            self.leave_unless(repeat.condition, merge)?;
        }
        repeat.step.map(|step| self.discard(step)).transpose()?;
        self.b.location = repeat.location;
        self.b.jump(header, &[]);
        let continuing = self.b.end_region();
        self.b.emit_loop(&[], ir::Loop { header, body, next, continuing, merge, hint: repeat.hint });
        Ok(())
    }

    fn leave_unless(&mut self, condition: Option<&Expr>, exit: Label) -> Result<()> {
        if let Some(condition) = condition {
            let (condition, merge) = (self.value(condition)?, self.b.label(&[]));
            let (then, otherwise) = (self.b.jump_region(merge, &[]), self.b.jump_region(exit, &[]));
            self.b.emit_if(condition, ir::If { then, otherwise, merge, hint: Hint::None });
        }
        Ok(())
    }

    fn switch(&mut self, selector: &Expr, cases: &'a [Case<'a>]) -> Result<()> {
        let (value, location) = (self.value(selector)?, selector.location);
        let (value, arms) = self.switch_arms(value, cases);
        let merge = self.b.label(&[]);
        let outer = self.frame.exits.on_break.replace(merge);
        let falls_through = arms.iter().rev().skip(1).any(|arm| !arm.body.iter().any(leaves));
        let (selector, construct) = if falls_through {
            let body = self.falling_arms(value, &arms, merge)?;
            (self.b.u32(0), ir::Switch { cases: Vec::new(), default: body, merge })
        } else {
            let regions = arms.iter().map(|arm| self.region(arm.body, merge)).collect::<Result<Vec<_>>>()?;
            (value, self.dispatch(&arms, &regions, merge, &[]))
        };
        self.frame.exits.on_break = outer;
        self.b.location = location;
        self.b.emit_switch(selector, construct);
        Ok(())
    }

    /// Joins the cases that share a body, and gives a 32-bit selector for them.
    fn switch_arms(&mut self, selector: Value, cases: &'a [Case<'a>]) -> (Value, Vec<Arm<'a>>) {
        let ty = self.b.ty(selector);
        let (scalar, _) = ty.components().expect("a selector is a scalar");
        let mut narrow = match scalar {
            Scalar::I64 | Scalar::U64 => self.b.u32(0),
            _ => self.cast(selector, if scalar.is_signed() { Scalar::I32 } else { Scalar::U32 }),
        };
        let (mut arms, mut arm) = (Vec::new(), Arm::default());
        for (at, case) in cases.iter().enumerate() {
            arm.is_default |= case.is_default;
            if scalar.bits() < 64 {
                arm.values.extend(case.values.iter().map(|&value| value as u32));
            } else {
                let number = self.b.u32(at as u32 + 1);
                arm.values.push(at as u32 + 1);
                for &value in case.values {
                    let value = self.b.bits(ty, value as u64);
                    let matches = self.b.compare(CompareOp::Equal, selector, value);
                    narrow = self.b.select(matches, number, narrow);
                }
            }
            if !case.body.is_empty() || at + 1 == cases.len() {
                arms.push(Arm { body: case.body, ..std::mem::take(&mut arm) });
            }
        }
        (narrow, arms)
    }

    /// Without a default arm, the other values go straight to `merge` with `unmatched`.
    fn dispatch(&mut self, arms: &[Arm], regions: &[Region], merge: Label, unmatched: &[Value]) -> ir::Switch {
        let (mut cases, mut default) = (Vec::with_capacity(arms.len()), None);
        for (arm, &body) in arms.iter().zip(regions) {
            if arm.is_default {
                default = Some(body);
            } else {
                cases.push(ir::Case { values: arm.values.clone(), body });
            }
        }
        ir::Switch { cases, default: default.unwrap_or_else(|| self.b.jump_region(merge, unmatched)), merge }
    }

    /// The IR has no fall-through: this finds the arm that is entered, then runs each arm from that one on.
    fn falling_arms(&mut self, selector: Value, arms: &[Arm<'a>], merge: Label) -> Result<Region> {
        self.b.begin_region();
        let found = self.b.label(&[ir::TypeId::U32]);
        let numbers: Vec<Value> = (0..=arms.len() as u32).map(|number| self.b.u32(number)).collect();
        let regions: Vec<Region> =
            numbers[..arms.len()].iter().map(|&number| self.b.jump_region(found, &[number])).collect();
        let dispatch = self.dispatch(arms, &regions, found, &numbers[arms.len()..]);
        self.b.emit_switch(selector, dispatch);
        let entered = self.b.module.code.params(found)[0];
        for (number, arm) in arms.iter().enumerate() {
            let runs = compare_number(&mut self.b, CompareOp::LessEqual, entered, number as u32);
            let after = self.b.label(&[]);
            let (then, otherwise) = (self.region(arm.body, after)?, self.b.jump_region(after, &[]));
            self.b.emit_if(runs, ir::If { then, otherwise, merge: after, hint: Hint::None });
        }
        self.b.jump(merge, &[]);
        Ok(self.b.end_region())
    }
}

#[derive(Default)]
struct Arm<'a> {
    values: SmallVec<[u32; 2]>,
    is_default: bool,
    body: &'a [Stmt<'a>],
}
