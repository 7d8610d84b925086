-- Part numbers that replace others, stations, repair orders, purchase orders, loans and currencies.

alter table components add currency text;
alter table parts
    add replaced_by text check (replaced_by <> number),
    add interchange text check (interchange in ('one way', 'two way')),
    add unit_cost numeric check (unit_cost >= 0),
    add currency text,
    add lead_days integer check (lead_days >= 0),
    add supplier text;
alter table removals add station text;

-- Other records name a station as text. One that is not listed here is part of the main store.
create table stations (
    id bigint generated always as identity primary key,
    name text not null unique,
    is_main boolean,
    transit_days integer check (transit_days >= 0),
    change_id bigint not null default current_change() references changes
);

create table exchange_rates (
    id bigint generated always as identity primary key,
    currency text not null,
    -- In the home currency, for one of this.
    rate numeric not null check (rate > 0),
    date date,
    change_id bigint not null default current_change() references changes
);
create unique index on exchange_rates (currency, coalesce(date, '-infinity'));

create table repairs (
    id bigint generated always as identity primary key,
    component_id integer not null references components,
    serial text not null,
    sent_on date not null,
    number text,
    part text,
    vendor text,
    promised_on date check (promised_on >= sent_on),
    returned_on date check (returned_on >= sent_on),
    cost numeric check (cost >= 0),
    currency text,
    finding text check (finding in ('pending', 'confirmed', 'no fault found')),
    outcome text check (outcome in ('repaired', 'overhauled', 'scrapped')),
    voided boolean not null default false,
    change_id bigint not null default current_change() references changes,
    foreign key (component_id, part) references parts (component_id, number),
    foreign key (component_id, serial) references units
);
create index on repairs (component_id, serial);

create trigger audit after update or delete on stations
    for each row execute function keep_revision();
do $$
declare
    name text;
begin
    foreach name in array array['exchange_rates', 'repairs'] loop
        execute format('create trigger audit after update on %I
            for each row execute function keep_revision()', name);
        execute format('create trigger nothing_is_overwritten before delete or truncate on %I
            execute function refuse()', name);
    end loop;
end $$;

alter table stock_counts
    -- Empty where only the shelf was counted.
    alter in_repair drop not null,
    add returned_that_day integer,
    -- The lines of the count, where they name a station, bin, batch, serial or condition.
    add lots jsonb;

alter table stock_movements
    drop constraint stock_movements_kind_check,
    add constraint stock_movements_kind_check check (kind in ('order', 'receive', 'issue',
        'remove for repair', 'send for repair', 'return', 'scrap', 'scrap in repair', 'transfer',
        'quarantine', 'release', 'reject', 'cancel', 'reschedule', 'borrow', 'give back', 'lend',
        'get back', 'exchange in', 'send core', 'exchange out', 'receive core')),
    add station text,
    add to_station text,
    add bin text,
    add serial text,
    add condition text check (condition in ('serviceable', 'unserviceable', 'quarantined', 'scrap', 'in repair')),
    add supplier text,
    add unit_cost numeric check (unit_cost >= 0),
    add currency text,
    -- It is taken before the counts of its day, whenever it was entered.
    add precedes_count boolean,
    -- Empty on the receipts that are stored already, which may fill an order with another number.
    add fills_any_order boolean,
    add foreign key (component_id, serial) references units;
create index on stock_movements (upper(reference));
create index on stock_movements (kind, component_id) where not voided;
