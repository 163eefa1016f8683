//! Numbers some values densely, in their own order.

use crate::Value;

/// A table is used if it has at most this many places for each mention of a value.
const PLACES_A_MENTION: usize = 8;

pub(crate) struct Numbering {
    /// By number, ascending.
    pub values: Vec<Value>,
    /// By value, its number. Where values lie far apart it is empty, and they are searched for.
    table: Vec<u32>,
}

impl Numbering {
    pub fn new(mentions: impl Iterator<Item = Value> + Clone) -> Self {
        let measure =
            |(count, end): (usize, usize), value| (count + 1, end.max(value as usize + 1));
        let (count, end) = mentions.clone().fold((0, 0), measure);
        let (mut values, mut table) = (Vec::new(), Vec::new());
        if end > count * PLACES_A_MENTION {
            values.extend(mentions);
            values.sort_unstable();
            values.dedup();
        } else {
            table = vec![0; end];
            mentions.for_each(|value| table[value as usize] = 1);
            for (value, number) in table.iter_mut().enumerate().filter(|(_, mark)| **mark == 1) {
                *number = values.len() as u32;
                values.push(value as Value);
            }
        }
        Self { values, table }
    }

    /// The number of a value that was mentioned.
    #[inline]
    pub fn of(&self, value: Value) -> u32 {
        match self.table.get(value as usize) {
            Some(number) => *number,
            None => self.values.partition_point(|other| *other < value) as u32,
        }
    }
}
