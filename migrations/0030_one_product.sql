alter table users drop constraint users_role_check,
    add constraint users_role_check check (role in ('viewer', 'mechanic', 'planner', 'engineer', 'admin'));
alter table api_tokens drop constraint api_tokens_role_check,
    add constraint api_tokens_role_check check (role in ('viewer', 'mechanic', 'planner', 'engineer', 'admin'));

-- For the search box.
create index on repairs (upper(number) text_pattern_ops);

-- A unit that fails at random has no due date, but the API still lists it by its median one.
alter table due_units add column median_on date;
update due_units set median_on = due_on;
create index on due_units (median_on);
