-- Ships with a run of hours under way that mostly rest on lone reports, which count for a second each.
SELECT mmsi
FROM read_parquet($hours, hive_partitioning = false)
WHERE moving_share > 0
GROUP BY mmsi
HAVING count(*) >= 4 AND count(*) FILTER (coverage_share * 3600 < 5) > count(*) / 2
ORDER BY mmsi;
