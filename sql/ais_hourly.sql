-- Hours from $start_s to $end_s (seconds since 1970) for the MMSIs from $first_mmsi to $last_mmsi.
-- A report stands for the time up to halfway to each neighbour, unless a gap or an impossible step lies between them.
-- The table slow_steps has the long steps that are no gap.
WITH in_reach AS NOT MATERIALIZED (
    SELECT reports.*, back.mmsi IS NOT NULL AS slow_back, ahead.mmsi IS NOT NULL AS slow_ahead
    FROM read_parquet($positions, hive_partitioning = false) AS reports
    LEFT JOIN slow_steps AS back ON back.mmsi = reports.mmsi AND back.to_time = reports.time
    LEFT JOIN slow_steps AS ahead ON ahead.mmsi = reports.mmsi AND ahead.from_time = reports.time
    WHERE reports.mmsi BETWEEN $first_mmsi AND $last_mmsi AND time BETWEEN $read_from AND $read_to
        AND (slow_back OR slow_ahead OR epoch(time) BETWEEN $start_s - $max_gap_s AND $end_s + $max_gap_s)
),

-- Between positions seconds apart, noise passes for speed. So reports with no speed are thinned to two in two minutes.
thinned AS (
    SELECT * FROM in_reach WHERE sog_kn IS NOT NULL
    UNION ALL
    SELECT * FROM in_reach WHERE sog_kn IS NULL
    WINDOW slot AS (PARTITION BY mmsi, epoch_us(time) // 120000000)
    QUALIFY time IN (min(time) OVER slot, max(time) OVER slot)
),

neighbours AS (
    SELECT
        *,
        epoch_us(time) / 1e6 AS at_s,
        at_s - lag(at_s) OVER ship AS back_s,
        lead(at_s) OVER ship - at_s AS ahead_s,
        lat - lag(lat) OVER ship AS back_lat,
        lead(lat) OVER ship - lat AS ahead_lat,
        (lon - lag(lon) OVER ship + 540) % 360 - 180 AS back_lon,
        (lead(lon) OVER ship - lon + 540) % 360 - 180 AS ahead_lon
    FROM thinned
    WINDOW ship AS (PARTITION BY mmsi ORDER BY time)
),

linked AS (
    SELECT
        *,
        cos(radians(lat)) AS shrink,
        60 * sqrt(back_lat * back_lat + back_lon * back_lon * shrink * shrink) AS back_nm,
        60 * sqrt(ahead_lat * ahead_lat + ahead_lon * ahead_lon * shrink * shrink) AS ahead_nm,
        (back_s <= $max_gap_s OR slow_back) AND back_nm <= $slack_nm + $max_speed_kn * back_s / 3600 AS joins_back,
        (ahead_s <= $max_gap_s OR slow_ahead) AND ahead_nm <= $slack_nm + $max_speed_kn * ahead_s / 3600 AS joins_ahead,
        if(joins_back, back_s / 2, 0) AS before_s,
        if(joins_ahead, ahead_s / 2, 0) AS after_s
    FROM neighbours
),

-- One row for each hour that a report's time touches.
spread AS (
    SELECT
        *,
        3600 * unnest(
            generate_series(floor((at_s - before_s) / 3600)::BIGINT, floor((at_s + after_s) / 3600)::BIGINT)
        ) AS hour_s
    FROM linked
),

-- The share of that hour, in seconds from the report. A report that covers nothing counts for its own second.
clipped AS (
    SELECT
        *,
        greatest(-before_s, hour_s - at_s) AS from_s,
        least(after_s, hour_s + 3600 - at_s) AS to_s,
        if(to_s > from_s, to_s - from_s, if(at_s >= hour_s AND at_s < hour_s + 3600, 1, 0)) AS weight_s
    FROM spread
    WHERE hour_s >= $start_s AND hour_s < $end_s
),

-- The mean position in that share, on straight lines between the reports.
placed AS (
    SELECT
        *,
        (least(to_s, 0) * least(to_s, 0) - least(from_s, 0) * least(from_s, 0)) / (2 * weight_s) AS mean_back_s,
        (greatest(to_s, 0) * greatest(to_s, 0) - greatest(from_s, 0) * greatest(from_s, 0))
            / (2 * weight_s) AS mean_ahead_s,
        if(before_s > 0, mean_back_s / back_s, 0) AS back_part,
        if(after_s > 0, mean_ahead_s / ahead_s, 0) AS ahead_part,
        lat + coalesce(back_part * back_lat, 0) + coalesce(ahead_part * ahead_lat, 0) AS mean_lat,
        lon + coalesce(back_part * back_lon, 0) + coalesce(ahead_part * ahead_lon, 0) AS mean_lon,
        -- What the positions show in that share stands in for a speed or a course that is lacking.
        if(before_s > 0, (least(to_s, 0) - least(from_s, 0)) / back_s, 0) AS back_sailed,
        if(after_s > 0, (greatest(to_s, 0) - greatest(from_s, 0)) / ahead_s, 0) AS ahead_sailed,
        coalesce(back_sailed * back_lat, 0) + coalesce(ahead_sailed * ahead_lat, 0) AS north,
        (coalesce(back_sailed * back_lon, 0) + coalesce(ahead_sailed * ahead_lon, 0)) * shrink AS east,
        (coalesce(back_sailed * back_nm, 0) + coalesce(ahead_sailed * ahead_nm, 0)) / weight_s * 3600 AS made_good_kn,
        coalesce(sog_kn, if(to_s > from_s, least(made_good_kn, $max_speed_kn), NULL)) AS speed_kn,
        coalesce(radians(cog_deg), if(least(speed_kn, made_good_kn) > $moving_above_kn, atan2(east, north), NULL))
            AS course
    FROM clipped
    WHERE weight_s > 0
),

-- Sums are of integers, so that they do not depend on the order in which threads add them up.
summed AS (
    SELECT
        mmsi,
        hour_s,
        to_s > from_s AS covers,
        speed_kn > $moving_above_kn AS moving,
        sum(weight_s) AS time_s,
        sum((1e9 * weight_s * (at_s - hour_s + mean_back_s + mean_ahead_s))::BIGINT) AS time_sum,
        sum((1e12 * weight_s * mean_lat)::BIGINT) AS lat_sum,
        sum((1e12 * weight_s * mean_lon)::BIGINT) AS lon_sum,
        sum(weight_s * (mean_lon < 0)::INTEGER) AS west_s,
        min(mean_lon) AS least_lon,
        max(mean_lon) AS greatest_lon,
        sum((1e9 * weight_s * speed_kn)::BIGINT) / 1e9 AS speed_sum,
        sum((1e9 * weight_s * speed_kn * speed_kn)::BIGINT) / 1e9 AS square_sum,
        sum((1e12 * weight_s * sin(course))::BIGINT) AS cog_east,
        sum((1e12 * weight_s * cos(course))::BIGINT) AS cog_north,
        sum((1e12 * weight_s * sin(radians(heading_deg)))::BIGINT) AS heading_east,
        sum((1e12 * weight_s * cos(radians(heading_deg)))::BIGINT) AS heading_north,
        sum(weight_s * (sog_kn IS NULL)::INTEGER) AS derived_s,
        sum((1e9 * weight_s * draught_m)::BIGINT) AS draught_sum,
        sum(weight_s * (draught_m IS NOT NULL)::INTEGER) AS draught_s
    FROM placed
    GROUP BY mmsi, hour_s, covers, moving
    QUALIFY covers OR NOT bool_or(covers) OVER (PARTITION BY mmsi, hour_s)
),

-- At most three rows an hour are left: moving, still, and with no speed.
hours AS (
    SELECT
        mmsi,
        hour_s,
        sum(time_s) AS covered_s,
        sum(time_s) FILTER (moving IS NOT NULL) AS known_s,
        sum(time_s) FILTER (moving) AS moving_s,
        sum(time_sum) / 1e9 / covered_s AS offset_s,
        sum(lat_sum) / 1e12 / covered_s AS lat,
        (sum(lon_sum) / 1e12 + if(max(greatest_lon) - min(least_lon) > 180, 360 * sum(west_s), 0))
            / covered_s AS lon,
        sum(speed_sum) FILTER (moving IS NOT NULL) / known_s AS sog_kn,
        sum(speed_sum) FILTER (moving) / moving_s AS moving_sog_kn,
        sum(derived_s) FILTER (moving IS NOT NULL) / known_s AS derived_share,
        sum(square_sum) / known_s AS mean_square,
        coalesce(sum(cog_east) FILTER (moving), sum(cog_east)) AS cog_x,
        coalesce(sum(cog_north) FILTER (moving), sum(cog_north)) AS cog_y,
        coalesce(sum(heading_east) FILTER (moving), sum(heading_east)) AS heading_x,
        coalesce(sum(heading_north) FILTER (moving), sum(heading_north)) AS heading_y,
        sum(draught_sum) / 1e9 / nullif(sum(draught_s), 0) AS draught_m
    FROM summed
    GROUP BY mmsi, hour_s
)

SELECT
    mmsi,
    make_timestamp(hour_s * 1000000) AS time,
    make_timestamp(hour_s * 1000000 + (offset_s * 1e6)::BIGINT) AS mean_time,
    round(lat, 9) AS lat,
    round(CASE WHEN lon > 180 THEN lon - 360 WHEN lon < -180 THEN lon + 360 ELSE lon END, 9) AS lon,
    round(sog_kn, 9) AS sog_kn,
    round(moving_sog_kn, 9) AS moving_sog_kn,
    round(sqrt(abs(round(mean_square - hours.sog_kn * hours.sog_kn, 7))), 9) AS sog_spread_kn,
    -- Opposite bearings cancel, and then there is no mean.
    if(abs(cog_x) + abs(cog_y) > 1e6, round(degrees(atan2(cog_x, cog_y)) + 360, 9) % 360, NULL) AS cog_deg,
    if(abs(heading_x) + abs(heading_y) > 1e6, round(degrees(atan2(heading_x, heading_y)) + 360, 9) % 360, NULL)
        AS heading_deg,
    round(draught_m, 9) AS draught_m,
    covered_s / 3600 AS coverage_share,
    coalesce(moving_s, 0) / known_s AS moving_share,
    round(coalesce(hours.sog_kn, 0) * covered_s / 3600, 9) AS distance_nm,
    derived_share
FROM hours
ORDER BY hour_s, mmsi;
