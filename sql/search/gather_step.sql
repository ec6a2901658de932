-- Gives the genome in the variable `best` the hashes that no earlier one took.
CREATE OR REPLACE TABLE _new AS
SELECT item, hash FROM _overlap ANTI JOIN _taken USING (hash) WHERE item = getvariable('best');

INSERT INTO _taken SELECT (SELECT coalesce(max(rank), 0) + 1 FROM _taken), item, hash FROM _new;

UPDATE _scores s SET remaining = remaining - lost
FROM (SELECT item, count(*) AS lost FROM _overlap SEMI JOIN _new USING (hash) GROUP BY item) l
WHERE s.item = l.item;
