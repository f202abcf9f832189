//! Control flow as C's statements. Label parameters are variables, assigned before each jump.

use ir::{Code, Hint, If, Label, Loop, Op, Region, Switch, TypeId, UnaryOp, Value};
use smallvec::SmallVec;

use crate::schedule::Role;
use crate::{Dialect, Expressions, Precedence, Printer};

pub trait Statements<'a>: Dialect<'a> + Sized {
    /// Writes the statements of the entry function.
    fn body(&mut self) {
        let module = self.printer().module;
        let insts = &module.code[module.body()];
        Flow { writer: self, code: &module.code, returning: None }.instructions(&insts[..insts.len() - 1]);
        self.leave(true);
    }
}

impl<'a, D: Dialect<'a>> Statements<'a> for D {}

/// One assignment of a jump.
#[derive(Clone, Copy)]
struct Move {
    param: Value,
    argument: Value,
    /// The argument reads a variable that an earlier move writes, so it is computed beforehand.
    saved: bool,
}

type Moves = SmallVec<[Move; 8]>;

/// The assignments of a jump that change something.
fn changes<'p>(printer: &'p Printer, jump: Value, label: Label) -> impl Iterator<Item = Move> + 'p {
    let (code, schedule) = (&printer.module.code, &printer.schedule);
    (code.params(label).iter().zip(code.args(jump)))
        .filter(|&(&param, &argument)| schedule.variable(param) != schedule.variable(argument))
        .map(|(&param, &argument)| Move { param, argument, saved: false })
}

/// A jump assigns all its parameters at once. This orders the assignments to the same effect.
fn moves(printer: &mut Printer, jump: Value, label: Label) -> Moves {
    let mut moves: Moves = changes(printer, jump, label).collect();
    if moves.len() > 1 && printer.schedule.labels[label].role != Role::Merge && mark_conflicts(printer, &mut moves) {
        moves.reverse();
        mark_conflicts(printer, &mut moves);
    }
    moves
}

fn mark_conflicts(printer: &mut Printer, moves: &mut [Move]) -> bool {
    printer.assignments += 1;
    for step in moves.iter_mut() {
        step.saved = reads_written(printer, step.argument);
        let variable = printer.schedule.variable(step.param);
        printer.schedule.values[variable].written_by = printer.assignments;
    }
    moves.iter().any(|step| step.saved)
}

fn reads_written(printer: &Printer, value: Value) -> bool {
    if printer.is_inlined(value) {
        return printer.module.code.args(value).iter().any(|&operand| reads_written(printer, operand));
    }
    printer.schedule.values[printer.schedule.variable(value)].written_by == printer.assignments
}

/// Whether a round that runs to its end gives this parameter of a loop the value of an earlier one.
fn copies_earlier_variable(code: &Code, construct: Loop, at: usize) -> bool {
    let passed = |region: Region, label: Label, at: usize| {
        let jump = *code[region].last().filter(|&&jump| code[jump].op == Op::Jump(label))?;
        Some(code.args(jump)[at])
    };
    // Labels number their parameters in order.
    let position = |label: Label, value: Value| code.params(label).binary_search(&value).ok();
    let next = passed(construct.continuing, construct.header, at);
    let from_body = next.and_then(|next| passed(construct.body, construct.next, position(construct.next, next)?));
    from_body.or(next).and_then(|source| position(construct.header, source)).is_some_and(|source| source < at)
}

/// An `If` with an arm that only leaves: the other arm needs no block.
struct Guard {
    condition: Value,
    leaves_if: bool,
    exit: Value,
    rest: Region,
}

struct Flow<'w, 'a, D> {
    writer: &'w mut D,
    code: &'a Code,
    /// The open `switch` that may hold no return. Its name is that of the flag that stands for one.
    returning: Option<Value>,
}

impl<'a, D: Dialect<'a>> Flow<'_, 'a, D> {
    fn region(&mut self, region: Region) {
        self.instructions(&self.code[region]);
    }

