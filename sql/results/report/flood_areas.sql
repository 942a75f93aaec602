select wkb from highground.report_flood_areas
where snapshot_id = :snapshot_id and flood = :flood and kind = :kind;
