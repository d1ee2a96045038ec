-- From version 2 of the service's database to version 3: definitions that change, and models that follow a topic.
ALTER TABLE models ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
-- The rows before it were pruned under an earlier definition.
ALTER TABLE models ADD COLUMN earliest_row INTEGER NOT NULL DEFAULT 1;
-- How far each model has read its topic. It changes in one transaction with the rows that were read.
CREATE TABLE topics (
  model INTEGER PRIMARY KEY REFERENCES models ON DELETE CASCADE,
  progress TEXT NOT NULL,    -- JSON: the offsets, and what was skipped or lost
  checksum INTEGER NOT NULL
);
