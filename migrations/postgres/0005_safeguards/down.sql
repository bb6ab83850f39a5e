DROP TABLE releases;
DROP INDEX redemption_uses_given_back;
DROP INDEX redemptions_held_by_merchant;
DROP INDEX redemptions_by_customer_and_status;
DROP INDEX redemptions_by_status;
UPDATE redemption_uses SET redeemed_at = repriced_at FROM redemptions
WHERE redemptions.merchant_id = redemption_uses.merchant_id
    AND redemptions.order_id = redemption_uses.order_id AND repriced_at IS NOT NULL;
UPDATE redemptions SET redeemed_at = repriced_at WHERE repriced_at IS NOT NULL;
DROP INDEX redemptions_repriced;
ALTER TABLE redemptions DROP COLUMN revision;
ALTER TABLE redemptions DROP COLUMN repriced_at;
ALTER TABLE code_batches DROP COLUMN shape;
ALTER TABLE merchants DROP COLUMN life;
DROP VIEW change_snapshot;
