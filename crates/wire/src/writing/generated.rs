// Written by `cargo xtask codegen`.

use haggle_proto as pb;

use super::{Build, Field, Format, Message, Write};

impl Message for pb::AgentContext {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#prompt_block.write(Field::new(1, r#""prompt_block":"#), out);
        self.r#system_prompt.write(Field::new(2, r#""system_prompt":"#), out);
        self.r#tools.write(Field::new(3, r#""tools":"#), out);
    }
}

impl Message for pb::AvailablePromotion {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#description.write(Field::new(3, r#""description":"#), out);
        self.r#type.write(Field::new(4, r#""type":"#).named(|n| Some(pb::promotion::Type::try_from(n).ok()?.as_str_name())), out);
        self.r#trigger.write(Field::new(5, r#""trigger":"#).named(|n| Some(pb::promotion::Trigger::try_from(n).ok()?.as_str_name())), out);
        self.r#stackable.write(Field::new(6, r#""stackable":"#), out);
        self.r#method.write(Field::new(7, r#""method":"#), out);
        self.r#minimum.write(Field::new(8, r#""minimum":"#), out);
        self.r#schedule.write(Field::new(9, r#""schedule":"#), out);
        self.r#combines_with.write(Field::new(10, r#""combines_with":"#).named(|n| Some(pb::method::Target::try_from(n).ok()?.as_str_name())), out);
        self.r#campaign_id.write(Field::new(11, r#""campaign_id":"#), out);
    }
}

impl Message for pb::CallToolResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#result.write(Field::new(1, r#""result":"#), out);
    }
}

impl Message for pb::Cart {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#currency.write(Field::new(1, r#""currency":"#), out);
        self.r#channel.write(Field::new(2, r#""channel":"#), out);
        self.r#location_id.write(Field::new(3, r#""location_id":"#), out);
        self.r#customer_id.write(Field::new(4, r#""customer_id":"#), out);
        self.r#codes.write(Field::new(5, r#""codes":"#), out);
        self.r#prices_include_tax.write(Field::new(6, r#""prices_include_tax":"#), out);
        self.r#attributes.write(Field::new(7, r#""attributes":"#), out);
        self.r#lines.write(Field::new(8, r#""lines":"#), out);
        self.r#shipping.write(Field::new(9, r#""shipping":"#), out);
        self.r#customer_aliases.write(Field::new(10, r#""customer_aliases":"#), out);
    }
}

impl Message for pb::cart::Line {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#product_id.write(Field::new(2, r#""product_id":"#), out);
        self.r#variant_id.write(Field::new(3, r#""variant_id":"#), out);
        self.r#group_ids.write(Field::new(4, r#""group_ids":"#), out);
        self.r#quantity.write(Field::new(5, r#""quantity":"#), out);
        self.r#unit_price.write(Field::new(6, r#""unit_price":"#), out);
        self.r#tax_rate.write(Field::new(7, r#""tax_rate":"#), out);
        self.r#not_discountable.write(Field::new(8, r#""not_discountable":"#), out);
        self.r#attributes.write(Field::new(9, r#""attributes":"#), out);
    }
}

impl Message for pb::cart::Shipping {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#method.write(Field::new(2, r#""method":"#), out);
        self.r#price.write(Field::new(3, r#""price":"#), out);
        self.r#tax_rate.write(Field::new(4, r#""tax_rate":"#), out);
        self.r#attributes.write(Field::new(5, r#""attributes":"#), out);
    }
}

impl Message for pb::CodeInfo {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#code.write(Field::new(1, r#""code":"#), out);
        self.r#promotion_id.write(Field::new(2, r#""promotion_id":"#), out);
        self.r#status.write(Field::new(3, r#""status":"#).named(|n| Some(pb::code_info::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#order_id.write(Field::new(4, r#""order_id":"#), out);
        self.r#customer_id.write(Field::new(5, r#""customer_id":"#), out);
        self.r#expires_at.write(Field::new(6, r#""expires_at":"#), out);
        self.r#single_use.write(Field::new(7, r#""single_use":"#), out);
        self.r#batch_id.write(Field::new(8, r#""batch_id":"#), out);
        self.r#promotion_status.write(Field::new(9, r#""promotion_status":"#).named(|n| Some(pb::promotion::Status::try_from(n).ok()?.as_str_name())), out);
    }
}

impl Message for pb::Delivery {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#event_id.write(Field::new(2, r#""event_id":"#), out);
        self.r#event_type.write(Field::new(3, r#""event_type":"#), out);
        self.r#status.write(Field::new(4, r#""status":"#).named(|n| Some(pb::delivery::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#attempts.write(Field::new(5, r#""attempts":"#), out);
        self.r#last_attempt_at.write(Field::new(6, r#""last_attempt_at":"#), out);
        self.r#next_attempt_at.write(Field::new(7, r#""next_attempt_at":"#), out);
        self.r#response_status.write(Field::new(8, r#""response_status":"#), out);
        self.r#error.write(Field::new(9, r#""error":"#), out);
    }
}

impl Message for pb::DisableCodesResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#disabled.write(Field::new(1, r#""disabled":"#), out);
    }
}

impl Message for pb::EraseCustomerResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#orders.write(Field::new(1, r#""orders":"#), out);
        self.r#linked_ids.write(Field::new(2, r#""linked_ids":"#), out);
        self.r#rules.write(Field::new(3, r#""rules":"#), out);
    }
}

impl Message for pb::erase_customer_response::RuleMention {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#field.write(Field::new(2, r#""field":"#), out);
        self.r#attribute.write(Field::new(3, r#""attribute":"#), out);
        self.r#customer_id.write(Field::new(4, r#""customer_id":"#), out);
    }
}

impl Message for pb::Event {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#type.write(Field::new(2, r#""type":"#), out);
        self.r#timestamp.write(Field::new(3, r#""timestamp":"#), out);
        self.r#data.write(Field::new(4, r#""data":"#), out);
    }
}

impl Message for pb::ExportCodesChunk {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#csv.write(Field::new(1, r#""csv":"#), out);
    }
}

impl Message for pb::ExportJournalChunk {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#csv.write(Field::new(1, r#""csv":"#), out);
    }
}

impl Message for pb::ExportPromotionsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotions.write(Field::new(1, r#""promotions":"#), out);
        self.r#etag.write(Field::new(2, r#""etag":"#), out);
        self.r#unchanged.write(Field::new(3, r#""unchanged":"#), out);
    }
}

