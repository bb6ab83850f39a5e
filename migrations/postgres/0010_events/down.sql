DROP TABLE webhook_deliveries;
DROP TABLE webhooks;
DROP INDEX merchants_unfollowed;
ALTER TABLE merchants DROP followed_revision;
DROP TABLE promotion_milestones;
ALTER TABLE event_streams DROP pruned_position;
