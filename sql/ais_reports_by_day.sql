-- How many positions each ship has on each day, from which the hourly step is cut into parts of bounded size.
SELECT epoch_us(time) // 86400000000 AS day, mmsi, count(*) AS reports
FROM read_parquet($positions, hive_partitioning = false)
WHERE time BETWEEN $read_from AND $read_to
GROUP BY ALL;
