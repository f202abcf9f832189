//! Warnings for variables that are read, or handed back, when nothing can have written them.
//!
//! One walk in the order of the source notes each scalar that some path may have written, so a read of any other is a
//! certain fault, but for a later write in a loop, which takes the finding back. An array's elements count as one.

use std::ops::Range;

use hir::{BinaryOp, Direction, Expr, ExprKind, FunctionId, LocalId, Stmt, Type, TypeId};
use source::{Diagnostic, Problem};

use crate::checker::Checker;
use crate::flow::known_truth;

/// Larger variables are not followed.
const MAX_SCALARS: u64 = 4096;

/// Some of a local's scalars.
#[derive(Clone)]
struct Part {
    local: usize,
    scalars: Range<usize>,
    /// Which of them a swizzle picks.
    swizzle: Option<u16>,
    /// All of them are meant, and they are one scalar, vector or matrix. A struct is often copied half filled.
    is_exact: bool,
}

impl Part {
    fn picked(&self) -> impl Iterator<Item = usize> + use<> {
        let (start, swizzle) = (self.scalars.start, self.swizzle);
        self.scalars.clone().filter(move |at| swizzle.is_none_or(|mask| mask >> (at - start) & 1 != 0))
    }
}

/// A read of something unwritten.
#[derive(Clone)]
struct Finding<'a> {
    place: &'a Expr<'a>,
    scalars: Range<usize>,
    /// The unwritten components, where the place has written ones too.
    components: u16,
    /// The time at which the innermost region around it began.
    region: u32,
    time: u32,
}

#[derive(Clone, Default)]
struct Variable<'a> {
    /// For each scalar. Empty if it is not followed, or no longer.
    is_written: Vec<bool>,
    declared: u32,
    finding: Option<Finding<'a>>,
}

struct Walk<'c, 'a> {
    checker: &'c Checker<'a>,
    locals: hir::Locals<'a>,
    variables: Vec<Variable<'a>>,
    /// Counts the regions: the stretches of code that may be skipped.
    time: u32,
    /// When each open region began, and each open loop.
    regions: Vec<u32>,
    loops: Vec<u32>,
    is_dead: bool,
}

impl<'a> Checker<'a> {
    /// Takes a function that the entry point reaches.
    #[inline(never)]
    pub fn warn_of_unwritten(&mut self, id: FunctionId, has_unset_local: bool) {
        let function = self.functions[id];
        let is_out = |local: &hir::Local| local.direction == Direction::Out;
        let Some(body) = function.body.filter(|_| has_unset_local || function.parameters().iter().any(is_out)) else {
            return;
        };
        let locals = function.locals;
        let variables = vec![Variable::default(); locals.items().len()];
        let mut walk =
            Walk { checker: self, locals, variables, time: 0, regions: vec![0], loops: Vec::new(), is_dead: false };
        for (index, _) in function.parameters().iter().enumerate().filter(|(_, local)| is_out(local)) {
            walk.follow(LocalId(index as u32));
        }
        walk.statements(body);
        for (local, Variable { is_written, finding, .. }) in locals.items().iter().zip(walk.variables) {
            let Some(name) = local.name.map(|name| self.name(name)) else { continue };
            if let Some(Finding { place, components, .. }) = finding {
                let advice =
                    if is_out(local) { "make it 'inout' to get the caller's value" } else { "give it a value first" };
                let (part, path) = (name_components(swizzled(place).ty, components), self.show_place(name, place));
                let message = format!("{part}'{path}' is read here, but was never written; {advice}");
                let warning = Diagnostic::warning(Problem::Uninitialized, place.location, message);
                self.report(warning.with_note(local.location, format!("'{name}' is declared here")));
            } else if is_out(local) && !local.is_written && !is_written.is_empty() {
                let message = format!("the 'out' parameter '{name}' is never written; give it a value, or remove it");
                self.warn(Problem::UnwrittenOutput, local.location, message);
            }
        }
    }

    /// `light.cones[].angle`
    fn show_place(&self, variable: &str, place: &Expr<'a>) -> String {
        match place.kind {
            ExprKind::Field(base, index) => match self.types.fields(base.ty)[index as usize].name {
                Some(name) => format!("{}.{}", self.show_place(variable, base), self.name(name)),
                None => self.show_place(variable, base),
            },
            ExprKind::Index(base, _) => self.show_place(variable, base) + "[]",
            ExprKind::Components(base, _) => self.show_place(variable, base),
            _ => variable.into(),
        }
    }
}

fn swizzled<'e, 'a>(place: &'e Expr<'a>) -> &'e Expr<'a> {
    if let ExprKind::Components(base, _) = place.kind { base } else { place }
}

