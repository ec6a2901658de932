-- Creates the tables that a comparison starts from. An item is one sketch as a row, a column or both.
-- In a pair, i and j are the items of the genomes a and b.

CREATE TABLE _loaded (
    item INTEGER, name VARCHAR, is_row BOOLEAN, is_column BOOLEAN, estimated_by VARCHAR,
    -- The metadata key `cardinality`.
    given VARCHAR,
    -- As in _sketches, where the size is `inside`, and in _methods.
    size BIGINT, share DOUBLE,
    k INTEGER, form VARCHAR, scaled BIGINT, slots INTEGER, bits BIGINT, probes INTEGER, density BIGINT
);
CREATE TABLE _item_hashes (item INTEGER, hash UBIGINT);
CREATE TABLE _item_gaps (item INTEGER, low UBIGINT, high UBIGINT, from_low BOOLEAN);
CREATE TABLE _weights (item INTEGER, hash UBIGINT, weight BIGINT, inside BOOLEAN);
CREATE TABLE _buckets (bucket INTEGER, low UBIGINT, high UBIGINT, capacity BIGINT, keeps_largest BOOLEAN);

{{measures}}
{{cardinality}}
{{intervals}}
{{mixing}}

SET preserve_insertion_order = false;