    fn instructions(&mut self, insts: &'a [Value]) {
        let code = self.code;
        for &value in insts {
            if !self.is_written(value) {
                continue;
            }
            self.writer.printer().mark_line(code[value].location);
            match code[value].op {
                Op::If(id) => self.branch(value, code.ifs[id]),
                Op::Loop(id) => {
                    self.repeat(value, code.loops[id]);
                    self.pass_on_return(value, code.loops[id].merge);
                }
                Op::Switch(id) => {
                    self.switch(value, &code.switches[id]);
                    self.pass_on_return(value, code.switches[id].merge);
                }
                Op::Jump(label) => self.jump(value, label),
                Op::Return => self.leave(),
                _ => self.writer.statement(value),
            }
        }
    }

    fn leave(&mut self) {
        let Some(flag) = self.returning else { return self.writer.leave(false) };
        self.writer.text().line();
        self.writer.printer().name(flag).put(" = true").end().line().put("break").end();
    }

    /// After a loop or switch that a return has only broken out of, takes that return further.
    fn pass_on_return(&mut self, construct: Value, merge: Label) {
        let Some(flag) = self.returning.filter(|_| self.writer.printer().schedule.labels[merge].returns) else {
            return;
        };
        self.writer.text().line().put("if (");
        self.writer.printer().name(flag).char(')').open();
        if flag == construct {
            self.returning = None;
            self.writer.leave(false);
        } else {
            self.writer.text().line().put("break").end();
        }
        self.writer.text().close().char('\n');
    }

    /// Whether an instruction gives any line.
    fn is_written(&mut self, value: Value) -> bool {
        let printer = self.writer.printer();
        match self.code[value].op {
            Op::Unreachable => false,
            Op::Jump(label) if printer.is_inlined(value) => changes(printer, value, label).next().is_some(),
            _ => !printer.is_inlined(value),
        }
    }