impl Message for pb::GenerateCodesProgress {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#batch_id.write(Field::new(1, r#""batch_id":"#), out);
        self.r#count.write(Field::new(2, r#""count":"#), out);
        self.r#generated.write(Field::new(3, r#""generated":"#), out);
        self.r#done.write(Field::new(4, r#""done":"#), out);
    }
}

impl Message for pb::HistoryEntry {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#at.write(Field::new(1, r#""at":"#), out);
        self.r#actor.write(Field::new(2, r#""actor":"#), out);
        self.r#action.write(Field::new(3, r#""action":"#).named(|n| Some(pb::history_entry::Action::try_from(n).ok()?.as_str_name())), out);
        self.r#changes.write(Field::new(4, r#""changes":"#), out);
        self.r#version.write(Field::new(5, r#""version":"#), out);
    }
}

impl Message for pb::history_entry::Change {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#field.write(Field::new(1, r#""field":"#), out);
        self.r#before.write(Field::new(2, r#""before":"#), out);
        self.r#after.write(Field::new(3, r#""after":"#), out);
    }
}

impl Message for pb::Image {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#offer_id.write(Field::new(2, r#""offer_id":"#), out);
        self.r#url.write(Field::new(3, r#""url":"#), out);
        self.r#file_name.write(Field::new(4, r#""file_name":"#), out);
        self.r#content_type.write(Field::new(5, r#""content_type":"#), out);
        self.r#file_size.write(Field::new(6, r#""file_size":"#), out);
        self.r#is_primary.write(Field::new(7, r#""is_primary":"#), out);
        self.r#sort_order.write(Field::new(8, r#""sort_order":"#), out);
    }
}

impl Message for pb::ImageChunk {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#image.write(Field::new(1, r#""image":"#), out);
        self.r#data.write(Field::new(2, r#""data":"#), out);
        self.r#redirect_url.write(Field::new(3, r#""redirect_url":"#), out);
    }
}

impl Message for pb::ImportCodesProgress {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#batch_id.write(Field::new(1, r#""batch_id":"#), out);
        self.r#count.write(Field::new(2, r#""count":"#), out);
        self.r#imported.write(Field::new(3, r#""imported":"#), out);
        self.r#done.write(Field::new(4, r#""done":"#), out);
        self.r#unchanged.write(Field::new(5, r#""unchanged":"#), out);
        self.r#disabled.write(Field::new(6, r#""disabled":"#), out);
    }
}

impl Message for pb::ImportPromotionsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#created.write(Field::new(1, r#""created":"#), out);
        self.r#drafts.write(Field::new(2, r#""drafts":"#), out);
        self.r#updated.write(Field::new(3, r#""updated":"#), out);
        self.r#unchanged.write(Field::new(4, r#""unchanged":"#), out);
    }
}

impl Message for pb::JournalEntry {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#order_id.write(Field::new(1, r#""order_id":"#), out);
        self.r#kind.write(Field::new(2, r#""kind":"#).named(|n| Some(pb::journal_entry::Kind::try_from(n).ok()?.as_str_name())), out);
        self.r#change_id.write(Field::new(3, r#""change_id":"#), out);
        self.r#booked_at.write(Field::new(4, r#""booked_at":"#), out);
        self.r#occurred_at.write(Field::new(5, r#""occurred_at":"#), out);
        self.r#currency.write(Field::new(6, r#""currency":"#), out);
        self.r#location_id.write(Field::new(7, r#""location_id":"#), out);
        self.r#channel.write(Field::new(8, r#""channel":"#), out);
        self.r#prices_include_tax.write(Field::new(9, r#""prices_include_tax":"#), out);
        self.r#paid.write(Field::new(10, r#""paid":"#), out);
        self.r#waived.write(Field::new(11, r#""waived":"#), out);
        self.r#lines.write(Field::new(12, r#""lines":"#), out);
        self.r#number.write(Field::new(13, r#""number":"#), out);
    }
}

impl Message for pb::journal_entry::Line {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#product_id.write(Field::new(2, r#""product_id":"#), out);
        self.r#variant_id.write(Field::new(3, r#""variant_id":"#), out);
        self.r#tax_rate.write(Field::new(4, r#""tax_rate":"#), out);
        self.r#quantity.write(Field::new(5, r#""quantity":"#), out);
        self.r#subtotal.write(Field::new(6, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(7, r#""discount":"#), out);
        self.r#shares.write(Field::new(8, r#""shares":"#), out);
        self.r#shipping.write(Field::new(9, r#""shipping":"#), out);
    }
}

impl Message for pb::journal_entry::Share {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#version.write(Field::new(2, r#""version":"#), out);
        self.r#campaign_id.write(Field::new(3, r#""campaign_id":"#), out);
        self.r#code.write(Field::new(4, r#""code":"#), out);
        self.r#quantity.write(Field::new(5, r#""quantity":"#), out);
        self.r#amount.write(Field::new(6, r#""amount":"#), out);
    }
}

impl Message for pb::Limits {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#total.write(Field::new(1, r#""total":"#), out);
        self.r#per_customer.write(Field::new(2, r#""per_customer":"#), out);
        self.r#budget.write(Field::new(3, r#""budget":"#), out);
        self.r#per_customer_period.write(Field::new(4, r#""per_customer_period":"#).named(|n| Some(pb::limits::Period::try_from(n).ok()?.as_str_name())), out);
        self.r#currency.write(Field::new(5, r#""currency":"#), out);
    }
}

impl Message for pb::ListAvailablePromotionsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotions.write(Field::new(1, r#""promotions":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListCodesResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#codes.write(Field::new(1, r#""codes":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListDeliveriesResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#deliveries.write(Field::new(1, r#""deliveries":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListEventsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#events.write(Field::new(1, r#""events":"#), out);
        self.r#cursor.write(Field::new(2, r#""cursor":"#), out);
        self.r#has_more.write(Field::new(3, r#""has_more":"#), out);
    }
}

impl Message for pb::ListJournalResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#entries.write(Field::new(1, r#""entries":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListOffersResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#offers.write(Field::new(1, r#""offers":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListPromotionHistoryResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#entries.write(Field::new(1, r#""entries":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListPromotionsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotions.write(Field::new(1, r#""promotions":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListRedemptionsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#redemptions.write(Field::new(1, r#""redemptions":"#), out);
        self.r#next_page_token.write(Field::new(2, r#""next_page_token":"#), out);
    }
}

