//! Drops the contexts that no subject leads to any more, and makes one of those that are equal.

use foldhash::HashMap;

use super::{Context, ContextId, Saturation};
use crate::ids::ById;
use crate::normal::Atom;

impl Saturation {
    /// Collects while no context has anything left to derive. Returns the number that stay.
    ///
    /// A label has its core, so contexts with the same label have equivalent cores, and the oldest
    /// can stand for all.
    pub(super) fn collect(&mut self) -> usize {
        let mut oldest: HashMap<&[Atom], ContextId> = HashMap::default();
        let equal: ById<ContextId, ContextId> = (self.contexts.entries())
            .map(|(id, context)| *oldest.entry(&context.label).or_insert(id))
            .collect();

        let mut is_live = ById::<ContextId, bool>::filled(self.contexts.len(), false);
        let mut live = Vec::from_iter(self.contexts.ids().take(self.subjects));
        live.iter().for_each(|id| is_live[*id] = true);
        (self.contexts.iter_mut()).for_each(|context| context.predecessors.clear());
        let mut next = 0;
        while let Some(&id) = live.get(next) {
            next += 1;
            for at in 0..self.contexts[id].existentials.len() {
                let Some(old) = self.contexts[id].existentials[at].target else {
                    continue;
                };
                let target = equal[old];
                self.contexts[id].existentials[at].target = Some(target);
                self.contexts[target].add_predecessor(id);
                if !std::mem::replace(&mut is_live[target], true) {
                    live.push(target);
                }
                // Only a count looks past the label of a successor.
                if target != old && !self.contexts[target].at_mosts.is_empty() {
                    self.wake(id);
                }
            }
        }

        for (context, is_live) in self.contexts.iter_mut().zip(is_live.iter()) {
            if !is_live {
                *context = Context::default();
            }
        }
        self.by_core.retain(|_, id| {
            if !is_live[*id] {
                *id = equal[*id];
            }
            is_live[*id]
        });
        live.len()
    }
}
