"""Input past these limits is refused. docs/graphs.md states them."""

MAX_BYTES = 512 * 2**20
MAX_NODES = 5_000_000
MAX_EDGES = 20_000_000
MAX_NESTING = 100
