//! Decides which values are written where they are used, and which label parameters share a variable.

use ir::{Arena, Code, ImageOp, Label, Loop, Module, Op, Region, Space, State, Value};

use crate::LocalId;

/// Keeps lines readable, and far from the nesting limits of parsers and of our own stack.
const MAX_DEPTH: u8 = 6;

/// Where an instruction's text may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// At every use: it is short, and always gives the same.
    EveryUse,
    /// At its only use, if that is in the same region.
    OnlyUse,
    /// The same, if no effect comes between: it reads memory that can change.
    BeforeEffects,
    /// In a statement of its own, which `Dialect::statement` writes.
    Statement,
}

/// What the scheduler must know of how an instruction is written.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub placement: Placement,
    /// Its text holds an operand more than once, or after an effect of its own.
    pub repeats_operands: bool,
}

impl Spelling {
    /// What suits any C-like language. Whatever is convergent is a statement, since inside `?:` or `&&` only some
    /// invocations would run it.
    #[inline]
    pub fn of(module: &Module, value: Value) -> Self {
        let (code, effects) = (&module.code, module.effects_of(value));
        let op = code[value].op;
        let placement = match effects.state {
            _ if effects.is_convergent() => Placement::Statement,
            State::Volatile | State::Emits | State::Writes | State::Controls => Placement::Statement,
            State::Reads if op == Op::Load => Placement::BeforeEffects,
            State::Reads => Placement::Statement,
            State::Pure => match op {
                Op::Handle { .. } | Op::Contents | Op::Access | Op::Extract(_) | Op::Swizzle(_) => Placement::EveryUse,
                Op::LoadInput { .. } => Placement::EveryUse,
                Op::Load if is_fixed_uniform(module, code.args(value)[0]) => Placement::EveryUse,
                Op::Image(ImageOp::Sample | ImageOp::Gather(_), _) => Placement::Statement,
                Op::InterpolateInput { .. } | Op::Insert(_) | Op::InsertDynamic => Placement::Statement,
                _ => Placement::OnlyUse,
            },
        };
        Self { placement, repeats_operands: false }
    }
}

fn is_fixed_uniform(module: &Module, mut pointer: Value) -> bool {
    let code = &module.code;
    while let (Op::Access, &[base, index]) = (code[pointer].op, code.args(pointer)) {
        if !code[index].op.is_constant() {
            return false;
        }
        pointer = base;
    }
    matches!(module.types.pointee(code.ty(pointer)), Some((_, Space::Uniform | Space::PushConstant)))
}

/// Where an expression is evaluated.
#[derive(Clone, Copy, Debug, Default)]
struct Site {
    region: u32,
    /// Changes at every effect and every construct.
    epoch: u32,
    depth: u8,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ValueInfo {
    /// How often its name or text is written; saturating.
    pub uses: u8,
    /// It has no statement. For a jump: control gets there by leaving the block.
    pub inlined: bool,
    /// For a parameter: another whose variable it shares.
    pub shares: Option<Value>,
    /// In its name as a temporary; 0 until it has one.
    pub number: u32,
    pub local: Option<LocalId>,
    /// A use of it is an assignment that shows its name.
    is_assigned: bool,
    /// For a parameter: the last parallel assignment that has written it.
    pub written_by: u32,
    site: Site,
    incoming: Incoming,
}

/// The arguments that a parameter gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Incoming {
    #[default]
    Nothing,
    Always(Value),
    Several,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Merge,
    Next,
    Header,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LabelInfo {
    pub role: Role,
    /// How many jumps to it need `break` or `continue`.
    pub explicit_jumps: u32,
    /// On the merge of a `Switch`: a `continue` leaves it.
    pub crossed: bool,
    /// On the merge of a `Loop` or a `Switch`: it holds a `Return`.
    pub returns: bool,
}

#[derive(Debug)]
pub(crate) struct Schedule {
    pub values: Arena<Value, ValueInfo>,
    pub labels: Arena<Label, LabelInfo>,
}

impl Schedule {
    pub fn new(module: &Module, spelling: impl Fn(Value) -> Spelling) -> Self {
        let code = &module.code;
        let schedule = Self {
            values: Arena::filled(ValueInfo::default(), code.insts.len()),
            labels: Arena::filled(LabelInfo::default(), code.labels.len()),
        };
        let mut scheduler =
            Scheduler { module, code, spelling, schedule, regions: 0, epoch: 0, returns: 0, next: None };
        scheduler.region(module.body(), None);
        scheduler.schedule
    }

