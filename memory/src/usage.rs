//! How much memory the process holds.

use std::fs::File;
use std::io::Read;

use crate::allocator;

/// Its own pages, in memory or in swap, and the tables that map them. Pages of mapped files are not
/// among them: the system takes those back when it is short, and kills nobody for them.
const HELD: [&str; 3] = ["RssAnon:", "VmSwap:", "VmPTE:"];

/// The bytes that the process holds. It allocates nothing.
pub(crate) fn held_bytes() -> u64 {
    let mut buffer = [0; 4096];
    let read = File::open("/proc/self/status").and_then(|mut file| file.read(&mut buffer));
    // The program's name need not be UTF-8.
    let chunks = || buffer[..*read.as_ref().unwrap_or(&0)].utf8_chunks();
    let [own, swapped, tables] =
        HELD.map(|key| chunks().find_map(|chunk| field(chunk.valid(), key)));
    match own {
        Some(own) => own + swapped.unwrap_or(0) + tables.unwrap_or(0),
        None => allocator::resident_bytes(),
    }
}

/// The bytes in a line such as `MemTotal: 8 kB` or `active_file 8192`.
pub(crate) fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_ascii_whitespace();
        words.next().filter(|word| *word == key)?;
        let number: u64 = words.next()?.parse().ok()?;
        Some(number.saturating_mul(if words.next() == Some("kB") { 1024 } else { 1 }))
    })
}
