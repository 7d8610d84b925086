-- What the jobs work out. All of it but the history can be made again from the records.

-- Every fit ever made, with the counts that it rests on.
create table fits (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    fitted_at timestamptz not null default now(),
    as_of date not null,
    population text not null,
    clock text not null,
    detail jsonb not null
);
create index on fits (component_id, id);

-- The latest plan of each component type.
create table plans (
    component_id integer primary key references components,
    -- The records that it was made from: an older plan never replaces a newer one.
    records_version bigint not null,
    read_at timestamptz not null,
    as_of date not null,
    detail jsonb not null
);

create table due_units (
    component_id integer not null references components,
    aircraft_id integer not null references aircraft,
    status text not null,
    due_on date,
    chance double precision not null,
    detail jsonb not null
);
create index on due_units (component_id);
create index on due_units (aircraft_id);
create index on due_units (due_on);

create table job_runs (
    id bigint generated always as identity primary key,
    task text not null,
    component_id integer references components,
    started_at timestamptz not null,
    finished_at timestamptz not null default clock_timestamp(),
    error text
);
create index on job_runs (component_id, id);
