"""Slow and obvious versions of the kernels and queries, written from the definitions alone."""

import math
import re
from collections import Counter, defaultdict

import mmh3

TOP = 2**64 - 1
STEP = 0x9E3779B97F4A7C15
COMPLEMENT = str.maketrans("ACGT", "TGCA")


def reverse_complement(text):
    return text.translate(COMPLEMENT)[::-1]


def clean(line):
    return re.sub("[^ACGT]", "N", re.sub(r"[\s\d.~-]", "", line).upper().replace("U", "T"))


def parse_fasta(text):
    records = []
    for line in re.split("\r\n|\r|\n", text):
        if line.startswith(">"):
            records.append([line[1:], ""])
        elif records and not line.startswith((";", "#")):
            records[-1][1] += clean(line)
    return [tuple(record) for record in records]


def parse_fastq(text):
    lines, records = iter(re.split("\r\n|\r|\n", text)), []
    for title in filter(None, lines):
        sequence = quality = ""
        while not (line := next(lines)).startswith("+"):
            sequence += line
        while len(quality) < len(sequence):
            quality += next(lines)
        records.append((title[1:], clean(sequence)))
    return records


def kmers(sequences, k, canonical=True):
    found = Counter()
    for sequence in sequences:
        for start in range(len(sequence) - k + 1):
            kmer = sequence[start : start + k]
            if set(kmer) <= set("ACGT"):
                found[min(kmer, reverse_complement(kmer)) if canonical else kmer] += 1
    return found


def hashes(sequences, k=21, seed=42, canonical=True):
    return {
        mmh3.hash64(kmer, seed, signed=False)[0]: count
        for kmer, count in kmers(sequences, k, canonical).items()
    }


def bucket_of(value):
    return 1 + 64 - value.bit_length()


def capacity(method, bucket):
    p = method.values
    if method.algorithm == "mgh":
        return p["b"]
    return math.ceil(p["gamma"] * 2 ** (bucket * (p["alpha"] / (1 - p["alpha"]))))


def by_bucket(values):
    buckets = defaultdict(list)
    for value in sorted(values):
        buckets[bucket_of(value)].append(value)
    return buckets


def slot_of(method, value):
    return value * method.values["size"] >> 64


def keep(method, values):
    """The set of hashes that a method keeps."""
    if method.algorithm == "exact":
        return set(values)
    if method.algorithm == "bottomk":
        return set(sorted(values)[: method.values["size"]])
    if method.algorithm == "frac":
        return {value for value in values if value <= int(2.0**64 / method.values["scaled"])}
    if method.algorithm == "mod":
        return {value for value in values if value % method.values["m"] == 0}
    if method.algorithm == "weighted":
        return {
            v for v, times in values.items() if v // times <= int(2.0**64 / method.values["scaled"])
        }
    if method.algorithm == "kpartition":
        return set(
            {slot_of(method, value): value for value in sorted(values, reverse=True)}.values()
        )
    return {v for i, held in by_bucket(values).items() for v in held[-capacity(method, i) :]}


def in_windows(method, kept):
    """A test of whether a hash lies in the windows of a sketch."""
    if method.algorithm == "exact":
        return lambda value: True
    if method.algorithm == "bottomk":
        limit = max(kept) if len(kept) == method.values["size"] else TOP
        return lambda value: value <= limit
    if method.algorithm == "frac":
        return lambda value: value <= int(2.0**64 / method.values["scaled"])
    if method.algorithm == "kpartition":
        least = {slot_of(method, value): value for value in kept}
        return lambda value: value <= least.get(slot_of(method, value), TOP)
    full = {i: held[0] for i, held in by_bucket(kept).items() if len(held) == capacity(method, i)}
    return lambda value: value >= full.get(bucket_of(value), 0)


def threshold_counts(method_a, a, method_b, b):
    in_a, in_b = in_windows(method_a, a), in_windows(method_b, b)
    a, b = ({value for value in kept if in_a(value) and in_b(value)} for kept in (a, b))
    return len(a & b), len(a), len(b)


def union_counts(method, a, b):
    sample = keep(method, a | b)
    return len(sample & a & b), len(sample & a), len(sample & b)


