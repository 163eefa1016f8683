// Building elements and asking the server. Strings only ever become text nodes, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) {
    if (child) node.append(child);
  }
  return node;
}

export const span = (className, ...children) => element("span", { className }, ...children);
export const note = (text) => element("p", { className: "quiet" }, text);
export const failure = (error) => element("p", { className: "error", role: "alert" }, error.message);
export const number = (value) => value.toLocaleString("en");
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

export function table(headings, rows, className = "") {
  const cells = headings.map((heading) => element("th", { scope: "col" }, heading));
  const head = element("thead", {}, element("tr", {}, cells));
  return element("table", { className }, head, element("tbody", {}, rows));
}

export const row = (...cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell)));

export async function request(url, options) {
  const response = await fetch(url, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server does not answer.");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export async function api(name, parameters = {}, signal = undefined) {
  return (await request(`api/${name}?${new URLSearchParams(parameters)}`, { signal })).json();
}

/** Returns a function that abandons the previous request, and gives the signal for the next. */
export function latest() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

let prefixes = [];

export function usePrefixes(namespaces) {
  prefixes = Object.entries(namespaces).sort((a, b) => b[1].length - a[1].length);
}

export function compact(iri) {
  const found = prefixes.find(
    ([, namespace]) => iri.startsWith(namespace) && /^[^/#?]+$/.test(iri.slice(namespace.length)),
  );
  return found ? `${found[0]}:${iri.slice(found[1].length)}` : iri;
}

export const nameOf = (term) => term.label ?? compact(term.value);

/** A term of SPARQL's JSON results, perhaps with a label. An IRI links to this page, never to itself. */
export function showTerm(term) {
  if (!term) return "";
  if (term.type === "uri") {
    const href = `#${new URLSearchParams({ iri: term.value })}`;
    return element("a", { href, title: term.value }, element("bdi", {}, nameOf(term)));
  }
  if (term.type === "bnode") return span("quiet", `_:${term.value}`);
  const kind = term["xml:lang"] ? `@${term["xml:lang"]}` : term.datatype && compact(term.datatype);
  return span("", element("bdi", { className: "literal" }, term.value), kind && span("quiet", kind));
}
