//! Describes functions, blocks and variables for debuggers.

use hir::{ExprKind, Node, Storage};
use ir::debug::{DebugInfo, Local, Role, Scope, ScopeId};
use ir::{Id, Location};

use crate::Lowerer;
use crate::place::{Place, Root};

impl Lowerer<'_> {
    /// Starts the scopes of the function that is being lowered.
    #[inline(never)]
    pub fn describe_function(&mut self, source: hir::FunctionId, id: ir::FunctionId) {
        let Some(info) = &mut self.b.module.debug else { return };
        let (function, entry) = (self.frame.function, &self.program.entry);
        let name = self.program.names.name(function.name).into();
        let scope = info.scopes.push(Scope { name, extent: [function.location; 2], ..Scope::default() });
        info.functions.items_mut().resize(self.b.module.code.functions.len(), None);
        info.functions[id] = Some(scope);
        if source == entry.function {
            info.entry.get_or_insert(scope);
        } else if Some(source) == entry.patch_function {
            info.patch_function.get_or_insert(scope);
        }
        let mut extents: Vec<[Location; 2]> = function.locals.items().iter().map(|local| local.scope).collect();
        source::sort(&mut extents);
        extents.dedup();
        for extent in extents.into_iter().filter(|extent| extent[0] != Location::UNKNOWN) {
            let parent = Some(info.scope_in(scope, extent[0]));
            info.scopes.push(Scope { parent, extent, ..Scope::default() });
            info.scopes[scope].block_count += 1;
        }
        self.frame.scope = Some(scope);
    }

    /// Describes a local that has just got its first value, or a parameter.
    #[inline]
    pub fn describe_local(&mut self, id: hir::LocalId, place: Place) {
        if self.frame.scope.is_none() {
            return;
        }
        let (function, local) = (self.frame.function, &self.frame.function.locals[id]);
        let number = id.0 + 1 + u32::from(function.this.is_some());
        let role = if id.0 < function.parameter_count { Role::Parameter(number) } else { Role::Local };
        self.describe(self.name(local.name), place, local.location, local.scope[0], role);
    }

    pub fn describe_this(&mut self) {
        if self.frame.scope.is_some() {
            self.describe("this", self.frame.this, self.frame.function.location, Location::UNKNOWN, Role::Parameter(1));
        }
    }

    /// Comes before the function's region ends. Debuggers show only the variables of the innermost function, so each
    /// function is given the statics that it names.
    #[inline(never)]
    pub fn finish_description(&mut self, result: ir::TypeId) {
        let Some((info, scope)) = self.description() else { return };
        info.scopes[scope].signature.insert(0, result);
        for local in self.frame.function.locals.items() {
            if let Some(Ok(value)) = local.constant.map(|constant| self.value(constant)) {
                let place = Place::value(value, local.ty);
                self.describe(self.name(local.name), place, local.location, local.scope[0], Role::Static);
            }
        }
        let mut named = Vec::new();
        for statement in self.frame.function.body.unwrap_or_default() {
            statement.visit(&mut |node| {
                if let Node::Expr(&hir::Expr { kind: ExprKind::Global(id), .. }) = node {
                    named.push(id.0);
                }
            });
        }
        source::sort(&mut named);
        named.dedup();
        for id in named.into_iter().map(hir::GlobalId) {
            let global = &self.program.globals[id];
            if let (Storage::Static | Storage::StaticLocal, Some(place)) = (global.storage, self.globals[id])
                && matches!(place.root, Root::Pointer(_))
            {
                self.describe(self.name(Some(global.name)), place, global.location, Location::UNKNOWN, Role::Static);
            }
        }
    }

    fn description(&mut self) -> Option<(&mut DebugInfo, ScopeId)> {
        self.b.module.debug.as_deref_mut().zip(self.frame.scope)
    }

    #[inline(never)]
    fn describe(&mut self, name: &str, place: Place, location: Location, block: Location, role: Role) {
        let value = match place.root {
            _ if self.types.object(self.types.innermost(place.ty)).is_some() => None,
            Root::Value(value) | Root::Pointer(value) => Some(value),
            _ => None,
        };
        let held = value.map_or(ir::TypeId::VOID, |value| self.b.ty(value));
        let ty = match self.b.module.types.pointee(held) {
            Some((_, space)) if space.is_buffer() => self.ir_type(place.ty).unwrap_or(ir::TypeId::VOID),
            Some((pointee, _)) => pointee,
            None => held,
        };
        let Some((info, function)) = self.description() else { return };
        if matches!(role, Role::Parameter(_)) {
            info.scopes[function].signature.push(ty);
        }
        let Some(value) = value.filter(|_| ty != ir::TypeId::VOID && !name.is_empty()) else { return };
        let scope = info.scope_in(function, block);
        let local = info.locals.push(Local { name: name.into(), ty, scope, location, role });
        info.scopes[scope].locals.push(local);
        self.b.start_local(local, value, matches!(role, Role::Static));
    }

    /// Comes after the last function.
    #[inline(never)]
    pub fn finish_debug_info(&mut self) {
        let Some(mut info) = self.b.module.debug.take() else { return };
        source::sort_by_key(&mut info.starts, |start| start.before.index());
        for (ty, fields, packing) in self.packed_structs() {
            for (field, &(member, _)) in packing.fields.iter().enumerate() {
                let (first, name) = (packing.members[member as usize].1, self.name(fields[field].name));
                if field == first + 1 {
                    info.shared_members.push((ty, member, self.name(fields[first].name).into()));
                }
                if let Some((.., names)) = info.shared_members.last_mut().filter(|_| field > first) {
                    names.extend(["|", name]);
                }
            }
        }
        self.b.module.debug = Some(info);
    }
}
