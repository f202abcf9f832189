//! Whether control can reach the end of a list of statements.

use hir::{Constant, Expr, ExprKind, Stmt};

pub fn known_truth(condition: &Expr) -> Option<bool> {
    if let ExprKind::Constant(Constant::Integer(value)) = condition.kind { Some(value != 0) } else { None }
}

/// The ways in which control can leave some statements, other than by returning.
#[derive(Clone, Copy, Default)]
struct Exits {
    end: bool,
    breaks: bool,
    continues: bool,
}

pub fn completes(statements: &[Stmt]) -> bool {
    !matches!(statements.last(), Some(Stmt::Return(_))) && exits(statements).end
}

fn exits(statements: &[Stmt]) -> Exits {
    let mut all = Exits { end: true, ..Exits::default() };
    for statement in statements {
        let one = exits_of(statement);
        all = Exits { end: one.end, breaks: all.breaks | one.breaks, continues: all.continues | one.continues };
        if !all.end {
            break;
        }
    }
    all
}

fn exits_of(statement: &Stmt) -> Exits {
    let none = Exits::default();
    match *statement {
        Stmt::Return(_) => none,
        Stmt::Break => Exits { breaks: true, ..none },
        Stmt::Continue => Exits { continues: true, ..none },
        Stmt::If { condition, then, otherwise, .. } => match known_truth(condition) {
            Some(truth) => exits(if truth { then } else { otherwise }),
            None => {
                let (a, b) = (exits(then), exits(otherwise));
                Exits { end: a.end | b.end, breaks: a.breaks | b.breaks, continues: a.continues | b.continues }
            }
        },
        Stmt::Loop(repeated) => {
            let body = exits(repeated.body);
            let is_tested = !repeated.tests_last || body.end || body.continues;
            let can_fail = repeated.condition.is_some_and(|condition| known_truth(condition) != Some(true));
            Exits { end: body.breaks || is_tested && can_fail, ..none }
        }
        Stmt::Switch(_, cases) => {
            let mut all = Exits { end: !cases.iter().any(|case| case.is_default), ..none };
            for (index, case) in cases.iter().enumerate() {
                let body = exits(case.body);
                all.end |= body.breaks || body.end && index + 1 == cases.len();
                all.continues |= body.continues;
            }
            all
        }
        _ => Exits { end: true, ..none },
    }
}