impl Message for pb::ListWebhooksResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#webhooks.write(Field::new(1, r#""webhooks":"#), out);
    }
}

impl Message for pb::Method {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#type.write(Field::new(1, r#""type":"#).named(|n| Some(pb::method::Type::try_from(n).ok()?.as_str_name())), out);
        self.r#value.write(Field::new(2, r#""value":"#), out);
        self.r#currency.write(Field::new(3, r#""currency":"#), out);
        self.r#exchange_rate.write(Field::new(4, r#""exchange_rate":"#), out);
        self.r#target.write(Field::new(5, r#""target":"#).named(|n| Some(pb::method::Target::try_from(n).ok()?.as_str_name())), out);
        self.r#allocation.write(Field::new(6, r#""allocation":"#).named(|n| Some(pb::method::Allocation::try_from(n).ok()?.as_str_name())), out);
        self.r#max_quantity.write(Field::new(7, r#""max_quantity":"#), out);
        self.r#max_quantity_per_item.write(Field::new(8, r#""max_quantity_per_item":"#), out);
        self.r#max_amount.write(Field::new(9, r#""max_amount":"#), out);
        self.r#target_rules.write(Field::new(10, r#""target_rules":"#), out);
        self.r#source_rules.write(Field::new(11, r#""source_rules":"#), out);
        self.r#source_quantity.write(Field::new(12, r#""source_quantity":"#), out);
        self.r#source_amount.write(Field::new(13, r#""source_amount":"#), out);
        self.r#target_quantity.write(Field::new(14, r#""target_quantity":"#), out);
        self.r#max_sets.write(Field::new(15, r#""max_sets":"#), out);
        self.r#target_rules_count.write(Field::new(16, r#""target_rules_count":"#), out);
        self.r#source_rules_count.write(Field::new(17, r#""source_rules_count":"#), out);
        self.r#pick.write(Field::new(18, r#""pick":"#).named(|n| Some(pb::method::Pick::try_from(n).ok()?.as_str_name())), out);
        self.r#skip_discounted.write(Field::new(19, r#""skip_discounted":"#), out);
        self.r#adds_up.write(Field::new(20, r#""adds_up":"#), out);
        self.r#repeats.write(Field::new(21, r#""repeats":"#), out);
        self.r#spread_over_set.write(Field::new(22, r#""spread_over_set":"#), out);
        self.r#tiers.write(Field::new(23, r#""tiers":"#), out);
        self.r#same_product.write(Field::new(24, r#""same_product":"#), out);
        self.r#parts.write(Field::new(25, r#""parts":"#), out);
    }
}

impl Message for pb::method::Part {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#rules.write(Field::new(1, r#""rules":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#paid.write(Field::new(3, r#""paid":"#), out);
    }
}

impl Message for pb::method::Tier {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#from_amount.write(Field::new(1, r#""from_amount":"#), out);
        self.r#from_quantity.write(Field::new(2, r#""from_quantity":"#), out);
        self.r#value.write(Field::new(3, r#""value":"#), out);
    }
}

impl Message for pb::Minimum {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#amount.write(Field::new(1, r#""amount":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#after_discounts.write(Field::new(3, r#""after_discounts":"#), out);
        self.r#with_tax.write(Field::new(4, r#""with_tax":"#), out);
    }
}

impl Message for pb::Offer {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#description.write(Field::new(3, r#""description":"#), out);
        self.r#offer_type.write(Field::new(4, r#""offer_type":"#).named(|n| Some(pb::offer::Type::try_from(n).ok()?.as_str_name())), out);
        self.r#value.write(Field::new(5, r#""value":"#), out);
        self.r#promo_code.write(Field::new(6, r#""promo_code":"#), out);
        self.r#valid_from.write(Field::new(7, r#""valid_from":"#), out);
        self.r#valid_until.write(Field::new(8, r#""valid_until":"#), out);
        self.r#eligibility_notes.write(Field::new(9, r#""eligibility_notes":"#), out);
        self.r#status.write(Field::new(10, r#""status":"#).named(|n| Some(pb::offer::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#target_tags.write(Field::new(11, r#""target_tags":"#), out);
        self.r#terms_conditions.write(Field::new(12, r#""terms_conditions":"#), out);
        self.r#promotion_id.write(Field::new(13, r#""promotion_id":"#), out);
        self.r#created_by.write(Field::new(14, r#""created_by":"#), out);
        self.r#created_at.write(Field::new(15, r#""created_at":"#), out);
        self.r#updated_at.write(Field::new(16, r#""updated_at":"#), out);
        self.r#images.write(Field::new(17, r#""images":"#), out);
        self.r#etag.write(Field::new(18, r#""etag":"#), out);
    }
}

impl Message for pb::PriceProductsResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#prices.write(Field::new(1, r#""prices":"#), out);
        self.r#valid_until.write(Field::new(2, r#""valid_until":"#), out);
    }
}

impl Message for pb::ProductPrice {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#subtotal.write(Field::new(2, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(3, r#""discount":"#), out);
        self.r#total.write(Field::new(4, r#""total":"#), out);
        self.r#applied.write(Field::new(5, r#""applied":"#), out);
        self.r#deals.write(Field::new(6, r#""deals":"#), out);
    }
}

