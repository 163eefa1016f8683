//! The meaning of `owl:topObjectProperty`.
//!
//! Editors put properties below it, which says nothing. Making it relate everything takes a nominal
//! that every element points to, so that is done only once something can tell the difference.

use minerva_rdf::vocab;

use super::{Chain, Concept, Condition, Normalizer, Origin, Role, Sort};

impl Normalizer<'_> {
    /// The role of the top property, while it is no more than any other.
    pub(super) fn plain_top(&self) -> Option<Role> {
        let top = (self.form.roles).find(vocab::owl::TOP_OBJECT_PROPERTY, Sort::Object);
        top.filter(|_| !self.form.has_hub)
    }

    /// Makes the top property relate everything, if an axiom looks along its edges. If none does,
    /// any model stays one when all pairs are added to it.
    pub(super) fn define_top(&mut self, origin: Origin) {
        let Some(top) = self.plain_top().filter(|top| self.is_read(*top)) else {
            return;
        };
        // Everything points to one hub, and so reaches everything else in two steps.
        let outer = std::mem::replace(&mut self.origin, origin);
        let (spoke, hub) = (self.form.roles.fresh(Sort::Object), self.anonymous());
        let to_hub = self.form.concepts.some(spoke, hub);
        self.include(Concept::TOP, to_hub);
        self.form.roles.chains.push(Chain {
            steps: vec![spoke, spoke.inverse()],
            implied: top,
            origin: Origin::NONE,
        });
        (self.origin, self.form.has_hub) = (outer, true);
    }

    /// Whether a further edge of a property could make an axiom false. Those that count its edges,
    /// compare them or look for loops all need it to be simple.
    fn is_read(&self, property: Role) -> bool {
        let (form, roles) = (&self.form, &self.form.roles);
        let conditions = form.user_rules.iter().flat_map(|rule| &rule.body);
        let matched = conditions.filter_map(|condition| match condition {
            Condition::Edge(role, ..) => Some(*role),
            _ => None,
        });
        (form.foralls.iter().map(|forall| forall.role))
            .chain(self.must_be_simple.iter().map(|(role, _)| *role))
            .chain(roles.inclusions.iter().map(|(sub, ..)| *sub))
            .chain(roles.chains.iter().flat_map(|chain| chain.steps.clone()))
            .chain(form.keys.iter().flat_map(|key| key.roles.clone()))
            .chain(matched)
            .any(|role| role.forward() == property)
    }
}
