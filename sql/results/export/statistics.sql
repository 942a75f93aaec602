-- Means and ranges of cells, sites and walks
select snapshot_id, subject, measure, observations, mean, std_dev, minimum, maximum, flood
from highground.snapshot_summaries
where snapshot_id = :snapshot_id and flood = any(:floods)
order by subject, measure;
