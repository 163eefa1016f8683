//! Arithmetic: as XPath has it: exact but for endless quotients of decimals, and IEEE 754 once an
//! operand is a float or a double.

use super::Computed;
use crate::unevaluated::{MAX_BITS, Unevaluated};
use crate::value::{Data, Floating, Number, Precision, Value};
use crate::xpath::to_decimal;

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
        let convert = |data: &Data| match data {
            Data::Number(number) => Some(number.to_floating(precision)),
            _ => to_f64(data),
        };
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
    pub fn apply(self, inputs: &[Value]) -> Computed {
        let fits = inputs.len() == 2 || matches!(self, Self::Add | Self::Multiply);
        let are_numbers = inputs
            .iter()
            .all(|input| matches!(input.0, Data::Number(_) | Data::Floating(_)));
        let Some((first, rest)) = inputs.split_first().filter(|_| fits && are_numbers) else {
            return Ok(None);
        };
        rest.iter().try_fold(Some(first.0.clone()), |left, right| {
            match left
                .as_ref()
                .and_then(|left| Operands::promote(left, &right.0))
            {
                Some(Operands::Exact(left, right)) => self.exact(left, right),
                Some(Operands::Floating(precision, left, right)) => {
                    Ok(self.inexact(precision, left, right))
                }
                None => Ok(None),
            }
        })
    }

    fn exact(self, left: &Number, right: &Number) -> Computed {
        let quotient = || left.divide(right).as_ref().map(Number::truncate);
        let result = match self {
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => Some(left * right),
            Self::Divide => left.divide(right),
            Self::IntegerDivide => quotient(),
            Self::Mod => quotient().map(|quotient| left - &(right * &quotient)),
            Self::Pow if right.is_integer() => power(left, right)?,
            Self::Pow => return Ok(self.inexact(Precision::Double, left.to_f64(), right.to_f64())),
        };
        let are_decimals = || left.decimal_places().and(right.decimal_places()).is_some();
        let is_cut = matches!(self, Self::Divide | Self::Pow) && are_decimals();
        Ok(result
            .map(|result| if is_cut { to_decimal(result) } else { result })
            .map(Number::within_limit)
            .transpose()?
            .map(Data::Number))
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

fn power(base: &Number, exponent: &Number) -> Result<Option<Number>, Unevaluated> {
    let mut times = exponent.abs();
    // The powers of 0, 1 and -1 repeat with a period of two.
    if base.bits() == 1 && times != Number::ZERO {
        times = &times.split(2).1 + &Number::from(2);
    }
    let times = times
        .to_i128()
        .and_then(|times| u32::try_from(times).ok())
        .filter(|&times| (base.bits() - 1) * u64::from(times) <= MAX_BITS)
        .ok_or(Unevaluated::NumberTooLarge)?;
    let result = base.pow(times);
    Ok(if *exponent < Number::ZERO {
        Number::ONE.divide(&result)
    } else {
        Some(result)
    })
}

/// Rounds to so many decimal places, exactly: scaling a double could overflow, or make a tie.
fn round_to_places(number: &Number, places: &Number) -> Result<Number, Unevaluated> {
    if number
        .decimal_places()
        .is_some_and(|own| Number::from(i128::from(own)) <= *places)
    {
        return Ok(number.clone());
    }
    if -places > Number::from(i128::from(number.bits())) {
        return Ok(Number::ZERO);
    }
    let scaled = |number: &Number, places: &Number| {
        Ok(number * &power(&10.into(), places)?.unwrap_or(Number::ONE))
    };
    scaled(&scaled(number, places)?.round_half_to_even(), &-places)?.within_limit()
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
    pub fn apply(self, inputs: &[Value]) -> Computed {
        Ok(match inputs {
            [Value(Data::Number(number))] => Some(self.exact(number)),
            [Value(Data::Floating(value))] => {
                Some(floating(value.precision, self.inexact(value.to_f64())))
            }
            [Value(number), Value(Data::Number(places))]
                if self == Self::RoundHalfToEven && places.is_integer() =>
            {
                match number {
                    Data::Number(number) => Some(Data::Number(round_to_places(number, places)?)),
                    Data::Floating(value) => Some(match Number::from_f64(value.to_f64()) {
                        Some(exact) => {
                            let rounded = round_to_places(&exact, places)?.to_f64();
                            floating(value.precision, rounded.copysign(value.to_f64()))
                        }
                        None => number.clone(),
                    }),
                    _ => None,
                }
            }
            _ => None,
        })
    }

    fn exact(self, number: &Number) -> Data {
        Data::Number(match self {
            Self::Plus => number.clone(),
            Self::Minus => -number,
            Self::Abs => number.abs(),
            Self::Ceiling => number.ceil(),
            Self::Floor => number.floor(),
            Self::Round => number.round_half_up(),
            Self::RoundHalfToEven => number.round_half_to_even(),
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

pub(crate) fn round_half_up(value: f64) -> f64 {
    if value.fract() == -0.5 {
        value.ceil()
    } else {
        value.round()
    }
}

/// A value and, if it is a number, the one after it and the one before.
pub fn with_neighbours(value: &Value) -> impl Iterator<Item = Value> + use<> {
    let operands = [value.clone(), Value(Data::Number(Number::ONE))];
    let step = move |function: Binary| function.apply(&operands).ok()?.map(Value);
    let neighbours = [Binary::Add, Binary::Subtract].into_iter().filter_map(step);
    [value.clone()].into_iter().chain(neighbours)
}
