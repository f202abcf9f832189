//! The state of one translation, and the choice of what to do for each instruction.

use std::collections::{BTreeMap, BTreeSet};

use ir::{Arena, Code, Label, Location, Module, Op, ResourceId, Scalar, Stage, Type, TypeId, Value, VariableId};
use naga::Statement;
use plan::{Locations, Slot};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::emit::{Emitter, Expr, Ty};
use crate::interface::Interface;
use crate::memory::Place;
use crate::resources::{Declared, Key};
use crate::shapes::Shapes;
use crate::{Result, names, uniformity, unsupported};

pub struct Writer<'a> {
    pub module: &'a Module,
    pub code: &'a Code,
    pub slots: &'a Arena<ResourceId, Slot>,
    pub locations: &'a Locations,
    pub out: Emitter,
    /// WebGPU's names for the optional features that the shader needs.
    pub features: BTreeSet<&'static str>,
    pub has_derivatives: bool,
    pub interface: Interface,
    pub resources: BTreeMap<Key, Declared>,
    pub shapes: Shapes,
    pub values: Arena<Value, Option<Expr>>,
    pub shown_names: Arena<Value, bool>,
    /// The variables that go by a name from the source.
    pub named_locals: Vec<Expr>,
    /// What each pointer points to.
    pub places: FxHashMap<Value, Place>,
    pub variables: FxHashMap<VariableId, Place>,
    pub overrides: Vec<Option<Expr>>,
    /// The variable of each parameter of a label.
    pub params: FxHashMap<Value, Expr>,
    /// The statement that reaches each label, for those that need one.
    pub jumps: FxHashMap<Label, Statement>,
    pub reached: FxHashSet<Label>,
    pub nesting: u32,
    /// A variable that each discard sets, in a fragment shader that has atomics.
    pub is_discarded: Option<Expr>,
    /// The loads on which a barrier depends, and the workgroup variable that shares a value of each type.
    pub shared_loads: FxHashSet<Value>,
    pub shared_values: FxHashMap<TypeId, Expr>,
}

/// The name of a scalar type that WGSL lacks.
pub fn missing_type(scalar: Scalar) -> Option<&'static str> {
    match scalar {
        Scalar::F64 => Some("double"),
        Scalar::I64 | Scalar::U64 => Some("64-bit integers"),
        Scalar::I16 | Scalar::U16 => Some("16-bit integers"),
        _ => None,
    }
}

/// Refuses the types that WGSL lacks, and tells whether there is a half.
fn check_types(module: &Module) -> Result<bool> {
    let (code, mut has_halves, mut error) = (&module.code, false, None);
    code.walk(module.body(), &mut |value, inst| {
        for &value in code.args(value).iter().chain([&value]) {
            let scalar = module.types.scalar_of(code.ty(value));
            has_halves |= scalar == Some(Scalar::F16);
            if let Some(name) = scalar.and_then(missing_type) {
                error.get_or_insert_with(|| unsupported(placed(module, inst.location), name));
            }
        }
    });
    error.map_or(Ok(has_halves), Err)
}

