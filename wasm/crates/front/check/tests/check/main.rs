mod calls;
mod values;

use std::rc::Rc;

use hir::{Constant, Expr, ExprKind, Program, Stmt};
use preprocess::{IncludedFile, Includes, Input, Session};
use source::{Language, SourceMap};

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

/// Checks `expression` after some declarations. Gives what `inspect` makes of it, or the code of the first error.
fn check_with(version: u16, declarations: &str, expression: &str, inspect: fn(&Program, &Expr) -> String) -> String {
    let source = format!("{declarations}\n[numthreads(1, 1, 1)] void main() {{ ({expression}); }}");
    let language = Language { version, enable_16bit_types: true, reflects_source: false };
    let input = Input::new("main.hlsl", source.as_bytes(), language);
    let (mut session, mut diagnostics, arena) = (Session::default(), Vec::new(), parse::Arena::new());
    let tokens = session.preprocess(&input, &mut NoFiles, &mut SourceMap::default(), &mut diagnostics).unwrap();
    let unit = parse::parse(&arena, session.names_mut(), &tokens, language, &mut diagnostics).unwrap();
    let options = check::Options { entry_point: "main", library: None, stage: None, fallback_stage: None };
    let mut progress = check::Progress::new(&arena, session.names(), check::Dialect { language, direct3d: false });
    progress.advance(&arena, session.names(), unit);
    let Some(program) = check::finish(progress, &options, &mut diagnostics) else {
        return diagnostics.iter().find(|diagnostic| diagnostic.is_error()).unwrap().code.name().into();
    };
    let Some([.., Stmt::Expr(checked)]) = program.functions[program.entry.function].body else {
        panic!("'{expression}' left no statement");
    };
    inspect(&program, checked)
}

fn show_type(program: &Program, expression: &Expr) -> String {
    program.types.display(expression.ty, program.names)
}

fn type_of(declarations: &str, expression: &str) -> String {
    check_with(2021, declarations, expression, show_type)
}

/// The value that a constant integer expression has in a template's argument.
fn value_of(declarations: &str, expression: &str) -> String {
    let declarations =
        format!("{declarations} template <int64_t N> struct Known {{ static const int64_t value = N; }};");
    check_with(2021, &declarations, &format!("Known<({expression})>::value"), |_, checked| match checked.kind {
        ExprKind::Constant(Constant::Integer(value)) => value.to_string(),
        other => format!("{other:?}"),
    })
}
