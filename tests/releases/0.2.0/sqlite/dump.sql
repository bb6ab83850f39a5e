PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE __diesel_schema_migrations (
       version VARCHAR(50) PRIMARY KEY NOT NULL,
       run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);
INSERT INTO __diesel_schema_migrations VALUES('0001','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0002','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0003','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0004','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0005','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0006','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0007','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0008','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0009','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0010','2026-12-20 13:12:01');
INSERT INTO __diesel_schema_migrations VALUES('0011','2026-12-20 13:12:01');
CREATE TABLE change_clock (stamp INTEGER NOT NULL) STRICT;
INSERT INTO change_clock VALUES(39);
CREATE TABLE merchants (
    id TEXT PRIMARY KEY CHECK (length(id) BETWEEN 1 AND 64),
    revision INTEGER NOT NULL,
    promotions_created INTEGER NOT NULL DEFAULT 0,
    stamp INTEGER NOT NULL
, life INTEGER, followed_revision INTEGER NOT NULL DEFAULT 0) STRICT, WITHOUT ROWID;
INSERT INTO merchants VALUES('shop',16,11,24,0,16);
CREATE TABLE api_keys (
    id TEXT PRIMARY KEY,
    secret_hash BLOB NOT NULL,
    name TEXT NOT NULL,
    merchant_ids TEXT NOT NULL,
    permissions TEXT,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER,
    stamp INTEGER
) STRICT;
INSERT INTO api_keys VALUES('hg_ErJl9xiLuuoRGbCU',X'd189092519ee3c1e31b9474860b9d62a36115829943f42ebb37c7c1b6adb9457','','["shop"]',NULL,1797772321487715,NULL,NULL);
INSERT INTO api_keys VALUES('hg_5b9dnim33QhXZJsT',X'5b67b802d78e0642f96086df1d257a9b9036c4e852bff1232583ff88d2792efa','','["shop"]','["quote:create"]',1797772321518530,1797772321574390,5);
CREATE TABLE promotion_names (
    merchant_id TEXT NOT NULL,
    name TEXT NOT NULL,
    location_id TEXT NOT NULL,
    language TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    PRIMARY KEY (merchant_id, name, location_id, language),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_names VALUES('shop','BIKES; ''QUOTED'' 100%','north','en',X'01a29394a36471c8a2212114881cd109');
INSERT INTO promotion_names VALUES('shop','GIẢM GIÁ 🚲','north','vi',X'01a29394a36471c8a2212114881cd109');
INSERT INTO promotion_names VALUES('shop','BIKES; ''QUOTED'' 100% (COPY)','north','en',X'01a29394a39177a6a71d243314daaeff');
INSERT INTO promotion_names VALUES('shop','GIẢM GIÁ 🚲 (COPY)','north','vi',X'01a29394a39177a6a71d243314daaeff');
CREATE TABLE code_batches (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    promotion_id BLOB NOT NULL,
    size INTEGER NOT NULL CHECK (size > 0),
    state TEXT NOT NULL CHECK (state IN ('OPEN', 'FINISHED')),
    updated_at INTEGER NOT NULL, shape TEXT, disabled INTEGER NOT NULL DEFAULT 0, has_terms INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO code_batches VALUES('shop',X'01a29394a435737da4adee81ea91c0e7',X'01a29394a349760590a19cb7195950d5',4,'FINISHED',1797772321857323,'????????',0,0);
CREATE TABLE codes (
    merchant_id TEXT NOT NULL,
    code TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    batch_id BLOB,
    order_id TEXT CHECK (order_id IS NULL OR batch_id IS NOT NULL), loose TEXT, customer_id TEXT, expires_at INTEGER, disabled INTEGER NOT NULL DEFAULT 0, stamp INTEGER,
    PRIMARY KEY (merchant_id, code)
) STRICT, WITHOUT ROWID;
INSERT INTO codes VALUES('shop','BIKE-1',X'01a29394a36471c8a2212114881cd109',NULL,NULL,'BIKE1',NULL,NULL,0,NULL);
INSERT INTO codes VALUES('shop','BNUVNMQ5',X'01a29394a349760590a19cb7195950d5',X'01a29394a435737da4adee81ea91c0e7','paid','',NULL,NULL,0,25);
INSERT INTO codes VALUES('shop','HNJVKGX3',X'01a29394a349760590a19cb7195950d5',X'01a29394a435737da4adee81ea91c0e7','held','',NULL,NULL,0,28);
INSERT INTO codes VALUES('shop','K5Y5PE2Q',X'01a29394a349760590a19cb7195950d5',X'01a29394a435737da4adee81ea91c0e7',NULL,'',NULL,NULL,0,31);
INSERT INTO codes VALUES('shop','KWQW82KN',X'01a29394a349760590a19cb7195950d5',X'01a29394a435737da4adee81ea91c0e7',NULL,'',NULL,NULL,0,NULL);
INSERT INTO codes VALUES('shop','SUMMER',X'0a00000000004000800000000000000c',NULL,NULL,'',NULL,NULL,0,NULL);
CREATE TABLE promotion_usage (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    spent INTEGER NOT NULL CHECK (spent >= 0),
    currency TEXT,
    total_limit INTEGER,
    budget INTEGER,
    version INTEGER NOT NULL,
    stamp INTEGER, low_since INTEGER,
    CONSTRAINT limit_on_total CHECK (uses <= total_limit),
    CONSTRAINT limit_on_budget CHECK (spent <= budget),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_usage VALUES('shop',X'01a29394a349760590a19cb7195950d5',2,1600,'EUR',10,50000,5,31,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a36471c8a2212114881cd109',0,0,'KWD',2147483647,1000000000000000,0,9,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a39177a6a71d243314daaeff',0,0,'KWD',2147483647,1000000000000000,0,11,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a3b276d5877d51f7c62f040c',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a3e076369aaae9396b3386e9',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a3f97041908480f6993d0b7e',0,0,'EUR',NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a407722b87cea32e28ed6eaf',0,0,'EUR',NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a417710b91fb0aa0bd6e79a0',0,0,'EUR',NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a29394a42572239a9c9fbb9008c268',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'0a00000000004000800000000000000c',0,0,'EUR',NULL,50000,0,17,NULL);
CREATE TABLE promotion_history (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    revision INTEGER NOT NULL,
    happened_at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    event TEXT NOT NULL,
    changes TEXT NOT NULL, later_event TEXT,
    PRIMARY KEY (merchant_id, promotion_id, revision),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
INSERT INTO promotion_history VALUES('shop',X'01a29394a349760590a19cb7195950d5',1,1797772321609352,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","ACTIVE"],["name","","en: Ten off"],["trigger","","CODE"],["stackable","","true"],["limits.total","","10"],["limits.per_customer","","1"],["limits.budget","","500"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a36471c8a2212114881cd109',2,1797772321636410,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","ACTIVE"],["name","","en: Bikes; ''quoted'' 100%; vi: Giảm giá 🚲"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["code","","Bike-1"],["stackable","","true"],["priority","","-3"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["eligibility_rules","","customer.since is under 2026-01-01T00:00:00Z"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a36471c8a2212114881cd109',3,1797772321661545,'key:hg_ErJl9xiLuuoRGbCU','UPDATED','[["priority","-3","4"],["eligibility_rules","customer.since is under 2026-01-01T00:00:00Z",""]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a39177a6a71d243314daaeff',4,1797772321679485,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Bikes; ''quoted'' 100% (copy); vi: Giảm giá 🚲 (copy)"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["stackable","","true"],["priority","","4"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a39177a6a71d243314daaeff',5,1797772321697911,'key:hg_ErJl9xiLuuoRGbCU','ARCHIVED','[["status","DRAFT","ARCHIVED"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a3b276d5877d51f7c62f040c',6,1797772321714734,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Deleted"],["trigger","","AUTOMATIC"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a3b276d5877d51f7c62f040c',7,1797772321726889,'key:hg_ErJl9xiLuuoRGbCU','DELETED','[]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d',8,1797772321741545,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Tea"],["trigger","","AUTOMATIC"],["combines_with","","SHIPPING, ORDER"],["one_per_order","","welcome, staff"],["method.type","","PERCENTAGE"],["method.value","","10"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity_per_item","","2"],["method.pick","","DEAREST"],["method.skip_discounted","","true"],["method.adds_up","","true"],["eligibility_rules","","order.quantity of the lines where (item.group_ids is one of \"alcohol\") is equal to 0"],["eligibility_rules","","customer.email is text that ends with \"@example.com\" in any letter case"],["method.target_rules","","any of (item.group_ids is one of \"tea\"; all of (product.name is text that starts with \"Green\"; none of (product.name is text that contains \"mug\")))"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a3e076369aaae9396b3386e9',9,1797772321760631,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Delivery with two"],["type","","BUY_GET"],["trigger","","AUTOMATIC"],["method.type","","PERCENTAGE"],["method.value","","100"],["method.target","","SHIPPING"],["method.allocation","","ACROSS"],["method.source_quantity","","2"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'0a00000000004000800000000000000c',10,1797772321771616,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Summer"],["type","","CAMPAIGN"],["trigger","","CODE"],["code","","SUMMER"],["limits.budget","","500.00"],["limits.currency","","EUR"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a3f97041908480f6993d0b7e',11,1797772321785072,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Ten for every hundred"],["type","","BUY_GET"],["trigger","","AUTOMATIC"],["campaign_id","","0a000000-0000-4000-8000-00000000000c"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"],["method.source_amount","","100"],["method.max_sets","","5"],["method.repeats","","true"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a407722b87cea32e28ed6eaf',12,1797772321799374,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Volume prices"],["trigger","","AUTOMATIC"],["method.type","","PRICE"],["method.currency","","EUR"],["method.target","","ITEMS"],["method.allocation","","EACH"],["method.tiers","","4.50 from 10 units, 4.00 from 50 units"],["method.same_product","","true"],["method.target_rules","","item.group_ids is one of \"paper\" in any letter case"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a417710b91fb0aa0bd6e79a0',13,1797772321815037,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Spend more"],["trigger","","AUTOMATIC"],["method.type","","FIXED"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"],["method.tiers","","10 from 100"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a42572239a9c9fbb9008c268',14,1797772321829015,'key:hg_ErJl9xiLuuoRGbCU','CREATED','[["status","","DRAFT"],["name","","en: Three for two"],["type","","BUNDLE"],["trigger","","AUTOMATIC"],["stackable","","true"],["one_per_unit","","shelf"],["method.type","","PERCENTAGE"],["method.value","","100"],["method.target","","ITEMS"],["method.max_sets","","2"],["method.parts","","2 paid of (item.group_ids is one of \"books\"), 1 of anything"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a29394a349760590a19cb7195950d5',16,1797772321857323,'key:hg_ErJl9xiLuuoRGbCU','CODES_GENERATED','[["codes","0","4"]]',NULL);
CREATE TABLE redemptions (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    version INTEGER NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('HELD', 'COMMITTED', 'RELEASED', 'EXPIRED')),
    customer_id TEXT,
    currency TEXT NOT NULL,
    quote TEXT NOT NULL,
    cart_hash BLOB NOT NULL,
    returned TEXT NOT NULL,
    net_total INTEGER NOT NULL CHECK (net_total >= 0),
    redeemed_at INTEGER NOT NULL,
    expires_at INTEGER, repriced_at INTEGER, revision INTEGER, aliases TEXT, tally TEXT, tally_version INTEGER,
    CHECK (status <> 'HELD' OR expires_at IS NOT NULL),
    PRIMARY KEY (merchant_id, order_id)
) STRICT;
INSERT INTO redemptions VALUES('shop','paid',3,'COMMITTED','ann','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","code":"BNUVNMQ5","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'762a04aaa51a4711a840ea309cde7f80fd0b0dcabaf2bc73be7e092e842a5bb5','[0,10000]',5400,1797772321875037,NULL,NULL,16,'["ann@example.com"]','[1797772321,"EUR",600,5400,[["01a29394-a349-7605-90a1-9cb7195950d5",600]]]',3);
INSERT INTO redemptions VALUES('shop','held',1,'HELD','bo','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","code":"HNJVKGX3","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'4ee384bf5836691a55d03b94b2d0555bf1bd4c9b4b98683b9198ae520e624698','[]',9000,1797772321951056,4070908800000000,NULL,16,NULL,NULL,1);
INSERT INTO redemptions VALUES('shop','released',2,'RELEASED','cy','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","code":"K5Y5PE2Q","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'c6cd2cf4f525c7e6e006178b86337f56658177a0445be0d295d69ff08500dc1c','[]',9000,1797772321978671,NULL,NULL,16,NULL,NULL,2);
CREATE TABLE redemption_uses (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    code TEXT,
    amount INTEGER NOT NULL CHECK (amount >= 0),
    counted INTEGER NOT NULL,
    redeemed_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id, promotion_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
) STRICT, WITHOUT ROWID;
INSERT INTO redemption_uses VALUES('shop','held',X'01a29394a349760590a19cb7195950d5','HNJVKGX3',1000,1,1797772321951056);
INSERT INTO redemption_uses VALUES('shop','paid',X'01a29394a349760590a19cb7195950d5','BNUVNMQ5',600,1,1797772321875037);
INSERT INTO redemption_uses VALUES('shop','released',X'01a29394a349760590a19cb7195950d5','K5Y5PE2Q',1000,0,1797772321978671);
CREATE TABLE customer_usage (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    allowed INTEGER, stamp INTEGER,
    CONSTRAINT limit_per_customer CHECK (uses <= allowed),
    PRIMARY KEY (merchant_id, customer_id, promotion_id)
) STRICT, WITHOUT ROWID;
INSERT INTO customer_usage VALUES('shop','ann',X'01a29394a349760590a19cb7195950d5',1,1,25);
INSERT INTO customer_usage VALUES('shop','ann@example.com',X'01a29394a349760590a19cb7195950d5',1,1,26);
INSERT INTO customer_usage VALUES('shop','bo',X'01a29394a349760590a19cb7195950d5',1,1,28);
INSERT INTO customer_usage VALUES('shop','cy',X'01a29394a349760590a19cb7195950d5',0,1,31);
CREATE TABLE refunds (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    refund_id TEXT NOT NULL,
    currency TEXT NOT NULL,
    lines TEXT NOT NULL,
    refunded_at INTEGER NOT NULL,
    superseded INTEGER NOT NULL DEFAULT false,
    PRIMARY KEY (merchant_id, order_id, refund_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
) STRICT;
INSERT INTO refunds VALUES('shop','paid','r1','EUR','[["l1",10000,3600]]',1797772321938217,0);
CREATE TABLE offers (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    version INTEGER NOT NULL,
    name TEXT NOT NULL CHECK (name <> ''),
    description TEXT NOT NULL CHECK (description <> ''),
    offer_type TEXT NOT NULL
        CHECK (offer_type IN ('DISCOUNT', 'FREE_TRIAL', 'BONUS', 'BUNDLE', 'OTHER')),
    value TEXT NOT NULL CHECK (value <> ''),
    promo_code TEXT NOT NULL,
    valid_from TEXT,
    valid_until TEXT CHECK (valid_until >= valid_from),
    eligibility_notes TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('DRAFT', 'ACTIVE', 'PAUSED', 'EXPIRED')),
    target_tags TEXT NOT NULL,
    terms_conditions TEXT NOT NULL,
    promotion_id BLOB,
    created_by TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
INSERT INTO offers VALUES('shop',X'01a29394a4d47044ad0a70cd5988dfad',1,'Autumn Tune-Up','Brakes and gears.','OTHER','15% off a bike service','',NULL,'2099-01-01','','ACTIVE','["VIP"]','',X'01a29394a349760590a19cb7195950d5','key:hg_ErJl9xiLuuoRGbCU',1797772322000041,1797772322023492);
CREATE TABLE offer_tags (
    merchant_id TEXT NOT NULL,
    offer_id BLOB NOT NULL,
    tag TEXT NOT NULL,
    PRIMARY KEY (merchant_id, offer_id, tag),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
) STRICT;
INSERT INTO offer_tags VALUES('shop',X'01a29394a4d47044ad0a70cd5988dfad','VIP');
CREATE TABLE offer_images (
    merchant_id TEXT NOT NULL,
    offer_id BLOB NOT NULL,
    id BLOB NOT NULL,
    file_name TEXT NOT NULL,
    content_type TEXT NOT NULL,
    file_size INTEGER NOT NULL CHECK (file_size BETWEEN 1 AND 10485760),
    is_primary INTEGER NOT NULL,
    sort_order INTEGER NOT NULL CHECK (sort_order BETWEEN 0 AND 11),
    PRIMARY KEY (merchant_id, offer_id, id),
    UNIQUE (merchant_id, offer_id, sort_order),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
) STRICT;
INSERT INTO offer_images VALUES('shop',X'01a29394a4d47044ad0a70cd5988dfad',X'01a29394a4db74d582ef22d64b026125','photo.jpg','image/jpeg',26,1,0);
CREATE TABLE loose_files (
    merchant_id TEXT NOT NULL,
    image_id BLOB NOT NULL,
    sweep_after INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, image_id)
) STRICT;
INSERT INTO loose_files VALUES('shop',X'3e913c44701b140f9142d81501ec0957',4070908800000000);
CREATE TABLE sign_ins (
    token_hash BLOB PRIMARY KEY,
    key_id TEXT NOT NULL REFERENCES api_keys,
    merchant_id TEXT NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;
INSERT INTO sign_ins VALUES(X'38425dd17d86f0836ae49eb50dc2ab6e0d447474fce2512624e6f3e459480567','hg_ErJl9xiLuuoRGbCU','shop',4070908800000000);
CREATE TABLE releases (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    released_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id)
) STRICT, WITHOUT ROWID;
INSERT INTO releases VALUES('shop','released',4070908800000000);
CREATE TABLE promotions (
    merchant_id TEXT NOT NULL REFERENCES merchants,
    id BLOB NOT NULL,
    revision INTEGER NOT NULL,
    stage TEXT NOT NULL CHECK (stage IN ('DRAFT', 'PUBLISHED', 'PAUSED')),
    archived INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('STANDARD', 'BUY_GET', 'BUNDLE', 'CAMPAIGN')),
    triggered_by TEXT NOT NULL CHECK (triggered_by IN ('AUTOMATIC', 'CODE')),
    code TEXT CHECK (code IS NULL OR triggered_by = 'CODE'),
    name TEXT NOT NULL CHECK (name <> '{}'),
    description TEXT NOT NULL,
    search_text TEXT NOT NULL,
    stackable INTEGER NOT NULL,
    priority INTEGER NOT NULL,
    tax_inclusive INTEGER NOT NULL,
    location_id TEXT,
    channels TEXT NOT NULL,
    starts_at INTEGER,
    ends_at INTEGER CHECK (ends_at > starts_at),
    time_zone TEXT,
    days TEXT NOT NULL,
    hours TEXT NOT NULL,
    total_limit INTEGER CHECK (total_limit > 0),
    per_customer_limit INTEGER CHECK (per_customer_limit > 0),
    budget TEXT CHECK (CAST(budget AS NUMERIC) > 0),
    minimum_amount TEXT CHECK (CAST(minimum_amount AS NUMERIC) >= 0),
    minimum_quantity TEXT CHECK (CAST(minimum_quantity AS NUMERIC) >= 0),
    minimum_after_discounts INTEGER NOT NULL,
    eligibility_rules_count INTEGER NOT NULL CHECK (eligibility_rules_count BETWEEN 0 AND 100),
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    deleted_at INTEGER,
    additions TEXT,
    PRIMARY KEY (merchant_id, id)
) STRICT;
INSERT INTO promotions VALUES('shop',X'01a29394a349760590a19cb7195950d5',1,'PUBLISHED',0,'STANDARD','CODE',NULL,'{"en":"Ten off"}','{}','TEN OFF',1,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',10,1,'500',NULL,NULL,0,0,1797772321609352,1797772321609352,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'01a29394a36471c8a2212114881cd109',3,'PUBLISHED',0,'BUY_GET','CODE','Bike-1','{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"}','{"en":"Two\nlines"}','BIKES; ''QUOTED'' 100% GIẢM GIÁ 🚲',1,4,1,'north','["Kiosk","Uber Eats"]',-1,221845392000000000,'Asia/Ho_Chi_Minh','["SUNDAY","MONDAY"]','[["22:00","02:00"]]',2147483647,2,'1000000000000.000','0.010','10000',1,0,1797772321636410,1797772321661545,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'01a29394a39177a6a71d243314daaeff',5,'DRAFT',1,'BUY_GET','CODE',NULL,'{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"}','{"en":"Two\nlines"}','BIKES; ''QUOTED'' 100% (COPY) GIẢM GIÁ 🚲 (COPY)',1,4,1,'north','["Kiosk","Uber Eats"]',-1,221845392000000000,'Asia/Ho_Chi_Minh','["SUNDAY","MONDAY"]','[["22:00","02:00"]]',2147483647,2,'1000000000000.000','0.010','10000',1,0,1797772321679485,1797772321697911,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'01a29394a3b276d5877d51f7c62f040c',7,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Deleted"}','{}','DELETED',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797772321714734,1797772321714734,1797772321726889,NULL);
INSERT INTO promotions VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d',8,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Tea"}','{}','TEA',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,2,1797772321741545,1797772321741545,NULL,'{"combines_with":["SHIPPING","ORDER"],"method.adds_up":true,"method.pick":"DEAREST","method.skip_discounted":true,"one_per_order":["welcome","staff"]}');
INSERT INTO promotions VALUES('shop',X'01a29394a3e076369aaae9396b3386e9',9,'DRAFT',0,'BUY_GET','AUTOMATIC',NULL,'{"en":"Delivery with two"}','{}','DELIVERY WITH TWO',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797772321760631,1797772321760631,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'0a00000000004000800000000000000c',10,'DRAFT',0,'CAMPAIGN','CODE','SUMMER','{"en":"Summer"}','{}','SUMMER',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,'500.00',NULL,NULL,0,0,1797772321771616,1797772321771616,NULL,'{"limits.currency":"EUR"}');
INSERT INTO promotions VALUES('shop',X'01a29394a3f97041908480f6993d0b7e',11,'DRAFT',0,'BUY_GET','AUTOMATIC',NULL,'{"en":"Ten for every hundred"}','{}','TEN FOR EVERY HUNDRED',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797772321785072,1797772321785072,NULL,'{"campaign_id":"0a000000-0000-4000-8000-00000000000c","method.repeats":true}');
INSERT INTO promotions VALUES('shop',X'01a29394a407722b87cea32e28ed6eaf',12,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Volume prices"}','{}','VOLUME PRICES',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797772321799374,1797772321799374,NULL,'{"method.same_product":true,"method.tiers":[{"from_quantity":"10","value":"4.50"},{"from_quantity":"50","value":"4.00"}]}');
INSERT INTO promotions VALUES('shop',X'01a29394a417710b91fb0aa0bd6e79a0',13,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Spend more"}','{}','SPEND MORE',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797772321815037,1797772321815037,NULL,'{"method.tiers":[{"from_amount":"100","value":"10"}]}');
INSERT INTO promotions VALUES('shop',X'01a29394a42572239a9c9fbb9008c268',14,'DRAFT',0,'BUNDLE','AUTOMATIC',NULL,'{"en":"Three for two"}','{}','THREE FOR TWO',1,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797772321829015,1797772321829015,NULL,'{"method.parts":[{"paid":true,"quantity":2,"rules":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["books"]}]},{"quantity":1}],"one_per_unit":"shelf"}');
CREATE TABLE promotion_methods (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    value_type TEXT CHECK (value_type IN ('PERCENTAGE', 'FIXED', 'PRICE')),
    value TEXT CHECK (CAST(value AS NUMERIC) > 0 AND (value_type <> 'PERCENTAGE' OR CAST(value AS NUMERIC) <= 100)),
    currency TEXT CHECK (length(currency) = 3),
    exchange_rate TEXT CHECK (CAST(exchange_rate AS NUMERIC) > 0),
    target TEXT CHECK (target IN ('ITEMS', 'ORDER', 'SHIPPING')),
    allocation TEXT CHECK (allocation IN ('EACH', 'ACROSS', 'ONCE')),
    max_quantity TEXT CHECK (CAST(max_quantity AS NUMERIC) > 0),
    max_quantity_per_item TEXT CHECK (CAST(max_quantity_per_item AS NUMERIC) > 0),
    max_amount TEXT CHECK (CAST(max_amount AS NUMERIC) > 0),
    source_quantity TEXT CHECK (CAST(source_quantity AS NUMERIC) > 0),
    source_amount TEXT CHECK (CAST(source_amount AS NUMERIC) > 0),
    target_quantity TEXT CHECK (CAST(target_quantity AS NUMERIC) > 0),
    max_sets INTEGER CHECK (max_sets > 0),
    source_rules_count INTEGER NOT NULL CHECK (source_rules_count BETWEEN 0 AND 100),
    target_rules_count INTEGER NOT NULL CHECK (target_rules_count BETWEEN 0 AND 100),
    deleted_at INTEGER,
    CHECK (target <> 'ORDER' OR allocation <> 'EACH'),
    CHECK (source_quantity IS NULL OR source_amount IS NULL),
    CHECK (currency IS NOT NULL OR (max_amount IS NULL AND source_amount IS NULL)),
    CHECK (currency IS NOT NULL OR value IS NULL OR value_type = 'PERCENTAGE'),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_methods VALUES('shop',X'01a29394a349760590a19cb7195950d5','FIXED','10','EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a36471c8a2212114881cd109','FIXED','0.0001','KWD','12345678.90123456789012345678','ITEMS','ACROSS','2.50',NULL,'100000000',NULL,'10.5','0.25',3,1,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a39177a6a71d243314daaeff','FIXED','0.0001','KWD','12345678.90123456789012345678','ITEMS','ACROSS','2.50',NULL,'100000000',NULL,'10.5','0.25',3,1,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d','PERCENTAGE','10',NULL,NULL,'ITEMS','ACROSS',NULL,'2',NULL,NULL,NULL,NULL,NULL,0,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a3e076369aaae9396b3386e9','PERCENTAGE','100',NULL,NULL,'SHIPPING','ACROSS',NULL,NULL,NULL,'2',NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a3f97041908480f6993d0b7e','FIXED','10','EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,'100',NULL,5,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a407722b87cea32e28ed6eaf','PRICE',NULL,'EUR',NULL,'ITEMS','EACH',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a417710b91fb0aa0bd6e79a0','FIXED',NULL,'EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29394a42572239a9c9fbb9008c268','PERCENTAGE','100',NULL,NULL,'ITEMS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,2,0,0,NULL);
CREATE TABLE promotion_rules (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    id BLOB NOT NULL,
    context TEXT NOT NULL CHECK (context IN ('ELIGIBILITY', 'SOURCE', 'TARGET')),
    position INTEGER NOT NULL,
    attribute TEXT CHECK (attribute <> ''),
    operator TEXT CHECK (operator IN
        ('EQ', 'NE', 'GT', 'GTE', 'LT', 'LTE', 'BETWEEN', 'IN', 'NOT_IN', 'EXISTS', 'NOT_EXISTS',
         'STARTS_WITH', 'ENDS_WITH', 'CONTAINS')),
    data_type TEXT CHECK (data_type IN ('TEXT', 'NUMBER', 'BOOLEAN', 'TIMESTAMP')),
    operands TEXT NOT NULL,
    priority INTEGER NOT NULL,
    deleted_at INTEGER,
    additions TEXT,
    CHECK (additions IS NOT NULL OR (attribute || operator || data_type) IS NOT NULL),
    CHECK ((operands = '[]') = (operator IN ('EXISTS', 'NOT_EXISTS'))),
    PRIMARY KEY (merchant_id, promotion_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
INSERT INTO promotion_rules VALUES('shop',X'01a29394a36471c8a2212114881cd109',X'01a29394a36a71af8d23628e61f678b6','ELIGIBILITY',0,'customer.since','LT','TIMESTAMP','["2026-01-01T00:00:00Z"]',7,1797772321661545,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29394a36471c8a2212114881cd109',X'01a29394a36a71af8d23628f1423f676','SOURCE',0,'item.group_ids','NOT_IN','TEXT','["b","a\"\\"]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29394a36471c8a2212114881cd109',X'01a29394a36a71af8d236290ca7bbfe8','TARGET',0,'colour','EXISTS','TEXT','[]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29394a39177a6a71d243314daaeff',X'01a29394a39270fbb6d78a6a1ec7fafe','SOURCE',0,'item.group_ids','NOT_IN','TEXT','["b","a\"\\"]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29394a39177a6a71d243314daaeff',X'01a29394a39270fbb6d78a6b897b2370','TARGET',0,'colour','EXISTS','TEXT','[]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d',X'01a29394a3cd746596c27bbeb561d67e','ELIGIBILITY',0,'order.quantity','EQ','NUMBER','["0"]',0,NULL,'{"on_lines":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["alcohol"]}]}');
INSERT INTO promotion_rules VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d',X'01a29394a3cd746596c27bbf6bc6486a','ELIGIBILITY',1,'customer.email','ENDS_WITH','TEXT','["@example.com"]',0,NULL,'{"ignore_case":true}');
INSERT INTO promotion_rules VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d',X'01a29394a3cd746596c27bc0075faa04','TARGET',0,NULL,NULL,NULL,'[]',0,NULL,'{"any_of":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["tea"]},{"all_of":[{"attribute":"product.name","data_type":"TEXT","operator":"STARTS_WITH","values":["Green"]},{"none_of":[{"attribute":"product.name","data_type":"TEXT","operator":"CONTAINS","values":["mug"]}]}]}]}');
INSERT INTO promotion_rules VALUES('shop',X'01a29394a407722b87cea32e28ed6eaf',X'01a29394a407722b87cea32f30575503','TARGET',0,'item.group_ids','IN','TEXT','["paper"]',0,NULL,'{"ignore_case":true}');
CREATE TABLE customer_orders (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    PRIMARY KEY (merchant_id, customer_id, priced_at, order_id)
) STRICT, WITHOUT ROWID;
INSERT INTO customer_orders VALUES('shop','ann@example.com',1797772321875037,'paid');
CREATE TABLE order_carts (
    merchant_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    cart TEXT NOT NULL,
    PRIMARY KEY (merchant_id, priced_at, order_id)
) STRICT;
INSERT INTO order_carts VALUES('shop',1797772321875037,'paid','{"currency":"EUR","channel":"","location_id":"","customer":["ann","ann@example.com"],"codes":["BNUVNMQ5"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO order_carts VALUES('shop',1797772321951056,'held','{"currency":"EUR","channel":"","location_id":"","customer":["bo"],"codes":["HNJVKGX3"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO order_carts VALUES('shop',1797772321978671,'released','{"currency":"EUR","channel":"","location_id":"","customer":["cy"],"codes":["K5Y5PE2Q"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
CREATE TABLE amendments (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    amendment_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    cart_hash BLOB NOT NULL,
    discount INTEGER NOT NULL,
    amended_at INTEGER NOT NULL,
    discount_before INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id, amendment_id)
) STRICT, WITHOUT ROWID;
INSERT INTO amendments VALUES('shop','paid','a1',1797772321875037,X'762a04aaa51a4711a840ea309cde7f80fd0b0dcabaf2bc73be7e092e842a5bb5',1000,1797772321914450,1000);
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY,
    merchant_id TEXT NOT NULL,
    event_id BLOB NOT NULL,
    event_type TEXT,
    happened_at INTEGER NOT NULL,
    customer_id TEXT,
    data TEXT,
    sales TEXT
) STRICT;
CREATE TABLE event_streams (
    merchant_id TEXT PRIMARY KEY,
    last_position INTEGER NOT NULL,
    life INTEGER NOT NULL
, pruned_position INTEGER NOT NULL DEFAULT 0) STRICT, WITHOUT ROWID;
INSERT INTO event_streams VALUES('shop',24,0,0);
CREATE TABLE events (
    merchant_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    id BLOB NOT NULL,
    event_type TEXT NOT NULL,
    happened_at INTEGER NOT NULL,
    customer_id TEXT,
    data TEXT NOT NULL,
    PRIMARY KEY (merchant_id, position)
) STRICT;
INSERT INTO events VALUES('shop',1,X'01a29394a34e72798867200b2c68f17e','promotion.created',4070908800000000,NULL,'{"etag":"1","id":"01a29394-a349-7605-90a1-9cb7195950d5","name":{"en":"Ten off"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',2,X'01a29394a34e72798867200c2cfb607c','promotion.started',4070908800000000,NULL,'{"etag":"1","id":"01a29394-a349-7605-90a1-9cb7195950d5","name":{"en":"Ten off"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',3,X'01a29394a36d728d9e4a5bec585164a4','promotion.created',4070908800000000,NULL,'{"etag":"2","id":"01a29394-a364-71c8-a221-2114881cd109","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',4,X'01a29394a36d728d9e4a5bed1d122ec7','promotion.started',4070908800000000,NULL,'{"etag":"2","id":"01a29394-a364-71c8-a221-2114881cd109","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',5,X'01a29394a383712e9b05f0c5de081278','promotion.updated',4070908800000000,NULL,'{"etag":"3","id":"01a29394-a364-71c8-a221-2114881cd109","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',6,X'01a29394a397761ab518187f7af50c4d','promotion.created',4070908800000000,NULL,'{"etag":"4","id":"01a29394-a391-77a6-a71d-243314daaeff","name":{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',7,X'01a29394a3a4721e9e4d9f8271b184b3','promotion.updated',4070908800000000,NULL,'{"etag":"5","id":"01a29394-a391-77a6-a71d-243314daaeff","name":{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"},"status":"ARCHIVED"}');
INSERT INTO events VALUES('shop',8,X'01a29394a3b47605ab971a62e030814f','promotion.created',4070908800000000,NULL,'{"etag":"6","id":"01a29394-a3b2-76d5-877d-51f7c62f040c","name":{"en":"Deleted"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',9,X'01a29394a3c27081b3748110e7baed97','promotion.deleted',4070908800000000,NULL,'{"etag":"7","id":"01a29394-a3b2-76d5-877d-51f7c62f040c","name":{"en":"Deleted"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',10,X'01a29394a3d273a29f1174ca0c62c91c','promotion.created',4070908800000000,NULL,'{"etag":"8","id":"01a29394-a3cd-7465-96c2-7bbd54ccae9d","name":{"en":"Tea"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',11,X'01a29394a3e2766cb83b545cb40e5ff1','promotion.created',4070908800000000,NULL,'{"etag":"9","id":"01a29394-a3e0-7636-9aaa-e9396b3386e9","name":{"en":"Delivery with two"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',12,X'01a29394a3ed7532a8ef3f21c790edf4','promotion.created',4070908800000000,NULL,'{"etag":"10","id":"0a000000-0000-4000-8000-00000000000c","name":{"en":"Summer"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',13,X'01a29394a3fa70809c32461597e9f2a1','promotion.created',4070908800000000,NULL,'{"etag":"11","id":"01a29394-a3f9-7041-9084-80f6993d0b7e","name":{"en":"Ten for every hundred"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',14,X'01a29394a40a71bbadd86eecbfc4f745','promotion.created',4070908800000000,NULL,'{"etag":"12","id":"01a29394-a407-722b-87ce-a32e28ed6eaf","name":{"en":"Volume prices"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',15,X'01a29394a4197432850f23ea6153081a','promotion.created',4070908800000000,NULL,'{"etag":"13","id":"01a29394-a417-710b-91fb-0aa0bd6e79a0","name":{"en":"Spend more"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',16,X'01a29394a427701bbe2262ebf7edb1bf','promotion.created',4070908800000000,NULL,'{"etag":"14","id":"01a29394-a425-7223-9a9c-9fbb9008c268","name":{"en":"Three for two"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',17,X'01a29394a456739b8149d57f4d97f0f2','redemption.committed',4070908800000000,'ann','{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","amount":"10.00","code":"BNUVNMQ5"}]}');
INSERT INTO events VALUES('shop',18,X'01a29394a48074ca8588efdbee835743','redemption.amended',4070908800000000,'ann','{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","amount":"10.00","code":"BNUVNMQ5"}]}');
INSERT INTO events VALUES('shop',19,X'01a29394a49373ccb43cd171e3738bbf','redemption.refunded',4070908800000000,'ann','{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"36.00","promotions":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","amount":"10.00","code":"BNUVNMQ5"}]}');
INSERT INTO events VALUES('shop',20,X'01a29394a4ae72cdb6a9c43ed7ea5cc6','redemption.held',4070908800000000,'bo','{"order_id":"held","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","amount":"10.00","code":"HNJVKGX3"}]}');
INSERT INTO events VALUES('shop',21,X'01a29394a4bd7076909bddac3f42e52d','redemption.committed',4070908800000000,'cy','{"order_id":"released","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","amount":"10.00","code":"K5Y5PE2Q"}]}');
INSERT INTO events VALUES('shop',22,X'01a29394a4c97470a2210078a8c8a1f4','redemption.released',4070908800000000,'cy','{"order_id":"released","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29394-a349-7605-90a1-9cb7195950d5","amount":"10.00","code":"K5Y5PE2Q"}]}');
INSERT INTO events VALUES('shop',23,X'01a29394a4d5744f86846821a663d245','offer.created',4070908800000000,NULL,'{"id":"01a29394-a4d4-7044-ad0a-70cd5988dfad","status":"ACTIVE"}');
INSERT INTO events VALUES('shop',24,X'01a29394a4e877c8afeada15c36adba5','offer.updated',4070908800000000,NULL,'{"id":"01a29394-a4d4-7044-ad0a-70cd5988dfad","status":"ACTIVE"}');
CREATE TABLE sales_totals (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    seconds INTEGER NOT NULL,
    starts_at INTEGER NOT NULL,
    currency TEXT NOT NULL,
    orders INTEGER NOT NULL,
    discount INTEGER NOT NULL,
    revenue INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, seconds, starts_at, currency)
) STRICT, WITHOUT ROWID;
INSERT INTO sales_totals VALUES('shop',X'00000000000000000000000000000000',900,1797771600000000,'EUR',1,600,5400);
INSERT INTO sales_totals VALUES('shop',X'00000000000000000000000000000000',86400,1797724800000000,'EUR',1,600,5400);
INSERT INTO sales_totals VALUES('shop',X'01a29394a349760590a19cb7195950d5',900,1797771600000000,'EUR',1,600,5400);
INSERT INTO sales_totals VALUES('shop',X'01a29394a349760590a19cb7195950d5',86400,1797724800000000,'EUR',1,600,5400);
CREATE TABLE promotion_milestones (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    progress TEXT,
    due_at INTEGER,
    PRIMARY KEY (merchant_id, promotion_id)
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a349760590a19cb7195950d5','STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a36471c8a2212114881cd109','STARTED',221845392000000000);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a39177a6a71d243314daaeff','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a3cd746596c27bbd54ccae9d','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a3e076369aaae9396b3386e9','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a3f97041908480f6993d0b7e','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a407722b87cea32e28ed6eaf','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a417710b91fb0aa0bd6e79a0','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a29394a42572239a9c9fbb9008c268','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'0a00000000004000800000000000000c','NOT_STARTED',NULL);
CREATE TABLE webhooks (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    url TEXT NOT NULL,
    types TEXT NOT NULL,
    secret BLOB NOT NULL,
    created_at INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    failing_since INTEGER,
    last_error TEXT NOT NULL,
    disabled INTEGER NOT NULL,
    paused_until INTEGER,
    leased_until INTEGER NOT NULL,
    due_at INTEGER,
    PRIMARY KEY (merchant_id, id)
) STRICT, WITHOUT ROWID;
INSERT INTO webhooks VALUES('shop',X'01a29394a34271ffb40df33680b10c29','http://127.0.0.1:33813/',' offer.created ',X'660cc6bc2672c1e86204b5647e362ffa428cfcbd520f72879910b52e28613a7f',1797772321602642,0,NULL,'',0,NULL,1797772322378836,NULL);
CREATE TABLE webhook_deliveries (
    merchant_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    webhook_id BLOB NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('PENDING', 'DELIVERED', 'FAILED')),
    attempts INTEGER NOT NULL,
    queued_at INTEGER NOT NULL,
    next_attempt_at INTEGER CHECK ((next_attempt_at IS NOT NULL) = (status = 'PENDING')),
    last_attempt_at INTEGER,
    response_status INTEGER,
    error TEXT NOT NULL,
    PRIMARY KEY (merchant_id, position, webhook_id)
) STRICT, WITHOUT ROWID;
INSERT INTO webhook_deliveries VALUES('shop',23,X'01a29394a34271ffb40df33680b10c29','DELIVERED',1,1797772322000041,NULL,1797772322378748,200,'');
CREATE VIEW change_horizon AS SELECT stamp + 1 AS settled, stamp + 1 AS unborn FROM change_clock;
CREATE INDEX merchants_by_stamp ON merchants (stamp);
CREATE INDEX api_keys_by_stamp ON api_keys (stamp) WHERE stamp IS NOT NULL;
CREATE INDEX promotion_names_by_promotion ON promotion_names (merchant_id, promotion_id);
CREATE INDEX code_batches_by_promotion ON code_batches (merchant_id, promotion_id);
CREATE INDEX code_batches_unfinished ON code_batches (updated_at) WHERE state = 'OPEN';
CREATE INDEX codes_by_promotion ON codes (merchant_id, promotion_id, code);
CREATE INDEX promotion_usage_by_stamp ON promotion_usage (stamp) WHERE stamp IS NOT NULL;
CREATE INDEX redemptions_by_age ON redemptions (merchant_id, redeemed_at, order_id);
CREATE INDEX redemptions_by_customer ON redemptions (merchant_id, customer_id, redeemed_at, order_id)
    WHERE customer_id IS NOT NULL;
CREATE INDEX redemptions_held ON redemptions (expires_at) WHERE status = 'HELD';
CREATE INDEX redemption_uses_by_promotion
    ON redemption_uses (merchant_id, promotion_id, redeemed_at, order_id);
CREATE INDEX offers_by_update ON offers (merchant_id, updated_at, id);
CREATE INDEX offers_by_last_day ON offers (merchant_id, valid_until) WHERE status = 'ACTIVE';
CREATE UNIQUE INDEX offer_images_one_primary ON offer_images (merchant_id, offer_id) WHERE is_primary;
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);
CREATE VIEW change_snapshot AS
SELECT 0 AS life, (stamp + 1) || ':' || (stamp + 1) || ':' AS snapshot FROM change_clock;
CREATE INDEX redemptions_repriced ON redemptions (merchant_id, repriced_at, order_id)
    WHERE repriced_at IS NOT NULL;
CREATE INDEX redemptions_by_status ON redemptions (merchant_id, status, redeemed_at, order_id)
    WHERE status <> 'COMMITTED';
CREATE INDEX redemptions_by_customer_and_status
    ON redemptions (merchant_id, customer_id, status, redeemed_at, order_id) WHERE status <> 'COMMITTED';
CREATE INDEX redemptions_held_by_merchant ON redemptions (merchant_id, expires_at, order_id)
    WHERE status = 'HELD';
CREATE INDEX redemption_uses_given_back
    ON redemption_uses (merchant_id, promotion_id, redeemed_at, order_id) WHERE NOT counted;
CREATE INDEX releases_by_age ON releases (released_at);
CREATE INDEX promotions_by_revision ON promotions (merchant_id, revision, id);
CREATE INDEX promotions_by_age ON promotions (merchant_id, created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX promotions_by_campaign ON promotions (merchant_id, (additions ->> 'campaign_id'))
    WHERE additions IS NOT NULL;
CREATE INDEX redemptions_untallied ON redemptions (merchant_id, order_id)
    WHERE coalesce(tally_version, 0) <> version;
CREATE INDEX outbox_by_merchant ON outbox (merchant_id, id);
CREATE INDEX events_by_customer ON events (merchant_id, customer_id) WHERE customer_id IS NOT NULL;
CREATE INDEX sales_totals_by_time ON sales_totals (merchant_id, seconds, starts_at);
CREATE INDEX codes_by_loose_form ON codes (merchant_id,
    coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', '')))
WHERE nullif(
    coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', '')),
    '') <> code;
CREATE INDEX codes_used ON codes (merchant_id, promotion_id, code) WHERE order_id IS NOT NULL;
CREATE INDEX codes_disabled ON codes (merchant_id, promotion_id, code) WHERE disabled;
CREATE INDEX codes_expiring ON codes (merchant_id, promotion_id, code, expires_at)
    WHERE expires_at IS NOT NULL;
CREATE INDEX codes_by_customer ON codes (merchant_id, customer_id) WHERE customer_id IS NOT NULL;
CREATE INDEX code_batches_disabled ON code_batches (merchant_id, promotion_id, disabled) WHERE disabled;
CREATE INDEX promotion_milestones_due ON promotion_milestones (due_at, merchant_id)
    WHERE due_at IS NOT NULL;
CREATE INDEX promotion_milestones_due_by_merchant ON promotion_milestones (merchant_id, due_at)
    WHERE due_at IS NOT NULL;
CREATE INDEX merchants_unfollowed ON merchants (id) WHERE followed_revision < revision;
CREATE INDEX webhooks_due ON webhooks (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX webhook_deliveries_by_status
    ON webhook_deliveries (merchant_id, webhook_id, status, position);
CREATE INDEX webhook_deliveries_due
    ON webhook_deliveries (merchant_id, webhook_id, next_attempt_at, position)
    WHERE next_attempt_at IS NOT NULL;
CREATE INDEX codes_by_stamp ON codes (stamp) WHERE stamp IS NOT NULL;
CREATE INDEX customer_usage_by_stamp ON customer_usage (stamp) WHERE stamp IS NOT NULL;
CREATE TRIGGER stamp_code AFTER UPDATE OF order_id, customer_id ON codes
BEGIN
    UPDATE codes SET stamp = (SELECT stamp FROM change_clock)
    WHERE (merchant_id, code) = (NEW.merchant_id, NEW.code);
END;
CREATE TRIGGER stamp_first_use AFTER INSERT ON customer_usage WHEN NEW.allowed IS NOT NULL
BEGIN
    UPDATE customer_usage SET stamp = (SELECT stamp FROM change_clock)
    WHERE (merchant_id, customer_id, promotion_id) = (NEW.merchant_id, NEW.customer_id, NEW.promotion_id);
END;
CREATE TRIGGER stamp_next_use AFTER UPDATE OF uses ON customer_usage WHEN NEW.allowed IS NOT NULL
BEGIN
    UPDATE customer_usage SET stamp = (SELECT stamp FROM change_clock)
    WHERE (merchant_id, customer_id, promotion_id) = (NEW.merchant_id, NEW.customer_id, NEW.promotion_id);
END;
COMMIT;
