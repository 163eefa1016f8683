//! Writes the template of a rule both as SWRL and in the syntax of rule files.
//!
//! A rule is `atom, … -> atom, …`. An atom is its kind and its arguments, or one slot.

use crate::templates::Template;

pub fn rules(rules: &[(u32, &str)]) -> Vec<Template<String>> {
    let both = |&(weight, rule): &(u32, &str)| {
        let (body, head) = rule.split_once(" -> ").unwrap();
        let [(swrl_body, body), (swrl_head, head)] = [body, head].map(conjunction);
        let swrl = format!("[] a swrl:Imp ; swrl:body ( {swrl_body} ) ; swrl:head ( {swrl_head} )");
        (weight, swrl, format!("{head} :- {body}"))
    };
    rules.iter().map(both).collect()
}

pub fn atoms(atoms: &[(u32, &str)]) -> Vec<Template<String>> {
    let both = |&(weight, template): &(u32, &str)| {
        let (swrl, text) = atom(template);
        (weight, swrl, text)
    };
    atoms.iter().map(both).collect()
}

fn conjunction(template: &str) -> (String, String) {
    let (swrl, text): (Vec<_>, Vec<_>) = template.split(", ").map(atom).unzip();
    (swrl.join(" "), text.join(", "))
}

fn atom(template: &str) -> (String, String) {
    let unary =
        |kind, predicate, a| format!("[ a swrl:{kind} ; swrl:{predicate} ; swrl:argument1 {a} ]");
    let binary =
        |kind: &str, a, b| format!("[ a swrl:{kind} ; swrl:argument1 {a} ; swrl:argument2 {b} ]");
    let (swrl, text) = match template.split(' ').collect::<Vec<_>>()[..] {
        ["false"] => (String::new(), "false".to_owned()),
        [slot] => (slot.to_owned(), slot.to_owned()),
        ["class", class, a] => (
            unary("ClassAtom", format!("classPredicate {class}"), a),
            format!("[{class}]({a})"),
        ),
        ["range", range, a] => (
            unary("DataRangeAtom", format!("dataRange {range}"), a),
            format!("[{range}]({a})"),
        ),
        [kind @ ("link" | "value"), property, a, b] => {
            let kind = if kind == "link" {
                "Individual"
            } else {
                "Datavalued"
            };
            let kind = format!("{kind}PropertyAtom ; swrl:propertyPredicate {property}");
            (binary(&kind, a, b), format!("{property}({a}, {b})"))
        }
        ["same", a, b] => (binary("SameIndividualAtom", a, b), format!("{a} = {b}")),
        ["different", a, b] => (
            binary("DifferentIndividualsAtom", a, b),
            format!("{a} != {b}"),
        ),
        [builtin, ref arguments @ ..] => {
            let list = arguments.join(" ");
            (
                format!(
                    "[ a swrl:BuiltinAtom ; swrl:builtin {builtin} ; swrl:arguments ( {list} ) ]"
                ),
                format!("{builtin}({})", arguments.join(", ")),
            )
        }
        [] => unreachable!("a split has a first part"),
    };
    (swrl.replace('?', "var:"), text)
}
