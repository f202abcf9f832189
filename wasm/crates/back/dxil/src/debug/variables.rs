//! The calls of `llvm.dbg.value` and `llvm.dbg.declare` in a body, and the site of each instruction.
//!
//! Metadata can be written only after the last body, so what it must say is recorded until then.

use d3d::{Id, Motion, Op, Ty};
use ir::debug::{CallId, Change, DebugInfo, Held, Lane, LocalId, Piece, ScopeId, Site, Tracker};
use ir::{Diagnostic, Location, Module, Space, VariableId};

use crate::body::Body;
use crate::llvm::{Attributes, Code, Function, Type, Value};

pub struct Call {
    pub instruction: u32,
    /// Where its last two operands are among those of the body.
    pub operand: usize,
    pub local: LocalId,
    /// The offset and size of a piece. Zeros for the whole variable.
    pub bits: (u32, u32),
    /// Where memory holds one member of many structs: its first offset, and the stride and length of each array.
    pub layout: Vec<u32>,
}

pub struct Recording<'a> {
    pub module: &'a Module,
    /// Nothing for SPIR-V as input, as is the next.
    tracker: Option<Tracker<'a>>,
    /// The source's function that the body is.
    pub function: Option<ScopeId>,
    pub sites: Vec<Site>,
    pub calls: Vec<Call>,
}

impl<'a> Recording<'a> {
    pub fn new(module: &'a Module, is_patch_function: bool, warnings: &mut Vec<Diagnostic>) -> Self {
        let function =
            module.debug.as_ref().and_then(|it| if is_patch_function { it.patch_function } else { it.entry });
        Self { module, tracker: Tracker::new(module, warnings), function, sites: Vec::new(), calls: Vec::new() }
    }

    pub fn tracker(&self) -> &Tracker<'a> {
        self.tracker.as_ref().expect("only a described module comes here")
    }

    pub fn info(&self) -> &'a DebugInfo {
        self.tracker().info
    }

    /// What is around a patch constant function counts as the entry point's, which is another body.
    pub fn describes(&self, call: CallId) -> bool {
        self.function.is_some() && (call != CallId::ENTRY || self.function == self.info().entry)
    }

    fn location_of(&mut self, site: Site) -> Location {
        if self.sites.last() != Some(&site) {
            self.sites.push(site);
        }
        Location(self.sites.len() as u32)
    }
}

impl Body<'_, '_> {
    /// Comes before a node is written.
    #[inline(never)]
    pub fn record_node(&mut self, id: Id) {
        let Some(recording) = self.recording.as_deref_mut() else { return };
        let (node, origin) = (self.program[id], self.program.origin_of(id));
        let (mut site, mut changes) = (Some(Site { call: CallId::ENTRY, location: node.location }), Vec::new());
        if let (Some(tracker), Some(origin)) = (&mut recording.tracker, origin) {
            site = tracker.site_of(origin).or(recording.sites.last().copied());
            // These stand before all else, or between blocks.
            let is_apart = matches!(
                node.op,
                Op::Phi(..)
                    | Op::Else
                    | Op::Loop(..)
                    | Op::Continuing(_)
                    | Op::Case(..)
                    | Op::Default
                    | Op::Block
                    | Op::End(_)
            );
            if !is_apart && node.motion != Motion::Hoisted && !self.flow.has_ended {
                changes = tracker.advance(origin);
            }
            changes.retain(|change| recording.describes(change.site.call));
        }
        changes.iter().for_each(|change| self.describe_change(change));
        if let (Some(recording), Some(site)) = (&mut self.recording, site) {
            self.llvm.location = recording.location_of(site);
        }
    }

