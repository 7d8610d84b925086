-- A refit writes every fitted unit again, and checking two foreign keys for each was half of that
-- work. It holds the aircraft and the component type instead, and a unit goes when either does.
alter table due_units drop constraint due_units_aircraft_id_fkey, drop constraint due_units_component_id_fkey;

create function forget_due_units() returns trigger language plpgsql as $$
begin
    execute format('delete from due_units where %I in (select id from gone)', tg_argv[0]);
    return null;
end $$;

create trigger forget_due_units after delete on aircraft
    referencing old table as gone execute function forget_due_units('aircraft_id');
create trigger forget_due_units after delete on components
    referencing old table as gone execute function forget_due_units('component_id');

create index on positions (component_id);
create index on due_units (limit_on) where limit_on is not null;
