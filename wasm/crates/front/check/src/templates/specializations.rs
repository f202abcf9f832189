//! Finding the few specialisations that may match, among any number.

use std::collections::VecDeque;

use ast::{ExprKind, TemplateArgument, TypeKind};
use rustc_hash::FxHashMap;
use source::Symbol;

use super::deduce::position;
use super::{Argument, Deduced, TemplateId};
use crate::checker::Checker;

/// Those of one struct or variable template.
#[derive(Clone, Debug, Default)]
pub struct Specializations {
    /// They are filed at the next instantiation, since reading their arguments may instantiate other templates.
    unfiled: VecDeque<TemplateId>,
    /// By the arguments that they fix, with `None` for those that depend on their own parameters.
    filed: FxHashMap<Deduced, Vec<TemplateId>>,
    /// Each choice of fixed arguments that `filed` has.
    forms: Vec<Vec<bool>>,
}

/// Whether a type or value may name something that passes the test. When in doubt, it may.
pub fn mentions(written: TemplateArgument, test: &dyn Fn(Symbol) -> bool) -> bool {
    let any = |arguments: &[TemplateArgument]| arguments.iter().any(|&argument| mentions(argument, test));
    let value = |value| mentions(TemplateArgument::Value(value), test);
    let path = |path: &ast::Path| {
        path.qualifiers.iter().chain([&path.last]).any(|it| test(it.name.symbol) || it.arguments.is_some_and(any))
    };
    match written {
        TemplateArgument::Type(ty) => match ty.kind {
            TypeKind::Void | TypeKind::Numeric(..) | TypeKind::Predefined(..) => false,
            TypeKind::Vector(arguments) | TypeKind::Matrix(arguments) | TypeKind::Object(_, _, arguments) => {
                any(arguments)
            }
            TypeKind::Named(named) => path(named),
            TypeKind::Patch(_, array) => mentions(TemplateArgument::Type(array), test),
            TypeKind::Array(element, sizes) => {
                mentions(TemplateArgument::Type(element), test) || sizes.iter().flatten().any(|size| value(size))
            }
            _ => true,
        },
        TemplateArgument::Value(written) => match written.kind {
            ExprKind::Integer(..) | ExprKind::Bool(_) => false,
            ExprKind::Name(name) => test(name),
            ExprKind::Path(named) => path(named),
            ExprKind::Unary(_, operand) => value(operand),
            ExprKind::Binary(_, left, right) => value(left) || value(right),
            ExprKind::Conditional(condition, a, b) => value(condition) || value(a) || value(b),
            ExprKind::SizeOfType(ty) => mentions(TemplateArgument::Type(ty), test),
            ExprKind::Cast(ty, operand) => mentions(TemplateArgument::Type(ty), test) || value(operand),
            _ => true,
        },
    }
}

impl Checker<'_> {
    pub(super) fn add_specialization(&mut self, primary: TemplateId, id: TemplateId) {
        self.templates.specializations.entry(primary).or_default().unfiled.push_back(id);
    }

    /// Must come before looking for a known instance, as it may make that very one.
    pub(super) fn file_specializations(&mut self, primary: TemplateId) {
        while let Some(id) = self.templates.specializations.get_mut(&primary).and_then(|all| all.unfiled.pop_front()) {
            let fixed = self.fixed_arguments(primary, id);
            let form: Vec<bool> = fixed.iter().map(Option::is_some).collect();
            let all = self.templates.specializations.entry(primary).or_default();
            all.filed.entry(fixed).or_default().push(id);
            if !all.forms.contains(&form) {
                all.forms.push(form);
            }
        }
    }

    /// Those whose fixed arguments agree with these, in the order of their declarations.
    pub(super) fn likely_specializations(&self, primary: TemplateId, arguments: &[Argument]) -> Vec<TemplateId> {
        let Some(all) = self.templates.specializations.get(&primary) else { return Vec::new() };
        let key = |form: &Vec<bool>| -> Deduced {
            form.iter().zip(arguments).map(|(is_fixed, &it)| is_fixed.then_some(it)).collect()
        };
        let mut likely: Vec<TemplateId> =
            all.forms.iter().filter_map(|form| all.filed.get(&key(form))).flatten().copied().collect();
        source::sort(&mut likely);
        likely
    }

    fn fixed_arguments(&mut self, primary: TemplateId, id: TemplateId) -> Deduced {
        let (parameters, own) = (self.templates.all[primary].parameters, self.templates.all[id]);
        let is_open =
            |pattern| !own.parameters.is_empty() && mentions(pattern, &|name| position(own.parameters, name).is_some());
        self.in_scope(own.scope, |this| {
            let fixed = |(parameter, &pattern)| {
                if is_open(pattern) { None } else { this.tentatively(|this| this.argument_for(parameter, pattern))? }
            };
            parameters.iter().zip(own.subject.patterns().unwrap_or_default()).map(fixed).collect()
        })
    }
}
