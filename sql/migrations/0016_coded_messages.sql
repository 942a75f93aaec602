-- The code and values of each note, by its English text, so that any language can word it.
alter table highground_store.runs add column messages jsonb not null default '{}';
