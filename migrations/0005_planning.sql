-- What planners enter: arrivals, the flying plan, policies and stock movements.

alter table aircraft add arrives_on date;
alter table components add maker_mtbur double precision check (maker_mtbur > 0);

-- A month with neither figure has been taken out of the plan.
create table flying_plan (
    id bigint generated always as identity primary key,
    aircraft_id integer not null references aircraft,
    month date not null check (extract(day from month) = 1),
    hours double precision check (hours >= 0),
    cycles double precision check (cycles >= 0),
    change_id bigint not null default current_change() references changes,
    unique (aircraft_id, month)
);

-- Each is in force until the next. With no age, units run to failure.
create table policies (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    date date not null,
    age double precision check (age > 0),
    clock text not null check (clock in ('hours', 'cycles', 'days')),
    change_id bigint not null default current_change() references changes
);
create index on policies (component_id);

-- Only those that people book. The ones that the log implies are derived from it.
create table stock_movements (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    date date not null,
    kind text not null check (kind in ('order', 'receive', 'issue', 'remove for repair',
        'send for repair', 'return', 'scrap', 'scrap in repair')),
    part text,
    quantity integer not null check (quantity > 0),
    due_on date check (due_on >= date),
    reference text,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    foreign key (component_id, part) references parts (component_id, number)
);
create index on stock_movements (component_id);

do $$
declare
    name text;
begin
    foreach name in array array['flying_plan', 'policies', 'stock_movements'] loop
        execute format('create trigger audit after update on %I
            for each row execute function keep_revision()', name);
        execute format('create trigger nothing_is_overwritten before delete or truncate on %I
            execute function refuse()', name);
    end loop;
end $$;

-- Made by each refit, for the reliability report.
create table past_months (
    component_id integer not null references components,
    month date not null,
    clock text not null,
    exposure double precision not null,
    scheduled integer not null,
    unscheduled integer not null,
    confirmed integer not null,
    no_fault_found integer not null,
    is_per_aircraft boolean not null,
    primary key (component_id, month)
);
create index on past_months (month);
