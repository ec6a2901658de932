"""Loads the statements in sql/. A `{{path}}` in one stands for the text of another."""

import re
from functools import cache
from importlib.resources import files

_COMMENT = re.compile(r"(?m)^ *--.*\n")
_PLACE = re.compile(r"\{\{([\w/]+)\}\}")


@cache
def statement(name: str, **fragments: str) -> str:
    """The text of `sql/<name>.sql`. Fragments fill the places of their name; never pass data."""
    text = files("sketchdb_sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")
    return _PLACE.sub(
        lambda place: fragments.get(place[1]) or statement(place[1], **fragments),
        _COMMENT.sub("", text).strip(),
    )
