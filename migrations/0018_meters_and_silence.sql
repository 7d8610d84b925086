-- Changed meters, aircraft whose records have stopped, and types with one position.

-- The totals that the reading gives start afresh with it.
alter table readings add meter_changed boolean not null default false;
create index on readings (aircraft_id) where meter_changed;

-- Totals that were read on different meters cannot be compared.
alter table fitments
    add spans_meters boolean not null default false,
    drop constraint fitments_off_not_before_on,
    add constraint fitments_off_not_before_on check (off_date >= on_date
        and (spans_meters or (off_seconds >= on_seconds and off_cycles >= on_cycles)));

-- The last day on which a planner said that it flies, though it has no recent record.
alter table aircraft add still_flying_on date;

-- A person listed it. One that only the log has shown says nothing of how many there are.
alter table positions add is_declared boolean not null default false;

-- Whether a standing event names this position, or with a null code, names none.
create function is_logged(of_type integer, component integer, code text) returns boolean
    language sql stable
    return exists (select from aircraft a where a.type_id = of_type and (
        exists (select from removals e where (e.component_id, e.aircraft_id) = (component, a.id)
            and e.position is not distinct from code and not e.voided)
        or exists (select from installations e where (e.component_id, e.aircraft_id) = (component, a.id)
            and e.position is not distinct from code and not e.voided)));

-- As before, but a position stays only if an event names it. A fitment may be there only because
-- the type has no other.
create or replace function delete_unused(target regclass, ids bigint[]) returns bigint language plpgsql as $$
declare
    is_unused text;
    derived text;
    deleted bigint;
    total bigint := 0;
begin
    -- So that nothing comes to refer to a row between its check and its deletion.
    execute format('select from %s where id = any($1) for update', target) using ids;
    select string_agg(format(' and not exists (select from %s r where %s)', source, condition), '')
            filter (where is_record),
        string_agg(format(', derived_%s as (delete from %s r using gone t where %s)', ordinality, source, condition), '')
            filter (where not is_record)
    into is_unused, derived from referrers(target) with ordinality;
    if target = 'positions'::regclass then
        is_unused := concat(is_unused, ' and not is_logged(t.type_id, t.component_id, t.code)');
    end if;
    -- A row that goes may free another of its table, as a category does its group.
    loop
        execute format('with gone as (delete from %s t where id = any($1) %s returning *) %s
            select count(*) from gone', target, is_unused, derived)
        into deleted using ids;
        exit when deleted = 0;
        total := total + deleted;
    end loop;
    return total;
end $$;
