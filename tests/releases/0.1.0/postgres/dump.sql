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
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.__diesel_schema_migrations (
    version character varying(50) NOT NULL,
    run_on timestamp without time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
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
CREATE TABLE public.code_batches (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    promotion_id uuid NOT NULL,
    size integer NOT NULL,
    state text NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    CONSTRAINT code_batches_size_check CHECK ((size > 0)),
    CONSTRAINT code_batches_state_check CHECK ((state = ANY (ARRAY['OPEN'::text, 'FINISHED'::text])))
);
CREATE TABLE public.codes (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    code text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    batch_id uuid,
    order_id text,
    CONSTRAINT codes_check CHECK (((order_id IS NULL) OR (batch_id IS NOT NULL)))
);
CREATE TABLE public.customer_usage (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    customer_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    uses bigint NOT NULL,
    allowed integer,
    CONSTRAINT customer_usage_uses_check CHECK ((uses >= 0)),
    CONSTRAINT limit_per_customer CHECK ((uses <= allowed))
);
CREATE TABLE public.loose_files (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    image_id uuid NOT NULL,
    sweep_after timestamp with time zone NOT NULL
);
CREATE TABLE public.merchants (
    id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    promotions_created bigint DEFAULT 0 NOT NULL,
    stamp bigint NOT NULL,
    CONSTRAINT merchants_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64)))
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
CREATE TABLE public.promotion_history (
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    promotion_id uuid NOT NULL,
    revision bigint NOT NULL,
    happened_at timestamp with time zone NOT NULL,
    actor text NOT NULL,
    event text NOT NULL,
    changes text NOT NULL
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
    CONSTRAINT promotion_methods_target_rules_count_check CHECK (((target_rules_count >= 0) AND (target_rules_count <= 100))),
    CONSTRAINT promotion_methods_value_type_check CHECK ((value_type = ANY (ARRAY['PERCENTAGE'::text, 'FIXED'::text])))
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
    attribute text NOT NULL,
    operator text NOT NULL,
    data_type text NOT NULL,
    operands text NOT NULL,
    priority integer NOT NULL,
    deleted_at timestamp with time zone,
    CONSTRAINT promotion_rules_attribute_check CHECK ((attribute <> ''::text)),
    CONSTRAINT promotion_rules_check CHECK (((operands = '[]'::text) = (operator = ANY (ARRAY['EXISTS'::text, 'NOT_EXISTS'::text])))),
    CONSTRAINT promotion_rules_context_check CHECK ((context = ANY (ARRAY['ELIGIBILITY'::text, 'SOURCE'::text, 'TARGET'::text]))),
    CONSTRAINT promotion_rules_data_type_check CHECK ((data_type = ANY (ARRAY['TEXT'::text, 'NUMBER'::text, 'BOOLEAN'::text, 'TIMESTAMP'::text]))),
    CONSTRAINT promotion_rules_operator_check CHECK ((operator = ANY (ARRAY['EQ'::text, 'NE'::text, 'GT'::text, 'GTE'::text, 'LT'::text, 'LTE'::text, 'BETWEEN'::text, 'IN'::text, 'NOT_IN'::text, 'EXISTS'::text, 'NOT_EXISTS'::text])))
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
    CONSTRAINT promotions_budget_check CHECK ((budget > (0)::numeric)),
    CONSTRAINT promotions_check CHECK (((code IS NULL) OR (triggered_by = 'CODE'::text))),
    CONSTRAINT promotions_check1 CHECK ((ends_at > starts_at)),
    CONSTRAINT promotions_eligibility_rules_count_check CHECK (((eligibility_rules_count >= 0) AND (eligibility_rules_count <= 100))),
    CONSTRAINT promotions_kind_check CHECK ((kind = ANY (ARRAY['STANDARD'::text, 'BUY_GET'::text]))),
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
CREATE TABLE public.sign_ins (
    token_hash bytea NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    merchant_id text NOT NULL COLLATE pg_catalog."C",
    expires_at timestamp with time zone NOT NULL
);
INSERT INTO public.__diesel_schema_migrations VALUES ('0001', '2026-12-20 03:49:41.077677');
INSERT INTO public.__diesel_schema_migrations VALUES ('0002', '2026-12-20 03:49:41.077677');
INSERT INTO public.__diesel_schema_migrations VALUES ('0003', '2026-12-20 03:49:41.077677');
INSERT INTO public.__diesel_schema_migrations VALUES ('0004', '2026-12-20 03:49:41.077677');
INSERT INTO public.api_keys VALUES ('hg_fDORT8Fu0SuUfOPz', '\x467c6bbaded4f633bdd14d9308dea3b19076c6329dfc1beb5de645396dae1a4c', '', '["shop"]', NULL, '2026-12-20 03:49:41.256289+00', NULL, NULL);
INSERT INTO public.api_keys VALUES ('hg_zbCFZ3MTYspFIlN2', '\x6dcd18d0016ac3e5adb68d481bf17694909f28582ac0f80aa077ea87e393a66f', '', '["shop"]', '["quote:create"]', '2026-12-20 03:49:41.287194+00', '2026-12-20 03:49:41.325586+00', 129601);
INSERT INTO public.code_batches VALUES ('shop', '01a29191-cda9-77d8-a716-baa2891036cf', '01a29191-cd65-7150-a503-5efedff26e0d', 4, 'FINISHED', '2026-12-20 03:49:41.422421+00');
INSERT INTO public.codes VALUES ('shop', 'BIKE-1', '01a29191-cd72-70b2-b725-348ae6abf6e5', NULL, NULL);
INSERT INTO public.codes VALUES ('shop', 'Z8M97C2E', '01a29191-cd65-7150-a503-5efedff26e0d', '01a29191-cda9-77d8-a716-baa2891036cf', NULL);
INSERT INTO public.codes VALUES ('shop', 'QEA3VE3P', '01a29191-cd65-7150-a503-5efedff26e0d', '01a29191-cda9-77d8-a716-baa2891036cf', 'paid');
INSERT INTO public.codes VALUES ('shop', 'TY37ZNMJ', '01a29191-cd65-7150-a503-5efedff26e0d', '01a29191-cda9-77d8-a716-baa2891036cf', 'held');
INSERT INTO public.codes VALUES ('shop', 'XADVMPQ4', '01a29191-cd65-7150-a503-5efedff26e0d', '01a29191-cda9-77d8-a716-baa2891036cf', NULL);
INSERT INTO public.customer_usage VALUES ('shop', 'ann', '01a29191-cd65-7150-a503-5efedff26e0d', 1, 1);
INSERT INTO public.customer_usage VALUES ('shop', 'bo', '01a29191-cd65-7150-a503-5efedff26e0d', 1, 1);
INSERT INTO public.customer_usage VALUES ('shop', 'cy', '01a29191-cd65-7150-a503-5efedff26e0d', 0, 1);
INSERT INTO public.loose_files VALUES ('shop', '1982444d-5e1f-4ec1-aa97-3740cf9f5ea4', '2099-01-01 00:00:00+00');
INSERT INTO public.merchants VALUES ('shop', 9, 4, 129612);
INSERT INTO public.offer_images VALUES ('shop', '01a29191-cde0-71a3-831b-d79d1c4c2ffb', '01a29191-cde6-77ae-94f4-d6975e714156', 'photo.jpg', 'image/jpeg', 26, true, 0);
INSERT INTO public.offer_tags VALUES ('shop', '01a29191-cde0-71a3-831b-d79d1c4c2ffb', 'VIP');
INSERT INTO public.offers VALUES ('shop', '01a29191-cde0-71a3-831b-d79d1c4c2ffb', 1, 'Autumn Tune-Up', 'Brakes and gears.', 'OTHER', '15% off a bike service', '', NULL, '2099-01-01', '', 'ACTIVE', '["VIP"]', '', '01a29191-cd65-7150-a503-5efedff26e0d', 'key:hg_fDORT8Fu0SuUfOPz', '2026-12-20 03:49:41.471388+00', '2026-12-20 03:49:41.482482+00');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd65-7150-a503-5efedff26e0d', 1, '2026-12-20 03:49:41.349444+00', 'key:hg_fDORT8Fu0SuUfOPz', 'CREATED', '[["status","","ACTIVE"],["name","","en: Ten off"],["trigger","","CODE"],["stackable","","true"],["limits.total","","10"],["limits.per_customer","","1"],["limits.budget","","500"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"]]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', 2, '2026-12-20 03:49:41.362912+00', 'key:hg_fDORT8Fu0SuUfOPz', 'CREATED', '[["status","","ACTIVE"],["name","","en: Bikes; ''quoted'' 100%; vi: Giảm giá 🚲"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["code","","Bike-1"],["stackable","","true"],["priority","","-3"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["eligibility_rules","","customer.since is under 2026-01-01T00:00:00Z"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', 3, '2026-12-20 03:49:41.376657+00', 'key:hg_fDORT8Fu0SuUfOPz', 'UPDATED', '[["priority","-3","4"],["eligibility_rules","customer.since is under 2026-01-01T00:00:00Z",""]]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', 4, '2026-12-20 03:49:41.386377+00', 'key:hg_fDORT8Fu0SuUfOPz', 'CREATED', '[["status","","DRAFT"],["name","","en: Bikes; ''quoted'' 100% (copy); vi: Giảm giá 🚲 (copy)"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["stackable","","true"],["priority","","4"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', 5, '2026-12-20 03:49:41.399057+00', 'key:hg_fDORT8Fu0SuUfOPz', 'ARCHIVED', '[["status","DRAFT","ARCHIVED"]]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd9d-76b3-ab7b-9bb24a7a6970', 6, '2026-12-20 03:49:41.405943+00', 'key:hg_fDORT8Fu0SuUfOPz', 'CREATED', '[["status","","DRAFT"],["name","","en: Deleted"],["trigger","","AUTOMATIC"]]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd9d-76b3-ab7b-9bb24a7a6970', 7, '2026-12-20 03:49:41.411441+00', 'key:hg_fDORT8Fu0SuUfOPz', 'DELETED', '[]');
INSERT INTO public.promotion_history VALUES ('shop', '01a29191-cd65-7150-a503-5efedff26e0d', 9, '2026-12-20 03:49:41.422421+00', 'key:hg_fDORT8Fu0SuUfOPz', 'CODES_GENERATED', '[["codes","0","4"]]');
INSERT INTO public.promotion_methods VALUES ('shop', '01a29191-cd65-7150-a503-5efedff26e0d', 'FIXED', 10, 'EUR', NULL, 'ORDER', 'ACROSS', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', 'FIXED', 0.0001, 'KWD', 12345678.90123456789012345678, 'ITEMS', 'ACROSS', 2.50, NULL, 100000000, NULL, 10.5, 0.25, 3, 1, 1, NULL);
INSERT INTO public.promotion_methods VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', 'FIXED', 0.0001, 'KWD', 12345678.90123456789012345678, 'ITEMS', 'ACROSS', 2.50, NULL, 100000000, NULL, 10.5, 0.25, 3, 1, 1, NULL);
INSERT INTO public.promotion_names VALUES ('shop', 'BIKES; ''QUOTED'' 100%', 'north', 'en', '01a29191-cd72-70b2-b725-348ae6abf6e5');
INSERT INTO public.promotion_names VALUES ('shop', 'GIẢM GIÁ 🚲', 'north', 'vi', '01a29191-cd72-70b2-b725-348ae6abf6e5');
INSERT INTO public.promotion_names VALUES ('shop', 'BIKES; ''QUOTED'' 100% (COPY)', 'north', 'en', '01a29191-cd8d-7016-b332-c3be6e687e02');
INSERT INTO public.promotion_names VALUES ('shop', 'GIẢM GIÁ 🚲 (COPY)', 'north', 'vi', '01a29191-cd8d-7016-b332-c3be6e687e02');
INSERT INTO public.promotion_rules VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', '01a29191-cd73-7781-bc72-7e97313ea22b', 'ELIGIBILITY', 0, 'customer.since', 'LT', 'TIMESTAMP', '["2026-01-01T00:00:00Z"]', 7, '2026-12-20 03:49:41.376657+00');
INSERT INTO public.promotion_rules VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', '01a29191-cd73-7781-bc72-7e98391eddc7', 'SOURCE', 0, 'item.group_ids', 'NOT_IN', 'TEXT', '["b","a\"\\"]', 0, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', '01a29191-cd73-7781-bc72-7e991b123110', 'TARGET', 0, 'colour', 'EXISTS', 'TEXT', '[]', 0, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', '01a29191-cd8d-7016-b332-c3bfb853873d', 'SOURCE', 0, 'item.group_ids', 'NOT_IN', 'TEXT', '["b","a\"\\"]', 0, NULL);
INSERT INTO public.promotion_rules VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', '01a29191-cd8d-7016-b332-c3c09549e01d', 'TARGET', 0, 'colour', 'EXISTS', 'TEXT', '[]', 0, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', 0, 0, 'KWD', 2147483647, 1000000000000000, 0, 129604);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', 0, 0, 'KWD', 2147483647, 1000000000000000, 0, 129606);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29191-cd9d-76b3-ab7b-9bb24a7a6970', 0, 0, NULL, NULL, NULL, 0, NULL);
INSERT INTO public.promotion_usage VALUES ('shop', '01a29191-cd65-7150-a503-5efedff26e0d', 2, 1600, 'EUR', 10, 50000, 5, 129617);
INSERT INTO public.promotions VALUES ('shop', '01a29191-cd65-7150-a503-5efedff26e0d', 1, 'PUBLISHED', false, 'STANDARD', 'CODE', NULL, '{"en":"Ten off"}', '{}', 'TEN OFF', true, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', 10, 1, 500, NULL, NULL, false, 0, '2026-12-20 03:49:41.349444+00', '2026-12-20 03:49:41.349444+00', NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29191-cd72-70b2-b725-348ae6abf6e5', 3, 'PUBLISHED', false, 'BUY_GET', 'CODE', 'Bike-1', '{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"}', '{"en":"Two\nlines"}', 'BIKES; ''QUOTED'' 100% GIẢM GIÁ 🚲', true, 4, true, 'north', '["Kiosk","Uber Eats"]', '1969-12-31 23:59:59.999999+00', '9000-01-01 00:00:00+00', 'Asia/Ho_Chi_Minh', '["SUNDAY","MONDAY"]', '[["22:00","02:00"]]', 2147483647, 2, 1000000000000.000, 0.010, 10000, true, 0, '2026-12-20 03:49:41.362912+00', '2026-12-20 03:49:41.376657+00', NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29191-cd8d-7016-b332-c3be6e687e02', 5, 'DRAFT', true, 'BUY_GET', 'CODE', NULL, '{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"}', '{"en":"Two\nlines"}', 'BIKES; ''QUOTED'' 100% (COPY) GIẢM GIÁ 🚲 (COPY)', true, 4, true, 'north', '["Kiosk","Uber Eats"]', '1969-12-31 23:59:59.999999+00', '9000-01-01 00:00:00+00', 'Asia/Ho_Chi_Minh', '["SUNDAY","MONDAY"]', '[["22:00","02:00"]]', 2147483647, 2, 1000000000000.000, 0.010, 10000, true, 0, '2026-12-20 03:49:41.386377+00', '2026-12-20 03:49:41.399057+00', NULL);
INSERT INTO public.promotions VALUES ('shop', '01a29191-cd9d-76b3-ab7b-9bb24a7a6970', 7, 'DRAFT', false, 'STANDARD', 'AUTOMATIC', NULL, '{"en":"Deleted"}', '{}', 'DELETED', false, 0, false, NULL, '[]', NULL, NULL, NULL, '[]', '[]', NULL, NULL, NULL, NULL, NULL, false, 0, '2026-12-20 03:49:41.405943+00', '2026-12-20 03:49:41.405943+00', '2026-12-20 03:49:41.411441+00');
INSERT INTO public.redemption_uses VALUES ('shop', 'paid', '01a29191-cd65-7150-a503-5efedff26e0d', 'QEA3VE3P', 600, true, '2026-12-20 03:49:41.43699+00');
INSERT INTO public.redemption_uses VALUES ('shop', 'held', '01a29191-cd65-7150-a503-5efedff26e0d', 'TY37ZNMJ', 1000, true, '2026-12-20 03:49:41.453772+00');
INSERT INTO public.redemption_uses VALUES ('shop', 'released', '01a29191-cd65-7150-a503-5efedff26e0d', 'XADVMPQ4', 1000, false, '2026-12-20 03:49:41.46124+00');
INSERT INTO public.redemptions VALUES ('shop', 'paid', 2, 'COMMITTED', 'ann', 'EUR', '{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29191-cd65-7150-a503-5efedff26e0d","code":"QEA3VE3P","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}', '\x553e655f9267a29367cb259b0859dab14edabff088754ca69d4272fd6781accf', '[0,10000]', 5400, '2026-12-20 03:49:41.43699+00', NULL);
INSERT INTO public.redemptions VALUES ('shop', 'released', 2, 'RELEASED', 'cy', 'EUR', '{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29191-cd65-7150-a503-5efedff26e0d","code":"XADVMPQ4","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}', '\xd49d2658b1775159ad731fc2da94ab5449c6107233c1b7a902aa2a9cbe0761cf', '[]', 9000, '2026-12-20 03:49:41.46124+00', NULL);
INSERT INTO public.redemptions VALUES ('shop', 'held', 1, 'HELD', 'bo', 'EUR', '{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29191-cd65-7150-a503-5efedff26e0d","code":"TY37ZNMJ","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}', '\x111cfe9efdf7e614f5f1719d38f139f0ad0ebe096ac0583c2cd0848375cabae0', '[]', 9000, '2026-12-20 03:49:41.453772+00', '2099-01-01 00:00:00+00');
INSERT INTO public.refunds VALUES ('shop', 'paid', 'r1', 'EUR', '[["l1",10000,3600]]', '2026-12-20 03:49:41.445061+00', false);
INSERT INTO public.sign_ins VALUES ('\xfbadcc94b387d75d9daae3a3529b4498314bfce59bb1cc6591cbc0d25c1fc30b', 'hg_fDORT8Fu0SuUfOPz', 'shop', '2099-01-01 00:00:00+00');
ALTER TABLE ONLY public.__diesel_schema_migrations
    ADD CONSTRAINT __diesel_schema_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.code_batches
    ADD CONSTRAINT code_batches_pkey PRIMARY KEY (merchant_id, id);
ALTER TABLE ONLY public.codes
    ADD CONSTRAINT codes_pkey PRIMARY KEY (merchant_id, code);
ALTER TABLE ONLY public.customer_usage
    ADD CONSTRAINT customer_usage_pkey PRIMARY KEY (merchant_id, customer_id, promotion_id);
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
ALTER TABLE ONLY public.promotion_history
    ADD CONSTRAINT promotion_history_pkey PRIMARY KEY (merchant_id, promotion_id, revision);
ALTER TABLE ONLY public.promotion_methods
    ADD CONSTRAINT promotion_methods_pkey PRIMARY KEY (merchant_id, promotion_id);
ALTER TABLE ONLY public.promotion_names
    ADD CONSTRAINT promotion_names_pkey PRIMARY KEY (merchant_id, name, location_id, language);
ALTER TABLE ONLY public.promotion_rules
    ADD CONSTRAINT promotion_rules_pkey PRIMARY KEY (merchant_id, promotion_id, id);
ALTER TABLE ONLY public.promotion_usage
    ADD CONSTRAINT promotion_usage_pkey PRIMARY KEY (merchant_id, promotion_id);
ALTER TABLE ONLY public.promotions
    ADD CONSTRAINT promotions_pkey PRIMARY KEY (merchant_id, id);
ALTER TABLE ONLY public.redemption_uses
    ADD CONSTRAINT redemption_uses_pkey PRIMARY KEY (merchant_id, order_id, promotion_id);
ALTER TABLE ONLY public.redemptions
    ADD CONSTRAINT redemptions_pkey PRIMARY KEY (merchant_id, order_id);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_pkey PRIMARY KEY (merchant_id, order_id, refund_id);
ALTER TABLE ONLY public.sign_ins
    ADD CONSTRAINT sign_ins_pkey PRIMARY KEY (token_hash);
CREATE INDEX api_keys_by_stamp ON public.api_keys USING btree (stamp) WHERE (stamp IS NOT NULL);
CREATE INDEX code_batches_by_promotion ON public.code_batches USING btree (merchant_id, promotion_id);
CREATE INDEX code_batches_unfinished ON public.code_batches USING btree (updated_at) WHERE (state = 'OPEN'::text);
CREATE INDEX codes_by_promotion ON public.codes USING btree (merchant_id, promotion_id, code);
CREATE INDEX merchants_by_stamp ON public.merchants USING btree (stamp);
CREATE UNIQUE INDEX offer_images_one_primary ON public.offer_images USING btree (merchant_id, offer_id) WHERE is_primary;
CREATE INDEX offers_by_last_day ON public.offers USING btree (merchant_id, valid_until) WHERE (status = 'ACTIVE'::text);
CREATE INDEX offers_by_update ON public.offers USING btree (merchant_id, updated_at, id);
CREATE INDEX promotion_names_by_promotion ON public.promotion_names USING btree (merchant_id, promotion_id);
CREATE INDEX promotion_usage_by_stamp ON public.promotion_usage USING btree (stamp) WHERE (stamp IS NOT NULL);
CREATE INDEX promotions_by_age ON public.promotions USING btree (merchant_id, created_at, id) WHERE (deleted_at IS NULL);
CREATE INDEX promotions_by_revision ON public.promotions USING btree (merchant_id, revision, id);
CREATE INDEX redemption_uses_by_promotion ON public.redemption_uses USING btree (merchant_id, promotion_id, redeemed_at, order_id);
CREATE INDEX redemptions_by_age ON public.redemptions USING btree (merchant_id, redeemed_at, order_id);
CREATE INDEX redemptions_by_customer ON public.redemptions USING btree (merchant_id, customer_id, redeemed_at, order_id) WHERE (customer_id IS NOT NULL);
CREATE INDEX redemptions_held ON public.redemptions USING btree (expires_at) WHERE (status = 'HELD'::text);
CREATE INDEX sign_ins_by_expiry ON public.sign_ins USING btree (expires_at);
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