impl Message for pb::Promotion {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#description.write(Field::new(3, r#""description":"#), out);
        self.r#type.write(Field::new(4, r#""type":"#).named(|n| Some(pb::promotion::Type::try_from(n).ok()?.as_str_name())), out);
        self.r#status.write(Field::new(5, r#""status":"#).named(|n| Some(pb::promotion::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#trigger.write(Field::new(6, r#""trigger":"#).named(|n| Some(pb::promotion::Trigger::try_from(n).ok()?.as_str_name())), out);
        self.r#code.write(Field::new(7, r#""code":"#), out);
        self.r#stackable.write(Field::new(8, r#""stackable":"#), out);
        self.r#priority.write(Field::new(9, r#""priority":"#), out);
        self.r#tax_inclusive.write(Field::new(10, r#""tax_inclusive":"#), out);
        self.r#location_id.write(Field::new(11, r#""location_id":"#), out);
        self.r#channels.write(Field::new(12, r#""channels":"#), out);
        self.r#schedule.write(Field::new(13, r#""schedule":"#), out);
        self.r#limits.write(Field::new(14, r#""limits":"#), out);
        self.r#usage.write(Field::new(15, r#""usage":"#), out);
        self.r#minimum.write(Field::new(16, r#""minimum":"#), out);
        self.r#eligibility_rules.write(Field::new(17, r#""eligibility_rules":"#), out);
        self.r#method.write(Field::new(18, r#""method":"#), out);
        self.r#eligibility_rules_count.write(Field::new(19, r#""eligibility_rules_count":"#), out);
        self.r#etag.write(Field::new(20, r#""etag":"#), out);
        self.r#created_at.write(Field::new(21, r#""created_at":"#), out);
        self.r#updated_at.write(Field::new(22, r#""updated_at":"#), out);
        self.r#combines_with.write(Field::new(23, r#""combines_with":"#).named(|n| Some(pb::method::Target::try_from(n).ok()?.as_str_name())), out);
        self.r#one_per_order.write(Field::new(24, r#""one_per_order":"#), out);
        self.r#one_per_unit.write(Field::new(25, r#""one_per_unit":"#), out);
        self.r#campaign_id.write(Field::new(26, r#""campaign_id":"#), out);
        self.r#warnings.write(Field::new(27, r#""warnings":"#), out);
        self.r#version.write(Field::new(28, r#""version":"#), out);
        self.r#metadata.write(Field::new(29, r#""metadata":"#), out);
        self.r#holdout_percent.write(Field::new(30, r#""holdout_percent":"#), out);
    }
}

impl Message for pb::PromotionLift {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#holdout_percent.write(Field::new(2, r#""holdout_percent":"#), out);
        self.r#currencies.write(Field::new(3, r#""currencies":"#), out);
    }
}

impl Message for pb::promotion_lift::Currency {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#currency.write(Field::new(1, r#""currency":"#), out);
        self.r#offered_customers.write(Field::new(2, r#""offered_customers":"#), out);
        self.r#held_out_customers.write(Field::new(3, r#""held_out_customers":"#), out);
        self.r#revenue.write(Field::new(4, r#""revenue":"#), out);
        self.r#orders.write(Field::new(5, r#""orders":"#), out);
    }
}

impl Message for pb::promotion_lift::Estimate {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#offered.write(Field::new(1, r#""offered":"#), out);
        self.r#held_out.write(Field::new(2, r#""held_out":"#), out);
        self.r#added.write(Field::new(3, r#""added":"#), out);
        self.r#margin.write(Field::new(4, r#""margin":"#), out);
        self.r#verdict.write(Field::new(5, r#""verdict":"#).named(|n| Some(pb::promotion_lift::Verdict::try_from(n).ok()?.as_str_name())), out);
    }
}

impl Message for pb::PromotionReport {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#time_zone.write(Field::new(2, r#""time_zone":"#), out);
        self.r#days.write(Field::new(3, r#""days":"#), out);
        self.r#totals.write(Field::new(4, r#""totals":"#), out);
    }
}

impl Message for pb::promotion_report::Row {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#date.write(Field::new(1, r#""date":"#), out);
        self.r#currency.write(Field::new(2, r#""currency":"#), out);
        self.r#orders.write(Field::new(3, r#""orders":"#), out);
        self.r#customers.write(Field::new(4, r#""customers":"#), out);
        self.r#discount.write(Field::new(5, r#""discount":"#), out);
        self.r#revenue.write(Field::new(6, r#""revenue":"#), out);
    }
}

impl Message for pb::Quote {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#currency.write(Field::new(1, r#""currency":"#), out);
        self.r#subtotal.write(Field::new(2, r#""subtotal":"#), out);
        self.r#shipping_subtotal.write(Field::new(3, r#""shipping_subtotal":"#), out);
        self.r#discount.write(Field::new(4, r#""discount":"#), out);
        self.r#total.write(Field::new(5, r#""total":"#), out);
        self.r#lines.write(Field::new(6, r#""lines":"#), out);
        self.r#shipping.write(Field::new(7, r#""shipping":"#), out);
        self.r#applied.write(Field::new(8, r#""applied":"#), out);
        self.r#rejected.write(Field::new(9, r#""rejected":"#), out);
        self.r#hints.write(Field::new(10, r#""hints":"#), out);
        self.r#best_deal_unproven.write(Field::new(11, r#""best_deal_unproven":"#), out);
    }
}

impl Message for pb::quote::Applied {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#code.write(Field::new(2, r#""code":"#), out);
        self.r#name.write(Field::new(3, r#""name":"#), out);
        self.r#amount.write(Field::new(4, r#""amount":"#), out);
        self.r#shares.write(Field::new(5, r#""shares":"#), out);
        self.r#campaign_id.write(Field::new(6, r#""campaign_id":"#), out);
        self.r#sets.write(Field::new(7, r#""sets":"#), out);
    }
}

impl Message for pb::quote::Hint {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#kind.write(Field::new(3, r#""kind":"#).named(|n| Some(pb::quote::hint::Kind::try_from(n).ok()?.as_str_name())), out);
        self.r#message.write(Field::new(4, r#""message":"#), out);
        self.r#missing_amount.write(Field::new(5, r#""missing_amount":"#), out);
        self.r#missing_quantity.write(Field::new(6, r#""missing_quantity":"#), out);
        self.r#value.write(Field::new(7, r#""value":"#), out);
        self.r#product_ids.write(Field::new(8, r#""product_ids":"#), out);
        self.r#variant_ids.write(Field::new(9, r#""variant_ids":"#), out);
        self.r#group_ids.write(Field::new(10, r#""group_ids":"#), out);
    }
}

impl Message for pb::quote::Line {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#subtotal.write(Field::new(2, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(3, r#""discount":"#), out);
        self.r#total.write(Field::new(4, r#""total":"#), out);
    }
}

impl Message for pb::quote::Rejected {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#code.write(Field::new(2, r#""code":"#), out);
        self.r#reason.write(Field::new(3, r#""reason":"#).named(|n| Some(pb::quote::rejected::Reason::try_from(n).ok()?.as_str_name())), out);
        self.r#message.write(Field::new(4, r#""message":"#), out);
        self.r#missing_amount.write(Field::new(5, r#""missing_amount":"#), out);
        self.r#missing_quantity.write(Field::new(6, r#""missing_quantity":"#), out);
        self.r#name.write(Field::new(7, r#""name":"#), out);
        self.r#campaign_id.write(Field::new(8, r#""campaign_id":"#), out);
    }
}

impl Message for pb::quote::Set {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#count.write(Field::new(1, r#""count":"#), out);
        self.r#lines.write(Field::new(2, r#""lines":"#), out);
    }
}

