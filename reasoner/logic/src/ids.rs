//! Typed indexes, and vectors that only they can index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use minerva_rdf::ids;

/// A dense index.
pub trait Id: Copy {
    /// What is numbered, in the plural.
    const THINGS: &str;

    /// The id at a position.
    fn new(index: usize) -> Self;
    /// Its position.
    fn index(self) -> usize;

    /// The id of something new. It unwinds if there is none left, as [`ids::checked`] does.
    #[inline]
    fn next(index: usize) -> Self {
        Self::new(ids::checked(index, Self::THINGS) as usize)
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident: $things:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $crate::ids::Id for $name {
            const THINGS: &str = $things;

            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;

/// A vector with one entry for each id.
#[derive(Clone, Debug)]
pub struct ById<I, T>(Vec<T>, PhantomData<I>);

impl<I, T> Default for ById<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I: Id, T> ById<I, T> {
    /// The same entry for the first `len` ids.
    pub fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; len], PhantomData)
    }

    /// Appends an entry, and returns its id.
    pub fn add(&mut self, value: T) -> I {
        let id = I::next(self.0.len());
        self.0.push(value);
        id
    }

    /// The ids that have entries, ascending.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    /// Each entry with its id.
    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids().zip(&self.0)
    }
}

impl<I, T> FromIterator<T> for ById<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

impl<I, T> Deref for ById<I, T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for ById<I, T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for ById<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for ById<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// A set of ids that is emptied in constant time.
pub struct Marks<I> {
    stamps: ById<I, u32>,
    current: u32,
}

impl<I: Id> Marks<I> {
    /// An empty set of ids below `len`.
    pub fn new(len: usize) -> Self {
        Self {
            stamps: ById::filled(len, 0),
            current: 1,
        }
    }

    /// Removes every id.
    pub fn clear(&mut self) {
        self.current = self.current.checked_add(1).unwrap_or_else(|| {
            self.stamps.fill(0);
            1
        });
    }

    /// Whether the id is in the set.
    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.stamps[id] == self.current
    }

    /// Returns whether the id is new.
    #[inline]
    pub fn insert(&mut self, id: I) -> bool {
        std::mem::replace(&mut self.stamps[id], self.current) != self.current
    }
}

/// A list for each id, all in one allocation.
pub struct Lists<I, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    ids: PhantomData<I>,
}

impl<I: Id + Ord, T: Ord> Lists<I, T> {
    /// Each list comes out sorted and without repeats.
    pub fn new(len: usize, mut entries: Vec<(I, T)>) -> Self {
        entries.sort_unstable();
        entries.dedup();
        let mut starts = vec![0; len + 1];
        entries
            .iter()
            .for_each(|(id, _)| starts[id.index() + 1] += 1);
        (0..len).for_each(|index| starts[index + 1] += starts[index]);
        Self {
            starts,
            items: entries.into_iter().map(|(_, item)| item).collect(),
            ids: PhantomData,
        }
    }
}

impl<I: Id, T> Index<I> for Lists<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        &self.items[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }
}
