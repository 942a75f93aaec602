-- Later plans may use the marts while this fingerprint holds.
insert into built values (:fingerprint, :warnings);
