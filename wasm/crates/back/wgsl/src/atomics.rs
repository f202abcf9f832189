//! Atomic operations on buffers and workgroup memory.

use ir::{AtomicOp, TypeId, Value};
use naga::{AtomicFunction, BinaryOperator, Block, Expression, MathFunction, PredeclaredType, Statement};

use crate::Result;
use crate::emit::{Emitter, Expr, components, scalar_of};
use crate::writer::Writer;

/// A pointer to an `atomic`, and the type that it holds.
#[derive(Clone, Copy)]
struct Atomic {
    pointer: Expr,
    ty: TypeId,
    is_discarded: Option<Expr>,
}

impl Atomic {
    fn apply(self, out: &mut Emitter, fun: AtomicFunction, value: Expr) -> Expr {
        let comparison = matches!(fun, AtomicFunction::Exchange { compare: Some(_) });
        let pair = PredeclaredType::AtomicCompareExchangeWeakResult(scalar_of(components(self.ty).0));
        let ty = if comparison { out.module.generate_predeclared_type(pair) } else { out.plain_type(self.ty) };
        let result = out.leaf(Expression::AtomicResult { ty, comparison });
        out.statement(Statement::Atomic { pointer: self.pointer, fun, value, result: Some(result) });
        result
    }

    /// WGSL's compare-exchange may fail for no reason, so this repeats it, and leaves what it last found in `old`.
    /// `operands` gives the expected value and the new one. With `may_differ`, finding another value ends it too.
    fn exchange(
        self,
        out: &mut Emitter,
        old: Expr,
        may_differ: bool,
        operands: impl FnOnce(&mut Emitter) -> [Expr; 2],
    ) {
        let body = out.block(|out| {
            let [expected, new] = operands(out);
            let result = self.apply(out, AtomicFunction::Exchange { compare: Some(expected) }, new);
            let (found, mut is_done) = (out.at(result, 0), out.at(result, 1));
            out.store(old, found);
            if may_differ {
                let differs = out.binary(BinaryOperator::NotEqual, found, expected);
                is_done = out.binary(BinaryOperator::LogicalOr, is_done, differs);
            }
            // A discarded fragment's exchange never succeeds.
            if let Some(is_discarded) = self.is_discarded {
                let is_discarded = out.load(is_discarded);
                is_done = out.binary(BinaryOperator::LogicalOr, is_done, is_discarded);
            }
            out.when(is_done, |out| out.statement(Statement::Break));
        });
        out.statement(Statement::Loop { body, continuing: Block::new(), break_if: None });
    }
}

impl Writer<'_> {
    pub fn atomic(&mut self, value: Value, op: AtomicOp) -> Result<Expr> {
        let (args, ty) = (self.code.args(value), self.code.ty(value));
        let place = self.place(args[0]);
        let Some((pointer, stored)) = self.whole(&place.memory, ty)? else { return self.refuse("this atomic") };
        let atomic = Atomic { pointer, ty: stored, is_discarded: self.is_discarded };
        let given = self.value(args[1])?;
        let operand = self.out.reinterpret(given, ty, stored);
        let expected = args.get(2).map(|&expected| self.value(expected)).transpose()?;
        let expected = expected.map(|expected| self.out.reinterpret(expected, ty, stored));
        let function = match op {
            AtomicOp::Add => Some(AtomicFunction::Add),
            AtomicOp::And => Some(AtomicFunction::And),
            AtomicOp::Or => Some(AtomicFunction::InclusiveOr),
            AtomicOp::Xor => Some(AtomicFunction::ExclusiveOr),
            AtomicOp::Exchange => Some(AtomicFunction::Exchange { compare: None }),
            // WGSL takes the signedness from the memory, and a raw buffer's words are unsigned.
            AtomicOp::Min => (ty == stored).then_some(AtomicFunction::Min),
            AtomicOp::Max => (ty == stored).then_some(AtomicFunction::Max),
            AtomicOp::CompareExchange => None,
        };
        if let (Some(function), None) = (function, place.is_inside) {
            let old = atomic.apply(&mut self.out, function, operand);
            return Ok(self.out.reinterpret(old, stored, ty));
        }
        let (old_type, zero) = (self.out.plain_type(stored), self.out.zero(stored));
        let old = self.out.local("old", old_type);
        self.out.store(old, zero);
        self.guarded(place.is_inside, |Writer { out, .. }| {
            match (function, expected) {
                (Some(function), _) => {
                    let found = atomic.apply(out, function, operand);
                    out.store(old, found);
                }
                (None, Some(expected)) => atomic.exchange(out, old, true, |_| [expected, operand]),
                (None, None) => atomic.exchange(out, old, false, |out| {
                    let current = out.load(pointer);
                    let choose = if op == AtomicOp::Min { MathFunction::Min } else { MathFunction::Max };
                    let number = out.reinterpret(current, stored, ty);
                    let chosen = out.math(choose, &[number, given]);
                    [current, out.reinterpret(chosen, ty, stored)]
                }),
            }
            Ok(())
        })?;
        let old = self.out.load(old);
        Ok(self.out.reinterpret(old, stored, ty))
    }
}