def measure(name, shared, a, b, k=21, scaled=0):
    """None where the denominator is 0."""

    def jaccard():
        return shared / (a + b - shared)

    def ani():
        return (2 * jaccard() / (1 + jaccard())) ** (1 / k)

    def containment():
        return min(1, shared / a / (1 - (1 - 1 / scaled) ** (a * scaled) if scaled else 1))

    formulas = {
        "mash": lambda: min(1, -math.log(2 * jaccard() / (1 + jaccard())) / k) if jaccard() else 1,
        "jaccard": jaccard,
        "jaccard-distance": lambda: 1 - jaccard(),
        "ani": ani,
        "mutation-rate": lambda: 1 - ani(),
        "containment": containment,
        "overlap": lambda: shared / min(a, b),
        "cosine": lambda: shared / math.sqrt(a * b),
        "dice": lambda: 2 * shared / (a + b),
        "kulczynski1": lambda: shared / ((a - shared) + (b - shared)),
        "kulczynski2": lambda: (shared / a + shared / b) / 2,
        "correlation": lambda: shared**2 / (a * b),
    }
    try:
        return formulas[name]()
    except ZeroDivisionError:
        return None


def newick_names(text):
    """The tips' names in order, by the rules of the Newick format."""
    names, previous = [], "("
    for token in re.findall(r"'(?:[^']|'')*'|[(),:;]|[^(),:;'\s]+", text):
        if previous in "(," and token not in "(),:;":
            quoted = token.startswith("'")
            names.append(token[1:-1].replace("''", "'") if quoted else token.replace("_", " "))
        previous = token
    return names


def block_counts(method, a, b):
    """The lists of shared, size_a and size_b over the 64 blocks."""
    in_a, in_b = in_windows(method, a), in_windows(method, b)
    tallies = [
        Counter(value % 4294967291 % 64 for value in values if in_a(value) and in_b(value))
        for values in (a & b, a, b)
    ]
    return [[tally[block] for block in range(64)] for tally in tallies]


def mix(x):
    for factor in (0xFF51AFD7ED558CCD, 0xC4CEB9FE1A85EC53):
        x = (x ^ x >> 33) * factor & TOP
    return x ^ x >> 33


def ranks_of(value, size):
    """A hash's exponential rank under each of `size` hash functions."""
    ranks, time, state = {}, -math.log1p(-value / 2**64), value
    while len(ranks) < size:
        state = state + STEP & TOP
        ranks.setdefault(mix(state) % size, time / size)
        state = state + STEP & TOP
        time -= math.log1p(-mix(state) / 2**64)
    return [ranks[slot] for slot in range(size)]


def registers(values, size):
    found = {}
    for value in values:
        slot, place = divmod(value * size, 2**64)
        found[slot] = max(found.get(slot, 0), min(63, 65 - place.bit_length()))
    return found


def bloom_bits(values, size, probes):
    return {mix(value + n * STEP & TOP) % size for value in values for n in range(probes)}


def affirmative(stream, b=0, alpha=0):
    sample = Counter()
    for value in stream:
        ranked = sorted(sample, reverse=True)
        core = b or math.ceil(alpha * len(ranked))
        if value in sample or len(ranked) < (b or 1) or value > ranked[core - 1]:
            sample[value] += 1
        elif value > ranked[-1]:
            del sample[ranked[-1]]
            sample[value] = 1
    return dict(sample)


def hip(stream, size):
    sample, estimate = set(), 0
    for value in stream:
        chance = 1 if len(sample) < size else max(sample) / 2**64
        if value not in sample and value / 2**64 <= chance:
            estimate += 1 / chance
            sample = set(sorted(sample | {value})[:size])
    return estimate


def weighted_jaccard(a, b):
    a, b = Counter(a), Counter(b)
    return (a & b).total() / (a | b).total() if a or b else None


def all_distances_sketch(distances, ranks, size):
    """{member: (distance, weight)} from a genome's distance to each that it can reach."""
    sketch, closer = {}, []
    for member in sorted(distances, key=lambda name: (distances[name], name)):
        bar = sorted(closer)[size - 1] if len(closer) >= size else 1
        if ranks[member] < bar:
            sketch[member] = distances[member], 1 / bar
        closer.append(ranks[member])
    return sketch
