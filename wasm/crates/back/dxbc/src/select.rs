//! Chooses instructions for a program's nodes. Inputs and constants are read in place, and need no instruction.

use d3d::{Id, Intrinsic, Node, Op, Port, Program, Section, Semantic, Target, Ty};
use ir::{Diagnostic, Module, Stage};

use crate::flow::Flow;
use crate::listing::Listing;
use crate::opcode::{IF_NONZERO, Opcode};
use crate::operand::{File, Index, Operand, Select};
use crate::tables::Tables;

/// What the declarations must say about the code.
#[derive(Default)]
pub struct Needs {
    /// For each range: whether a computed index reads its rows.
    pub indexed_rows: Vec<bool>,
    pub tables: Tables,
}

pub struct Selector<'a> {
    pub module: &'a Module,
    pub program: &'a Program,
    pub out: Listing,
    pub needs: Needs,
    special_inputs: Vec<(File, u8)>,
    is_patch_phase: bool,
    pub flow: Flow,
    /// How each node's value is read.
    pub values: Vec<Operand>,
    pub used: Vec<bool>,
    /// The residency status of the nodes that give one.
    pub statuses: rustc_hash::FxHashMap<Id, Operand>,
}

/// What the target lacks.
pub type Refusal = &'static str;

/// The code of the entry point, or of a patch constant function.
pub struct Phase<'a> {
    pub nodes: &'a [Id],
    pub is_patch_phase: bool,
    pub listing: Listing,
    /// The registers without an index that are read, with their components.
    pub special_inputs: Vec<(File, u8)>,
}

pub fn select<'a>(module: &'a Module, program: &'a Program) -> Result<(Vec<Phase<'a>>, Needs), Diagnostic> {
    let mut selector = Selector {
        module,
        program,
        out: Listing::default(),
        needs: Needs { indexed_rows: vec![false; program.ranges.len()], tables: Tables::new(program) },
        special_inputs: Vec::new(),
        is_patch_phase: false,
        flow: Flow::new(module, program),
        values: vec![Operand::NULL; program.nodes.len()],
        used: vec![false; program.nodes.len()],
        statuses: Default::default(),
    };
    for &id in &program.order {
        program.args(id).iter().for_each(|arg| selector.used[arg.index()] = true);
    }
    let phases = program.phases().map(|nodes| selector.phase(nodes)).collect::<Result<_, _>>()?;
    Ok((phases, selector.needs))
}

impl<'a> Selector<'a> {
    fn phase(&mut self, nodes: &'a [Id]) -> Result<Phase<'a>, Diagnostic> {
        let mut position = 0;
        while let Some(&id) = nodes.get(position) {
            position += 1;
            let node = &self.program[id];
            let done = if Flow::is_control(node.op) {
                self.out.precise = false;
                self.control(id, &nodes[position..]).map(|skipped| position += skipped)
            } else {
                self.out.precise = node.precise;
                self.instruction(id, node).map(|value| self.values[id.index()] = value)
            };
            done.map_err(|what| Target::Dxbc.cannot_express(what, node.location))?;
        }
        if self.out.instructions.last().is_none_or(|last| last.opcode != Opcode::Ret) {
            self.out.emit(Opcode::Ret, &[]);
        }
        let (listing, special_inputs) = (std::mem::take(&mut self.out), std::mem::take(&mut self.special_inputs));
        Ok(Phase { nodes, is_patch_phase: std::mem::replace(&mut self.is_patch_phase, true), listing, special_inputs })
    }
}

/// The file in which a stage reads a signature.
pub fn input_file(section: Section, stage: Stage, is_patch_phase: bool) -> File {
    match section {
        Section::Inputs if is_patch_phase || matches!(stage, Stage::TessellationEvaluation) => File::InputControlPoint,
        Section::Inputs => File::Input,
        Section::Outputs => File::OutputControlPoint,
        Section::PerPrimitive => File::PatchConstant,
    }
}

pub fn width(ty: Ty) -> u8 {
    if ty == Ty::F64 { 2 } else { 1 }
}

pub fn check_type(ty: Ty) -> Result<(), Refusal> {
    match ty {
        Ty::I16 | Ty::F16 => Err("16-bit types"),
        Ty::I64 => Err("64-bit integers"),
        _ => Ok(()),
    }
}

/// The register of a system value that is not among the numbered outputs.
pub fn special_output(semantic: Semantic) -> Option<File> {
    match semantic {
        Semantic::Depth => Some(File::Depth),
        Semantic::DepthGreaterEqual => Some(File::DepthGreaterEqual),
        Semantic::DepthLessEqual => Some(File::DepthLessEqual),
        Semantic::Coverage => Some(File::OutputCoverage),
        Semantic::StencilRef => Some(File::StencilRef),
        _ => None,
    }
}

impl Selector<'_> {
    /// True is all ones. An argument that is left out is zero.
    pub fn value(&self, id: Id) -> Operand {
        match (self.program.constant(id), self.program[id].ty) {
            (Some(bits), Ty::F64) => Operand::double(bits),
            (Some(bits), Ty::Bool) => Operand::int((bits as u32).wrapping_neg()),
            (Some(bits), _) => Operand::int(bits as u32),
            _ if self.is_absent(id) => Operand::int(0),
            _ => self.values[id.index()],
        }
    }

