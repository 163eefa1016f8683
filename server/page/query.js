// The query editor and its results.

import { byId, count, element, failure, latest, number, request, row, showTerm, span, table } from "./common.js";

const MOST_ROWS = 1000;
const MOST_CHARACTERS = 200_000;

const nextQuery = latest();

export const completeness = (isProved) =>
  isProved ? span("badge good", "proved complete") : span("badge bad", "not proved complete");

/** The answer as an element, and a few words on its size. */
async function read(response) {
  if (!response.headers.get("Content-Type").includes("json")) {
    const text = await response.text();
    const size = text.length > MOST_CHARACTERS ? "The start of a graph" : "A graph";
    return [element("pre", {}, text.slice(0, MOST_CHARACTERS)), size];
  }
  const { head, results, boolean } = await response.json();
  if (!results) return [element("pre", {}, String(boolean)), "Answered"];
  const cells = (solution) => head.vars.map((name) => Object.hasOwn(solution, name) && showTerm(solution[name]));
  const rows = results.bindings.slice(0, MOST_ROWS).map((solution) => row(...cells(solution)));
  const cut = results.bindings.length > MOST_ROWS ? ` (the first ${number(MOST_ROWS)} are shown)` : "";
  return [table(head.vars.map((name) => `?${name}`), rows), count(results.bindings.length, "row") + cut];
}

export function stop() {
  nextQuery();
  byId("stop").hidden = true;
  byId("outcome").replaceChildren("Stopped.");
}

export async function run() {
  const [signal, start] = [nextQuery(), performance.now()];
  byId("stop").hidden = false;
  byId("outcome").replaceChildren("Running…");
  byId("results").replaceChildren();
  try {
    const response = await request("sparql", {
      method: "POST",
      headers: {
        "Content-Type": "application/sparql-query",
        Accept: "application/sparql-results+json, text/turtle",
      },
      body: byId("editor").value,
      signal,
    });
    const [answer, size] = await read(response);
    const isProved = response.headers.get("Minerva-Completeness") === "proved";
    const time = number(Math.round(performance.now() - start));
    byId("outcome").replaceChildren(`${size} in ${time} ms `, completeness(isProved));
    byId("results").replaceChildren(answer);
  } catch (error) {
    if (signal.aborted) return;
    byId("outcome").replaceChildren();
    byId("results").replaceChildren(failure(error));
  }
  byId("stop").hidden = true;
}
