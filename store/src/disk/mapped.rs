//! Arrays that are read in place from a file.

use std::fs::File;
use std::io::{self, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::Mmap;
use rayon::prelude::*;

use super::codec::{Decoder, Encoder, Fault, MALFORMED, WORD, checksum};

#[cfg(target_endian = "big")]
compile_error!("a store's little-endian arrays are read in place");

/// A file is checksummed in blocks of this size, so that all cores can check it.
const BLOCK_BYTES: usize = 1 << 20;

#[allow(unsafe_code)]
pub(super) fn map(file: &File) -> io::Result<Arc<Mmap>> {
    // SAFETY: the bytes must not change while they are mapped. A store writes this file once, under
    // another name, and later only replaces it by a rename, which leaves the mapped file as it is.
    unsafe { Mmap::map(file) }.map(Arc::new)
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

    pub fn finish(mut self) -> io::Result<()> {
        let mut directory = std::mem::take(&mut self.directory);
        directory.size(self.start);
        self.extend(&directory.0)?;
        if !self.block.is_empty() {
            self.write_block()?;
        }
        self.file
            .write_all(&checksum(bytemuck::cast_slice(&self.sums)).to_le_bytes())
    }
}
