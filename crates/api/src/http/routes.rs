//! Every route, declared once. The router and the OpenAPI document are both made from this.

use axum::http::Method;
use haggle_proto::agent_service_server::AgentService;
use haggle_proto::event_service_server::EventService;
use haggle_proto::journal_service_server::JournalService;
use haggle_proto::offer_service_server::OfferService;
use haggle_proto::pricing_service_server::PricingService;
use haggle_proto::promotion_service_server::PromotionService;
use haggle_proto::redemption_service_server::RedemptionService;
use haggle_proto::webhook_service_server::WebhookService;

use super::route::Route;
use crate::Api;

const GET: Method = Method::GET;
const POST: Method = Method::POST;
const PUT: Method = Method::PUT;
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
        route!(POST "/api/quotes" => quote_cart_as_json as written),
        route!(POST "/api/prices" => price_products_as_json as written),
        route!(POST "/api/quotes/available" => list_available_promotions),
        route!(POST "/api/simulations" => simulate),
        route!(POST "/api/promotions" => create_promotion).body("promotion"),
        route!(GET "/api/promotions" => list_promotions),
        route!(GET "/api/promotions/export" => export_promotions as export),
        route!(POST "/api/promotions/import" => import_promotions),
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
        route!(POST "/api/promotions/{id}/codes/import" => import_codes as progress),
        route!(POST "/api/promotions/{id}/codes/disable" => disable_codes),
        route!(GET "/api/codes/{code}" => get_code),
        route!(GET "/api/promotions/{id}/codes" => list_codes),
        route!(GET "/api/promotions/{id}/codes/export" => export_codes as csv),
        route!(GET "/api/promotions/{id}/report" => get_promotion_report),
        route!(GET "/api/promotions/{id}/history" => list_promotion_history),
        route!(GET "/api/promotions/{id}/lift" => get_promotion_lift),
        route!(GET "/api/report" => get_report),
        route!(GET "/api/journal" => list_journal),
        route!(GET "/api/journal/export" => export_journal as csv),
        route!(GET "/api/journal/summary" => summarize_journal),
        route!(POST "/api/redemptions" => redeem),
        route!(GET "/api/redemptions" => list_redemptions),
        route!(GET "/api/redemptions/{order_id}" => get_redemption),
        route!(POST "/api/redemptions/{order_id}/commit" => commit),
        route!(POST "/api/redemptions/{order_id}/release" => release),
        route!(POST "/api/redemptions/{order_id}/refund" => refund),
        route!(POST "/api/redemptions/{order_id}/amend" => amend),
        route!(POST "/api/redemptions/{order_id}/return" => r#return),
        route!(POST "/api/sales" => record_sale),
        route!(POST "/api/customers/erase" => erase_customer),
        route!(POST "/api/offers/list" => list_offers),
        route!(POST "/api/offers" => create_offer).body("offer"),
        route!(GET "/api/offers/{id}" => get_offer),
        route!(PUT "/api/offers/{id}" => update_offer).body("offer"),
        route!(DELETE "/api/offers/{id}" => delete_offer),
        route!(POST "/api/offers/{id}/images/upload" => upload_image),
        route!(GET "/api/offers/{id}/images/{image_id}/serve" => get_image as image),
        route!(DELETE "/api/offers/{id}/images/{image_id}" => delete_image),
        route!(POST "/api/offers/{id}/images/{image_id}/set-primary" => set_primary_image),
        route!(PUT "/api/offers/{id}/images/reorder" => reorder_images),
        route!(GET "/api/events" => list_events),
        route!(GET "/api/events/watch" => watch_events as lines),
        route!(POST "/api/webhooks" => create_webhook),
        route!(GET "/api/webhooks" => list_webhooks),
        route!(GET "/api/webhooks/{id}" => get_webhook),
        route!(DELETE "/api/webhooks/{id}" => delete_webhook),
        route!(GET "/api/webhooks/{id}/deliveries" => list_deliveries),
        route!(POST "/api/webhooks/{id}/retry" => retry_deliveries),
        route!(POST "/api/agent/context" => get_agent_context),
        route!(POST "/api/agent/call" => call_tool),
    ]
}
