-- For each of $ships, whose IMO numbers are $imos: its months, and the ships that sailed under its number meanwhile.
WITH days AS (
    SELECT
        mmsi,
        imo,
        time::DATE AS day,
        min(first_time) FILTER (verdict = 0) AS first_time,
        max(time) FILTER (verdict = 0) AS last_time
    FROM read_parquet($summaries, hive_partitioning = false)
    JOIN (SELECT unnest($ships) AS mmsi, unnest($imos) AS imo) USING (mmsi)
    GROUP BY ALL
)

SELECT
    own.mmsi,
    list_sort(list_distinct(list(strftime(own.day, '%Y-%m')))) AS months,
    list_sort(list_distinct(list(other.mmsi))) AS rivals
FROM days AS own
LEFT JOIN days AS other
    ON own.imo = other.imo AND own.day = other.day AND own.mmsi <> other.mmsi
    AND own.first_time <= other.last_time AND other.first_time <= own.last_time
GROUP BY own.mmsi
ORDER BY min(own.first_time), own.mmsi;