impl Message for pb::quote::SetLine {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#paid.write(Field::new(3, r#""paid":"#), out);
    }
}

impl Message for pb::quote::Share {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#amount.write(Field::new(3, r#""amount":"#), out);
    }
}

impl Message for pb::Redemption {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#order_id.write(Field::new(1, r#""order_id":"#), out);
        self.r#status.write(Field::new(2, r#""status":"#).named(|n| Some(pb::redemption::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#quote.write(Field::new(3, r#""quote":"#), out);
        self.r#expires_at.write(Field::new(4, r#""expires_at":"#), out);
        self.r#customer_id.write(Field::new(5, r#""customer_id":"#), out);
        self.r#redeemed_at.write(Field::new(6, r#""redeemed_at":"#), out);
        self.r#refunded.write(Field::new(7, r#""refunded":"#), out);
        self.r#cart.write(Field::new(8, r#""cart":"#), out);
        self.r#paid.write(Field::new(9, r#""paid":"#), out);
        self.r#waived.write(Field::new(10, r#""waived":"#), out);
        self.r#changes.write(Field::new(11, r#""changes":"#), out);
        self.r#recorded.write(Field::new(12, r#""recorded":"#), out);
        self.r#findings.write(Field::new(13, r#""findings":"#), out);
    }
}

impl Message for pb::redemption::Change {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#kind.write(Field::new(1, r#""kind":"#).named(|n| Some(pb::redemption::change::Kind::try_from(n).ok()?.as_str_name())), out);
        self.r#id.write(Field::new(2, r#""id":"#), out);
        self.r#at.write(Field::new(3, r#""at":"#), out);
        self.r#actor.write(Field::new(4, r#""actor":"#), out);
        self.r#lines.write(Field::new(5, r#""lines":"#), out);
        self.r#amount.write(Field::new(6, r#""amount":"#), out);
        self.r#currency.write(Field::new(7, r#""currency":"#), out);
    }
}

impl Message for pb::redemption::change::Line {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#amount.write(Field::new(3, r#""amount":"#), out);
    }
}

impl Message for pb::redemption::Finding {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#kind.write(Field::new(1, r#""kind":"#).named(|n| Some(pb::redemption::finding::Kind::try_from(n).ok()?.as_str_name())), out);
        self.r#promotion_id.write(Field::new(2, r#""promotion_id":"#), out);
        self.r#discount.write(Field::new(3, r#""discount":"#), out);
    }
}

impl Message for pb::RefundResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#order_id.write(Field::new(1, r#""order_id":"#), out);
        self.r#refund_id.write(Field::new(2, r#""refund_id":"#), out);
        self.r#currency.write(Field::new(3, r#""currency":"#), out);
        self.r#amount.write(Field::new(4, r#""amount":"#), out);
        self.r#lines.write(Field::new(5, r#""lines":"#), out);
    }
}

impl Message for pb::refund_response::Line {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#amount.write(Field::new(3, r#""amount":"#), out);
    }
}

impl Message for pb::Report {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#time_zone.write(Field::new(1, r#""time_zone":"#), out);
        self.r#days.write(Field::new(2, r#""days":"#), out);
        self.r#totals.write(Field::new(3, r#""totals":"#), out);
        self.r#promotions.write(Field::new(4, r#""promotions":"#), out);
    }
}

impl Message for pb::report::PromotionRow {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#currency.write(Field::new(3, r#""currency":"#), out);
        self.r#orders.write(Field::new(4, r#""orders":"#), out);
        self.r#discount.write(Field::new(5, r#""discount":"#), out);
        self.r#revenue.write(Field::new(6, r#""revenue":"#), out);
    }
}

impl Message for pb::report::Row {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#date.write(Field::new(1, r#""date":"#), out);
        self.r#currency.write(Field::new(2, r#""currency":"#), out);
        self.r#orders.write(Field::new(3, r#""orders":"#), out);
        self.r#discount.write(Field::new(4, r#""discount":"#), out);
        self.r#revenue.write(Field::new(5, r#""revenue":"#), out);
    }
}

impl Message for pb::RetryDeliveriesResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#retried.write(Field::new(1, r#""retried":"#), out);
    }
}

impl Message for pb::ReturnResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#order_id.write(Field::new(1, r#""order_id":"#), out);
        self.r#return_id.write(Field::new(2, r#""return_id":"#), out);
        self.r#currency.write(Field::new(3, r#""currency":"#), out);
        self.r#amount.write(Field::new(4, r#""amount":"#), out);
        self.r#waived.write(Field::new(5, r#""waived":"#), out);
        self.r#redemption.write(Field::new(6, r#""redemption":"#), out);
    }
}

impl Message for pb::Rule {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#attribute.write(Field::new(2, r#""attribute":"#), out);
        self.r#operator.write(Field::new(3, r#""operator":"#).named(|n| Some(pb::rule::Operator::try_from(n).ok()?.as_str_name())), out);
        self.r#data_type.write(Field::new(4, r#""data_type":"#).named(|n| Some(pb::rule::DataType::try_from(n).ok()?.as_str_name())), out);
        self.r#values.write(Field::new(5, r#""values":"#), out);
        self.r#priority.write(Field::new(6, r#""priority":"#), out);
        self.r#ignore_case.write(Field::new(7, r#""ignore_case":"#), out);
        self.r#on_lines.write(Field::new(8, r#""on_lines":"#), out);
        self.r#any_of.write(Field::new(9, r#""any_of":"#), out);
        self.r#all_of.write(Field::new(10, r#""all_of":"#), out);
        self.r#none_of.write(Field::new(11, r#""none_of":"#), out);
    }
}

impl Message for pb::Schedule {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#starts_at.write(Field::new(1, r#""starts_at":"#), out);
        self.r#ends_at.write(Field::new(2, r#""ends_at":"#), out);
        self.r#time_zone.write(Field::new(3, r#""time_zone":"#), out);
        self.r#days.write(Field::new(4, r#""days":"#).named(|n| Some(pb::schedule::Day::try_from(n).ok()?.as_str_name())), out);
        self.r#hours.write(Field::new(5, r#""hours":"#), out);
    }
}

impl Message for pb::schedule::Hours {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#from.write(Field::new(1, r#""from":"#), out);
        self.r#until.write(Field::new(2, r#""until":"#), out);
    }
}

