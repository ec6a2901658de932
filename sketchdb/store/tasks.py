"""One input to one entry: the step that is the same on a thread and on another machine."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from sketchdb.errors import InputError
from sketchdb.sequences.chunk import Chunk, Items
from sketchdb.sequences.inputs import Input
from sketchdb.sequences.items import item_chunks, text_items
from sketchdb.sequences.reader import read_chunks
from sketchdb.sketches.collectors import Collector
from sketchdb.sketches.jobs import Job
from sketchdb.sketches.methods import Hashing, Method
from sketchdb.store.records import Entry, Genome

Advance = Callable[[int], None]

_MOST_BASES_PER_BYTE = 4  # As in a compressed file.


@dataclass(frozen=True)
class Reading:
    protein: bool = False
    min_count: int = 1
    words: int | None = None  # For text: how many make an item, or 0 for a line.

    def sequences(self, item: Input, advance: Advance) -> Iterator[Chunk]:
        for path in item.paths:
            yield from read_chunks(path, advance=advance, protein=self.protein)

    def chunks(self, item: Input, advance: Advance) -> Iterator[Chunk | Items]:
        if item.items is not None:
            return item_chunks(item.items)
        if (words := self.words) is not None:
            return item_chunks(x for path in item.paths for x in text_items(path, words, advance))
        return self.sequences(item, advance)


@dataclass(frozen=True)
class Task:
    item: Input
    methods: Sequence[Method]
    reading: Reading

    def job(self, advance: Advance, others: Sequence[tuple[Hashing, Collector]] = ()) -> Job:
        chunks, length = self.reading.chunks(self.item, advance), self.item.size
        return Job(
            chunks, self.methods, length * _MOST_BASES_PER_BYTE, self.reading.min_count, others
        )

    def outcome(self, job: Job) -> Entry | InputError:
        item, content = self.item, job.content
        if job.error:
            return job.error
        if k := job.k_without_kmers:
            return InputError(item.source, self.nothing_to_sketch(k))
        facts = content.length, content.records, content.digest, self.reading.min_count
        return Entry(Genome(item.name, item.source, *facts, item.stamp), job.sketches())

    def nothing_to_sketch(self, k: int) -> str:
        if self.reading.words:
            return f"the text has fewer than {self.reading.words} words"
        if self.reading.words == 0 or self.item.items is not None:
            return "there is no item to sketch"
        letters = "amino acids" if self.reading.protein else "bases (A, C, G or T)"
        return f"no sequence has {k} {letters} in a row, so there is no {k}-mer to sketch"
