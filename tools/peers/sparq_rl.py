"""Closes an RDF file under OWL 2 RL with sparq, and prints the number of triples that it gained."""
import os
import sys
from pathlib import Path

from sparq import Graph

loaded = Graph.load(Path(sys.argv[1]))
stated = len(loaded)
loaded.reason("owl")
print(len(loaded) - stated, flush=True)
os._exit(0)  # minerva-rs does not free its memory either