impl Message for pb::Simulation {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#currency.write(Field::new(1, r#""currency":"#), out);
        self.r#orders.write(Field::new(2, r#""orders":"#), out);
        self.r#orders_discounted.write(Field::new(3, r#""orders_discounted":"#), out);
        self.r#subtotal.write(Field::new(4, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(5, r#""discount":"#), out);
        self.r#skipped_rows.write(Field::new(6, r#""skipped_rows":"#), out);
        self.r#near_misses.write(Field::new(7, r#""near_misses":"#), out);
        self.r#promotions.write(Field::new(8, r#""promotions":"#), out);
        self.r#days.write(Field::new(9, r#""days":"#), out);
        self.r#skipped.write(Field::new(10, r#""skipped":"#), out);
        self.r#assumption.write(Field::new(11, r#""assumption":"#), out);
        self.r#warnings.write(Field::new(12, r#""warnings":"#), out);
        self.r#columns.write(Field::new(13, r#""columns":"#), out);
        self.r#read_as.write(Field::new(14, r#""read_as":"#), out);
    }
}

impl Message for pb::simulation::Column {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#role.write(Field::new(1, r#""role":"#), out);
        self.r#header.write(Field::new(2, r#""header":"#), out);
        self.r#note.write(Field::new(3, r#""note":"#), out);
    }
}

impl Message for pb::simulation::Day {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#date.write(Field::new(1, r#""date":"#), out);
        self.r#orders.write(Field::new(2, r#""orders":"#), out);
        self.r#orders_discounted.write(Field::new(3, r#""orders_discounted":"#), out);
        self.r#subtotal.write(Field::new(4, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(5, r#""discount":"#), out);
    }
}

impl Message for pb::simulation::PromotionResult {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#code.write(Field::new(3, r#""code":"#), out);
        self.r#orders.write(Field::new(4, r#""orders":"#), out);
        self.r#cost.write(Field::new(5, r#""cost":"#), out);
        self.r#ran_out_on.write(Field::new(6, r#""ran_out_on":"#), out);
        self.r#near_misses.write(Field::new(7, r#""near_misses":"#), out);
        self.r#reasons.write(Field::new(8, r#""reasons":"#), out);
    }
}

impl Message for pb::simulation::Reason {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#reason.write(Field::new(1, r#""reason":"#), out);
        self.r#orders.write(Field::new(2, r#""orders":"#), out);
    }
}

impl Message for pb::simulation::Skipped {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#cause.write(Field::new(1, r#""cause":"#), out);
        self.r#rows.write(Field::new(2, r#""rows":"#), out);
        self.r#first_rows.write(Field::new(3, r#""first_rows":"#), out);
        self.r#first_cell.write(Field::new(4, r#""first_cell":"#), out);
    }
}

impl Message for pb::SingleUseCode {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#code.write(Field::new(1, r#""code":"#), out);
        self.r#used.write(Field::new(2, r#""used":"#), out);
        self.r#order_id.write(Field::new(3, r#""order_id":"#), out);
        self.r#batch_id.write(Field::new(4, r#""batch_id":"#), out);
        self.r#status.write(Field::new(5, r#""status":"#).named(|n| Some(pb::code_info::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#customer_id.write(Field::new(6, r#""customer_id":"#), out);
        self.r#expires_at.write(Field::new(7, r#""expires_at":"#), out);
    }
}

impl Message for pb::SummarizeJournalResponse {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#rows.write(Field::new(1, r#""rows":"#), out);
    }
}

impl Message for pb::summarize_journal_response::Row {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#day.write(Field::new(1, r#""day":"#), out);
        self.r#promotion_id.write(Field::new(2, r#""promotion_id":"#), out);
        self.r#product_id.write(Field::new(3, r#""product_id":"#), out);
        self.r#location_id.write(Field::new(4, r#""location_id":"#), out);
        self.r#channel.write(Field::new(5, r#""channel":"#), out);
        self.r#currency.write(Field::new(6, r#""currency":"#), out);
        self.r#quantity.write(Field::new(7, r#""quantity":"#), out);
        self.r#subtotal.write(Field::new(8, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(9, r#""discount":"#), out);
        self.r#paid.write(Field::new(10, r#""paid":"#), out);
        self.r#waived.write(Field::new(11, r#""waived":"#), out);
    }
}

impl Message for pb::Tool {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#name.write(Field::new(1, r#""name":"#), out);
        self.r#description.write(Field::new(2, r#""description":"#), out);
        self.r#input_schema.write(Field::new(3, r#""input_schema":"#), out);
    }
}

impl Message for pb::Usage {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#count.write(Field::new(1, r#""count":"#), out);
        self.r#spent.write(Field::new(2, r#""spent":"#), out);
    }
}

impl Message for pb::Webhook {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#url.write(Field::new(2, r#""url":"#), out);
        self.r#types.write(Field::new(3, r#""types":"#), out);
        self.r#secret.write(Field::new(4, r#""secret":"#), out);
        self.r#status.write(Field::new(5, r#""status":"#).named(|n| Some(pb::webhook::Status::try_from(n).ok()?.as_str_name())), out);
        self.r#failing_since.write(Field::new(6, r#""failing_since":"#), out);
        self.r#last_error.write(Field::new(7, r#""last_error":"#), out);
        self.r#created_at.write(Field::new(8, r#""created_at":"#), out);
    }
}

pub(crate) struct PriceProductsResponse<T1, T2, > {
    pub r#prices: T1,
    pub r#valid_until: T2,
}

impl<T1: Write, T2: Write, > Message for PriceProductsResponse<T1, T2, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#prices.write(Field::new(1, r#""prices":"#), out);
        self.r#valid_until.write(Field::new(2, r#""valid_until":"#), out);
    }
}

impl<T1: Build<Vec<pb::ProductPrice>>, T2: Build<Option<prost_types::Timestamp>>, > Build<pb::PriceProductsResponse> for PriceProductsResponse<T1, T2, > {
    fn build(self) -> pb::PriceProductsResponse {
        pb::PriceProductsResponse {
            r#prices: self.r#prices.build(),
            r#valid_until: self.r#valid_until.build(),
        }
    }
}

pub(crate) struct ProductPrice<T1, T2, T3, T4, T5, T6, > {
    pub r#id: T1,
    pub r#subtotal: T2,
    pub r#discount: T3,
    pub r#total: T4,
    pub r#applied: T5,
    pub r#deals: T6,
}

