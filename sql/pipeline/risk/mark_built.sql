-- Later plans may use the marts while this fingerprint holds, and they still have this stamp.
insert into built values (:fingerprint, :warnings, cast(:notices as jsonb), :stamp);
