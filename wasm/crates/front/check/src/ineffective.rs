//! Warnings for attributes that are accepted, and then do nothing.

use ast::{Attribute, StmtKind};
use hir::{BinaryOp, Constant, Expr, ExprKind, FunctionId, Loop, Stmt};
use ir::Stage;
use source::Problem;

use crate::checker::Checker;

/// The attributes that only some stages have.
const OF_STAGES: &str = "numthreads wavesize earlydepthstencil waveopsincludehelperlanes post_depth_coverage domain \
    instance maxvertexcount maxtessfactor outputcontrolpoints outputtopology partitioning patchconstantfunc";

fn attributes_of(stage: Stage) -> &'static str {
    match stage {
        Stage::Fragment => "earlydepthstencil waveopsincludehelperlanes post_depth_coverage",
        Stage::Compute | Stage::Task => "numthreads wavesize",
        Stage::Mesh => "numthreads wavesize outputtopology",
        Stage::Geometry => "instance maxvertexcount",
        Stage::TessellationControl => {
            "domain maxtessfactor outputcontrolpoints outputtopology partitioning patchconstantfunc"
        }
        Stage::TessellationEvaluation => "domain",
        Stage::Vertex | ir::ray_stages!() => "",
    }
}

impl<'a> Checker<'a> {
    #[cold]
    pub fn warn_of_ineffective(&mut self, attribute: &Attribute, reason: &str) {
        let message = format!("the attribute '{}' is ignored: {reason}", self.name(attribute.name.symbol));
        self.warn(Problem::IneffectiveAttribute, attribute.name.location, message);
    }

    #[inline(never)]
    pub fn warn_of_entry_attributes(&mut self, stage: Stage, attributes: &[Attribute]) {
        for attribute in attributes {
            if self.is_among(attribute, OF_STAGES) && !self.is_among(attribute, attributes_of(stage)) {
                self.warn_of_ineffective(attribute, &format!("this is {}", stage.description()));
            } else if self.is_among(attribute, "clipplanes") && !self.direct3d {
                self.warn_of_ineffective(attribute, "write the distances to 'SV_ClipDistance'");
            }
        }
    }

    /// Takes a function that the entry point reaches.
    #[inline(never)]
    pub fn warn_of_function_attributes(&mut self, id: FunctionId) {
        let info = &self.function_info[id];
        for attribute in info.declaration.attributes.iter().chain(info.definition.map_or(&[][..], |it| it.attributes)) {
            if self.is_among(attribute, "noinline") {
                self.warn_of_ineffective(attribute, "every call is inlined");
            } else if self.is_among(attribute, "experimental") {
                self.warn_of_ineffective(attribute, "no output holds it");
            }
        }
    }

    /// Those of an `if` and a loop are read as hints.
    #[inline(never)]
    pub fn warn_of_statement_attributes(&mut self, statement: &ast::Stmt) {
        for attribute in statement.attributes {
            let reason = match statement.kind {
                StmtKind::If(..) | StmtKind::For { .. } | StmtKind::While(..) | StmtKind::DoWhile(..) => return,
                StmtKind::Switch(..) if self.is_among(attribute, "branch forcecase") => continue,
                StmtKind::Switch(..) => "a 'switch' always branches to its cases",
                _ => "this statement is not an 'if', a 'switch' or a loop",
            };
            self.warn_of_ineffective(attribute, reason);
        }
    }

    /// In Direct3D `[unroll(n)]` ends the loop after n passes.
    #[inline(never)]
    pub fn warn_of_unroll_count(&mut self, attributes: &[Attribute<'a>], repeated: &Loop) {
        for attribute in attributes {
            let ([count], true) = (attribute.arguments, self.is_among(attribute, "unroll")) else { continue };
            let count = self.tentatively(|this| this.constant_integer(count, "")).flatten();
            if count.is_some_and(|count| count > 0 && may_outlast(count, self.statements.last(), repeated)) {
                let message = "the count of 'unroll' is ignored, where Direct3D ends the loop after that many passes; \
                               test for it in the condition";
                self.warn(Problem::IneffectiveAttribute, attribute.name.location, message);
            }
        }
    }
}

/// Whether a loop has no constant bound, or plainly makes more passes than `count`.
fn may_outlast(count: i64, start: Option<&Stmt>, repeated: &Loop) -> bool {
    let integer =
        |it: &Expr| if let ExprKind::Constant(Constant::Integer(value)) = it.kind { Some(value) } else { None };
    let Some(ExprKind::Binary(op, left, right)) = repeated.condition.map(|it| it.kind) else { return true };
    let Some(bound) = integer(right) else { return integer(left).is_none() };
    if let (Some(&Stmt::Declare(counter, Some(first))), Some(step)) = (start, repeated.step)
        && let ExprKind::Modify { op: BinaryOp::Add, operand, .. } = step.kind
        && let (Some(first), Some(stride)) = (integer(first), integer(operand))
        && matches!(left.kind, ExprKind::Local(id) if id == counter)
    {
        let next = first.saturating_add(stride.saturating_mul(count));
        return op == BinaryOp::Less && next < bound || op == BinaryOp::LessEqual && next <= bound;
    }
    false
}
