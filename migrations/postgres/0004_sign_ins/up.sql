-- Sign-ins to the back office. One is only good while its key is.
CREATE TABLE sign_ins (
    token_hash bytea PRIMARY KEY,
    key_id text COLLATE "C" NOT NULL REFERENCES api_keys,
    merchant_id text COLLATE "C" NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);
