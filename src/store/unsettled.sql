-- The aircraft whose meters or only positions the open change has altered.

with revised as materialized (
    select table_name, old_row, new_row from revisions
    where change_id = current_change() and table_name in ('readings', 'positions', 'aircraft')
),
versions as (
    select table_name, version from revised, lateral (values (old_row), (new_row)) as each (version)
),
listed as (
    select type_id, component_id, is_declared from positions where change_id = (select current_change())
    union select (version ->> 'type_id')::integer, (version ->> 'component_id')::integer,
        (version ->> 'is_declared')::boolean
    from versions where table_name = 'positions'
),
placed as materialized (
    select a.id as aircraft_id, component_id from listed join aircraft a using (type_id)
    where is_declared or exists (
        select from positions p where (p.type_id, p.component_id) = (listed.type_id, listed.component_id) and p.is_declared)
    union select (old_row ->> 'id')::integer, p.component_id
    from revised join positions p on p.type_id::text in (old_row ->> 'type_id', new_row ->> 'type_id')
    where table_name = 'aircraft' and old_row -> 'type_id' <> new_row -> 'type_id' and p.is_declared
)

select aircraft_id, component_id, null::date as withdrawn_on from placed
where (select true from (
        select component_id, aircraft_id, position, voided from removals
        union all select component_id, aircraft_id, position, voided from installations) as e
    where (e.component_id, e.aircraft_id) = (placed.component_id, placed.aircraft_id)
        and position is null and not voided limit 1)

union all
select aircraft_id, null, null from readings where meter_changed and change_id = (select current_change())

union all
select a.id, null, case when new_row is null or new_row -> 'voided' = 'true' then (old_row ->> 'date')::date end
from revised join aircraft a on a.id = (coalesce(new_row, old_row) ->> 'aircraft_id')::integer
where table_name = 'readings' and old_row -> 'meter_changed' = 'true' and old_row -> 'voided' = 'false'
