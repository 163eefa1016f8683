//! Reads files of rules. They are read together, as one may use what another derives.

use horned_owl::model::Rule;
use minerva_datatypes::builtins::NAMESPACE as SWRLB;
use minerva_owl::{Name, Schema};
use minerva_rdf::{Dataset, Place, SyntaxError, Table, TermId, Triple, vocab};
use minerva_sparql::Expression;

use super::scan::Scanner;
use super::scopes::Scopes;
use super::sorts::Properties;
use super::stratified::{Predicate, StratifiedRule};
use super::swrl::{Resolver, declare};
use crate::error::InputError;

/// A file of users' rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleFile {
    /// What messages call it.
    pub name: String,
    /// The rules.
    pub text: String,
}

/// The stratified rules of all files.
#[derive(Clone, Default)]
pub(crate) struct Stratified {
    pub rules: Vec<StratifiedRule>,
    pub expressions: Vec<Expression>,
    /// The classes and properties that they use, which no axiom need mention.
    signature: Vec<Table>,
}

impl Stratified {
    /// Adds their classes and properties to a schema.
    pub fn declare(&self, schema: &mut Schema) {
        (self.signature.iter()).for_each(|table| declare_table(schema, *table));
    }
}

fn declare_table(schema: &mut Schema, table: Table) {
    let terms = match table {
        Table::Class(_) => &mut schema.classes,
        Table::Link(_) => &mut schema.object_properties,
        Table::Value(_) => &mut schema.data_properties,
    };
    declare(terms, table.name());
}

/// What some files hold. Each statement gets a made-up triple, under which its place is kept.
#[derive(Default)]
pub(crate) struct Rules {
    pub plain: Vec<(Rule<Name>, Triple)>,
    pub stratified: Stratified,
    pub places: Vec<(Triple, Place)>,
}

/// Reads the rules. Their classes and properties join the schema, and their prefixes the dataset.
pub(crate) fn read(
    files: &[RuleFile],
    dataset: &mut Dataset,
    schema: &mut Schema,
) -> Result<Rules, InputError> {
    let mut parsed = Vec::new();
    for file in files {
        let mut known = dataset.prefixes.clone();
        if known.get("swrlb").is_none() {
            known.insert("swrlb", SWRLB);
        }
        let mut scanner = Scanner::new(file.text.trim_start_matches('\u{feff}'), known);
        let statements =
            (scanner.statements()).map_err(|error| InputError::syntax(&file.name, error))?;
        for (prefix, namespace) in scanner.prefixes.iter() {
            if dataset.prefixes.get(prefix).is_none() {
                dataset.prefixes.insert(prefix, namespace);
            }
        }
        parsed.push((file, scanner, statements));
    }

    let all = Vec::from_iter(parsed.iter().flat_map(|(.., statements)| statements));
    let properties = Properties::infer(&all, dataset, schema);
    let sorts = Vec::from_iter(all.iter().map(|rule| properties.variables(rule)));
    let used = Vec::from_iter(all.iter().map(|rule| properties.used_by(rule)));
    let mut rules = Rules::default();
    for (statement, used) in all.iter().zip(used) {
        for (iri, sorts) in used {
            let property = dataset.dictionary.intern_iri(&iri);
            let is_plain = statement.atoms().is_some();
            // A stratified rule reads and derives annotations as they are.
            if !vocab::is_reserved(property)
                && (is_plain || !schema.is_annotation_property(property))
            {
                (sorts.tables(property)).for_each(|table| declare_table(schema, table));
                (rules.stratified.signature).extend(sorts.tables(property).filter(|_| !is_plain));
            }
        }
    }

    let mut sorts = sorts.into_iter();
    for (file, scanner, statements) in &parsed {
        let refuse = |error: SyntaxError| InputError::syntax(&file.name, error);
        for (statement, sorts) in statements.iter().zip(&mut sorts) {
            let name = TermId(minerva_rdf::ids::from_top(rules.places.len(), "rules"));
            let triple = Triple {
                subject: name,
                predicate: vocab::swrl::BODY,
                object: name,
            };
            let (file, line) = (file.name.clone(), Some(statement.line));
            rules.places.push((triple, Place { file, line }));
            let dictionary = &mut dataset.dictionary;
            let mut resolver = Resolver::new(scanner, &statement.prefixes, schema, dictionary);
            let plain = match statement.atoms() {
                Some(body) => resolver.rules(statement, &body, &sorts).map_err(refuse)?,
                None => {
                    let stratified = &mut rules.stratified;
                    let scopes = Scopes::new(&mut resolver, &sorts, &mut stratified.expressions);
                    let (rule, definitions) = scopes.rule(statement, triple).map_err(refuse)?;
                    let heads = rule.clause.head.iter().map(|atom| atom.predicate);
                    let reads = rule.clause.reads().into_iter().map(|(read, _)| read);
                    for predicate in heads.chain(reads) {
                        if let Predicate::Class(class) = predicate {
                            stratified.signature.push(Table::Class(class));
                        }
                    }
                    stratified.rules.push(rule);
                    definitions
                }
            };
            (rules.plain).extend(plain.into_iter().map(|rule| (rule, triple)));
        }
    }
    Ok(rules)
}
