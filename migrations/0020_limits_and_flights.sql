-- Several limits with their dates, each unit's own dates, and flight logs.

-- Rows with the same clock, origin and part are one limit over time. They outrank the component
-- type's own hard_limit. With neither an amount nor months, the limit is lifted.
create table limits (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    clock text not null check (clock in ('hours', 'cycles', 'days')),
    -- Empty where it follows the component type's.
    age_from text check (age_from in ('installation', 'overhaul', 'new')),
    part text,
    amount double precision check (amount > 0),
    months integer check (months > 0),
    -- Empty where it has always been in force.
    date date,
    -- Set on a figure with no date that another has replaced.
    replaced_on date,
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    check (months is null or (amount is null and clock = 'days')),
    check (date is null or replaced_on is null),
    foreign key (component_id, part) references parts (component_id, number)
);
create index on limits (component_id);

create table unit_dates (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    serial text not null,
    part text,
    made_on date,
    overhauled_on date,
    expires_on date,
    scrapped_on date,
    change_id bigint not null default current_change() references changes,
    unique (component_id, serial),
    constraint unit_dates_overhauled_after_made check (overhauled_on >= made_on),
    constraint unit_dates_expires_after_made check (expires_on >= made_on),
    foreign key (component_id, part) references parts (component_id, number),
    foreign key (component_id, serial) references units
);

-- Amounts flown, where readings hold totals.
create table flights (
    id bigint generated always as identity primary key,
    aircraft_id integer not null references aircraft,
    date date not null,
    flight text,
    seconds bigint check (seconds >= 0),
    cycles integer check (cycles >= 0),
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    check (seconds is not null or cycles is not null)
);
create index on flights (aircraft_id, date);

create trigger note_added after insert on flights
    referencing new table as written execute function note_flying();
create trigger note_deleted after delete on flights
    referencing old table as written execute function note_flying();
create trigger note_before after update on flights
    referencing old table as written execute function note_flying();
create trigger note_after after update on flights
    referencing new table as written execute function note_flying();

do $$
declare
    name text;
begin
    foreach name in array array['limits', 'unit_dates', 'flights'] loop
        execute format('create trigger audit after update on %I
            for each row execute function keep_revision()', name);
        execute format('create trigger nothing_is_overwritten before delete or truncate on %I
            execute function refuse()', name);
    end loop;
end $$;

-- Pairs of a day and how many of the units on hand expire on it.
alter table stock_counts add expiring jsonb;

alter table due_units add limit_on date, add is_unchecked boolean not null default false;
update due_units set limit_on = (detail ->> 'limit_on')::date,
    is_unchecked = detail ->> 'to_limit' is not null and detail ->> 'age_is_known' = 'false';
create index on due_units (component_id) where is_unchecked;

-- The audit trail knows the hard limits that were changed while removals were on record.
insert into limits (component_id, clock, age_from, amount, replaced_on, change_id)
select c.id, coalesce(old.clock, p.forecast ->> 'clock', 'hours'), coalesce(old.age_from, 'installation'),
    old.hard_limit, made.made_at::date, v.change_id
from revisions v
join changes made on made.id = v.change_id
join components c on c.id = v.row_id
left join plans p on p.component_id = c.id,
jsonb_to_record(v.old_row) as old (clock text, age_from text, hard_limit double precision)
where v.table_name = 'components' and v.new_row is not null and old.hard_limit is not null
    and v.old_row -> 'hard_limit' <> v.new_row -> 'hard_limit'
    and not exists (select from imports where undone_by is not null and v.change_id in (imported_by, undone_by))
    and exists (select from removals r where r.component_id = c.id and r.change_id < v.change_id)
order by v.id;
