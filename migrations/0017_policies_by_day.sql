-- An import looks up each row's day.
drop index policies_component_id_idx;
create index on policies (component_id, date);
