"""The `actuarial-course` command. Each subcommand is a module here, with a function of the same name."""

import functools
import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

import typer

__all__ = ["app"]

app = typer.Typer(
    help="A Jupyter course in life and health actuarial mathematics.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _without_traceback(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input raises ValueError or OSError with a message written for the user: print that alone."""

    @functools.wraps(command)
    def run(*args: Any, **kwargs: Any) -> None:
        try:
            command(*args, **kwargs)
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            raise
        except (ValueError, OSError) as error:
            typer.echo(f"Error: {error}", err=True)
            raise typer.Exit(1) from None

    return run


@app.callback()
def _main() -> None:
    pass


for _module in pkgutil.iter_modules(__path__):
    if not _module.name.startswith("_"):
        app.command()(_without_traceback(getattr(importlib.import_module(f"{__name__}.{_module.name}"), _module.name)))
