-- The back office's forms that have been sent, so that a second click does nothing twice.
CREATE TABLE sent_forms (
    fingerprint bytea PRIMARY KEY, -- of the sign-in and all that the form held
    sent_at timestamptz NOT NULL,
    answered_at timestamptz,
    answer bytea -- encrypted with a key that only the browser's cookie gives
);
CREATE INDEX sent_forms_by_age ON sent_forms (sent_at);
CREATE INDEX sent_forms_with_answers ON sent_forms (answered_at) WHERE answer IS NOT NULL;

-- What has happened to an order, as JSON. It is behind if an earlier release wrote the order last.
ALTER TABLE redemptions ADD history text;
ALTER TABLE redemptions ADD history_version bigint;
