//! Tests on short texts, shaped so that they compile to a few wide instructions.
//!
//! A term is too short to pay for a call that picks the processor's widest vectors, as `memchr` and
//! `simdutf8` do for whole lines and chunks. These use the 16-byte ones that every processor has.

use wide::u8x16;

/// Whether two texts are equal. For the usual lengths of a term, it is two overlapping blocks.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        let differ = |a: &[u8], b: &[u8]| {
            let words = a.as_chunks().0.iter().zip(b.as_chunks().0);
            words.fold(0, |bits, (&a, &b)| {
                bits | (u64::from_ne_bytes(a) ^ u64::from_ne_bytes(b))
            })
        };
        let last = a.len() - N;
        differ(&a[..N], &b[..N]) | differ(&a[last..][..N], &b[last..][..N]) == 0
    }
    a.len() == b.len()
        && match a.len() {
            48..=96 => ends::<48>(a, b),
            32..48 => ends::<32>(a, b),
            16..32 => ends::<16>(a, b),
            8..16 => ends::<8>(a, b),
            _ => a == b,
        }
}

/// Sixteen bytes of a text. A test sets every bit of those that pass it.
#[derive(Clone, Copy)]
pub(crate) struct Block(u8x16);

impl Block {
    #[inline(always)]
    pub fn is(self, byte: u8) -> u8x16 {
        self.0.simd_eq(u8x16::splat(byte))
    }

    #[inline(always)]
    pub fn at_most(self, byte: u8) -> u8x16 {
        self.0.min(u8x16::splat(byte)).simd_eq(self.0)
    }

    #[inline(always)]
    pub fn within(self, low: u8, high: u8) -> u8x16 {
        Self(self.0 - u8x16::splat(low)).at_most(high - low)
    }

    /// The block with some bits set in every byte, which folds two characters onto one.
    #[inline(always)]
    pub fn with(self, bits: u8) -> Self {
        Self(self.0 | u8x16::splat(bits))
    }
}

/// The offset of the first byte that passes a test.
#[inline(always)]
pub(crate) fn find(text: &[u8], test: impl Fn(Block) -> u8x16) -> Option<usize> {
    let hits = |block: &[u8; 16]| test(Block(u8x16::from_array(*block))).to_bitmask();
    let (pairs, tail) = text.as_chunks::<32>();
    for (number, pair) in pairs.iter().enumerate() {
        let blocks = pair.as_chunks().0;
        let hits = hits(&blocks[0]) | hits(&blocks[1]) << 16;
        if hits != 0 {
            return Some(32 * number + hits.trailing_zeros() as usize);
        }
    }
    // The last block overlaps its neighbour, to leave no tail.
    let start = text.len() - tail.len();
    let hits = match (tail.first_chunk(), text.last_chunk()) {
        (Some(first), Some(last)) => hits(first) | hits(last) << (tail.len() - 16),
        (_, Some(last)) => hits(last) >> (16 - tail.len()),
        _ => hits(&padded(tail)) & !(u32::MAX << tail.len()),
    };
    (hits != 0).then(|| start + hits.trailing_zeros() as usize)
}

#[inline(always)]
fn padded(short: &[u8]) -> [u8; 16] {
    let mut block = [0; 16];
    block[..short.len()].copy_from_slice(short);
    block
}

/// The length of the ASCII letters, digits, `_`, `-` and `.` that a text starts with.
#[inline(always)]
pub(crate) fn plain_name_length(text: &[u8]) -> usize {
    let is_other = |block: Block| {
        let letters = block.with(0x20).within(b'a', b'z');
        !(letters | block.within(b'0', b'9') | block.within(b'-', b'.') | block.is(b'_'))
    };
    find(text, is_other).unwrap_or(text.len())
}

/// Whether a byte is white space, which is the same four in XML and in Turtle.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

#[inline(always)]
pub(crate) fn skip_space(text: &str) -> &str {
    &text[text.bytes().take_while(|&byte| is_space(byte)).count()..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::iri;

    #[test]
    fn a_scan_finds_any_byte_at_any_place_as_a_loop_does() {
        let in_name = |b: &u8| b.is_ascii_alphanumeric() || b"_-.".contains(b);
        for (length, at) in (0..70).flat_map(|length| (0..=length).map(move |at| (length, at))) {
            for byte in (0..=255).filter(|byte| at % 23 == 0 || byte % 16 == 0) {
                let text = Vec::from_iter((0..length).map(|i| if i == at { byte } else { b'a' }));
                let name = text.iter().take_while(|b| in_name(b)).count();
                assert_eq!(plain_name_length(&text), name);
                let forbidden = text.iter().position(|&b| iri::is_forbidden(b));
                assert_eq!(find(&text, iri::forbidden), forbidden);
            }
        }
    }
}
