SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.record_new_order(merchant text, priced_at_revision bigint, new_order text, new_status text, customer text, new_currency text, new_quote text, new_cart_hash bytea, total bigint, priced_at timestamp with time zone, held_until timestamp with time zone, promotion_ids uuid[], amounts bigint[], single_use_codes text[], per_customer_limits integer[]) RETURNS bigint[]
    LANGUAGE plpgsql
    AS $$
DECLARE
    counters bigint[] := '{}';
BEGIN
    INSERT INTO redemptions
    SELECT merchant, new_order, 1, new_status, customer, new_currency, new_quote, new_cart_hash, '[]',
        total, priced_at, held_until
    WHERE priced_at_revision = coalesce((SELECT revision FROM merchants WHERE id = merchant), 0)
    ON CONFLICT DO NOTHING;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    FOR i IN 1 .. cardinality(promotion_ids) LOOP
        INSERT INTO redemption_uses
        VALUES (merchant, new_order, promotion_ids[i], single_use_codes[i], amounts[i], true, priced_at);
        IF single_use_codes[i] IS NOT NULL THEN
            UPDATE codes SET order_id = new_order
            WHERE merchant_id = merchant AND code = single_use_codes[i]
                AND promotion_id = promotion_ids[i] AND order_id IS NULL;
            IF NOT FOUND THEN
                RAISE unique_violation;
            END IF;
        END IF;
    END LOOP;
    IF customer IS NOT NULL THEN
        FOR i IN 1 .. cardinality(promotion_ids) LOOP
            INSERT INTO customer_usage AS known
            VALUES (merchant, customer, promotion_ids[i], 1, per_customer_limits[i])
            ON CONFLICT (merchant_id, customer_id, promotion_id)
            DO UPDATE SET uses = known.uses + 1, allowed = excluded.allowed;
        END LOOP;
    END IF;
    FOR i IN 1 .. cardinality(promotion_ids) LOOP
        UPDATE promotion_usage
        SET uses = uses + 1,
            spent = spent + CASE WHEN currency = new_currency THEN amounts[i] ELSE 0 END,
            version = version + 1,
            stamp = CASE WHEN budget IS NOT NULL OR uses + 1 >= total_limit THEN txid_current() ELSE stamp END
        WHERE merchant_id = merchant AND promotion_id = promotion_ids[i]
        RETURNING counters || ARRAY[uses, spent, version] INTO STRICT counters;
    END LOOP;
    RETURN counters;
END
$$;
CREATE FUNCTION public.stamp_row() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.stamp := txid_current();
    RETURN NEW;
END
$$;
CREATE FUNCTION public.write_orders(a text[]) RETURNS bigint[]
    LANGUAGE plpgsql
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
    i integer := 1; -- where a call's name is
    j integer; -- the same, of the last call in a run
    written bigint := 0;
    u bigint;
    s bigint;
    v bigint;
    is_at_limit boolean;
    readings bigint[] := '{}';
BEGIN
    WHILE i <= cardinality(a) LOOP
        j := i;
        CASE a[i]
        WHEN 'ADD_ORDER' THEN
            WHILE a[j + 16] = a[i] LOOP j := j + 16; END LOOP;
            INSERT INTO redemptions (merchant_id, order_id, version, status, customer_id, currency, quote,
                cart_hash, returned, net_total, redeemed_at, expires_at, revision, aliases, tally, tally_version)
            SELECT a[n + 1], a[n + 2], a[n + 3]::bigint + 1, a[n + 4], a[n + 5], a[n + 6], a[n + 7], a[n + 8]::bytea, a[n + 9], a[n + 10]::bigint, a[n + 11]::timestamptz,
                a[n + 12]::timestamptz, a[n + 13]::bigint, a[n + 14], a[n + 15], a[n + 3]::bigint + 1
            FROM (SELECT generate_series((SELECT i), j, 16) AS n) AS run
            ON CONFLICT DO NOTHING;
            GET DIAGNOSTICS written = ROW_COUNT;
            EXIT WHEN written * 16 <= j - i;
            i := j + 16;
        WHEN 'MOVE_USAGE' THEN
            UPDATE promotion_usage SET uses = uses + a[i + 4]::bigint, version = version + 1,
                spent = spent + CASE WHEN currency = a[i + 3] THEN a[i + 5]::bigint ELSE 0 END,
                low_since = coalesce(low_since, CASE WHEN currency = a[i + 3] AND a[i + 5]::bigint > 0
                    AND spent + a[i + 5]::bigint >= budget - budget / 5 THEN version + 1 END),
                stamp = CASE WHEN budget IS NOT NULL OR total_limit IN (uses, uses + a[i + 4]::bigint)
                    THEN (SELECT stamp FROM change_clock) ELSE stamp END
            WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
            RETURNING uses, spent, version, coalesce(uses = total_limit OR low_since = version, false)
            INTO u, s, v, is_at_limit;
            EXIT WHEN NOT FOUND;
            readings := readings || ARRAY[u, s, v];
            i := j + 6;
        WHEN 'ALERT' THEN
            IF is_at_limit THEN
            INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, data)
            SELECT a[i + 1], a[i + 3]::uuid, a[i + 4], a[i + 5]::timestamptz, (
                SELECT '[' || a[i + 6] || ',' || name || ',' || revision FROM promotions
                WHERE merchant_id = a[i + 1] AND id = a[i + 2]::uuid
            ) || ',' || coalesce(budget - spent, 0) || ']'
            FROM promotion_usage WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
                AND CASE a[i + 4] WHEN 'promotion.used_up' THEN uses = total_limit ELSE low_since = version END;
            END IF;
            i := j + 7;
        WHEN 'ADD_CART' THEN
            WHILE a[j + 5] = a[i] LOOP j := j + 5; END LOOP;
            INSERT INTO order_carts
            SELECT a[n + 1], a[n + 2]::timestamptz, a[n + 3], a[n + 4]
            FROM (SELECT generate_series((SELECT i), j, 5) AS n) AS run;
            i := j + 5;
        WHEN 'ADD_USE' THEN
            WHILE a[j + 8] = a[i] LOOP j := j + 8; END LOOP;
            INSERT INTO redemption_uses
                (merchant_id, order_id, promotion_id, code, amount, counted, redeemed_at)
            SELECT a[n + 1], a[n + 2], a[n + 3]::uuid, a[n + 4], a[n + 5]::bigint, a[n + 6]::boolean, a[n + 7]::timestamptz
            FROM (SELECT generate_series((SELECT i), j, 8) AS n) AS run;
            i := j + 8;
        WHEN 'POST' THEN
            WHILE a[j + 8] = a[i] LOOP j := j + 8; END LOOP;
            INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, customer_id, data, sales)
            SELECT a[n + 1], a[n + 2]::uuid, a[n + 3], a[n + 4]::timestamptz, a[n + 5], a[n + 6], a[n + 7]
            FROM (SELECT generate_series((SELECT i), j, 8) AS n) AS run;
            i := j + 8;
        WHEN 'RAISE_CUSTOMER_USES' THEN
            WHILE a[j + 6] = a[i] LOOP j := j + 6; END LOOP;
            INSERT INTO customer_usage (merchant_id, customer_id, promotion_id, uses, allowed)
            SELECT a[n + 1], a[n + 2], a[n + 3]::uuid, a[n + 4]::bigint, a[n + 5]::integer
            FROM (SELECT generate_series((SELECT i), j, 6) AS n) AS run
            ON CONFLICT (merchant_id, customer_id, promotion_id)
            DO UPDATE SET uses = customer_usage.uses + excluded.uses, allowed = excluded.allowed;
            i := j + 6;
        WHEN 'HOLD_OFF_RELEASE' THEN
            WHILE a[j + 3] = a[i] LOOP j := j + 3; END LOOP;
            PERFORM pg_advisory_xact_lock_shared(hashtext(a[n + 1]), hashtext(a[n + 2]))
            FROM (SELECT generate_series((SELECT i), j, 3) AS n) AS run;
            i := j + 3;
        WHEN 'IS_NOT_RELEASED_SINCE' THEN
            WHILE a[j + 4] = a[i] LOOP j := j + 4; END LOOP;
            EXIT WHEN EXISTS (SELECT FROM (SELECT generate_series((SELECT i), j, 4) AS n) AS run
            WHERE (NOT EXISTS (SELECT 1 FROM releases
                WHERE merchant_id = a[n + 1] AND order_id = a[n + 2] AND released_at >= a[n + 3]::timestamptz)) IS FALSE);
            i := j + 4;
        WHEN 'IS_AT_REVISION' THEN
            WHILE a[j + 4] = a[i] LOOP j := j + 4; END LOOP;
            EXIT WHEN EXISTS (SELECT FROM (SELECT generate_series((SELECT i), j, 4) AS n) AS run
            WHERE (coalesce((SELECT revision FROM merchants WHERE id = a[n + 1]), 0) = a[n + 2]::bigint
                AND (SELECT life = coalesce(a[n + 3]::bigint, life) FROM change_snapshot)) IS FALSE);
            i := j + 4;
        WHEN 'CHANGE_ORDER' THEN
            UPDATE redemptions SET version = version + 1, status = a[i + 4], customer_id = a[i + 5], currency = a[i + 6],
                quote = a[i + 7], cart_hash = a[i + 8]::bytea, returned = a[i + 9], net_total = a[i + 10]::bigint,
                repriced_at = nullif(a[i + 11]::timestamptz, redeemed_at), expires_at = a[i + 12]::timestamptz,
                revision = coalesce(a[i + 13]::bigint, revision), aliases = a[i + 14], tally = a[i + 15],
                tally_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := j + 16;
        WHEN 'TALLY_ORDER' THEN
            UPDATE redemptions SET version = version + 1, tally = a[i + 4], tally_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := j + 5;
        WHEN 'DROP_CART' THEN
            DELETE FROM order_carts
            WHERE merchant_id = a[i + 1] AND priced_at = a[i + 2]::timestamptz AND order_id = a[i + 3];
            i := j + 4;
        WHEN 'LINK_CUSTOMER' THEN
            WHILE a[j + 5] = a[i] LOOP j := j + 5; END LOOP;
            INSERT INTO customer_orders
            SELECT a[n + 1], a[n + 2], a[n + 3]::timestamptz, a[n + 4]
            FROM (SELECT generate_series((SELECT i), j, 5) AS n) AS run
            ON CONFLICT DO NOTHING;
            i := j + 5;
        WHEN 'UNLINK_CUSTOMER' THEN
            DELETE FROM customer_orders
            WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2] AND priced_at = a[i + 3]::timestamptz AND order_id = a[i + 4];
            i := j + 5;
        WHEN 'ADD_AMENDMENT' THEN
            WHILE a[j + 9] = a[i] LOOP j := j + 9; END LOOP;
            INSERT INTO amendments
            SELECT a[n + 1], a[n + 2], a[n + 3], a[n + 4]::timestamptz, a[n + 5]::bytea, a[n + 6]::bigint, a[n + 7]::timestamptz, a[n + 8]::bigint
            FROM (SELECT generate_series((SELECT i), j, 9) AS n) AS run;
            i := j + 9;
        WHEN 'SUPERSEDE_REFUNDS' THEN
            UPDATE refunds SET superseded = true WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := j + 3;
        WHEN 'CLEAR_USES' THEN
            DELETE FROM redemption_uses WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := j + 3;
        WHEN 'TAKE_CODE' THEN
            UPDATE codes SET order_id = a[i + 4]
            WHERE merchant_id = a[i + 1] AND code = a[i + 2] AND promotion_id = a[i + 3]::uuid AND order_id IS NULL
                AND NOT disabled AND NOT (SELECT b.disabled FROM code_batches b
                    WHERE b.merchant_id = a[i + 1] AND b.id = codes.batch_id);
            EXIT WHEN NOT FOUND;
            i := j + 5;
        WHEN 'FREE_CODE' THEN
            UPDATE codes SET order_id = NULL
            WHERE merchant_id = a[i + 1] AND code = a[i + 2] AND promotion_id = a[i + 3]::uuid AND order_id = a[i + 4];
            i := j + 5;
        WHEN 'LOWER_CUSTOMER_USES' THEN
            UPDATE customer_usage SET uses = uses + a[i + 4]::bigint
            WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2] AND promotion_id = a[i + 3]::uuid;
            i := j + 5;
        WHEN 'IS_WITHIN_PERIOD_LIMIT' THEN
            WHILE a[j + 7] = a[i] LOOP j := j + 7; END LOOP;
            EXIT WHEN EXISTS (SELECT FROM (SELECT generate_series((SELECT i), j, 7) AS n) AS run
            WHERE ((SELECT count(*) FROM (
                SELECT order_id FROM redemptions WHERE merchant_id = a[n + 1] AND customer_id = a[n + 2]
                    AND redeemed_at >= a[n + 4]::timestamptz AND redeemed_at < a[n + 5]::timestamptz AND repriced_at IS NULL
                UNION ALL
                SELECT order_id FROM customer_orders WHERE merchant_id = a[n + 1] AND customer_id = a[n + 2]
                    AND priced_at >= a[n + 4]::timestamptz AND priced_at < a[n + 5]::timestamptz
            ) AS own WHERE (SELECT counted FROM redemption_uses u
                WHERE u.merchant_id = a[n + 1] AND u.order_id = own.order_id AND u.promotion_id = a[n + 3]::uuid)
            ) <= a[n + 6]::bigint) IS FALSE);
            i := j + 7;
        END CASE;
    END LOOP;
    IF i > cardinality(a) THEN
        RETURN readings;
    ELSIF i > 1 OR written > 0 THEN
        RAISE serialization_failure;
    END IF;
    RETURN NULL;
