//! The source's types, functions, blocks and variables, each declared on first use.

use ir::debug::{CallId, LocalId, Role, ScopeId};
use ir::{Location, ResourceCount, Scalar, Type, TypeId};
use spirv::SourceLanguage;

use super::{Described, Info, PRODUCER, number};
use crate::section::{Id, MAX_PARTS};
use crate::writer::{Words, Writer};

const PUBLIC: u32 = 3;
const LOCAL: u32 = 4;
const DEFINITION: u32 = 8;
/// No debugger needs one, and the validator holds it against the text.
const NO_COLUMN: u32 = 0;

impl<'a> Writer<'a> {
    /// Comes before an entry point's resources.
    pub fn begin_description(&mut self, function: Id) {
        if self.lines.import == 0 {
            return;
        }
        let Some(described) = Described::new(self.module, self.warnings) else { return };
        let entry = described.tracker.info.trace.calls[CallId::ENTRY].function;
        self.described = Some(described);
        if self.lines.unit == 0 {
            let ([source, _], [version, dwarf]) = (self.place_of(self.module.entry.location), [100, 4].map(number));
            let language = number(SourceLanguage::HLSL as u32);
            self.lines.unit = self.declare_info(Info::CompilationUnit, &[version, dwarf, source, language]);
            self.lines.expression = self.declare_info(Info::Expression, &[]);
        }
        let (scope, producer, arguments) = (self.scope(entry), self.string(PRODUCER), self.string(""));
        self.declare_info(Info::EntryPoint, &[scope, self.lines.unit, producer, arguments]);
        self.emit_info(Info::FunctionDefinition, &[scope, function]);
    }