    /// The value that names the variable in which this one lives.
    #[inline]
    pub fn variable(&self, value: Value) -> Value {
        self.values[value].shares.unwrap_or(value)
    }
}

/// Goes backwards, so that it meets every use of a value before the value.
struct Scheduler<'a, F> {
    module: &'a Module,
    code: &'a Code,
    spelling: F,
    schedule: Schedule,
    regions: u32,
    epoch: u32,
    /// How many it has met.
    returns: u32,
    /// Of the innermost loop.
    next: Option<Label>,
}

impl<F: Fn(Value) -> Spelling> Scheduler<'_, F> {
    /// `end` is the label that control reaches by leaving the region's block.
    fn region(&mut self, region: Region, end: Option<Label>) {
        let code = self.code;
        self.regions += 1;
        let id = self.regions;
        let insts = &code[region];
        for (at, &value) in insts.iter().enumerate().rev() {
            let terminator = (at + 2 == insts.len()).then(|| insts[at + 1]);
            let returns = self.returns;
            match code[value].op {
                Op::If(construct) => {
                    let construct = code.ifs[construct];
                    self.share_with_outer_merge(construct.merge, terminator);
                    let never_merges = terminator.is_some_and(|last| code[last].op == Op::Unreachable)
                        && self.is_never_reached(construct);
                    let end = if never_merges { end } else { Some(construct.merge) };
                    self.region(construct.otherwise, end);
                    self.region(construct.then, end);
                }
                Op::Loop(construct) => {
                    self.share_with_outer_merge(code.loops[construct].merge, terminator);
                    self.repeat(code.loops[construct]);
                    self.schedule.labels[code.loops[construct].merge].returns = self.returns != returns;
                }
                Op::Switch(construct) => {
                    let construct = &code.switches[construct];
                    self.share_with_outer_merge(construct.merge, terminator);
                    let continues = self.continues();
                    self.region(construct.default, None);
                    for case in &construct.cases {
                        self.region(case.body, None);
                    }
                    self.schedule.labels[construct.merge].crossed = self.continues() != continues;
                    self.schedule.labels[construct.merge].returns = self.returns != returns;
                }
                Op::Jump(label) => self.jump(value, label, end),
                Op::Return => self.returns += 1,
                Op::Unreachable => {}
                _ => {
                    self.instruction(value, id);
                    continue;
                }
            }
            self.epoch += 1;
            self.note_assignments(value);
            self.use_operands(value, Site { region: id, epoch: self.epoch, depth: 0 }, 1);
        }
    }

    /// Only the end of an arm can jump to the merge of an `If`.
    fn is_never_reached(&self, construct: ir::If) -> bool {
        let merges =
            |arm: Region| self.code[arm].last().is_some_and(|&last| self.code[last].op == Op::Jump(construct.merge));
        !merges(construct.then) && !merges(construct.otherwise)
    }

    fn continues(&self) -> u32 {
        self.next.map_or(0, |next| self.schedule.labels[next].explicit_jumps)
    }

    fn instruction(&mut self, value: Value, region: u32) {
        let op = self.code[value].op;
        let Spelling { placement, repeats_operands } = (self.spelling)(value);
        let ValueInfo { uses, site: user, is_assigned, .. } = self.schedule.values[value];
        let is_only_use = uses == 1 && user.region == region;
        let has_no_type = matches!(op, Op::Handle { .. } | Op::Contents | Op::Access);
        // A uniform has a name of its own.
        let shows_name = self.module.has_telling_name(value)
            && !(is_only_use && is_assigned)
            && !(op == Op::Load && placement == Placement::EveryUse);
        let fits = user.depth < MAX_DEPTH && !shows_name;
        let inlined = match placement {
            Placement::EveryUse => fits || has_no_type || matches!(op, Op::LoadInput { .. }),
            Placement::OnlyUse => fits && is_only_use,
            Placement::BeforeEffects => fits && is_only_use && user.epoch == self.epoch,
            Placement::Statement => false,
        };
        self.schedule.values[value].inlined = inlined;
        if placement == Placement::Statement && op.has_effect() {
            self.epoch += 1;
            self.note_assignments(value);
        }
        let site = match inlined {
            true => Site { depth: user.depth.saturating_add(u8::from(!has_no_type)), ..user },
            false => Site { region, epoch: self.epoch, depth: 0 },
        };
        self.use_operands(value, site, if repeats_operands || (inlined && !is_only_use) { 2 } else { 1 });
    }

    fn note_assignments(&mut self, user: Value) {
        self.module.assignments(user, |operand| self.schedule.values[operand].is_assigned = true);
    }

    fn use_operands(&mut self, value: Value, site: Site, times: u8) {
        for &operand in self.code.args(value) {
            let info = &mut self.schedule.values[operand];
            info.uses = info.uses.saturating_add(times);
            info.site = Site { depth: site.depth.max(info.site.depth), ..site };
        }
    }

    fn jump(&mut self, jump: Value, label: Label, end: Option<Label>) {
        let is_implicit = end == Some(label);
        self.schedule.values[jump].inlined = is_implicit;
        self.schedule.labels[label].explicit_jumps += u32::from(!is_implicit);
        for (&param, &argument) in self.code.params(label).iter().zip(self.code.args(jump)) {
            let incoming = &mut self.schedule.values[param].incoming;
            let is_same = *incoming == Incoming::Nothing || *incoming == Incoming::Always(argument);
            *incoming = if is_same { Incoming::Always(argument) } else { Incoming::Several };
        }
    }

    /// A construct's result that is only passed on, at once, to an outer merge is assigned there directly.
    fn share_with_outer_merge(&mut self, merge: Label, terminator: Option<Value>) {
        let Some((jump, Op::Jump(outer))) = terminator.map(|jump| (jump, self.code[jump].op)) else { return };
        if self.schedule.labels[outer].role != Role::Merge {
            return;
        }
        self.share_where(jump, outer, merge, |_| true);
    }

    /// Lets each parameter of `inner` whose only use is as an argument of `jump` live where the jump would put it.
    fn share_where(&mut self, jump: Value, target: Label, inner: Label, is_free: impl Fn(&ValueInfo) -> bool) {
        let code = self.code;
        self.mark(inner);
        for (&param, &argument) in code.params(target).iter().zip(code.args(jump)) {
            let values = &self.schedule.values;
            if self.is_marked(argument, inner) && values[argument].uses == 1 && is_free(&values[param]) {
                self.schedule.values[argument].shares = Some(self.schedule.variable(param));
            }
        }
    }

    /// Notes on a label's parameters whose they are, in a field that only instructions need otherwise.
    fn mark(&mut self, label: Label) {
        for &param in self.code.params(label) {
            self.schedule.values[param].site.region = u32::MAX - label.0;
        }
    }

    fn is_marked(&self, value: Value, label: Label) -> bool {
        self.schedule.values[value].site.region == u32::MAX - label.0
    }

    fn repeat(&mut self, construct: Loop) {
        let code = self.code;
        self.schedule.labels[construct.header].role = Role::Header;
        self.schedule.labels[construct.next].role = Role::Next;
        let outer = self.next.replace(construct.next);
        self.region(construct.continuing, Some(construct.header));
        // The body can assign a loop variable itself if `continuing` has no use for the old value.
        if let Some(&jump) = code[construct.continuing].last() {
            self.share_where(jump, construct.header, construct.next, |old| old.uses == 0);
        }
        self.region(construct.body, Some(construct.next));
        self.next = outer;
        // A result that is always one loop variable stays in it.
        self.mark(construct.header);
        for &param in code.params(construct.merge) {
            let info = self.schedule.values[param];
            if let (None, Incoming::Always(argument)) = (info.shares, info.incoming)
                && self.is_marked(argument, construct.header)
            {
                self.schedule.values[param].shares = Some(argument);
            }
        }
    }
}
