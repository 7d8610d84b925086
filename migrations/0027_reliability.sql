-- The reliability programme: delays, stated alert levels, investigations and issued reports.

alter table removals add delay_minutes integer check (delay_minutes >= 0);
create index removals_with_delays on removals (date) where delay_minutes > 0;

-- These three are made by each refit. Until the next, the report works them out as it is read.
alter table past_months
    drop constraint past_months_pkey,
    -- No reference, so that a refit never waits for a type that is being merged away. A row from
    -- before has type 0, and only says which months are on record.
    add type_id integer not null default 0,
    add maker_exposure double precision not null default 0,
    add serials integer not null default 0,
    add primary key (component_id, type_id, month);

create table carriers (
    component_id integer primary key references components,
    aircraft integer[] not null,
    since date[] not null
);

create table repeat_removals (
    component_id integer not null references components,
    serial text not null,
    first_on date not null,
    last_on date not null,
    next_on date,
    removals integer not null,
    expected double precision not null,
    chance double precision not null,
    aircraft integer not null,
    in_a_year integer not null,
    alike integer not null,
    no_fault_found integer not null
);
create index on repeat_removals (component_id);

create table alert_levels (
    id bigint generated always as identity primary key,
    component_id integer references components,
    chapter text check (chapter is null or component_id is null),
    type_id integer references aircraft_types,
    level double precision check (level >= 0),
    level_3_months double precision check (level_3_months >= 0),
    clock text check (clock in ('hours', 'cycles', 'days')),
    sigmas double precision check (sigmas > 0),
    month date not null check (extract(day from month) = 1),
    until date check (until >= month),
    reason text not null,
    change_id bigint not null default current_change() references changes
);

create table investigations (
    id bigint generated always as identity primary key,
    component_id integer references components,
    chapter text check (num_nonnulls(chapter, component_id) = 1),
    type_id integer references aircraft_types,
    serial text,
    month date not null check (extract(day from month) = 1),
    owner text not null,
    finding text,
    action text,
    due_on date,
    done_on date,
    closed_on date,
    change_id bigint not null default current_change() references changes
);

-- The first issue of a month's report is revision 0.
create table issued_reports (
    id bigint generated always as identity primary key,
    month date not null check (extract(day from month) = 1),
    revision integer not null check (revision >= 0),
    issued_by text not null,
    issued_at timestamptz not null default now(),
    reason text check (reason is not null or revision = 0),
    change_id bigint not null default current_change() references changes,
    unique (month, revision)
);

-- Apart from the row above, so that the audit trail does not print a whole report.
create table issued_figures (
    report_id bigint primary key references issued_reports,
    report jsonb not null
);

do $$
declare
    name text;
begin
    foreach name in array array['alert_levels', 'investigations', 'issued_reports', 'issued_figures'] loop
        execute format('create trigger audit after update on %I for each row execute function %s()',
            name, case when name like 'issued%' then 'refuse' else 'keep_revision' end);
        execute format('create trigger nothing_is_overwritten before delete or truncate on %I
            execute function refuse()', name);
    end loop;
end $$;
