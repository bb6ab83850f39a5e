DROP TABLE sent_forms;
ALTER TABLE redemptions DROP history;
ALTER TABLE redemptions DROP history_version;
