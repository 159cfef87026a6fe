"""Graphviz DOT. pydot's parser is slow, and leaves out the edges of subgraphs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...common.text import brief
from ..draft import Draft
from .values import position_of

_GRAPH_START = re.compile(
    r'^[^\S\n]*(?:strict\s+)?(?:di)?graph(?:\s+(?:"[^"]*"|[^\s{\[]+)|"[^"]*")?\s*\{',
    re.IGNORECASE | re.MULTILINE,
)
_COMMENT = re.compile(r"(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)|(\"[^\"\n]*\")")
_TOKEN = re.compile(
    r"(?P<skip>\s+|//.*|#.*|/\*(?s:.*?)\*/)"
    r'|"(?P<quoted>(?:[^"\\]|\\(?s:.))*+)"'
    r"|(?P<mark>--|->|[{}\[\];,=:+<])"
    r"|(?P<word>-?(?:[\w.]|[^\x00-\x7f\s])+)"
)
_KEYWORDS = ("graph", "node", "edge", "subgraph")


class Token(NamedTuple):
    kind: str  # "name", a keyword, a mark, or "end"
    text: str
    line: int


def find_start(text: str) -> re.Match[str] | None:
    """Where the first graph opens that is not inside a comment."""
    bare = _COMMENT.sub(lambda found: found[1] or re.sub(".", " ", found[0]), text)
    return _GRAPH_START.search(bare)


def read_dot(text: str, draft: Draft) -> None:
    start = find_start(text)
    if start is None:
        draft.line = 1
        draft.fail("there is no graph { ... }: add it, or give --format if this is not DOT")
    parser = _Parser(_tokens(text, start.end(), draft), draft)
    parser.statements(1)
    if parser.token.kind != "end":
        draft.fail("the graph has ended, but more follows: keep one whole graph in a file")


def _tokens(text: str, place: int, draft: Draft) -> Iterator[Token]:
    line = text.count("\n", 0, place) + 1
    while place < len(text):
        match = _TOKEN.match(text, place)
        if match is None:
            draft.line = line
            draft.fail(f"unexpected {text[place]!r}: close each quote and comment, and quote names")
        end = match.end()
        if match["mark"] == "<":
            end = _end_of_html(text, place)
            yield Token("name", text[place + 1 : end - 1], line)
        elif match["mark"]:
            yield Token(match[0], match[0], line)
        elif match["word"]:
            yield Token(
                match[0].lower() if match[0].lower() in _KEYWORDS else "name", match[0], line
            )
        elif not match["skip"]:
            yield Token("name", match["quoted"].replace('\\"', '"').replace("\\\n", ""), line)
        line += text.count("\n", place, end)
        place = end
    while True:
        yield Token("end", "the end of the file", line)


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return len(text)


class _Parser:
    def __init__(self, tokens: Iterator[Token], draft: Draft) -> None:
        self._tokens = tokens
        self._draft = draft
        self._defaults: dict[str, str] = {}  # of edges, up to the end of the subgraph
        self.token = next(tokens)

    def statements(self, depth: int) -> list[str]:
        """Read up to the closing brace, and return the nodes that were named."""
        self._draft.check_nesting(depth)
        named: dict[str, None] = {}
        outer = self._defaults
        while not self._take("}"):
            if self._take("graph", "node"):
                self._attributes()
            elif self._take("edge"):
                self._defaults = self._defaults | self._attributes()
            elif not self._take(";", ","):
                named.update(dict.fromkeys(self._chain(depth)))
        self._defaults = outer
        return list(named)

    def _chain(self, depth: int) -> list[str]:
        draft = self._draft
        groups, arrows = [self._group(depth)], []
        while arrow := self._take("--", "->"):
            arrows.append(arrow.kind == "->")
            groups.append(self._group(depth))
        attributes = self._attributes()
        for directed, tails, heads in zip(arrows, groups, groups[1:], strict=False):
            draft.expect(0, len(tails) * len(heads))
            for tail in tails:
                for head in heads:
                    draft.described_edge(tail, head, directed, self._defaults | attributes)
        if not arrows and "pos" in attributes:
            position = position_of({"pos": attributes["pos"].rstrip("!").split(",")}, draft)
            for node in groups[0]:
                draft.node(node, None, position)
        return [node for group in groups for node in group]

    def _group(self, depth: int) -> list[str]:
        """A subgraph, or nodes with commas between; nothing for a setting such as rankdir=LR."""
        if self._take("subgraph"):
            self._take("name")
        if self._take("{"):
            return self.statements(depth + 1)
        names: list[str] = []
        while not names or (self._take(",") and self.token.kind == "name"):
            name = self._name()
            if self._take("="):
                self._name()
                break
            while self._take(":"):  # a port
                self._name()
            self._draft.node(name.strip())
            names.append(name.strip())
        return names

    def _attributes(self) -> dict[str, str]:
        found = {}
        while self._take("["):
            while not self._take("]"):
                key = self._name().lower()
                found[key] = self._name() if self._take("=") else ""
                self._take(",", ";")
        return found

    def _name(self) -> str:
        text = ""
        while True:
            token = self._take("name")
            if token is None:
                found = self.token.text if self.token.kind == "end" else brief(self.token.text, 40)
                self._draft.fail(f"expected a name, but found {found}: complete the statement")
            text += token.text
            if not self._take("+"):
                return text

    def _take(self, *kinds: str) -> Token | None:
        token = self.token
        self._draft.line = token.line
        if token.kind not in kinds:
            return None
        self.token = next(self._tokens)
        return token
