PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE __diesel_schema_migrations (
       version VARCHAR(50) PRIMARY KEY NOT NULL,
       run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);
INSERT INTO __diesel_schema_migrations VALUES('0001','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0002','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0003','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0004','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0005','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0006','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0007','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0008','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0009','2026-12-20 11:27:00');
INSERT INTO __diesel_schema_migrations VALUES('0010','2026-12-20 11:27:00');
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
INSERT INTO api_keys VALUES('hg_XNiqbnovQfMLnCPi',X'8c01bba6fa3fe9fc9c73e59daa2d0c65c32693838779ba20b3910c3556ca80da','','["shop"]',NULL,1797766020297355,NULL,NULL);
INSERT INTO api_keys VALUES('hg_935tOQEsWblx4SOc',X'1793c395d45a2f696c0acda5c6ac4de0d959040862050b35a540b57a7fa6c311','','["shop"]','["quote:create"]',1797766020310896,1797766020322733,5);
CREATE TABLE promotion_names (
    merchant_id TEXT NOT NULL,
    name TEXT NOT NULL,
    location_id TEXT NOT NULL,
    language TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    PRIMARY KEY (merchant_id, name, location_id, language),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_names VALUES('shop','BIKES; ''QUOTED'' 100%','north','en',X'01a293347d00736b8b30d27365dc416b');
INSERT INTO promotion_names VALUES('shop','GIẢM GIÁ 🚲','north','vi',X'01a293347d00736b8b30d27365dc416b');
INSERT INTO promotion_names VALUES('shop','BIKES; ''QUOTED'' 100% (COPY)','north','en',X'01a293347d2375d887d5bd1a7d608985');
INSERT INTO promotion_names VALUES('shop','GIẢM GIÁ 🚲 (COPY)','north','vi',X'01a293347d2375d887d5bd1a7d608985');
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
INSERT INTO code_batches VALUES('shop',X'01a293347d8f70f9bc1c971fca9dfa3b',X'01a293347cf3703aa92ded575847844d',4,'FINISHED',1797766020499128,'????????',0,0);
CREATE TABLE codes (
    merchant_id TEXT NOT NULL,
    code TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    batch_id BLOB,
    order_id TEXT CHECK (order_id IS NULL OR batch_id IS NOT NULL), loose TEXT, customer_id TEXT, expires_at INTEGER, disabled INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (merchant_id, code)
) STRICT, WITHOUT ROWID;
INSERT INTO codes VALUES('shop','5QSGJ6PT',X'01a293347cf3703aa92ded575847844d',X'01a293347d8f70f9bc1c971fca9dfa3b','paid','',NULL,NULL,0);
INSERT INTO codes VALUES('shop','9Z3NTRTJ',X'01a293347cf3703aa92ded575847844d',X'01a293347d8f70f9bc1c971fca9dfa3b','held','',NULL,NULL,0);
INSERT INTO codes VALUES('shop','BIKE-1',X'01a293347d00736b8b30d27365dc416b',NULL,NULL,'BIKE1',NULL,NULL,0);
INSERT INTO codes VALUES('shop','ENFC2BRM',X'01a293347cf3703aa92ded575847844d',X'01a293347d8f70f9bc1c971fca9dfa3b',NULL,'',NULL,NULL,0);
INSERT INTO codes VALUES('shop','HK4M7Q8D',X'01a293347cf3703aa92ded575847844d',X'01a293347d8f70f9bc1c971fca9dfa3b',NULL,'',NULL,NULL,0);
INSERT INTO codes VALUES('shop','SUMMER',X'0a00000000004000800000000000000c',NULL,NULL,'',NULL,NULL,0);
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
INSERT INTO promotion_usage VALUES('shop',X'01a293347cf3703aa92ded575847844d',2,1600,'EUR',10,50000,5,31,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d00736b8b30d27365dc416b',0,0,'KWD',2147483647,1000000000000000,0,9,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d2375d887d5bd1a7d608985',0,0,'KWD',2147483647,1000000000000000,0,11,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d3a77409e429fe7faffba6d',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d4973dea8bfdddc215331fd',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d5a7078a77f2e291391a4da',0,0,NULL,NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d6c7701a3b4cd484da53c39',0,0,'EUR',NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d747156b13bb71a2ef0c20f',0,0,'EUR',NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d8076699e8a8613370b4bb9',0,0,'EUR',NULL,NULL,0,NULL,NULL);
INSERT INTO promotion_usage VALUES('shop',X'01a293347d88716b817e6ffdeefe4b54',0,0,NULL,NULL,NULL,0,NULL,NULL);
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
INSERT INTO promotion_history VALUES('shop',X'01a293347cf3703aa92ded575847844d',1,1797766020339445,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","ACTIVE"],["name","","en: Ten off"],["trigger","","CODE"],["stackable","","true"],["limits.total","","10"],["limits.per_customer","","1"],["limits.budget","","500"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d00736b8b30d27365dc416b',2,1797766020352054,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","ACTIVE"],["name","","en: Bikes; ''quoted'' 100%; vi: Giảm giá 🚲"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["code","","Bike-1"],["stackable","","true"],["priority","","-3"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["eligibility_rules","","customer.since is under 2026-01-01T00:00:00Z"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d00736b8b30d27365dc416b',3,1797766020374525,'key:hg_XNiqbnovQfMLnCPi','UPDATED','[["priority","-3","4"],["eligibility_rules","customer.since is under 2026-01-01T00:00:00Z",""]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d2375d887d5bd1a7d608985',4,1797766020386057,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Bikes; ''quoted'' 100% (copy); vi: Giảm giá 🚲 (copy)"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["stackable","","true"],["priority","","4"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d2375d887d5bd1a7d608985',5,1797766020399260,'key:hg_XNiqbnovQfMLnCPi','ARCHIVED','[["status","DRAFT","ARCHIVED"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d3a77409e429fe7faffba6d',6,1797766020410246,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Deleted"],["trigger","","AUTOMATIC"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d3a77409e429fe7faffba6d',7,1797766020416034,'key:hg_XNiqbnovQfMLnCPi','DELETED','[]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d4973dea8bfdddc215331fd',8,1797766020424931,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Tea"],["trigger","","AUTOMATIC"],["combines_with","","SHIPPING, ORDER"],["one_per_order","","welcome, staff"],["method.type","","PERCENTAGE"],["method.value","","10"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity_per_item","","2"],["method.pick","","DEAREST"],["method.skip_discounted","","true"],["method.adds_up","","true"],["eligibility_rules","","order.quantity of the lines where (item.group_ids is one of \"alcohol\") is equal to 0"],["eligibility_rules","","customer.email is text that ends with \"@example.com\" in any letter case"],["method.target_rules","","any of (item.group_ids is one of \"tea\"; all of (product.name is text that starts with \"Green\"; none of (product.name is text that contains \"mug\")))"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d5a7078a77f2e291391a4da',9,1797766020442100,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Delivery with two"],["type","","BUY_GET"],["trigger","","AUTOMATIC"],["method.type","","PERCENTAGE"],["method.value","","100"],["method.target","","SHIPPING"],["method.allocation","","ACROSS"],["method.source_quantity","","2"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'0a00000000004000800000000000000c',10,1797766020450027,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Summer"],["type","","CAMPAIGN"],["trigger","","CODE"],["code","","SUMMER"],["limits.budget","","500.00"],["limits.currency","","EUR"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d6c7701a3b4cd484da53c39',11,1797766020460653,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Ten for every hundred"],["type","","BUY_GET"],["trigger","","AUTOMATIC"],["campaign_id","","0a000000-0000-4000-8000-00000000000c"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"],["method.source_amount","","100"],["method.max_sets","","5"],["method.repeats","","true"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d747156b13bb71a2ef0c20f',12,1797766020468852,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Volume prices"],["trigger","","AUTOMATIC"],["method.type","","PRICE"],["method.currency","","EUR"],["method.target","","ITEMS"],["method.allocation","","EACH"],["method.tiers","","4.50 from 10 units, 4.00 from 50 units"],["method.same_product","","true"],["method.target_rules","","item.group_ids is one of \"paper\" in any letter case"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d8076699e8a8613370b4bb9',13,1797766020480103,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Spend more"],["trigger","","AUTOMATIC"],["method.type","","FIXED"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"],["method.tiers","","10 from 100"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347d88716b817e6ffdeefe4b54',14,1797766020488236,'key:hg_XNiqbnovQfMLnCPi','CREATED','[["status","","DRAFT"],["name","","en: Three for two"],["type","","BUNDLE"],["trigger","","AUTOMATIC"],["stackable","","true"],["one_per_unit","","shelf"],["method.type","","PERCENTAGE"],["method.value","","100"],["method.target","","ITEMS"],["method.max_sets","","2"],["method.parts","","2 paid of (item.group_ids is one of \"books\"), 1 of anything"]]',NULL);
INSERT INTO promotion_history VALUES('shop',X'01a293347cf3703aa92ded575847844d',16,1797766020499128,'key:hg_XNiqbnovQfMLnCPi','CODES_GENERATED','[["codes","0","4"]]',NULL);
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
INSERT INTO redemptions VALUES('shop','paid',3,'COMMITTED','ann','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","code":"5QSGJ6PT","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'd58b34045a15d9e22bd8616c01cdf415d64c6914c2dad558346e7026addfb5ee','[0,10000]',5400,1797766020514015,NULL,NULL,16,'["ann@example.com"]','[1797766020,"EUR",600,5400,[["01a29334-7cf3-703a-a92d-ed575847844d",600]]]',3);
INSERT INTO redemptions VALUES('shop','held',1,'HELD','bo','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","code":"9Z3NTRTJ","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'14d719890573b09fc6675b2d95267d7d972f32f5f1aab6c0b216682974c59738','[]',9000,1797766020538011,4070908800000000,NULL,16,NULL,NULL,1);
INSERT INTO redemptions VALUES('shop','released',2,'RELEASED','cy','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","code":"ENFC2BRM","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'd35b17cc45fbdac3bca4ef86fc248db08b21ce46b6083709460db4ca4dd13368','[]',9000,1797766020543706,NULL,NULL,16,NULL,NULL,2);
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
INSERT INTO redemption_uses VALUES('shop','held',X'01a293347cf3703aa92ded575847844d','9Z3NTRTJ',1000,1,1797766020538011);
INSERT INTO redemption_uses VALUES('shop','paid',X'01a293347cf3703aa92ded575847844d','5QSGJ6PT',600,1,1797766020514015);
INSERT INTO redemption_uses VALUES('shop','released',X'01a293347cf3703aa92ded575847844d','ENFC2BRM',1000,0,1797766020543706);
CREATE TABLE customer_usage (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    allowed INTEGER,
    CONSTRAINT limit_per_customer CHECK (uses <= allowed),
    PRIMARY KEY (merchant_id, customer_id, promotion_id)
) STRICT, WITHOUT ROWID;
INSERT INTO customer_usage VALUES('shop','ann',X'01a293347cf3703aa92ded575847844d',1,1);
INSERT INTO customer_usage VALUES('shop','ann@example.com',X'01a293347cf3703aa92ded575847844d',1,1);
INSERT INTO customer_usage VALUES('shop','bo',X'01a293347cf3703aa92ded575847844d',1,1);
INSERT INTO customer_usage VALUES('shop','cy',X'01a293347cf3703aa92ded575847844d',0,1);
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
INSERT INTO refunds VALUES('shop','paid','r1','EUR','[["l1",10000,3600]]',1797766020533347,0);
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
INSERT INTO offers VALUES('shop',X'01a293347dca72d4a7592299ba39c7e3',1,'Autumn Tune-Up','Brakes and gears.','OTHER','15% off a bike service','',NULL,'2099-01-01','','ACTIVE','["VIP"]','',X'01a293347cf3703aa92ded575847844d','key:hg_XNiqbnovQfMLnCPi',1797766020552913,1797766020560838);
CREATE TABLE offer_tags (
    merchant_id TEXT NOT NULL,
    offer_id BLOB NOT NULL,
    tag TEXT NOT NULL,
    PRIMARY KEY (merchant_id, offer_id, tag),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
) STRICT;
INSERT INTO offer_tags VALUES('shop',X'01a293347dca72d4a7592299ba39c7e3','VIP');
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
INSERT INTO offer_images VALUES('shop',X'01a293347dca72d4a7592299ba39c7e3',X'01a293347dcd7096b6589820736eb4f2','photo.jpg','image/jpeg',26,1,0);
CREATE TABLE loose_files (
    merchant_id TEXT NOT NULL,
    image_id BLOB NOT NULL,
    sweep_after INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, image_id)
) STRICT;
INSERT INTO loose_files VALUES('shop',X'57b6c96e2b5710c9202e21586f0712f2',4070908800000000);
CREATE TABLE sign_ins (
    token_hash BLOB PRIMARY KEY,
    key_id TEXT NOT NULL REFERENCES api_keys,
    merchant_id TEXT NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;
INSERT INTO sign_ins VALUES(X'eba4c48e4f9e0267fdea9bf0b77eeabaac03be9cf9f16dc603acc3f5ab68ec11','hg_XNiqbnovQfMLnCPi','shop',4070908800000000);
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
INSERT INTO promotions VALUES('shop',X'01a293347cf3703aa92ded575847844d',1,'PUBLISHED',0,'STANDARD','CODE',NULL,'{"en":"Ten off"}','{}','TEN OFF',1,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',10,1,'500',NULL,NULL,0,0,1797766020339445,1797766020339445,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'01a293347d00736b8b30d27365dc416b',3,'PUBLISHED',0,'BUY_GET','CODE','Bike-1','{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"}','{"en":"Two\nlines"}','BIKES; ''QUOTED'' 100% GIẢM GIÁ 🚲',1,4,1,'north','["Kiosk","Uber Eats"]',-1,221845392000000000,'Asia/Ho_Chi_Minh','["SUNDAY","MONDAY"]','[["22:00","02:00"]]',2147483647,2,'1000000000000.000','0.010','10000',1,0,1797766020352054,1797766020374525,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'01a293347d2375d887d5bd1a7d608985',5,'DRAFT',1,'BUY_GET','CODE',NULL,'{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"}','{"en":"Two\nlines"}','BIKES; ''QUOTED'' 100% (COPY) GIẢM GIÁ 🚲 (COPY)',1,4,1,'north','["Kiosk","Uber Eats"]',-1,221845392000000000,'Asia/Ho_Chi_Minh','["SUNDAY","MONDAY"]','[["22:00","02:00"]]',2147483647,2,'1000000000000.000','0.010','10000',1,0,1797766020386057,1797766020399260,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'01a293347d3a77409e429fe7faffba6d',7,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Deleted"}','{}','DELETED',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797766020410246,1797766020410246,1797766020416034,NULL);
INSERT INTO promotions VALUES('shop',X'01a293347d4973dea8bfdddc215331fd',8,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Tea"}','{}','TEA',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,2,1797766020424931,1797766020424931,NULL,'{"combines_with":["SHIPPING","ORDER"],"method.adds_up":true,"method.pick":"DEAREST","method.skip_discounted":true,"one_per_order":["welcome","staff"]}');
INSERT INTO promotions VALUES('shop',X'01a293347d5a7078a77f2e291391a4da',9,'DRAFT',0,'BUY_GET','AUTOMATIC',NULL,'{"en":"Delivery with two"}','{}','DELIVERY WITH TWO',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797766020442100,1797766020442100,NULL,NULL);
INSERT INTO promotions VALUES('shop',X'0a00000000004000800000000000000c',10,'DRAFT',0,'CAMPAIGN','CODE','SUMMER','{"en":"Summer"}','{}','SUMMER',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,'500.00',NULL,NULL,0,0,1797766020450027,1797766020450027,NULL,'{"limits.currency":"EUR"}');
INSERT INTO promotions VALUES('shop',X'01a293347d6c7701a3b4cd484da53c39',11,'DRAFT',0,'BUY_GET','AUTOMATIC',NULL,'{"en":"Ten for every hundred"}','{}','TEN FOR EVERY HUNDRED',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797766020460653,1797766020460653,NULL,'{"campaign_id":"0a000000-0000-4000-8000-00000000000c","method.repeats":true}');
INSERT INTO promotions VALUES('shop',X'01a293347d747156b13bb71a2ef0c20f',12,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Volume prices"}','{}','VOLUME PRICES',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797766020468852,1797766020468852,NULL,'{"method.same_product":true,"method.tiers":[{"from_quantity":"10","value":"4.50"},{"from_quantity":"50","value":"4.00"}]}');
INSERT INTO promotions VALUES('shop',X'01a293347d8076699e8a8613370b4bb9',13,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Spend more"}','{}','SPEND MORE',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797766020480103,1797766020480103,NULL,'{"method.tiers":[{"from_amount":"100","value":"10"}]}');
INSERT INTO promotions VALUES('shop',X'01a293347d88716b817e6ffdeefe4b54',14,'DRAFT',0,'BUNDLE','AUTOMATIC',NULL,'{"en":"Three for two"}','{}','THREE FOR TWO',1,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797766020488236,1797766020488236,NULL,'{"method.parts":[{"paid":true,"quantity":2,"rules":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["books"]}]},{"quantity":1}],"one_per_unit":"shelf"}');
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
INSERT INTO promotion_methods VALUES('shop',X'01a293347cf3703aa92ded575847844d','FIXED','10','EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d00736b8b30d27365dc416b','FIXED','0.0001','KWD','12345678.90123456789012345678','ITEMS','ACROSS','2.50',NULL,'100000000',NULL,'10.5','0.25',3,1,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d2375d887d5bd1a7d608985','FIXED','0.0001','KWD','12345678.90123456789012345678','ITEMS','ACROSS','2.50',NULL,'100000000',NULL,'10.5','0.25',3,1,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d4973dea8bfdddc215331fd','PERCENTAGE','10',NULL,NULL,'ITEMS','ACROSS',NULL,'2',NULL,NULL,NULL,NULL,NULL,0,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d5a7078a77f2e291391a4da','PERCENTAGE','100',NULL,NULL,'SHIPPING','ACROSS',NULL,NULL,NULL,'2',NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d6c7701a3b4cd484da53c39','FIXED','10','EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,'100',NULL,5,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d747156b13bb71a2ef0c20f','PRICE',NULL,'EUR',NULL,'ITEMS','EACH',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d8076699e8a8613370b4bb9','FIXED',NULL,'EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a293347d88716b817e6ffdeefe4b54','PERCENTAGE','100',NULL,NULL,'ITEMS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,2,0,0,NULL);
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
INSERT INTO promotion_rules VALUES('shop',X'01a293347d00736b8b30d27365dc416b',X'01a293347d00736b8b30d2741a1a00b9','ELIGIBILITY',0,'customer.since','LT','TIMESTAMP','["2026-01-01T00:00:00Z"]',7,1797766020374525,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a293347d00736b8b30d27365dc416b',X'01a293347d00736b8b30d2752ba87910','SOURCE',0,'item.group_ids','NOT_IN','TEXT','["b","a\"\\"]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a293347d00736b8b30d27365dc416b',X'01a293347d00736b8b30d27648706661','TARGET',0,'colour','EXISTS','TEXT','[]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a293347d2375d887d5bd1a7d608985',X'01a293347d2375d887d5bd1be32ac790','SOURCE',0,'item.group_ids','NOT_IN','TEXT','["b","a\"\\"]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a293347d2375d887d5bd1a7d608985',X'01a293347d2375d887d5bd1ca640b9cb','TARGET',0,'colour','EXISTS','TEXT','[]',0,NULL,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a293347d4973dea8bfdddc215331fd',X'01a293347d4973dea8bfdddd9fafec14','ELIGIBILITY',0,'order.quantity','EQ','NUMBER','["0"]',0,NULL,'{"on_lines":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["alcohol"]}]}');
INSERT INTO promotion_rules VALUES('shop',X'01a293347d4973dea8bfdddc215331fd',X'01a293347d4973dea8bfddde18fd401b','ELIGIBILITY',1,'customer.email','ENDS_WITH','TEXT','["@example.com"]',0,NULL,'{"ignore_case":true}');
INSERT INTO promotion_rules VALUES('shop',X'01a293347d4973dea8bfdddc215331fd',X'01a293347d4973dea8bfdddf813efae8','TARGET',0,NULL,NULL,NULL,'[]',0,NULL,'{"any_of":[{"attribute":"item.group_ids","data_type":"TEXT","operator":"IN","values":["tea"]},{"all_of":[{"attribute":"product.name","data_type":"TEXT","operator":"STARTS_WITH","values":["Green"]},{"none_of":[{"attribute":"product.name","data_type":"TEXT","operator":"CONTAINS","values":["mug"]}]}]}]}');
INSERT INTO promotion_rules VALUES('shop',X'01a293347d747156b13bb71a2ef0c20f',X'01a293347d7572bba76396d94dad4992','TARGET',0,'item.group_ids','IN','TEXT','["paper"]',0,NULL,'{"ignore_case":true}');
CREATE TABLE customer_orders (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    PRIMARY KEY (merchant_id, customer_id, priced_at, order_id)
) STRICT, WITHOUT ROWID;
INSERT INTO customer_orders VALUES('shop','ann@example.com',1797766020514015,'paid');
CREATE TABLE order_carts (
    merchant_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    cart TEXT NOT NULL,
    PRIMARY KEY (merchant_id, priced_at, order_id)
) STRICT;
INSERT INTO order_carts VALUES('shop',1797766020514015,'paid','{"currency":"EUR","channel":"","location_id":"","customer":["ann","ann@example.com"],"codes":["5QSGJ6PT"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO order_carts VALUES('shop',1797766020538011,'held','{"currency":"EUR","channel":"","location_id":"","customer":["bo"],"codes":["9Z3NTRTJ"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
INSERT INTO order_carts VALUES('shop',1797766020543706,'released','{"currency":"EUR","channel":"","location_id":"","customer":["cy"],"codes":["ENFC2BRM"],"prices_include_tax":false,"attributes":[],"lines":[["l0",["p0",""],10000,"60","0",true,[]],["l1",["p1",""],10000,"40","0",true,[]]]}');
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
INSERT INTO amendments VALUES('shop','paid','a1',1797766020514015,X'd58b34045a15d9e22bd8616c01cdf415d64c6914c2dad558346e7026addfb5ee',1000,1797766020529792,1000);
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
INSERT INTO events VALUES('shop',1,X'01a293347cf5731c8a1437432221b3e0','promotion.created',4070908800000000,NULL,'{"etag":"1","id":"01a29334-7cf3-703a-a92d-ed575847844d","name":{"en":"Ten off"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',2,X'01a293347cf5731c8a143744442e233c','promotion.started',4070908800000000,NULL,'{"etag":"1","id":"01a29334-7cf3-703a-a92d-ed575847844d","name":{"en":"Ten off"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',3,X'01a293347d06755fa50ae716f1cd2c87','promotion.created',4070908800000000,NULL,'{"etag":"2","id":"01a29334-7d00-736b-8b30-d27365dc416b","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',4,X'01a293347d06755fa50ae717ba07f018','promotion.started',4070908800000000,NULL,'{"etag":"2","id":"01a29334-7d00-736b-8b30-d27365dc416b","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',5,X'01a293347d1b70f9ab625122bf8fc5d9','promotion.updated',4070908800000000,NULL,'{"etag":"3","id":"01a29334-7d00-736b-8b30-d27365dc416b","name":{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"},"status":"ACTIVE"}');
INSERT INTO events VALUES('shop',6,X'01a293347d25701ba01e6d22fa09bc6f','promotion.created',4070908800000000,NULL,'{"etag":"4","id":"01a29334-7d23-75d8-87d5-bd1a7d608985","name":{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',7,X'01a293347d32768aa060d1e9d6486ca0','promotion.updated',4070908800000000,NULL,'{"etag":"5","id":"01a29334-7d23-75d8-87d5-bd1a7d608985","name":{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"},"status":"ARCHIVED"}');
INSERT INTO events VALUES('shop',8,X'01a293347d3b75b9a56c88b0c3379dc0','promotion.created',4070908800000000,NULL,'{"etag":"6","id":"01a29334-7d3a-7740-9e42-9fe7faffba6d","name":{"en":"Deleted"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',9,X'01a293347d41703297dc11cd57ebb869','promotion.deleted',4070908800000000,NULL,'{"etag":"7","id":"01a29334-7d3a-7740-9e42-9fe7faffba6d","name":{"en":"Deleted"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',10,X'01a293347d4b7742b0f41ba653cc77d7','promotion.created',4070908800000000,NULL,'{"etag":"8","id":"01a29334-7d49-73de-a8bf-dddc215331fd","name":{"en":"Tea"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',11,X'01a293347d5b737c8a2791d711f27053','promotion.created',4070908800000000,NULL,'{"etag":"9","id":"01a29334-7d5a-7078-a77f-2e291391a4da","name":{"en":"Delivery with two"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',12,X'01a293347d657768a343f98f9793fc93','promotion.created',4070908800000000,NULL,'{"etag":"10","id":"0a000000-0000-4000-8000-00000000000c","name":{"en":"Summer"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',13,X'01a293347d6e76b390b37296645582f7','promotion.created',4070908800000000,NULL,'{"etag":"11","id":"01a29334-7d6c-7701-a3b4-cd484da53c39","name":{"en":"Ten for every hundred"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',14,X'01a293347d7674d58fcbd687728acbe3','promotion.created',4070908800000000,NULL,'{"etag":"12","id":"01a29334-7d74-7156-b13b-b71a2ef0c20f","name":{"en":"Volume prices"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',15,X'01a293347d817552b63fc2bd8252089d','promotion.created',4070908800000000,NULL,'{"etag":"13","id":"01a29334-7d80-7669-9e8a-8613370b4bb9","name":{"en":"Spend more"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',16,X'01a293347d89747685b01ca4128a60f9','promotion.created',4070908800000000,NULL,'{"etag":"14","id":"01a29334-7d88-716b-817e-6ffdeefe4b54","name":{"en":"Three for two"},"status":"DRAFT"}');
INSERT INTO events VALUES('shop',17,X'01a293347da47673ae3f8a4ca7460cac','redemption.committed',4070908800000000,'ann','{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","amount":"10.00","code":"5QSGJ6PT"}]}');
INSERT INTO events VALUES('shop',18,X'01a293347db2773585e89d50fa15ba6a','redemption.amended',4070908800000000,'ann','{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","amount":"10.00","code":"5QSGJ6PT"}]}');
INSERT INTO events VALUES('shop',19,X'01a293347db67272a0faa409618c0b64','redemption.refunded',4070908800000000,'ann','{"order_id":"paid","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"36.00","promotions":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","amount":"10.00","code":"5QSGJ6PT"}]}');
INSERT INTO events VALUES('shop',20,X'01a293347dbb73eebf441a13f1a27f51','redemption.held',4070908800000000,'bo','{"order_id":"held","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","amount":"10.00","code":"9Z3NTRTJ"}]}');
INSERT INTO events VALUES('shop',21,X'01a293347dc170fcadfa95803a787a8d','redemption.committed',4070908800000000,'cy','{"order_id":"released","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","amount":"10.00","code":"ENFC2BRM"}]}');
INSERT INTO events VALUES('shop',22,X'01a293347dc57254862a22a973f0790e','redemption.released',4070908800000000,'cy','{"order_id":"released","currency":"EUR","subtotal":"100.00","shipping_subtotal":"0.00","discount":"10.00","total":"90.00","refunded":"0.00","promotions":[{"promotion_id":"01a29334-7cf3-703a-a92d-ed575847844d","amount":"10.00","code":"ENFC2BRM"}]}');
INSERT INTO events VALUES('shop',23,X'01a293347dca72d4a759229a17aa6ddd','offer.created',4070908800000000,NULL,'{"id":"01a29334-7dca-72d4-a759-2299ba39c7e3","status":"ACTIVE"}');
INSERT INTO events VALUES('shop',24,X'01a293347dd174aba310ec4b0e5d04f3','offer.updated',4070908800000000,NULL,'{"id":"01a29334-7dca-72d4-a759-2299ba39c7e3","status":"ACTIVE"}');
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
INSERT INTO sales_totals VALUES('shop',X'00000000000000000000000000000000',900,1797765300000000,'EUR',1,600,5400);
INSERT INTO sales_totals VALUES('shop',X'00000000000000000000000000000000',86400,1797724800000000,'EUR',1,600,5400);
INSERT INTO sales_totals VALUES('shop',X'01a293347cf3703aa92ded575847844d',900,1797765300000000,'EUR',1,600,5400);
INSERT INTO sales_totals VALUES('shop',X'01a293347cf3703aa92ded575847844d',86400,1797724800000000,'EUR',1,600,5400);
CREATE TABLE promotion_milestones (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    progress TEXT,
    due_at INTEGER,
    PRIMARY KEY (merchant_id, promotion_id)
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_milestones VALUES('shop',X'01a293347cf3703aa92ded575847844d','STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d00736b8b30d27365dc416b','STARTED',221845392000000000);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d2375d887d5bd1a7d608985','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d4973dea8bfdddc215331fd','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d5a7078a77f2e291391a4da','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d6c7701a3b4cd484da53c39','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d747156b13bb71a2ef0c20f','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d8076699e8a8613370b4bb9','NOT_STARTED',NULL);
INSERT INTO promotion_milestones VALUES('shop',X'01a293347d88716b817e6ffdeefe4b54','NOT_STARTED',NULL);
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
INSERT INTO webhooks VALUES('shop',X'01a293347cef747d8310a86f60cb23a5','http://127.0.0.1:36379/',' offer.created ',X'033fd6c811ece43f10ada71ac3fb57889f70113fac3f9e5fcf039111dba8d79d',1797766020335320,0,NULL,'',0,NULL,1797766021257743,NULL);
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
INSERT INTO webhook_deliveries VALUES('shop',23,X'01a293347cef747d8310a86f60cb23a5','DELIVERED',1,1797766020552913,NULL,1797766021257703,200,'');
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
COMMIT;
