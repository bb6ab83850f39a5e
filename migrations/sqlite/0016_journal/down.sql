DROP TABLE promotion_metadata;
DROP TABLE journal_entries;
DROP TABLE journals;
DROP TABLE journal_queue;
