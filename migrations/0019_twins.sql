-- A likely duplicate that is a name says what to merge into what.
alter table weaknesses add column twin_kind text, add column twin_id integer, add column heir_id integer;
delete from settings where name = 'examined';

-- What a row was called when it was deleted.
create function last_name(target text, id text, name_column text) returns text
    language sql stable strict
    return (select old_row ->> name_column from revisions
        where (table_name, row_id) = (target, last_name.id::bigint) and new_row is null limit 1);

-- The records of an undone import still name the aircraft and component types that went with it.
create or replace function readable(stored jsonb) returns jsonb
    language sql stable strict
    return (stored - array['aircraft_id', 'component_id', 'category_id', 'type_id', 'parent_id'])
        || jsonb_strip_nulls(jsonb_build_object(
            'aircraft', coalesce((select registration from aircraft where id = (stored ->> 'aircraft_id')::integer),
                last_name('aircraft', stored ->> 'aircraft_id', 'registration')),
            'component', coalesce((select name from components where id = (stored ->> 'component_id')::integer),
                last_name('components', stored ->> 'component_id', 'name')),
            'category', coalesce((select name from categories where id = (stored ->> 'category_id')::integer),
                last_name('categories', stored ->> 'category_id', 'name')),
            'group', (select name from categories where id = (stored ->> 'parent_id')::integer),
            'type', coalesce((select name from aircraft_types where id = (stored ->> 'type_id')::integer),
                last_name('aircraft_types', stored ->> 'type_id', 'name'))));
