-- Creates an empty database: the private tables, and then everything that reads them.
-- What is stored must run in DuckDB 1.4, which for one does not find an `if()` that 2.0 stored.

CREATE TABLE _format (application VARCHAR NOT NULL, version INTEGER NOT NULL);

CREATE TABLE _genomes (
    genome_id INTEGER PRIMARY KEY,
    name VARCHAR NOT NULL UNIQUE,
    source VARCHAR NOT NULL,
    length BIGINT NOT NULL,
    records BIGINT NOT NULL,
    -- XXH3-128 of the bases.
    digest VARCHAR NOT NULL,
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
    -- n, if the method keeps one hash in n whatever the genome; otherwise 0.
    scaled BIGINT NOT NULL
);

CREATE TABLE _sketches (
    sketch_id INTEGER PRIMARY KEY,
    genome_id INTEGER NOT NULL,
    method_id INTEGER NOT NULL,
    size BIGINT NOT NULL
);

-- Written in the order of sketch and hash, which is what compresses it. It has no key, to stay small.
CREATE TABLE _hashes (sketch_id INTEGER NOT NULL, hash UBIGINT NOT NULL, abundance BIGINT NOT NULL);

-- The hash ranges outside a sketch's windows, bounds included. One bound of each is a bound of the
-- method's bucket, and so the same for many sketches: `low` if from_low, otherwise `high`.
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
{{estimates}}
{{macros}}
{{views}}
