-- From version 1 of the service's database to version 2. SQLite checks its own structure, but not the bytes that it holds
-- for us, so these get a CRC-32C. It is null for what version 1 stored.
ALTER TABLE models ADD COLUMN checksum INTEGER;
ALTER TABLE chunks ADD COLUMN checksum INTEGER;
ALTER TABLE versions ADD COLUMN checksum INTEGER;
-- JSON: the notices of the first answer. From this version on, the digest is of the unpacked body.
ALTER TABLE receipts ADD COLUMN notices TEXT;