    pub fn is_absent(&self, id: Id) -> bool {
        self.program[id].op == Op::Undefined
    }

    pub fn copy(&mut self, ty: Ty, to: Operand, from: Operand) {
        self.out.emit(if ty == Ty::F64 { Opcode::DMov } else { Opcode::Mov }, &[to.written(), from]);
    }

    pub fn index(&mut self, id: Id, offset: u32) -> Index {
        self.index_by(self.value(id), offset)
    }

    /// Only a temporary can index a register.
    pub fn index_by(&mut self, mut value: Operand, offset: u32) -> Index {
        if value.file == File::Immediate {
            return value.words[0].wrapping_add(offset).into();
        }
        if value.file != File::Temporary {
            value = self.out.scalar(Opcode::Mov, &[value]);
        }
        let component = if let Select::Component(component) = value.select { component } else { 0 };
        Index { offset, relative: Some((value.indices()[0].offset, component)) }
    }

    /// The scalars as one operand, if they are all constants or all in one register.
    pub fn swizzle_of(&self, scalars: &[Id]) -> Option<Operand> {
        let given = || {
            scalars.iter().enumerate().filter(|&(_, &id)| !self.is_absent(id)).map(|(lane, &id)| (lane, self.value(id)))
        };
        if given().all(|(_, value)| value.file == File::Immediate) {
            let mut words = [0; 4];
            given().for_each(|(lane, value)| words[lane] = value.words[0]);
            return Some(Operand::vector(words));
        }
        let (_, first) = given().next()?;
        let Select::Component(filler) = first.select else { return None };
        let mut components = [filler; 4];
        for (lane, value) in given() {
            match value.select {
                Select::Component(component) if value.same_register(&first) => components[lane] = component,
                _ => return None,
            }
        }
        Some(first.with(Select::Swizzle(components)))
    }

    /// Up to four scalars as one operand.
    pub fn gather(&mut self, scalars: &[Id]) -> Operand {
        self.swizzle_of(scalars).unwrap_or_else(|| {
            let vector = self.out.temporary(4);
            let mut components = [0; 4];
            for (lane, &id) in (0..).zip(scalars) {
                if !self.is_absent(id) {
                    components[usize::from(lane)] = lane;
                    self.copy(Ty::I32, vector.with(Select::Component(lane)), self.value(id));
                }
            }
            vector.with(Select::Swizzle(components))
        })
    }

    fn instruction(&mut self, id: Id, node: &Node) -> Result<Operand, Refusal> {
        let args = self.program.args(id);
        check_type(node.ty)?;
        args.iter().try_for_each(|&arg| check_type(self.program[arg].ty))?;
        Ok(match node.op {
            Op::Binary(op) => self.binary(op, node.ty, args),
            Op::Compare(compare) => self.compare(compare, args),
            Op::Cast(cast) => self.cast(cast, node.ty, args[0]),
            Op::Select => {
                let [condition, yes, no] = [0, 1, 2].map(|index| self.value(args[index]));
                match node.ty {
                    Ty::F64 => self.out.compute(2, Opcode::DMovC, &[condition.splat(), yes, no]),
                    _ => self.out.scalar(Opcode::MovC, &[condition, yes, no]),
                }
            }
            Op::Extract(4) => self.statuses[&args[0]],
            Op::Extract(index) => self.value(args[0]).with(Select::Component(index)),
            Op::Intrinsic(intrinsic) => self.intrinsic(id, intrinsic, args)?,
            Op::Input(port, intrinsic) => self.input(port, intrinsic, args)?,
            Op::Output(port) => {
                let element = self.program.element(port);
                let register = match special_output(element.semantic) {
                    Some(file) => Operand::new(file, &[], Select::Whole),
                    None => numbered(File::Output, None, element, port)?,
                };
                self.copy(Ty::I32, register.with_precision(element.minimum_precision()), self.value(args[0]));
                Operand::NULL
            }
            _ => self.memory(id, node, args),
        })
    }

