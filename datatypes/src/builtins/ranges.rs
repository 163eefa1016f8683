//! Comparisons with a constant as sets of values, for reasoning about a value that is not known.

use std::cmp::Ordering;

use super::{Builtin, Kind};
use crate::ValueSet;
use crate::datatype::XSD;
use crate::value::{Data, Floating, Precision, Value};

const REAL: &str = "http://www.w3.org/2002/07/owl#real";

impl Builtin {
    /// Values that pass a comparison with a constant, which is its first argument if
    /// `constant_leads`. Others may pass too. There are none for other built-ins.
    pub fn passing(self, constant: &Value, constant_leads: bool) -> Option<ValueSet> {
        let is_plain = matches!(constant.0, Data::String(_) | Data::Boolean(_));
        let equal = || match is_plain {
            true => Some(ValueSet::of([constant.clone()])),
            false => compared(constant, &["minInclusive", "maxInclusive"]),
        };
        match self.0 {
            Kind::Equal => equal(),
            // Only of these constants is it known that no other value equals them.
            Kind::NotEqual if is_plain || matches!(constant.0, Data::Number(_)) => {
                Some(equal()?.complement())
            }
            Kind::Order(low, high) => {
                let is_lower = (high == Ordering::Greater) != constant_leads;
                let facet = match (is_lower, low == high) {
                    (true, true) => "minExclusive",
                    (true, false) => "minInclusive",
                    (false, true) => "maxExclusive",
                    (false, false) => "maxInclusive",
                };
                compared(constant, &[facet])
            }
            _ => None,
        }
    }
}

/// The values that some facets allow when each is set to the constant, promoted as a comparison would.
fn compared(constant: &Value, facets: &[&str]) -> Option<ValueSet> {
    let restrict = |datatype: &str, limit: &Value| {
        let names = Vec::from_iter(facets.iter().map(|facet| [XSD, facet].concat()));
        let facets = Vec::from_iter(names.iter().map(|name| (&**name, limit.clone())));
        ValueSet::restriction(datatype, &facets).ok()
    };
    let of_its_type = |limit: &Value| restrict(limit.to_literal().datatype().as_str(), limit);
    match &constant.0 {
        Data::Number(number) => [Precision::Single, Precision::Double].into_iter().try_fold(
            restrict(REAL, constant)?,
            |set, precision| {
                let promoted = Value(Data::Floating(Floating::new(precision, number.to_f64())));
                Some(set.union(&of_its_type(&promoted)?))
            },
        ),
        Data::Floating(_) | Data::Moment(_) => of_its_type(constant),
        _ => None,
    }
}
