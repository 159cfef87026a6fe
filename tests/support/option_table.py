"""docs/options.md, made from the options' fields. Run this file to write it anew."""

from pathlib import Path

from radionet.scenarios.common.errors import flag
from radionet.scenarios.running.options import OPTIONS

PAGE = Path(__file__).parents[2] / "docs/options.md"
OPENING = """\
# Options

Every run and hunt takes these flags. In `run` and in a study, `--max-bytes 116` is `max_bytes=116`. This page is made from the code.

| Flag | Does |
|---|---|
"""  # noqa: E501


def page():
    written = {f"{flag(name)} {each.title or ''}".strip(): each for name, each in OPTIONS.items()}
    return OPENING + "".join(f"| `{key}` | {each.description} |\n" for key, each in written.items())


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
