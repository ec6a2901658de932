"""Text in TSV and CSV: quoted where needed, and in CSV never a spreadsheet formula."""

import re
from collections.abc import Iterable

from sketchdb.observer import Observer

SEPARATORS = {"tsv": "\t", "csv": ","}
# Python and DuckDB read this pattern alike.
FORMULA_START = r"^([ \t\r\n]*[-=+@]|[\t\r])"


class Cells:
    def __init__(self, kind: str) -> None:
        self.separator = SEPARATORS[kind]
        self.guards_formulas = kind == "csv"
        self.has_guarded = False

    def cell(self, text: str) -> str:
        if self.guards_formulas and re.match(FORMULA_START, text):
            self.has_guarded, text = True, f"'{text}"
        needs_quotes = any(mark in text for mark in f'{self.separator}"\r\n')
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    def line(self, texts: Iterable[str]) -> bytes:
        return (self.separator.join(map(self.cell, texts)) + "\n").encode()

    def report(self, observer: Observer) -> None:
        if self.has_guarded:
            observer.warning(
                "text that starts with =, +, - or @ got a leading ' so that spreadsheets do not "
                "run it; TSV keeps it as it is"
            )
