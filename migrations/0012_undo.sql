-- Undo goes by the foreign keys that the schema declares.

-- The tables that changes write to, each before those that it may refer to. A table of events
-- refuses deletes. Since they are found by those marks, undo knows a new one unasked.
create or replace function recorded_tables() returns table (relation regclass, holds_events boolean)
    language sql stable as $$
    with recursive chains (relation, path) as (
        select 'changes'::regclass::oid, array[]::oid[]
        union all
        select conrelid, path || conrelid from chains join pg_constraint on confrelid = chains.relation
        where conrelid <> all (path))
    select relation::regclass,
        exists (select from pg_trigger where tgrelid = relation and tgname = 'nothing_is_overwritten')
    from chains
    where relation <> 'revisions'::regclass and has_column(relation, 'change_id') and has_column(relation, 'id')
    group by relation
    order by max(cardinality(path)) desc, relation::regclass::text
$$;

-- Each foreign key to a table, as a condition on its row t and the source's row r. A record has an
-- author. Any other row was derived from records.
create function referrers(target regclass) returns table (source regclass, condition text, is_record boolean)
    language sql stable as $$
    select conrelid::regclass, string_agg(format('r.%I = t.%I', r.attname, t.attname), ' and '),
        has_column(conrelid, 'change_id')
    from pg_constraint c, unnest(conkey, confkey) as pair (own, theirs), pg_attribute r, pg_attribute t
    where confrelid = target
        and (r.attrelid, r.attnum) = (conrelid, own) and (t.attrelid, t.attnum) = (confrelid, theirs)
    group by c.oid, conrelid
$$;

-- Deletes the aircraft, component types and the like that a change created, with what was derived
-- from them. One stays if a record refers to it, and a position if a unit has been fitted there.
create or replace function take_back_catalogue(change bigint) returns void language plpgsql as $$
declare
    targets regclass[] := array(select relation from recorded_tables() where not holds_events);
    target regclass;
    is_unused text;
    derived text;
    deleted bigint;
begin
    -- So that nothing comes to refer to a row between its check and its deletion. Refits also
    -- take a component type before its aircraft.
    for at in reverse cardinality(targets)..1 loop
        execute format('select from %s where change_id = $1 for update', targets[at]) using change;
    end loop;
    foreach target in array targets loop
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
            execute format('with gone as (delete from %s t where change_id = $1 %s returning *) %s
                select count(*) from gone', target, is_unused, derived)
            into deleted using change;
            exit when deleted = 0;
        end loop;
    end loop;
end $$;
