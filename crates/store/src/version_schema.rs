//! The columns of `promotions` that are about its version, since Diesel takes at most 32 at once.

diesel::table! {
    use diesel::sql_types::*;
    use crate::columns::sql::*;

    #[sql_name = "promotions"]
    latest_versions (merchant_id, id) {
        merchant_id -> Text,
        id -> Id,
        revision -> BigInt,
        created_at -> Instant,
        updated_at -> Instant,
        deleted_at -> Nullable<Instant>,
        version -> Nullable<BigInt>,
        versioned_in -> Nullable<BigInt>,
    }
}
