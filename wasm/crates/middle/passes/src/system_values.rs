//! Makes Vulkan's system values behave as Direct3D's, where the caller asks for that.

use ir::*;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SystemValues {
    /// A fragment's position has w, and not 1/w.
    pub direct3d_position_w: bool,
    /// The index of a vertex does not include the draw's base.
    pub direct3d_vertex_ids: bool,
    pub direct3d_instance_ids: bool,
    /// The y of the position that a stage gives to the rasterizer is negated.
    pub invert_y: bool,
}

/// Turns each use of one of these into a call, which the passes inline. It may add inputs, so it comes before the plan.
pub fn adjust_system_values(module: Module, wanted: SystemValues) -> Module {
    if wanted == SystemValues::default() {
        return module;
    }
    let stage = module.entry.stage;
    let inverts_y = wanted.invert_y && stage.output_link() == Link::Rasterizer;
    let mut b = Builder::new(module);
    for value in b.module.code.insts.ids() {
        let Inst { op, ty, location, .. } = b.module.code[value];
        b.location = location;
        let mut params = Vec::new();
        let result = match op {
            Op::LoadInput { input, .. } if let Binding::BuiltIn(built_in) = b.module.inputs[input].binding => {
                let base = match built_in {
                    BuiltIn::Position if wanted.direct3d_position_w && stage.shades_fragments() => None,
                    BuiltIn::VertexIndex if wanted.direct3d_vertex_ids => Some(BuiltIn::BaseVertex),
                    BuiltIn::InstanceIndex if wanted.direct3d_instance_ids => Some(BuiltIn::BaseInstance),
                    _ => continue,
                };
                b.begin_region();
                let loaded = b.emit(op, ty, &[]);
                Some(if let Some(base) = base {
                    without_base(&mut b, loaded, input, base)
                } else {
                    with_w(&mut b, loaded)
                })
            }
            Op::StoreOutput { output, .. }
            | Op::Primitive(PrimitiveOp::StoreComponent { output, component: 1, .. })
                if inverts_y && b.module.outputs[output].binding == Binding::BuiltIn(BuiltIn::Position) =>
            {
                for arg in b.module.code.args(value).to_vec() {
                    params.push(b.module.code.param(b.ty(arg)));
                }
                b.begin_region();
                let (mut args, is_whole) = (params.clone(), matches!(op, Op::StoreOutput { .. }));
                let y = if is_whole { b.extract(args[0], 1) } else { args[0] };
                let y = b.unary(UnaryOp::Negate, y);
                args[0] = if is_whole { b.insert(args[0], 1, y) } else { y };
                b.emit(op, ty, &args);
                None
            }
            _ => continue,
        };
        b.emit(Op::Return, TypeId::VOID, result.as_slice());
        let (body, params) = (b.end_region(), b.module.code.list(&params));
        b.module.code.insts[value].op = Op::Call(b.module.code.functions.push(Function { params, result: ty, body }));
    }
    b.module
}

fn with_w(b: &mut Builder, position: Value) -> Value {
    let (one, inverse) = (b.number(TypeId::F32, 1.0), b.extract(position, 3));
    let w = b.binary(BinaryOp::Divide, one, inverse);
    b.insert(position, 3, w)
}

fn without_base(b: &mut Builder, index: Value, input: InputId, base: BuiltIn) -> Value {
    let (inputs, binding) = (&mut b.module.inputs, Binding::BuiltIn(base));
    let declared = inputs.iter().find(|(_, it)| it.binding == binding).map(|(id, _)| id);
    let input = declared.unwrap_or_else(|| {
        inputs.push(Varying { name: "base".into(), semantic: None, binding, ..inputs[input].clone() })
    });
    let base = b.emit(Op::LoadInput { input, slot: 0 }, TypeId::U32, &[]);
    b.binary(BinaryOp::Subtract, index, base)
}
