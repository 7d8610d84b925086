-- Imports as they go from upload to undo, and what the data quality page lists.

create table imports (
    id integer generated always as identity primary key,
    started_at timestamptz not null default now(),
    actor text not null,
    files text[] not null,
    stage text not null
        check (stage in ('checking', 'checked', 'importing', 'imported', 'undoing', 'undone')),
    -- Who asked for the work that a job is now to do.
    asked_by text,
    choices jsonb not null default '{}',
    -- How each table was read, and what became of its rows.
    tables jsonb not null default '[]',
    summary jsonb,
    -- JSON, kept as bytes since a refused cell may hold what jsonb may not.
    refused_rows bytea,
    progress integer not null default 0 check (progress between 0 and 100),
    -- Why the last step failed.
    error text,
    imported_by bigint references changes,
    undone_by bigint references changes
);

-- Kept until the import is made or discarded.
create table uploads (
    id integer generated always as identity primary key,
    import_id integer not null references imports on delete cascade,
    name text not null,
    content bytea not null
);
create index on uploads (import_id);

-- The kind and mapping last chosen for files with a given header.
create table remembered_mappings (
    header_hash bytea primary key,
    mapping jsonb not null
);

-- Without these, each deleted event would search whole tables for references to it.
create index on fitments (installation_id) where installation_id is not null;
create index on fitments (fitted_by) where fitted_by is not null;
create index on removals (ends_installation_id) where ends_installation_id is not null;
create index on revisions (table_name, (old_row ->> 'component_id')) where new_row is not null;

-- Undoing an import is the one way to delete events, and it copies each to revisions.
create or replace function refuse() returns trigger language plpgsql as $$
begin
    if tg_op = 'DELETE' and tg_table_name <> 'revisions'
        and current_setting('onwing.undoing', true) = 'on'
    then
        return null;
    end if;
    raise exception '% on % would lose history', tg_op, tg_table_name
        using errcode = 'restrict_violation', constraint = 'nothing_is_overwritten';
end $$;

create function has_column(relation oid, wanted name) returns boolean
    language sql stable
    return exists (select from pg_attribute where attrelid = relation and attname = wanted);

-- The tables that changes write to, each before those that it may refer to. A table of events
-- refuses deletes. Since they are found by those marks, undo knows a new one unasked.
create function recorded_tables() returns table (relation regclass, holds_events boolean)
    language sql stable as $$
    select oid::regclass,
        exists (select from pg_trigger where tgrelid = pg_class.oid and tgname = 'nothing_is_overwritten')
    from pg_class
    where relkind = 'r' and relname <> 'revisions' and has_column(oid, 'change_id') and has_column(oid, 'id')
        and relnamespace = (select relnamespace from pg_class where oid = 'changes'::regclass)
    order by oid desc
$$;

-- Puts back what a change replaced, and deletes the events that it added.
create function take_back_events(change bigint) returns void language plpgsql as $$
declare
    target record;
begin
    perform set_config('onwing.undoing', 'on', true);
    for target in select * from recorded_tables() loop
        execute format(
            'update %1$s t set (%2$s) = (select %2$s from jsonb_populate_record(t, v.old_row))
             from (select distinct on (row_id) * from revisions
                   where change_id = $1 and table_name = $2 order by row_id, id) v
             where t.id = v.row_id and t.change_id <> $1',
            target.relation,
            (select string_agg(quote_ident(attname), ', ') from pg_attribute
             where attrelid = target.relation and attnum > 0 and not attisdropped
                 and attname <> 'id' and attgenerated = ''))
        using change, target.relation::text;
        if target.holds_events then
            execute format(
                'with gone as (delete from %s where change_id = $1 returning *)
                 insert into revisions (table_name, row_id, old_row) select $2, id, to_jsonb(gone) from gone',
                target.relation)
            using change, target.relation::text;
        end if;
    end loop;
    perform set_config('onwing.undoing', 'off', true);
end $$;

-- Deletes the aircraft, component types and the like that a change created, with the results
-- derived from them, unless another record has come to rest on them.
create function take_back_catalogue(change bigint) returns void language plpgsql as $$
declare
    target regclass;
    created bigint;
    derived record;
    is_needed text;
begin
    for target in select relation from recorded_tables() where not holds_events loop
        is_needed := case target::text when 'positions' then
            'exists (select from fitments f join aircraft a on a.id = f.aircraft_id
             where (a.type_id, f.component_id, f.position) = (t.type_id, t.component_id, t.code))'
            else 'false' end;
        for created in execute
            format('select id from %s t where change_id = $1 and not %s order by id desc', target, is_needed)
            using change
        loop
            begin
                for derived in
                    select conrelid::regclass as relation, attname from pg_constraint
                    join pg_attribute on attrelid = conrelid and array[attnum] = conkey
                    where confrelid = target and not has_column(conrelid, 'change_id')
                    order by conrelid desc
                loop
                    execute format('delete from %s where %I = $1', derived.relation, derived.attname)
                    using created;
                end loop;
                execute format('delete from %s where id = $1', target) using created;
            exception when foreign_key_violation then
                null;
            end;
        end loop;
    end loop;
end $$;

-- Made again from the records whenever they have changed and someone looks.
create table weaknesses (
    kind text not null,
    aircraft_id integer,
    component_id integer,
    position text,
    date date,
    detail text not null,
    removal_id bigint,
    installation_id bigint
);
create index on weaknesses (kind, date);
