-- One month of clean positions. $days: its daily files, in order; verdict 0 marks the reports that were kept.
COPY (
    SELECT mmsi, time, lat, lon, sog_kn, cog_deg, heading_deg, draught_m
    FROM read_parquet($days, hive_partitioning = false)
    WHERE verdict = 0
) TO $target (FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1);
