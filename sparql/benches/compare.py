#!/usr/bin/env python3
"""Times a folder of SELECT queries here and in Oxigraph, on the same triples, and compares the answers.

Needs pyoxigraph, and `cargo build --release -p minerva-sparql --example time_queries`.
Both sides parse the query and write TSV to memory, and the least CPU time of several runs counts.
"""
import argparse
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import pyoxigraph as ox

TERM = r'(?:\?\w+|<[^\s>]*>|"[^"]*"|\w*:\w+|a)'
PATTERN = re.compile(rf"{TERM}\s+{TERM}\s+{TERM}")
BLOCK = re.compile(rf"(?<=[{{.])\s*{PATTERN.pattern}(?:\s*\.\s*{PATTERN.pattern})+(?=\s*[.}}])")


def shuffled(query: str, rng: random.Random) -> str:
    """The query with each run of plain triple patterns in another order."""
    def shuffle(block: re.Match) -> str:
        patterns = PATTERN.findall(block[0])
        return " " + " . ".join(rng.sample(patterns, len(patterns)))
    return BLOCK.sub(shuffle, query)


def rows(tsv: bytes) -> Counter:
    return Counter(map(tuple, ox.parse_query_results(tsv, ox.QueryResultsFormat.TSV)))


def time_oxigraph(store: ox.Store, query: str) -> tuple[float, bytes]:
    times = []
    while not times or (len(times) < 50 and sum(times) < 0.5):
        start = time.process_time()
        answer = store.query(query).serialize(format=ox.QueryResultsFormat.TSV)
        times.append(time.process_time() - start)
    return min(times), answer


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="an N-Triples file")
    parser.add_argument("queries", type=Path, help="a folder of .rq files")
    parser.add_argument("--timer", default="target/release/examples/time_queries")
    parser.add_argument("--shuffles", type=int, default=3, help="orders of patterns to try beside the given one")
    parser.add_argument("--min-ratio", type=float, default=1, help="fail if the total ratio is lower")
    args = parser.parse_args()
    queries = {path.stem: path.read_text() for path in sorted(args.queries.glob("*.rq"))}
    if not queries:
        parser.error(f"no .rq file in {args.queries}")

    with tempfile.TemporaryDirectory() as folder:
        rng, paths = random.Random(1), {}
        for name, query in queries.items():
            paths[name] = [Path(folder, f"{name}-{n}.rq") for n in range(args.shuffles + 1)]
            for n, path in enumerate(paths[name]):
                path.write_text(shuffled(query, rng) if n else query)
        command = [args.timer, args.data, *(path for variants in paths.values() for path in variants)]
        lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
        ours = {Path(path): tuple(map(float, rest)) for path, *rest in (line.split("\t") for line in lines)}

        store = ox.Store()
        store.bulk_load(path=args.data, format=ox.RdfFormat.N_TRIPLES)
        print(f"{len(store):,} triples, Oxigraph {ox.__version__} in memory; times in ms")
        print(f"{'query':<24}{'rows':>9}{'first':>10}{'ours':>10}{'Oxigraph':>11}{'ratio':>9}{'shuffled':>10}")
        totals, passed = [0.0, 0.0, 0.0], True
        for name, query in queries.items():
            count, first, best = ours[paths[name][0]]
            theirs, answer = time_oxigraph(store, query)
            expected = rows(answer)
            same = all(rows(Path(f"{path}.out").read_bytes()) == expected for path in paths[name])
            variants = [ours[path][2] for path in paths[name]]
            print(f"{name:<24}{count:>9.0f}{first * 1e3:>10.2f}{best * 1e3:>10.3f}{theirs * 1e3:>11.3f}"
                  f"{theirs / best:>9.1f}{max(variants) / min(variants):>10.2f}{'' if same else '  DIFFERENT'}", flush=True)
            totals = [total + more for total, more in zip(totals, (first, best, theirs))]
            passed &= same and best <= theirs
    first, best, theirs = totals
    print(f"{'total':<33}{first * 1e3:>10.2f}{best * 1e3:>10.3f}{theirs * 1e3:>11.3f}{theirs / best:>9.1f}")
    return 0 if passed and theirs / best >= args.min_ratio else 1


if __name__ == "__main__":
    sys.exit(main())