    fn describe_change(&mut self, change: &Change) {
        let (types, &Piece { ty, offset, .. }) = (&self.shader.module.types, &change.piece);
        let lanes = match &change.piece.held {
            Held::Memory(variable, _) => return self.describe_memory(change, *variable),
            Held::Lanes(lanes) => lanes,
        };
        let scalar = types.scalar_of(ty).expect("lanes are those of a number");
        let stored = if scalar == ir::Scalar::Bool { Ty::I32 } else { Ty::of(scalar) };
        for (index, &lane) in (0..).zip(lanes).filter(|(index, _)| change.lanes >> index & 1 != 0) {
            let node = if let Lane::Of(value, index) = lane { self.program.lane_of(value, index) } else { None };
            let (value, ty) = match (lane, node.and_then(|node| self.program.constant(node))) {
                (Lane::Constant(bits), _) | (_, Some(bits)) => (self.llvm.scalar(stored, bits), stored),
                _ => match node.filter(|node| self.values[node.index()] != Value::NONE) {
                    Some(node) => (self.values[node.index()], self.program[node].ty),
                    None => (self.llvm.undefined(stored), stored),
                },
            };
            let (ty, bits) = (self.llvm.types.scalar(ty), 8 * scalar.bytes());
            self.call_for(change, false, (ty, value), (8 * offset + index * bits, bits), Vec::new());
        }
    }

    /// Each member of the structs in a variable has an array of its own.
    fn describe_memory(&mut self, change: &Change, variable: VariableId) {
        let (module, Some(recording)) = (self.shader.module, &self.recording) else { return };
        let ir::Variable { space, .. } = module.variables[variable];
        if space != Space::Private {
            let Some(index) = module.entry.stage.ray_parameters().iter().position(|&it| it == space) else { return };
            let pointer = self.llvm.types.pointer(self.record_type(variable).ty, 0);
            return self.call_for(change, true, (pointer, Value::parameter(index)), (0, 0), Vec::new());
        }
        let (tracker, mut calls) = (recording.tracker(), Vec::new());
        for (array, memory) in self.program.arrays.iter().zip(&self.memories) {
            if array.variable != Some(variable) || memory.base == Value::NONE {
                continue;
            }
            let (mut ty, mut layout) = (change.piece.ty, vec![8 * change.piece.offset]);
            for &member in &array.members {
                while let ir::Type::Array { element, length, .. } = module.types[ty] {
                    layout.extend([8 * tracker.size_and_alignment(element).0, length]);
                    ty = element;
                }
                let field = &tracker.members(ty)[member as usize];
                (layout[0], ty) = (layout[0] + 8 * field.offset, field.ty);
            }
            let bits = (layout[0], 8 * tracker.size_and_alignment(ty).0);
            calls.push(((memory.array_pointer, memory.base), bits, if layout.len() > 1 { layout } else { Vec::new() }));
        }
        calls.into_iter().for_each(|(memory, bits, layout)| self.call_for(change, true, memory, bits, layout));
    }

    fn call_for(
        &mut self,
        change: &Change,
        declares: bool,
        held: (Type, Value),
        mut bits: (u32, u32),
        layout: Vec<u32>,
    ) {
        let Some(recording) = self.recording.as_deref_mut() else { return };
        let llvm = &mut *self.llvm;
        let (ty, function) = *self.declared.debug_functions[usize::from(declares)].get_or_insert_with(|| {
            let [void, offset] = [Ty::Void, Ty::I64].map(|ty| llvm.types.scalar(ty));
            let (name, signature) = match declares {
                true => ("declare", &[void, Type::METADATA, Type::METADATA, Type::METADATA][..]),
                false => ("value", &[void, Type::METADATA, offset, Type::METADATA, Type::METADATA][..]),
            };
            let ty = llvm.types.function(signature).0;
            (ty, llvm.function(Function { name: ["llvm.dbg.", name, ""], ty, attributes: Attributes::ReadNone }))
        });
        // A piece may not be all of its variable.
        if bits.1 == 8 * recording.tracker().size_and_alignment(recording.info().locals[change.local].ty).0 {
            bits = (0, 0);
        }
        llvm.location = recording.location_of(change.site);
        let (first, held, offset) = (llvm.body.operands.len(), llvm.wrap(held), llvm.scalar(Ty::I64, 0));
        llvm.body.operands.extend_from_slice(&[ty.into(), function, held, offset][..4 - usize::from(declares)]);
        let operand = llvm.body.operands.len();
        llvm.body.operands.extend([Value::NONE; 2]);
        llvm.finish_instruction(Code::Call, false, first);
        recording.calls.push(Call { instruction: llvm.last_instruction(), operand, local: change.local, bits, layout });
    }
}
