-- What each ship said about itself in one month. $days: the month's daily files.
-- The MMSIs in $joined are filed under those in $hulls. Verdict 0 marks kept reports, and 5 rows of static data alone.
WITH counted AS (
    SELECT mmsi, description, draught_m, count(*) AS reports, max(time) AS last_time
    FROM read_parquet($days, hive_partitioning = false)
    WHERE verdict IN (0, 5)
    GROUP BY ALL
),

sent AS (
    SELECT counted.* REPLACE (coalesce(hull, mmsi) AS mmsi), sent_mmsi
    FROM counted
    LEFT JOIN (SELECT unnest($joined::BIGINT[]) AS sent_mmsi, unnest($hulls::BIGINT[]) AS hull) ON sent_mmsi = mmsi
),

-- The fields are name, IMO, call sign, type, length and beam. Transponders pad text with @.
split AS (
    SELECT
        *,
        list_transform(
            list_transform(
                string_split(nfc_normalize(description), chr(31)),
                lambda text: trim(regexp_replace(text, '[\p{Z}\p{Cc}]+', ' ', 'g'), ' @')
            ),
            lambda text: if(lower(text) IN ('', 'unknown', 'undefined', 'n/a', 'na', 'nan', 'null', 'none', '-'), NULL, text)
        ) AS field
    FROM sent
),

typed AS (
    SELECT
        *,
        try_cast(regexp_extract(regexp_replace(field[2], '[.,]0$|\D', '', 'g'), '^[1-9]\d{6}$') AS BIGINT) AS number,
        try_cast(replace(field[4], ',', '.') AS DOUBLE) AS code,
        try_cast(replace(field[5], ',', '.') AS DOUBLE) AS length_m,
        try_cast(replace(field[6], ',', '.') AS DOUBLE) AS width_m
    FROM split
),

described AS (
    SELECT
        mmsi,
        sent_mmsi,
        field[1] AS name,
        if(
            list_sum(list_transform(range(1, 7), lambda place: number // (10 ** place)::BIGINT % 10 * (place + 1))) % 10
            = number % 10,
            number,
            NULL
        ) AS imo,
        upper(field[3]) AS callsign,
        -- MarineCadastre gives the codes of ITU-R M.1371, and the Danish archive words.
        CASE
            WHEN upper(field[4]) IN ('HSC', 'SAR', 'WIG') THEN upper(field[4])
            WHEN regexp_matches(field[4], '(?i)tanker') THEN 'Tanker'
            WHEN regexp_matches(field[4], '(?i)passenger|ferry') THEN 'Passenger'
            WHEN regexp_matches(field[4], '(?i)cargo|bulk|container') THEN 'Cargo'
            WHEN code IS NULL THEN upper(field[4][1]) || lower(field[4][2:])
            WHEN code BETWEEN 20 AND 29 THEN 'WIG'
            WHEN code BETWEEN 30 AND 37 THEN [
                'Fishing', 'Towing', 'Towing long/wide', 'Dredging', 'Diving', 'Military', 'Sailing', 'Pleasure'
            ][code::INTEGER - 29]
            WHEN code BETWEEN 40 AND 49 THEN 'HSC'
            WHEN code BETWEEN 50 AND 58 THEN [
                'Pilot', 'SAR', 'Tug', 'Port tender', 'Anti-pollution', 'Law enforcement', NULL, NULL, 'Medical'
            ][code::INTEGER - 49]
            WHEN code BETWEEN 60 AND 69 THEN 'Passenger'
            WHEN code BETWEEN 70 AND 79 THEN 'Cargo'
            WHEN code BETWEEN 80 AND 89 THEN 'Tanker'
            WHEN code BETWEEN 90 AND 99 THEN 'Other'
            -- Until 2017 MarineCadastre gave the US Coast Guard's classes of service.
            WHEN code IN (1001, 1002) THEN 'Fishing'
            WHEN code IN (1003, 1004, 1016) THEN 'Cargo'
            WHEN code BETWEEN 1012 AND 1015 THEN 'Passenger'
            WHEN code IN (1017, 1024) THEN 'Tanker'
            WHEN code = 1019 THEN 'Pleasure'
            WHEN code = 1021 THEN 'Military'
            WHEN code IN (1023, 1025) THEN 'Tug'
            WHEN code BETWEEN 1005 AND 1022 THEN 'Other'
        END AS ais_ship_type,
        if(length_m BETWEEN 1 AND 500, length_m, NULL) AS length_overall_m,
        if(width_m BETWEEN 1 AND 125, width_m, NULL) AS beam_m,
        draught_m,
        sum(reports)::BIGINT AS reports,
        max(last_time) AS last_time
    FROM typed
    GROUP BY ALL
)

SELECT
    *,
    date_trunc('month', last_time)::DATE AS month,
    row_number() OVER (PARTITION BY mmsi ORDER BY reports DESC, last_time DESC, name, callsign, imo, draught_m) AS variant
FROM described
ORDER BY mmsi, variant;
