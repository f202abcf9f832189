//! The names of locals and parameters, for the targets that are text.

use ir::NameId;
use source::Symbol;

use crate::Lowerer;
use crate::place::{Place, Root};

impl Lowerer<'_> {
    pub fn source_name(&mut self, name: &str) -> NameId {
        if self.options.names_values { self.b.module.names.add(name, false) } else { NameId::NONE }
    }

    #[inline]
    pub fn name_place(&mut self, place: Place, name: Option<Symbol>) {
        if self.options.names_values {
            self.name_root(place.root, name);
        }
    }

    #[inline(never)]
    fn name_root(&mut self, root: Root, name: Option<Symbol>) {
        if let Root::Value(value) | Root::Pointer(value) = root {
            let ir::Module { code, types, .. } = &self.b.module;
            // A constant array may become a table.
            let is_table = code[value].op == ir::Op::ConstantComposite && types.is_aggregate(code.ty(value));
            if code.is_nameless(value) || (is_table && !code[value].name.is_some()) {
                self.b.module.code.insts[value].name = self.source_name(self.name(name));
            }
        }
    }
}
