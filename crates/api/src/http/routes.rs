//! Every route, declared once. The router and the OpenAPI document are both made from this.

use axum::http::Method;
use haggle_proto::pricing_service_server::PricingService;
use haggle_proto::promotion_service_server::PromotionService;
use haggle_proto::redemption_service_server::RedemptionService;

use super::route::Route;
use crate::Api;

const GET: Method = Method::GET;
const POST: Method = Method::POST;
const PATCH: Method = Method::PATCH;
const DELETE: Method = Method::DELETE;

/// A route that answers with the handler's reply as JSON, or in another named way.
macro_rules! route {
    ($method:ident $path:literal => $handler:ident) => {
        route!($method $path => $handler as json)
    };
    ($method:ident $path:literal => $handler:ident as $reply:ident) => {
        Route::$reply($method, $path, |api: Api, request| async move { api.$handler(request).await })
    };
}

pub(super) fn all() -> Vec<Route> {
    vec![
        route!(POST "/api/quotes" => quote_cart),
        route!(POST "/api/quotes/available" => list_available_promotions),
        route!(POST "/api/promotions" => create_promotion).body("promotion"),
        route!(GET "/api/promotions" => list_promotions),
        route!(GET "/api/promotions/{id}" => get_promotion),
        route!(PATCH "/api/promotions/{id}" => update_promotion).body("promotion"),
        route!(DELETE "/api/promotions/{id}" => delete_promotion),
        route!(POST "/api/promotions/{id}/activate" => activate_promotion),
        route!(POST "/api/promotions/{id}/pause" => pause_promotion),
        route!(POST "/api/promotions/{id}/expire" => expire_promotion),
        route!(POST "/api/promotions/{id}/archive" => archive_promotion),
        route!(POST "/api/promotions/{id}/unarchive" => unarchive_promotion),
        route!(POST "/api/promotions/{id}/clone" => clone_promotion),
        route!(POST "/api/promotions/{id}/codes" => generate_codes as progress),
        route!(GET "/api/promotions/{id}/codes" => list_codes),
        route!(GET "/api/promotions/{id}/codes/export" => export_codes as csv),
        route!(GET "/api/promotions/{id}/report" => get_promotion_report),
        route!(GET "/api/promotions/{id}/history" => list_promotion_history),
        route!(POST "/api/redemptions" => redeem),
        route!(GET "/api/redemptions" => list_redemptions),
        route!(GET "/api/redemptions/{order_id}" => get_redemption),
        route!(POST "/api/redemptions/{order_id}/commit" => commit),
        route!(POST "/api/redemptions/{order_id}/release" => release),
        route!(POST "/api/redemptions/{order_id}/refund" => refund),
    ]
}
