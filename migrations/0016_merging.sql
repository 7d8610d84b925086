-- Renaming, merging and deleting what the fleet is made of.

-- Files, programs and phones may still use a name that was changed or merged away.
create table former_names (
    id bigint generated always as identity primary key,
    name text not null,
    -- What bears it now.
    aircraft_id integer references aircraft on delete cascade,
    type_id integer references aircraft_types on delete cascade,
    component_id integer references components on delete cascade,
    position_id integer references positions on delete cascade,
    category_id integer references categories on delete cascade,
    -- The id that went with the name, which old revisions hold.
    former_id integer not null,
    check (num_nonnulls(aircraft_id, type_id, component_id, position_id, category_id) = 1)
);
create index on former_names (lower(name));

create function keep_former_name() returns trigger language plpgsql as $$
begin
    execute format('insert into former_names (name, %I, former_id) values ($1, $2, $2)', tg_argv[1])
    using to_jsonb(old) ->> tg_argv[0], old.id;
    return null;
end $$;

do $$
declare
    it record;
begin
    for it in values ('aircraft', 'registration', 'aircraft_id'), ('aircraft_types', 'name', 'type_id'),
        ('components', 'name', 'component_id'), ('positions', 'code', 'position_id'),
        ('categories', 'name', 'category_id')
    loop
        execute format('create trigger keep_former_name after update on %1$I for each row
            when (old.%2$I <> new.%2$I) execute function keep_former_name(%2$L, %3$L)',
            it.column1, it.column2, it.column3);
    end loop;
end $$;

-- Deletes those of these rows that no record refers to, with what was derived from them, and says
-- how many. A position stays if a unit has been fitted there.
create function delete_unused(target regclass, ids bigint[]) returns bigint language plpgsql as $$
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
        is_unused := concat(is_unused, ' and not exists (select from fitments f join aircraft a on a.id = f.aircraft_id
            where (a.type_id, f.component_id, f.position) = (t.type_id, t.component_id, t.code))');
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

-- Deletes the aircraft, component types and the like that a change created, unless they are in use.
create or replace function take_back_catalogue(change bigint) returns void language plpgsql as $$
declare
    targets regclass[] := array(select relation from recorded_tables() where not holds_events);
    target regclass;
begin
    -- Refits also take a component type before its aircraft.
    for at in reverse cardinality(targets)..1 loop
        execute format('select from %s where change_id = $1 for update', targets[at]) using change;
    end loop;
    foreach target in array targets loop
        execute format('select delete_unused($1, array(select id::bigint from %s where change_id = $2))', target)
        using target, change;
    end loop;
end $$;

-- Each table of records that refers to a row by its id. A row r of it has a twin if the heir, $2,
-- has a row that a unique constraint would not allow beside it.
create function movable(target regclass) returns table (source regclass, key name, has_twin text)
    language sql stable as $$
    select f.conrelid::regclass, k.attname, coalesce((
        select string_agg(format('exists (select from %s h where %s)', f.conrelid::regclass, (
            select string_agg(format('h.%I = %s', attname,
                case when attnum = k.attnum then '$2' else format('r.%I', attname) end), ' and ')
            from pg_attribute where attrelid = u.conrelid and attnum = any (u.conkey))), ' or ')
        from pg_constraint u where u.conrelid = f.conrelid and u.contype = 'u' and k.attnum = any (u.conkey)), 'false')
    from pg_constraint f join pg_attribute k on (k.attrelid, array[k.attnum]) = (f.conrelid, f.conkey)
    where f.confrelid = target and has_column(f.conrelid, 'change_id')
$$;

-- How many records of each table refer to a row, and how many of those have a twin under the heir.
create function count_records(target regclass, owner bigint, heir bigint)
    returns table (relation text, records bigint, twins bigint) language plpgsql as $$
declare
    it record;
begin
    for it in select * from movable(target) order by source::text loop
        return query execute format(
            'select %L::text, count(*), count(*) filter (where %s) from %s r where %I = $1 having count(*) > 0',
            it.source, it.has_twin, it.source, it.key) using owner, heir;
    end loop;
end $$;

-- Gives a row's records to the heir. Of twins, the heir's stays and the other goes to revisions.
-- It is one statement, since records also refer to each other.
create function move_records(target regclass, owner bigint, heir bigint) returns void language plpgsql as $$
begin
    perform set_config('onwing.undoing', 'on', true);
    execute (
        select 'with ' || string_agg(format(
            'moved_%1$s as (update %2$s r set %3$I = $2 where %3$I = $1 and not (%4$s)),
             twins_%1$s as (delete from %2$s r where %3$I = $1 and (%4$s) returning *),
             kept_%1$s as (insert into revisions (table_name, row_id, old_row)
                 select %2$L, id, to_jsonb(t) from twins_%1$s t where %5$L)',
            ordinality, source, key, has_twin, holds_events), ', ') || ' select'
        from movable(target) with ordinality join recorded_tables() on relation = source)
    using owner, heir;
    perform set_config('onwing.undoing', 'off', true);
end $$;

-- A merge that kept one of two equal events, or added up two stocks, rests on the changes that
-- wrote them. Those can no longer be undone.
create table merge_sources (
    source bigint not null references changes,
    merge bigint not null default current_change() references changes,
    primary key (source, merge)
);
