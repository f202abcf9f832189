//! Arithmetic, with what shader model 5 has no instruction for.

use std::f32::consts::{FRAC_PI_2, LOG2_E, PI};

use d3d::{Binary, Cast, Compare, Id, Intrinsic, Ty};

use crate::opcode::Opcode::{self, *};
use crate::opcode::SATURATE;
use crate::operand::{Operand, Select};
use crate::select::{Selector, width};

/// From Abramowitz and Stegun, 4.4.49 and 4.4.46, highest power first. Both are within 2e-8 from 0 to 1.
const ATAN_OVER_X: [f64; 9] = [
    0.0028662257,
    -0.0161657367,
    0.0429096138,
    -0.0752896400,
    0.1065626393,
    -0.1420889944,
    0.1999355085,
    -0.3333314528,
    1.0,
];
const ACOS_OVER_ROOT: [f64; 8] = [
    -0.0012624911,
    0.0066700901,
    -0.0170881256,
    0.0308918810,
    -0.0501743046,
    0.0889789874,
    -0.2145988016,
    1.5707963050,
];

impl Selector<'_> {
    /// An instruction with two results, of which one is wanted.
    fn one_of_two(&mut self, opcode: Opcode, second: bool, sources: &[Operand]) -> Operand {
        let result = self.out.temporary(1);
        self.out
            .emit(opcode, &if second { [Operand::NULL, result.written()] } else { [result.written(), Operand::NULL] });
        self.out.append(sources);
        result
    }

    pub fn binary(&mut self, op: Binary, ty: Ty, args: &[Id]) -> Operand {
        let (left, right) = (self.value(args[0]), self.value(args[1]));
        let double = ty == Ty::F64;
        let (opcode, right) = match (op, ty.is_float()) {
            (Binary::Add, true) => (if double { DAdd } else { Add }, right),
            (Binary::Subtract, true) => (if double { DAdd } else { Add }, right.negated()),
            (Binary::Multiply, true) => (if double { DMul } else { Mul }, right),
            (Binary::Divide, true) => (if double { DDiv } else { Div }, right),

            (Binary::Add, _) => (IAdd, right),
            (Binary::Subtract, _) => (IAdd, self.out.scalar(INeg, &[right])),
            (Binary::Multiply, _) => return self.one_of_two(IMul, true, &[left, right]),
            (Binary::DivideUnsigned, _) => return self.one_of_two(UDiv, false, &[left, right]),
            (Binary::RemainderUnsigned, _) => return self.one_of_two(UDiv, true, &[left, right]),
            (Binary::Divide | Binary::Remainder, _) => return self.divide_signed(op == Binary::Remainder, left, right),
            (Binary::ShiftLeft, _) => (IShl, right),
            (Binary::ShiftRightUnsigned, _) => (UShr, right),
            (Binary::ShiftRight, _) => (IShr, right),
            (Binary::And, _) => (And, right),
            (Binary::Or, _) => (Or, right),
            (Binary::Xor, _) => (Xor, right),
        };
        self.out.compute(width(ty), opcode, &[left, right])
    }

    fn divide_signed(&mut self, remainder: bool, left: Operand, right: Operand) -> Operand {
        let magnitudes = [left, right].map(|value| {
            let negated = self.out.scalar(INeg, &[value]);
            self.out.scalar(IMax, &[value, negated])
        });
        let magnitude = self.one_of_two(UDiv, remainder, &magnitudes);
        let sign = if remainder { left } else { self.out.scalar(Xor, &[left, right]) };
        let (negative, negated) = (self.out.scalar(ILt, &[sign, Operand::int(0)]), self.out.scalar(INeg, &[magnitude]));
        self.out.scalar(MovC, &[negative, negated, magnitude])
    }

    pub fn compare(&mut self, compare: Compare, args: &[Id]) -> Operand {
        let (left, right) = (self.value(args[0]), self.value(args[1]));
        let [equal, not_equal, less, greater_equal] = match self.program[args[0]].ty {
            Ty::F64 => [DEq, DNe, DLt, DGe],
            Ty::F32 => [Eq, Ne, Lt, Ge],
            _ => [IEq, INe, ILt, IGe],
        };
        match compare {
            Compare::Equal => self.out.scalar(equal, &[left, right]),
            Compare::NotEqual => self.out.scalar(not_equal, &[left, right]),
            Compare::Less => self.out.scalar(less, &[left, right]),
            Compare::LessEqual => self.out.scalar(greater_equal, &[right, left]),
            Compare::LessUnsigned => self.out.scalar(ULt, &[left, right]),
            Compare::LessEqualUnsigned => self.out.scalar(UGe, &[right, left]),
        }
    }

    pub fn cast(&mut self, cast: Cast, ty: Ty, arg: Id) -> Operand {
        let value = self.value(arg);
        let [single, double] = match cast {
            Cast::Bits | Cast::SignExtend | Cast::Truncate => return value,
            Cast::ZeroExtend => return self.out.scalar(And, &[value, Operand::int(1)]),
            Cast::FloatToUnsigned => [FToU, DToU],
            Cast::FloatToSigned => [FToI, DToI],
            Cast::UnsignedToFloat => [UToF, UToD],
            Cast::SignedToFloat => [IToF, IToD],
            Cast::Narrow => [DToF; 2],
            Cast::Widen => [FToD; 2],
        };
        self.out.compute(
            width(ty),
            if ty == Ty::F64 || self.program[arg].ty == Ty::F64 { double } else { single },
            &[value],
        )
    }

    /// Gives nothing for an intrinsic that is not arithmetic.
    pub fn math(&mut self, intrinsic: Intrinsic, ty: Ty, args: &[Id]) -> Option<Operand> {
        let x = self.value(*args.first()?);
        let double = ty == Ty::F64;
        let opcode = match intrinsic {
            Intrinsic::Abs => {
                return Some(self.out.compute(width(ty), if double { DMov } else { Mov }, &[x.absolute()]));
            }
            Intrinsic::Saturate => {
                let result = self.out.compute(width(ty), if double { DMov } else { Mov }, &[x]);
                self.out.last().controls = SATURATE;
                return Some(result);
            }
            Intrinsic::Exp2 => Exp,
            Intrinsic::Fract => Frc,
            Intrinsic::Log2 => Log,
            Intrinsic::Sqrt => Sqrt,
            Intrinsic::InverseSqrt => Rsq,
            Intrinsic::RoundEven => RoundNe,
            Intrinsic::Floor => RoundNi,
            Intrinsic::Ceil => RoundPi,
            Intrinsic::Trunc => RoundZ,
            Intrinsic::ReverseBits => BfRev,
            Intrinsic::CountBits => CountBits,
            Intrinsic::FirstBitLow => FirstBitLo,
            Intrinsic::FirstBitHigh => FirstBitHi,
            Intrinsic::FirstBitHighSigned => FirstBitShi,
            Intrinsic::FMax if double => DMax,
            Intrinsic::FMin if double => DMin,
            Intrinsic::FMax => Max,
            Intrinsic::FMin => Min,
            Intrinsic::IMax => IMax,
            Intrinsic::IMin => IMin,
            Intrinsic::UMax => UMax,
            Intrinsic::UMin => UMin,
            Intrinsic::FMad => Mad,
            Intrinsic::Fma => DFma,
            Intrinsic::DerivCoarseX => DerivCoarseX,
            Intrinsic::DerivCoarseY => DerivCoarseY,
            Intrinsic::DerivFineX => DerivFineX,
            Intrinsic::DerivFineY => DerivFineY,
            Intrinsic::F32ToF16 => F32ToF16,
            Intrinsic::F16ToF32 => F16ToF32,
            Intrinsic::CheckAccessFullyMapped => CheckAccessFullyMapped,
            _ => return self.expand(intrinsic, x, args),
        };
        let result = self.out.compute(width(ty), opcode, &[]);
        for &arg in args {
            self.out.append(&[self.value(arg)]);
        }
        Some(result)
    }

    fn expand(&mut self, intrinsic: Intrinsic, x: Operand, args: &[Id]) -> Option<Operand> {
        let float = Operand::float;
        Some(match intrinsic {
            Intrinsic::Dot2 | Intrinsic::Dot3 | Intrinsic::Dot4 => self.dot(args),
            Intrinsic::Sin | Intrinsic::Cos => self.one_of_two(SinCos, intrinsic == Intrinsic::Cos, &[x]),
            Intrinsic::Tan => {
                let [sine, cosine] = [0; 2].map(|_| self.out.temporary(1));
                self.out.emit(SinCos, &[sine.written(), cosine.written(), x]);
                self.out.scalar(Div, &[sine, cosine])
            }
            Intrinsic::Atan => self.atan(x),
            Intrinsic::Acos => self.acos(x),
            Intrinsic::Asin => {
                let angle = self.acos(x);
                self.out.scalar(Add, &[angle.negated(), float(FRAC_PI_2)])
            }
            Intrinsic::Sinh | Intrinsic::Cosh => {
                let [up, down] = [LOG2_E, -LOG2_E].map(|factor| {
                    let halved = self.out.scalar(Mad, &[x, float(factor), float(-1.0)]);
                    self.out.scalar(Exp, &[halved])
                });
                self.out.scalar(Add, &[up, if intrinsic == Intrinsic::Sinh { down.negated() } else { down }])
            }
            // As 1 - 2 / (e^2x + 1), which does not become infinity over infinity.
            Intrinsic::Tanh => {
                let exponent = self.out.scalar(Mul, &[x, float(2.0 * LOG2_E)]);
                let power = self.out.scalar(Exp, &[exponent]);
                let sum = self.out.scalar(Add, &[power, float(1.0)]);
                let part = self.out.scalar(Div, &[float(2.0), sum]);
                self.out.scalar(Add, &[part.negated(), float(1.0)])
            }
            // On the bits, which no driver's fast math can fold away.
            Intrinsic::IsNan | Intrinsic::IsInf => {
                let magnitude = self.out.scalar(And, &[x, Operand::int(u32::MAX >> 1)]);
                self.out
                    .scalar(if intrinsic == Intrinsic::IsNan { ULt } else { IEq }, &[float(f32::INFINITY), magnitude])
            }
            Intrinsic::MakeDouble => {
                let double = self.out.temporary(2);
                for (half, &arg) in (0..).zip(args) {
                    self.copy(Ty::I32, double.with(Select::Component(half)), self.value(arg));
                }
                double
            }
            Intrinsic::SplitDouble => self.out.compute(2, DMov, &[x]),
            _ => return None,
        })
    }

    /// Gathering scattered scalars would cost more than the products do.
    fn dot(&mut self, args: &[Id]) -> Operand {
        let (left, right) = args.split_at(args.len() / 2);
        let operands = [self.gather(left), self.gather(right)];
        self.out.scalar([Dp2, Dp3, Dp4][left.len() - 2], &operands)
    }

    fn polynomial(&mut self, x: Operand, coefficients: &[f64]) -> Operand {
        let highest = Operand::float(coefficients[0] as f32);
        coefficients[1..]
            .iter()
            .fold(highest, |sum, &next| self.out.scalar(Mad, &[sum, x, Operand::float(next as f32)]))
    }

    fn atan(&mut self, x: Operand) -> Operand {
        let [zero, one] = [0.0, 1.0].map(Operand::float);
        let [low, high] = [Min, Max].map(|opcode| self.out.scalar(opcode, &[x.absolute(), one]));
        let slope = self.out.scalar(Div, &[low, high]);
        let square = self.out.scalar(Mul, &[slope, slope]);
        let factor = self.polynomial(square, &ATAN_OVER_X);
        let shallow = self.out.scalar(Mul, &[factor, slope]);
        let steep = self.out.scalar(Add, &[shallow.negated(), Operand::float(FRAC_PI_2)]);
        let is_steep = self.out.scalar(Lt, &[one, x.absolute()]);
        let angle = self.out.scalar(MovC, &[is_steep, steep, shallow]);
        let negative = self.out.scalar(Lt, &[x, zero]);
        self.out.scalar(MovC, &[negative, angle.negated(), angle])
    }

    fn acos(&mut self, x: Operand) -> Operand {
        let factor = self.polynomial(x.absolute(), &ACOS_OVER_ROOT);
        let rest = self.out.scalar(Add, &[x.absolute().negated(), Operand::float(1.0)]);
        let root = self.out.scalar(Sqrt, &[rest]);
        let angle = self.out.scalar(Mul, &[factor, root]);
        let mirrored = self.out.scalar(Add, &[angle.negated(), Operand::float(PI)]);
        let negative = self.out.scalar(Lt, &[x, Operand::float(0.0)]);
        self.out.scalar(MovC, &[negative, mirrored, angle])
    }
}
