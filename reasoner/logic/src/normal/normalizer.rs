//! Making a normal form, and extending one.

use foldhash::HashMap;
use horned_owl::model::{Component, DataRange};
use minerva_datatypes::Value;
use minerva_owl::Name;
use minerva_rdf::{Dictionary, TermId};

use super::definitions::Definition;
use super::{
    Atom, Concept, Condition, Key, Kind, Limit, NormalForm, Ontology, Origin, Probe, RangeId, Role,
    SafeRule, Shape, Sort, X, Y, chains,
};

/// What has been named so far. A normal form keeps it, so that a question reuses those names.
#[derive(Clone, Default)]
pub(super) struct Names {
    pub implying: HashMap<Concept, Atom>,
    pub implied: HashMap<Concept, Atom>,
    pub guards: HashMap<Concept, Concept>,
    pub stand_ins: HashMap<String, TermId>,
    pub ranges: HashMap<DataRange<Name>, Concept>,
    pub singletons: HashMap<Value, RangeId>,
}

/// Builds a [`NormalForm`].
pub struct Normalizer<'a> {
    /// What it has built so far.
    pub form: NormalForm,
    /// The axiom at hand.
    pub(super) origin: Origin,
    pub(super) dictionary: &'a Dictionary,
    pub(super) names: Names,
    pub(super) datatypes: HashMap<&'a str, &'a DataRange<Name>>,
    pub(super) must_be_simple: Vec<(Role, Origin)>,
    /// The ranges that all values of a property must be found to be in, or not.
    pub(super) tested_ranges: Vec<(Role, Concept, Origin)>,
    pub(super) definitions: HashMap<TermId, Definition<'a>>,
    /// How many atoms and universal restrictions the form had when it was last finished.
    finished: (usize, usize),
}

impl<'a> Normalizer<'a> {
    /// Normalises an ontology.
    pub fn new(ontology: &Ontology<'a>) -> Self {
        Self::build(ontology, false)
    }

    /// Like [`Normalizer::new`], where only the existence of models matters: a model may then fail
    /// to show the members of a defined class.
    pub fn for_consistency(ontology: &Ontology<'a>) -> Self {
        Self::build(ontology, true)
    }

    /// Goes on from the normal form of an ontology, to name the concepts of a question.
    ///
    /// Each atom and role keeps its id and its meaning, so whatever was derived with `form` holds
    /// in the extension. The new names only define themselves, which makes it conservative.
    pub fn extending(form: &NormalForm, ontology: &Ontology<'a>) -> Self {
        Self::resume(form.clone(), ontology)
    }

    fn resume(mut form: NormalForm, ontology: &Ontology<'a>) -> Self {
        let datatypes = (ontology.axioms.iter()).filter_map(|axiom| match &axiom.component {
            Component::DatatypeDefinition(definition) => {
                Some((&*definition.kind.0, &definition.range))
            }
            _ => None,
        });
        Self {
            origin: Origin::NONE,
            dictionary: ontology.dictionary,
            names: std::mem::take(&mut form.names),
            datatypes: datatypes.collect(),
            must_be_simple: Vec::new(),
            tested_ranges: Vec::new(),
            definitions: HashMap::default(),
            finished: (form.atoms.len(), form.foralls.len()),
            form,
        }
    }

    fn build(ontology: &Ontology<'a>, replace_definitions: bool) -> Self {
        let mut this = Self::resume(NormalForm::default(), ontology);
        for concept in [Some(Concept::TOP), Some(Concept::BOTTOM), None, None] {
            this.form.add_atom(Kind::Helper, concept, Origin::NONE);
        }
        for &class in &ontology.classes {
            let class = this.class(class);
            this.implying(class);
        }
        this.origin = Origin::BUILT_IN;
        for &(property, sort) in &ontology.properties {
            this.property(property, sort);
        }
        if replace_definitions {
            this.collect_definitions(ontology);
        }
        for (index, axiom) in (0..).zip(&ontology.axioms) {
            this.origin = Origin(index);
            if let Component::Rule(rule) = &axiom.component {
                this.user_rule(rule);
            }
            // Of two definitions of one datatype, only the last is used.
            if let Component::DatatypeDefinition(definition) = &axiom.component
                && this.datatypes.get(&*definition.kind.0) != Some(&&definition.range)
            {
                this.limit(Limit::UnsupportedDataRange);
            }
            this.statements(&axiom.component)
                .into_iter()
                .for_each(|statement| this.state(statement));
        }
        this.define_top(Origin::BUILT_IN);
        this.origin = Origin::NONE;
        this
    }

    /// A class of individuals, or of values, that nothing mentions.
    pub fn marker(&mut self, sort: Sort) -> Concept {
        match sort {
            Sort::Object => self.form.concepts.fresh(),
            Sort::Data => {
                let term = self.fresh_term();
                self.form.concepts.intern(Shape::Opaque(term))
            }
        }
    }

    /// Adds a [`Probe`] for each named property.
    pub fn probe_roles(&mut self) {
        let markers = [self.marker(Sort::Object), self.marker(Sort::Data)];
        self.form.marker = Some(self.implying(markers[0]));
        let (roles, top) = (
            self.form.roles.named().map(|(role, _)| role),
            self.plain_top(),
        );
        for role in Vec::from_iter(roles.filter(|role| Some(*role) != top)) {
            let marked = self.form.concepts.some(
                role,
                markers[usize::from(self.form.roles.sort(role) == Sort::Data)],
            );
            let probe = Probe {
                role,
                subject: self.implying(marked),
                witness: self.implied(marked),
            };
            self.form.probes.push(probe);
        }
    }

    /// Links the two names of each concept, closes the role hierarchy, and encodes the chains.
    pub fn finish(mut self) -> NormalForm {
        self.define_top(Origin::NONE);
        self.decide_ranges();
        let (old_atoms, old_foralls) = self.finished;
        for atom in self.form.atoms.ids() {
            let info = self.form.atoms[atom];
            if let Some(concept) = info.concept
                && self.names.implying.get(&concept) == Some(&atom)
                && let Some(&implied) = self.names.implied.get(&concept)
                && atom.max(implied).0 as usize >= old_atoms
            {
                self.form.add_implication(atom, implied, info.origin);
            }
        }
        let mut form = self.form;
        form.names = self.names;
        if !form.roles.close() {
            form.limits.push((Limit::TooLarge, Origin::NONE));
        }
        let not_simple =
            (self.must_be_simple.iter()).filter(|(role, _)| !form.roles.is_simple(*role));
        form.limits
            .extend(not_simple.map(|(_, origin)| (Limit::NonSimpleProperty, *origin)));
        let is_composite = |key: &&Key| key.roles.iter().any(|role| !form.roles.is_simple(*role));
        let as_rule = |key: &Key| SafeRule {
            head: Condition::Same(X, Y),
            body: key.conditions(),
            origin: key.origin,
        };
        form.key_rules = form.keys.iter().filter(is_composite).map(as_rule).collect();
        chains::encode(&mut form, old_foralls);
        form.limits.sort_unstable();
        form.limits.dedup();
        form
    }

    pub(super) fn limit(&mut self, limit: Limit) {
        self.form.limits.push((limit, self.origin));
    }
}
