// The class hierarchy, and the search above it.

import { api, byId, element, failure, latest, nameOf, note, number, showTerm, span } from "./common.js";

/** Levels are opened at the start while the tree has no more rows than this. */
const OPEN_ROWS = 60;
const MOST_MATCHES = 100;
const TYPING_PAUSE_MS = 200;

let nodes = [];
let current = null;

function link(term) {
  const anchor = showTerm(term);
  if (term.value === current) anchor.ariaCurrent = "page";
  return anchor;
}

function entry(node, toggle = span("toggle")) {
  const names = node.members.flatMap((member, at) => [at > 0 && " ≡ ", link(member)]);
  const size = node.unsatisfiable ? span("badge bad", "unsatisfiable") : span("count", number(node.instances));
  return element("div", { className: "entry" }, toggle, span("names", names), size);
}

const branches = (list, depth) => element("ul", {}, list.map((node) => branch(node, depth)));

function branch(node, depth) {
  if (node.children.length === 0) return element("li", {}, entry(node));
  const toggle = element("button", { className: "toggle", ariaLabel: `Subclasses of ${node.name}` });
  const item = element("li", {}, entry(node, toggle));
  let below;
  const open = (isOpen) => {
    if (isOpen) below ??= item.appendChild(branches(node.children, depth - 1));
    if (below) below.hidden = !isOpen;
    toggle.ariaExpanded = String(isOpen);
  };
  toggle.onclick = () => open(toggle.ariaExpanded !== "true");
  open(depth > 0);
  return item;
}

function openDepth(roots) {
  let [level, rows, depth] = [roots, roots.length, 0];
  for (;;) {
    level = level.flatMap((node) => node.children);
    rows += level.length;
    if (level.length === 0 || rows > OPEN_ROWS) return depth;
    depth += 1;
  }
}

export async function showHierarchy() {
  const show = (content) => byId("hierarchy").replaceChildren(element("h2", {}, "Classes"), content);
  show(note("Loading…"));
  try {
    const loaded = await api("classes");
    for (const node of loaded) Object.assign(node, { name: nameOf(node.members[0]), children: [] });
    const collator = new Intl.Collator("en", { numeric: true });
    nodes = [...loaded].sort((a, b) => collator.compare(a.name, b.name));
    for (const node of nodes) node.parents.forEach((parent) => loaded[parent].children.push(node));
    const roots = nodes.filter((node) => node.parents.length === 0);
    show(roots.length > 0 ? branches(roots, openDepth(roots)) : note("There are no classes."));
  } catch (error) {
    show(failure(error));
  }
}

export function markCurrent(iri) {
  current = iri;
  for (const anchor of document.querySelectorAll("nav a")) {
    anchor.ariaCurrent = anchor.title === iri ? "page" : null;
  }
}

function matches(entries, hasMore) {
  if (entries.length === 0) return note("None match.");
  const list = element("ul", {}, entries.map((found) => element("li", {}, found)));
  return element("div", {}, list, hasMore && note("There are more. Type more to narrow them."));
}

const nextSearch = latest();

export async function search(text) {
  const [signal, wanted] = [nextSearch(), text.trim().toLowerCase()];
  byId("hierarchy").hidden = wanted !== "";
  byId("matches").hidden = wanted === "";
  if (wanted === "") return;
  const fits = (term) =>
    [nameOf(term), term.value.split(/[#/]/).pop()].some((name) => name.toLowerCase().includes(wanted));
  const classes = nodes.filter((node) => node.members.some(fits));
  const pending = note("Searching…");
  byId("matches").replaceChildren(
    element("h2", {}, "Classes"),
    matches(classes.slice(0, MOST_MATCHES).map((node) => entry(node)), classes.length > MOST_MATCHES),
    element("h2", {}, "Individuals"),
    pending,
  );
  await new Promise((resume) => setTimeout(resume, TYPING_PAUSE_MS));
  try {
    const { terms, more } = await api("search", { text: wanted }, signal);
    const line = (term) => element("div", { className: "entry" }, span("toggle"), span("names", link(term)));
    pending.replaceWith(matches(terms.map(line), more));
  } catch (error) {
    pending.replaceWith(failure(error));
  }
}
