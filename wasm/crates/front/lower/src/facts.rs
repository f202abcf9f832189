//! Lines up what the source says of its resources with the buffers that they are lowered to.

use hir::{Program, Storage, StructId, Type, TypeId};
use ir::{Facts, FactsId, Location, SourceFacts};
use rustc_hash::FxHashMap;

use crate::types::pack;

struct Collector<'p, 'a> {
    program: &'p Program<'a>,
    facts: SourceFacts,
    structs: FxHashMap<StructId, Vec<FactsId>>,
}

/// Comments are left to the driver, which has the text.
pub fn source_facts(program: &Program) -> SourceFacts {
    let mut collector = Collector { program, facts: SourceFacts::default(), structs: FxHashMap::default() };
    for block in program.blocks.items() {
        let globals = block.members.iter().map(|&id| &program.globals[id]);
        let members = globals.map(|global| collector.declaration(global.ty, global.location)).collect();
        let mut facts = Facts { members, ..Facts::default() };
        if block.name.is_some() {
            facts.location = block.location;
            facts.type_name = if block.is_texture_buffer { "tbuffer" } else { "cbuffer" }.into();
        }
        let id = collector.facts.all.push(facts);
        collector.add_resource(block.location, id);
    }
    for global in program.globals.items() {
        // A struct of resources becomes many, and what is said of it holds for none of them.
        let is_object = program.types.object(program.types.innermost(global.ty)).is_some();
        if global.storage == Storage::PushConstant || global.storage == Storage::Resource && is_object {
            let id = collector.declaration(global.ty, global.location);
            collector.add_resource(global.location, id);
        }
    }
    collector.facts
}

impl Collector<'_, '_> {
    fn add_resource(&mut self, location: Location, id: FactsId) {
        let resources = &mut self.facts.resources;
        resources.insert(resources.partition_point(|it| it.0 < location), (location, id));
    }

    fn declaration(&mut self, ty: TypeId, location: Location) -> FactsId {
        let Program { types, names, authored, .. } = self.program;
        let ty = types.innermost(ty);
        let mut facts = Facts { location, ..authored.declarations.get(&location).cloned().unwrap_or_default() };
        if facts.type_name.is_empty() {
            facts.type_name = types.display(ty, names);
        }
        match types.get(types.object(ty).map_or(ty, |object| types.innermost(object.element))) {
            Type::Struct(id) => facts.members = self.members(id),
            Type::Enum(id, _) => facts.enumerators = authored.enumerators[id].clone(),
            _ => {}
        }
        self.facts.all.push(facts)
    }

    fn members(&mut self, id: StructId) -> Vec<FactsId> {
        if let Some(known) = self.structs.get(&id) {
            return known.clone();
        }
        let types = &self.program.types;
        let fields = &types[id].fields;
        let member = |(ty, at): (TypeId, usize)| {
            // A base class has no declaration, and the word that bit-fields share has several.
            let is_declared = !fields[at].is_base && fields[at].bit_width.is_none();
            self.declaration(ty, if is_declared { fields[at].location } else { Location::UNKNOWN })
        };
        let members: Vec<_> = pack(types, fields).members.into_iter().map(member).collect();
        self.structs.insert(id, members.clone());
        members
    }
}
