-- tables.fo in SQL. A rule may have several forms: as the rule is written, and by grouping.

-- name: orphan
SELECT count(DISTINCT ord) FROM Line l WHERE NOT EXISTS (FROM Ord o WHERE o.id = l.ord);

-- name: repeated
SELECT count(*) FROM Reading a
WHERE EXISTS (FROM Reading b WHERE b.sensor = a.sensor AND b.time = a.time AND b.id <> a.id);

-- name: repeated
SELECT coalesce(sum(n), 0) FROM (SELECT count(*) AS n FROM Reading GROUP BY sensor, time) WHERE n > 1;

-- name: no_failure_before
SELECT count(*) FROM Reading a WHERE state = 'reset' AND NOT EXISTS (
    FROM Next n, Reading b
    WHERE n.later = a.time AND b.time = n.earlier AND b.sensor = a.sensor AND b.state = 'failed');

-- name: two_prices
SELECT count(DISTINCT ord) FROM Line a
WHERE EXISTS (FROM Line b WHERE b.product = a.product AND b.ord <> a.ord AND b.price <> a.price);

-- name: two_prices
WITH offers AS (SELECT product, price, min(ord) AS least, max(ord) AS most FROM Line GROUP BY ALL)
SELECT count(DISTINCT ord) FROM Line a JOIN offers b USING (product)
WHERE b.price <> a.price AND (b.least <> a.ord OR b.most <> a.ord);

-- name: quiet_day
SELECT count(*) FROM Ord a
WHERE (SELECT count(*) FROM Ord b WHERE b.day = a.day AND b.status = a.status) <= 700;
