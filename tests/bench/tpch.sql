-- same_position
SELECT coalesce(sum(n), 0) FROM (SELECT count(*) AS n FROM lineitem GROUP BY l_orderkey, l_linenumber) WHERE n > 1;
-- lost_line
SELECT count(*) FROM lineitem ANTI JOIN orders ON o_orderkey = l_orderkey;
-- not_stocked
SELECT count(*) FROM lineitem ANTI JOIN partsupp ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey;
-- odd_line
SELECT count(*) FROM lineitem WHERE l_tax > 0.08 OR l_quantity < 1 OR l_receiptdate > l_shipdate + 30;
-- odd_clerk
SELECT count(*) FROM orders WHERE NOT regexp_matches(o_clerk, '^Clerk#[0-9]{9}$');
-- sent_too_late
SELECT count(*) FROM lineitem SEMI JOIN orders ON o_orderkey = l_orderkey AND l_shipdate - o_orderdate > 121;
-- sent_too_late
SELECT count(*) FROM lineitem JOIN orders ON o_orderkey = l_orderkey WHERE l_shipdate - o_orderdate > 121;
-- mispriced
SELECT count(*) FROM lineitem JOIN part ON p_partkey = l_partkey WHERE p_retailprice * l_quantity <> l_extendedprice;
-- bad_sum
SELECT count(*) FROM orders LEFT JOIN (
    SELECT l_orderkey, sum(l_extendedprice * (1 + l_tax) * (1 - l_discount)) AS due FROM lineitem GROUP BY l_orderkey
) ON l_orderkey = o_orderkey WHERE o_totalprice > 0.01 + coalesce(due, 0);
-- split_brand
SELECT coalesce(sum(n), 0) FROM (SELECT count(*) AS n FROM part GROUP BY p_brand HAVING min(p_mfgr) < max(p_mfgr));
-- undercut
SELECT count(*) FROM (
    SELECT l_extendedprice AS own, min(l_extendedprice) OVER (
        PARTITION BY l_partkey ORDER BY l_quantity DESC GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS least FROM lineitem
) WHERE least < own;
-- undercut
SELECT count(*) FROM lineitem x SEMI JOIN lineitem y
ON y.l_partkey = x.l_partkey AND y.l_quantity > x.l_quantity AND y.l_extendedprice < x.l_extendedprice;
-- clerks_record
SELECT count(*) FROM (
    SELECT o_totalprice AS own, max(o_totalprice) OVER (
        PARTITION BY o_clerk ORDER BY o_orderdate RANGE BETWEEN UNBOUNDED PRECEDING AND INTERVAL 1 DAY PRECEDING
    ) AS most FROM orders
) WHERE own > most;
-- regular
SELECT count(*) FROM customer SEMI JOIN (
    SELECT o_custkey FROM orders WHERE o_orderpriority = '1-URGENT' GROUP BY o_custkey HAVING count(*) >= 8
) ON o_custkey = c_custkey;
