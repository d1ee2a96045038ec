-- From version 3 of the service's database to version 4: several versions of each model, a pin, rows that are deleted,
-- windows by time, and late labels.
CREATE TABLE kept_versions (
  model INTEGER NOT NULL REFERENCES models ON DELETE CASCADE,
  number INTEGER NOT NULL,
  facts TEXT NOT NULL,       -- JSON: its rows, its errors and the tuner's choice
  checksum INTEGER,          -- of the facts and the file
  file BLOB NOT NULL,        -- as PackedJson writes it, or the text of a model file
  PRIMARY KEY (model, number)
);
INSERT INTO kept_versions
  SELECT model, iif(json_valid(version), version ->> 'version', 0), version, checksum, CAST(file AS BLOB) FROM versions;
DROP TABLE versions;
-- The version that predictions use, where that is not the newest.
ALTER TABLE models ADD COLUMN pin INTEGER;
-- Whether that is the model file that the model was made from, until a learnt version can take over.
ALTER TABLE models ADD COLUMN pin_yields INTEGER NOT NULL DEFAULT 0;
-- Whether rows have been taken out from among the others, so that a gap between chunks is no damage.
ALTER TABLE models ADD COLUMN has_gaps INTEGER NOT NULL DEFAULT 0;
-- The number of each row where a chunk has gaps, and then its time. The checksum covers them, after the data.
ALTER TABLE chunks ADD COLUMN places BLOB;
-- The least of those numbers, and the latest of those times.
ALTER TABLE chunks ADD COLUMN first_row INTEGER;
ALTER TABLE chunks ADD COLUMN newest REAL;
CREATE INDEX chunks_by_time ON chunks (model, newest) WHERE newest IS NOT NULL;
-- The rows that were predicted, and wait for their targets. One goes in the transaction that stores it as a row.
CREATE TABLE waiting (
  model INTEGER NOT NULL REFERENCES models ON DELETE CASCADE,
  id TEXT NOT NULL,
  since INTEGER NOT NULL,    -- milliseconds since 1970
  checksum INTEGER NOT NULL,
  data BLOB NOT NULL,        -- its cells and its prediction, as WaitingRow writes them
  UNIQUE (model, id)
);
CREATE INDEX waiting_by_age ON waiting (model, since);
