CREATE TABLE sign_ins (
    token_hash BLOB PRIMARY KEY,
    key_id TEXT NOT NULL REFERENCES api_keys,
    merchant_id TEXT NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);
