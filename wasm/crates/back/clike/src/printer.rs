use ir::{Hint, Location, Module, NameId, TypeId, Value};
use source::SourceMap;

use crate::locals::{self, Local};
use crate::schedule::Schedule;
use crate::{LocalId, Precedence, Spelling, Surroundings, Text};

/// The text of a function's body, and what is known of its values.
#[derive(Debug)]
pub struct Printer<'a> {
    pub module: &'a Module,
    /// Starts one level in.
    pub text: Text,
    pub(crate) schedule: Schedule,
    pub(crate) assignments: u32,
    temporaries: u32,
    locals: Vec<Local>,
    lines: Option<&'a SourceMap>,
    file: Option<&'a str>,
}

impl<'a> Printer<'a> {
    /// With `lines`, each statement gets a `#line`. `spelling` is usually [`Spelling::of`] with a few exceptions.
    pub fn new(module: &'a Module, lines: Option<&'a SourceMap>, spelling: impl Fn(Value) -> Spelling) -> Self {
        let schedule = Schedule::new(module, spelling);
        let (text, locals) = (Text::new(4096, 1), Vec::new());
        Self { module, text, schedule, assignments: 0, temporaries: 0, locals, lines, file: None }
    }

    /// Whether the instruction is written where it is used, rather than by name.
    #[inline]
    pub fn is_inlined(&self, value: Value) -> bool {
        self.schedule.values[value].inlined
    }

    pub fn is_used(&self, value: Value) -> bool {
        self.schedule.values[value].uses != 0
    }

    /// Writes the name of a value's variable: the source's, or else that of a temporary.
    pub fn name(&mut self, value: Value) -> &mut Text {
        let variable = self.schedule.variable(value);
        let name = self.module.code[variable].name;
        if !name.is_some() {
            return self.temporary(value);
        }
        let local = self.schedule.values[variable].local.unwrap_or_else(|| self.local(name, false));
        self.schedule.values[variable].local = Some(local);
        self.text.gap(local)
    }

    /// A variable that goes by a name from the source. Outside the function it may need a suffix.
    pub fn local(&mut self, name: NameId, needs_suffix: bool) -> LocalId {
        if self.locals.is_empty() {
            self.locals.reserve(32);
            self.text.reserve_gaps(128);
        }
        self.locals.push(Local { name, needs_suffix });
        LocalId(self.locals.len() as u32 - 1)
    }

    /// The whole output, with the names of its locals.
    pub fn finish(&self, text: Text, surroundings: Surroundings) -> String {
        locals::fill(text, &self.locals, &self.module.names, surroundings)
    }

    /// Writes an underscore and a number. A writer may add a suffix to name a helper variable of that value.
    pub fn temporary(&mut self, value: Value) -> &mut Text {
        let variable = self.schedule.variable(value);
        let number = &mut self.schedule.values[variable].number;
        if *number == 0 {
            self.temporaries += 1;
            *number = self.temporaries;
        }
        self.text.char('_').unsigned(*number)
    }

    pub(crate) fn has_lines(&self) -> bool {
        self.lines.is_some()
    }

    pub(crate) fn mark_line(&mut self, location: Location) {
        let Some(position) = self.lines.and_then(|lines| lines.position(location)) else { return };
        self.text.put("#line ").unsigned(position.line.max(1));
        if self.file.replace(position.file) != Some(position.file) {
            self.text.char(' ').quoted(position.file);
        }
        self.text.char('\n');
    }
}

/// One language's spelling. A writer keeps its first error and writes on, so nothing here returns one.
pub trait Dialect<'a> {
    /// Otherwise a return inside a `switch` sets a flag and breaks, and takes place after it.
    const RETURNS_IN_SWITCH: bool = true;

    fn printer(&mut self) -> &mut Printer<'a>;

    /// Writes the type of a variable that holds `value`: a scalar, a vector or a matrix.
    fn variable_type(&mut self, ty: TypeId, value: Value);

    /// Writes an instruction or a constant itself, in parentheses if it binds less tightly than `context`.
    fn expression(&mut self, value: Value, context: Precedence);

    /// Writes whole lines for an instruction that is not inlined and is no control flow. For most that is
    /// [`Expressions::define`](crate::Expressions::define).
    fn statement(&mut self, value: Value);

    /// Writes whole lines that leave the function. At its very end, `is_last` is set.
    fn leave(&mut self, is_last: bool);

    /// Writes what stands before an `if` or a loop on its line.
    fn hint(&mut self, _hint: Hint, _is_loop: bool) {}
}
