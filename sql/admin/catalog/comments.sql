select col_description(relation, number)
from unnest(cast(:relations as oid[]), cast(:numbers as integer[])) as origins (relation, number);
