//! The warning for an `SV_Position` that is declared as an output, and never written.
//!
//! A struct travels through copies and calls on its way out, so this asks only whether any code that the entry point
//! reaches gives that field of that type a value.

use hir::{Constant, Decorations, Direction, Entry, Expr, ExprKind, FunctionId, LocalId, Node, Type, TypeId};
use source::{Location, Problem};

use crate::checker::Checker;
use crate::uninitialized::name_components;

const ALL: u16 = 15;

#[derive(Clone, Copy)]
enum Position {
    Parameter(LocalId),
    Field(TypeId, u32),
}

struct Search<'c, 'a> {
    checker: &'c Checker<'a>,
    position: Position,
    /// Those that are known to be reached, the entry point first.
    functions: Vec<FunctionId>,
    is_reached: ir::Arena<FunctionId, bool>,
    is_in_entry: bool,
    written: u16,
    /// `(Output)0` is how a whole shader does nothing, but is only a start where other fields are written.
    is_zeroed: bool,
    writes_other_fields: bool,
}

impl<'a> Checker<'a> {
    #[inline(never)]
    pub fn warn_of_unwritten_position(&mut self, entry: Entry) {
        if !matches!(entry.stage.output_link(), ir::Link::Rasterizer) {
            return;
        }
        let function = self.functions[entry.function];
        let mut found = self.position_in(function.result);
        for (index, it) in function.parameters().iter().enumerate().filter(|(_, it)| it.direction != Direction::In) {
            let own = (Position::Parameter(LocalId(index as u32)), it.ty, it.location);
            let is_own = it.direction == Direction::Out && self.is_position(it.decorations);
            found = found.or(is_own.then_some(own)).or(self.position_in(it.ty));
        }
        let Some((position, ty, location)) = found else { return };
        let mut search = Search {
            checker: self,
            position,
            functions: vec![entry.function],
            is_reached: ir::Arena::filled(false, self.functions.len()),
            is_in_entry: true,
            written: 0,
            is_zeroed: false,
            writes_other_fields: false,
        };
        if function.parameters().iter().any(|it| it.direction != Direction::Out && search.holds(it.ty)) {
            return;
        }
        let missing = search.run() & ((1 << self.makeup(self.types.innermost(ty)).leaves.min(4)) - 1);
        if missing != 0 {
            let part = name_components(ty, if missing == ALL { 0 } else { missing });
            let message = format!("{part}'SV_Position' is never written; give it the position in clip space");
            self.diagnostics.retain(|it| it.code != Problem::UnwrittenOutput || it.location != location);
            self.warn(Problem::UnwrittenPosition, location, message);
        }
    }

    fn is_position(&self, decorations: &Decorations) -> bool {
        decorations.semantic.is_some_and(|it| ir::Semantic::split(self.name(it)).0.eq_ignore_ascii_case("SV_Position"))
    }

    fn position_in(&self, ty: TypeId) -> Option<(Position, TypeId, Location)> {
        let ty = self.types.innermost(self.types.object(ty).map_or(ty, |stream| stream.element));
        // A struct of no numbers may be made of very many others.
        let fields = if self.makeup(ty).has_numbers { self.types.fields(ty) } else { &[] };
        fields.iter().zip(0..).find_map(|(field, index)| match self.position_in(field.ty) {
            None if self.is_position(field.decorations) => Some((Position::Field(ty, index), field.ty, field.location)),
            inner => inner,
        })
    }
}

impl<'a> Search<'_, 'a> {
    /// Gives the components that are not written.
    fn run(&mut self) -> u16 {
        let mut next = 0;
        while let Some(&id) = self.functions.get(next).filter(|_| self.written != ALL) {
            for statement in self.checker.functions[id].body.unwrap_or_default() {
                statement.visit(&mut |node| {
                    if let Node::Expr(value) = node {
                        self.see(value);
                    }
                });
            }
            (next, self.is_in_entry) = (next + 1, false);
        }
        if self.is_zeroed && (self.written != 0 || !self.writes_other_fields) { 0 } else { ALL & !self.written }
    }

    /// Whether a value of the type has the position in it.
    fn holds(&self, ty: TypeId) -> bool {
        let (Position::Field(owner, _), None) = (self.position, ty.as_numeric()) else { return false };
        let (types, ty) = (&self.checker.types, self.checker.types.innermost(ty));
        ty == owner || self.checker.makeup(ty).has_numbers && types.fields(ty).iter().any(|it| self.holds(it.ty))
    }

    fn see(&mut self, value: &Expr<'a>) {
        use ExprKind::*;
        match value.kind {
            _ if self.written == ALL => {}
            Assign(place, _) => self.write(place),
            Call(id, arguments) => {
                if !std::mem::replace(&mut self.is_reached[id], true) {
                    self.functions.push(id);
                }
                let function = &self.checker.functions[id];
                for (argument, parameter) in arguments.iter().rev().zip(function.parameters().iter().rev()) {
                    self.pass(argument, parameter.direction, parameter.ty != argument.ty);
                }
            }
            Intrinsic(call) => {
                call.arguments.iter().zip(call.parameters).for_each(|(it, to)| self.pass(it, to.1, true));
                self.make(value.ty);
            }
            Convert(Expr { kind: Constant(self::Constant::Integer(0) | self::Constant::Float(0.0)), .. }) => {
                self.is_zeroed |= self.holds(value.ty);
            }
            Global(_) | Element { .. } | Contents(_) | Convert(_) | Construct(_) => self.make(value.ty),
            _ => {}
        }
    }

    /// A whole value comes from somewhere that is not followed.
    fn make(&mut self, ty: TypeId) {
        if self.holds(ty) {
            self.written = ALL;
        }
    }

    fn pass(&mut self, argument: &Expr<'a>, direction: Direction, is_made: bool) {
        if direction != Direction::In {
            self.write(argument);
            if is_made {
                self.make(argument.ty);
            }
        }
    }

    fn write(&mut self, mut place: &Expr<'a>) {
        let mut components = ALL;
        loop {
            (place, components) = match (place.kind, self.position) {
                (ExprKind::Local(id), Position::Parameter(own)) if id == own && self.is_in_entry => break,
                (ExprKind::Field(base, index), Position::Field(owner, own)) if base.ty == owner && index == own => {
                    break;
                }
                (ExprKind::Field(base, _), _) => {
                    self.writes_other_fields |= self.holds(base.ty) && !self.holds(place.ty);
                    (base, ALL)
                }
                (ExprKind::Components(base, picked), _) => {
                    let picked = &picked[..self.checker.makeup(place.ty).leaves as usize];
                    (base, picked.iter().fold(0, |mask, &at| mask | 1 << at) & ALL)
                }
                (ExprKind::Index(base, _), _) if matches!(self.checker.types.get(base.ty), Type::Array(..)) => {
                    (base, components)
                }
                (ExprKind::Index(base, _) | ExprKind::Comma(_, base), _) => (base, ALL),
                _ => return,
            };
        }
        self.written |= components;
    }
}
