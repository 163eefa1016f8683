//! The lexical forms of `xsd:hexBinary` and `xsd:base64Binary`.

use super::string::is_space;

const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The two binary types, whose value spaces OWL 2 keeps apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Encoding {
    Hex,
    Base64,
}

impl Encoding {
    pub fn decode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Hex => {
                let digit = |byte: &u8| char::from(*byte).to_digit(16);
                let octet =
                    |pair: &[u8]| u8::try_from(digit(&pair[0])? << 4 | digit(pair.get(1)?)?).ok();
                text.as_bytes().chunks(2).map(octet).collect()
            }
            Self::Base64 => {
                let text = text.replace(is_space, "");
                let mut octets = Vec::new();
                for group in text.trim_end_matches('=').as_bytes().chunks(4) {
                    let mut bits = 0;
                    for (index, letter) in group.iter().enumerate() {
                        bits |= (BASE64.iter().position(|known| known == letter)? as u32)
                            << (18 - 6 * index);
                    }
                    octets.extend(&bits.to_be_bytes()[1..group.len()]);
                }
                // Wrong padding and stray bits both show as a different canonical form.
                (self.encode(&octets) == text).then_some(octets)
            }
        }
    }

    pub fn encode(self, octets: &[u8]) -> String {
        match self {
            Self::Hex => octets.iter().map(|octet| format!("{octet:02X}")).collect(),
            Self::Base64 => octets.chunks(3).flat_map(base64_group).collect(),
        }
    }
}

fn base64_group(octets: &[u8]) -> [char; 4] {
    let bits: usize = octets
        .iter()
        .zip([16, 8, 0])
        .map(|(&octet, shift)| usize::from(octet) << shift)
        .sum();
    std::array::from_fn(|index| {
        if index <= octets.len() {
            BASE64[bits >> (18 - 6 * index) & 63].into()
        } else {
            '='
        }
    })
}