impl<T1: Write, T2: Write, T3: Write, T4: Write, T5: Write, T6: Write, > Message for ProductPrice<T1, T2, T3, T4, T5, T6, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#subtotal.write(Field::new(2, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(3, r#""discount":"#), out);
        self.r#total.write(Field::new(4, r#""total":"#), out);
        self.r#applied.write(Field::new(5, r#""applied":"#), out);
        self.r#deals.write(Field::new(6, r#""deals":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<String>, T4: Build<String>, T5: Build<Vec<pb::quote::Applied>>, T6: Build<Vec<pb::AvailablePromotion>>, > Build<pb::ProductPrice> for ProductPrice<T1, T2, T3, T4, T5, T6, > {
    fn build(self) -> pb::ProductPrice {
        pb::ProductPrice {
            r#id: self.r#id.build(),
            r#subtotal: self.r#subtotal.build(),
            r#discount: self.r#discount.build(),
            r#total: self.r#total.build(),
            r#applied: self.r#applied.build(),
            r#deals: self.r#deals.build(),
        }
    }
}

pub(crate) struct Quote<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, > {
    pub r#currency: T1,
    pub r#subtotal: T2,
    pub r#shipping_subtotal: T3,
    pub r#discount: T4,
    pub r#total: T5,
    pub r#lines: T6,
    pub r#shipping: T7,
    pub r#applied: T8,
    pub r#rejected: T9,
    pub r#hints: T10,
    pub r#best_deal_unproven: T11,
}

impl<T1: Write, T2: Write, T3: Write, T4: Write, T5: Write, T6: Write, T7: Write, T8: Write, T9: Write, T10: Write, T11: Write, > Message for Quote<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#currency.write(Field::new(1, r#""currency":"#), out);
        self.r#subtotal.write(Field::new(2, r#""subtotal":"#), out);
        self.r#shipping_subtotal.write(Field::new(3, r#""shipping_subtotal":"#), out);
        self.r#discount.write(Field::new(4, r#""discount":"#), out);
        self.r#total.write(Field::new(5, r#""total":"#), out);
        self.r#lines.write(Field::new(6, r#""lines":"#), out);
        self.r#shipping.write(Field::new(7, r#""shipping":"#), out);
        self.r#applied.write(Field::new(8, r#""applied":"#), out);
        self.r#rejected.write(Field::new(9, r#""rejected":"#), out);
        self.r#hints.write(Field::new(10, r#""hints":"#), out);
        self.r#best_deal_unproven.write(Field::new(11, r#""best_deal_unproven":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<String>, T4: Build<String>, T5: Build<String>, T6: Build<Vec<pb::quote::Line>>, T7: Build<Vec<pb::quote::Line>>, T8: Build<Vec<pb::quote::Applied>>, T9: Build<Vec<pb::quote::Rejected>>, T10: Build<Vec<pb::quote::Hint>>, T11: Build<bool>, > Build<pb::Quote> for Quote<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, > {
    fn build(self) -> pb::Quote {
        pb::Quote {
            r#currency: self.r#currency.build(),
            r#subtotal: self.r#subtotal.build(),
            r#shipping_subtotal: self.r#shipping_subtotal.build(),
            r#discount: self.r#discount.build(),
            r#total: self.r#total.build(),
            r#lines: self.r#lines.build(),
            r#shipping: self.r#shipping.build(),
            r#applied: self.r#applied.build(),
            r#rejected: self.r#rejected.build(),
            r#hints: self.r#hints.build(),
            r#best_deal_unproven: self.r#best_deal_unproven.build(),
        }
    }
}

pub(crate) struct QuoteApplied<T1, T2, T3, T4, T5, T6, T7, > {
    pub r#promotion_id: T1,
    pub r#code: T2,
    pub r#name: T3,
    pub r#amount: T4,
    pub r#shares: T5,
    pub r#campaign_id: T6,
    pub r#sets: T7,
}

impl<T1: Write, T2: Write, T3: Write, T4: Write, T5: Write, T6: Write, T7: Write, > Message for QuoteApplied<T1, T2, T3, T4, T5, T6, T7, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#code.write(Field::new(2, r#""code":"#), out);
        self.r#name.write(Field::new(3, r#""name":"#), out);
        self.r#amount.write(Field::new(4, r#""amount":"#), out);
        self.r#shares.write(Field::new(5, r#""shares":"#), out);
        self.r#campaign_id.write(Field::new(6, r#""campaign_id":"#), out);
        self.r#sets.write(Field::new(7, r#""sets":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<std::collections::BTreeMap<String, String>>, T4: Build<String>, T5: Build<Vec<pb::quote::Share>>, T6: Build<String>, T7: Build<Vec<pb::quote::Set>>, > Build<pb::quote::Applied> for QuoteApplied<T1, T2, T3, T4, T5, T6, T7, > {
    fn build(self) -> pb::quote::Applied {
        pb::quote::Applied {
            r#promotion_id: self.r#promotion_id.build(),
            r#code: self.r#code.build(),
            r#name: self.r#name.build(),
            r#amount: self.r#amount.build(),
            r#shares: self.r#shares.build(),
            r#campaign_id: self.r#campaign_id.build(),
            r#sets: self.r#sets.build(),
        }
    }
}

pub(crate) struct QuoteHint<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, > {
    pub r#promotion_id: T1,
    pub r#name: T2,
    pub r#kind: T3,
    pub r#message: T4,
    pub r#missing_amount: T5,
    pub r#missing_quantity: T6,
    pub r#value: T7,
    pub r#product_ids: T8,
    pub r#variant_ids: T9,
    pub r#group_ids: T10,
}

