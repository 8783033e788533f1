-- Each ship's descriptions on each day, in a form that ais_static.sql reads too. $days: one file's daily files.
COPY (
    SELECT mmsi, description, verdict, NULL::DOUBLE AS draught_m, min(time) AS first_time, max(time) AS time
    FROM read_parquet($days, hive_partitioning = false)
    WHERE verdict IN (0, 5)
    GROUP BY time::DATE, mmsi, description, verdict
) TO $target (FORMAT parquet);
