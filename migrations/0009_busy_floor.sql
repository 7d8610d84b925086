-- What lets many entries be logged at once. Each table is only added to, so none waits for another.

-- Jobs that a change has asked for, until a worker moves them to its queue. Adding a job to the
-- queue itself locks the job's key and the channel that announces it until the change commits.
create table job_requests (
    task text not null,
    subject integer not null,
    delay_seconds double precision not null,
    priority smallint not null,
    asked_at timestamptz not null default now()
);

-- The earliest record that the statement wrote. Those before it need not be read again.
alter table flying_changes add first_date date;

create or replace function note_flying() returns trigger language plpgsql as $$
begin
    insert into flying_changes (aircraft_id, first_date)
        select aircraft_id, min(date) from written group by 1;
    return null;
end $$;

-- The sum is the number of removals that stand.
create table removal_counts (
    difference bigint not null
);
insert into removal_counts select count(*) from removals where not voided;

create function count_removals() returns trigger language plpgsql as $$
begin
    insert into removal_counts select tg_argv[0]::integer * count(*) from written where not voided;
    return null;
end $$;

create trigger count_added after insert on removals
    referencing new table as written execute function count_removals('1');
create trigger count_deleted after delete on removals
    referencing old table as written execute function count_removals('-1');
create trigger count_before after update on removals
    referencing old table as written execute function count_removals('-1');
create trigger count_after after update on removals
    referencing new table as written execute function count_removals('1');
