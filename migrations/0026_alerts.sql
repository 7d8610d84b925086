-- Alerts, the messages that tell of them, and what else runs with nobody watching.

-- They follow from the records and the plans, so they hold names rather than references.
create table alerts (
    id bigint generated always as identity primary key,
    key text not null,
    kind text not null,
    component text,
    stations text[] not null,
    text text not null,
    path text not null,
    is_urgent boolean not null,
    -- Once true it is never cleared, so that each alert is urgent news only once.
    was_urgent boolean not null,
    since date not null,
    raised_at timestamptz not null default clock_timestamp(),
    closed_on date,
    acknowledged_by text,
    put_off_until date,
    note text
);
create unique index alerts_one_open_for_a_key on alerts (md5(key)) where closed_on is null;
create index on alerts (closed_on);

-- Signing needs the secret itself. With no change_id, the audit trail never shows a row.
create table webhooks (
    id integer generated always as identity primary key,
    url text not null,
    secret text not null,
    created_at timestamptz not null default now()
);

-- A mail, or with a webhook, a request. It waits until it is sent or given up.
create table messages (
    id bigint generated always as identity primary key,
    -- The same in each try, so that a receiver can tell a repeat.
    public_id text not null default 'msg_' || replace(gen_random_uuid()::text, '-', ''),
    webhook_id integer references webhooks on delete cascade,
    recipient text not null,
    subject text not null,
    body text not null,
    -- Its body is emptied once it no longer waits.
    holds_secret boolean not null,
    queued_at timestamptz not null default now(),
    next_try_at timestamptz default now(),
    sent_at timestamptz
);
create index on messages (coalesce(webhook_id, 0), next_try_at) where next_try_at is not null;

create table deliveries (
    id bigint generated always as identity primary key,
    message_id bigint not null references messages on delete cascade,
    tried_at timestamptz not null default now(),
    error text
);
create index on deliveries (message_id);

alter table users
    add email text,
    -- The provider's address, a space, and its own id for the person.
    add sso_subject text unique;

create table subscriptions (
    user_id integer primary key references users,
    choices jsonb not null,
    last_digest_on date,
    last_digest_at timestamptz,
    last_report_on date
);

create table calendar_links (
    id integer generated always as identity primary key,
    name text not null,
    secret_hash bytea not null unique,
    -- None for one that was made at the command line.
    user_id integer references users,
    created_at timestamptz not null default now()
);

-- The watched folder, or an API token that writes.
create table feeds (
    name text primary key,
    -- The most days of silence, where a person has set that. Zero is no limit.
    quiet_days integer check (quiet_days >= 0),
    -- The rows and files that were refused of the last that it sent.
    refused integer not null default 0
);

create table feed_days (
    feed text not null references feeds on delete cascade,
    kind text not null,
    date date not null,
    primary key (feed, kind, date)
);
