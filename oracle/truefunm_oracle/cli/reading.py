"""How every verb reads a matrix: from a path, standard input, a literal or the gallery."""

import functools
import io
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Literal

import click
from numpy.typing import NDArray

import truefunm
from truefunm import InputError

MATRIX_HELP = (
    "MATRIX is a file, - for standard input, a literal such as '[[2,1],[0,2]]', "
    "or gallery:NAME:N such as gallery:frank:12."
)

_BARE = re.compile(r"\s*[-+.]*[0-9][-+0-9.,;/eEij\s]*")
_READINGS = {"exact": "decimals as typed", "double": "each entry as its nearest double"}


@dataclass(frozen=True)
class Reader:
    """The options of `truefunm.load`, as the command line gave them."""

    read_as: Literal["exact", "double"]
    variable: str | None = None
    header: bool | None = None
    row_labels: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def note(self, A: Any) -> str:
        """How A was read, for the verb's output."""
        if isinstance(A, truefunm.Enclosure):
            return "input read as a saved enclosure: the result covers every matrix in its balls"
        return f"input read as {self.read_as}: {_READINGS[self.read_as]}"

    def matrix(self, source: str) -> Any:
        """MATRIX as A: an `ExactMatrix`, a saved `Enclosure`, or an array from the gallery."""
        if source.startswith("gallery:"):
            return _from_gallery(source)
        return self._load(source, self.read_as)

    def array(self, source: str) -> NDArray[Any]:
        """What a program wrote, in floating point: of any shape, and perhaps not finite."""
        if source.startswith("gallery:"):
            return _from_gallery(source)
        array: NDArray[Any] = self._load(source, "array")
        return array

    def _load(self, source: str, read_as: Any) -> Any:
        options = {field.name: getattr(self, field.name) for field in fields(self)}
        return truefunm.load(_opened(source), **options | {"read_as": read_as})


def reader_options(
    read_as: Literal["exact", "double"],
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Give a verb the reader's options, which reach it as one argument: `reader`."""
    options = [
        click.option(
            "--read-as",
            type=click.Choice(["exact", "double"]),
            default=read_as,
            show_default=True,
            help="Whether 0.1 is one tenth, or the double nearest to it.",
        ),
        click.option("--variable", metavar="NAME", help="The matrix in a file that holds several."),
        click.option("--header/--no-header", default=None, help="The first row holds names."),
        click.option(
            "--row-labels/--no-row-labels", default=None, help="The first column holds names."
        ),
        click.option("--delimiter", metavar="CHAR", help="Between entries; or 'tab' or 'space'."),
        click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
        click.option("--encoding", metavar="NAME", help="Of a text file, such as shift_jis."),
    ]

    def decorate(verb: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(verb)
        def with_reader(*arguments: Any, **given: Any) -> Any:
            reader = Reader(**{field.name: given.pop(field.name) for field in fields(Reader)})
            return verb(*arguments, reader=reader, **given)

        return functools.reduce(lambda inner, option: option(inner), options[::-1], with_reader)

    return decorate


class _Literal(io.StringIO):
    name = "the literal"


def _opened(source: str) -> Any:
    if source == "-":
        return sys.stdin.buffer
    if os.path.exists(source):
        return source
    if _BARE.fullmatch(source):
        return _Literal(f"[{source}]")
    return _Literal(source) if source.lstrip()[:1] in ("[", "{") or _is_call(source) else source


def _is_call(source: str) -> bool:
    """Whether this is a literal with a prefix, such as array([[1]]) or Float64[1 2; 3 4]."""
    return "[" in source and source.rstrip("; \n").endswith(("]", ")"))


def _from_gallery(source: str) -> NDArray[Any]:
    from truefunm_oracle import gallery

    match = re.fullmatch(r"gallery:([^:]*)(?::([0-9]{1,12}))?", source)
    if match is None:
        raise InputError(f"cannot read {source[:60]!r}: write gallery:NAME or gallery:NAME:ORDER")
    return gallery.get(match[1], int(match[2]) if match[2] else None)
