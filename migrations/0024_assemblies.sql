-- Units that sit inside others.

-- The name of a component type.
alter table components add part_of text;

-- The installation of a unit inside another. It needs no aircraft, since the parent may be in the shop.
create table placements (
    id bigint primary key default nextval('event_ids'),
    component_id integer not null references components,
    serial text not null,
    parent_component_id integer not null references components,
    parent_serial text not null,
    date date not null,
    position text,
    part text,
    -- Where the entry says that the parent was, and that aircraft's totals.
    aircraft_id integer references aircraft,
    seconds bigint check (seconds >= 0),
    cycles integer check (cycles >= 0),
    seconds_since_new bigint,
    cycles_since_new integer,
    seconds_since_overhaul bigint,
    cycles_since_overhaul integer,
    -- Only where no aircraft can be named for a removal.
    removed_on date check (removed_on >= date),
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    foreign key (component_id, part) references parts (component_id, number),
    foreign key (component_id, serial) references units,
    foreign key (parent_component_id, parent_serial) references units
);
create index on placements (component_id, parent_component_id);
create index on placements (parent_component_id, component_id);

create trigger audit after update on placements
    for each row execute function keep_revision();
create trigger nothing_is_overwritten before delete or truncate on placements
    execute function refuse();

-- A unit inside another has a fitment for each time that its parent is on an aircraft. One that ends
-- because the parent comes off has an off_date, and no removal.
alter table fitments
    add parent_component_id integer references components,
    add parent_serial text,
    add put_in_by bigint,
    add seconds_since_new bigint,
    add cycles_since_new integer,
    add seconds_since_overhaul bigint,
    add cycles_since_overhaul integer,
    drop constraint fitments_one_unit_in_a_position,
    add constraint fitments_one_unit_in_a_position exclude using gist (
        aircraft_id with =, component_id with =, position with =, daterange(on_date, off_date) with &&
    ) where (position is not null and on_date is not null and not is_lost and parent_serial is null);

create or replace function readable(stored jsonb) returns jsonb
    language sql stable strict
    return (stored - array['aircraft_id', 'component_id', 'category_id', 'type_id', 'parent_id', 'parent_component_id'])
        || jsonb_strip_nulls(jsonb_build_object(
            'aircraft', coalesce((select registration from aircraft where id = (stored ->> 'aircraft_id')::integer),
                last_name('aircraft', stored ->> 'aircraft_id', 'registration')),
            'component', coalesce((select name from components where id = (stored ->> 'component_id')::integer),
                last_name('components', stored ->> 'component_id', 'name')),
            'parent_component', coalesce((select name from components where id = (stored ->> 'parent_component_id')::integer),
                last_name('components', stored ->> 'parent_component_id', 'name')),
            'category', coalesce((select name from categories where id = (stored ->> 'category_id')::integer),
                last_name('categories', stored ->> 'category_id', 'name')),
            'group', (select name from categories where id = (stored ->> 'parent_id')::integer),
            'type', coalesce((select name from aircraft_types where id = (stored ->> 'type_id')::integer),
                last_name('aircraft_types', stored ->> 'type_id', 'name'))));
