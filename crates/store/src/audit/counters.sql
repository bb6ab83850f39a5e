-- Each counter adds its value to `stored`, and each row that it counts adds to `actual`.
WITH ledger AS (
    SELECT merchant_id, order_id, promotion_id, code, amount, customer_id, currency, status
    FROM redemption_uses JOIN redemptions USING (merchant_id, order_id)
    WHERE counted
),
-- A spend that has reached the most that is counted adds up to nothing.
spending AS (SELECT * FROM promotion_usage WHERE spent + excess_spent < 4000000000000000000),
entries (merchant_id, promotion_id, counter, stored, actual) AS (
    SELECT merchant_id, promotion_id, 'uses', uses + excess_uses, 0 FROM promotion_usage
    UNION ALL
    SELECT merchant_id, promotion_id, 'uses', 0, 1 FROM ledger

    UNION ALL
    SELECT merchant_id, promotion_id, 'minor units spent', spent + excess_spent, 0 FROM spending
    UNION ALL
    SELECT merchant_id, promotion_id, 'minor units spent', 0, amount
    FROM ledger JOIN spending USING (merchant_id, promotion_id, currency)

    UNION ALL
    SELECT merchant_id, promotion_id, 'uses by customer ' || customer_id, uses, 0
    FROM customer_usage
    UNION ALL
    SELECT merchant_id, promotion_id, 'uses by customer ' || customer_id, 0, 1
    FROM ledger WHERE customer_id IS NOT NULL
    UNION ALL
    SELECT merchant_id, promotion_id, 'uses by customer ' || other.customer_id, 0, 1
    FROM ledger JOIN customer_orders AS other USING (merchant_id, order_id)
    WHERE other.customer_id <> coalesce(ledger.customer_id, '')

    UNION ALL
    SELECT merchant_id, promotion_id, 'uses of code ' || code, 1, 0
    FROM codes WHERE order_id IS NOT NULL
    UNION ALL
    SELECT merchant_id, promotion_id, 'uses of code ' || code, 0, 1
    FROM ledger JOIN codes USING (merchant_id, promotion_id, code)
    WHERE (SELECT state = 'FINISHED' FROM code_batches b
        WHERE b.merchant_id = codes.merchant_id AND b.id = codes.batch_id)

    UNION ALL
    SELECT merchant_id, promotion_id, 'uses by released or expired orders', 1, 0
    FROM ledger WHERE status NOT IN ('HELD', 'COMMITTED')

    UNION ALL
    SELECT merchant_id, id, 'ELIGIBILITY rules', eligibility_rules_count, 0
    FROM promotions WHERE deleted_at IS NULL
    UNION ALL
    SELECT merchant_id, promotion_id, 'SOURCE rules', source_rules_count, 0
    FROM promotion_methods WHERE deleted_at IS NULL
    UNION ALL
    SELECT merchant_id, promotion_id, 'TARGET rules', target_rules_count, 0
    FROM promotion_methods WHERE deleted_at IS NULL
    UNION ALL
    SELECT merchant_id, promotion_id, context || ' rules', 0, 1
    FROM promotion_rules WHERE deleted_at IS NULL
)
SELECT merchant_id, promotion_id, counter,
    CAST(sum(stored) AS bigint) AS stored, CAST(sum(actual) AS bigint) AS actual
FROM entries
GROUP BY merchant_id, promotion_id, counter
HAVING sum(stored) <> sum(actual)
ORDER BY merchant_id, promotion_id, counter
