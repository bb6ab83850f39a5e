CREATE TABLE sent_forms (
    fingerprint BLOB PRIMARY KEY,
    sent_at INTEGER NOT NULL,
    answered_at INTEGER,
    answer BLOB
) STRICT;
CREATE INDEX sent_forms_by_age ON sent_forms (sent_at);
CREATE INDEX sent_forms_with_answers ON sent_forms (answered_at) WHERE answer IS NOT NULL;

ALTER TABLE redemptions ADD history TEXT;
ALTER TABLE redemptions ADD history_version INTEGER;