    /// The instructions from the first that gives a line.
    fn written(&mut self, insts: &'a [Value]) -> &'a [Value] {
        &insts[insts.iter().position(|&value| self.is_written(value)).unwrap_or(insts.len())..]
    }

    fn is_empty(&mut self, region: Region) -> bool {
        self.written(&self.code[region]).is_empty()
    }

    fn has_own_variable(&mut self, param: Value) -> bool {
        self.writer.printer().schedule.values[param].shares.is_none()
    }

    fn declare_params(&mut self, label: Label) {
        for &param in self.code.params(label) {
            if self.has_own_variable(param) {
                self.writer.declare(param).text().end();
            }
        }
    }

    fn jump(&mut self, jump: Value, label: Label) {
        let moves = moves(self.writer.printer(), jump, label);
        // Two jumps may save the same variable in one block, so the name holds the jump's number.
        for step in moves.iter().filter(|step| step.saved) {
            self.writer.text().line();
            self.writer.variable_type(self.code.ty(step.param), step.param);
            self.writer.put(" ").printer().temporary(step.param).char('_').unsigned(jump.0).put(" = ");
            self.writer.argument(step.argument).text().end();
        }
        for step in &moves {
            self.writer.text().line();
            self.writer.printer().name(step.param).put(" = ");
            if step.saved {
                self.writer.printer().temporary(step.param).char('_').unsigned(jump.0).end();
            } else {
                self.writer.argument(step.argument).text().end();
            }
        }
        let printer = self.writer.printer();
        if !printer.is_inlined(jump) {
            let is_next = printer.schedule.labels[label].role == Role::Next;
            printer.text.line().put(if is_next { "continue" } else { "break" }).end();
        }
    }

    fn condition(&mut self, condition: Value, expected: bool) {
        let is_negation = self.code[condition].op == Op::Unary(UnaryOp::Not);
        match expected {
            true => self.writer.argument(condition),
            false if is_negation && self.writer.printer().is_inlined(condition) => {
                self.writer.argument(self.code.args(condition)[0])
            }
            false => self.writer.prefix("!", condition, Precedence::Any),
        };
    }

    fn guard(&mut self, value: Value, construct: If) -> Option<Guard> {
        let condition = self.code.args(value)[0];
        let arms = [(true, construct.then, construct.otherwise), (false, construct.otherwise, construct.then)];
        arms.into_iter().find_map(|(leaves_if, arm, rest)| {
            let &[exit] = self.written(&self.code[arm]) else { return None };
            (self.code[exit].op.is_terminator() && !self.writer.printer().is_inlined(exit)).then_some(Guard {
                condition,
                leaves_if,
                exit,
                rest,
            })
        })
    }

    fn open_if(&mut self, hint: Hint, condition: Value, expected: bool) {
        self.writer.hint(hint, false);
        self.writer.put("if (");
        self.condition(condition, expected);
        self.writer.put(")").text().open();
    }

    fn branch(&mut self, mut value: Value, mut construct: If) {
        self.declare_params(construct.merge);
        self.writer.text().line();
        if let Some(guard) = self.guard(value, construct) {
            self.open_if(construct.hint, guard.condition, guard.leaves_if);
            self.region(if guard.leaves_if { construct.then } else { construct.otherwise });
            self.writer.text().close().char('\n');
            return self.region(guard.rest);
        }
        loop {
            let has_then = !self.is_empty(construct.then);
            self.open_if(construct.hint, self.code.args(value)[0], has_then);
            self.region(if has_then { construct.then } else { construct.otherwise });
            self.writer.text().close();
            if !has_then || self.is_empty(construct.otherwise) {
                break;
            }
            if let Some(inner) = self.lone_if(construct.otherwise) {
                self.writer.put(" else ");
                (value, construct) = inner;
                continue;
            }
            self.writer.put(" else").text().open();
            self.region(construct.otherwise);
            self.writer.text().close();
            break;
        }
        self.writer.put("\n");
    }

    /// The `If` that is a region's only statement.
    fn lone_if(&mut self, region: Region) -> Option<(Value, If)> {
        let (&first, rest) = self.written(&self.code[region]).split_first()?;
        let Op::If(id) = self.code[first].op else { return None };
        let construct = self.code.ifs[id];
        let declares = self.code.params(construct.merge).iter().any(|&param| self.has_own_variable(param));
        (!declares && self.written(rest).is_empty() && !self.writer.printer().has_lines()).then_some((first, construct))
    }

    /// The assignments of a `continuing` region, if it is nothing more and they fit the head of a `for`.
    fn steps(&mut self, construct: Loop) -> Option<Moves> {
        match *self.written(&self.code[construct.continuing]) {
            [] => Some(Moves::new()),
            [jump] if self.code[jump].op == Op::Jump(construct.header) => {
                Some(moves(self.writer.printer(), jump, construct.header))
                    .filter(|moves| !moves.iter().any(|step| step.saved))
            }
            _ => None,
        }
    }

    /// The test that starts a loop's body and does nothing but end the loop, with its merge.
    fn loop_test(&mut self, first: Value, merge: Label) -> Option<(Guard, Label)> {
        let Op::If(id) = self.code[first].op else { return None };
        let guard = self.guard(first, self.code.ifs[id])?;
        let only_breaks = self.code[guard.exit].op == Op::Jump(merge)
            && changes(self.writer.printer(), guard.exit, merge).next().is_none();
        only_breaks.then_some((guard, self.code.ifs[id].merge))
    }

    fn repeat(&mut self, value: Value, construct: Loop) {
        let code = self.code;
        // Wine's vkd3d sets a loop's variables in the order of their declarations, so copies of the others go first.
        for copies in [true, false] {
            for (at, (&param, &initial)) in code.params(construct.header).iter().zip(code.args(value)).enumerate() {
                if copies_earlier_variable(code, construct, at) == copies {
                    self.writer.declare(param).put(" = ").argument(initial).text().end();
                }
            }
        }
        self.declare_params(construct.next);
        self.declare_params(construct.merge);
        let steps = self.steps(construct);
        if steps.is_none() && self.writer.printer().schedule.labels[construct.next].explicit_jumps > 0 {
            return self.rotated_loop(value, construct);
        }

        let mut body = self.written(&code[construct.body]);
        let test = body.first().and_then(|&first| self.loop_test(first, construct.merge));
        self.writer.text().line();
        self.writer.hint(construct.hint, true);
        let is_while = test.is_some() && steps.as_ref().is_none_or(|steps| steps.is_empty());
        self.writer.put(if is_while { "while (" } else { "for (;" });
        if let Some((guard, _)) = &test {
            self.writer.put(if is_while { "" } else { " " });
            self.condition(guard.condition, !guard.leaves_if);
        }
        self.writer.put(if is_while { "" } else { ";" });
        for (at, step) in steps.iter().flatten().enumerate() {
            self.writer.put(if at == 0 { " " } else { ", " }).printer().name(step.param).put(" = ");
            self.writer.argument(step.argument);
        }
        self.writer.put(")").text().open();
        if let Some((guard, merge)) = test {
            self.declare_params(merge);
            self.region(guard.rest);
            body = &body[1..];
        }
        self.instructions(body);
        if steps.is_none() {
            self.region(construct.continuing);
        }
        self.writer.text().close().char('\n');
    }

    /// `continue` would skip statements at the end of the loop, so they start every round but the first.
    fn rotated_loop(&mut self, value: Value, construct: Loop) {
        self.writer.text().line();
        self.writer.hint(construct.hint, true);
        self.writer.put("for (bool ").printer().name(value).put(" = false;; ");
        self.writer.printer().name(value).put(" = true)").open().line().put("if (");
        self.writer.printer().name(value).char(')').open();
        self.region(construct.continuing);
        self.writer.text().close().char('\n');
        self.region(construct.body);
        self.writer.text().close().char('\n');
    }

    fn switch(&mut self, value: Value, construct: &'a Switch) {
        let (selector, merge) = (self.code.args(value)[0], self.writer.printer().schedule.labels[construct.merge]);
        self.declare_params(construct.merge);
        if construct.cases.is_empty() && !merge.crossed {
            self.writer.text().line().put("do").open();
            self.region(construct.default);
            self.writer.text().close().put(" while (false)").end();
            return;
        }
        if merge.returns && !D::RETURNS_IN_SWITCH && self.returning.is_none() {
            self.returning = Some(value);
            self.writer.text().line().put("bool ");
            self.writer.printer().name(value).put(" = false").end();
        }
        self.writer.text().line().put("switch (");
        self.writer.argument(selector).put(")").text().open();
        let is_signed = self.code.ty(selector) == TypeId::I32;
        for case in construct.cases.iter().filter(|case| !case.values.is_empty()) {
            for (at, &bits) in case.values.iter().enumerate() {
                let text = self.writer.text();
                text.put(if at == 0 { "" } else { "\n" }).line().put("case ");
                match bits as i32 {
                    _ if !is_signed => text.unsigned(bits).put("u:"),
                    i32::MIN => text.put("-2147483647 - 1:"),
                    number => text.signed(number.into()).put(":"),
                };
            }
            self.case(case.body);
        }
        self.writer.text().line().put("default:");
        self.case(construct.default);
        self.writer.text().close().char('\n');
    }

    fn case(&mut self, body: Region) {
        self.writer.text().open();
        self.region(body);
        // Some compilers refuse a case that only seems to fall through.
        if self.code[body].last().is_some_and(|&last| self.code[last].op == Op::Unreachable) {
            self.writer.text().line().put("break").end();
        }
        self.writer.text().close().char('\n');
    }
}