/// "the zw of ", or nothing for no components.
pub fn name_components(ty: TypeId, components: u16) -> String {
    match ty.as_numeric() {
        _ if components == 0 => String::new(),
        Some((_, hir::Shape::Matrix(..))) => "a part of ".into(),
        _ => {
            let letters = "xyzw".chars().enumerate().filter(|(at, _)| components >> at & 1 != 0);
            format!("the {} of ", String::from_iter(letters.map(|(_, letter)| letter)))
        }
    }
}

impl<'a> Walk<'_, 'a> {
    fn follow(&mut self, id: LocalId) {
        let makeup = self.checker.makeup(self.locals[id].ty);
        if !makeup.has_objects && makeup.leaves <= MAX_SCALARS {
            let is_written = vec![false; makeup.leaves as usize];
            self.variables[id.0 as usize] = Variable { is_written, declared: self.time, finding: None };
        }
    }

    fn region(&mut self, is_dead: bool, walk: &mut dyn FnMut(&mut Self)) {
        self.time += 1;
        self.regions.push(self.time);
        let was_dead = self.is_dead;
        self.is_dead |= is_dead;
        walk(self);
        self.is_dead = was_dead;
        self.regions.pop();
    }

    fn statements(&mut self, statements: &'a [Stmt<'a>]) {
        for statement in statements {
            match *statement {
                Stmt::Expr(value) => _ = self.part(value),
                Stmt::Declare(id, None) => self.follow(id),
                Stmt::Declare(id, Some(value)) => {
                    // The initialiser may name its own variable.
                    if self.locals[id].is_written {
                        self.follow(id);
                    }
                    self.read(value);
                    self.variables[id.0 as usize].is_written.clear();
                }
                Stmt::If { condition, then, otherwise, .. } => {
                    self.read(condition);
                    let truth = known_truth(condition);
                    self.region(truth == Some(false), &mut |this| this.statements(then));
                    self.region(truth == Some(true), &mut |this| this.statements(otherwise));
                }
                Stmt::Loop(&hir::Loop { condition, tests_last, body, step, .. }) => {
                    self.time += 1;
                    self.loops.push(self.time);
                    let (before, after) = if tests_last { (None, condition) } else { (condition, step) };
                    before.into_iter().for_each(|condition| self.read(condition));
                    self.region(false, &mut |this| this.statements(body));
                    self.region(false, &mut |this| after.into_iter().for_each(|value| this.read(value)));
                    self.loops.pop();
                }
                Stmt::Switch(selector, cases) => {
                    self.read(selector);
                    cases.iter().for_each(|case| self.region(false, &mut |this| this.statements(case.body)));
                }
                Stmt::Return(value) => return value.into_iter().for_each(|value| self.read(value)),
                Stmt::Break | Stmt::Continue => return,
                Stmt::InitializeStatic(_) | Stmt::Discard(_) => {}
            }
        }
    }

    fn scalar_count(&self, ty: TypeId) -> usize {
        self.checker.makeup(ty).leaves as usize
    }

    /// Evaluates an expression. If it is a place in a variable that is followed, it gives that, and does not read it.
    fn part(&mut self, value: &'a Expr<'a>) -> Option<Part> {
        use ExprKind::*;
        match value.kind {
            Local(id) => {
                let (local, is_exact) = (id.0 as usize, value.ty.as_numeric().is_some());
                let scalars = 0..self.variables[local].is_written.len();
                return (!scalars.is_empty()).then_some(Part { local, scalars, swizzle: None, is_exact });
            }
            Field(base, index) => {
                let whole = self.part(base)?;
                let before = self.checker.types.fields(base.ty)[..index as usize].iter();
                let offset = before.map(|field| self.scalar_count(field.ty)).sum();
                return Some(self.inside(whole, offset, value.ty));
            }
            Index(base, index) => {
                let whole = self.part(base);
                self.read(index);
                // The index may have written all of it.
                let whole = whole.filter(|it| !self.variables[it.local].is_written.is_empty())?;
                return Some(match (self.checker.types.get(base.ty), index.kind) {
                    (Type::Array(..), _) => self.inside(whole, 0, value.ty),
                    (_, Constant(hir::Constant::Integer(at @ 0..4))) if whole.is_exact && whole.swizzle.is_none() => {
                        self.inside(whole, at as usize * self.scalar_count(value.ty), value.ty)
                    }
                    _ => Part { is_exact: false, ..whole },
                });
            }
            Components(base, picked) => {
                let whole = self.part(base)?;
                if !whole.is_exact || whole.swizzle.is_some() {
                    return Some(Part { is_exact: false, ..whole });
                }
                let mask = picked[..self.scalar_count(value.ty)].iter().fold(0, |mask, &at| mask | 1 << at);
                return Some(Part { swizzle: Some(mask), ..whole });
            }
            Comma(first, last) => {
                self.part(first);
                return self.part(last);
            }
            Convert(operand) => {
                let part = self.part(operand).filter(|_| value.ty != TypeId::VOID)?;
                let keeps_all = self.scalar_count(value.ty) >= self.scalar_count(operand.ty);
                self.read_part(Part { is_exact: part.is_exact && keeps_all, ..part }, operand);
            }
            Assign(place, value) => {
                self.read(value);
                self.write(place);
            }
            Binary(BinaryOp::And | BinaryOp::Or, left, right) => {
                self.read(left);
                self.region(false, &mut |this| this.read(right));
            }
            // What is only modified has no better value than before.
            Binary(_, left, right) | Modify { place: left, operand: right, .. } => {
                self.read(left);
                self.read(right);
            }
            Select([condition, if_true, if_false]) | Conditional([condition, if_true, if_false]) => {
                self.read(condition);
                let truth = known_truth(condition);
                self.region(truth == Some(false), &mut |this| this.read(if_true));
                self.region(truth == Some(true), &mut |this| this.read(if_false));
            }
            Call(id, arguments) => {
                let function = &self.checker.functions[id];
                let (object, arguments) = arguments.split_at(function.this.is_some().into());
                // A method need not read its object.
                for object in object {
                    if function.writes_this { self.write(object) } else { _ = self.part(object) }
                }
                arguments.iter().zip(function.parameters()).for_each(|(it, to)| self.pass(it, to.direction));
            }
            Intrinsic(call) => {
                call.object.into_iter().for_each(|object| self.read(object));
                call.arguments.iter().zip(call.parameters).for_each(|(it, &(_, direction))| self.pass(it, direction));
            }
            Element { object, index, plane } => [object, index].into_iter().chain(plane).for_each(|it| self.read(it)),
            Construct(operands) => operands.iter().for_each(|operand| self.read(operand)),
            Contents(operand) | Negate(operand) | Not(operand) => self.read(operand),
            Constant(_) | String(_) | Global(_) | This => {}
        }
        None
    }

    /// An index may be out of bounds in dead code.
    fn inside(&self, whole: Part, offset: usize, ty: TypeId) -> Part {
        let start = whole.scalars.start + offset;
        let scalars = start..whole.scalars.end.min(start + self.scalar_count(ty));
        Part { scalars, is_exact: ty.as_numeric().is_some(), ..whole }
    }

    /// `inout` is often used where `out` is meant, so it is no read. Nor is an array, which may stand for a null pointer.
    fn pass(&mut self, argument: &'a Expr<'a>, direction: Direction) {
        match (direction, self.checker.types.get(argument.ty)) {
            (Direction::In, Type::Array(..)) => _ = self.part(argument),
            (Direction::In, _) => self.read(argument),
            (Direction::Out | Direction::InOut, _) => self.write(argument),
        }
    }

    fn read(&mut self, value: &'a Expr<'a>) {
        if let Some(part) = self.part(value) {
            self.read_part(part, value);
        }
    }

    fn read_part(&mut self, part: Part, place: &'a Expr<'a>) {
        let Variable { is_written, finding: finding @ None, .. } = &mut self.variables[part.local] else { return };
        let mut unwritten = part.picked().filter(|&at| !is_written[at]);
        let is_partial = part.picked().any(|at| is_written[at]);
        if self.is_dead || is_partial && !part.is_exact || unwritten.next().is_none() {
            return;
        }
        let named =
            part.picked().filter(|&at| !is_written[at] && part.is_exact && (is_partial || part.swizzle.is_some()));
        let components = named.fold(0, |mask, at| mask | 1 << (at - part.scalars.start));
        let region = self.regions[self.regions.len() - 1];
        *finding = Some(Finding { place, scalars: part.scalars, components, region, time: self.time });
    }

    fn write(&mut self, place: &'a Expr<'a>) {
        let Some(part) = self.part(place) else { return };
        let variable = &mut self.variables[part.local];
        // The read can be skipped, and so come after this write on a later pass.
        variable.finding.take_if(|read| {
            read.scalars.start < part.scalars.end
                && part.scalars.start < read.scalars.end
                && !self.regions.contains(&read.region)
                && self.loops.iter().any(|&start| variable.declared < start && start <= read.time)
        });
        if part.scalars.len() == variable.is_written.len() && part.swizzle.is_none() && variable.finding.is_none() {
            variable.is_written.clear();
        } else {
            part.picked().for_each(|at| variable.is_written[at] = true);
        }
    }
}
