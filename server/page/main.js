// Starts the page, and follows the address: `#iri=…` shows a resource, anything else the query editor.

import { markCurrent, search, showHierarchy } from "./classes.js";
import { api, byId, span, usePrefixes } from "./common.js";
import { completeness, run, stop } from "./query.js";
import { showResource } from "./resource.js";

function route() {
  const iri = new URLSearchParams(location.hash.slice(1)).get("iri");
  byId("query").hidden = iri !== null;
  byId("resource").hidden = iri === null;
  markCurrent(iri);
  showResource(iri);
}

async function showStatus() {
  try {
    const { prefixes, version, writable, complete } = await api("status");
    usePrefixes(prefixes);
    const lines = Object.entries(prefixes).map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}>`);
    byId("prefixes").querySelector("pre").textContent = lines.join("\n");
    byId("status").replaceChildren(
      span("quiet", `data version ${version}`),
      span("badge", writable ? "writable" : "read-only"),
      completeness(complete),
    );
  } catch (error) {
    byId("status").replaceChildren(span("badge bad", error.message));
  }
}

byId("run").onclick = run;
byId("stop").onclick = stop;
byId("editor").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
};
byId("search").oninput = (event) => search(event.target.value);
addEventListener("hashchange", route);

await showStatus();
route();
await showHierarchy();
if (byId("search").value) search(byId("search").value);
