-- What a shortage costs, the issue histories of consumables, and the advice that planners put off.

alter table components
    add criticality text check (criticality in ('no-go', 'A', 'B', 'C', 'D')),
    add shortage_cost numeric check (shortage_cost >= 0);

-- Rows that share a component type, date, part number and station add up, as they may after a merge.
create table demand (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    date date not null,
    -- Below zero, more came back than was issued. A zero marks where a history begins or ends.
    quantity integer not null,
    part text,
    station text,
    change_id bigint not null default current_change() references changes
);
create index on demand (component_id, date);

create table decisions (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    action text not null check (action in ('count', 'send', 'chase', 'transfer', 'borrow', 'buy')),
    date date not null,
    until date not null check (until >= date),
    reason text not null,
    change_id bigint not null default current_change() references changes
);
create index on decisions (component_id, action, date);

do $$
declare
    name text;
begin
    foreach name in array array['demand', 'decisions'] loop
        execute format('create trigger audit after update on %I
            for each row execute function keep_revision()', name);
        execute format('create trigger nothing_is_overwritten before delete or truncate on %I
            execute function refuse()', name);
    end loop;
end $$;
