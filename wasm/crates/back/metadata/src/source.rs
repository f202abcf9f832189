//! What `reflectSource` adds: the source's facts, and which members the code reaches.

use ir::{Facts, FactsId, Literal, Module, Op, ResourceId, SourceFacts, Type, Value};
use rustc_hash::FxHashMap;

use crate::Json;

/// Stands for the parent of the resources in the tree of what is used.
const ROOT: u32 = u32::MAX;

#[derive(Debug)]
pub struct Source<'a> {
    facts: &'a SourceFacts,
    /// A tree of the resources and members that are used: a node and a member's index give that member's node.
    used: FxHashMap<(u32, u32), u32>,
}

/// A resource or a member. The elements of an array are all one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    facts: Option<FactsId>,
    node: Option<u32>,
}

impl<'a> Source<'a> {
    /// The modules are in legal form, where no struct is a value.
    pub(crate) fn new(facts: &'a SourceFacts, modules: &[&Module]) -> Self {
        let mut source = Self { facts, used: FxHashMap::default() };
        for module in modules {
            module.code.walk(module.body(), &mut |value, inst| {
                if inst.op != Op::Access {
                    module.code.args(value).iter().for_each(|&argument| source.mark(module, argument));
                }
            });
        }
        source
    }

    fn mark(&mut self, module: &Module, pointer: Value) {
        let Module { code, types, .. } = module;
        let (contents, indices) = code.access_path(pointer);
        let (Op::Contents, &[handle]) = (code[contents].op, code.args(contents)) else { return };
        let Op::Handle { resource, .. } = code[handle].op else { return };
        let (mut node, mut ty) = (self.add(ROOT, resource.0), module.pointee(contents).0);
        for index in indices {
            let index = code.constant_bits(index).unwrap_or(0) as u32;
            if let Type::Struct(_) = types[ty] {
                node = self.add(node, index);
            }
            ty = types.child(ty, index);
        }
    }

    fn add(&mut self, parent: u32, index: u32) -> u32 {
        let next = self.used.len() as u32;
        *self.used.entry((parent, index)).or_insert(next)
    }

    /// A counter has the location of its buffer, but no declaration.
    pub(crate) fn resource(&self, module: &Module, id: ResourceId, is_counter: bool) -> Cursor {
        let facts = self.facts.of_resource(module.resources[id].location).filter(|_| !is_counter);
        Cursor { facts, node: self.used.get(&(ROOT, id.0)).copied() }
    }

    /// The source declares no member for the array of a structured buffer.
    pub(crate) fn element(&self, buffer: Cursor) -> Cursor {
        Cursor { facts: buffer.facts, ..self.member(buffer, 0) }
    }

    pub(crate) fn member(&self, parent: Cursor, index: usize) -> Cursor {
        Cursor {
            facts: parent.facts.and_then(|id| self.facts.all[id].members.get(index).copied()),
            node: parent.node.and_then(|node| self.used.get(&(node, index as u32)).copied()),
        }
    }

    pub(crate) fn write_member(&self, json: &mut Json, member: Cursor) {
        json.key("used").bool(member.node.is_some());
        self.write(json, member);
    }

    pub(crate) fn write(&self, json: &mut Json, cursor: Cursor) {
        let Some(id) = cursor.facts else { return };
        let Facts { type_name, enumerators, default, annotations, comment, .. } = &self.facts.all[id];
        for (key, text) in [("sourceType", type_name), ("comment", comment)] {
            if !text.is_empty() {
                json.key(key).string(text);
            }
        }
        if let Some(default) = default {
            literal(json.key("default"), default);
        }
        for (key, entries) in [("enumerators", enumerators), ("annotations", annotations)] {
            if !entries.is_empty() {
                json.key(key).object(|json| entries.iter().for_each(|(name, it)| literal(json.any_key(name), it)));
            }
        }
    }
}

fn literal(json: &mut Json, it: &Literal) {
    match it {
        Literal::Bool(value) => json.bool(*value),
        Literal::Number(digits) => json.raw(digits),
        Literal::Text(text) => json.string(text),
        Literal::List(items) => json.array(items, literal),
    }
}
