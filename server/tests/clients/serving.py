"""Starts the binary under test on a free loopback port."""

import contextlib
import os
import pathlib
import subprocess

BINARY = os.environ["MINERVA_BINARY"]
EXAMPLE = pathlib.Path(__file__).resolve().parents[3] / "ontologies" / "example"
HARBOUR = [EXAMPLE / "harbour.ttl", EXAMPLE / "data.ttl"]
NAMESPACE = "https://example.org/harbour#"

# Every server here is on loopback, so no client may go through a proxy.
os.environ["no_proxy"] = os.environ["NO_PROXY"] = "127.0.0.1"
os.environ.pop("MINERVA_TOKEN", None)


@contextlib.contextmanager
def serve(*arguments, **environment):
    """Yields the URL of the page. The server is killed, not asked to stop."""
    command = [BINARY, "serve", "--bind", "127.0.0.1:0", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | environment, **pipes) as server:
        try:
            line = server.stdout.readline()
            if not line:
                raise RuntimeError(server.stderr.read())
            yield line.split()[-1]
        finally:
            server.kill()
