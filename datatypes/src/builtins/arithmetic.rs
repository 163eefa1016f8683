//! Arithmetic: exact on rationals, and IEEE 754 once an operand is a float or a double.

use crate::value::{Data, Floating, Number, Precision, Value};

/// An exact result with more bits than this is not computed, so that squaring cannot exhaust memory.
const MAX_BITS: u64 = 1 << 16;

/// Two numbers in their common type.
pub(super) enum Operands<'a> {
    Exact(&'a Number, &'a Number),
    Floating(Precision, f64, f64),
}

impl<'a> Operands<'a> {
    pub fn promote(left: &'a Data, right: &'a Data) -> Option<Self> {
        let precision = match (left, right) {
            (Data::Number(left), Data::Number(right)) => return Some(Self::Exact(left, right)),
            (Data::Floating(left), Data::Floating(right)) => left.precision.max(right.precision),
            (Data::Floating(one), _) | (_, Data::Floating(one)) => one.precision,
            _ => return None,
        };
        let convert = |data| Some(Floating::new(precision, to_f64(data)?).to_f64());
        Some(Self::Floating(precision, convert(left)?, convert(right)?))
    }
}

pub(super) fn to_f64(data: &Data) -> Option<f64> {
    match data {
        Data::Number(number) => Some(number.to_f64()),
        Data::Floating(value) => Some(value.to_f64()),
        _ => None,
    }
}

fn floating(precision: Precision, value: f64) -> Data {
    Data::Floating(Floating::new(precision, value))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Mod,
    Pow,
}

impl Binary {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "add" => Self::Add,
            "subtract" => Self::Subtract,
            "multiply" => Self::Multiply,
            "divide" => Self::Divide,
            "integerDivide" => Self::IntegerDivide,
            "mod" => Self::Mod,
            "pow" => Self::Pow,
            _ => return None,
        })
    }

    /// Sums and products take one or more operands, the others two.
    pub fn apply(self, inputs: &[Value]) -> Option<Data> {
        let (first, rest) = inputs.split_first()?;
        to_f64(&first.0)?;
        (rest.len() == 1 || matches!(self, Self::Add | Self::Multiply)).then_some(())?;
        rest.iter().try_fold(first.0.clone(), |left, right| {
            match Operands::promote(&left, &right.0)? {
                Operands::Exact(left, right) => self.exact(left, right),
                Operands::Floating(precision, left, right) => self.inexact(precision, left, right),
            }
        })
    }

    fn exact(self, left: &Number, right: &Number) -> Option<Data> {
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left.divide(right)?,
            Self::IntegerDivide => truncate(&left.divide(right)?),
            Self::Mod => left - &(right * &truncate(&left.divide(right)?)),
            Self::Pow if right.is_integer() => power(left, right)?,
            Self::Pow => return self.inexact(Precision::Double, left.to_f64(), right.to_f64()),
        };
        (result.bits() <= MAX_BITS).then_some(Data::Number(result))
    }

    fn inexact(self, precision: Precision, left: f64, right: f64) -> Option<Data> {
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::IntegerDivide => {
                let quotient = Floating::new(precision, left / right).to_f64().trunc();
                return Number::parse_integer(&format!("{quotient:.0}")).map(Data::Number);
            }
            Self::Mod => left % right,
            Self::Pow => left.powf(right),
        };
        Some(floating(precision, result))
    }
}

fn truncate(number: &Number) -> Number {
    if *number < Number::ZERO {
        number.ceil()
    } else {
        number.floor()
    }
}

fn power(base: &Number, exponent: &Number) -> Option<Number> {
    let times = u32::try_from(exponent.abs().to_i128()?).ok()?;
    ((base.bits() - 1) * u64::from(times) <= MAX_BITS).then_some(())?;
    let result = base.pow(times);
    if *exponent < Number::ZERO {
        Number::ONE.divide(&result)
    } else {
        Some(result)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Plus,
    Minus,
    Abs,
    Ceiling,
    Floor,
    Round,
    RoundHalfToEven,
    Sin,
    Cos,
    Tan,
}

impl Unary {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "unaryPlus" => Self::Plus,
            "unaryMinus" => Self::Minus,
            "abs" => Self::Abs,
            "ceiling" => Self::Ceiling,
            "floor" => Self::Floor,
            "round" => Self::Round,
            "roundHalfToEven" => Self::RoundHalfToEven,
            "sin" => Self::Sin,
            "cos" => Self::Cos,
            "tan" => Self::Tan,
            _ => return None,
        })
    }

    /// `roundHalfToEven` may take the number of decimal places as well.
    pub fn apply(self, inputs: &[Value]) -> Option<Data> {
        match inputs {
            [Value(Data::Number(number))] => Some(self.exact(number)),
            [Value(Data::Floating(value))] => {
                Some(floating(value.precision, self.inexact(value.to_f64())))
            }
            [number, places @ Value(Data::Number(count))]
                if self == Self::RoundHalfToEven && count.is_integer() =>
            {
                let scale =
                    Value(Binary::Pow.apply(&[Value(Data::Number(10.into())), places.clone()])?);
                let scaled = Value(Binary::Multiply.apply(&[number.clone(), scale.clone()])?);
                Binary::Divide.apply(&[Value(self.apply(&[scaled])?), scale])
            }
            _ => None,
        }
    }

    fn exact(self, number: &Number) -> Data {
        Data::Number(match self {
            Self::Plus => number.clone(),
            Self::Minus => -number,
            Self::Abs => number.abs(),
            Self::Ceiling => number.ceil(),
            Self::Floor => number.floor(),
            Self::Round => (number + &Number::Small(1, 2)).floor(),
            Self::RoundHalfToEven => {
                let raised = number + &Number::Small(1, 2);
                if raised.is_integer() {
                    &raised - &raised.split(2).1
                } else {
                    raised.floor()
                }
            }
            Self::Sin | Self::Cos | Self::Tan => {
                return floating(Precision::Double, self.inexact(number.to_f64()));
            }
        })
    }

    fn inexact(self, value: f64) -> f64 {
        match self {
            Self::Plus => value,
            Self::Minus => -value,
            Self::Abs => value.abs(),
            Self::Ceiling => value.ceil(),
            Self::Floor => value.floor(),
            Self::Round => round_half_up(value),
            Self::RoundHalfToEven => value.round_ties_even(),
            Self::Sin => value.sin(),
            Self::Cos => value.cos(),
            Self::Tan => value.tan(),
        }
    }
}

pub(super) fn round_half_up(value: f64) -> f64 {
    if value.fract() == -0.5 {
        value.ceil()
    } else {
        value.round()
    }
}
