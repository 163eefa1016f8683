//! The tables and views of an export.

use foldhash::HashMap;
use minerva_rdf::Row;

use crate::hierarchy::{Directed, Hierarchy, VOCABULARY};
use crate::knowledge::{Entity, Facts, Kind, Knowledge};
use crate::options::Form;

/// The most operands of one union. SQLite allows 500.
const UNION_OPERANDS: usize = 400;

/// A view of more tables than this leaves out the empty ones, since a query locks all that it reads.
const TABLES_OF_A_FULL_VIEW: usize = 1000;

pub(crate) struct Table {
    pub name: String,
    pub entity: Entity,
    pub facts: Facts,
}

/// A table or a view in a union.
#[derive(Clone)]
pub(crate) struct Operand {
    pub name: String,
    /// Whether its subjects and objects change places.
    pub is_inverse: bool,
}

pub(crate) struct View {
    pub name: String,
    pub kind: Kind,
    pub operands: Vec<Operand>,
}

#[derive(Default)]
pub(crate) struct Layout {
    pub tables: Vec<Table>,
    /// Each comes after those that it reads.
    pub views: Vec<View>,
    /// The entities whose views lack inferred facts, and how many.
    pub gaps: Vec<(Entity, usize)>,
}

impl Layout {
    pub fn new(knowledge: &Knowledge, named: &[(Entity, String)], form: Form) -> Self {
        let mut layout = Self::default();
        match form {
            Form::Materialized => {
                for (entity, name) in named {
                    layout.add_table(name.clone(), *entity, Facts::All);
                }
            }
            Form::Dldb => layout.add_views(knowledge, named),
        }
        layout
    }

    fn add_table(&mut self, name: String, entity: Entity, facts: Facts) -> Operand {
        self.tables.push(Table {
            name: name.clone(),
            entity,
            facts,
        });
        Operand {
            name,
            is_inverse: false,
        }
    }

    /// A view reads the tables below it, and not their views. So cycles are harmless, the depth of
    /// the hierarchy is not that of the views, and no table is read once for each path to it.
    fn add_views(&mut self, knowledge: &Knowledge, named: &[(Entity, String)]) {
        let mut asserted: HashMap<Entity, (Operand, Vec<Row>)> = HashMap::default();
        for (entity, name) in named {
            let table = self.add_table(format!("{name}__asserted"), *entity, Facts::Asserted);
            asserted.insert(*entity, (table, knowledge.rows(*entity, Facts::Asserted)));
        }
        let hierarchy = Hierarchy::new(knowledge);
        for (entity, name) in named {
            let mut tally = Tally::new(knowledge.rows(*entity, Facts::All));
            let below = hierarchy.below(*entity);
            let is_full = below.len() <= TABLES_OF_A_FULL_VIEW;
            let mut operands = Vec::new();
            for Directed { entity, is_inverse } in below {
                if let Some((table, rows)) = asserted.get(&entity)
                    && (is_full || operands.is_empty() || !rows.is_empty())
                    && tally.admit(rows, is_inverse)
                {
                    let name = table.name.clone();
                    operands.push(Operand { name, is_inverse });
                }
            }
            if entity.kind == Kind::Property && VOCABULARY.contains(&entity.term) {
                tally.admit(&knowledge.rows(*entity, Facts::Inferred), false);
                operands.push(self.add_table(
                    format!("{name}__inferred"),
                    *entity,
                    Facts::Inferred,
                ));
            }
            self.add_view(name, entity.kind, operands);
            let missing = tally.missing();
            self.gaps
                .extend((missing > 0).then_some((*entity, missing)));
        }
    }

    /// Adds a view, on top of views of its parts if it has too many operands for one.
    fn add_view(&mut self, name: &str, kind: Kind, mut operands: Vec<Operand>) {
        let mut parts = 0;
        while operands.len() > UNION_OPERANDS {
            let add_part = |operands: &[Operand]| {
                parts += 1;
                let name = format!("{name}__part{parts}");
                self.views.push(View {
                    name: name.clone(),
                    kind,
                    operands: operands.to_vec(),
                });
                Operand {
                    name,
                    is_inverse: false,
                }
            };
            operands = operands.chunks(UNION_OPERANDS).map(add_part).collect();
        }
        self.views.push(View {
            name: name.to_owned(),
            kind,
            operands,
        });
    }
}

/// Which of an entity's materialised rows its view gives.
struct Tally {
    rows: Vec<Row>,
    given: Vec<bool>,
}

impl Tally {
    fn new(rows: Vec<Row>) -> Self {
        let given = vec![false; rows.len()];
        Self { rows, given }
    }

    /// Counts a table in, unless it has a row that the reasoner did not derive. That keeps views
    /// within the reasoning mode, and literals out of the subject's place.
    fn admit(&mut self, rows: &[Row], is_inverse: bool) -> bool {
        let turn = if is_inverse { Row::BITS / 2 } else { 0 };
        let find = |row: &Row| self.rows.binary_search(&row.rotate_left(turn)).ok();
        let Some(positions) = rows.iter().map(find).collect::<Option<Vec<usize>>>() else {
            return false;
        };
        positions.into_iter().for_each(|at| self.given[at] = true);
        true
    }

    fn missing(&self) -> usize {
        self.given.iter().filter(|given| !**given).count()
    }
}
