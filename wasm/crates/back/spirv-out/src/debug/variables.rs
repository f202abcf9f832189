//! The scope and line of each instruction, and the values of the variables there.

use ir::debug::{CallId, Change, Held, Lane, LocalId, ScopeId, Site, Tracker};
use ir::{Arena, Diagnostic, Module, Op as Ir, TypeId, Value};
use spirv::Op;

use super::{Info, number};
use crate::section::Id;
use crate::writer::{Words, Writer};

/// The state of one entry point. An id is 0 until it is declared.
pub struct Described<'a> {
    pub(super) tracker: Tracker<'a>,
    pub(super) scopes: Arena<ScopeId, Id>,
    pub(super) calls: Arena<CallId, Id>,
    pub(super) locals: Arena<LocalId, Id>,
    pub(super) types: Arena<TypeId, Id>,
    site: Site,
    /// The `DebugScope` and the `DebugLine` in force.
    scope: Option<(ScopeId, CallId)>,
    line: [u32; 2],
}

impl<'a> Described<'a> {
    pub(super) fn new(module: &'a Module, warnings: &mut Vec<Diagnostic>) -> Option<Box<Self>> {
        let tracker = Tracker::new(module, warnings)?;
        let info = tracker.info;
        Some(Box::new(Self {
            tracker,
            scopes: Arena::filled(0, info.scopes.len()),
            calls: Arena::filled(0, info.trace.calls.len()),
            locals: Arena::filled(0, info.locals.len()),
            types: Arena::filled(0, module.types.count()),
            site: info.trace.calls[CallId::ENTRY].caller,
            scope: None,
            line: [0; 2],
        }))
    }

    pub(super) fn forget_line(&mut self) {
        (self.scope, self.line) = (None, [0; 2]);
    }
}

impl Writer<'_> {
    pub(super) fn describe_instruction(&mut self, instruction: Value) {
        let is_written_at_use = matches!(
            self.code[instruction].op,
            Ir::Handle { .. } | Ir::Contents | Ir::Access | Ir::Extract(_) | Ir::Swizzle(_)
        );
        let Some(described) = self.described.as_mut().filter(|_| !is_written_at_use) else { return };
        let (info, site) = (described.tracker.info, described.tracker.site_of(instruction).unwrap_or(described.site));
        described.site = site;
        for change in described.tracker.advance(instruction) {
            // RenderDoc keeps a value only for as long as the scope in which it was given lasts.
            self.enter(info.locals[change.local].scope, change.site);
            self.describe_change(change);
        }
        self.enter(info.scope_at(site), site);
    }

    fn enter(&mut self, scope: ScopeId, site: Site) {
        if self.description().scope.replace((scope, site.call)) != Some((scope, site.call)) {
            let mut operands = Words::from_slice(&[self.scope(scope)]);
            operands.extend(self.inlined_at(site.call));
            self.emit_info(Info::Scope, &operands);
        }
        let [source, line] = self.place_of(site.location);
        if std::mem::replace(&mut self.description().line, [source, line]) != [source, line] {
            self.emit_info(Info::Line, &[source, line, line, number(0), number(0)]);
        }
    }

    fn describe_change(&mut self, Change { local, piece, .. }: Change) {
        let (info, value) = match piece.held {
            Held::Memory(_, pointer) => (Info::Declare, self.value(pointer)),
            Held::Lanes(lanes) => (Info::Value, self.gather(piece.ty, &lanes)),
        };
        let mut operands = Words::from_slice(&[self.local(local), value, self.lines.expression]);
        operands.extend(piece.path.into_iter().map(number));
        self.emit_info(info, &operands);
    }

    fn undefined(&mut self, ty: TypeId) -> Id {
        let ty = self.ty(ty);
        self.shared(Op::Undef, &[ty], |writer| writer.declare_typed(Op::Undef, ty, &[]))
    }

    /// A value of these scalars. Where the code has none, it is put together from those that the code has.
    fn gather(&mut self, ty: TypeId, lanes: &[Lane]) -> Id {
        let (types, scalar) = (&self.module.types, self.module.scalar_of(ty));
        // Another width would ask for a feature of the device.
        if scalar.bytes() != 4 && !self.description().tracker.computes_with(scalar) {
            return self.undefined(TypeId::U32);
        }
        match lanes[0] {
            _ if lanes.iter().all(|&lane| lane == Lane::Unavailable) => self.undefined(ty),
            Lane::Constant(bits) if lanes.len() == 1 => self.scalar_constant(scalar, bits),
            Lane::Of(value, first)
                if (first..).zip(lanes).all(|(index, &lane)| lane == Lane::Of(value, index))
                    && let Some(id) = self.part_of(value, first.into(), ty) =>
            {
                id
            }
            _ => {
                let (child, width) = (types.child(ty, 0), lanes.len() / types.child_count(ty) as usize);
                let children: Words = lanes.chunks(width).map(|part| self.gather(child, part)).collect();
                match lanes.iter().all(|lane| matches!(lane, Lane::Constant(_))) {
                    true => self.composite_constant(ty, &children),
                    false => self.emit(Op::CompositeConstruct, ty, &children),
                }
            }
        }
    }

    /// A value, or its column or component that starts at a scalar, if that has this type.
    fn part_of(&mut self, value: Value, mut first: u32, ty: TypeId) -> Option<Id> {
        let (types, mut operands) = (&self.module.types, Words::from_slice(&[self.value(value)]));
        let mut part = self.code.ty(value);
        while part != ty && types.child_count(part) != 0 {
            part = types.child(part, 0);
            let width = types.child_count(part).max(1);
            operands.push(first / width);
            first %= width;
        }
        match operands[..] {
            _ if part != ty || first != 0 => (types.child_count(ty) == 0).then(|| self.undefined(ty)),
            [whole] => Some(whole),
            _ => Some(self.emit(Op::CompositeExtract, ty, &operands)),
        }
    }
}
