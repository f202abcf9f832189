//! Statements.

use ast::{Declaration, StmtKind};
use hir::{Case, Expr, ExprKind, Loop, Scalar, Shape, Stmt, TypeId};
use ir::Hint;
use rustc_hash::FxHashSet;
use source::{Location, Problem};

use crate::checker::{Checker, poison};
use crate::constant::wrap;
use crate::flow::known_truth;

/// A `switch` whose body is being read.
struct OpenSwitch<'a> {
    selector: Scalar,
    /// Where the statements of the current case start.
    start: usize,
    cases: Vec<Case<'a>>,
    /// The labels of the current case; `None` is `default`.
    labels: Vec<Option<i64>>,
    seen: FxHashSet<Option<i64>>,
    hoisted: Vec<Stmt<'a>>,
}

fn holds_case(statement: &ast::Stmt) -> bool {
    match statement.kind {
        StmtKind::Case(_) => true,
        StmtKind::Block(statements) => statements.iter().any(holds_case),
        _ => false,
    }
}

impl<'a> Checker<'a> {
    /// The statements that `check` adds, as a list of their own.
    pub fn collect(&mut self, check: impl FnOnce(&mut Self)) -> &'a [Stmt<'a>] {
        let start = self.statements.len();
        check(self);
        self.take_statements(start)
    }

    fn take_statements(&mut self, start: usize) -> &'a [Stmt<'a>] {
        let statements = self.keep_all(&self.statements[start..]);
        self.statements.truncate(start);
        statements
    }

    /// The body of an `if` or a loop.
    fn branch(&mut self, statement: &'a ast::Stmt<'a>, is_dead: bool) -> &'a [Stmt<'a>] {
        let was_dead = self.body.is_dead;
        self.body.is_dead |= is_dead;
        let statements = self.collect(|this| match statement.kind {
            StmtKind::Declaration(_) | StmtKind::For { .. } => this.in_new_scope(|this| this.statement(statement)),
            _ => this.statement(statement),
        });
        self.body.is_dead = was_dead;
        statements
    }

    pub fn statement(&mut self, statement: &'a ast::Stmt<'a>) {
        let (outer, leaks) =
            (self.body.extent, matches!(statement.kind, StmtKind::For { .. }) && !self.language.is_2021());
        if statement.end != Location::UNKNOWN && !leaks {
            self.body.extent = [statement.location, statement.end];
        }
        self.nested(statement.location, |this| this.unguarded_statement(statement));
        self.body.extent = outer;
    }

    fn unguarded_statement(&mut self, statement: &'a ast::Stmt<'a>) {
        let location = statement.location;
        if !statement.attributes.is_empty() {
            self.warn_of_statement_attributes(statement);
        }
        match statement.kind {
            StmtKind::Empty => {}
            StmtKind::Expr(written) => {
                let value = self.unused(written);
                if value.ty != TypeId::STRING {
                    self.statements.push(Stmt::Expr(self.keep(self.concrete(value))));
                }
            }
            StmtKind::Declaration(Declaration::Variables(variables)) => self.local_variables(variables),
            StmtKind::Declaration(Declaration::Function(function)) if function.body.is_some() => {
                self.error(Problem::InvalidDeclaration, location, "a function cannot be defined inside another");
            }
            StmtKind::Declaration(Declaration::Buffer(_) | Declaration::Namespace(..) | Declaration::Template(_)) => {
                self.error(Problem::InvalidDeclaration, location, "this cannot be declared inside a function");
            }
            StmtKind::Declaration(prototype @ Declaration::Function(_)) => {
                self.in_scope(self.scopes.enclosing_namespace(self.scope), |this| this.declaration(prototype));
            }
            StmtKind::Declaration(declaration) => self.declaration(declaration),
            StmtKind::Block(statements) => {
                self.in_new_scope(|this| statements.iter().for_each(|statement| this.statement(statement)));
            }
            StmtKind::If(condition, then, otherwise) => {
                let hint = self.hint(statement.attributes, "flatten", "branch");
                self.around(condition, |this| this.if_statement(condition, then, otherwise, hint));
            }
            StmtKind::For { start, condition, step, body } if self.language.is_2021() => self.in_new_scope(|this| {
                this.statement(start);
                this.loop_statement(statement, condition, step, body);
            }),
            StmtKind::For { start, condition, step, body } => {
                self.scopes.declaring_loop_variables = true;
                self.statement(start);
                self.scopes.declaring_loop_variables = false;
                self.loop_statement(statement, condition, step, body);
            }
            StmtKind::While(condition, body) => self.loop_statement(statement, Some(condition), None, body),
            StmtKind::DoWhile(body, condition) => {
                let (hint, body) = (self.loop_hint(statement), self.loop_body(body));
                let condition = self.expression(condition);
                let condition = Some(self.truth(condition));
                let repeated = Loop { condition, tests_last: true, body, step: None, hint, location };
                self.warn_of_unroll_count(statement.attributes, &repeated);
                self.statements.push(Stmt::Loop(self.keep(repeated)));
            }
            StmtKind::Switch(selector, body) => self.in_new_scope(|this| this.switch(selector, body)),
            StmtKind::Case(_) if self.body.in_switch => {
                _ = self.unsupported(location, "a case label inside an 'if' or a loop")
            }
            StmtKind::Case(_) => self.error(Problem::MisplacedStatement, location, "this label is not in a switch"),
            StmtKind::Break if self.body.in_loop || self.body.in_switch => self.statements.push(Stmt::Break),
            StmtKind::Break => {
                self.error(Problem::MisplacedStatement, location, "'break' is not in a loop or a switch")
            }
            StmtKind::Continue if self.body.in_loop => self.statements.push(Stmt::Continue),
            StmtKind::Continue => self.error(Problem::MisplacedStatement, location, "'continue' is not in a loop"),
            StmtKind::Discard => self.statements.push(Stmt::Discard(location)),
            StmtKind::Return(value) => self.return_statement(value, location),
        }
    }

    /// Gives a condition that declares a variable its scope.
    fn around(&mut self, condition: ast::Condition<'a>, check: impl FnOnce(&mut Self)) {
        if matches!(condition.kind, StmtKind::Expr(_)) { check(self) } else { self.in_new_scope(check) }
    }

    fn condition_value(&mut self, condition: ast::Condition<'a>) -> Expr<'a> {
        match condition.kind {
            StmtKind::Expr(written) => self.expression(written),
            StmtKind::Declaration(Declaration::Variables(ast::Variables { declarators: [only], .. })) => {
                self.statement(condition);
                let name = only.name.map(|name| ast::Expr { kind: ast::ExprKind::Name(name), location: only.location });
                name.map_or(poison(only.location), |name| self.expression(&name))
            }
            _ => self.fail(Problem::InvalidCondition, condition.location, "a condition declares one variable at most"),
        }
    }

    fn truth(&mut self, value: Expr<'a>) -> &'a Expr<'a> {
        let value = match self.types.numeric(value.ty) {
            Some((_, shape)) if shape.count() > 1 => {
                let message =
                    format!("a condition must be a scalar, not '{}'; use any() or all()", self.show(value.ty));
                self.fail(Problem::InvalidCondition, value.location, message)
            }
            _ => self.implicit(value, TypeId::BOOL),
        };
        self.keep(value)
    }

    fn if_statement(
        &mut self,
        condition: ast::Condition<'a>,
        then: &'a ast::Stmt<'a>,
        otherwise: Option<&'a ast::Stmt<'a>>,
        hint: Hint,
    ) {
        let condition = self.condition_value(condition);
        let condition = self.truth(condition);
        let truth = known_truth(condition);
        let then = self.branch(then, truth == Some(false));
        let otherwise = otherwise.map_or(&[][..], |otherwise| self.branch(otherwise, truth == Some(true)));
        self.statements.push(Stmt::If { condition, then, otherwise, hint });
    }

    fn loop_hint(&mut self, statement: &ast::Stmt<'a>) -> Hint {
        self.hint(statement.attributes, "unroll", "loop fastopt")
    }

    fn loop_body(&mut self, body: &'a ast::Stmt<'a>) -> &'a [Stmt<'a>] {
        let was_in_loop = std::mem::replace(&mut self.body.in_loop, true);
        let body = self.branch(body, false);
        self.body.in_loop = was_in_loop;
        body
    }

    fn loop_statement(
        &mut self,
        statement: &ast::Stmt<'a>,
        condition: Option<ast::Condition<'a>>,
        step: Option<&ast::Expr<'a>>,
        body: &'a ast::Stmt<'a>,
    ) {
        let (hint, location) = (self.loop_hint(statement), statement.location);
        let check = |this: &mut Self| {
            let condition = condition.map(|condition| this.loop_condition(condition));
            let step = step.map(|step| this.unused(step)).map(|step| this.keep(this.concrete(step)));
            let repeated = Loop { condition, tests_last: false, body: this.loop_body(body), step, hint, location };
            this.warn_of_unroll_count(statement.attributes, &repeated);
            this.statements.push(Stmt::Loop(this.keep(repeated)));
        };
        match condition {
            Some(condition) => self.around(condition, check),
            None => check(self),
        }
    }

    /// A variable that the condition declares is declared before the loop, and assigned on each pass.
    fn loop_condition(&mut self, condition: ast::Condition<'a>) -> &'a Expr<'a> {
        let start = self.statements.len();
        let mut value = self.condition_value(condition);
        if let [.., Stmt::Declare(id, Some(initializer))] = self.statements[start..] {
            self.statements.pop();
            self.statements.push(Stmt::Declare(id, None));
            value = self.assign_local(id, initializer);
        }
        self.truth(value)
    }

    pub fn assign_local(&mut self, id: hir::LocalId, value: &'a Expr<'a>) -> Expr<'a> {
        self.body.locals[id].is_written = true;
        let place = self.keep(Expr { kind: ExprKind::Local(id), ..*value });
        Expr { kind: ExprKind::Assign(place, value), ..*value }
    }

    fn switch(&mut self, selector: ast::Condition<'a>, body: &'a [ast::Stmt<'a>]) {
        let value = self.condition_value(selector);
        let (scalar, value) = match self.types.numeric(value.ty) {
            Some((scalar, shape)) if shape.count() == 1 => {
                let scalar = if scalar.is_integer() { scalar.concrete() } else { Scalar::Int };
                (scalar, self.cast_numeric(value, scalar, Shape::Scalar))
            }
            _ if value.ty == TypeId::ERROR => (Scalar::Int64, value),
            _ => (
                Scalar::Int64,
                self.fail(Problem::InvalidCondition, value.location, "a switch needs an integer scalar"),
            ),
        };
        let mut switch = OpenSwitch {
            selector: scalar,
            start: self.statements.len(),
            cases: Vec::new(),
            labels: Vec::new(),
            seen: FxHashSet::default(),
            hoisted: Vec::new(),
        };
        let was_in_switch = std::mem::replace(&mut self.body.in_switch, true);
        self.switch_body(&mut switch, body);
        self.close_case(&mut switch);
        self.body.in_switch = was_in_switch;
        self.statements.append(&mut switch.hoisted);
        self.statements.push(Stmt::Switch(self.keep(value), self.keep_all(&switch.cases)));
    }

    fn switch_body(&mut self, switch: &mut OpenSwitch<'a>, body: &'a [ast::Stmt<'a>]) {
        for statement in body {
            match statement.kind {
                StmtKind::Case(label) => self.case_label(switch, label, statement.location),
                StmtKind::Block(inner) if holds_case(statement) => {
                    self.in_new_scope(|this| this.switch_body(switch, inner))
                }
                StmtKind::Declaration(_) | StmtKind::For { .. } => {
                    // Later cases see these variables too.
                    for &declared in self.collect(|this| this.statement(statement)) {
                        let Stmt::Declare(id, initializer) = declared else {
                            self.statements.push(declared);
                            continue;
                        };
                        switch.hoisted.push(Stmt::Declare(id, None));
                        if let Some(assignment) = initializer.map(|value| self.assign_local(id, value)) {
                            self.statements.push(Stmt::Expr(self.keep(assignment)));
                        }
                    }
                }
                _ => self.statement(statement),
            }
        }
    }

    fn case_label(&mut self, switch: &mut OpenSwitch<'a>, label: Option<&ast::Expr<'a>>, location: Location) {
        if self.statements.len() > switch.start {
            self.close_case(switch);
        }
        let value = match label.map(|label| self.constant_integer(label, "a case label")) {
            Some(None) => return,
            value => value.flatten().map(|value| wrap(value, switch.selector)),
        };
        if !switch.seen.insert(value) {
            return self.error(Problem::DuplicateCase, location, "this switch has the same label already");
        }
        switch.labels.push(value);
    }

    /// Statements before the first label never run, and are dropped.
    fn close_case(&mut self, switch: &mut OpenSwitch<'a>) {
        let (body, is_default) = (self.take_statements(switch.start), switch.labels.contains(&None));
        if !switch.labels.is_empty() {
            let values: Vec<i64> = switch.labels.drain(..).flatten().collect();
            switch.cases.push(Case { values: self.keep_all(&values), is_default, body });
        }
    }

    fn return_statement(&mut self, value: Option<&ast::Expr<'a>>, location: Location) {
        let result = self.body.function.map_or(TypeId::VOID, |id| self.functions[id].result);
        let value = match (value, result) {
            (None, TypeId::VOID | TypeId::ERROR) => None,
            (None, _) => {
                Some(self.fail(Problem::InvalidReturn, location, format!("a '{}' must be returned", self.show(result))))
            }
            (Some(written), TypeId::VOID) => {
                let value = self.expression(written);
                if value.ty != TypeId::VOID && value.ty != TypeId::ERROR {
                    self.error(Problem::InvalidReturn, location, "a 'void' function cannot return a value");
                }
                self.statements.push(Stmt::Expr(self.keep(value)));
                None
            }
            (Some(written), _) => {
                let value = self.value_for(written, result);
                let declared =
                    self.body.function.map_or(self.no_decorations, |id| self.functions[id].result_decorations);
                Some(self.viewed_as(value, declared.modifiers))
            }
        };
        self.statements.push(Stmt::Return(value.map(|value| self.keep(value))));
    }
}