    pub(super) fn description(&mut self) -> &mut Described<'a> {
        self.described.as_mut().expect("only a described module comes here")
    }

    /// A resource, or shared memory.
    pub fn describe_global(&mut self, variable: Id, name: &str, ty: TypeId, count: ResourceCount, location: Location) {
        if self.described.is_none() {
            return;
        }
        let one = self.source_type(ty);
        let ty = match count {
            ResourceCount::One => one,
            ResourceCount::Array(length) => self.declare_info(Info::TypeArray, &[one, number(length)]),
            ResourceCount::Unbounded => self.declare_info(Info::TypeArray, &[one, number(0)]),
        };
        let (name, [source, line], unit) = (self.string(name), self.place_of(location), self.lines.unit);
        let operands = [name, ty, source, line, number(NO_COLUMN), unit, name, variable, number(DEFINITION)];
        self.declare_info(Info::GlobalVariable, &operands);
    }

    pub(super) fn scope(&mut self, id: ScopeId) -> Id {
        if self.description().scopes[id] != 0 {
            return self.description().scopes[id];
        }
        let scope = &self.description().tracker.info.scopes[id];
        let ([source, line], column) = (self.place_of(scope.extent[0]), number(NO_COLUMN));
        let declared = if let Some(parent) = scope.parent {
            let parent = self.scope(parent);
            self.declare_info(Info::LexicalBlock, &[source, line, column, parent])
        } else {
            let mut signature = Words::from_slice(&[number(PUBLIC)]);
            for &ty in scope.signature.iter().take(MAX_PARTS) {
                let is_void = ty == TypeId::VOID && signature.len() == 1;
                signature.push(if is_void { self.ty(ty) } else { self.source_type(ty) });
            }
            let (name, ty) = (self.string(&scope.name), self.declare_info(Info::TypeFunction, &signature));
            let operands = [name, ty, source, line, column, self.lines.unit, name, number(PUBLIC), line];
            self.declare_info(Info::Function, &operands)
        };
        self.description().scopes[id] = declared;
        declared
    }

    /// Nothing for the entry point.
    pub(super) fn inlined_at(&mut self, call: CallId) -> Option<Id> {
        if call != CallId::ENTRY && self.description().calls[call] == 0 {
            let info = self.description().tracker.info;
            let site = info.trace.calls[call].caller;
            let mut operands = Words::from_slice(&[self.place_of(site.location)[1], self.scope(info.scope_at(site))]);
            operands.extend(self.inlined_at(site.call));
            self.description().calls[call] = self.declare_info(Info::InlinedAt, &operands);
        }
        Some(self.description().calls[call]).filter(|&id| id != 0)
    }

    pub(super) fn local(&mut self, id: LocalId) -> Id {
        if self.description().locals[id] == 0 {
            let local = &self.description().tracker.info.locals[id];
            let (name, ty, scope) = (self.string(&local.name), self.source_type(local.ty), self.scope(local.scope));
            let [source, line] = self.place_of(local.location);
            let mut operands = Words::from_slice(&[name, ty, source, line, number(NO_COLUMN), scope, number(LOCAL)]);
            if let Role::Parameter(position) = local.role {
                operands.push(number(position));
            }
            self.description().locals[id] = self.declare_info(Info::LocalVariable, &operands);
        }
        self.description().locals[id]
    }

    fn source_type(&mut self, ty: TypeId) -> Id {
        if self.description().types[ty] == 0 {
            self.description().types[ty] = self.declare_source_type(ty);
        }
        self.description().types[ty]
    }

    fn declare_source_type(&mut self, ty: TypeId) -> Id {
        let (types, count) = (&self.module.types, number(self.module.types.child_count(ty)));
        let info = match types[ty] {
            Type::Scalar(scalar) => {
                let encoding = match scalar {
                    Scalar::Bool => 2,
                    _ if scalar.is_float() => 3,
                    _ if scalar.is_signed() => 4,
                    _ => 6,
                };
                let operands =
                    [self.string(ir::debug::scalar_name(scalar)), number(8 * scalar.bytes()), number(encoding)];
                return self.declare_info(Info::TypeBasic, &[operands[0], operands[1], operands[2], number(0)]);
            }
            Type::Vector(..) => Info::TypeVector,
            Type::Matrix { .. } => Info::TypeMatrix,
            Type::Array { .. } => Info::TypeArray,
            Type::Buffer { contents, .. } => return self.source_type(contents),
            _ => return self.declare_composite(ty),
        };
        let mut operands = Words::from_slice(&[self.source_type(types.child(ty, 0)), count]);
        if matches!(info, Info::TypeMatrix) {
            operands.push(self.scalar_constant(Scalar::Bool, 1));
        }
        self.declare_info(info, &operands)
    }

    /// A struct, or an object, which has no members and no size.
    fn declare_composite(&mut self, ty: TypeId) -> Id {
        const STRUCTURE: u32 = 1;
        let (module, [source, _]) = (self.module, self.place_of(self.module.entry.location));
        let (nowhere, bits) = (number(0), |bytes: u32| number(bytes.saturating_mul(8)));
        let (name, size) = match module.types[ty] {
            Type::Struct(id) => (self.string(&module.types[id].name), None),
            object => {
                let name = ["@", ir::debug::object_name(object)].concat();
                (self.string(&name), Some(self.declare_info(Info::None, &[])))
            }
        };
        let mut operands =
            vec![name, number(STRUCTURE), source, nowhere, nowhere, self.lines.unit, name, 0, number(PUBLIC)];
        let mut end = 0;
        for member in self.description().tracker.members(ty).into_iter().take(MAX_PARTS) {
            let (name, child) = (self.string(member.name), self.source_type(member.ty));
            let described =
                [name, child, source, nowhere, nowhere, bits(member.offset), bits(member.size), number(PUBLIC)];
            operands.push(self.declare_info(Info::TypeMember, &described));
            end = member.offset.saturating_add(member.size).max(end);
        }
        operands[7] = size.unwrap_or(bits(end));
        self.declare_info(Info::TypeComposite, &operands)
    }
}
