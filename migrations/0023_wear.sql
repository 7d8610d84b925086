-- Readings of wear.

alter table components
    add wear_new double precision,
    add wear_limit double precision,
    add wear_unit text;

create table measurements (
    id bigint generated always as identity primary key,
    aircraft_id integer not null references aircraft,
    component_id integer not null references components,
    date date not null,
    value double precision not null,
    position text,
    -- As it was written. The unit is found when the reading is used, so it may be fitted later.
    serial text,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes
);
create index on measurements (component_id, aircraft_id, date);
create index on measurements (aircraft_id);

create trigger audit after update on measurements
    for each row execute function keep_revision();
create trigger nothing_is_overwritten before delete or truncate on measurements
    execute function refuse();

create index due_units_measured on due_units (component_id) where detail ? 'wear';
