//! What a change did to a store.

use minerva_store::Change;

use super::{count, counted};

pub fn summary(change: &Change) -> String {
    format!(
        "inserted {}, deleted {}; derived {}, retracted {}; the store is at version {}",
        counted(change.inserted, "triple"),
        count(change.deleted),
        count(change.derived),
        count(change.retracted),
        change.version
    )
}
