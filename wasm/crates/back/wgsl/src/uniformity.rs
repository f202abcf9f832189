//! WGSL's uniformity analysis, for barriers: browsers refuse one unless all invocations provably reach it together.
//!
//! Values and points of control flow are the nodes of a graph, with an edge to what each depends on. No path may lead
//! from a barrier to something that differs between invocations. WGSL counts every read of writable memory as such.
//! Here a read at a uniform place in uniform control flow passes, and the writer then shares its result.

use ir::{Binding, BuiltIn, Code, Id, Label, Module, Op, Region, Space, State, TypeId, Value};
use rustc_hash::FxHashSet;

use crate::writer::placed;
use crate::{Result, unsupported};

/// The values come first, by their index; then the variables; then points of control flow.
type Node = usize;

/// The ways in which control leaves a region, other than to the merge of an `If`.
#[derive(Default)]
struct Exits {
    returns: bool,
    labels: Vec<Label>,
}

impl Exits {
    fn add(&mut self, other: Exits) {
        self.returns |= other.returns;
        self.labels.extend(other.labels);
        self.labels.sort_unstable();
        self.labels.dedup();
    }
}

struct Graph<'a> {
    module: &'a Module,
    code: &'a Code,
    edges: Vec<Vec<Node>>,
    barriers: Vec<Value>,
}

/// Gives the loads whose results are to be shared.
pub fn check(module: &Module) -> Result<FxHashSet<Value>> {
    let (code, mut shared) = (&module.code, FxHashSet::default());
    if !module.entry.stage.has_workgroup() {
        return Ok(shared);
    }
    let edges = vec![Vec::new(); code.insts.len() + module.variables.len()];
    let mut graph = Graph { module, code, edges, barriers: Vec::new() };
    let start = graph.node(Vec::new());
    graph.region(module.body(), start);

    let mut seen = vec![false; graph.edges.len()];
    for &barrier in &graph.barriers {
        let mut pending = vec![barrier.index()];
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut seen[node], true) {
                continue;
            }
            pending.extend(&graph.edges[node]);
            let Some(value) = (node < code.insts.len()).then(|| Value::from_index(node)) else { continue };
            if graph.varies(value) {
                let what = "a barrier that some threads of a workgroup might not reach";
                return Err(unsupported(placed(module, code[barrier].location), what)
                    .with_note(placed(module, code[value].location), "whether they do depends on this value"));
            }
            if graph.reads_writable_memory(value) {
                shared.insert(value);
            }
        }
    }
    Ok(shared)
}

impl Graph<'_> {
    fn varies(&self, value: Value) -> bool {
        match self.code[value].op {
            Op::LoadInput { input, .. } => !matches!(
                self.module.inputs[input].binding,
                Binding::BuiltIn(BuiltIn::WorkgroupId | BuiltIn::WorkgroupCount | BuiltIn::WaveSize)
            ),
            op => match op.effects().state {
                State::Volatile | State::Writes => self.code.ty(value) != TypeId::VOID,
                State::Pure | State::Reads | State::Emits | State::Controls => false,
            },
        }
    }

    fn reads_writable_memory(&self, value: Value) -> bool {
        self.module.effects_of(value).state == State::Reads && self.private_variable(self.code.args(value)[0]).is_none()
    }

    fn node(&mut self, edges: Vec<Node>) -> Node {
        self.edges.push(edges);
        self.edges.len() - 1
    }

    /// The node for all that a private variable ever holds.
    fn private_variable(&self, pointer: Value) -> Option<Node> {
        let Op::Variable(id) = self.code[self.code.access_path(pointer).0].op else { return None };
        (self.module.variables[id].space == Space::Private).then(|| self.code.insts.len() + id.index())
    }

    fn pass(&mut self, label: Label, jump: Value, flow: Node) {
        for (param, argument) in self.code.params(label).iter().zip(self.code.args(jump)) {
            self.edges[param.index()].extend([argument.index(), flow]);
        }
    }

    /// Gives the control flow at the region's end.
    fn region(&mut self, region: Region, mut flow: Node) -> (Node, Exits) {
        let (code, mut exits) = (self.code, Exits::default());
        for &value in &code[region] {
            let args = code.args(value);
            let (end, inner) = match code[value].op {
                Op::If(id) => {
                    let construct = code.ifs[id];
                    self.arms(args[0], &[construct.then, construct.otherwise], construct.merge, flow)
                }
                Op::Switch(id) => {
                    let construct = &code.switches[id];
                    let arms: Vec<_> =
                        construct.cases.iter().map(|case| case.body).chain([construct.default]).collect();
                    self.arms(args[0], &arms, construct.merge, flow)
                }
                Op::Loop(id) => {
                    let construct = code.loops[id];
                    self.pass(construct.header, value, flow);
                    let header = self.node(vec![flow]);
                    let (body, mut inner) = self.region(construct.body, header);
                    let (end, _) = self.region(construct.continuing, body);
                    self.edges[header].push(end);
                    inner.labels.clear();
                    (header, inner)
                }
                Op::Jump(label) => {
                    self.pass(label, value, flow);
                    exits.add(Exits { returns: false, labels: vec![label] });
                    continue;
                }
                op => {
                    exits.returns |= op == Op::Return;
                    self.instruction(value, flow);
                    continue;
                }
            };
            // Invocations are together again after a construct that all of them leave by its end.
            if inner.returns || !inner.labels.is_empty() {
                flow = end;
                exits.add(inner);
            }
        }
        (flow, exits)
    }

    fn arms(&mut self, selector: Value, arms: &[Region], merge: Label, flow: Node) -> (Node, Exits) {
        let (start, mut ends, mut exits) = (self.node(vec![flow, selector.index()]), Vec::new(), Exits::default());
        for &arm in arms {
            let (end, inner) = self.region(arm, start);
            ends.push(end);
            exits.add(inner);
        }
        exits.labels.retain(|&label| label != merge);
        (self.node(ends), exits)
    }

    fn instruction(&mut self, value: Value, flow: Node) {
        let (op, args) = (self.code[value].op, self.code.args(value));
        self.edges[value.index()] = args.iter().map(|operand| operand.index()).chain([flow]).collect();
        match (op, matches!(op, Op::Load | Op::Store).then(|| self.private_variable(args[0])).flatten()) {
            (Op::Barrier(_), _) => self.barriers.push(value),
            (Op::Load, Some(variable)) => self.edges[value.index()].push(variable),
            (Op::Store, Some(variable)) => self.edges[variable].push(value.index()),
            _ => {}
        }
    }
}
