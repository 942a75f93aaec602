select assumption, share_of_spread, gain_when_low, gain_when_high
from highground.stress_assumptions
where stress_id = :stress_id
order by share_of_spread desc, assumption asc;