    fn input(&mut self, port: Port, intrinsic: Intrinsic, args: &[Id]) -> Result<Operand, Refusal> {
        let (element, stage) = (self.program.element(port), self.module.entry.stage);
        let vertex =
            args.first().filter(|_| stage.input_link() == ir::Link::Stage).map(|&vertex| self.index(vertex, 0));
        let file = input_file(port.section, stage, self.is_patch_phase);
        let input = numbered(file, vertex, element, port)?.with_precision(element.minimum_precision());
        Ok(match intrinsic {
            Intrinsic::LoadInput | Intrinsic::LoadOutputControlPoint | Intrinsic::LoadPatchConstant => {
                // One move converts it, so that no other instruction has to, or reads it before its index changes.
                let is_moved = element.is_minimum || vertex.is_some_and(|vertex| vertex.relative.is_some());
                if is_moved { self.out.scalar(Opcode::Mov, &[input]) } else { input }
            }
            Intrinsic::EvalCentroid => self.out.scalar(Opcode::EvalCentroid, &[input.splat()]),
            Intrinsic::EvalSampleIndex => {
                self.out.scalar(Opcode::EvalSampleIndex, &[input.splat(), self.value(args[0])])
            }
            Intrinsic::EvalSnapped => {
                let offset = self.gather(args);
                self.out.scalar(Opcode::EvalSnapped, &[input.splat(), offset])
            }
            _ => return Err("reading an input at one vertex"),
        })
    }

    fn special_input(&mut self, file: File, component: u8) -> Operand {
        match self.special_inputs.iter_mut().find(|known| known.0 == file) {
            Some((_, mask)) => *mask |= 1 << component,
            None => self.special_inputs.push((file, 1 << component)),
        }
        Operand::new(file, &[], Select::Component(component))
    }

    fn intrinsic(&mut self, id: Id, intrinsic: Intrinsic, args: &[Id]) -> Result<Operand, Refusal> {
        let immediate = args.first().and_then(|&arg| self.program.constant(arg)).unwrap_or(0) as u8;
        Ok(match intrinsic {
            Intrinsic::ThreadId => self.special_input(File::ThreadId, immediate),
            Intrinsic::GroupId => self.special_input(File::GroupId, immediate),
            Intrinsic::ThreadIdInGroup => self.special_input(File::ThreadIdInGroup, immediate),
            Intrinsic::FlattenedThreadIdInGroup => self.special_input(File::FlattenedThreadIdInGroup, 0),
            Intrinsic::Coverage => self.special_input(File::InputCoverage, 0),
            Intrinsic::InnerCoverage => self.special_input(File::InnerCoverage, 0),
            Intrinsic::SampleIndex => {
                let element =
                    self.program.inputs.elements.iter().find(|element| element.semantic == Semantic::SampleIndex);
                let port = Port { section: Section::Inputs, element: 0, row: 0, column: 0 };
                numbered(File::Input, None, element.ok_or("the sample index here")?, port)?
            }
            Intrinsic::PrimitiveId => self.special_input(File::PrimitiveId, 0).with(Select::Whole),
            Intrinsic::OutputControlPointId => self.special_input(File::OutputControlPointId, 0).with(Select::Whole),
            Intrinsic::GsInstanceId => self.special_input(File::InstanceId, 0),
            Intrinsic::DomainLocation => self.special_input(File::DomainLocation, immediate),
            Intrinsic::EmitStream | Intrinsic::CutStream => {
                let opcode = if intrinsic == Intrinsic::EmitStream { Opcode::EmitStream } else { Opcode::CutStream };
                self.out.emit(opcode, &[Operand::new(File::Stream, &[u32::from(immediate).into()], Select::Nothing)]);
                Operand::NULL
            }
            Intrinsic::Discard => {
                self.out.emit(Opcode::Discard, &[self.value(args[0])]).controls = IF_NONZERO;
                Operand::NULL
            }
            Intrinsic::ViewId => return Err("the view index"),
            Intrinsic::StartVertexLocation | Intrinsic::StartInstanceLocation => {
                return Err("the base vertex or instance");
            }
            _ if intrinsic.is_wave() => return Err("wave and quad operations"),

            _ => match self.math(intrinsic, self.program[id].ty, args) {
                Some(result) => result,
                None => self.resource_operation(id, intrinsic, args)?,
            },
        })
    }
}

fn numbered(file: File, vertex: Option<Index>, element: &d3d::Element, port: Port) -> Result<Operand, Refusal> {
    let register = u32::from(element.register.ok_or("barycentrics")? + port.row).into();
    let indices = [vertex.unwrap_or_default(), register];
    Ok(Operand::new(
        file,
        &indices[usize::from(vertex.is_none())..],
        Select::Component(element.first_column + port.column),
    ))
}
