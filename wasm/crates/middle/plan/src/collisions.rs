//! Finds resources that Vulkan would have to bind at one place.

use ir::{Diagnostic, Module, Problem, ResourceId};
use rustc_hash::FxHashMap;

use crate::{Declared, Kind, Plan};

/// Two uses are deliberate, and get no warning: a texture with its sampler, and unbounded arrays that view one table.
pub fn report_collisions(module: &Module, plan: &Plan, warnings: &mut Vec<Diagnostic>) {
    let declared = |id: ResourceId| Declared::of(module, &module.resources[id]);
    let is_pair = |a: Declared, b: Declared| a.kind == Kind::Texture && !a.writable && b.kind == Kind::Sampler;
    let may_share = |a, b| is_pair(a, b) || is_pair(b, a) || (a.count() == 0 && b.count() == 0);
    // The first sampler, and the first resource of another kind.
    let mut holders: FxHashMap<(u32, u32), [Option<ResourceId>; 2]> = FxHashMap::default();
    for (id, slot) in
        plan.slots.iter().filter(|(id, slot)| slot.usage.used && declared(*id).kind != Kind::PushConstants)
    {
        let it = declared(id);
        let mut collision = None;
        for binding in (0..if slot.flattened { it.count() } else { 1 }).map(|at| slot.binding.saturating_add(at)) {
            let holders = holders.entry((slot.set, binding)).or_default();
            let other = holders.iter().flatten().find(|&&other| !may_share(it, declared(other)));
            collision = collision.or(other.map(|&other| (other, binding)));
            holders[usize::from(it.kind == Kind::Sampler)].get_or_insert(id);
        }
        let Some((other, binding)) = collision else { continue };
        let (resource, other) = (&module.resources[id], &module.resources[other]);
        let message = format!(
            "'{}' and '{}' are both at binding {binding} of set {} in Vulkan, which has one sequence for all classes of \
             registers: move one, or shift a class",
            resource.name, other.name, slot.set
        );
        let warning = Diagnostic::warning(Problem::BindingCollision, resource.location, message);
        warnings.push(warning.with_note(other.location, format!("'{}' is declared here", other.name)));
    }
}
