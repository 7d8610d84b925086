-- The audit trail, the fleet, and the events.

create extension if not exists btree_gist;

-- One row for each transaction that alters records.
create table changes (
    id bigint generated always as identity primary key,
    made_at timestamptz not null default now(),
    actor text not null,
    channel text not null,
    summary text not null,
    reason text
);

-- Fails outside a change, so nothing is written without an author.
create function current_change() returns bigint
    language sql stable
    return current_setting('onwing.change_id')::bigint;

-- What a change replaced. A new record needs no row here: it carries its own change_id.
create table revisions (
    id bigint generated always as identity primary key,
    change_id bigint not null default current_change() references changes,
    table_name text not null,
    row_id bigint not null,
    old_row jsonb not null,
    new_row jsonb
);
create index on revisions (change_id);
create index on revisions (table_name, row_id);

create function keep_revision() returns trigger language plpgsql as $$
begin
    if old is distinct from new then
        insert into revisions (table_name, row_id, old_row, new_row)
        values (tg_table_name, old.id, to_jsonb(old) - 'password_hash', to_jsonb(new) - 'password_hash');
    end if;
    return null;
end $$;

create function refuse() returns trigger language plpgsql as $$
begin
    raise exception '% on % would lose history', tg_op, tg_table_name
        using errcode = 'restrict_violation', constraint = 'nothing_is_overwritten';
end $$;

create table settings (
    name text primary key,
    value jsonb not null
);

create table aircraft_types (
    id integer generated always as identity primary key,
    name text not null,
    change_id bigint not null default current_change() references changes
);
create unique index aircraft_types_name_unique on aircraft_types (lower(name));

create table aircraft (
    id integer generated always as identity primary key,
    registration text not null constraint aircraft_registration_unique unique,
    type_id integer not null references aircraft_types,
    letter text,
    hours_per_day double precision check (hours_per_day between 0 and 24),
    cycles_per_day double precision check (cycles_per_day >= 0),
    base text,
    retired_on date,
    change_id bigint not null default current_change() references changes
);

-- Two levels: a group has no parent, and a category has a group for one.
create table categories (
    id integer generated always as identity primary key,
    parent_id integer references categories,
    name text not null,
    terms text[] not null default '{}',
    change_id bigint not null default current_change() references changes
);
create unique index categories_name_unique on categories ((parent_id is null), lower(name));

create table components (
    id integer generated always as identity primary key,
    name text not null,
    ata text,
    symbol text,
    clock text check (clock in ('hours', 'cycles', 'days')),
    age_from text check (age_from in ('installation', 'overhaul', 'new')),
    hard_limit double precision check (hard_limit > 0),
    maker_interval double precision check (maker_interval > 0),
    unit_cost numeric check (unit_cost >= 0),
    planned_cost numeric check (planned_cost >= 0),
    failure_cost numeric check (failure_cost >= 0),
    lead_days integer check (lead_days >= 0),
    repair_days integer check (repair_days >= 0),
    scrap_rate double precision check (scrap_rate between 0 and 1),
    service_level double precision check (service_level > 0 and service_level < 1),
    cause_group text,
    note text,
    change_id bigint not null default current_change() references changes
);
create unique index components_name_unique on components (lower(name));

-- Rises with each change to a component type's records. Its row is also the lock that puts such
-- changes in sequence.
create table record_versions (
    component_id integer primary key references components,
    version bigint not null
);

create table positions (
    id integer generated always as identity primary key,
    type_id integer not null references aircraft_types,
    component_id integer not null references components,
    code text not null,
    name text,
    side text check (side in ('nose', 'left', 'centre', 'right')),
    change_id bigint not null default current_change() references changes,
    constraint positions_code_unique unique (type_id, component_id, code)
);

create table parts (
    id integer generated always as identity primary key,
    component_id integer not null references components,
    number text not null,
    maker text,
    change_id bigint not null default current_change() references changes,
    unique (component_id, number)
);

-- A unit is known by its serial within its component type: part numbers change with
-- modifications, and logs often leave them out.
create table units (
    component_id integer not null references components,
    serial text not null,
    primary key (component_id, serial)
);
create index on units (serial text_pattern_ops);

-- Flying time is stored in whole seconds, which holds both 1234:20 and 1234.5 exactly.
create table readings (
    id bigint generated always as identity primary key,
    aircraft_id integer not null references aircraft,
    date date not null,
    seconds bigint check (seconds >= 0),
    cycles integer check (cycles >= 0),
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    check (seconds is not null or cycles is not null)
);
create index on readings (aircraft_id, date);

create sequence event_ids;

create table installations (
    id bigint primary key default nextval('event_ids'),
    aircraft_id integer not null references aircraft,
    component_id integer not null references components,
    date date not null,
    seconds bigint check (seconds >= 0),
    cycles integer check (cycles >= 0),
    position text,
    part text,
    serial text,
    seconds_since_new bigint,
    cycles_since_new integer,
    seconds_since_overhaul bigint,
    cycles_since_overhaul integer,
    seconds_on_wing bigint,
    cycles_on_wing integer,
    on_wing_date date,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    foreign key (component_id, part) references parts (component_id, number),
    foreign key (component_id, serial) references units
);
create index on installations (component_id, aircraft_id);
create index on installations (aircraft_id, date);

