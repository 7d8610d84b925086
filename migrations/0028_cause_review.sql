-- Reviewing like texts together, dismissing proposals, and a sentence model's results.

-- A hash that like texts share, within one group of causes. Empty until the text is sorted again.
alter table suggestions add gist bigint;

-- A dismissed proposal is kept, so that the same texts are not proposed again.
alter table proposals add is_dismissed boolean not null default false;

-- The model that the workers were given. There is at most one row.
create table sentence_models (
    is_only boolean primary key default true check (is_only),
    name text not null,
    -- Why it could not be used, at the last try.
    problem text,
    -- A hash of the terms and examples that it was tried on, and what that trial found.
    tried_on bytea,
    finding text,
    tried_at timestamptz
);

-- That model's vector for each text that it has read, by a hash of the text.
create table text_meanings (
    digest bytea primary key,
    meaning bytea not null
);
