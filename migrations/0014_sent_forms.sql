-- What lets a form be sent twice, or late, without harm.

-- Each form that has been acted on, by a hash of its one-time key and all that was typed in it.
create table sent_forms (
    digest bytea primary key,
    -- The page that its answer led to.
    location text,
    sent_at timestamptz not null default now()
);

-- Whether a row's xmin is of another transaction that a page could not see. The page's snapshot is
-- given as the first transaction that had not ended, and the earlier ones that were still running.
create function is_unseen(written xid, next bigint, running bigint[]) returns boolean
    language sql stable
    return (select id <> own
            and (id = any (running) or id between next and pg_snapshot_xmax(pg_current_snapshot())::text::bigint)
        from (select pg_current_xact_id()::text::bigint) as now (own),
            lateral (select own - age(written)) as widened (id));