END
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.__diesel_schema_migrations (
    version character varying(50) NOT NULL,
    run_on timestamp without time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.amendments (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    order_id text NOT NULL COLLATE pg_catalog."C",
    amendment_id text NOT NULL COLLATE pg_catalog."C",
    priced_at timestamp with time zone NOT NULL,
    cart_hash bytea NOT NULL,
    discount bigint NOT NULL,
    amended_at timestamp with time zone NOT NULL,
    discount_before bigint NOT NULL
);
CREATE TABLE public.api_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    secret_hash bytea NOT NULL,
    name text NOT NULL,
    merchant_ids text NOT NULL,
    permissions text,
    created_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone,
    stamp bigint
);
CREATE VIEW public.change_clock AS
 SELECT txid_current() AS stamp;
CREATE VIEW public.change_horizon AS
 SELECT txid_snapshot_xmin(now.now) AS settled,
    txid_snapshot_xmax(now.now) AS unborn
   FROM txid_current_snapshot() now(now);
CREATE TABLE public.merchants (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    promotions_created bigint DEFAULT 0 NOT NULL,
    stamp bigint NOT NULL,
    life bigint,
    followed_revision bigint DEFAULT 0 NOT NULL,
    CONSTRAINT merchants_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64)))
);
CREATE VIEW public.change_snapshot AS
 SELECT (((EXTRACT(epoch FROM pg_postmaster_start_time()) * (1000000)::numeric))::bigint + (('public.merchants'::regclass)::oid)::bigint) AS life,
    (txid_current_snapshot())::text AS snapshot;
