//! Appends expressions and statements to naga's function.

use ir::{Location, Scalar, TypeId};
use naga::{BinaryOperator, Block, Expression, Handle, Literal, MathFunction, Span, Statement, TypeInner, VectorSize};

pub type Expr = Handle<Expression>;
pub type Ty = Handle<naga::Type>;

/// naga writes an expression where it is used. One that nests deeper than this gets a name.
const MAX_DEPTH: u8 = 6;

#[derive(Clone, Copy, Default)]
struct Facts {
    depth: u8,
    /// WGSL evaluates it before the shader runs.
    is_constant: bool,
}

#[derive(Default)]
pub struct Emitter {
    pub module: naga::Module,
    /// Its `body` is the block that is being written.
    pub function: naga::Function,
    /// Of the instruction that is being translated. It travels in naga's spans.
    pub location: Location,
    facts: Vec<Facts>,
}

pub fn scalar_of(scalar: Scalar) -> naga::Scalar {
    match scalar {
        Scalar::Bool => naga::Scalar::BOOL,
        Scalar::I32 => naga::Scalar::I32,
        Scalar::F16 => naga::Scalar::F16,
        Scalar::F32 => naga::Scalar::F32,
        // The types that WGSL lacks have been refused.
        _ => naga::Scalar::U32,
    }
}

