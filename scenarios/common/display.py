"""How a result is shown in Jupyter. The package fills this in, so storage needs no reports."""

from collections.abc import Callable

as_html: Callable[..., str]
