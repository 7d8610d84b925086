-- What was odd about an entry that a program sent.

-- The warnings and the new records of the first answer, for a request that is sent again.
alter table receipts add remarks jsonb;

-- Nobody has read these. They go when a person corrects or voids the entry.
create table unread_warnings (
    removal_id bigint not null references removals on delete cascade,
    detail text not null
);
create index on unread_warnings (removal_id);
