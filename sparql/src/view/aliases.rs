//! Groups of terms that name the same thing.

use foldhash::HashMap;
use minerva_rdf::TermId;

/// Groups of equal terms, each with a representative.
#[derive(Clone, Debug, Default)]
pub struct Aliases {
    groups: Vec<Vec<TermId>>,
    group_of: HashMap<TermId, u32>,
}

impl Aliases {
    /// The first term of each group is its representative. A term stays in the first group to name it.
    pub fn new<G: IntoIterator<Item = TermId>>(groups: impl IntoIterator<Item = G>) -> Self {
        let mut aliases = Self::default();
        for group in groups {
            let number = aliases.groups.len() as u32;
            let mut members = Vec::new();
            for term in group {
                aliases.group_of.entry(term).or_insert_with(|| {
                    members.push(term);
                    number
                });
            }
            aliases.groups.push(members);
        }
        aliases
    }

    /// The term that stands for this one, which is itself if it is in no group.
    pub fn representative(&self, term: TermId) -> TermId {
        self.names(&term)[0]
    }

    /// Every name of what the term names, the representative first.
    pub(super) fn names<'a>(&'a self, term: &'a TermId) -> &'a [TermId] {
        match self.group_of.get(term) {
            Some(&group) => &self.groups[group as usize],
            None => std::slice::from_ref(term),
        }
    }

    /// The groups of two or more.
    pub(super) fn groups(&self) -> impl Iterator<Item = &[TermId]> {
        self.groups
            .iter()
            .map(Vec::as_slice)
            .filter(|group| group.len() > 1)
    }
}