CREATE TABLE public.code_batches (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    promotion_id uuid NOT NULL,
    size integer NOT NULL,
    state text NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    shape text,
    disabled boolean DEFAULT false NOT NULL,
    has_terms boolean DEFAULT false NOT NULL,
    CONSTRAINT code_batches_size_check CHECK ((size > 0)),
    CONSTRAINT code_batches_state_check CHECK ((state = ANY (ARRAY['OPEN'::text, 'FINISHED'::text])))
);
CREATE TABLE public.codes (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    code text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    batch_id uuid,
    order_id text,
    loose text COLLATE pg_catalog."C",
    customer_id text COLLATE pg_catalog."C",
    expires_at timestamp with time zone,
    disabled boolean DEFAULT false NOT NULL,
    stamp bigint,
    CONSTRAINT codes_check CHECK (((order_id IS NULL) OR (batch_id IS NOT NULL)))
);
CREATE TABLE public.customer_orders (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    customer_id text NOT NULL COLLATE pg_catalog."C",
    priced_at timestamp with time zone NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.customer_usage (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    customer_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    uses bigint NOT NULL,
    allowed integer,
    stamp bigint,
    CONSTRAINT customer_usage_uses_check CHECK ((uses >= 0)),
    CONSTRAINT limit_per_customer CHECK ((uses <= allowed))
);
CREATE TABLE public.event_streams (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    last_position bigint NOT NULL,
    life bigint NOT NULL,
    pruned_position bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.events (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    id uuid NOT NULL,
    event_type text NOT NULL,
    happened_at timestamp with time zone NOT NULL,
    customer_id text COLLATE pg_catalog."C",
    data text NOT NULL
);
CREATE TABLE public.loose_files (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    image_id uuid NOT NULL,
    sweep_after timestamp with time zone NOT NULL
);
CREATE TABLE public.offer_images (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    offer_id uuid NOT NULL,
    id uuid NOT NULL,
    file_name text NOT NULL,
    content_type text NOT NULL,
    file_size integer NOT NULL,
    is_primary boolean NOT NULL,
    sort_order integer NOT NULL,
    CONSTRAINT offer_images_file_size_check CHECK (((file_size >= 1) AND (file_size <= 10485760))),
    CONSTRAINT offer_images_sort_order_check CHECK (((sort_order >= 0) AND (sort_order <= 11)))
);
CREATE TABLE public.offer_tags (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    offer_id uuid NOT NULL,
    tag text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.offers (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    version bigint NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    offer_type text NOT NULL,
    value text NOT NULL,
    promo_code text NOT NULL,
    valid_from text COLLATE pg_catalog."C",
    valid_until text COLLATE pg_catalog."C",
    eligibility_notes text NOT NULL,
    status text NOT NULL,
    target_tags text NOT NULL,
    terms_conditions text NOT NULL,
    promotion_id uuid,
    created_by text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    CONSTRAINT offers_check CHECK ((valid_until >= valid_from)),
    CONSTRAINT offers_description_check CHECK ((description <> ''::text)),
    CONSTRAINT offers_name_check CHECK ((name <> ''::text)),
    CONSTRAINT offers_offer_type_check CHECK ((offer_type = ANY (ARRAY['DISCOUNT'::text, 'FREE_TRIAL'::text, 'BONUS'::text, 'BUNDLE'::text, 'OTHER'::text]))),
    CONSTRAINT offers_status_check CHECK ((status = ANY (ARRAY['DRAFT'::text, 'ACTIVE'::text, 'PAUSED'::text, 'EXPIRED'::text]))),
    CONSTRAINT offers_value_check CHECK ((value <> ''::text))
);
CREATE TABLE public.order_carts (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    priced_at timestamp with time zone NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C",
    cart text NOT NULL
);
CREATE TABLE public.outbox (
    id bigint NOT NULL,
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    event_id uuid NOT NULL,
    event_type text,
    happened_at timestamp with time zone NOT NULL,
    customer_id text COLLATE pg_catalog."C",
    data text,
    sales text
);
ALTER TABLE public.outbox ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.outbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.promotion_history (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    revision bigint NOT NULL,
    happened_at timestamp with time zone NOT NULL,
    actor text NOT NULL,
    event text NOT NULL,
    changes text NOT NULL,
    later_event text
);
CREATE TABLE public.promotion_methods (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    value_type text,
    value numeric,
    currency text,
    exchange_rate numeric,
    target text,
    allocation text,
    max_quantity numeric,
    max_quantity_per_item numeric,
    max_amount numeric,
    source_quantity numeric,
    source_amount numeric,
    target_quantity numeric,
    max_sets integer,
    source_rules_count integer NOT NULL,
    target_rules_count integer NOT NULL,
    deleted_at timestamp with time zone,
    CONSTRAINT promotion_methods_allocation_check CHECK ((allocation = ANY (ARRAY['EACH'::text, 'ACROSS'::text, 'ONCE'::text]))),
    CONSTRAINT promotion_methods_check CHECK (((value > (0)::numeric) AND ((value_type <> 'PERCENTAGE'::text) OR (value <= (100)::numeric)))),
    CONSTRAINT promotion_methods_check1 CHECK (((target <> 'ORDER'::text) OR (allocation <> 'EACH'::text))),
    CONSTRAINT promotion_methods_check2 CHECK (((source_quantity IS NULL) OR (source_amount IS NULL))),
    CONSTRAINT promotion_methods_check3 CHECK (((currency IS NOT NULL) OR ((max_amount IS NULL) AND (source_amount IS NULL)))),
    CONSTRAINT promotion_methods_check4 CHECK (((currency IS NOT NULL) OR (value IS NULL) OR (value_type <> 'FIXED'::text))),
    CONSTRAINT promotion_methods_currency_check CHECK ((length(currency) = 3)),
    CONSTRAINT promotion_methods_exchange_rate_check CHECK ((exchange_rate > (0)::numeric)),
    CONSTRAINT promotion_methods_max_amount_check CHECK ((max_amount > (0)::numeric)),
    CONSTRAINT promotion_methods_max_quantity_check CHECK ((max_quantity > (0)::numeric)),
    CONSTRAINT promotion_methods_max_quantity_per_item_check CHECK ((max_quantity_per_item > (0)::numeric)),
    CONSTRAINT promotion_methods_max_sets_check CHECK ((max_sets > 0)),
    CONSTRAINT promotion_methods_source_amount_check CHECK ((source_amount > (0)::numeric)),
    CONSTRAINT promotion_methods_source_quantity_check CHECK ((source_quantity > (0)::numeric)),
    CONSTRAINT promotion_methods_source_rules_count_check CHECK (((source_rules_count >= 0) AND (source_rules_count <= 100))),
    CONSTRAINT promotion_methods_target_check CHECK ((target = ANY (ARRAY['ITEMS'::text, 'ORDER'::text, 'SHIPPING'::text]))),
    CONSTRAINT promotion_methods_target_quantity_check CHECK ((target_quantity > (0)::numeric)),
    CONSTRAINT promotion_methods_target_rules_count_check CHECK (((target_rules_count >= 0) AND (target_rules_count <= 100)))
);
CREATE TABLE public.promotion_milestones (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    progress text,
    due_at timestamp with time zone
);
CREATE TABLE public.promotion_names (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    location_id text NOT NULL COLLATE pg_catalog."C",
    language text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL
);
CREATE TABLE public.promotion_rules (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    id uuid NOT NULL,
    context text NOT NULL,
    "position" integer NOT NULL,
    attribute text,
    operator text,
    data_type text,
    operands text NOT NULL,
    priority integer NOT NULL,
    deleted_at timestamp with time zone,
    additions text,
    CONSTRAINT promotion_rules_attribute_check CHECK ((attribute <> ''::text)),
    CONSTRAINT promotion_rules_check CHECK (((operands = '[]'::text) = (operator = ANY (ARRAY['EXISTS'::text, 'NOT_EXISTS'::text])))),
    CONSTRAINT promotion_rules_context_check CHECK ((context = ANY (ARRAY['ELIGIBILITY'::text, 'SOURCE'::text, 'TARGET'::text]))),
    CONSTRAINT promotion_rules_data_type_check CHECK ((data_type = ANY (ARRAY['TEXT'::text, 'NUMBER'::text, 'BOOLEAN'::text, 'TIMESTAMP'::text])))
);
CREATE TABLE public.promotion_usage (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    uses bigint NOT NULL,
    spent bigint NOT NULL,
    currency text,
    total_limit bigint,
    budget bigint,
    version bigint NOT NULL,
    stamp bigint,
    low_since bigint,
    CONSTRAINT limit_on_budget CHECK ((spent <= budget)),
    CONSTRAINT limit_on_total CHECK ((uses <= total_limit)),
    CONSTRAINT promotion_usage_spent_check CHECK ((spent >= 0)),
    CONSTRAINT promotion_usage_uses_check CHECK ((uses >= 0))
)
WITH (fillfactor='70');
CREATE TABLE public.promotions (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    revision bigint NOT NULL,
    stage text NOT NULL,
    archived boolean NOT NULL,
    kind text NOT NULL,
    triggered_by text NOT NULL,
    code text,
    name text NOT NULL,
    description text NOT NULL,
    search_text text NOT NULL,
    stackable boolean NOT NULL,
    priority integer NOT NULL,
    tax_inclusive boolean NOT NULL,
    location_id text,
    channels text NOT NULL,
    starts_at timestamp with time zone,
    ends_at timestamp with time zone,
    time_zone text,
    days text NOT NULL,
    hours text NOT NULL,
    total_limit integer,
    per_customer_limit integer,
    budget numeric,
    minimum_amount numeric,
    minimum_quantity numeric,
    minimum_after_discounts boolean NOT NULL,
    eligibility_rules_count integer NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    deleted_at timestamp with time zone,
    additions text,
    CONSTRAINT promotions_budget_check CHECK ((budget > (0)::numeric)),
    CONSTRAINT promotions_check CHECK (((code IS NULL) OR (triggered_by = 'CODE'::text))),
    CONSTRAINT promotions_check1 CHECK ((ends_at > starts_at)),
    CONSTRAINT promotions_eligibility_rules_count_check CHECK (((eligibility_rules_count >= 0) AND (eligibility_rules_count <= 100))),
    CONSTRAINT promotions_minimum_amount_check CHECK ((minimum_amount >= (0)::numeric)),
    CONSTRAINT promotions_minimum_quantity_check CHECK ((minimum_quantity >= (0)::numeric)),
    CONSTRAINT promotions_name_check CHECK ((name <> '{}'::text)),
    CONSTRAINT promotions_per_customer_limit_check CHECK ((per_customer_limit > 0)),
    CONSTRAINT promotions_stage_check CHECK ((stage = ANY (ARRAY['DRAFT'::text, 'PUBLISHED'::text, 'PAUSED'::text]))),
    CONSTRAINT promotions_total_limit_check CHECK ((total_limit > 0)),
    CONSTRAINT promotions_triggered_by_check CHECK ((triggered_by = ANY (ARRAY['AUTOMATIC'::text, 'CODE'::text])))
);
CREATE TABLE public.redemption_uses (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    order_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    code text COLLATE pg_catalog."C",
    amount bigint NOT NULL,
    counted boolean NOT NULL,
    redeemed_at timestamp with time zone NOT NULL,
    CONSTRAINT redemption_uses_amount_check CHECK ((amount >= 0))
);
CREATE TABLE public.redemptions (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    order_id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    status text NOT NULL,
    customer_id text COLLATE pg_catalog."C",
    currency text NOT NULL,
    quote text NOT NULL,
    cart_hash bytea NOT NULL,
    returned text NOT NULL,
    net_total bigint NOT NULL,
    redeemed_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone,
    repriced_at timestamp with time zone,
    revision bigint,
    aliases text,
    tally text,
    tally_version bigint,
    CONSTRAINT redemptions_check CHECK (((status <> 'HELD'::text) OR (expires_at IS NOT NULL))),
    CONSTRAINT redemptions_net_total_check CHECK ((net_total >= 0)),
    CONSTRAINT redemptions_status_check CHECK ((status = ANY (ARRAY['HELD'::text, 'COMMITTED'::text, 'RELEASED'::text, 'EXPIRED'::text])))
);
CREATE TABLE public.refunds (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    order_id text NOT NULL COLLATE pg_catalog."C",
    refund_id text NOT NULL COLLATE pg_catalog."C",
    currency text NOT NULL,
    lines text NOT NULL,
    refunded_at timestamp with time zone NOT NULL,
    superseded boolean DEFAULT false NOT NULL
);
CREATE TABLE public.releases (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    order_id text NOT NULL COLLATE pg_catalog."C",
    released_at timestamp with time zone NOT NULL
);
CREATE TABLE public.sales_totals (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    seconds bigint NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    currency text NOT NULL COLLATE pg_catalog."C",
    orders bigint NOT NULL,
    discount bigint NOT NULL,
    revenue bigint NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE public.sign_ins (
    token_hash bytea NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.webhook_deliveries (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    webhook_id uuid NOT NULL,
    status text NOT NULL,
    attempts bigint NOT NULL,
    queued_at timestamp with time zone NOT NULL,
    next_attempt_at timestamp with time zone,
    last_attempt_at timestamp with time zone,
    response_status bigint,
    error text NOT NULL,
    CONSTRAINT webhook_deliveries_check CHECK (((next_attempt_at IS NOT NULL) = (status = 'PENDING'::text))),
    CONSTRAINT webhook_deliveries_status_check CHECK ((status = ANY (ARRAY['PENDING'::text, 'DELIVERED'::text, 'FAILED'::text])))
);
CREATE TABLE public.webhooks (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    url text NOT NULL,
    types text NOT NULL,
    secret bytea NOT NULL,
    created_at timestamp with time zone NOT NULL,
    failures bigint NOT NULL,
    failing_since timestamp with time zone,
    last_error text NOT NULL,
    disabled boolean NOT NULL,
    paused_until timestamp with time zone,
    leased_until timestamp with time zone NOT NULL,
    due_at timestamp with time zone
);
INSERT INTO public.__diesel_schema_migrations VALUES ('0001', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0002', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0003', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0004', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0005', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0006', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0007', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0008', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0009', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0010', '2026-12-20 13:12:01.396167');
INSERT INTO public.__diesel_schema_migrations VALUES ('0011', '2026-12-20 13:12:01.396167');
INSERT INTO public.amendments VALUES ('shop', 'paid', 'a1', '2026-12-20 13:12:03.056331+00', '\x55de15cf164dd2ea560b1ff0984c7f30d3948046e925a1344078f9418b9c2a0b', 1000, '2026-12-20 13:12:03.097488+00', 1000);
INSERT INTO public.api_keys VALUES ('hg_5emIOzXhmIGF8LZj', '\x106dcdf130ef6418f445b8959e7f491c65bf8c0d59abdbfc639ebe27aaeb2a61', '', '["shop"]', NULL, '2026-12-20 13:12:02.269265+00', NULL, NULL);
INSERT INTO public.api_keys VALUES ('hg_MuEwvL4V2Fwov9r9', '\xe45695727c62a64f9bef39528bfd9f97b1f39d9d9570c9c1ec1168c10571813b', '', '["shop"]', '["quote:create"]', '2026-12-20 13:12:02.325787+00', '2026-12-20 13:12:02.406972+00', 49770);
INSERT INTO public.code_batches VALUES ('shop', '01a29394-a8c2-72c0-a894-1047b0421c06', '01a29394-a6cc-77b9-a086-4298fda0ae35', 4, 'FINISHED', '2026-12-20 13:12:03.031284+00', '????????', false, false);
INSERT INTO public.codes VALUES ('shop', 'BIKE-1', '01a29394-a6fc-7342-baa0-1f9c72b70626', NULL, NULL, 'BIKE1', NULL, NULL, false, NULL);
INSERT INTO public.codes VALUES ('shop', 'SUMMER', '0a000000-0000-4000-8000-00000000000c', NULL, NULL, '', NULL, NULL, false, NULL);
INSERT INTO public.codes VALUES ('shop', 'ZN3CHSWN', '01a29394-a6cc-77b9-a086-4298fda0ae35', '01a29394-a8c2-72c0-a894-1047b0421c06', NULL, '', NULL, NULL, false, NULL);
INSERT INTO public.codes VALUES ('shop', '2VRCP26G', '01a29394-a6cc-77b9-a086-4298fda0ae35', '01a29394-a8c2-72c0-a894-1047b0421c06', 'paid', '', NULL, NULL, false, 49790);
INSERT INTO public.codes VALUES ('shop', '969EGFH2', '01a29394-a6cc-77b9-a086-4298fda0ae35', '01a29394-a8c2-72c0-a894-1047b0421c06', 'held', '', NULL, NULL, false, 49793);
INSERT INTO public.codes VALUES ('shop', 'V3JCG3UG', '01a29394-a6cc-77b9-a086-4298fda0ae35', '01a29394-a8c2-72c0-a894-1047b0421c06', NULL, '', NULL, NULL, false, 49797);
INSERT INTO public.customer_orders VALUES ('shop', 'ann@example.com', '2026-12-20 13:12:03.056331+00', 'paid');
INSERT INTO public.customer_usage VALUES ('shop', 'ann', '01a29394-a6cc-77b9-a086-4298fda0ae35', 1, 1, 49790);
INSERT INTO public.customer_usage VALUES ('shop', 'ann@example.com', '01a29394-a6cc-77b9-a086-4298fda0ae35', 1, 1, 49791);
INSERT INTO public.customer_usage VALUES ('shop', 'bo', '01a29394-a6cc-77b9-a086-4298fda0ae35', 1, 1, 49793);
INSERT INTO public.customer_usage VALUES ('shop', 'cy', '01a29394-a6cc-77b9-a086-4298fda0ae35', 0, 1, 49797);
INSERT INTO public.event_streams VALUES ('shop', 24, 1797769929129683, 0);
INSERT INTO public.events VALUES ('shop', 1, '01a29394-a6dd-7750-bb2f-21952f61184e', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"1","id":"01a29394-a6cc-77b9-a086-4298fda0ae35","name":{"en":"Ten off"},"status":"ACTIVE"}');
INSERT INTO public.events VALUES ('shop', 2, '01a29394-a6dd-7750-bb2f-2196e27f0692', 'promotion.started', '2099-01-01 00:00:00+00', NULL, '{"etag":"1","id":"01a29394-a6cc-77b9-a086-4298fda0ae35","name":{"en":"Ten off"},"status":"ACTIVE"}');
INSERT INTO public.events VALUES ('shop', 3, '01a29394-a70c-70cb-9e69-da1036d98da7', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"2","id":"01a29394-a6fc-7342-baa0-1f9c72b70626","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO public.events VALUES ('shop', 4, '01a29394-a70c-70cb-9e69-da112cb0884f', 'promotion.started', '2099-01-01 00:00:00+00', NULL, '{"etag":"2","id":"01a29394-a6fc-7342-baa0-1f9c72b70626","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO public.events VALUES ('shop', 5, '01a29394-a72b-710a-84c9-8d94aa35f6ae', 'promotion.updated', '2099-01-01 00:00:00+00', NULL, '{"etag":"3","id":"01a29394-a6fc-7342-baa0-1f9c72b70626","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO public.events VALUES ('shop', 6, '01a29394-a754-741b-8317-ab8cdf718ca6', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"4","id":"01a29394-a74a-74e8-8883-ed9882a922ef","name":{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 7, '01a29394-a77c-7541-95c7-3d826f4e97f3', 'promotion.updated', '2099-01-01 00:00:00+00', NULL, '{"etag":"5","id":"01a29394-a74a-74e8-8883-ed9882a922ef","name":{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"},"status":"ARCHIVED"}');
INSERT INTO public.events VALUES ('shop', 8, '01a29394-a797-7050-a314-be5e7dca93cc', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"6","id":"01a29394-a794-73f0-a1d9-d3e29cf2ef22","name":{"en":"Deleted"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 9, '01a29394-a7be-77bf-8750-94695343e0bc', 'promotion.deleted', '2099-01-01 00:00:00+00', NULL, '{"etag":"7","id":"01a29394-a794-73f0-a1d9-d3e29cf2ef22","name":{"en":"Deleted"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 10, '01a29394-a7e3-749f-8a27-a2c2adff96f5', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"8","id":"01a29394-a7d4-7761-a791-5e8b91ec00c6","name":{"en":"Tea"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 11, '01a29394-a7fb-70b4-ab0c-d93bdeca18ca', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"9","id":"01a29394-a7f5-7034-81d0-2c991f633d3b","name":{"en":"Delivery with two"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 23, '01a29394-a982-7014-96fd-8e474d9c905a', 'offer.created', '2099-01-01 00:00:00+00', NULL, '{"id":"01a29394-a97d-7156-839d-6487beddc79d","status":"ACTIVE"}');
INSERT INTO public.events VALUES ('shop', 12, '01a29394-a83b-70ba-861b-ffcffd9f5213', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"10","id":"0a000000-0000-4000-8000-00000000000c","name":{"en":"Summer"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 13, '01a29394-a86d-72f6-a6cf-6361102a5385', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"11","id":"01a29394-a861-77bd-8746-be528c5235e6","name":{"en":"Ten for every hundred"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 14, '01a29394-a883-76ae-82c0-11eb59e69cd8', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"12","id":"01a29394-a87f-74bd-8b0e-a2be163786d6","name":{"en":"Volume prices"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 15, '01a29394-a899-7597-be34-15c4c82d1f4c', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"13","id":"01a29394-a896-7725-88f4-337bc86508f3","name":{"en":"Spend more"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 16, '01a29394-a8af-7148-b07d-7103f5b86674', 'promotion.created', '2099-01-01 00:00:00+00', NULL, '{"etag":"14","id":"01a29394-a8aa-70ff-ab4b-e720f9760d12","name":{"en":"Three for two"},"status":"DRAFT"}');
INSERT INTO public.events VALUES ('shop', 17, '01a29394-a8f5-7089-83d5-94980acbca70', 'redemption.committed', '2099-01-01 00:00:00+00', 'ann', '{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","amount":"10.00","code":"2VRCP26G"}]}');
INSERT INTO public.events VALUES ('shop', 18, '01a29394-a91a-774a-83a4-e859589b199b', 'redemption.amended', '2099-01-01 00:00:00+00', 'ann', '{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","amount":"10.00","code":"2VRCP26G"}]}');
INSERT INTO public.events VALUES ('shop', 19, '01a29394-a92a-722a-820b-76ccaa84d5f3', 'redemption.refunded', '2099-01-01 00:00:00+00', 'ann', '{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"36.00","promotions":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","amount":"10.00","code":"2VRCP26G"}]}');
INSERT INTO public.events VALUES ('shop', 20, '01a29394-a93c-7180-bfba-267ee2bf6ca0', 'redemption.held', '2099-01-01 00:00:00+00', 'bo', '{"order_id":"held","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","amount":"10.00","code":"969EGFH2"}]}');
INSERT INTO public.events VALUES ('shop', 21, '01a29394-a952-7213-972c-fd586f5c1fd9', 'redemption.committed', '2099-01-01 00:00:00+00', 'cy', '{"order_id":"released","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","amount":"10.00","code":"V3JCG3UG"}]}');
INSERT INTO public.events VALUES ('shop', 22, '01a29394-a971-7509-a6cb-04c0dbb430bb', 'redemption.released', '2099-01-01 00:00:00+00', 'cy', '{"order_id":"released","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","amount":"10.00","code":"V3JCG3UG"}]}');
INSERT INTO public.events VALUES ('shop', 24, '01a29394-a9a0-72c6-9d66-f202694a9321', 'offer.updated', '2026-12-20 13:12:03.229555+00', NULL, '{"id":"01a29394-a97d-7156-839d-6487beddc79d","status":"ACTIVE"}');
INSERT INTO public.loose_files VALUES ('shop', 'ea836cba-4da8-4f88-867d-cf1924e5448a', '2099-01-01 00:00:00+00');
INSERT INTO public.merchants VALUES ('shop', 16, 11, 49789, 1797769929129683, 16);
INSERT INTO public.offer_images VALUES ('shop', '01a29394-a97d-7156-839d-6487beddc79d', '01a29394-a98f-7473-8bca-91fa63c42785', 'photo.jpg', 'image/jpeg', 26, true, 0);
INSERT INTO public.offer_tags VALUES ('shop', '01a29394-a97d-7156-839d-6487beddc79d', 'VIP');
INSERT INTO public.offers VALUES ('shop', '01a29394-a97d-7156-839d-6487beddc79d', 1, 'Autumn Tune-Up', 'Brakes and gears.', 'OTHER', '15% off a bike service', '', NULL, '2099-01-01', '', 'ACTIVE', '["VIP"]', '', '01a29394-a6cc-77b9-a086-4298fda0ae35', 'key:hg_5emIOzXhmIGF8LZj', '2026-12-20 13:12:03.194505+00', '2026-12-20 13:12:03.229555+00');
INSERT INTO public.order_carts VALUES ('shop', '2026-12-20 13:12:03.056331+00', 'paid', '{"currency":"EUR","channel":"","location_id":"","customer":["ann","ann@example.com"],"codes":["2VRCP26G"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO public.order_carts VALUES ('shop', '2026-12-20 13:12:03.126646+00', 'held', '{"currency":"EUR","channel":"","location_id":"","customer":["bo"],"codes":["969EGFH2"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO public.order_carts VALUES ('shop', '2026-12-20 13:12:03.14713+00', 'released', '{"currency":"EUR","channel":"","location_id":"","customer":["cy"],"codes":["V3JCG3UG"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 1, '2026-12-20 13:12:02.507962+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","ACTIVE"],["name","","en: Ten off"],["trigger","","CODE"],["stackable","","true"],["limits.total","","10"],["limits.per_customer","","1"],["limits.budget","","500"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', 2, '2026-12-20 13:12:02.556477+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","ACTIVE"],["name","","en: Bikes; ''quoted'' 100%; vi: Giảm giá 🚲"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["code","","Bike-1"],["stackable","","true"],["priority","","-3"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["eligibility_rules","","customer.since is under 2026-01-01T00:00:00Z"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', 3, '2026-12-20 13:12:02.590641+00', 'key:hg_5emIOzXhmIGF8LZj', 'UPDATED', '[["priority","-3","4"],["eligibility_rules","customer.since is under 2026-01-01T00:00:00Z",""]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', 4, '2026-12-20 13:12:02.626168+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Bikes; ''quoted'' 100% (copy); vi: Giảm giá 🚲 (copy)"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["stackable","","true"],["priority","","4"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', 5, '2026-12-20 13:12:02.67114+00', 'key:hg_5emIOzXhmIGF8LZj', 'ARCHIVED', '[["status","DRAFT","ARCHIVED"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a794-73f0-a1d9-d3e29cf2ef22', 6, '2026-12-20 13:12:02.708521+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Deleted"],["trigger","","AUTOMATIC"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a794-73f0-a1d9-d3e29cf2ef22', 7, '2026-12-20 13:12:02.739294+00', 'key:hg_5emIOzXhmIGF8LZj', 'DELETED', '[]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', 8, '2026-12-20 13:12:02.772233+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Tea"],["trigger","","AUTOMATIC"],["combines_with","","SHIPPING, ORDER"],["one_per_order","","welcome, staff"],["method.type","","PERCENTAGE"],["method.value","","10"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity_per_item","","2"],["method.pick","","DEAREST"],["method.skip_discounted","","true"],["method.adds_up","","true"],["eligibility_rules","","order.quantity of the lines where (item.group_ids is one of \"alcohol\") is equal to 0"],["eligibility_rules","","customer.email is text that ends with \"@example.com\" in any letter case"],["method.target_rules","","any of (item.group_ids is one of \"tea\"; all of (product.name is text that starts with \"Green\"; none of (product.name is text that contains \"mug\")))"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a7f5-7034-81d0-2c991f633d3b', 9, '2026-12-20 13:12:02.805373+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Delivery with two"],["type","","BUY_GET"],["trigger","","AUTOMATIC"],["method.type","","PERCENTAGE"],["method.value","","100"],["method.target","","SHIPPING"],["method.allocation","","ACROSS"],["method.source_quantity","","2"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '0a000000-0000-4000-8000-00000000000c', 10, '2026-12-20 13:12:02.860351+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Summer"],["type","","CAMPAIGN"],["trigger","","CODE"],["code","","SUMMER"],["limits.budget","","500.00"],["limits.currency","","EUR"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a861-77bd-8746-be528c5235e6', 11, '2026-12-20 13:12:02.913906+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Ten for every hundred"],["type","","BUY_GET"],["trigger","","AUTOMATIC"],["campaign_id","","0a000000-0000-4000-8000-00000000000c"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"],["method.source_amount","","100"],["method.max_sets","","5"],["method.repeats","","true"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a87f-74bd-8b0e-a2be163786d6', 12, '2026-12-20 13:12:02.943149+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Volume prices"],["trigger","","AUTOMATIC"],["method.type","","PRICE"],["method.currency","","EUR"],["method.target","","ITEMS"],["method.allocation","","EACH"],["method.tiers","","4.50 from 10 units, 4.00 from 50 units"],["method.same_product","","true"],["method.target_rules","","item.group_ids is one of \"paper\" in any letter case"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a896-7725-88f4-337bc86508f3', 13, '2026-12-20 13:12:02.96628+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Spend more"],["trigger","","AUTOMATIC"],["method.type","","FIXED"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"],["method.tiers","","10 from 100"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a8aa-70ff-ab4b-e720f9760d12', 14, '2026-12-20 13:12:02.986337+00', 'key:hg_5emIOzXhmIGF8LZj', 'CREATED', '[["status","","DRAFT"],["name","","en: Three for two"],["type","","BUNDLE"],["trigger","","AUTOMATIC"],["stackable","","true"],["one_per_unit","","shelf"],["method.type","","PERCENTAGE"],["method.value","","100"],["method.target","","ITEMS"],["method.max_sets","","2"],["method.parts","","2 paid of (item.group_ids is one of \"books\"), 1 of anything"]]', NULL);
INSERT INTO public.promotion_history VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 16, '2026-12-20 13:12:03.031284+00', 'key:hg_5emIOzXhmIGF8LZj', 'CODES_GENERATED', '[["codes","0","4"]]', NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 'FIXED', 10, 'EUR', NULL, 'ORDER', 'ACROSS', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', 'FIXED', 0.0001, 'KWD', 12345678.90123456789012345678, 'ITEMS', 'ACROSS', 2.50, NULL, 100000000, NULL, 10.5, 0.25, 3, 1, 1, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', 'FIXED', 0.0001, 'KWD', 12345678.90123456789012345678, 'ITEMS', 'ACROSS', 2.50, NULL, 100000000, NULL, 10.5, 0.25, 3, 1, 1, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', 'PERCENTAGE', 10, NULL, NULL, 'ITEMS', 'ACROSS', NULL, 2, NULL, NULL, NULL, NULL, NULL, 0, 1, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a7f5-7034-81d0-2c991f633d3b', 'PERCENTAGE', 100, NULL, NULL, 'SHIPPING', 'ACROSS', NULL, NULL, NULL, 2, NULL, NULL, NULL, 0, 0, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a861-77bd-8746-be528c5235e6', 'FIXED', 10, 'EUR', NULL, 'ORDER', 'ACROSS', NULL, NULL, NULL, NULL, 100, NULL, 5, 0, 0, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a87f-74bd-8b0e-a2be163786d6', 'PRICE', NULL, 'EUR', NULL, 'ITEMS', 'EACH', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 1, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a896-7725-88f4-337bc86508f3', 'FIXED', NULL, 'EUR', NULL, 'ORDER', 'ACROSS', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29394-a8aa-70ff-ab4b-e720f9760d12', 'PERCENTAGE', 100, NULL, NULL, 'ITEMS', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 2, 0, 0, NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 'STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', 'STARTED', '9000-01-01 00:00:00+00');
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a7f5-7034-81d0-2c991f633d3b', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '0a000000-0000-4000-8000-00000000000c', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a861-77bd-8746-be528c5235e6', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a87f-74bd-8b0e-a2be163786d6', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a896-7725-88f4-337bc86508f3', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_milestones VALUES ('shop', '01a29394-a8aa-70ff-ab4b-e720f9760d12', 'NOT_STARTED', NULL);
INSERT INTO public.promotion_names VALUES ('shop', 'BIKES; ''QUOTED'' 100%', 'north', 'en', '01a29394-a6fc-7342-baa0-1f9c72b70626');
INSERT INTO public.promotion_names VALUES ('shop', 'GIẢM GIÁ 🚲', 'north', 'vi', '01a29394-a6fc-7342-baa0-1f9c72b70626');
INSERT INTO public.promotion_names VALUES ('shop', 'BIKES; ''QUOTED'' 100% (COPY)', 'north', 'en', '01a29394-a74a-74e8-8883-ed9882a922ef');
INSERT INTO public.promotion_names VALUES ('shop', 'GIẢM GIÁ 🚲 (COPY)', 'north', 'vi', '01a29394-a74a-74e8-8883-ed9882a922ef');
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', '01a29394-a6fd-716d-970c-4837615f7cf0', 'ELIGIBILITY', 0, 'customer.since', 'LT', 'TIMESTAMP', '["2026-01-01T00:00:00Z"]', 7, '2026-12-20 13:12:02.590641+00', NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', '01a29394-a6fd-716d-970c-48383e48164b', 'SOURCE', 0, 'item.group_ids', 'NOT_IN', 'TEXT', '["b","a\"\\"]', 0, NULL, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', '01a29394-a6fd-716d-970c-483981a82a00', 'TARGET', 0, 'colour', 'EXISTS', 'TEXT', '[]', 0, NULL, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', '01a29394-a74b-70bf-96ee-0571cf4f43ba', 'SOURCE', 0, 'item.group_ids', 'NOT_IN', 'TEXT', '["b","a\"\\"]', 0, NULL, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', '01a29394-a74b-70bf-96ee-057242c9b0d0', 'TARGET', 0, 'colour', 'EXISTS', 'TEXT', '[]', 0, NULL, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', '01a29394-a7d4-7761-a791-5e8ccf378a0e', 'ELIGIBILITY', 0, 'order.quantity', 'EQ', 'NUMBER', '["0"]', 0, NULL, '{"on_lines":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["alcohol"]}]}');
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', '01a29394-a7d4-7761-a791-5e8d27b2eb06', 'ELIGIBILITY', 1, 'customer.email', 'ENDS_WITH', 'TEXT', '["@example.com"]', 0, NULL, '{"ignore_case":true}');
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', '01a29394-a7d4-7761-a791-5e8e22a58d33', 'TARGET', 0, NULL, NULL, NULL, '[]', 0, NULL, '{"any_of":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["tea"]},{"all_of":[{"attribute":"product.name","data_type":"TEXT","operator":"STARTS_WITH","values":["Green"]},{"none_of":[{"attribute":"product.name","data_type":"TEXT","operator":"CONTAINS","values":["mug"]}]}]}]}');
INSERT INTO public.promotion_rules VALUES ('shop', '01a29394-a87f-74bd-8b0e-a2be163786d6', '01a29394-a87f-74bd-8b0e-a2bfcda301d9', 'TARGET', 0, 'item.group_ids', 'IN', 'TEXT', '["paper"]', 0, NULL, '{"ignore_case":true}');
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', 0, 0, 'KWD', 2147483647, 1000000000000000, 0, 49774, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', 0, 0, 'KWD', 2147483647, 1000000000000000, 0, 49776, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a794-73f0-a1d9-d3e29cf2ef22', 0, 0, NULL, NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', 0, 0, NULL, NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a7f5-7034-81d0-2c991f633d3b', 0, 0, NULL, NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '0a000000-0000-4000-8000-00000000000c', 0, 0, 'EUR', NULL, 50000, 0, 49782, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a861-77bd-8746-be528c5235e6', 0, 0, 'EUR', NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a87f-74bd-8b0e-a2be163786d6', 0, 0, 'EUR', NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a896-7725-88f4-337bc86508f3', 0, 0, 'EUR', NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a8aa-70ff-ab4b-e720f9760d12', 0, 0, NULL, NULL, NULL, 0, NULL, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 2, 1600, 'EUR', 10, 50000, 5, 49797, NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 1, 'PUBLISHED', false, 'STANDARD', 'CODE', NULL, '{"en":"Ten off"}', '{}', 'TEN OFF', true, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', 10, 1, 500, NULL, NULL, false, 0, '2026-12-20 13:12:02.507962+00', '2026-12-20 13:12:02.507962+00', NULL, NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29394-a6fc-7342-baa0-1f9c72b70626', 3, 'PUBLISHED', false, 'BUY_GET', 'CODE', 'Bike-1', '{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"}', '{"en":"Two\nlines"}', 'BIKES; ''QUOTED'' 100% GIẢM GIÁ 🚲', true, 4, true, 'north', '["Kiosk","Uber Eats"]', '1969-12-31 23:59:59.999999+00', '9000-01-01 00:00:00+00', 'Asia/Ho_Chi_Minh', '["SUNDAY","MONDAY"]', '[["22:00","02:00"]]', 2147483647, 2, 1000000000000.000, 0.010, 10000, true, 0, '2026-12-20 13:12:02.556477+00', '2026-12-20 13:12:02.590641+00', NULL, NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29394-a74a-74e8-8883-ed9882a922ef', 5, 'DRAFT', true, 'BUY_GET', 'CODE', NULL, '{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"}', '{"en":"Two\nlines"}', 'BIKES; ''QUOTED'' 100% (COPY) GIẢM GIÁ 🚲 (COPY)', true, 4, true, 'north', '["Kiosk","Uber Eats"]', '1969-12-31 23:59:59.999999+00', '9000-01-01 00:00:00+00', 'Asia/Ho_Chi_Minh', '["SUNDAY","MONDAY"]', '[["22:00","02:00"]]', 2147483647, 2, 1000000000000.000, 0.010, 10000, true, 0, '2026-12-20 13:12:02.626168+00', '2026-12-20 13:12:02.67114+00', NULL, NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29394-a794-73f0-a1d9-d3e29cf2ef22', 7, 'DRAFT', false, 'STANDARD', 'AUTOMATIC', NULL, '{"en":"Deleted"}', '{}', 'DELETED', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 13:12:02.708521+00', '2026-12-20 13:12:02.708521+00', '2026-12-20 13:12:02.739294+00', NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29394-a7d4-7761-a791-5e8b91ec00c6', 8, 'DRAFT', false, 'STANDARD', 'AUTOMATIC', NULL, '{"en":"Tea"}', '{}', 'TEA', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 2, '2026-12-20 13:12:02.772233+00', '2026-12-20 13:12:02.772233+00', NULL, '{"combines_with":["SHIPPING","ORDER"],"method.adds_up":true,"method.pick":"DEAREST","method.skip_discounted":true,"one_per_order":["welcome","staff"]}');
INSERT INTO public.promotions VALUES ('shop', '01a29394-a7f5-7034-81d0-2c991f633d3b', 9, 'DRAFT', false, 'BUY_GET', 'AUTOMATIC', NULL, '{"en":"Delivery with two"}', '{}', 'DELIVERY WITH TWO', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 13:12:02.805373+00', '2026-12-20 13:12:02.805373+00', NULL, NULL);
INSERT INTO public.promotions VALUES ('shop', '0a000000-0000-4000-8000-00000000000c', 10, 'DRAFT', false, 'CAMPAIGN', 'CODE', 'SUMMER', '{"en":"Summer"}', '{}', 'SUMMER', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, 500.00, NULL, NULL, false, 0, '2026-12-20 13:12:02.860351+00', '2026-12-20 13:12:02.860351+00', NULL, '{"limits.currency":"EUR"}');
INSERT INTO public.promotions VALUES ('shop', '01a29394-a861-77bd-8746-be528c5235e6', 11, 'DRAFT', false, 'BUY_GET', 'AUTOMATIC', NULL, '{"en":"Ten for every hundred"}', '{}', 'TEN FOR EVERY HUNDRED', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 13:12:02.913906+00', '2026-12-20 13:12:02.913906+00', NULL, '{"campaign_id":"0a000000-0000-4000-8000-00000000000c","method.repeats":true}');
INSERT INTO public.promotions VALUES ('shop', '01a29394-a87f-74bd-8b0e-a2be163786d6', 12, 'DRAFT', false, 'STANDARD', 'AUTOMATIC', NULL, '{"en":"Volume prices"}', '{}', 'VOLUME PRICES', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 13:12:02.943149+00', '2026-12-20 13:12:02.943149+00', NULL, '{"method.same_product":true,"method.tiers":[{"from_quantity":"10","value":"4.50"},{"from_quantity":"50","value":"4.00"}]}');
INSERT INTO public.promotions VALUES ('shop', '01a29394-a896-7725-88f4-337bc86508f3', 13, 'DRAFT', false, 'STANDARD', 'AUTOMATIC', NULL, '{"en":"Spend more"}', '{}', 'SPEND MORE', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 13:12:02.96628+00', '2026-12-20 13:12:02.96628+00', NULL, '{"method.tiers":[{"from_amount":"100","value":"10"}]}');
INSERT INTO public.promotions VALUES ('shop', '01a29394-a8aa-70ff-ab4b-e720f9760d12', 14, 'DRAFT', false, 'BUNDLE', 'AUTOMATIC', NULL, '{"en":"Three for two"}', '{}', 'THREE FOR TWO', true, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 13:12:02.986337+00', '2026-12-20 13:12:02.986337+00', NULL, '{"method.parts":[{"paid":true,"quantity":2,"rules":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["books"]}]},{"quantity":1}],"one_per_unit":"shelf"}');
INSERT INTO public.redemption_uses VALUES ('shop', 'paid', '01a29394-a6cc-77b9-a086-4298fda0ae35', '2VRCP26G', 600, true, '2026-12-20 13:12:03.056331+00');
INSERT INTO public.redemption_uses VALUES ('shop', 'held', '01a29394-a6cc-77b9-a086-4298fda0ae35', '969EGFH2', 1000, true, '2026-12-20 13:12:03.126646+00');
INSERT INTO public.redemption_uses VALUES ('shop', 'released', '01a29394-a6cc-77b9-a086-4298fda0ae35', 'V3JCG3UG', 1000, false, '2026-12-20 13:12:03.14713+00');
INSERT INTO public.redemptions VALUES ('shop', 'paid', 3, 'COMMITTED', 'ann', 'EUR', '{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","code":"2VRCP26G","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}', '\x55de15cf164dd2ea560b1ff0984c7f30d3948046e925a1344078f9418b9c2a0b', '[0,10000]', 5400, '2026-12-20 13:12:03.056331+00', NULL, NULL, 16, '["ann@example.com"]', '[1797772323,"EUR",600,5400,[["01a29394-a6cc-77b9-a086-4298fda0ae35",600]]]', 3);
INSERT INTO public.redemptions VALUES ('shop', 'released', 2, 'RELEASED', 'cy', 'EUR', '{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","code":"V3JCG3UG","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}', '\x47ad3a87aef9f45f9e2dbb1fe3d6f550e40372725125da9bab217dd238019f86', '[]', 9000, '2026-12-20 13:12:03.14713+00', NULL, NULL, 16, NULL, NULL, 2);
INSERT INTO public.redemptions VALUES ('shop', 'held', 1, 'HELD', 'bo', 'EUR', '{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29394-a6cc-77b9-a086-4298fda0ae35","code":"969EGFH2","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}', '\x9e3ca136aba8ca64b389ee1c552575f286473089868c3e06356c0c9907730ef7', '[]', 9000, '2026-12-20 13:12:03.126646+00', '2099-01-01 00:00:00+00', NULL, 16, NULL, NULL, 1);
INSERT INTO public.refunds VALUES ('shop', 'paid', 'r1', 'EUR', '[["l1",10000,3600]]', '2026-12-20 13:12:03.110898+00', false);
INSERT INTO public.releases VALUES ('shop', 'released', '2099-01-01 00:00:00+00');
INSERT INTO public.sales_totals VALUES ('shop', '00000000-0000-0000-0000-000000000000', 900, '2026-12-20 13:00:00+00', 'EUR', 1, 600, 5400);
INSERT INTO public.sales_totals VALUES ('shop', '00000000-0000-0000-0000-000000000000', 86400, '2026-12-20 00:00:00+00', 'EUR', 1, 600, 5400);
INSERT INTO public.sales_totals VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 900, '2026-12-20 13:00:00+00', 'EUR', 1, 600, 5400);
INSERT INTO public.sales_totals VALUES ('shop', '01a29394-a6cc-77b9-a086-4298fda0ae35', 86400, '2026-12-20 00:00:00+00', 'EUR', 1, 600, 5400);
INSERT INTO public.sign_ins VALUES ('\xd1e15ff236be379156d9ccb83c657206c9071f871a8e041de1406f03ace3d6bd', 'hg_5emIOzXhmIGF8LZj', 'shop', '2099-01-01 00:00:00+00');
INSERT INTO public.webhook_deliveries VALUES ('shop', 23, '01a29394-a69e-72e7-aa15-0eb0a8f60fcf', 'DELIVERED', 1, '2026-12-20 13:12:03.194505+00', NULL, '2026-12-20 13:12:03.75332+00', 200, '');
INSERT INTO public.webhooks VALUES ('shop', '01a29394-a69e-72e7-aa15-0eb0a8f60fcf', 'http://127.0.0.1:33045/', ' offer.created ', '\x7c516727d3eb30a58f21907a78abde6e4e498edf676c8683336a82e656831c2c', '2026-12-20 13:12:02.462543+00', 0, NULL, '', false, NULL, '2026-12-20 13:12:03.753385+00', NULL);
SELECT pg_catalog.setval('public.outbox_id_seq', 24, true);
ALTER TABLE ONLY public.__diesel_schema_migrations
    ADD CONSTRAINT __diesel_schema_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.amendments
    ADD CONSTRAINT amendments_pkey PRIMARY KEY (merchant_id, order_id, amendment_id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.code_batches
    ADD CONSTRAINT code_batches_pkey PRIMARY KEY (merchant_id, id);
ALTER TABLE ONLY public.codes
    ADD CONSTRAINT codes_pkey PRIMARY KEY (merchant_id, code);
ALTER TABLE ONLY public.customer_orders
    ADD CONSTRAINT customer_orders_pkey PRIMARY KEY (merchant_id, customer_id, priced_at, order_id);
ALTER TABLE ONLY public.customer_usage
    ADD CONSTRAINT customer_usage_pkey PRIMARY KEY (merchant_id, customer_id, promotion_id);
ALTER TABLE ONLY public.event_streams
    ADD CONSTRAINT event_streams_pkey PRIMARY KEY (merchant_id);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (merchant_id, "position");
ALTER TABLE ONLY public.loose_files
    ADD CONSTRAINT loose_files_pkey PRIMARY KEY (merchant_id, image_id);
ALTER TABLE ONLY public.merchants
    ADD CONSTRAINT merchants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.offer_images
    ADD CONSTRAINT offer_images_merchant_id_offer_id_sort_order_key UNIQUE (merchant_id, offer_id, sort_order);
ALTER TABLE ONLY public.offer_images
    ADD CONSTRAINT offer_images_pkey PRIMARY KEY (merchant_id, offer_id, id);
ALTER TABLE ONLY public.offer_tags
    ADD CONSTRAINT offer_tags_pkey PRIMARY KEY (merchant_id, offer_id, tag);
ALTER TABLE ONLY public.offers
    ADD CONSTRAINT offers_pkey PRIMARY KEY (merchant_id, id);
ALTER TABLE ONLY public.order_carts
    ADD CONSTRAINT order_carts_pkey PRIMARY KEY (merchant_id, priced_at, order_id);
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (merchant_id, id);
ALTER TABLE public.promotion_methods
    ADD CONSTRAINT price_has_a_currency CHECK (((currency IS NOT NULL) OR (value IS NULL) OR (value_type <> 'PRICE'::text))) NOT VALID;
ALTER TABLE ONLY public.promotion_history
    ADD CONSTRAINT promotion_history_pkey PRIMARY KEY (merchant_id, promotion_id, revision);
ALTER TABLE ONLY public.promotion_methods
    ADD CONSTRAINT promotion_methods_pkey PRIMARY KEY (merchant_id, promotion_id);
ALTER TABLE public.promotion_methods
    ADD CONSTRAINT promotion_methods_value_type_check CHECK ((value_type = ANY (ARRAY['PERCENTAGE'::text, 'FIXED'::text, 'PRICE'::text]))) NOT VALID;
ALTER TABLE ONLY public.promotion_milestones
    ADD CONSTRAINT promotion_milestones_pkey PRIMARY KEY (merchant_id, promotion_id);
ALTER TABLE ONLY public.promotion_names
    ADD CONSTRAINT promotion_names_pkey PRIMARY KEY (merchant_id, name, location_id, language);
ALTER TABLE public.promotion_rules
    ADD CONSTRAINT promotion_rules_operator_check CHECK ((operator = ANY (ARRAY['EQ'::text, 'NE'::text, 'GT'::text, 'GTE'::text, 'LT'::text, 'LTE'::text, 'BETWEEN'::text, 'IN'::text, 'NOT_IN'::text, 'EXISTS'::text, 'NOT_EXISTS'::text, 'STARTS_WITH'::text, 'ENDS_WITH'::text, 'CONTAINS'::text]))) NOT VALID;
ALTER TABLE ONLY public.promotion_rules
    ADD CONSTRAINT promotion_rules_pkey PRIMARY KEY (merchant_id, promotion_id, id);
ALTER TABLE ONLY public.promotion_usage
    ADD CONSTRAINT promotion_usage_pkey PRIMARY KEY (merchant_id, promotion_id);
ALTER TABLE public.promotions
    ADD CONSTRAINT promotions_kind_check CHECK ((kind = ANY (ARRAY['STANDARD'::text, 'BUY_GET'::text, 'BUNDLE'::text, 'CAMPAIGN'::text]))) NOT VALID;
ALTER TABLE ONLY public.promotions
    ADD CONSTRAINT promotions_pkey PRIMARY KEY (merchant_id, id);
ALTER TABLE ONLY public.redemption_uses
    ADD CONSTRAINT redemption_uses_pkey PRIMARY KEY (merchant_id, order_id, promotion_id);
ALTER TABLE ONLY public.redemptions
    ADD CONSTRAINT redemptions_pkey PRIMARY KEY (merchant_id, order_id);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_pkey PRIMARY KEY (merchant_id, order_id, refund_id);
ALTER TABLE ONLY public.releases
    ADD CONSTRAINT releases_pkey PRIMARY KEY (merchant_id, order_id);
ALTER TABLE public.promotion_rules
    ADD CONSTRAINT rule_is_a_test_or_a_group CHECK (((additions IS NOT NULL) OR (((attribute || operator) || data_type) IS NOT NULL))) NOT VALID;
ALTER TABLE ONLY public.sales_totals
    ADD CONSTRAINT sales_totals_pkey PRIMARY KEY (merchant_id, promotion_id, seconds, starts_at, currency);
ALTER TABLE ONLY public.sign_ins
    ADD CONSTRAINT sign_ins_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (merchant_id, "position", webhook_id);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (merchant_id, id);
CREATE INDEX api_keys_by_stamp ON public.api_keys USING btree (stamp) WHERE (stamp IS NOT NULL);
CREATE INDEX code_batches_by_promotion ON public.code_batches USING btree (merchant_id, promotion_id);
CREATE INDEX code_batches_disabled ON public.code_batches USING btree (merchant_id, promotion_id) WHERE disabled;
CREATE INDEX code_batches_unfinished ON public.code_batches USING btree (updated_at) WHERE (state = 'OPEN'::text);
CREATE INDEX codes_by_customer ON public.codes USING btree (merchant_id, customer_id) WHERE (customer_id IS NOT NULL);
CREATE INDEX codes_by_loose_form ON public.codes USING btree (merchant_id, COALESCE(loose, replace(replace(replace(replace(code, '-'::text, ''::text), '_'::text, ''::text), ' '::text, ''::text), 'ー'::text, ''::text))) WHERE (NULLIF(COALESCE(loose, replace(replace(replace(replace(code, '-'::text, ''::text), '_'::text, ''::text), ' '::text, ''::text), 'ー'::text, ''::text)), ''::text) <> code);
CREATE INDEX codes_by_promotion ON public.codes USING btree (merchant_id, promotion_id, code);
CREATE INDEX codes_by_stamp ON public.codes USING btree (stamp) WHERE (stamp IS NOT NULL);
CREATE INDEX codes_disabled ON public.codes USING btree (merchant_id, promotion_id, code) WHERE disabled;
CREATE INDEX codes_expiring ON public.codes USING btree (merchant_id, promotion_id, code, expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX codes_used ON public.codes USING btree (merchant_id, promotion_id, code) WHERE (order_id IS NOT NULL);
CREATE INDEX customer_usage_by_stamp ON public.customer_usage USING btree (stamp) WHERE (stamp IS NOT NULL);
CREATE INDEX events_by_customer ON public.events USING btree (merchant_id, customer_id) WHERE (customer_id IS NOT NULL);
CREATE INDEX merchants_by_stamp ON public.merchants USING btree (stamp);
CREATE INDEX merchants_unfollowed ON public.merchants USING btree (id) WHERE (followed_revision < revision);
CREATE UNIQUE INDEX offer_images_one_primary ON public.offer_images USING btree (merchant_id, offer_id) WHERE is_primary;
CREATE INDEX offers_by_last_day ON public.offers USING btree (merchant_id, valid_until) WHERE (status = 'ACTIVE'::text);
CREATE INDEX offers_by_update ON public.offers USING btree (merchant_id, updated_at, id);
CREATE INDEX promotion_milestones_due ON public.promotion_milestones USING btree (due_at, merchant_id) WHERE (due_at IS NOT NULL);
CREATE INDEX promotion_milestones_due_by_merchant ON public.promotion_milestones USING btree (merchant_id, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX promotion_names_by_promotion ON public.promotion_names USING btree (merchant_id, promotion_id);
CREATE INDEX promotion_usage_by_stamp ON public.promotion_usage USING btree (stamp) WHERE (stamp IS NOT NULL);
CREATE INDEX promotions_by_age ON public.promotions USING btree (merchant_id, created_at, id) WHERE (deleted_at IS NULL);
CREATE INDEX promotions_by_campaign ON public.promotions USING btree (merchant_id, (((additions)::json ->> 'campaign_id'::text))) WHERE (additions IS NOT NULL);
CREATE INDEX promotions_by_revision ON public.promotions USING btree (merchant_id, revision, id);
CREATE INDEX redemption_uses_by_promotion ON public.redemption_uses USING btree (merchant_id, promotion_id, redeemed_at, order_id);
CREATE INDEX redemption_uses_given_back ON public.redemption_uses USING btree (merchant_id, promotion_id, redeemed_at, order_id) WHERE (NOT counted);
CREATE INDEX redemptions_by_age ON public.redemptions USING btree (merchant_id, redeemed_at, order_id);
CREATE INDEX redemptions_by_customer ON public.redemptions USING btree (merchant_id, customer_id, redeemed_at, order_id) WHERE (customer_id IS NOT NULL);
CREATE INDEX redemptions_by_customer_and_status ON public.redemptions USING btree (merchant_id, customer_id, status, redeemed_at, order_id) WHERE (status <> 'COMMITTED'::text);
CREATE INDEX redemptions_by_status ON public.redemptions USING btree (merchant_id, status, redeemed_at, order_id) WHERE (status <> 'COMMITTED'::text);
CREATE INDEX redemptions_held ON public.redemptions USING btree (expires_at) WHERE (status = 'HELD'::text);
CREATE INDEX redemptions_held_by_merchant ON public.redemptions USING btree (merchant_id, expires_at, order_id) WHERE (status = 'HELD'::text);
CREATE INDEX redemptions_repriced ON public.redemptions USING btree (merchant_id, repriced_at, order_id) WHERE (repriced_at IS NOT NULL);
CREATE INDEX redemptions_untallied ON public.redemptions USING btree (merchant_id, order_id) WHERE (COALESCE(tally_version, (0)::bigint) <> version);
CREATE INDEX releases_by_age ON public.releases USING btree (released_at);
CREATE INDEX sales_totals_by_time ON public.sales_totals USING btree (merchant_id, seconds, starts_at);
CREATE INDEX sign_ins_by_expiry ON public.sign_ins USING btree (expires_at);
CREATE INDEX webhook_deliveries_by_status ON public.webhook_deliveries USING btree (merchant_id, webhook_id, status, "position");
CREATE INDEX webhook_deliveries_due ON public.webhook_deliveries USING btree (merchant_id, webhook_id, next_attempt_at, "position") WHERE (next_attempt_at IS NOT NULL);
CREATE INDEX webhooks_due ON public.webhooks USING btree (due_at) WHERE (due_at IS NOT NULL);
CREATE TRIGGER stamp_code BEFORE UPDATE OF order_id, customer_id ON public.codes FOR EACH ROW EXECUTE FUNCTION public.stamp_row();
CREATE TRIGGER stamp_use BEFORE INSERT OR UPDATE OF uses ON public.customer_usage FOR EACH ROW WHEN ((new.allowed IS NOT NULL)) EXECUTE FUNCTION public.stamp_row();
ALTER TABLE ONLY public.code_batches
    ADD CONSTRAINT code_batches_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.offer_images
    ADD CONSTRAINT offer_images_merchant_id_offer_id_fkey FOREIGN KEY (merchant_id, offer_id) REFERENCES public.offers(merchant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.offer_tags
    ADD CONSTRAINT offer_tags_merchant_id_offer_id_fkey FOREIGN KEY (merchant_id, offer_id) REFERENCES public.offers(merchant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.offers
    ADD CONSTRAINT offers_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.promotion_history
    ADD CONSTRAINT promotion_history_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.promotion_methods
    ADD CONSTRAINT promotion_methods_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.promotion_names
    ADD CONSTRAINT promotion_names_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.promotion_rules
    ADD CONSTRAINT promotion_rules_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.promotion_usage
    ADD CONSTRAINT promotion_usage_merchant_id_promotion_id_fkey FOREIGN KEY (merchant_id, promotion_id) REFERENCES public.promotions(merchant_id, id);
ALTER TABLE ONLY public.promotions
    ADD CONSTRAINT promotions_merchant_id_fkey FOREIGN KEY (merchant_id) REFERENCES public.merchants(id);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_merchant_id_order_id_fkey FOREIGN KEY (merchant_id, order_id) REFERENCES public.redemptions(merchant_id, order_id);
ALTER TABLE ONLY public.sign_ins
    ADD CONSTRAINT sign_ins_key_id_fkey FOREIGN KEY (key_id) REFERENCES public.api_keys(id);
