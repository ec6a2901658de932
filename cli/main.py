"""The entry point, and the one place where failures become messages and exit statuses."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from functools import wraps
from typing import Annotated

from typer import Exit, Option, Typer

import sketchdb

from . import distances, exchange, genomes, planning, queries, searches, simulation, trees, upkeep
from .parsing import StrictCommand
from .terminal import say
from .tuning import tune_process

_FAILED, _BAD_USAGE, _INTERRUPTED = 1, 2, 130
_ctrl_c = threading.Event()


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"sketchdb {sketchdb.__version__}")
        raise Exit


def _top(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compare genomes and build trees from k-mer sketches kept in DuckDB."""


app = Typer(
    callback=_top,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(*args: object, **kwargs: object) -> None:
        try:
            command(*args, **kwargs)
            sys.stdout.flush()
        except BrokenPipeError:  # As after `| head`. The exit must not try to write the rest.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except KeyboardInterrupt as error:
            _end("interrupted", error, _INTERRUPTED)
        except sketchdb.UsageError as error:
            _end(f"error: {error}", error, _BAD_USAGE)
        except sketchdb.SketchdbError as error:
            _end(f"error: {error}", error, _FAILED)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            _end(f"error: {place}{error.strerror or error}", error, _FAILED)
        except MemoryError as error:
            _end("error: out of memory", error, _FAILED)

    return run


def _end(message: str, error: BaseException, status: int) -> None:
    if _ctrl_c.is_set():  # DuckDB may have turned it into an error of its own.
        message, status = "interrupted", _INTERRUPTED
    say("; ".join([message, *getattr(error, "__notes__", [])]))
    raise Exit(status)


_COMMANDS: dict[str, Callable[..., None]] = {
    "add": genomes.add,
    "dist": distances.dist,
    "tree": trees.tree,
    "report": trees.report,
    "search": searches.search,
    "screen": searches.screen,
    "gather": searches.gather,
    "sql": queries.sql,
    "info": queries.info,
    "list": queries.list_genomes,
    "annotate": upkeep.annotate,
    "rename": upkeep.rename,
    "remove": upkeep.remove,
    "union": genomes.union,
    "merge": genomes.merge,
    "import": exchange.import_sketches,
    "export": exchange.export,
    "check": upkeep.check,
    "compact": upkeep.compact,
    "plan": planning.plan,
    "simulate": simulation.simulate,
}
for _name, _command in _COMMANDS.items():
    app.command(_name, cls=StrictCommand)(_guarded(_command))


def _interrupt(*_: object) -> None:
    _ctrl_c.set()
    # Left to itself, DuckDB sometimes sees Ctrl-C and still waits for its threads to finish.
    if stop := getattr(sys.modules.get("sketchdb.engine"), "interrupt_queries", None):
        stop()
    raise KeyboardInterrupt


def main() -> None:
    tune_process()
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    try:
        app(prog_name="sketchdb")
    except SystemExit as ending:
        if threading.active_count() > 1:
            # Python would wait for a thread that may be reading a silent pipe.
            sys.stdout.flush()
            os._exit(int(ending.code or 0))
        gc.freeze()
        raise
