-- Which life model each component type is planned with.

-- Each is in force until the next. With no model, the contest decides.
create table model_pins (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    date date not null,
    model text,
    change_id bigint not null default current_change() references changes
);
create index on model_pins (component_id);
create trigger audit after update on model_pins for each row execute function keep_revision();
create trigger nothing_is_overwritten before delete or truncate on model_pins
    execute function refuse();

-- Costly results, each under a digest of the lives that it was learnt from. Deleting any of them
-- costs time, and changes no forecast.
create table contests (
    component_id integer not null references components on delete cascade,
    digest text not null,
    detail jsonb not null,
    held_at timestamptz not null default now(),
    primary key (component_id, digest)
);

create table life_models (
    component_id integer primary key references components on delete cascade,
    by_digest jsonb not null
);
