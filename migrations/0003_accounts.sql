-- People and programs that may sign in. Every secret is stored as a hash.

create table users (
    id integer generated always as identity primary key,
    name text not null,
    role text not null check (role in ('viewer', 'mechanic', 'planner', 'admin')),
    password_hash text,
    disabled boolean not null default false,
    change_id bigint not null default current_change() references changes
);
create unique index users_name_unique on users (lower(name));
create trigger audit after update on users for each row execute function keep_revision();

create table sessions (
    secret_hash bytea primary key,
    user_id integer not null references users,
    expires_at timestamptz not null
);
create index on sessions (user_id);

-- With no user, a link sets up the first administrator.
create table sign_in_links (
    secret_hash bytea primary key,
    user_id integer references users,
    expires_at timestamptz not null
);

-- Sign-ins that have not succeeded, by account name and by address.
create table sign_in_attempts (
    subject text primary key,
    attempts integer not null,
    first_at timestamptz not null
);

create table api_tokens (
    id integer generated always as identity primary key,
    name text not null,
    role text not null check (role in ('viewer', 'mechanic', 'planner', 'admin')),
    secret_hash bytea not null unique,
    created_at timestamptz not null default now(),
    revoked_at timestamptz
);
create unique index api_tokens_name_unique on api_tokens (lower(name)) where revoked_at is null;

-- What each idempotency key recorded, so that a repeat records nothing.
create table receipts (
    sender text not null,
    key text not null,
    request_hash bytea not null,
    event_id bigint not null,
    constraint receipts_key_unique primary key (sender, key)
);
