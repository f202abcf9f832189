//! Constants and specialization constants. WGSL has no literal for an infinity or a NaN.

use half::f16;
use ir::{Id, Op, Scalar, TypeId, Value};
use naga::{Expression, Literal, Span};
use rustc_hash::FxHashSet;

use crate::Result;
use crate::emit::{Expr, components};
use crate::writer::{Writer, missing_type};

fn literal(scalar: Scalar, bits: u64) -> Option<Literal> {
    match scalar {
        Scalar::Bool => Some(Literal::Bool(bits != 0)),
        Scalar::I32 => Some(Literal::I32(bits as i32)),
        Scalar::F16 => Some(f16::from_bits(bits as u16)).filter(|number| number.is_finite()).map(Literal::F16),
        // naga's digits for the largest float round up, and browsers find them out of range.
        Scalar::F32 => Some(f32::from_bits(bits as u32)).filter(|number| number.abs() < f32::MAX).map(Literal::F32),
        _ => Some(Literal::U32(bits as u32)),
    }
}

impl Writer<'_> {
    /// Those that WGSL cannot declare are refused if they are used.
    pub fn declare_overrides(&mut self) {
        let mut ids = FxHashSet::default();
        for constant in self.module.spec_constants.items() {
            let is_usable = missing_type(constant.scalar).is_none() && self.shapes.is_usable(constant.scalar);
            let default = literal(constant.scalar, constant.default_bits).filter(|_| is_usable);
            let declared =
                default.zip(u16::try_from(constant.id).ok().filter(|&id| ids.insert(id))).map(|(default, id)| {
                    let ty = self.out.plain_type(TypeId::scalar(constant.scalar));
                    let module = &mut self.out.module;
                    let init = Some(module.global_expressions.append(Expression::Literal(default), Span::UNDEFINED));
                    let declaration = naga::Override { name: Some(constant.name.clone()), id: Some(id), ty, init };
                    let handle = module.overrides.append(declaration, Span::UNDEFINED);
                    self.out.leaf(Expression::Override(handle))
                });
            self.overrides.push(declared);
        }
    }

    /// A floating scalar, vector or matrix. It is made anew for each use, so that it is in scope.
    pub fn constant(&mut self, value: Value) -> Result<Expr> {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        match self.code[value].op {
            Op::SpecConstant(id) => match self.overrides[id.index()] {
                Some(declared) => Ok(declared),
                None => {
                    self.refuse("a specialization constant whose id is taken or above 65535, or that is not finite")
                }
            },
            Op::Constant([bits, _]) => Ok(self.scalar(components(ty).0, bits)),
            Op::ConstantComposite if ty.components().is_some() && args.iter().all(|&child| child == args[0]) => {
                let component = self.constant(args[0])?;
                Ok(self.out.splat(component, args.len() as u8))
            }
            Op::ConstantComposite => {
                let (children, ty) = (self.operands(value)?, self.value_type(ty));
                Ok(self.out.compose(ty, &children))
            }
            _ => {
                let ty = self.value_type(ty);
                Ok(self.out.leaf(Expression::ZeroValue(ty)))
            }
        }
    }

    fn scalar(&mut self, scalar: Scalar, bits: u32) -> Expr {
        if let Some(literal) = literal(scalar, bits.into()) {
            return self.out.literal(literal);
        }
        let bits = self.out.u32(bits);
        if scalar == Scalar::F32 {
            return self.out.bitcast(bits, TypeId::F32);
        }
        let pair = self.out.bitcast(bits, TypeId::vector(Scalar::F16, 2));
        self.out.at(pair, 0)
    }

    /// The initialiser of a table.
    pub fn aggregate(&mut self, value: Value) -> Result<Expr> {
        let ty = self.code.ty(value);
        if !self.module.types.is_aggregate(ty) {
            return self.constant(value);
        }
        let Some(stored) = self.shapes.natural(&mut self.out, ty, &[]) else { return self.refuse("this table's type") };
        if self.code[value].op == Op::Zero {
            return Ok(self.out.leaf(Expression::ZeroValue(stored.ty)));
        }
        let mut children = Vec::new();
        for &child in self.code.args(value) {
            // Members that WGSL has no type for are not stored.
            if self.shapes.natural(&mut self.out, self.code.ty(child), &[]).is_some() {
                children.push(self.aggregate(child)?);
            }
        }
        Ok(self.out.compose(stored.ty, &children))
    }

    /// The components of a constant scalar or vector, as numbers.
    pub fn numbers(&self, value: Value) -> Option<Vec<f64>> {
        let (scalar, size) = self.code.ty(value).components()?;
        let parts = if size == 1 { &[value] } else { self.code.args(value) };
        let number = |&part: &Value| {
            let bits = self.code.constant_bits(part)?;
            Some(match scalar {
                Scalar::F16 => f16::from_bits(bits as u16).to_f64(),
                Scalar::F32 => f32::from_bits(bits as u32).into(),
                Scalar::I32 => (bits as i32).into(),
                _ => bits as f64,
            })
        };
        matches!(self.code[value].op, Op::Constant(_) | Op::ConstantComposite).then_some(())?;
        parts.iter().map(number).collect()
    }
}
