-- Crash recovery keeps the postmaster, and so its start time, but it resets the statistics. Before
-- PostgreSQL 15 reading those means waiting for a file, which a checkout cannot afford.
-- A new life numbers its revisions and events from `first_number`, the clock in microseconds. So
-- it also passes the numbers of lives of which it has never heard.
DO $$ BEGIN EXECUTE format('
    CREATE OR REPLACE VIEW change_snapshot AS
    SELECT (extract(epoch FROM greatest(pg_postmaster_start_time(), %s)) * 1000000)::bigint
            + ''merchants''::regclass::oid::bigint AS life,
        txid_current_snapshot()::text AS snapshot,
        (extract(epoch FROM clock_timestamp()) * 1000000)::bigint AS first_number',
    CASE WHEN current_setting('server_version_num')::integer >= 150000
        THEN '(pg_stat_get_archiver()).stats_reset' ELSE 'NULL' END);
END $$;

-- Where an event came from, so that a cursor can recognise those that a failover files again.
ALTER TABLE events ADD outbox_id bigint, ADD filed_at timestamptz;