/// The entry point stands in for an unknown place.
pub fn placed(module: &Module, location: Location) -> Location {
    if location == Location::UNKNOWN { module.entry.location } else { location }
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module, slots: &'a Arena<ResourceId, Slot>, locations: &'a Locations) -> Result<Self> {
        let has_halves = check_types(module)?;
        Ok(Self {
            module,
            code: &module.code,
            slots,
            locations,
            out: Emitter::default(),
            features: has_halves.then_some("shader-f16").into_iter().collect(),
            has_derivatives: false,
            interface: Interface::default(),
            resources: BTreeMap::new(),
            shapes: Shapes::new(module, has_halves),
            values: Arena::filled(None, module.code.insts.len()),
            shown_names: names::shown_names(module),
            named_locals: Vec::new(),
            places: FxHashMap::default(),
            variables: FxHashMap::default(),
            overrides: Vec::new(),
            params: FxHashMap::default(),
            jumps: FxHashMap::default(),
            reached: FxHashSet::default(),
            nesting: 0,
            is_discarded: None,
            shared_loads: uniformity::check(module)?,
            shared_values: FxHashMap::default(),
        })
    }

    pub fn translate(&mut self) -> Result<()> {
        self.declare_resources()?;
        self.declare_interface()?;
        self.declare_overrides();
        self.declare_variables()?;
        self.body()?;
        self.yield_to_globals();
        Ok(())
    }

    /// What naga leaves out. HLSL allows derivatives and wave operations in any control flow.
    pub fn directives(&self) -> String {
        let has_waves = self.features.contains("subgroups");
        let lines = [
            (has_waves, "enable subgroups;\n"),
            (has_waves, "diagnostic(off, subgroup_uniformity);\n"),
            (self.has_derivatives, "diagnostic(off, derivative_uniformity);\n"),
            (has_waves || self.has_derivatives, "\n"),
        ];
        lines.into_iter().filter_map(|(is_needed, line)| is_needed.then_some(line)).collect()
    }

    pub fn finish(self) -> naga::Module {
        let (entry, Emitter { mut module, function, .. }) = (&self.module.entry, self.out);
        let (stage, workgroup_size) = match entry.stage {
            Stage::Vertex => (naga::ShaderStage::Vertex, [0; 3]),
            Stage::Fragment => (naga::ShaderStage::Fragment, [0; 3]),
            Stage::Compute => (naga::ShaderStage::Compute, entry.thread_count),
            ir::native_stages!() => unreachable!("WGSL has no such stage"),
        };
        module.entry_points.push(naga::EntryPoint {
            name: entry.name.clone(),
            stage,
            early_depth_test: None,
            workgroup_size,
            workgroup_size_overrides: None,
            function,
            mesh_info: None,
            task_payload: None,
            incoming_ray_payload: None,
        });
        module
    }

    pub fn refuse<T>(&self, what: &str) -> Result<T> {
        Err(unsupported(placed(self.module, self.out.location), what))
    }

    /// Of a scalar, a vector or a matrix.
    pub fn value_type(&mut self, ty: TypeId) -> Ty {
        match self.module.types[ty] {
            Type::Matrix { scalar, columns, rows, .. } => self.out.matrix_type(scalar, columns, rows),
            _ => self.out.plain_type(ty),
        }
    }

    pub fn value(&mut self, value: Value) -> Result<Expr> {
        match self.values[value] {
            Some(known) => Ok(known),
            None => self.constant(value),
        }
    }

    pub fn operands(&mut self, value: Value) -> Result<Vec<Expr>> {
        self.code.args(value).iter().map(|&operand| self.value(operand)).collect()
    }

    /// An `I32` or a `U32`, or a vector of them, as `u32`.
    pub fn unsigned(&mut self, value: Value) -> Result<Expr> {
        if let Some(bits) = self.code.constant_bits(value) {
            return Ok(self.out.u32(bits as u32));
        }
        let expr = self.value(value)?;
        let is_signed = self.module.types.scalar_of(self.code.ty(value)) == Some(Scalar::I32);
        Ok(if is_signed { self.out.convert(expr, Scalar::U32) } else { expr })
    }

    /// Translates any instruction but control flow.
    pub fn instruction(&mut self, value: Value) -> Result<()> {
        let args = self.code.args(value);
        let result = match self.code[value].op {
            // Their users look them up. A browser has nowhere to print.
            Op::Handle { .. } | Op::Printf(_) => return Ok(()),
            Op::Contents | Op::Access => return self.point(value),
            Op::Store => return self.store(args[0], args[1]),
            Op::StoreOutput { output, slot } => return self.store_output(output, slot, args[0]),
            Op::Barrier(barrier) => return self.barrier(barrier),
            Op::Discard | Op::Demote => return self.discard(),
            Op::Image(ir::ImageOp::Store, mask) => return self.store_texel(&ir::ImageOperands::unpack(mask, args)),
            Op::Load | Op::Image(ir::ImageOp::Load, _) if self.shared_loads.contains(&value) => self.shared(value)?,
            Op::Load => self.load(value)?,
            Op::ArrayLength => self.array_length(args[0])?,
            Op::Atomic(op) => self.atomic(value, op)?,
            Op::LoadInput { input, slot } => self.interface.inputs[&(input, slot)],
            Op::Image(op, mask) => self.image(op, &ir::ImageOperands::unpack(mask, args))?,
            Op::Wave(op) => self.wave(value, op)?,
            Op::InterpolateInput { .. } => return self.refuse("evaluating an attribute at another place"),
            Op::LoadAt { .. } | Op::StoreAt { .. } => return self.refuse("an access at a device address"),
            Op::TargetSamples | Op::TargetSamplePosition => {
                return self.refuse("a query of the render target's samples");
            }
            Op::Residency | Op::IsResident | Op::IsMapped => {
                return self.refuse("the residency status of tiled resources");
            }
            Op::Clock { .. } => return self.refuse("reading a clock"),
            Op::Ray(_) => return self.refuse("a ray query"),
            Op::Primitive(_) => unreachable!("the driver refuses these stages"),
            Op::Construct
            | Op::Extract(_)
            | Op::Insert(_)
            | Op::ExtractDynamic
            | Op::InsertDynamic
            | Op::Swizzle(_)
            | Op::Select
            | Op::Convert
            | Op::Bitcast
            | Op::Unary(_)
            | Op::Binary(_)
            | Op::Compare(_)
            | Op::Scale
            | Op::MatrixMultiply
            | Op::Math(_)
            | Op::Derivative(..) => self.arithmetic(value)?,
            ir::floating!() | ir::not_legal!() | ir::control_flow!() => unreachable!("the IR is not in legal form"),
        };
        self.define(value, result);
        Ok(())
    }

    /// For whatever compares neighbouring fragments.
    pub fn need_derivatives(&mut self) -> Result<()> {
        self.has_derivatives = true;
        match self.module.entry.stage {
            Stage::Fragment => Ok(()),
            Stage::Vertex | Stage::Compute | ir::native_stages!() => {
                self.refuse("derivatives, or sampling without a level, outside fragment shaders")
            }
        }
    }
}
