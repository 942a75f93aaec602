select flood, cell_id, kind, site_id, people
from highground.flood_assignments
where run_id = :run_id