impl<T1: Write, T2: Write, T3: Write, T4: Write, T5: Write, T6: Write, T7: Write, T8: Write, T9: Write, T10: Write, > Message for QuoteHint<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#name.write(Field::new(2, r#""name":"#), out);
        self.r#kind.write(Field::new(3, r#""kind":"#).named(|n| Some(pb::quote::hint::Kind::try_from(n).ok()?.as_str_name())), out);
        self.r#message.write(Field::new(4, r#""message":"#), out);
        self.r#missing_amount.write(Field::new(5, r#""missing_amount":"#), out);
        self.r#missing_quantity.write(Field::new(6, r#""missing_quantity":"#), out);
        self.r#value.write(Field::new(7, r#""value":"#), out);
        self.r#product_ids.write(Field::new(8, r#""product_ids":"#), out);
        self.r#variant_ids.write(Field::new(9, r#""variant_ids":"#), out);
        self.r#group_ids.write(Field::new(10, r#""group_ids":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<std::collections::BTreeMap<String, String>>, T3: Build<i32>, T4: Build<String>, T5: Build<String>, T6: Build<String>, T7: Build<String>, T8: Build<Vec<String>>, T9: Build<Vec<String>>, T10: Build<Vec<String>>, > Build<pb::quote::Hint> for QuoteHint<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, > {
    fn build(self) -> pb::quote::Hint {
        pb::quote::Hint {
            r#promotion_id: self.r#promotion_id.build(),
            r#name: self.r#name.build(),
            r#kind: self.r#kind.build(),
            r#message: self.r#message.build(),
            r#missing_amount: self.r#missing_amount.build(),
            r#missing_quantity: self.r#missing_quantity.build(),
            r#value: self.r#value.build(),
            r#product_ids: self.r#product_ids.build(),
            r#variant_ids: self.r#variant_ids.build(),
            r#group_ids: self.r#group_ids.build(),
        }
    }
}

pub(crate) struct QuoteLine<T1, T2, T3, T4, > {
    pub r#id: T1,
    pub r#subtotal: T2,
    pub r#discount: T3,
    pub r#total: T4,
}

impl<T1: Write, T2: Write, T3: Write, T4: Write, > Message for QuoteLine<T1, T2, T3, T4, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#id.write(Field::new(1, r#""id":"#), out);
        self.r#subtotal.write(Field::new(2, r#""subtotal":"#), out);
        self.r#discount.write(Field::new(3, r#""discount":"#), out);
        self.r#total.write(Field::new(4, r#""total":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<String>, T4: Build<String>, > Build<pb::quote::Line> for QuoteLine<T1, T2, T3, T4, > {
    fn build(self) -> pb::quote::Line {
        pb::quote::Line {
            r#id: self.r#id.build(),
            r#subtotal: self.r#subtotal.build(),
            r#discount: self.r#discount.build(),
            r#total: self.r#total.build(),
        }
    }
}

pub(crate) struct QuoteRejected<T1, T2, T3, T4, T5, T6, T7, T8, > {
    pub r#promotion_id: T1,
    pub r#code: T2,
    pub r#reason: T3,
    pub r#message: T4,
    pub r#missing_amount: T5,
    pub r#missing_quantity: T6,
    pub r#name: T7,
    pub r#campaign_id: T8,
}

impl<T1: Write, T2: Write, T3: Write, T4: Write, T5: Write, T6: Write, T7: Write, T8: Write, > Message for QuoteRejected<T1, T2, T3, T4, T5, T6, T7, T8, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#promotion_id.write(Field::new(1, r#""promotion_id":"#), out);
        self.r#code.write(Field::new(2, r#""code":"#), out);
        self.r#reason.write(Field::new(3, r#""reason":"#).named(|n| Some(pb::quote::rejected::Reason::try_from(n).ok()?.as_str_name())), out);
        self.r#message.write(Field::new(4, r#""message":"#), out);
        self.r#missing_amount.write(Field::new(5, r#""missing_amount":"#), out);
        self.r#missing_quantity.write(Field::new(6, r#""missing_quantity":"#), out);
        self.r#name.write(Field::new(7, r#""name":"#), out);
        self.r#campaign_id.write(Field::new(8, r#""campaign_id":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<i32>, T4: Build<String>, T5: Build<String>, T6: Build<String>, T7: Build<std::collections::BTreeMap<String, String>>, T8: Build<String>, > Build<pb::quote::Rejected> for QuoteRejected<T1, T2, T3, T4, T5, T6, T7, T8, > {
    fn build(self) -> pb::quote::Rejected {
        pb::quote::Rejected {
            r#promotion_id: self.r#promotion_id.build(),
            r#code: self.r#code.build(),
            r#reason: self.r#reason.build(),
            r#message: self.r#message.build(),
            r#missing_amount: self.r#missing_amount.build(),
            r#missing_quantity: self.r#missing_quantity.build(),
            r#name: self.r#name.build(),
            r#campaign_id: self.r#campaign_id.build(),
        }
    }
}

pub(crate) struct QuoteSet<T1, T2, > {
    pub r#count: T1,
    pub r#lines: T2,
}

impl<T1: Write, T2: Write, > Message for QuoteSet<T1, T2, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#count.write(Field::new(1, r#""count":"#), out);
        self.r#lines.write(Field::new(2, r#""lines":"#), out);
    }
}

impl<T1: Build<i64>, T2: Build<Vec<pb::quote::SetLine>>, > Build<pb::quote::Set> for QuoteSet<T1, T2, > {
    fn build(self) -> pb::quote::Set {
        pb::quote::Set {
            r#count: self.r#count.build(),
            r#lines: self.r#lines.build(),
        }
    }
}

pub(crate) struct QuoteSetLine<T1, T2, T3, > {
    pub r#line_id: T1,
    pub r#quantity: T2,
    pub r#paid: T3,
}

impl<T1: Write, T2: Write, T3: Write, > Message for QuoteSetLine<T1, T2, T3, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#paid.write(Field::new(3, r#""paid":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<bool>, > Build<pb::quote::SetLine> for QuoteSetLine<T1, T2, T3, > {
    fn build(self) -> pb::quote::SetLine {
        pb::quote::SetLine {
            r#line_id: self.r#line_id.build(),
            r#quantity: self.r#quantity.build(),
            r#paid: self.r#paid.build(),
        }
    }
}

pub(crate) struct QuoteShare<T1, T2, T3, > {
    pub r#line_id: T1,
    pub r#quantity: T2,
    pub r#amount: T3,
}

impl<T1: Write, T2: Write, T3: Write, > Message for QuoteShare<T1, T2, T3, > {
    fn write_fields(&self, out: &mut impl Format) {
        self.r#line_id.write(Field::new(1, r#""line_id":"#), out);
        self.r#quantity.write(Field::new(2, r#""quantity":"#), out);
        self.r#amount.write(Field::new(3, r#""amount":"#), out);
    }
}

impl<T1: Build<String>, T2: Build<String>, T3: Build<String>, > Build<pb::quote::Share> for QuoteShare<T1, T2, T3, > {
    fn build(self) -> pb::quote::Share {
        pb::quote::Share {
            r#line_id: self.r#line_id.build(),
            r#quantity: self.r#quantity.build(),
            r#amount: self.r#amount.build(),
        }
    }
}
