-- The studies that have read a file with this content.
select distinct study
from highground.snapshots
where
    jsonb_path_exists(
        input_hashes, '$.*.* ? (@ == $hash)', jsonb_build_object('hash', cast(:sha256 as text))
    )
order by study;