create table removals (
    id bigint primary key default nextval('event_ids'),
    aircraft_id integer not null references aircraft,
    component_id integer not null references components,
    date date not null,
    seconds bigint check (seconds >= 0),
    cycles integer check (cycles >= 0),
    position text,
    part_off text,
    serial_off text,
    part_on text,
    serial_on text,
    -- Of the unit going on.
    seconds_since_new bigint,
    cycles_since_new integer,
    seconds_since_overhaul bigint,
    cycles_since_overhaul integer,
    left_empty boolean not null,
    kind text not null check (kind in ('unscheduled', 'scheduled', 'other')),
    cause text,
    category_id integer references categories,
    finding text check (finding in ('pending', 'confirmed', 'no fault found')),
    outcome text check (outcome in ('repaired', 'overhauled', 'scrapped')),
    finding_date date,
    ends_installation_id bigint references installations,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    constraint removals_finding_not_before_removal check (finding_date >= date),
    foreign key (component_id, part_off) references parts (component_id, number),
    foreign key (component_id, part_on) references parts (component_id, number),
    foreign key (component_id, serial_off) references units,
    foreign key (component_id, serial_on) references units
);
create index on removals (component_id, aircraft_id);
create index on removals (aircraft_id, date);
create index on removals (date, id) include (component_id, kind) where not voided;
create index on removals (change_id);
-- Units that may be back on the shelf, and those that the shop still has.
create index on removals (component_id)
    where outcome is not null or finding = 'no fault found' or kind = 'other';
create index on removals (date) where finding = 'pending';

-- Each unit's stay in one place. Rebuilt from the events in the transaction that changes them,
-- so that the database itself can refuse events that contradict each other.
create table fitments (
    id bigint generated always as identity primary key,
    aircraft_id integer not null references aircraft,
    component_id integer not null references components,
    position text,
    part text,
    serial text,
    installation_id bigint references installations,
    fitted_by bigint references removals,
    on_date date,
    on_seconds bigint,
    on_cycles integer,
    removal_id bigint unique references removals,
    off_date date,
    off_seconds bigint,
    off_cycles integer,
    is_lost boolean not null,
    is_guessed boolean not null,
    constraint fitments_off_not_before_on
        check (off_date >= on_date and off_seconds >= on_seconds and off_cycles >= on_cycles),
    constraint fitments_one_unit_in_a_position exclude using gist (
        aircraft_id with =, component_id with =, position with =, daterange(on_date, off_date) with &&
    ) where (position is not null and on_date is not null and not is_lost),
    -- The hash changes nothing but speed: GiST splits numbers three times faster than text.
    constraint fitments_one_place_for_a_unit exclude using gist (
        hashtextextended(serial, component_id) with =,
        serial with =, component_id with =, daterange(on_date, off_date) with &&
    ) where (serial is not null and on_date is not null and not is_lost)
);
create index on fitments (aircraft_id, component_id);
create index on fitments (component_id, serial);
create index on fitments (part) where part is not null and removal_id is null;

create table undated_lives (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    time double precision check (time >= 0),
    hours double precision check (hours >= 0),
    cycles double precision check (cycles >= 0),
    days double precision check (days >= 0),
    lower double precision check (lower >= 0),
    upper double precision check (upper >= lower),
    failed boolean not null,
    count integer not null check (count > 0),
    entry double precision check (entry >= 0),
    mode text,
    unit text,
    aircraft text,
    position text,
    part text,
    base text,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes
);
create index on undated_lives (component_id);

-- Balances are derived from the last count and the events since.
create table stock_counts (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    part text,
    date date not null,
    on_hand integer not null,
    in_repair integer not null check (in_repair >= 0),
    -- Empty where open orders stand as they were.
    on_order integer check (on_order >= 0),
    due_on date,
    issued_that_day integer,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    foreign key (component_id, part) references parts (component_id, number)
);
create index on stock_counts (component_id);

do $$
declare
    name text;
begin
    foreach name in array array['aircraft_types', 'aircraft', 'categories', 'components', 'positions', 'parts'] loop
        execute format('create trigger audit after update or delete on %I
            for each row execute function keep_revision()', name);
    end loop;
    foreach name in array array['readings', 'installations', 'removals', 'undated_lives', 'stock_counts'] loop
        execute format('create trigger audit after update on %I
            for each row execute function keep_revision()', name);
        execute format('create trigger nothing_is_overwritten before delete or truncate on %I
            execute function refuse()', name);
    end loop;
end $$;

create trigger nothing_is_overwritten before update or delete or truncate on revisions
    execute function refuse();

-- A revision's row with names in place of ids, for the audit page.
create function readable(stored jsonb) returns jsonb
    language sql stable strict
    return (stored - array['aircraft_id', 'component_id', 'category_id', 'type_id', 'parent_id'])
        || jsonb_strip_nulls(jsonb_build_object(
            'aircraft', (select registration from aircraft where id = (stored ->> 'aircraft_id')::integer),
            'component', (select name from components where id = (stored ->> 'component_id')::integer),
            'category', (select name from categories where id = (stored ->> 'category_id')::integer),
            'group', (select name from categories where id = (stored ->> 'parent_id')::integer),
            'type', (select name from aircraft_types where id = (stored ->> 'type_id')::integer)));
