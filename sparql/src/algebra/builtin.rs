//! The functions of SPARQL 1.2 that spargebra's trees lack.

use oxrdf::NamedNode;
use spargebra::algebra::{Expression, Function};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Triple,
    Subject,
    Predicate,
    Object,
    IsTriple,
    LangDir,
    HasLang,
    HasLangDir,
    StrLangDir,
}

/// Each with its keyword and its number of arguments, in the order of the variants.
const ALL: [(Builtin, &str, usize); 9] = [
    (Builtin::Triple, "TRIPLE", 3),
    (Builtin::Subject, "SUBJECT", 1),
    (Builtin::Predicate, "PREDICATE", 1),
    (Builtin::Object, "OBJECT", 1),
    (Builtin::IsTriple, "ISTRIPLE", 1),
    (Builtin::LangDir, "LANGDIR", 1),
    (Builtin::HasLang, "HASLANG", 1),
    (Builtin::HasLangDir, "HASLANGDIR", 1),
    (Builtin::StrLangDir, "STRLANGDIR", 3),
];

impl Builtin {
    /// The function of a keyword in upper case.
    pub fn named(keyword: &str) -> Option<Self> {
        Some(ALL.iter().find(|(_, known, _)| *known == keyword)?.0)
    }

    pub fn arity(self) -> usize {
        ALL[self as usize].2
    }

    /// In a tree it is a custom function with the keyword as its name, which no IRI can be.
    pub fn function(self) -> Function {
        Function::Custom(NamedNode::new_unchecked(ALL[self as usize].1))
    }

    pub fn call(self, arguments: Vec<Expression>) -> Expression {
        Expression::FunctionCall(self.function(), arguments)
    }
}
