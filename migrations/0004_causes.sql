-- Models' guesses at causes, kept apart from the categories that people gave.

create table suggestions (
    removal_id bigint primary key references removals,
    -- Empty where the text fits no category.
    category_id integer references categories on delete cascade,
    confidence double precision not null,
    -- Reports count a confident suggestion. A doubtful one waits for review.
    is_confident boolean not null
);
create index on suggestions (category_id);

-- Clusters of texts that fit no category, each offered as a new one.
create table proposals (
    id bigint generated always as identity primary key,
    cause_group text not null,
    name text not null,
    key_words text[] not null,
    removal_ids bigint[] not null
);

-- The classifier that the job last learnt. There is at most one row.
create table categorisers (
    id bigint generated always as identity primary key,
    -- A hash of the terms and examples, so that it is learnt again only when they change.
    learnt_from bytea not null,
    examples integer not null,
    model text not null
);

create index on removals (date, id) where category_id is not null;
create index on removals (component_id, category_id) where category_id is not null;
create index on suggestions (removal_id) where not is_confident;

-- Removals whose text the job has yet to read, so that it need not search the whole log for them.
create table unsorted_removals (
    removal_id bigint not null
);

create function await_sorting() returns trigger language plpgsql as $$
begin
    insert into unsorted_removals select id from written where category_id is null;
    return null;
end $$;

create trigger await_sorting_of_new after insert on removals
    referencing new table as written execute function await_sorting();
create trigger await_sorting_of_altered after update on removals
    referencing new table as written execute function await_sorting();
