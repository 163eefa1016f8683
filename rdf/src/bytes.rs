//! Tests on short texts, shaped so that they compile to a few wide instructions.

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
            _ => a == b,
        }
}

/// Whether some byte passes a test that has no branches.
#[inline(always)]
pub(crate) fn any_byte(text: &[u8], test: impl Fn(u8) -> bool) -> bool {
    let Some(last) = text.last_chunk::<16>() else {
        return text.iter().fold(false, |found, &byte| found | test(byte));
    };
    // The last block overlaps its neighbour, to leave no tail.
    let mut lanes = last.map(|byte| u8::from(test(byte)));
    for block in text.as_chunks::<16>().0 {
        for (lane, &byte) in lanes.iter_mut().zip(block) {
            *lane |= u8::from(test(byte));
        }
    }
    lanes != [0; 16]
}
