select kind, code, message from highground.notices
where run_id = :run_id and kind in ('accepted doubt', 'decision', 'note');
