insert into networks values (:flood, :leave_early, :network_id);

analyze networks, highground_store.network_walks;
