//! The source's names for values and variables. naga keeps them clear of WGSL's words and of each other.

use ir::{Arena, Module, NameId, Op, Value};

use crate::emit::{Expr, Ty};
use crate::writer::Writer;

/// Marks the values that are used for more than an assignment that shows their name.
pub fn shown_names(module: &Module) -> Arena<Value, bool> {
    let code = &module.code;
    let (mut uses, mut assignments) = (Arena::filled(0u8, code.insts.len()), Vec::new());
    code.walk(module.body(), &mut |value, _| {
        code.args(value).iter().for_each(|&operand| uses[operand] = uses[operand].saturating_add(1));
        module.assignments(value, |operand| assignments.push(operand));
    });
    let mut shown: Arena<Value, bool> = code.insts.ids().map(|value| module.has_telling_name(value)).collect();
    assignments.into_iter().for_each(|value| shown[value] &= uses[value] > 1 || code[value].op == Op::Param);
    shown
}

/// Equal for any two names that naga could spell alike.
fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(u8::is_ascii_alphanumeric).skip_while(u8::is_ascii_digit)
}

impl Writer<'_> {
    /// Records an instruction's or a parameter's value, which is a `let` if it has a name.
    pub fn define(&mut self, value: Value, mut expr: Expr) {
        use naga::Expression::{AtomicResult, SubgroupBallotResult, SubgroupOperationResult};
        let ir::Inst { name, ty, .. } = self.code[value];
        if self.shown_names[value] {
            // naga numbers the results of statements, whatever they are called.
            if let AtomicResult { .. } | SubgroupBallotResult | SubgroupOperationResult { .. } =
                self.out.function.expressions[expr]
            {
                expr = self.out.convert(expr, ty.shape().0);
            }
            self.out.name(expr, self.module.names.text(name));
        }
        self.values[value] = Some(expr);
    }

    pub fn named_local(&mut self, name: NameId, otherwise: &str, ty: Ty) -> Expr {
        if !name.is_some() {
            return self.out.local(otherwise, ty);
        }
        let pointer = self.out.local(self.module.names.text(name), ty);
        self.named_locals.push(pointer);
        pointer
    }

    /// naga lets a function's variables choose their names before the module's, but resources must keep theirs.
    pub fn yield_to_globals(&mut self) {
        let (module, function) = (&self.out.module, &mut self.out.function);
        let variables = module.global_variables.iter().map(|(_, it)| &it.name);
        let globals: Vec<_> = variables.chain(module.overrides.iter().map(|(_, it)| &it.name)).flatten().collect();
        for &pointer in &self.named_locals {
            if let naga::Expression::LocalVariable(local) = function.expressions[pointer]
                && let Some(name) = &mut function.local_variables[local].name
            {
                while globals.iter().any(|global| letters(global).eq(letters(name))) {
                    name.push_str("_local");
                }
            }
        }
    }
}
