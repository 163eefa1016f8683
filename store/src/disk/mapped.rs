//! Arrays that are read in place from a file.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::{Mmap, MmapMut};
use rayon::prelude::*;

use super::codec::{Decoder, Encoder, Fault, MALFORMED, WORD, checksum};

#[cfg(target_endian = "big")]
compile_error!("a store's little-endian arrays are read in place");

/// A file is checksummed in blocks of this size, so that all cores can check it.
const BLOCK_BYTES: usize = 1 << 20;

#[allow(unsafe_code)]
pub(super) fn map(file: &File) -> io::Result<Arc<Mmap>> {
    // Windows replaces no file that any process has mapped, so a reader would block the writer.
    if cfg!(windows) {
        return copy(file).map(Arc::new);
    }
    // SAFETY: the bytes must not change while they are mapped. A store writes this file once, under
    // another name, and later only replaces it by a rename, which leaves the mapped file as it is.
    unsafe { Mmap::map(file) }.map(Arc::new)
}

/// The bytes of a file, in aligned memory of their own.
fn copy(mut file: &File) -> io::Result<Mmap> {
    let length = usize::try_from(file.metadata()?.len()).map_err(io::Error::other)?;
    let mut bytes = MmapMut::map_anon(length)?;
    file.rewind()?;
    file.read_exact(&mut bytes)?;
    bytes.make_read_only()
}

/// The checksum of the checksums of the blocks.
pub(super) fn checksum_of_blocks(bytes: &[u8]) -> u64 {
    let sums: Vec<u64> = bytes.par_chunks(BLOCK_BYTES).map(checksum).collect();
    checksum(bytemuck::cast_slice(&sums))
}

/// A part of a mapped file that is aligned for `T`.
#[derive(Debug)]
pub(super) struct Array<T> {
    file: Arc<Mmap>,
    bytes: Range<usize>,
    items: PhantomData<T>,
}

impl<T: Pod> Array<T> {
    /// The array whose offset and length in bytes come next.
    pub fn read(file: &Arc<Mmap>, from: &mut Decoder) -> Result<Self, Fault> {
        let start = from.size()?;
        let bytes = start..start.checked_add(from.size()?).ok_or(MALFORMED)?;
        bytemuck::try_cast_slice::<u8, T>(file.get(bytes.clone()).ok_or(MALFORMED)?)
            .or(Err(MALFORMED))?;
        Ok(Self {
            file: Arc::clone(file),
            bytes,
            items: PhantomData,
        })
    }
}

impl<T: Pod> AsRef<[T]> for Array<T> {
    fn as_ref(&self) -> &[T] {
        bytemuck::cast_slice(&self.file[self.bytes.clone()])
    }
}

/// Writes a file of arrays, followed by their directory and a checksum.
pub(super) struct ArrayWriter<'f> {
    file: &'f mut File,
    block: Vec<u8>,
    sums: Vec<u64>,
    /// Where the array being written starts.
    start: usize,
    pub directory: Encoder,
}

impl<'f> ArrayWriter<'f> {
    pub fn new(file: &'f mut File, header: Encoder) -> Self {
        Self {
            file,
            start: header.0.len(),
            block: header.0,
            sums: Vec::new(),
            directory: Encoder::default(),
        }
    }

    fn position(&self) -> usize {
        self.sums.len() * BLOCK_BYTES + self.block.len()
    }

    /// Adds items to the current array.
    pub fn extend<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        let mut bytes: &[u8] = bytemuck::cast_slice(items);
        while let Some(head) = bytes.split_off(..BLOCK_BYTES - self.block.len()) {
            self.block.extend(head);
            self.write_block()?;
        }
        self.block.extend(bytes);
        Ok(())
    }

    /// Adds the last items of the current array, and lists it in the directory.
    pub fn end_array<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        self.extend(items)?;
        let end = self.position();
        self.directory.size(self.start);
        self.directory.size(end - self.start);
        self.start = end.next_multiple_of(WORD);
        self.extend(&[0_u8; WORD][..self.start - end])
    }

    fn write_block(&mut self) -> io::Result<()> {
        self.sums.push(checksum(&self.block));
        self.file.write_all(&self.block)?;
        self.block.clear();
        Ok(())
    }

    /// Returns the checksum that the file ends with.
    pub fn finish(mut self) -> io::Result<u64> {
        let mut directory = std::mem::take(&mut self.directory);
        directory.size(self.start);
        self.extend(&directory.0)?;
        if !self.block.is_empty() {
            self.write_block()?;
        }
        let sum = checksum(bytemuck::cast_slice(&self.sums));
        self.file.write_all(&sum.to_le_bytes()).map(|()| sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_has_the_bytes_of_the_mapping() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[7; 10_001]).unwrap();
        assert!(copy(&file).unwrap()[..] == map(&file).unwrap()[..]);
    }
}
