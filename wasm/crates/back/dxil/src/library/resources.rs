//! A library's resources are globals, from which its shaders load their handles.

use d3d::{Class, Id, Range, Shape, Ty, UNBOUNDED};

use crate::body::{Body, Remark, alignment};
use crate::llvm::{Attributes, Code, Constant, Global, Meta, Module, Type, Value};
use crate::operations::{self, Overload};
use crate::{Shader, reflection, resources};

pub struct Names {
    /// No other global has it.
    global: String,
    /// A dot and the name of its type. Ranges with the same one have the same type.
    suffix: String,
}

#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    class: Class,
    id: u32,
    global: Value,
    /// The types of the global and of one element. From shader model 6.6 an element is a handle.
    stored: Type,
    element: Type,
    suffix: &'a str,
    /// What `stored` is before that.
    described: Type,
}

pub fn names(whole: &Shader) -> Vec<Names> {
    let mut all: Vec<Names> = Vec::new();
    for range in whole.program.bound_ranges() {
        let mut global = reflection::resource_name(&whole.module.resources[range.resource].name);
        if all.iter().any(|other| other.global == global) {
            global = format!("{global}.{}", all.len());
        }
        let access = if range.class == Class::ReadWrite { "RW" } else { "" };
        let shape = resources::shape_name(range.shape);
        let suffix = match range.shape {
            _ if range.shape.has_rows() => format!(".{global}"),
            _ if range.shape.is_typed() => {
                let scalar = &operations::suffix(Ty::of(range.texel_scalar()))[1..];
                format!(".class.{access}{shape}<vector<{scalar}, {}> >", range.channels)
            }
            Shape::StructuredBuffer => format!(".class.{access}{shape}<bytes{}>", range.bytes),
            Shape::Sampler if range.compares => ".struct.SamplerComparisonState".into(),
            _ => format!(".struct.{access}{shape}"),
        };
        all.push(Names { global, suffix });
    }
    all
}

pub fn declare<'a>(whole: &Shader, names: &'a [Names], llvm: &mut Module<'a>) -> Vec<Symbol<'a>> {
    let mut structs: Vec<(&str, Type)> = Vec::new();
    let declare = |(range, Names { global, suffix }): (&Range, &'a Names)| {
        let types = &mut llvm.types;
        let known = structs.iter().find(|known| known.0 == suffix).map(|known| known.1);
        let own = known.unwrap_or_else(|| {
            let mut member = resources::member_type(range, types);
            if range.shape == Shape::StructuredBuffer {
                member = types.array(member, range.bytes / 4);
            }
            structs.push((suffix, types.structure(&[&suffix[1..]], &[member])));
            structs[structs.len() - 1].1
        });
        let (element, suffix) =
            if whole.model < 6 { (own, suffix.as_str()) } else { (types.scalar(Ty::Handle), ".dx.types.Handle") };
        let [stored, described] = [element, own].map(|ty| match range.count {
            1 => ty,
            count => types.array(ty, if count == UNBOUNDED { 0 } else { count }),
        });
        let global =
            Global { name: global, is_resource: true, ty: stored, address_space: 0, alignment: 4, initializer: None };
        Symbol { class: range.class, id: range.id, global: llvm.global(global), stored, element, suffix, described }
    };
    whole.program.bound_ranges().iter().zip(names).map(declare).collect()
}

impl Symbol<'_> {
    pub fn describe(&self, llvm: &mut Module) -> Meta {
        let [stored, described] = [self.stored, self.described].map(|ty| llvm.types.pointer(ty, 0));
        let value = if stored == described {
            self.global
        } else {
            llvm.constant(described, Constant::Cast(stored, self.global))
        };
        llvm.meta_value(described, value)
    }
}

impl Body<'_, '_> {
    pub fn library_handle(&mut self, range: &Range, index: Id, non_uniform: bool) -> Value {
        const IN_BOUNDS: u32 = 1;
        const CREATE_HANDLE_FOR_LIB: u32 = 160;
        let mut symbols = self.declared.library.iter().flat_map(|library| &library.resources);
        let symbol =
            *symbols.find(|it| (it.class, it.id) == (range.class, range.id)).expect("every range has a global");
        let mut pointer = symbol.global;
        if range.count != 1 {
            let operands =
                [Value::literal(IN_BOUNDS), symbol.stored.into(), pointer, self.llvm.int(0), self.value(index)];
            pointer = self.llvm.instruction(Code::ElementPointer, operands);
            if non_uniform {
                self.remark(Remark::NonUniform);
            }
        }
        let operands = [pointer, symbol.element.into(), Value::literal(alignment(Ty::I32)), Value::literal(0)];
        self.arguments.push((self.llvm.instruction(Code::Load, operands), symbol.element));
        let class = operations::Class {
            name: "createHandleForLib",
            attributes: Attributes::ReadOnly,
            overload: Overload::None,
            result: None,
        };
        self.call_opcode(CREATE_HANDLE_FOR_LIB, &class, Ty::Handle, symbol.suffix)
    }
}
