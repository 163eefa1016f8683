#!/usr/bin/env python3
"""Sends good, slow and oversized requests to a server of its own, which is limited to 1 GiB.

It fails if the server ends, if a good request gets a wrong answer or none, or if SIGTERM does not
end the server with status 0.
"""

import argparse
import contextlib
import http.client
import itertools
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

LINKS = 3000
QUERY = "application/sparql-query"
PAIRS = "?a :p ?b . ?c :p ?d"


def doubled(times: int) -> str:
    steps = (f"BIND(CONCAT(?s{n}, ?s{n}) AS ?s{n + 1})" for n in range(times))
    return "BIND('aaaaaaaaaaaaaaaa' AS ?s0) " + " ".join(steps)


def oversized() -> list[tuple[str, str, str]]:
    """Requests as a path, a media type and a body."""
    columns = " ".join(f"?v{n}" for n in range(500))
    prefix = f"PREFIX long: <x:{'a' * 1_000_000}>"
    names = [f"long:{n}" for n in range(100_000)]
    queries = [
        f"SELECT * {{ {PAIRS} VALUES ({columns}) {{ ({' 1' * 500}) }} }} ORDER BY ?d",
        f"SELECT * {{ {PAIRS} }}",
        f"SELECT (GROUP_CONCAT(?b) AS ?all) {{ {PAIRS} }} GROUP BY ?a ?c",
        f"CONSTRUCT {{ [] :p ?a }} {{ {PAIRS} }}",
        f"ASK {{ {doubled(40)} }}",
        f"ASK {{ {doubled(17)} FILTER(REGEX(?s17, '(a{{1,100}}){{1,100}}b')) }}",
        f"{prefix} ASK {{ VALUES ?x {{ {' '.join(names)} }} }}",
        "ASK {}" + " " * 17_000_000,
    ]
    return [("/sparql", QUERY, query) for query in queries] + [
        ("/sparql", "application/sparql-update", f"INSERT {{ [] :q ?a }} WHERE {{ {PAIRS} }}"),
        ("/store?graph=x:large", "text/turtle", f"{prefix} <x:a> <x:q> {','.join(names)} ."),
    ]


class Trial:
    def __init__(self, port: int, seconds: float) -> None:
        self.port = port
        self.end = time.monotonic() + seconds
        self.outcomes: Counter[str] = Counter()
        self.waits: list[float] = []
        self.faults: list[str] = []
        self.numbers = itertools.count()
        self.large = itertools.cycle(oversized())

    def send(self, method: str, path: str, media_type: str, body: str) -> tuple[int, str]:
        """The status and the start of the answer; status 0 if the connection broke."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            try:
                connection.request(method, path, body.encode(), {"Content-Type": media_type})
                response = connection.getresponse()
                return response.status, response.read(1000).decode(errors="replace")
            except (OSError, http.client.HTTPException) as error:
                return 0, repr(error)

    def good(self) -> None:
        number = next(self.numbers)
        for method, path, media_type, body, statuses, expected in [
            ("PUT", "/store?graph=x:good", "text/turtle", f"<x:n{number}> a <x:Cat> .", (201, 204), ""),
            ("POST", "/sparql", QUERY, f"ASK {{ :n{number} a :Pet }}", (200,), "true"),
            ("POST", "/sparql", QUERY, "SELECT (COUNT(*) AS ?n) { ?a :p ?b }", (200,), f'"{LINKS}"'),
            ("GET", "/health", "", "", (200,), "ok"),
        ]:
            started = time.monotonic()
            status, text = self.send(method, path, media_type, body)
            # There is one turn to write, and an oversized update may use up another's time limit.
            while method == "PUT" and status == 503 and "its turn" in text and time.monotonic() < started + 60:
                self.outcomes["good writes sent again"] += 1
                status, text = self.send(method, path, media_type, body)
            self.waits.append(time.monotonic() - started)
            if status not in statuses or expected not in text:
                self.faults.append(f"{method} {path}: {status} {text}")
        time.sleep(0.1)

    def oversized(self) -> None:
        status, _ = self.send("POST", *next(self.large))
        self.outcomes[f"oversized, status {status}"] += 1
        time.sleep(0.5)

    def slow(self) -> None:
        """Unfinished bodies, answers that are never read, and more idle connections than there are places."""
        head = f"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: {QUERY}\r\nContent-Length: "
        unread = f"SELECT * {{ {PAIRS} }} LIMIT 100000"
        starts = [f"{head}16000000\r\n\r\n".encode() + b" " * 15_999_999] * 60
        starts += [f"{head}{len(unread)}\r\n\r\n{unread}".encode()] * 5 + [b"GET /"] * 600
        with contextlib.ExitStack() as connections:
            for start in starts:
                with contextlib.suppress(OSError):
                    connections.enter_context(socket.create_connection(("127.0.0.1", self.port), 5)).sendall(start)
                self.outcomes["slow"] += 1
            time.sleep(10)

    def repeat(self, step: Callable[[], None]) -> None:
        while time.monotonic() < self.end:
            step()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seconds", type=float, default=600)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        data, store = Path(folder, "data.ttl"), Path(folder, "db")
        links = "".join(f":i{n} :p :i{n + 1} .\n" for n in range(LINKS))
        data.write_text(f"@prefix : <x:> . :Cat <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Pet .\n{links}")
        subprocess.run([arguments.binary, "load", "--quiet", "--store", store, data], check=True)
        flags = ["--writable", "--bind", "127.0.0.1:0", "--memory-limit", "1G", "--time-limit", "10"]
        server = subprocess.Popen([arguments.binary, "serve", "--store", store, *flags], stdout=subprocess.PIPE)
        try:
            assert server.stdout
            trial = Trial(int(server.stdout.readline().rsplit(b":", 1)[1].strip(b"/\n")), arguments.seconds)
            steps = [trial.good, trial.slow, trial.oversized, trial.oversized, trial.oversized]
            threads = [threading.Thread(target=trial.repeat, args=[step]) for step in steps]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
            with contextlib.suppress(OSError):
                status = Path(f"/proc/{server.pid}/status").read_text().splitlines()
                print(*(line for line in status if line.startswith("VmHWM")))
            server.terminate()
            if server.wait(60) != 0:
                trial.faults.append(f"the server ended with status {server.returncode}")
        finally:
            server.kill()
    print(f"{len(trial.waits)} good requests: median {statistics.median(trial.waits):.3f} s, longest {max(trial.waits):.1f} s")
    print(*(f"{count} {kind}" for kind, count in sorted(trial.outcomes.items())), sep="\n")
    print(f"{len(trial.faults)} faults", *trial.faults[:10], sep="\n")
    return int(bool(trial.faults))


if __name__ == "__main__":
    sys.exit(main())
