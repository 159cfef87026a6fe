"""The commands."""

import sys
from typing import Annotated

import typer

from . import inspect_commands, sweep_command
from .endings import endings
from .flags import with_options
from .terminal import spell_out_symbols

_RUN = "Run a problem on a graph, and check every device's answer."
_HUNT = "Search for the smallest network on which a protocol fails."


def _start(words: list[str]) -> None:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    if words[:1] == ["run"]:  # its flags come from libraries that `--help` should not wait for
        from .run_command import describe_parameters, run, spell_out

        app.command("run", help=_RUN, epilog=describe_parameters(words))(with_options(run))
        words = spell_out(words)
    else:
        app.command("run", help=_RUN)(lambda: None)
    if words[:1] == ["hunt"]:
        from .hunt_command import FLAGS, hunt
        from .run_command import describe_parameters, spell_out

        app.command("hunt", help=_HUNT, epilog=describe_parameters(words))(with_options(hunt))
        words = spell_out(words, FLAGS)
    else:
        app.command("hunt", help=_HUNT)(lambda: None)
    app.command("list")(inspect_commands.list_names)
    info = with_options(inspect_commands.info, reading=True) if words[:1] == ["info"] else None
    app.command("info", help=inspect_commands.info.__doc__)(info or (lambda: None))
    app.command("logs")(inspect_commands.logs)
    app.command("report")(inspect_commands.report)
    app.command("sweep")(sweep_command.sweep)
    app(words, prog_name="radionet")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"radionet {version('radionet')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Simulate multi-hop radio networks, and count every awake round.

    Exit status: 0 right; 1 the protocol failed or was wrong; 2 bad input; 3 something else broke.
    """


def main(arguments: list[str] | None = None) -> None:
    spell_out_symbols()
    with endings():
        _start(sys.argv[1:] if arguments is None else arguments)
