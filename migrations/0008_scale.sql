-- What keeps refits and pages quick on a large fleet.

-- A row for each aircraft in each statement that may alter its flying, so that a process can tell
-- whether the readings that it holds are still current. Being only added to, it takes no lock.
create table flying_changes (
    aircraft_id integer not null,
    noted_at timestamptz not null default clock_timestamp()
);
create index on flying_changes (aircraft_id, noted_at);

create function note_flying() returns trigger language plpgsql as $$
begin
    insert into flying_changes (aircraft_id) select distinct aircraft_id from written;
    return null;
end $$;

do $$
declare
    name text;
begin
    foreach name in array array['readings', 'installations', 'removals'] loop
        execute format('create trigger note_added after insert on %1$I
                referencing new table as written execute function note_flying();
            create trigger note_deleted after delete on %1$I
                referencing old table as written execute function note_flying();
            create trigger note_before after update on %1$I
                referencing old table as written execute function note_flying();
            create trigger note_after after update on %1$I
                referencing new table as written execute function note_flying()', name);
    end loop;
end $$;

create index on installations (aircraft_id) where coalesce(seconds_on_wing, cycles_on_wing) is not null;

-- Fleet-wide pages read these parts of every plan, without unpacking the rest.
alter table plans
    add forecast jsonb generated always as (jsonb_set(detail -> 'forecast', '{pmf}', '[]')) stored,
    add fits jsonb generated always as (detail -> 'fits') stored;

create index on due_units (status, due_on) include (aircraft_id) where status <> 'later';
