//! Checks what the crate's documentation promises. It runs on SPIR-V input, in debug builds, and when asked for.

mod images;
mod rays;
mod typing;

use rustc_hash::FxHashSet;

use crate::text::excerpt;
use crate::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Any,
    Legal,
}

type Check = Result<(), String>;

fn require(holds: bool, rule: &str) -> Check {
    if holds { Ok(()) } else { Err(rule.into()) }
}

pub fn verify(module: &Module, form: Form) -> Check {
    let code = &module.code;
    let mut verifier = Verifier {
        module,
        is_legal: form == Form::Legal,
        states: Arena::filled(State::Unseen, code.insts.len()),
        used: Arena::filled(false, code.insts.len()),
        visible: Vec::new(),
        labels: Arena::filled(LabelState::default(), code.labels.len()),
        result: TypeId::VOID,
        culprit: None,
    };
    verifier.module().map_err(|rule| match verifier.culprit {
        Some(value) => format!("{rule}\n{}", excerpt(module, value)),
        None => rule,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    Visible,
    Gone,
}

#[derive(Clone, Copy, Default)]
struct LabelState {
    is_claimed: bool,
    is_open: bool,
    jumps: u32,
}

/// The jumps that legal form allows in a region.
#[derive(Clone, Copy, Default)]
struct Exits {
    /// Only for the region's own terminator.
    own: Option<Label>,
    innermost_merge: Option<Label>,
    next: Option<Label>,
    in_continuing: bool,
}

struct Verifier<'a> {
    module: &'a Module,
    is_legal: bool,
    states: Arena<Value, State>,
    used: Arena<Value, bool>,
    visible: Vec<Value>,
    labels: Arena<Label, LabelState>,
    result: TypeId,
    culprit: Option<Value>,
}

impl Verifier<'_> {
    fn legal(&self, holds: bool, rule: &str) -> Check {
        if holds || !self.is_legal { Ok(()) } else { Err(format!("in legal form, {rule}")) }
    }

    fn module(&mut self) -> Check {
        let Module { code, entry, types, .. } = self.module;
        let main = code.functions.items().get(entry.function.index()).ok_or("the entry function does not exist")?;
        require(code[main.params].is_empty() && main.result == TypeId::VOID, "the entry takes and gives nothing")?;
        self.legal(code.functions.len() == 1, "there is one function")?;
        for variable in self.module.variables.items() {
            self.variable(variable).map_err(|rule| format!("variable {}: {rule}", variable.name))?;
        }
        for Resource { name, ty, .. } in self.module.resources.items() {
            require(types.is_handle(*ty), &format!("resource {name} must have a handle's type"))?;
        }
        for function in code.functions.items() {
            self.result = function.result;
            self.define_parameters(&code[function.params])?;
            self.region(function.body, Exits::default())?;
            self.hide_from(0);
        }
        if self.is_legal { self.all_are_used() } else { Ok(()) }
    }

    fn variable(&mut self, variable: &Variable) -> Check {
        let code = &self.module.code;
        require(!variable.space.is_buffer(), "it cannot be in a buffer")?;
        self.legal(variable.initializer.is_some() == (variable.space == Space::Constant), "only tables have values")?;
        let Some(value) = variable.initializer else { return Ok(()) };
        require(code[value].op.is_constant() && code.ty(value) == variable.ty, "it needs a constant of its type")?;
        self.floating(value)
    }

    fn all_are_used(&mut self) -> Check {
        let code = &self.module.code;
        for (value, inst) in code.insts.iter() {
            let needs_use = self.states[value] != State::Unseen && inst.ty != TypeId::VOID && !inst.op.is_floating();
            if needs_use && !self.used[value] && !inst.op.has_effect() {
                self.culprit = Some(value);
                return self.legal(false, "every instruction has an effect or a use");
            }
        }
        Ok(())
    }

    fn define(&mut self, value: Value) -> Check {
        require(self.states[value] == State::Unseen, "a value is defined twice")?;
        self.states[value] = State::Visible;
        self.visible.push(value);
        Ok(())
    }

    fn define_parameters(&mut self, params: &[Value]) -> Check {
        for &param in params {
            let Inst { op, ty, args, .. } = self.module.code[param];
            require(op == Op::Param && self.module.code[args].is_empty(), "a parameter must be a `Param`")?;
            require(typing::is_value_type(&self.module.types, ty), "a parameter cannot be void or laid out")?;
            self.legal(self.module.types.scalar_of(ty).is_some(), "parameters are scalars, vectors and matrices")?;
            self.define(param)?;
        }
        Ok(())
    }

    fn hide_from(&mut self, start: usize) {
        for value in self.visible.drain(start..) {
            self.states[value] = State::Gone;
        }
    }

    fn floating(&mut self, value: Value) -> Check {
        if std::mem::replace(&mut self.states[value], State::Visible) == State::Unseen {
            typing::check(self.module, value)?;
            self.module.code.args(value).iter().try_for_each(|&child| self.floating(child))?;
        }
        Ok(())
    }

    fn operand(&mut self, value: Value) -> Check {
        let Inst { op, ty, .. } = self.module.code[value];
        self.used[value] = true;
        if op.is_floating() && op != Op::Param {
            self.floating(value)?;
        }
        require(self.states[value] == State::Visible, "an operand is not in scope")?;
        let fits = match self.module.types[ty] {
            Type::Void => return Err("an operand has no value".into()),
            Type::Array { .. } | Type::Struct(_) => false,
            Type::Pointer(..) => matches!(op, Op::Access | Op::Contents | Op::Variable(_)),
            _ if self.module.types.is_handle(ty) => matches!(op, Op::Handle { .. }),
            _ => true,
        };
        self.legal(fits, "an operand is no aggregate, and a handle or pointer is made directly")
    }

    fn region(&mut self, region: Region, exits: Exits) -> Check {
        let (code, start) = (&self.module.code, self.visible.len());
        let insts = &code[region];
        require(insts.last().is_some_and(|&last| code[last].op.is_terminator()), "a region ends with a terminator")?;
        for (position, &value) in insts.iter().enumerate() {
            self.instruction(value, &insts[..position], position + 1 == insts.len(), exits)?;
            if let Some(merge) = self.construct(code[value].op, exits)? {
                self.culprit = Some(value);
                self.close_label(merge)?;
                let is_dead_end = code[insts[position + 1]].op == Op::Unreachable;
                self.legal(self.labels[merge].jumps > 0 || is_dead_end, "`Unreachable` follows an unused merge")?;
                self.define_parameters(code.params(merge))?;
            }
        }
        self.hide_from(start);
        Ok(())
    }

    fn instruction(&mut self, value: Value, before: &[Value], is_last: bool, exits: Exits) -> Check {
        let Module { code, types, .. } = self.module;
        let (Inst { op, ty, .. }, args) = (code[value], code.args(value));
        self.culprit = Some(value);
        require(!op.is_floating(), "a floating value is in a region")?;
        require(op.is_terminator() == is_last, "a terminator is in the middle of a region")?;
        args.iter().try_for_each(|&arg| self.operand(arg))?;
        typing::check(self.module, value)?;
        self.define(value)?;
        self.legal(!types.is_aggregate(ty), "aggregates exist only in memory")?;
        let bound = match op {
            not_legal!() => {
                return self.legal(false, "this operation does not exist");
            }
            Op::Jump(label) => {
                require(self.labels[label].is_open, "a jump goes to a label that is not in scope")?;
                self.labels[label].jumps += 1;
                return self
                    .legal([exits.own, exits.innermost_merge, exits.next].contains(&Some(label)), "no such jump");
            }
            Op::Return | Op::Discard => {
                let result = args.first().map_or(TypeId::VOID, |&arg| code.ty(arg));
                require(op == Op::Discard || result == self.result, "the result has the wrong type")?;
                return self.legal(!exits.in_continuing, "nothing leaves a continuing region");
            }
            Op::Residency => return require(before.contains(&args[0]), "the texel must be of the same region"),
            Op::Math(crate::MathOp::DotBytes) => {
                return self.legal(self.module.entry.has_byte_dots, "it is written out");
            }
            Op::Image(ImageOp::Sample, mask) if !self.module.entry.has_computed_offsets => {
                let offset = ImageOperands::unpack(mask, args).offset;
                return self.legal(offset.is_none_or(|offset| code[offset].op.is_constant()), "offsets are constant");
            }
            Op::Access => types.pointee(code.ty(args[0])).map_or(0, |(pointee, _)| types.child_count(pointee)),
            Op::ExtractDynamic | Op::InsertDynamic => types.child_count(code.ty(args[0])),
            Op::Handle { resource, .. } if let ResourceCount::Array(count) = self.module.resources[resource].count => {
                count
            }
            _ => 0,
        };
        let index = args.last().and_then(|&index| code.constant_bits(index));
        self.legal(bound == 0 || index.is_none_or(|index| index < bound.into()), "a constant index is in range")
    }

    fn open_label(&mut self, label: Label) -> Check {
        require(!self.labels[label].is_claimed, "a label belongs to two constructs")?;
        self.labels[label] = LabelState { is_claimed: true, is_open: true, jumps: 0 };
        Ok(())
    }

    fn close_label(&mut self, label: Label) -> Check {
        self.labels[label].is_open = false;
        let is_used = self.labels[label].jumps > 0;
        self.legal(is_used || self.module.code.params(label).is_empty(), "an unused label has no parameters")
    }

    /// Checks the regions of a construct, and gives its merge.
    fn construct(&mut self, op: Op, exits: Exits) -> Result<Option<Label>, String> {
        let code = &self.module.code;
        let merge = match op {
            Op::If(id) => code.ifs[id].merge,
            Op::Loop(id) => code.loops[id].merge,
            Op::Switch(id) => code.switches[id].merge,
            _ => return Ok(None),
        };
        self.open_label(merge)?;
        let breakable = Exits { own: None, innermost_merge: Some(merge), ..exits };
        match op {
            Op::If(id) => {
                self.region(code.ifs[id].then, Exits { own: Some(merge), ..exits })?;
                self.region(code.ifs[id].otherwise, Exits { own: Some(merge), ..exits })?;
            }
            Op::Loop(id) => self.repeated(code.loops[id], breakable)?,
            Op::Switch(id) => {
                let (Switch { cases, default, .. }, mut seen) = (&code.switches[id], FxHashSet::default());
                require(cases.iter().flat_map(|case| &case.values).all(|it| seen.insert(it)), "cases share a value")?;
                require(cases.iter().all(|case| !case.values.is_empty()), "a case has no value")?;
                cases
                    .iter()
                    .map(|case| case.body)
                    .chain([*default])
                    .try_for_each(|body| self.region(body, breakable))?;
            }
            _ => {}
        }
        Ok(Some(merge))
    }

    fn repeated(&mut self, Loop { header, body, next, continuing, .. }: Loop, exits: Exits) -> Check {
        let (code, start) = (&self.module.code, self.visible.len());
        self.open_label(header)?;
        self.open_label(next)?;
        self.define_parameters(code.params(header))?;
        self.region(body, Exits { next: Some(next), ..exits })?;
        self.close_label(next)?;
        self.define_parameters(code.params(next))?;
        self.region(continuing, Exits { own: Some(header), in_continuing: true, ..Exits::default() })?;
        self.labels[header].is_open = false;
        self.hide_from(start);
        self.legal(self.labels[header].jumps == 1, "a continuing region ends with a jump to the header")
    }
}
