//! The tables, as both databases have them. `migrations/postgres` says what each is for.

macro_rules! tables {
    ($($name:ident $key:tt $columns:tt)+) => {
        $(diesel::table! {
            use diesel::sql_types::*;
            #[allow(unused_imports)]
            use crate::columns::sql::*;

            $name $key $columns
        })+
        diesel::allow_tables_to_appear_in_same_query!($($name),+);

        /// Calls a macro with every table and its columns.
        macro_rules! with_tables {
            ($callback:ident) => { $callback! { $($name $columns)+ } };
        }
        pub(crate) use with_tables;
    };
}

tables! {
    change_clock (stamp) {
        stamp -> BigInt,
    }

    change_snapshot (life) {
        life -> BigInt,
        snapshot -> Text,
    }

    merchants (id) {
        id -> Text,
        revision -> BigInt,
        promotions_created -> BigInt,
        stamp -> BigInt,
        followed_revision -> BigInt,
    }

    api_keys (id) {
        id -> Text,
        secret_hash -> Binary,
        name -> Text,
        merchant_ids -> Text,
        permissions -> Nullable<Text>,
        created_at -> Instant,
        revoked_at -> Nullable<Instant>,
        stamp -> Nullable<BigInt>,
    }

    promotions (merchant_id, id) {
        merchant_id -> Text,
        id -> Id,
        revision -> BigInt,
        stage -> Text,
        archived -> Bool,
        kind -> Text,
        triggered_by -> Text,
        code -> Nullable<Text>,
        name -> Text,
        description -> Text,
        search_text -> Text,
        stackable -> Bool,
        priority -> Integer,
        tax_inclusive -> Bool,
        location_id -> Nullable<Text>,
        channels -> Text,
        starts_at -> Nullable<Instant>,
        ends_at -> Nullable<Instant>,
        time_zone -> Nullable<Text>,
        days -> Text,
        hours -> Text,
        total_limit -> Nullable<Integer>,
        per_customer_limit -> Nullable<Integer>,
        budget -> Nullable<Exact>,
        minimum_amount -> Nullable<Exact>,
        minimum_quantity -> Nullable<Exact>,
        minimum_after_discounts -> Bool,
        eligibility_rules_count -> Integer,
        created_at -> Instant,
        updated_at -> Instant,
        deleted_at -> Nullable<Instant>,
        additions -> Nullable<Text>,

    }

    promotion_versions (merchant_id, promotion_id, replaced_in) {
        merchant_id -> Text,
        promotion_id -> Id,
        replaced_in -> BigInt,
        since -> BigInt,
        version -> BigInt,
        revision -> BigInt,
        created_at -> Instant,
        updated_at -> Instant,
        stage -> Text,
        archived -> Bool,
        definition -> Text,
    }

    promotion_version_keys (merchant_id, lookup_key, replaced_in, promotion_id) {
        merchant_id -> Text,
        lookup_key -> BigInt,
        replaced_in -> BigInt,
        promotion_id -> Id,
        since -> BigInt,
    }

    promotion_methods (merchant_id, promotion_id) {
        merchant_id -> Text,
        promotion_id -> Id,
        value_type -> Nullable<Text>,
        value -> Nullable<Exact>,
        currency -> Nullable<Text>,
        exchange_rate -> Nullable<Exact>,
        target -> Nullable<Text>,
        allocation -> Nullable<Text>,
        max_quantity -> Nullable<Exact>,
        max_quantity_per_item -> Nullable<Exact>,
        max_amount -> Nullable<Exact>,
        source_quantity -> Nullable<Exact>,
        source_amount -> Nullable<Exact>,
        target_quantity -> Nullable<Exact>,
        max_sets -> Nullable<Integer>,
        source_rules_count -> Integer,
        target_rules_count -> Integer,
        deleted_at -> Nullable<Instant>,
    }

    promotion_rules (merchant_id, promotion_id, id) {
        merchant_id -> Text,
        promotion_id -> Id,
        id -> Id,
        context -> Text,
        position -> Integer,
        attribute -> Nullable<Text>,
        operator -> Nullable<Text>,
        data_type -> Nullable<Text>,
        operands -> Text,
        priority -> Integer,
        deleted_at -> Nullable<Instant>,
        additions -> Nullable<Text>,
    }

    promotion_names (merchant_id, name, location_id, language) {
        merchant_id -> Text,
        name -> Text,
        location_id -> Text,
        language -> Text,
        promotion_id -> Id,
    }

    code_batches (merchant_id, id) {
        merchant_id -> Text,
        id -> Id,
        promotion_id -> Id,
        size -> Integer,
        state -> Text,
        updated_at -> Instant,
        shape -> Nullable<Text>,
        disabled -> Bool,
        has_terms -> Bool,
    }

    codes (merchant_id, code) {
        merchant_id -> Text,
        code -> Text,
        promotion_id -> Id,
        batch_id -> Nullable<Id>,
        order_id -> Nullable<Text>,
        loose -> Nullable<Text>,
        customer_id -> Nullable<Text>,
        expires_at -> Nullable<Instant>,
        disabled -> Bool,
        stamp -> Nullable<BigInt>,
    }

    promotion_usage (merchant_id, promotion_id) {
        merchant_id -> Text,
        promotion_id -> Id,
        uses -> BigInt,
        spent -> BigInt,
        currency -> Nullable<Text>,
        total_limit -> Nullable<BigInt>,
        budget -> Nullable<BigInt>,
        version -> BigInt,
        stamp -> Nullable<BigInt>,
        low_since -> Nullable<BigInt>,
        excess_uses -> BigInt,
        excess_spent -> BigInt,
    }

    promotion_history (merchant_id, promotion_id, revision) {
        merchant_id -> Text,
        promotion_id -> Id,
        revision -> BigInt,
        happened_at -> Instant,
        actor -> Text,
        event -> Text,
        changes -> Text,
        later_event -> Nullable<Text>,
        version -> Nullable<BigInt>,
    }

    redemptions (merchant_id, order_id) {
        merchant_id -> Text,
        order_id -> Text,
        version -> BigInt,
        status -> Text,
        customer_id -> Nullable<Text>,
        currency -> Text,
        quote -> Text,
        cart_hash -> Binary,
        returned -> Text,
        net_total -> BigInt,
        redeemed_at -> Instant,
        expires_at -> Nullable<Instant>,
        repriced_at -> Nullable<Instant>,
        revision -> Nullable<BigInt>,
        aliases -> Nullable<Text>,
        tally -> Nullable<Text>,
        tally_version -> Nullable<BigInt>,
        history -> Nullable<Text>,
        history_version -> Nullable<BigInt>,
    }

    redemption_uses (merchant_id, order_id, promotion_id) {
        merchant_id -> Text,
        order_id -> Text,
        promotion_id -> Id,
        code -> Nullable<Text>,
        amount -> BigInt,
        counted -> Bool,
        redeemed_at -> Instant,
    }

    customer_usage (merchant_id, customer_id, promotion_id) {
        merchant_id -> Text,
        customer_id -> Text,
        promotion_id -> Id,
        uses -> BigInt,
        allowed -> Nullable<Integer>,
        stamp -> Nullable<BigInt>,
    }

    refunds (merchant_id, order_id, refund_id) {
        merchant_id -> Text,
        order_id -> Text,
        refund_id -> Text,
        currency -> Text,
        lines -> Text,
        refunded_at -> Instant,
        superseded -> Bool,
    }

    releases (merchant_id, order_id) {
        merchant_id -> Text,
        order_id -> Text,
        released_at -> Instant,
    }

    customer_orders (merchant_id, customer_id, priced_at, order_id) {
        merchant_id -> Text,
        customer_id -> Text,
        priced_at -> Instant,
        order_id -> Text,
    }

    order_carts (merchant_id, priced_at, order_id) {
        merchant_id -> Text,
        priced_at -> Instant,
        order_id -> Text,
        cart -> Text,
    }

    amendments (merchant_id, order_id, amendment_id) {
        merchant_id -> Text,
        order_id -> Text,
        amendment_id -> Text,
        priced_at -> Instant,
        cart_hash -> Binary,
        discount -> BigInt,
        amended_at -> Instant,
        discount_before -> BigInt,
    }

    order_returns (merchant_id, order_id, return_id) {
        merchant_id -> Text,
        order_id -> Text,
        return_id -> Text,
        priced_at -> Instant,
        request_hash -> Binary,
        currency -> Text,
        amount -> BigInt,
        waived -> BigInt,
        first_paid -> Nullable<BigInt>,
    }

    order_tags (merchant_id, order_id, tag) {
        merchant_id -> Text,
        order_id -> Text,
        tag -> Text,
        redeemed_at -> Instant,
    }

    journal_queue (merchant_id, order_id, version) {
        merchant_id -> Text,
        order_id -> Text,
        version -> BigInt,
        noted_at -> Instant,
        states -> Text,
    }

    journals (merchant_id) {
        merchant_id -> Text,
        last_number -> BigInt,
        closed_until -> Nullable<Instant>,
    }

    journal_entries (merchant_id, booked_at, number) {
        merchant_id -> Text,
        booked_at -> Instant,
        number -> BigInt,
        order_id -> Text,
        kind -> Text,
        change_id -> Text,
        occurred_at -> Instant,
        location_id -> Text,
        figures -> Text,
    }

    promotion_metadata (merchant_id, promotion_id, name) {
        merchant_id -> Text,
        promotion_id -> Id,
        name -> Text,
        value -> Text,
    }

    outbox (merchant_id, id) {
        id -> BigInt,
        merchant_id -> Text,
        event_id -> Id,
        event_type -> Nullable<Text>,
        happened_at -> Instant,
        customer_id -> Nullable<Text>,
        data -> Nullable<Text>,
        sales -> Nullable<Text>,
    }

    event_streams (merchant_id) {
        merchant_id -> Text,
        last_position -> BigInt,
        life -> BigInt,
        pruned_position -> BigInt,
    }

    events (merchant_id, position) {
        merchant_id -> Text,
        position -> BigInt,
        id -> Id,
        event_type -> Text,
        happened_at -> Instant,
        customer_id -> Nullable<Text>,
        data -> Text,
        outbox_id -> Nullable<BigInt>,
        filed_at -> Nullable<Instant>,
    }

    promotion_milestones (merchant_id, promotion_id) {
        merchant_id -> Text,
        promotion_id -> Id,
        progress -> Nullable<Text>,
        due_at -> Nullable<Instant>,
    }

    webhooks (merchant_id, id) {
        merchant_id -> Text,
        id -> Id,
        url -> Text,
        types -> Text,
        secret -> Binary,
        created_at -> Instant,
        failures -> BigInt,
        failing_since -> Nullable<Instant>,
        last_error -> Text,
        disabled -> Bool,
        paused_until -> Nullable<Instant>,
        leased_until -> Instant,
        due_at -> Nullable<Instant>,
    }

    webhook_deliveries (merchant_id, position, webhook_id) {
        merchant_id -> Text,
        position -> BigInt,
        webhook_id -> Id,
        status -> Text,
        attempts -> BigInt,
        queued_at -> Instant,
        next_attempt_at -> Nullable<Instant>,
        last_attempt_at -> Nullable<Instant>,
        response_status -> Nullable<BigInt>,
        error -> Text,
    }

    sales_totals (merchant_id, promotion_id, seconds, starts_at, currency) {
        merchant_id -> Text,
        promotion_id -> Id,
        seconds -> BigInt,
        starts_at -> Instant,
        currency -> Text,
        orders -> BigInt,
        discount -> BigInt,
        revenue -> BigInt,
    }

    offers (merchant_id, id) {
        merchant_id -> Text,
        id -> Id,
        version -> BigInt,
        name -> Text,
        description -> Text,
        offer_type -> Text,
        value -> Text,
        promo_code -> Text,
        valid_from -> Nullable<Text>,
        valid_until -> Nullable<Text>,
        eligibility_notes -> Text,
        status -> Text,
        target_tags -> Text,
        terms_conditions -> Text,
        promotion_id -> Nullable<Id>,
        created_by -> Text,
        created_at -> Instant,
        updated_at -> Instant,
    }

    offer_tags (merchant_id, offer_id, tag) {
        merchant_id -> Text,
        offer_id -> Id,
        tag -> Text,
    }

    offer_images (merchant_id, offer_id, id) {
        merchant_id -> Text,
        offer_id -> Id,
        id -> Id,
        file_name -> Text,
        content_type -> Text,
        file_size -> Integer,
        is_primary -> Bool,
        sort_order -> Integer,
    }

    loose_files (merchant_id, image_id) {
        merchant_id -> Text,
        image_id -> Id,
        sweep_after -> Instant,
    }

    sent_forms (fingerprint) {
        fingerprint -> Binary,
        sent_at -> Instant,
        answered_at -> Nullable<Instant>,
        answer -> Nullable<Binary>,
    }

    sign_ins (token_hash) {
        token_hash -> Binary,
        key_id -> Text,
        merchant_id -> Text,
        expires_at -> Instant,
    }
}