pub fn vector_size(size: u8) -> VectorSize {
    match size {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

pub fn components(ty: TypeId) -> (Scalar, u8) {
    ty.components().expect("a scalar or a vector")
}

impl Emitter {
    pub fn span(&self) -> Span {
        Span::new(self.location.0, self.location.0.saturating_add(1))
    }

    pub fn ty(&mut self, inner: TypeInner) -> Ty {
        self.module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED)
    }

    /// Of a scalar or a vector.
    pub fn plain_type(&mut self, ty: TypeId) -> Ty {
        self.ty(match components(ty) {
            (scalar, 1) => TypeInner::Scalar(scalar_of(scalar)),
            (scalar, size) => TypeInner::Vector { size: vector_size(size), scalar: scalar_of(scalar) },
        })
    }

    pub fn matrix_type(&mut self, scalar: Scalar, columns: u8, rows: u8) -> Ty {
        self.ty(TypeInner::Matrix { columns: vector_size(columns), rows: vector_size(rows), scalar: scalar_of(scalar) })
    }

    pub fn statement(&mut self, statement: Statement) {
        let span = self.span();
        self.function.body.push(statement, span);
    }

    /// Gives the statements that `write` appends as a block of their own.
    pub fn block(&mut self, write: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.function.body);
        write(self);
        std::mem::replace(&mut self.function.body, outer)
    }

    pub fn when(&mut self, condition: Expr, write: impl FnOnce(&mut Self)) {
        let accept = self.block(write);
        self.statement(Statement::If { condition, accept, reject: Block::new() });
    }

    fn append(&mut self, expression: Expression, facts: Facts) -> Expr {
        let span = self.span();
        self.facts.push(facts);
        self.function.expressions.append(expression, span)
    }

    /// An expression that needs no evaluation, or that a statement gives.
    pub fn leaf(&mut self, expression: Expression) -> Expr {
        let is_constant =
            matches!(expression, Expression::Literal(_) | Expression::ZeroValue(_) | Expression::Override(_));
        self.append(expression, Facts { depth: 0, is_constant })
    }

    /// Evaluates an expression here.
    pub fn add(&mut self, expression: Expression, operands: &[Expr]) -> Expr {
        let deepest = operands.iter().map(|operand| self.facts[operand.index()].depth).max().unwrap_or(0);
        let may_be_pointer = matches!(expression, Expression::Access { .. } | Expression::AccessIndex { .. });
        let is_named = deepest >= MAX_DEPTH && !may_be_pointer;
        let depth = if is_named || operands.is_empty() { 0 } else { deepest.saturating_add(1) };
        let expr = self.append(expression, Facts { depth, is_constant: self.are_constant(operands) });
        if is_named {
            self.function.named_expressions.insert(expr, "t".into());
        }
        self.statement(Statement::Emit(naga::Range::new_from_bounds(expr, expr)));
        expr
    }

    /// Makes a `let` of an expression.
    pub fn name(&mut self, expr: Expr, name: &str) {
        self.facts[expr.index()].depth = 0;
        self.function.named_expressions.insert(expr, name.into());
    }

    pub fn are_constant(&self, operands: &[Expr]) -> bool {
        !operands.is_empty() && operands.iter().all(|operand| self.facts[operand.index()].is_constant)
    }

    /// The same value, which WGSL will not work with before the shader runs.
    pub fn opaque(&mut self, value: Expr) -> Expr {
        if !self.are_constant(&[value]) {
            return value;
        }
        // A `let` is never constant. naga names only what it evaluates, which a literal is not.
        let evaluated = match self.function.expressions[value].clone() {
            Expression::Literal(literal) => Expression::As { expr: value, target: literal.scalar() },
            leaf if leaf.needs_pre_emit() => {
                Expression::Select { condition: self.literal(Literal::Bool(true)), accept: value, reject: value }
            }
            composite => composite,
        };
        let named = self.add(evaluated, &[]);
        self.function.named_expressions.insert(named, "k".into());
        named
    }

    /// The first of an operation's operands. Infinity or overflow in an operation on constants would be an error.
    fn first_operand(&mut self, operands: &[Expr]) -> Expr {
        if self.are_constant(operands) { self.opaque(operands[0]) } else { operands[0] }
    }

    pub fn literal(&mut self, literal: Literal) -> Expr {
        self.leaf(Expression::Literal(literal))
    }

    pub fn u32(&mut self, number: u32) -> Expr {
        self.literal(Literal::U32(number))
    }

    pub fn f32(&mut self, number: f32) -> Expr {
        self.literal(Literal::F32(number))
    }

    pub fn zero(&mut self, ty: TypeId) -> Expr {
        let ty = self.plain_type(ty);
        self.leaf(Expression::ZeroValue(ty))
    }

    pub fn splat(&mut self, value: Expr, size: u8) -> Expr {
        if size == 1 { value } else { self.add(Expression::Splat { size: vector_size(size), value }, &[value]) }
    }

    pub fn compose(&mut self, ty: Ty, components: &[Expr]) -> Expr {
        self.add(Expression::Compose { ty, components: components.into() }, components)
    }

    /// From scalars and vectors.
    pub fn vector(&mut self, ty: TypeId, parts: &[Expr]) -> Expr {
        let ty = self.plain_type(ty);
        self.compose(ty, parts)
    }

    pub fn at(&mut self, base: Expr, index: u32) -> Expr {
        self.add(Expression::AccessIndex { base, index }, &[base])
    }

    pub fn index(&mut self, base: Expr, index: Expr) -> Expr {
        self.add(Expression::Access { base, index }, &[base, index])
    }

    pub fn swizzle(&mut self, vector: Expr, indices: [u8; 4], size: u8) -> Expr {
        if size == 1 {
            return self.at(vector, indices[0].into());
        }
        let pattern = indices.map(|index| naga::SwizzleComponent::XYZW[usize::from(index)]);
        self.add(Expression::Swizzle { size: vector_size(size), vector, pattern }, &[vector])
    }

    pub fn unary(&mut self, op: naga::UnaryOperator, value: Expr) -> Expr {
        let expr = self.first_operand(&[value]);
        self.add(Expression::Unary { op, expr }, &[expr])
    }

    pub fn binary(&mut self, op: BinaryOperator, left: Expr, right: Expr) -> Expr {
        let left = self.first_operand(&[left, right]);
        self.add(Expression::Binary { op, left, right }, &[left, right])
    }

    /// With a `u32` on the right, as many times as `left` has components.
    pub fn with_u32(&mut self, op: BinaryOperator, left: Expr, right: u32, size: u8) -> Expr {
        let right = self.u32(right);
        let right = self.splat(right, size);
        self.binary(op, left, right)
    }

    pub fn all(&mut self, argument: Expr) -> Expr {
        self.add(Expression::Relational { fun: naga::RelationalFunction::All, argument }, &[argument])
    }

    pub fn math(&mut self, fun: MathFunction, operands: &[Expr]) -> Expr {
        let mut operands = operands.to_vec();
        operands[0] = self.first_operand(&operands);
        let [arg1, arg2] = [1, 2].map(|at| operands.get(at).copied());
        self.add(Expression::Math { fun, arg: operands[0], arg1, arg2, arg3: None }, &operands)
    }

    /// Of scalars or vectors.
    pub fn select(&mut self, condition: Expr, accept: Expr, reject: Expr) -> Expr {
        self.add(Expression::Select { condition, accept, reject }, &[condition, accept, reject])
    }

    pub fn convert(&mut self, value: Expr, to: Scalar) -> Expr {
        let expr = if to == Scalar::F16 { self.opaque(value) } else { value };
        self.add(Expression::As { expr, target: scalar_of(to) }, &[expr])
    }

    pub fn bitcast(&mut self, value: Expr, to: TypeId) -> Expr {
        let (expr, ty) = (self.first_operand(&[value]), self.plain_type(to));
        self.add(Expression::Bitcast { expr, ty }, &[expr])
    }

    /// A pointer to a new variable of the function, which starts as zero.
    pub fn local(&mut self, name: &str, ty: Ty) -> Expr {
        let variable = naga::LocalVariable { name: Some(name.into()), ty, init: None };
        let variable = self.function.local_variables.append(variable, Span::UNDEFINED);
        self.leaf(Expression::LocalVariable(variable))
    }

    /// A pointer to a new variable of the module, or the new texture or sampler itself.
    pub fn global(&mut self, name: &str, space: naga::AddressSpace, ty: Ty, at: Option<naga::ResourceBinding>) -> Expr {
        let memory_decorations = naga::MemoryDecorations::empty();
        let variable =
            naga::GlobalVariable { name: Some(name.into()), space, binding: at, ty, init: None, memory_decorations };
        let span = self.span();
        let variable = self.module.global_variables.append(variable, span);
        self.leaf(Expression::GlobalVariable(variable))
    }

    /// naga gives each load a name, so it keeps the value of this moment.
    pub fn load(&mut self, pointer: Expr) -> Expr {
        self.add(Expression::Load { pointer }, &[])
    }

    pub fn store(&mut self, pointer: Expr, value: Expr) {
        self.statement(Statement::Store { pointer, value });
    }
}
