-- Version 1 of the service's database. schema-2.sql and any later file lead on from it, for new databases too.
CREATE TABLE models (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  definition TEXT NOT NULL,  -- JSON, as PUT takes it
  conventions TEXT NOT NULL, -- JSON: the target, the kinds of columns and the labels that the rows have settled
  last_row INTEGER NOT NULL
);
-- The rows of each window. A batch is one chunk or several, in one transaction.
CREATE TABLE chunks (
  model INTEGER NOT NULL REFERENCES models ON DELETE CASCADE,
  last_row INTEGER NOT NULL,
  bytes INTEGER NOT NULL,    -- the heap that the rows take
  data BLOB NOT NULL,        -- as ChunkCodec writes it
  PRIMARY KEY (model, last_row)
);
-- The newest version of each model.
CREATE TABLE versions (
  model INTEGER PRIMARY KEY REFERENCES models ON DELETE CASCADE,
  version TEXT NOT NULL,     -- JSON: its number, its rows and the running error
  file TEXT NOT NULL         -- the model file
);
-- The answers to batches that had an Idempotency-Key.
CREATE TABLE receipts (
  model INTEGER NOT NULL REFERENCES models ON DELETE CASCADE,
  serial INTEGER NOT NULL,
  key TEXT NOT NULL,
  digest TEXT NOT NULL,
  accepted INTEGER NOT NULL,
  last_row INTEGER NOT NULL,
  PRIMARY KEY (model, serial),
  UNIQUE (model, key)
);
