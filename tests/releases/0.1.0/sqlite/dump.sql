PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE __diesel_schema_migrations (
       version VARCHAR(50) PRIMARY KEY NOT NULL,
       run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);
INSERT INTO __diesel_schema_migrations VALUES('0001','2026-12-20 03:49:41');
INSERT INTO __diesel_schema_migrations VALUES('0002','2026-12-20 03:49:41');
INSERT INTO __diesel_schema_migrations VALUES('0003','2026-12-20 03:49:41');
INSERT INTO __diesel_schema_migrations VALUES('0004','2026-12-20 03:49:41');
CREATE TABLE change_clock (stamp INTEGER NOT NULL) STRICT;
INSERT INTO change_clock VALUES(24);
CREATE TABLE merchants (
    id TEXT PRIMARY KEY CHECK (length(id) BETWEEN 1 AND 64),
    revision INTEGER NOT NULL,
    promotions_created INTEGER NOT NULL DEFAULT 0,
    stamp INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
INSERT INTO merchants VALUES('shop',9,4,15);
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
INSERT INTO api_keys VALUES('hg_dq2hC9gOfeic8cAC',X'95f244c1b1e4f33d9496e8c8530ad083b5bdd16bb6a7052b82d23eecd7cbe2a2','','["shop"]',NULL,1797738581084775,NULL,NULL);
INSERT INTO api_keys VALUES('hg_dlio58iZThehBHYI',X'21eee731dc56fd3344b173a399b19746ee3dc082aa5650836df74e93673938e3','','["shop"]','["quote:create"]',1797738581101979,1797738581112760,4);
CREATE TABLE promotions (
    merchant_id TEXT NOT NULL REFERENCES merchants,
    id BLOB NOT NULL,
    revision INTEGER NOT NULL,
    stage TEXT NOT NULL CHECK (stage IN ('DRAFT', 'PUBLISHED', 'PAUSED')),
    archived INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('STANDARD', 'BUY_GET')),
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
    PRIMARY KEY (merchant_id, id)
) STRICT;
INSERT INTO promotions VALUES('shop',X'01a29191cc8474db966ef360b679202a',1,'PUBLISHED',0,'STANDARD','CODE',NULL,'{"en":"Ten off"}','{}','TEN OFF',1,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',10,1,'500',NULL,NULL,0,0,1797738581124797,1797738581124797,NULL);
INSERT INTO promotions VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',3,'PUBLISHED',0,'BUY_GET','CODE','Bike-1','{"en":"Bikes; ''quoted'' 100%","vi":"Giảm giá 🚲"}','{"en":"Two\nlines"}','BIKES; ''QUOTED'' 100% GIẢM GIÁ 🚲',1,4,1,'north','["Kiosk","Uber Eats"]',-1,221845392000000000,'Asia/Ho_Chi_Minh','["SUNDAY","MONDAY"]','[["22:00","02:00"]]',2147483647,2,'1000000000000.000','0.010','10000',1,0,1797738581133467,1797738581142183,NULL);
INSERT INTO promotions VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636',5,'DRAFT',1,'BUY_GET','CODE',NULL,'{"en":"Bikes; ''quoted'' 100% (copy)","vi":"Giảm giá 🚲 (copy)"}','{"en":"Two\nlines"}','BIKES; ''QUOTED'' 100% (COPY) GIẢM GIÁ 🚲 (COPY)',1,4,1,'north','["Kiosk","Uber Eats"]',-1,221845392000000000,'Asia/Ho_Chi_Minh','["SUNDAY","MONDAY"]','[["22:00","02:00"]]',2147483647,2,'1000000000000.000','0.010','10000',1,0,1797738581148880,1797738581156652,NULL);
INSERT INTO promotions VALUES('shop',X'01a29191ccae75fd97833ef56ad6a2b0',7,'DRAFT',0,'STANDARD','AUTOMATIC',NULL,'{"en":"Deleted"}','{}','DELETED',0,0,0,NULL,'[]',NULL,NULL,NULL,'[]','[]',NULL,NULL,NULL,NULL,NULL,0,0,1797738581166276,1797738581166276,1797738581174627);
CREATE TABLE promotion_methods (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    value_type TEXT CHECK (value_type IN ('PERCENTAGE', 'FIXED')),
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
    CHECK (currency IS NOT NULL OR value IS NULL OR value_type <> 'FIXED'),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_methods VALUES('shop',X'01a29191cc8474db966ef360b679202a','FIXED','10','EUR',NULL,'ORDER','ACROSS',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29191cc8d7286ac9633367bb16076','FIXED','0.0001','KWD','12345678.90123456789012345678','ITEMS','ACROSS','2.50',NULL,'100000000',NULL,'10.5','0.25',3,1,1,NULL);
INSERT INTO promotion_methods VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636','FIXED','0.0001','KWD','12345678.90123456789012345678','ITEMS','ACROSS','2.50',NULL,'100000000',NULL,'10.5','0.25',3,1,1,NULL);
CREATE TABLE promotion_rules (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    id BLOB NOT NULL,
    context TEXT NOT NULL CHECK (context IN ('ELIGIBILITY', 'SOURCE', 'TARGET')),
    position INTEGER NOT NULL,
    attribute TEXT NOT NULL CHECK (attribute <> ''),
    operator TEXT NOT NULL CHECK (operator IN
        ('EQ', 'NE', 'GT', 'GTE', 'LT', 'LTE', 'BETWEEN', 'IN', 'NOT_IN', 'EXISTS', 'NOT_EXISTS')),
    data_type TEXT NOT NULL CHECK (data_type IN ('TEXT', 'NUMBER', 'BOOLEAN', 'TIMESTAMP')),
    operands TEXT NOT NULL,
    priority INTEGER NOT NULL,
    deleted_at INTEGER,
    CHECK ((operands = '[]') = (operator IN ('EXISTS', 'NOT_EXISTS'))),
    PRIMARY KEY (merchant_id, promotion_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
INSERT INTO promotion_rules VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',X'01a29191cc8e7738a8a3d6b5d3c0127a','ELIGIBILITY',0,'customer.since','LT','TIMESTAMP','["2026-01-01T00:00:00Z"]',7,1797738581142183);
INSERT INTO promotion_rules VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',X'01a29191cc8e7738a8a3d6b6d11d1b42','SOURCE',0,'item.group_ids','NOT_IN','TEXT','["b","a\"\\"]',0,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',X'01a29191cc8e7738a8a3d6b7a595410c','TARGET',0,'colour','EXISTS','TEXT','[]',0,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636',X'01a29191cc9e77dcaeefb4f503623512','SOURCE',0,'item.group_ids','NOT_IN','TEXT','["b","a\"\\"]',0,NULL);
INSERT INTO promotion_rules VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636',X'01a29191cc9e77dcaeefb4f60027755d','TARGET',0,'colour','EXISTS','TEXT','[]',0,NULL);
CREATE TABLE promotion_names (
    merchant_id TEXT NOT NULL,
    name TEXT NOT NULL,
    location_id TEXT NOT NULL,
    language TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    PRIMARY KEY (merchant_id, name, location_id, language),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_names VALUES('shop','BIKES; ''QUOTED'' 100%','north','en',X'01a29191cc8d7286ac9633367bb16076');
INSERT INTO promotion_names VALUES('shop','GIẢM GIÁ 🚲','north','vi',X'01a29191cc8d7286ac9633367bb16076');
INSERT INTO promotion_names VALUES('shop','BIKES; ''QUOTED'' 100% (COPY)','north','en',X'01a29191cc9e77dcaeefb4f411b3f636');
INSERT INTO promotion_names VALUES('shop','GIẢM GIÁ 🚲 (COPY)','north','vi',X'01a29191cc9e77dcaeefb4f411b3f636');
CREATE TABLE code_batches (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    promotion_id BLOB NOT NULL,
    size INTEGER NOT NULL CHECK (size > 0),
    state TEXT NOT NULL CHECK (state IN ('OPEN', 'FINISHED')),
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO code_batches VALUES('shop',X'01a29191ccbe71259ee2776b84e50f73',X'01a29191cc8474db966ef360b679202a',4,'FINISHED',1797738581191366);
CREATE TABLE codes (
    merchant_id TEXT NOT NULL,
    code TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    batch_id BLOB,
    order_id TEXT CHECK (order_id IS NULL OR batch_id IS NOT NULL),
    PRIMARY KEY (merchant_id, code)
) STRICT, WITHOUT ROWID;
INSERT INTO codes VALUES('shop','B8YZT3KZ',X'01a29191cc8474db966ef360b679202a',X'01a29191ccbe71259ee2776b84e50f73','paid');
INSERT INTO codes VALUES('shop','BIKE-1',X'01a29191cc8d7286ac9633367bb16076',NULL,NULL);
INSERT INTO codes VALUES('shop','GGR6X3CR',X'01a29191cc8474db966ef360b679202a',X'01a29191ccbe71259ee2776b84e50f73','held');
INSERT INTO codes VALUES('shop','T9BBNEFM',X'01a29191cc8474db966ef360b679202a',X'01a29191ccbe71259ee2776b84e50f73',NULL);
INSERT INTO codes VALUES('shop','XM76B38E',X'01a29191cc8474db966ef360b679202a',X'01a29191ccbe71259ee2776b84e50f73',NULL);
CREATE TABLE promotion_usage (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    spent INTEGER NOT NULL CHECK (spent >= 0),
    currency TEXT,
    total_limit INTEGER,
    budget INTEGER,
    version INTEGER NOT NULL,
    stamp INTEGER,
    CONSTRAINT limit_on_total CHECK (uses <= total_limit),
    CONSTRAINT limit_on_budget CHECK (spent <= budget),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
INSERT INTO promotion_usage VALUES('shop',X'01a29191cc8474db966ef360b679202a',2,1600,'EUR',10,50000,5,20);
INSERT INTO promotion_usage VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',0,0,'KWD',2147483647,1000000000000000,0,7);
INSERT INTO promotion_usage VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636',0,0,'KWD',2147483647,1000000000000000,0,9);
INSERT INTO promotion_usage VALUES('shop',X'01a29191ccae75fd97833ef56ad6a2b0',0,0,NULL,NULL,NULL,0,NULL);
CREATE TABLE promotion_history (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    revision INTEGER NOT NULL,
    happened_at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    event TEXT NOT NULL,
    changes TEXT NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, revision),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
INSERT INTO promotion_history VALUES('shop',X'01a29191cc8474db966ef360b679202a',1,1797738581124797,'key:hg_dq2hC9gOfeic8cAC','CREATED','[["status","","ACTIVE"],["name","","en: Ten off"],["trigger","","CODE"],["stackable","","true"],["limits.total","","10"],["limits.per_customer","","1"],["limits.budget","","500"],["method.type","","FIXED"],["method.value","","10"],["method.currency","","EUR"],["method.target","","ORDER"],["method.allocation","","ACROSS"]]');
INSERT INTO promotion_history VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',2,1797738581133467,'key:hg_dq2hC9gOfeic8cAC','CREATED','[["status","","ACTIVE"],["name","","en: Bikes; ''quoted'' 100%; vi: Giảm giá 🚲"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["code","","Bike-1"],["stackable","","true"],["priority","","-3"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["eligibility_rules","","customer.since is under 2026-01-01T00:00:00Z"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]');
INSERT INTO promotion_history VALUES('shop',X'01a29191cc8d7286ac9633367bb16076',3,1797738581142183,'key:hg_dq2hC9gOfeic8cAC','UPDATED','[["priority","-3","4"],["eligibility_rules","customer.since is under 2026-01-01T00:00:00Z",""]]');
INSERT INTO promotion_history VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636',4,1797738581148880,'key:hg_dq2hC9gOfeic8cAC','CREATED','[["status","","DRAFT"],["name","","en: Bikes; ''quoted'' 100% (copy); vi: Giảm giá 🚲 (copy)"],["description","","en: Two\nlines"],["type","","BUY_GET"],["trigger","","CODE"],["stackable","","true"],["priority","","4"],["tax_inclusive","","true"],["location_id","","north"],["channels","","Kiosk, Uber Eats"],["schedule.starts_at","","1969-12-31T23:59:59.999999Z"],["schedule.ends_at","","9000-01-01T00:00:00Z"],["schedule.time_zone","","Asia/Ho_Chi_Minh"],["schedule.days","","SUNDAY, MONDAY"],["schedule.hours","","22:00 to 02:00"],["limits.total","","2147483647"],["limits.per_customer","","2"],["limits.budget","","1000000000000.000"],["minimum.amount","","0.010"],["minimum.quantity","","10000"],["minimum.after_discounts","","true"],["method.type","","FIXED"],["method.value","","0.0001"],["method.currency","","KWD"],["method.exchange_rate","","12345678.90123456789012345678"],["method.target","","ITEMS"],["method.allocation","","ACROSS"],["method.max_quantity","","2.50"],["method.max_amount","","100000000"],["method.source_amount","","10.5"],["method.target_quantity","","0.25"],["method.max_sets","","3"],["method.source_rules","","item.group_ids is none of \"b\", \"a\\\"\\\\\""],["method.target_rules","","colour is present"]]');
INSERT INTO promotion_history VALUES('shop',X'01a29191cc9e77dcaeefb4f411b3f636',5,1797738581156652,'key:hg_dq2hC9gOfeic8cAC','ARCHIVED','[["status","DRAFT","ARCHIVED"]]');
INSERT INTO promotion_history VALUES('shop',X'01a29191ccae75fd97833ef56ad6a2b0',6,1797738581166276,'key:hg_dq2hC9gOfeic8cAC','CREATED','[["status","","DRAFT"],["name","","en: Deleted"],["trigger","","AUTOMATIC"]]');
INSERT INTO promotion_history VALUES('shop',X'01a29191ccae75fd97833ef56ad6a2b0',7,1797738581174627,'key:hg_dq2hC9gOfeic8cAC','DELETED','[]');
INSERT INTO promotion_history VALUES('shop',X'01a29191cc8474db966ef360b679202a',9,1797738581191366,'key:hg_dq2hC9gOfeic8cAC','CODES_GENERATED','[["codes","0","4"]]');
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
    expires_at INTEGER,
    CHECK (status <> 'HELD' OR expires_at IS NOT NULL),
    PRIMARY KEY (merchant_id, order_id)
) STRICT;
INSERT INTO redemptions VALUES('shop','paid',2,'COMMITTED','ann','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29191-cc84-74db-966e-f360b679202a","code":"B8YZT3KZ","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'9c4c8d356068faa9a8abc162d6754e7d6167276ac00d875b72a346db6cbb4d64','[0,10000]',5400,1797738581213457,NULL);
INSERT INTO redemptions VALUES('shop','held',1,'HELD','bo','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29191-cc84-74db-966e-f360b679202a","code":"GGR6X3CR","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'c957c48c73d0faf91c59f3338b00fe0db85e91ec0d9ac8dac9dbc25889f74ab5','[]',9000,1797738581223712,4070908800000000);
INSERT INTO redemptions VALUES('shop','released',2,'RELEASED','cy','EUR','{"lines":[["l0",false,10000,6000],["l1",false,10000,4000]],"applied":[{"promotion_id":"01a29191-cc84-74db-966e-f360b679202a","code":"T9BBNEFM","single_use":true,"name":{"en":"Ten off"},"shares":[[0,10000,600],[1,10000,400]]}],"rejected":[]}',X'809d4589aff658dacc3fc52c10c78790d5ec30f3d673e746d70f7ff230e0af8b','[]',9000,1797738581238178,NULL);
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
INSERT INTO redemption_uses VALUES('shop','held',X'01a29191cc8474db966ef360b679202a','GGR6X3CR',1000,1,1797738581223712);
INSERT INTO redemption_uses VALUES('shop','paid',X'01a29191cc8474db966ef360b679202a','B8YZT3KZ',600,1,1797738581213457);
INSERT INTO redemption_uses VALUES('shop','released',X'01a29191cc8474db966ef360b679202a','T9BBNEFM',1000,0,1797738581238178);
CREATE TABLE customer_usage (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    allowed INTEGER,
    CONSTRAINT limit_per_customer CHECK (uses <= allowed),
    PRIMARY KEY (merchant_id, customer_id, promotion_id)
) STRICT, WITHOUT ROWID;
INSERT INTO customer_usage VALUES('shop','ann',X'01a29191cc8474db966ef360b679202a',1,1);
INSERT INTO customer_usage VALUES('shop','bo',X'01a29191cc8474db966ef360b679202a',1,1);
INSERT INTO customer_usage VALUES('shop','cy',X'01a29191cc8474db966ef360b679202a',0,1);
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
INSERT INTO refunds VALUES('shop','paid','r1','EUR','[["l1",10000,3600]]',1797738581217746,0);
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
INSERT INTO offers VALUES('shop',X'01a29191cd0473bd96e8a42faf59059b',1,'Autumn Tune-Up','Brakes and gears.','OTHER','15% off a bike service','',NULL,'2099-01-01','','ACTIVE','["VIP"]','',X'01a29191cc8474db966ef360b679202a','key:hg_dq2hC9gOfeic8cAC',1797738581251094,1797738581262861);
CREATE TABLE offer_tags (
    merchant_id TEXT NOT NULL,
    offer_id BLOB NOT NULL,
    tag TEXT NOT NULL,
    PRIMARY KEY (merchant_id, offer_id, tag),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
) STRICT;
INSERT INTO offer_tags VALUES('shop',X'01a29191cd0473bd96e8a42faf59059b','VIP');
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
INSERT INTO offer_images VALUES('shop',X'01a29191cd0473bd96e8a42faf59059b',X'01a29191cd0a71d5b3e0474556a7a256','photo.jpg','image/jpeg',26,1,0);
CREATE TABLE loose_files (
    merchant_id TEXT NOT NULL,
    image_id BLOB NOT NULL,
    sweep_after INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, image_id)
) STRICT;
INSERT INTO loose_files VALUES('shop',X'e1723fbcf828fd9a558e56fd3301274d',4070908800000000);
CREATE TABLE sign_ins (
    token_hash BLOB PRIMARY KEY,
    key_id TEXT NOT NULL REFERENCES api_keys,
    merchant_id TEXT NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;
INSERT INTO sign_ins VALUES(X'61b3143de36a83a7c8d06676639a7316413a59b65ff16f64d5bb387dc5bd24be','hg_dq2hC9gOfeic8cAC','shop',4070908800000000);
CREATE VIEW change_horizon AS SELECT stamp + 1 AS settled, stamp + 1 AS unborn FROM change_clock;
CREATE INDEX merchants_by_stamp ON merchants (stamp);
CREATE INDEX api_keys_by_stamp ON api_keys (stamp) WHERE stamp IS NOT NULL;
CREATE INDEX promotions_by_revision ON promotions (merchant_id, revision, id);
CREATE INDEX promotions_by_age ON promotions (merchant_id, created_at, id) WHERE deleted_at IS NULL;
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
COMMIT;
