"""FASTA and FASTQ as state machines that can stop at any byte and go on with the next buffer.

Both copy plain bases SPAN at a time, and look at single bytes only where a run of them ends.
They write `bases` and `titles` as `Chunk` describes them, and return a fault (0 for none), where
they stopped in `data`, and the ends of the two outputs. Each output needs as much room as `data`.
"""

from string import ascii_letters, digits

import numpy as np

from sketchdb.arrays import Bytes, Integers
from sketchdb.native.jit import inline, kernel
from sketchdb.native.scans import SPAN, copy_bases, count_visible
from sketchdb.sequences.chunk import RECORD_START

# The slots of `state`, which starts as zeros.
MODE, LINES, LAST_BYTE, AMINO_ACIDS, RECORD_LINE, UNSCORED, TITLE_SUM, PLUS_SUM = range(8)
STATE_SIZE = 8

BETWEEN, TITLE, SEQUENCE, COMMENT, PLUS, QUALITY, AFTER_QUALITY = range(7)

BAD_BASE, BAD_SCORE, NO_TITLE, NO_PLUS, OTHER_TITLE, WRONG_LENGTH = range(1, 7)

_LF, _CR, _SPACE, _TILDE = b"\n\r ~"
_AT, _PLUS, _SEMICOLON, _HASH, _N = b"@+;#N"

_REFUSED, _DROPPED = range(2)
_AMINO_ACID = 128  # Added to a letter that no nucleotide has.


def _meanings(protein: bool) -> Bytes:
    """What each byte of a sequence line stands for: a letter, or one of the codes above."""
    table = np.full(256, _REFUSED, np.uint8)
    letters = (ascii_letters + "*?").encode()
    table[list(letters)] = list(letters.upper()) if protein else _N
    table[list(b"EFILPQefilpq")] += _AMINO_ACID
    if not protein:
        table[list(b"ACGTUacgtu")] = list(b"ACGTT" * 2)
    # Layout, position numbers, alignment gaps, and the mark that ends a DOS file.
    table[list((digits + " \t\v\f-.~\x1a").encode())] = _DROPPED
    return table


DNA, PROTEIN = _meanings(False), _meanings(True)


@inline
def _ends_line(byte: int) -> bool:
    return (byte == _LF) | (byte == _CR)


@inline
def _count_line(byte: int, previous: int, state: Integers) -> bool:
    """Count a line's end, unless it is the second half of CR LF."""
    if byte == _LF and previous == _CR:
        return False
    state[LINES] += 1
    return True


@inline
def _put_letter(meaning: int, state: Integers, bases: Bytes, end: int) -> int:
    if meaning == _DROPPED:
        return 0
    state[AMINO_ACIDS] += meaning >= _AMINO_ACID
    bases[end] = meaning % _AMINO_ACID
    return 1


@inline
def _checksum(total: int, byte: int) -> int:
    return total if byte <= _SPACE else (total * 131 + byte) & (2**55 - 1)


@kernel
def parse_fasta(
    data: Bytes, meanings: Bytes, state: Integers, bases: Bytes, end: int, titles: Bytes
) -> tuple[int, int, int, int]:
    mode = state[MODE]
    at = titles_end = 0
    while at < len(data):
        if mode == SEQUENCE and at + SPAN <= len(data):
            run = copy_bases(data, at, bases, end)
            at, end = at + run, end + run
            if run == SPAN:
                continue
        byte = data[at]
        previous = data[at - 1] if at else state[LAST_BYTE]
        if _ends_line(byte):
            _count_line(byte, previous, state)
            if mode == TITLE:
                bases[end], titles[titles_end] = RECORD_START, _LF
                end, titles_end = end + 1, titles_end + 1
            mode = SEQUENCE
        elif mode == TITLE:
            titles[titles_end] = byte
            titles_end += 1
        elif mode == COMMENT:
            pass
        elif byte == RECORD_START:  # Also in mid-line, where `cat` left it.
            mode = TITLE
        elif meanings[byte] != _REFUSED:
            end += _put_letter(meanings[byte], state, bases, end)
        elif ((byte == _SEMICOLON) | (byte == _HASH)) and _ends_line(previous):
            mode = COMMENT
        else:
            return BAD_BASE, at, end, titles_end
        at += 1
    state[MODE], state[LAST_BYTE] = mode, data[-1]
    return 0, at, end, titles_end


@kernel
def parse_fastq(
    data: Bytes, meanings: Bytes, state: Integers, bases: Bytes, end: int, titles: Bytes
) -> tuple[int, int, int, int]:
    """Sequences and scores may be wrapped, so only their lengths tell a score `@` from a title."""
    mode, unscored = state[MODE], state[UNSCORED]
    at = titles_end = fault = 0
    while at < len(data):
        if at + SPAN <= len(data):
            run = 0
            if mode == SEQUENCE:
                run = copy_bases(data, at, bases, end)
                end, unscored = end + run, unscored + run
            elif mode == QUALITY:
                run = count_visible(data, at)
                unscored -= run
            at += run
            if run == SPAN:
                continue
        byte = data[at]
        previous = data[at - 1] if at else state[LAST_BYTE]
        if _ends_line(byte):
            if not _count_line(byte, previous, state):
                pass
            elif mode == TITLE:
                bases[end], titles[titles_end] = RECORD_START, _LF
                end, titles_end, mode = end + 1, titles_end + 1, SEQUENCE
            elif mode == PLUS and state[PLUS_SUM] and state[PLUS_SUM] != state[TITLE_SUM]:
                fault = OTHER_TITLE
            elif mode >= PLUS:
                fault = WRONG_LENGTH if unscored < 0 else 0
                mode = QUALITY if unscored else BETWEEN
        elif mode == TITLE:
            titles[titles_end] = byte
            titles_end += 1
            state[TITLE_SUM] = _checksum(state[TITLE_SUM], byte)
        elif mode == PLUS:
            state[PLUS_SUM] = _checksum(state[PLUS_SUM], byte)
        elif mode == SEQUENCE:
            if meanings[byte] != _REFUSED:
                letters = _put_letter(meanings[byte], state, bases, end)
                end, unscored = end + letters, unscored + max(letters, byte > _SPACE)
            elif byte == _PLUS and _ends_line(previous):
                mode = PLUS
            else:
                fault = NO_PLUS if byte == _AT else BAD_BASE
        elif byte <= _SPACE and meanings[byte] == _DROPPED:
            mode = BETWEEN if mode == BETWEEN else AFTER_QUALITY
        elif mode == BETWEEN:
            fault = 0 if byte == _AT else NO_TITLE
            state[RECORD_LINE], state[TITLE_SUM], state[PLUS_SUM] = state[LINES] + 1, 0, 0
            mode = TITLE
        elif mode == QUALITY and _SPACE < byte <= _TILDE:
            unscored -= 1
        else:
            fault = BAD_SCORE
        if fault:
            break
        at += 1
    state[MODE], state[UNSCORED], state[LAST_BYTE] = mode, unscored, data[-1]
    return fault, at, end, titles_end
