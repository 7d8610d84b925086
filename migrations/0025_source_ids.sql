-- The sending system's own id of a record, what it last said of it, and the answers to a program's requests.

do $$
declare
    name text;
begin
    foreach name in array array['removals', 'installations', 'repairs'] loop
        -- Deferred, since a merge hands an id from one twin to the other before it voids the first.
        execute format('alter table %I add source_id text, add constraint %I exclude (source_id with =)
            where (source_id is not null and not voided) deferrable initially deferred', name, name || '_source_id_unique');
        execute format('create index on %I (source_id) where source_id is not null', name);
    end loop;
end $$;

-- Where a record differs from this, someone has corrected it here.
create table source_rows (
    id bigint generated always as identity primary key,
    kind text not null check (kind in ('removals', 'installations', 'repairs')),
    source_id text not null,
    sent jsonb not null,
    -- It came in a file with the columns of an export.
    in_our_layout boolean not null,
    change_id bigint not null default current_change() references changes,
    unique (kind, source_id)
);
create trigger audit after update on source_rows
    for each row execute function keep_revision();
create trigger nothing_is_overwritten before delete or truncate on source_rows
    execute function refuse();

-- For a request with an Idempotency-Key, the digest is of its sender and that key.
alter table sent_forms add request_hash bytea, add answer jsonb;
