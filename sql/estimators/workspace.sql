-- Creates the tables that a comparison starts from. An item is one sketch as a row, a column or both.
-- In a pair, i and j are the items of the genomes a and b.

CREATE TABLE _items (
    item INTEGER, name VARCHAR, size BIGINT, k INTEGER, scaled BIGINT, is_row BOOLEAN, is_column BOOLEAN,
    -- The share of all hashes that lie in its windows.
    share DOUBLE
);
CREATE TABLE _item_hashes (item INTEGER, hash UBIGINT);
CREATE TABLE _item_gaps (item INTEGER, low UBIGINT, high UBIGINT, from_low BOOLEAN);
CREATE TABLE _buckets (bucket INTEGER, low UBIGINT, high UBIGINT, capacity BIGINT, keeps_largest BOOLEAN);

{{measures}}
{{intervals}}

SET perfect_ht_threshold = 20;
SET preserve_insertion_order = false;
