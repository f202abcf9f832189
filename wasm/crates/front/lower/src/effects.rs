//! Whether code may change anything but its own locals. When in doubt, it may.

use hir::{Direction, Expr, ExprKind, FunctionId, Stmt};
use intrinsics::{BufferMethod, Operation};
use ir::Arena;

/// Callees are followed this deep.
const MAX_DEPTH: u32 = 8;

pub struct Effects<'a> {
    program: &'a hir::Program<'a>,
    known: Arena<FunctionId, Option<bool>>,
    depth: u32,
    /// Writes to locals count too.
    is_strict: bool,
}

/// Whether a place lies in a local, a parameter or `this`. What a caller sees of those is the call's own effect.
fn is_local(mut place: &Expr) -> bool {
    loop {
        match place.kind {
            ExprKind::Local(_) | ExprKind::This => return true,
            ExprKind::Field(whole, _) | ExprKind::Index(whole, _) | ExprKind::Components(whole, _) => place = whole,
            _ => return false,
        }
    }
}

impl<'a> Effects<'a> {
    pub fn new(program: &'a hir::Program<'a>) -> Self {
        Self { program, known: Arena::filled(None, program.functions.len()), depth: 0, is_strict: false }
    }

    /// Whether evaluating it changes nothing at all.
    pub fn is_pure(&mut self, expr: &Expr) -> bool {
        self.is_strict = true;
        let has_effects = self.expression(expr);
        self.is_strict = false;
        !has_effects
    }

    fn is_visible(&self, written: &Expr) -> bool {
        (self.is_strict && self.depth == 0) || !is_local(written)
    }

    /// Leaves out what the function does to its `out` parameters and its object.
    pub fn of_function(&mut self, id: FunctionId) -> bool {
        if let Some(known) = self.known[id] {
            return known;
        }
        self.depth += 1;
        let has_effects =
            self.depth > MAX_DEPTH || self.program.functions[id].body.is_some_and(|body| self.block(body));
        self.depth -= 1;
        *self.known[id].insert(has_effects)
    }

    fn block(&mut self, block: &[Stmt]) -> bool {
        block.iter().any(|statement| match *statement {
            Stmt::Expr(value) | Stmt::Declare(_, Some(value)) | Stmt::Return(Some(value)) => self.expression(value),
            Stmt::InitializeStatic(id) => {
                self.program.globals[id].initializer.is_some_and(|initializer| self.expression(initializer))
            }
            Stmt::If { condition, then, otherwise, .. } => {
                self.expression(condition) || self.block(then) || self.block(otherwise)
            }
            Stmt::Loop(repeat) => {
                repeat.condition.iter().chain(&repeat.step).any(|part| self.expression(part)) || self.block(repeat.body)
            }
            Stmt::Switch(selector, cases) => {
                self.expression(selector) || cases.iter().any(|case| self.block(case.body))
            }
            Stmt::Discard(_) => true,
            Stmt::Declare(_, None) | Stmt::Return(None) | Stmt::Break | Stmt::Continue => false,
        })
    }

    fn any(&mut self, operands: &[Expr]) -> bool {
        operands.iter().any(|operand| self.expression(operand))
    }

    fn expression(&mut self, expr: &Expr) -> bool {
        use ExprKind::*;
        match expr.kind {
            Constant(_) | String(_) | Local(_) | Global(_) | This => false,
            Field(a, _) | Components(a, _) | Contents(a) | Convert(a) | Negate(a) | Not(a) => self.expression(a),
            Index(a, b) | Binary(_, a, b) | Comma(a, b) => self.expression(a) || self.expression(b),
            Element { object, index, plane } => {
                [object, index].into_iter().chain(plane).any(|part| self.expression(part))
            }
            Construct(operands) => self.any(operands),
            Select(operands) | Conditional(operands) => self.any(operands),
            Assign(place, operand) | Modify { place, operand, .. } => {
                self.is_visible(place) || self.expression(place) || self.expression(operand)
            }
            Call(id, arguments) => {
                let function = &self.program.functions[id];
                let this = function.this.map(|_| function.writes_this);
                let written =
                    this.into_iter().chain(function.parameters().iter().map(|to| to.direction != Direction::In));
                written.zip(arguments).any(|(is_written, argument)| is_written && self.is_visible(argument))
                    || self.any(arguments)
                    || self.of_function(id)
            }
            Intrinsic(call) => {
                let is_out = |((_, direction), argument): (&(_, Direction), &Expr)| {
                    *direction != Direction::In && self.is_visible(argument)
                };
                has_effect(intrinsics::operation(call.id))
                    || call.parameters.iter().zip(call.arguments).any(is_out)
                    || call.object.is_some_and(|object| self.expression(object))
                    || self.any(call.arguments)
            }
        }
    }
}

fn has_effect(operation: Operation) -> bool {
    match operation {
        Operation::Clip | Operation::Barrier(_) | Operation::Atomic(_) | Operation::Printf => true,
        Operation::FlaggedBarrier | Operation::StoreAt => true,
        Operation::Ray(op, _) => ir::Op::Ray(op).has_effect(),
        Operation::Primitive(function) => !matches!(function.stage(), ir::Stage::TessellationControl),
        Operation::Buffer(method) => {
            !matches!(method, BufferMethod::Dimensions | BufferMethod::LoadElement | BufferMethod::LoadBytes(_))
        }
        _ => false,
    }
}
