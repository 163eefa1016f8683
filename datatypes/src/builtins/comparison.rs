//! Comparison by magnitude, which unlike identity crosses numeric types and time zones.

use std::cmp::Ordering;

use super::arithmetic::Operands;
use crate::value::{Data, Value, split_tagged};

/// The order of two values, if they have one.
pub(super) fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match (&left.0, &right.0) {
        (Data::String(left), Data::String(right)) | (Data::Uri(left), Data::Uri(right)) => {
            Some(left.cmp(right))
        }
        (Data::Tagged(left), Data::Tagged(right)) => {
            (split_tagged(left).0 == split_tagged(right).0).then(|| left.cmp(right))
        }
        (Data::Boolean(left), Data::Boolean(right)) => Some(left.cmp(right)),
        (Data::Moment(left), Data::Moment(right)) => left.compare(right),
        (Data::Duration(left), Data::Duration(right)) => left.compare(right),
        (left, right) => match Operands::promote(left, right)? {
            Operands::Exact(left, right) => Some(left.cmp(right)),
            Operands::Floating(_, left, right) => left.partial_cmp(&right),
        },
    }
}

pub(super) fn equal(left: &Value, right: &Value) -> bool {
    match compare(left, right) {
        Some(order) => order.is_eq(),
        // NaN equals nothing, and values with no order equal only themselves.
        None => !matches!(left.0, Data::Floating(_)) && left == right,
    }
}
