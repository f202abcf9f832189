use ast::{Declaration, Expr, ExprKind, Path, StmtKind};
use source::Interner;

use crate::parse_with;

/// Every operation in parentheses; types are `T`, and template arguments are counted.
fn show(expression: &Expr, names: &Interner) -> String {
    let one = |expression| show(expression, names);
    let list = |list: &[Expr]| list.iter().map(|element| show(element, names)).collect::<Vec<_>>().join(", ");
    let path = |path: &Path| {
        let segments = path.qualifiers.iter().chain([&path.last]).map(|segment| {
            let arguments = segment.arguments.map(|arguments| format!("<{}>", arguments.len()));
            names.name(segment.name.symbol).to_owned() + &arguments.unwrap_or_default()
        });
        segments.collect::<Vec<_>>().join("::")
    };
    match expression.kind {
        ExprKind::Name(name) => names.name(name).into(),
        ExprKind::Integer(value, None) => value.to_string(),
        ExprKind::Path(name) => path(name),
        ExprKind::Unary(operator, operand) => format!("({operator:?} {})", one(operand)),
        ExprKind::Binary(operator, a, b) => format!("({} {} {})", one(a), operator.spelling(), one(b)),
        ExprKind::Assign(operator, a, b) => {
            format!("({} {}= {})", one(a), operator.map_or("", |it| it.spelling()), one(b))
        }
        ExprKind::Conditional(a, b, c) => format!("({} ? {} : {})", one(a), one(b), one(c)),
        ExprKind::Comma(a, b) => format!("({}, {})", one(a), one(b)),
        ExprKind::Member(object, member) => format!("{}.{}", one(object), path(member)),
        ExprKind::Index(a, b) => format!("{}[{}]", one(a), one(b)),
        ExprKind::Call(callee, arguments) => format!("{}({})", one(callee), list(arguments)),
        ExprKind::Construct(_, arguments) => format!("T({})", list(arguments)),
        ExprKind::Cast(_, operand) => format!("(T {})", one(operand)),
        other => format!("{other:?}"),
    }
}

/// The last of `statements`, in a function that follows `declarations`.
#[track_caller]
fn last(declarations: &str, statements: &str) -> String {
    let shown = parse_with(&format!("{declarations} void main() {{ {statements}; }}"), |unit, names| {
        let Some(Declaration::Function(main)) = unit.last() else { panic!() };
        match main.body.unwrap().last().unwrap().kind {
            StmtKind::Expr(expression) => show(expression, names),
            StmtKind::Declaration(_) => "declaration".into(),
            other => panic!("{other:?}"),
        }
    });
    shown.unwrap()
}

#[test]
fn precedence_and_grouping() {
    assert_eq!(last("", "a - b - c * -d[1]++"), "((a - b) - (c * (Negate (PostIncrement d[1]))))");
    assert_eq!(
        last("", "a || b && c | d ^ e & f == g < h << i"),
        "(a || (b && (c | (d ^ (e & (f == (g < (h << i))))))))"
    );
    assert_eq!(last("", "a = b += c ? d, e : f = g, h"), "((a = (b += (c ? (d, e) : (f = g)))), h)");
}

#[test]
fn casts_depend_on_scope() {
    assert_eq!(last("struct A {};", "(A) - b"), "(T (Negate b))");
    assert_eq!(last("struct A {};", "int A; (A) - b"), "(A - b)");
    assert_eq!(last("struct A {};", "{ int A; } (A) - b"), "(T (Negate b))");
    assert_eq!(last("namespace n { struct A {}; }", "(A) - (n::A) - b"), "(A - (T (Negate b)))");
    assert_eq!(last("namespace n { struct A {}; } using namespace n;", "(A) - b"), "(T (Negate b))");
    assert_eq!(last("struct B { typedef int I; }; struct D : B {}; typedef D E;", "(E::I) - b"), "(T (Negate b))");
    assert_eq!(last("template<typename A> void f();", "(A) - b"), "(A - b)");
    assert_eq!(last("", "(float2(a, b) + (float[2])c.x).y"), "(T(a, b) + (T c.x)).y");
}

#[test]
fn angle_brackets_depend_on_scope() {
    assert_eq!(last("", "f < a > (b)"), "((f < a) > b)");
    assert_eq!(last("template<int N> void f(int); void f();", "f < a > (b)"), "f<1>(b)");
    assert_eq!(last("template<int N> void f(int);", "int f; f < a > (b)"), "((f < a) > b)");
    assert_eq!(last("", "b.Load<vector<uint, (a > 2)>>(0) >> 1"), "(b.Load<1>(0) >> 1)");
    assert_eq!(last("", "a.x < float(b) && c > (d)"), "((a.x < T(b)) && (c > d))");
    assert_eq!(
        last("struct S { template<int N> void get(); };", "s.get<1>() + t.get < 1"),
        "((s.get<1>() + t.get) < 1)"
    );
}

#[test]
fn builtin_names_and_some_modifiers_may_be_variables() {
    assert_eq!(last("", "float sample, center; sample = (center) - precise"), "(sample = (center - precise))");
    assert_eq!(last("", "float4x4 matrix; int vector; (matrix) - vector < 2"), "((matrix - vector) < 2)");
    assert_eq!(last("Texture2D Texture;", "Texture.Load(0)"), "Texture.Load(0)");
    assert_eq!(last("", "precise float a"), "declaration");
    assert_eq!(last("", "Unknown a"), "declaration");
}

#[test]
fn literals_have_the_types_of_dxc() {
    let expected = "f(4294967296, Integer(1, Some(Uint)), Integer(1, Some(Int)), Integer(1, Some(Int64)), 97)";
    assert_eq!(last("", "f(0x100000000, 1u, 1l, 1ll, 'a')"), expected);
    let expected = "f(Float(0.5, None), Float(0.5, Some(Float)), Float(0.5, Some(Double)), String(\"ab\"))";
    assert_eq!(last("", "f(.5, .5h, .5l, \"a\" \"b\")"), expected);
}
