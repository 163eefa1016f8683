//! The prologue, and single terms. An IRI or a language tag is accepted if a file may hold it.

use minerva_rdf::iri;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Variable};
use spargebra::term::{GroundTerm, NamedNodePattern};

use super::Parser;
use super::lexer::{self, Kind, Token};
use super::parser::Parsed;

/// Whether the text has a scheme, and none of the characters that N-Triples forbids in an IRI.
pub(crate) fn is_iri(text: &str) -> bool {
    iri::is_absolute(text) && iri::escape(text) == text
}

pub(crate) fn is_language_tag(text: &str) -> bool {
    lexer::language_tag(text) == Some(text.len())
}

impl Parser<'_> {
    pub(super) fn prologue(&mut self) -> Parsed<()> {
        loop {
            if self.eat("BASE")? {
                self.base = Some(self.iri_reference()?);
            } else if self.eat("PREFIX")? {
                let prefix = match self.next.text.split_once(':') {
                    Some((prefix, "")) if self.next.kind == Kind::PrefixedName => prefix,
                    _ => return self.expected("a prefix that ends in `:`"),
                };
                self.advance()?;
                let namespace = self.iri_reference()?;
                self.declared.push((prefix, namespace));
            } else if self.eat("VERSION")? {
                if lexer::quotes(self.next.text) > 1 {
                    return self.expected("a version in single quotes, as \"1.2\"");
                }
                self.string()?;
            } else {
                return Ok(());
            }
        }
    }

    fn iri_reference(&mut self) -> Parsed<String> {
        let token = self.take(Kind::Iri, "an IRI")?;
        let reference = self.unescape(token, 1)?;
        if iri::escape(&reference) != reference {
            return self.fail(token.at, "an escape gives a character that no IRI may have");
        }
        match &self.base {
            _ if iri::is_absolute(&reference) => Ok(reference),
            Some(base) => Ok(iri::resolve(base, &reference)),
            None => self.fail(
                token.at,
                "this IRI is relative, and there is no base; add `BASE <…>`",
            ),
        }
    }

    pub(super) fn sees_iri(&self) -> bool {
        matches!(self.next.kind, Kind::Iri | Kind::PrefixedName)
    }

    pub(super) fn iri(&mut self) -> Parsed<NamedNode> {
        if self.next.kind != Kind::PrefixedName {
            return self.iri_reference().map(NamedNode::new_unchecked);
        }
        let token = self.advance()?;
        let (prefix, local) = token.text.split_once(':').unwrap_or_default();
        let declared = self.declared.iter().rfind(|(known, _)| *known == prefix);
        match declared
            .map(|(_, namespace)| &**namespace)
            .or_else(|| self.given.get(prefix))
        {
            Some(namespace) => Ok(NamedNode::new_unchecked(
                namespace.to_owned() + &local.replace('\\', ""),
            )),
            None => self.fail(
                token.at,
                format!("the prefix `{prefix}:` is not declared; add `PREFIX {prefix}: <…>`"),
            ),
        }
    }

    pub(super) fn sees_variable(&self) -> bool {
        self.next.kind == Kind::Variable
    }

    pub(super) fn variable(&mut self) -> Parsed<Variable> {
        let Token { text, at, .. } = self.take(Kind::Variable, "a variable")?;
        self.first_mentions.entry(&text[1..]).or_insert(at);
        Ok(Variable::new_unchecked(&text[1..]))
    }

    /// A variable that no text can name.
    pub(super) fn hidden_variable(&mut self) -> Variable {
        Variable::new_unchecked(format!("[{}]", self.fresh()))
    }

    pub(super) fn variable_or_iri(&mut self) -> Parsed<NamedNodePattern> {
        match self.next.kind {
            Kind::Variable => self.variable().map(Into::into),
            _ if self.sees_iri() => self.iri().map(Into::into),
            _ => self.expected("a variable or an IRI"),
        }
    }

    /// A [constant](Self::constant), or a triple term of constants.
    pub(super) fn data_value(&mut self, what: &str) -> Parsed<GroundTerm> {
        if self.sees("<<(") {
            self.constant_triple().map(Into::into)
        } else {
            self.constant(what)
        }
    }

    /// An IRI or a literal. Without one, it says that `what` was expected.
    pub(super) fn constant(&mut self, what: &str) -> Parsed<GroundTerm> {
        let literal = match self.next.kind {
            Kind::Iri | Kind::PrefixedName => return self.iri().map(Into::into),
            Kind::Number => {
                let text = self.advance()?.text;
                let datatype = match (text.contains(['e', 'E']), text.contains('.')) {
                    (true, _) => xsd::DOUBLE,
                    (false, true) => xsd::DECIMAL,
                    (false, false) => xsd::INTEGER,
                };
                Literal::new_typed_literal(text, datatype)
            }
            Kind::String => {
                let text = self.string()?;
                if self.next.kind == Kind::LanguageTag {
                    let tag = self.advance()?.text[1..].to_ascii_lowercase();
                    Literal::new_language_tagged_literal_unchecked(text, tag)
                } else if self.eat("^^")? {
                    Literal::new_typed_literal(text, self.iri()?)
                } else {
                    text.into()
                }
            }
            _ if self.sees_any(&["true", "false"]) => {
                self.advance()?.text.eq_ignore_ascii_case("true").into()
            }
            _ => return self.expected(what),
        };
        Ok(literal.into())
    }

    pub(super) fn string(&mut self) -> Parsed<String> {
        let token = self.take(Kind::String, "a string")?;
        self.unescape(token, lexer::quotes(token.text))
    }

    /// The text of a string or an IRI, inside delimiters of that length.
    fn unescape(&self, token: Token<'_>, delimiter: usize) -> Parsed<String> {
        let end = token.text.len() - delimiter;
        let (mut text, mut rest) = (String::new(), &token.text[delimiter..end]);
        while let Some(at) = rest.find('\\') {
            text.push_str(&rest[..at]);
            rest = &rest[at..];
            let short = rest[1..]
                .chars()
                .next()
                .and_then(|name| "tbnrf\"'\\".find(name));
            let short = short.filter(|_| token.kind == Kind::String);
            let short = short.map(|place| (char::from(b"\t\x08\n\r\x0c\"'\\"[place]), 2));
            let Some((c, length)) = short.or_else(|| lexer::code_point(rest)) else {
                let cause = "this escape is not valid; a backslash in a string is written `\\\\`";
                return self.fail(token.at + end - rest.len(), cause);
            };
            text.push(c);
            rest = &rest[length..];
        }
        Ok(text + rest)
    }
}
