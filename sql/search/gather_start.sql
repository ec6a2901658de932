-- In:  _seen of one sample, _item_hashes. Out: the state that gather_step.sql changes.
CREATE OR REPLACE TABLE _overlap AS SELECT item, hash FROM _item_hashes SEMI JOIN _seen USING (hash);

CREATE OR REPLACE TABLE _scores AS
SELECT item, count(*) AS shared, shared AS remaining FROM _overlap GROUP BY item;

CREATE OR REPLACE TABLE _taken (rank BIGINT, item INTEGER, hash UBIGINT);
