// What is known of one individual, class or property, and why.

import { api, byId, element, failure, latest, nameOf, note, row, showTerm, span, table } from "./common.js";

const nextResource = latest();

function step({ text, statement, premises }) {
  const isDerived = premises.length > 0;
  return element(
    "li",
    {},
    element("span", { className: isDerived ? "step derived" : "step", title: statement }, text),
    isDerived && span("quiet", "because"),
    isDerived && element("ul", {}, premises.map(step)),
  );
}

function proof({ verdict, proof, minimal }) {
  if (verdict === "not entailed") return [note("This no longer follows. Reload the page.")];
  if (!proof) return [note("No proof was found within the server's limits.")];
  const tree = element("ul", {}, step(proof));
  return minimal ? [tree] : [tree, note("The budget ran out, so some of these may not be needed.")];
}

function whyButton(fact, signal) {
  const button = element("button", { className: "why", ariaExpanded: "false" }, "why?");
  let shown = null;
  button.onclick = async () => {
    button.ariaExpanded = String(!shown);
    if (shown) {
      shown.remove();
      shown = null;
      return;
    }
    const cell = element("td", { className: "proof", colSpan: 3 }, note("Looking for a proof…"));
    shown = element("tr", {}, cell);
    button.closest("tr").after(shown);
    const triple = { subject: fact.subject.id, predicate: fact.predicate.id, object: fact.object.id };
    try {
      cell.replaceChildren(...proof(await api("why", triple, signal)));
    } catch (error) {
      cell.replaceChildren(failure(error));
    }
  };
  return button;
}

/** Each list of facts: its name in the API, its title, and its two columns. */
const LISTS = [
  ["about", "Facts", { predicate: "Property", object: "Value" }],
  ["instances", "Instances", { subject: "Individual", object: "Class" }],
  ["mentions", "Mentioned by", { subject: "Subject", predicate: "Property" }],
];

function list([name, title, columns], first, iri, signal) {
  const source = (fact) =>
    fact.asserted ? span("badge", "asserted") : [span("badge inferred", "inferred"), whyButton(fact, signal)];
  const line = (fact) => row(...Object.keys(columns).map((part) => showTerm(fact[part])), source(fact));
  const facts = table([...Object.values(columns), "Source"], [], "facts");
  const more = element("button", {}, "Show more");
  let offset = 0;
  const add = (page) => {
    facts.tBodies[0].append(...page.facts.map(line));
    offset += page.facts.length;
    Object.assign(more, { hidden: !page.more, disabled: false });
  };
  more.onclick = () => {
    more.disabled = true;
    api("facts", { iri, list: name, offset }, signal).then(add, (error) => more.replaceWith(failure(error)));
  };
  add(first);
  const actions = element("div", { className: "actions" }, more);
  return element("div", { id: name }, element("h2", {}, title), facts, actions);
}

export async function showResource(iri) {
  const signal = nextResource();
  if (iri === null) return;
  const back = element("p", { className: "quiet" }, element("a", { href: "#" }, "← Query"));
  const show = (...content) => byId("resource").replaceChildren(back, ...content);
  show(note("Loading…"));
  try {
    const pages = await Promise.all(LISTS.map(([name]) => api("facts", { iri, list: name }, signal)));
    const lists = LISTS.flatMap((kind, at) => (pages[at].facts.length > 0 ? list(kind, pages[at], iri, signal) : []));
    show(
      element("h1", {}, nameOf(pages[0].resource)),
      element("p", { className: "iri" }, iri),
      ...(lists.length > 0 ? lists : [note("Nothing is known of it.")]),
    );
  } catch (error) {
    if (!signal.aborted) show(failure(error));
  }
}
