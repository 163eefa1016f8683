//! Names for tables that need no quotes in either database.
//!
//! No such name has two underscores in a row. Those of indexes and of auxiliary tables and views
//! are made by adding a suffix that starts with two, so they cannot collide.

use foldhash::{HashMap, HashSet};
use minerva_rdf::Prefixes;

use crate::knowledge::Kind;
use crate::options::Prefix;

/// PostgreSQL cuts identifiers off here.
pub(crate) const IDENTIFIER_BYTES: usize = 63;

/// It leaves room for the longest suffix.
const NAME_BYTES: usize = IDENTIFIER_BYTES - "__asserted_key".len();

pub(crate) const TERMS: &str = "minerva_terms";
pub(crate) const CATALOG: &str = "minerva_catalog";

/// The words that PostgreSQL or SQLite does not take for a table's name.
const RESERVED_WORDS: &str = "add all alter analyse analyze and any array as asc asymmetric \
    authorization autoincrement between binary both case cast check collate collation column \
    commit concurrently constraint create cross current_catalog current_date current_role \
    current_schema current_time current_timestamp current_user default deferrable delete desc \
    distinct do drop else end escape except exists false fetch for foreign freeze from full grant \
    group having if ilike in index initially inner insert intersect into is isnull join lateral \
    leading left like limit localtime localtimestamp natural not nothing notnull null offset on \
    only or order outer overlaps placing primary raise references returning right select \
    session_user set similar some symmetric system_user table tablesample then to trailing \
    transaction true union unique update user using values variadic verbose when where window with";

/// The terms of these vocabularies always carry their prefix, which leaves `label` to the user's.
const STANDARD: [(&str, &str); 4] = [
    ("rdf", minerva_rdf::vocab::rdf::NAMESPACE),
    ("rdfs", minerva_rdf::vocab::rdfs::NAMESPACE),
    ("owl", minerva_rdf::vocab::owl::NAMESPACE),
    ("swrl", "http://www.w3.org/2003/11/swrl#"),
];

pub(crate) fn has_system_prefix(name: &str) -> bool {
    name.starts_with("pg_") || name.starts_with("sqlite_")
}

/// A distinct name for each class and property, whatever their order.
///
/// Each round offers every entity that is still nameless one more elaborate name. A name that
/// several are offered goes to none, so a query never comes to mean another table as the ontology
/// grows.
pub(crate) fn assign(
    entities: &[(Kind, &str)],
    prefixes: &Prefixes,
    prefix: &Prefix,
) -> Vec<String> {
    let namer = Namer {
        prefixes,
        prefix: &prefix.0,
        reserved: RESERVED_WORDS.split(' ').collect(),
    };
    let mut taken: HashSet<String> = [TERMS, CATALOG]
        .into_iter()
        .map(|name| format!("{}{name}", prefix.0))
        .collect();
    let mut names = vec![String::new(); entities.len()];
    let mut round = 0;
    while names.iter().any(String::is_empty) {
        let mut offers: HashMap<String, Vec<usize>> = HashMap::default();
        for (at, (kind, iri)) in entities.iter().enumerate() {
            if names[at].is_empty()
                && let Some(name) = namer.offer(round, *kind, iri)
            {
                offers.entry(name).or_default().push(at);
            }
        }
        for (name, takers) in offers {
            if let (true, &[at]) = (taken.insert(name.clone()), &takers[..]) {
                names[at] = name;
            }
        }
        round += 1;
    }
    names
}

struct Namer<'a> {
    prefixes: &'a Prefixes,
    prefix: &'a str,
    reserved: HashSet<&'static str>,
}

