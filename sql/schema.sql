-- Creates an empty database: the private tables, and the plain views of them.
-- What is stored must run in DuckDB 1.4, which for one does not find an `if()` that 2.0 stored.

CREATE TABLE _format (application VARCHAR NOT NULL, version INTEGER NOT NULL);

CREATE TABLE _genomes (
    genome_id INTEGER PRIMARY KEY,
    name VARCHAR NOT NULL UNIQUE,
    source VARCHAR NOT NULL,
    -- These two are 0 where they are unknown.
    length BIGINT NOT NULL,
    records BIGINT NOT NULL,
    -- XXH3-128 of the bases, one for each part that was joined; empty or ? if unknown.
    digest VARCHAR NOT NULL,
    -- How often a k-mer had to be seen.
    min_count INTEGER NOT NULL,
    -- The files' inodes, sizes and times when they were read, or empty.
    stamp VARCHAR NOT NULL
);

-- The lowest method_id is the database's first method.
CREATE TABLE _methods (
    method_id INTEGER PRIMARY KEY,
    spec VARCHAR NOT NULL UNIQUE,
    algorithm VARCHAR NOT NULL,
    k INTEGER NOT NULL,
    seed BIGINT NOT NULL,
    canonical BOOLEAN NOT NULL,
    alphabet VARCHAR NOT NULL,
    -- The rest follows from the spec, and is as in sketches/schemes.py.
    form VARCHAR NOT NULL,
    scaled BIGINT NOT NULL,
    slots INTEGER NOT NULL,
    bits BIGINT NOT NULL,
    probes INTEGER NOT NULL,
    density BIGINT NOT NULL,
    weighted BOOLEAN NOT NULL,
    -- No window reaches above this hash.
    ceiling UBIGINT NOT NULL
);

-- The buckets of the methods in which one hash can push out another, except those with slots.
CREATE TABLE _method_buckets (
    method_id INTEGER NOT NULL,
    bucket INTEGER NOT NULL,
    low UBIGINT NOT NULL,
    high UBIGINT NOT NULL,
    capacity BIGINT NOT NULL,
    keeps_largest BOOLEAN NOT NULL
);

CREATE TABLE _sketches (
    sketch_id INTEGER PRIMARY KEY,
    genome_id INTEGER NOT NULL,
    method_id INTEGER NOT NULL,
    size BIGINT NOT NULL,
    -- How many of its hashes lie in its windows, and the sum of their counts (NULL without counts).
    inside BIGINT NOT NULL,
    total BIGINT,
    -- Scheme.share.
    share DOUBLE NOT NULL,
    hip DOUBLE,
    -- The XOR of its hashes and counts.
    checksum UBIGINT NOT NULL
);

-- Written in the order of sketch and hash, which is what compresses it. It has no key, to stay small.
CREATE TABLE _hashes (sketch_id INTEGER NOT NULL, hash UBIGINT NOT NULL, abundance BIGINT NOT NULL);

-- The hash ranges outside a sketch's windows, bounds included. One bound of each is a bound of the
-- method's bucket, and so the same for many sketches: `low` if from_low, otherwise `high`.
-- A method with slots has a gap after each hash, and those are left to the view _every_gap.
CREATE TABLE _gaps (
    sketch_id INTEGER NOT NULL,
    low UBIGINT NOT NULL,
    high UBIGINT NOT NULL,
    from_low BOOLEAN NOT NULL
);

CREATE TABLE _metadata (
    genome_id INTEGER NOT NULL,
    key VARCHAR COLLATE NOCASE NOT NULL,
    value VARCHAR NOT NULL
);

{{measures}}
{{cardinality}}
{{stored/views}}
