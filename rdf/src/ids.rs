//! Running out of 32-bit numbers.
//!
//! Terms and much else are numbered deep inside code that cannot fail in any other way. So
//! [`checked`] unwinds, without a panic's message, and each entry point turns that into an error
//! with [`catch`].

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU32, Ordering};

/// Numbers count up from zero to here. The rest are for markers, and for [`from_top`].
const MOST: u32 = 4_000_000_000;

static LIMIT: AtomicU32 = AtomicU32::new(MOST);

/// There are more things of one kind than can be numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "out of ids: there are more than {limit} {things}\n  \
     help: more memory would not help; split the input, or ask for less at once"
)]
pub struct OutOfIds {
    things: &'static str,
    limit: u32,
}

/// Lowers the limit for the whole process, so that a test can reach it.
pub fn lower_limit(limit: u32) {
    LIMIT.fetch_min(limit, Ordering::Relaxed);
}

/// The index as a number, if it is below the limit.
#[inline]
pub fn try_checked(index: usize, things: &'static str) -> Result<u32, OutOfIds> {
    below(LIMIT.load(Ordering::Relaxed), index, things)
}

/// The index as a number. It unwinds to [`catch`] if that is not below the limit.
#[inline]
pub fn checked(index: usize, things: &'static str) -> u32 {
    try_checked(index, things).unwrap_or_else(|error| unwind(error))
}

/// A number that counts down from the largest, and that [`checked`] never gives. It unwinds likewise.
pub fn from_top(index: usize, things: &'static str) -> u32 {
    let limit = LIMIT.load(Ordering::Relaxed).min(u32::MAX - MOST);
    u32::MAX - below(limit, index, things).unwrap_or_else(|error| unwind(error))
}

/// Runs work that may run out of ids. What it was changing may be left half changed.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, OutOfIds> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast() {
        Ok(error) => *error,
        Err(other) => panic::resume_unwind(other),
    })
}

#[inline]
fn below(limit: u32, index: usize, things: &'static str) -> Result<u32, OutOfIds> {
    let number = u32::try_from(index).ok().filter(|number| *number < limit);
    number.ok_or(OutOfIds { things, limit })
}

#[cold]
fn unwind(error: OutOfIds) -> ! {
    panic::resume_unwind(Box::new(error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_ranges_end_before_they_meet() {
        let (up, down) = (MOST as usize, (u32::MAX - MOST) as usize);
        assert!(checked(up - 1, "cats") < from_top(down - 1, "dogs"));
        let error = catch(|| checked(up, "cats")).unwrap_err();
        assert!(error.to_string().contains("more than 4000000000 cats"));
        assert!(catch(|| from_top(down, "dogs")).is_err());
        assert!(catch(|| checked(usize::MAX, "cats")).is_err());
    }
}
