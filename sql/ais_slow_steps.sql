-- Steps of over $max_gap_s that are the pace of their source and no gap: up to $longest_s, and either as long as the
-- step next to them, or among several of their order within $around_s. Only those that touch $start_s to $end_s.
CREATE OR REPLACE TEMPORARY TABLE slow_steps AS
WITH slots AS (
    SELECT mmsi, min(time) AS first_time, max(time) AS last_time
    FROM read_parquet($positions, hive_partitioning = false)
    WHERE mmsi BETWEEN $first_mmsi AND $last_mmsi AND time BETWEEN $read_from AND $read_to
    GROUP BY mmsi, epoch_us(time) // ($max_gap_s * 1000000)::BIGINT
),

steps AS (
    SELECT
        mmsi,
        last_time AS from_time,
        lead(first_time) OVER (PARTITION BY mmsi ORDER BY first_time) AS to_time,
        epoch(to_time - from_time) AS step_s
    FROM slots
    QUALIFY step_s > $max_gap_s / 2 AND step_s <= $longest_s
),

compared AS (
    SELECT
        *,
        if(lag(to_time) OVER ship = from_time, lag(step_s) OVER ship, NULL) AS back_s,
        if(lead(from_time) OVER ship = to_time, lead(step_s) OVER ship, NULL) AS ahead_s,
        list(step_s) OVER (
            PARTITION BY mmsi ORDER BY epoch(from_time) RANGE BETWEEN $around_s PRECEDING AND $around_s FOLLOWING
        ) AS nearby
    FROM steps
    WINDOW ship AS (PARTITION BY mmsi ORDER BY from_time)
)

SELECT mmsi, from_time, to_time
FROM compared
WHERE step_s > $max_gap_s AND epoch(to_time) >= $start_s AND epoch(from_time) <= $end_s AND (
    least(abs(back_s - step_s), abs(ahead_s - step_s)) <= 0.15 * step_s
    OR len(list_filter(nearby, lambda other: other BETWEEN step_s / 2.25 AND step_s * 2.25)) >= 6
);