impl Namer<'_> {
    fn offer(&self, round: u32, kind: Kind, iri: &str) -> Option<String> {
        let standard = STANDARD.iter().find_map(|(prefix, namespace)| {
            Some(format!("{prefix}_{}", iri.strip_prefix(namespace)?))
        });
        let local = standard.as_deref().unwrap_or_else(|| local_name(iri));
        Some(match round {
            0 => self.identifier(local, ""),
            1 => {
                let (prefix, _) = self.prefixes.split(iri).filter(|_| standard.is_none())?;
                self.identifier(&format!("{prefix}_{local}"), "")
            }
            2 => self.identifier(local, &format!("_{}", kind.noun())),
            _ => self.identifier(local, &format!("_{:08x}", fingerprint(round, kind, iri))),
        })
    }

    /// Both databases fold the case of ASCII letters only, so other letters stay as they are.
    fn identifier(&self, text: &str, ending: &str) -> String {
        let text = format!("{}{text}", self.prefix).to_ascii_lowercase();
        let words = text.split(|c: char| !c.is_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let mut name = words.join("_");
        if !name.starts_with(char::is_alphabetic) || has_system_prefix(&format!("{name}{ending}")) {
            name.insert_str(0, "t_");
        }
        name.truncate(name.floor_char_boundary(NAME_BYTES - ending.len()));
        let mut name = format!("{}{ending}", name.trim_end_matches('_'));
        if self.reserved.contains(&*name) {
            name.push('_');
        }
        name
    }
}

fn local_name(iri: &str) -> &str {
    let mut parts = iri.rsplit(['#', '/', ':']);
    parts.find(|part| !part.is_empty()).unwrap_or_default()
}

/// FNV-1a, which is the same in every build.
fn fingerprint(round: u32, kind: Kind, iri: &str) -> u32 {
    let bytes = round.to_le_bytes().into_iter();
    let bytes = bytes.chain(kind.noun().bytes()).chain(iri.bytes());
    bytes.fold(0x811c_9dc5, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}

#[cfg(test)]
mod tests {
    use super::Kind::{Class, Property};
    use super::*;

    fn names(entities: &[(Kind, &str)]) -> Vec<String> {
        let mut prefixes = Prefixes::default();
        prefixes.insert("foaf", "http://xmlns.com/foaf/0.1/");
        assign(entities, &prefixes, &Prefix::default())
    }

    #[test]
    fn a_name_is_the_local_name_made_plain() {
        for (iri, name) in [
            ("http://e.org/o#GraduateStudent", "graduatestudent"),
            ("http://e.org/has-part/", "has_part"),
            ("http://e.org/a__b", "a_b"),
            ("http://e.org/Größe", "größe"),
            ("http://e.org/Order", "order_"),
            ("http://e.org/3d", "t_3d"),
            ("http://e.org/--", "t"),
            ("http://e.org/sqlite_master", "t_sqlite_master"),
            ("http://e.org/PG_class", "t_pg_class"),
            ("http://e.org/minerva_terms", "minerva_terms_class"),
            ("http://www.w3.org/2002/07/owl#Class", "owl_class"),
        ] {
            assert_eq!(names(&[(Class, iri)]), [name]);
        }
    }

    #[test]
    fn a_contested_name_goes_to_nobody() {
        let entities = [
            (Property, "http://xmlns.com/foaf/0.1/name"),
            (Property, "http://e.org/name"),
            (Class, "http://e.org/Name"),
            (Class, "http://e.org/pg"),
            (Property, "http://e.org/pg"),
        ];
        let expected = [
            "foaf_name",
            "name_property",
            "name_class",
            "t_pg_class",
            "t_pg_property",
        ];
        assert_eq!(names(&entities), expected);
    }

    #[test]
    fn long_names_stay_short_and_distinct_in_any_order() {
        let [a, b] = ["a", "b"].map(|end| format!("http://e.org/{}{end}", "é".repeat(60)));
        let mut found = names(&[(Class, &a), (Class, &b)]);
        assert_ne!(found[0], found[1]);
        assert!(found.iter().all(|name| name.len() <= NAME_BYTES));
        found.reverse();
        assert_eq!(found, names(&[(Class, &b), (Class, &a)]));
    }
}
