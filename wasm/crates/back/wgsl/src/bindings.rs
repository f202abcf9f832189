//! The numbers of the bindings, and the metadata that gives them.

use ir::{Diagnostic, Problem, ResourceCount, ResourceId};
use metadata::Json;
use naga::ResourceBinding;
use plan::Declared;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::resources::{Key, Kind};
use crate::writer::Writer;

/// WebGPU's limits, as all devices have them.
const BINDINGS_IN_A_GROUP: u32 = 1000;
const GROUPS: u32 = 4;
/// How far a resource moves when its number is taken.
const STEP: u32 = 100;
/// The same in every stage, so that stages can share the buffer.
const PUSH_CONSTANTS: ResourceBinding = ResourceBinding { group: 0, binding: BINDINGS_IN_A_GROUP - 1 };

impl Writer<'_> {
    /// Of the registers that share a number, which keeps it: the first of b, t, u and s. None for push constants.
    fn rank(&self, id: ResourceId) -> Option<usize> {
        let declared = Declared::of(self.module, &self.module.resources[id]);
        "btus".find(declared.class().letter()).filter(|_| declared.kind != plan::Kind::PushConstants)
    }

    /// What is declared decides, not what is used, so that the entry points of one file agree.
    pub fn place_bindings(&self, keys: impl Iterator<Item = Key>) -> Result<Vec<ResourceBinding>> {
        let mut registers = FxHashSet::default();
        for (id, slot) in self.slots.iter() {
            let length = if let ResourceCount::Array(length) = self.module.resources[id].count { length } else { 1 };
            let numbers = (slot.binding..BINDINGS_IN_A_GROUP).take(length as usize);
            registers.extend(numbers.map(|number| (slot.set, number, self.rank(id))));
        }
        let mut keys: Vec<_> = keys.enumerate().collect();
        keys.sort_by_key(|&(_, key)| (key.element > 0, key.compares, self.rank(key.resource)));

        let (mut taken, mut bindings) = (FxHashSet::default(), vec![PUSH_CONSTANTS; keys.len()]);
        for (index, key) in keys {
            if let Some(rank) = self.rank(key.resource) {
                let slot = self.slots[key.resource];
                let number = slot.binding.saturating_add(key.element);
                let before = (0..rank).filter(|&other| registers.contains(&(slot.set, number, Some(other)))).count();
                let preferred = (number..BINDINGS_IN_A_GROUP).step_by(STEP as usize).skip(before);
                let candidates = preferred.chain((0..BINDINGS_IN_A_GROUP).rev());
                let mut candidates = candidates.map(|binding| ResourceBinding { group: slot.set, binding });
                match candidates.find(|at| !taken.contains(at)) {
                    Some(at) => bindings[index] = at,
                    None => return self.refuse("more than 1000 resources in one space"),
                }
            }
            taken.insert(bindings[index]);
        }
        Ok(bindings)
    }

    pub fn warn_of_high_groups(&self, warnings: &mut Vec<Diagnostic>) {
        if let Some((key, declared)) = self.resources.iter().find(|(_, declared)| declared.at.group >= GROUPS) {
            let (resource, group) = (&self.module.resources[key.resource], declared.at.group);
            let message = format!("'{}' is in space {group}, but WebGPU is only sure to have 0 to 3", resource.name);
            warnings.push(Diagnostic::warning(Problem::WebgpuLimit, resource.location, message));
        }
    }

    /// The TypeScript type `WgslMetadata`.
    pub fn metadata(&self) -> String {
        let (resources, mut json) = (&self.module.resources, Json::default());
        // The metadata lists a combined sampler as its texture, and push constants apart.
        let textures: FxHashMap<_, _> =
            self.slots.iter().filter_map(|(id, it)| Some((it.combined_sampler?, id))).collect();
        let is_listed =
            |&id: &ResourceId| self.slots[id].kept && !textures.contains_key(&id) && self.rank(id).is_some();
        let listed: Vec<_> = resources.ids().filter(is_listed).collect();
        let mut bindings: Vec<_> = self.resources.iter().collect();
        bindings.sort_by_key(|(_, declared)| declared.at);
        json.object(|json| {
            json.key("bindings").array(bindings, |json, (key, declared)| {
                let id = textures.get(&key.resource).copied().unwrap_or(key.resource);
                let resource = &resources[id];
                json.object(|json| {
                    json.key("name").string(&resource.name);
                    if let Ok(index) = listed.binary_search(&id) {
                        json.key("resource").number(index as u32);
                    }
                    if resource.count != ResourceCount::One {
                        json.key("element").number(key.element);
                    }
                    json.key("group").number(declared.at.group);
                    json.key("binding").number(declared.at.binding);
                    write_kind(json, declared.kind);
                });
            });
            json.key("features").array(&self.features, |json, feature| json.string(feature));
        });
        json.finish()
    }
}

fn write_kind(json: &mut Json, kind: Kind) {
    match kind {
        Kind::Buffer { binding_type, min_size } => json.key("buffer").object(|json| {
            json.key("type").string(binding_type);
            json.key("minBindingSize").number(min_size);
        }),
        Kind::Sampler { binding_type } => json.key("sampler").object(|json| json.key("type").string(binding_type)),
        Kind::Texture { sample_type, dimension, multisampled } => json.key("texture").object(|json| {
            json.key("sampleType").string(sample_type);
            json.key("viewDimension").string(dimension);
            json.key("multisampled").bool(multisampled);
        }),
        Kind::StorageTexture { access, format, dimension } => json.key("storageTexture").object(|json| {
            json.key("access").string(access);
            json.key("format").string(format);
            json.key("viewDimension").string(dimension);
        }),
    }
}
