-- Finds each weakness in the records, as they stand on the day $1.

with stated as (
    select aircraft_id, date, seconds, cycles, null::integer as component_id,
        null::bigint as removal_id, null::bigint as installation_id
    from readings where not voided
    union all select aircraft_id, date, seconds, cycles, component_id, id, null from removals where not voided
    union all select aircraft_id, date, seconds, cycles, component_id, null, id from installations where not voided
),
totals as (
    select stated.*, clock.* from stated,
        lateral (values ('hours', seconds::float8 / 3600, 24), ('cycles', cycles::float8, 100))
            as clock(unit, total, most_per_day)
    where total is not null
),
meter_changes as materialized (
    select aircraft_id, date, clock.* from readings,
        lateral (values ('hours', seconds::float8 / 3600), ('cycles', cycles::float8)) as clock(unit, total)
    where meter_changed and not voided and total is not null
),
-- Each meter goes by the day of its first reading. On that day, it has the totals that are near that.
metered as (
    select *, case when aircraft_id in (select aircraft_id from meter_changes) then (
            select max(m.date) from meter_changes m where (m.aircraft_id, m.unit) = (t.aircraft_id, t.unit)
                and (m.date < t.date or (m.date = t.date and abs(m.total - t.total) <= most_per_day)))
        end as meter
    from totals t
),
steps as (
    select *, lag(total) over flying as before, lag(date) over flying as before_on,
        lead(total) over flying as after, lag(total, 2) over flying as before_that
    from metered window flying as (partition by aircraft_id, unit, meter order by date, total)
),
-- Of two totals that fall, the one to blame is the one whose neighbours agree without it.
disorder as (
    select *, case
            when total > after and coalesce(after >= before, false) then
                format('more than the %s that follows it', round(after::numeric, 1)::float8)
            when total < before and coalesce(total < before_that, true) then
                format('less than the %s of %s', round(before::numeric, 1)::float8, before_on)
            when total - before > most_per_day * (date - before_on + 1) and coalesce(before >= before_that, true) then
                format('more than can be flown since the %s of %s', round(before::numeric, 1)::float8, before_on)
        end as fault
    from steps
),
in_service as (
    select * from aircraft
    where (arrives_on is null or arrives_on <= $1) and (retired_on is null or retired_on > $1)
),
stays as (
    select *, lag(id) over unit as earlier, lead(id) over unit as later from fitments
    window unit as (partition by component_id, coalesce(serial, '#' || id) order by coalesce(on_date, off_date), off_date, id)
),
repeats as (
    select *, lag(date) over alike as other_date from removals
    where not voided and ends_installation_id is null and coalesce(position, serial_off, cause) is not null
    window alike as (
        partition by aircraft_id, component_id, coalesce(position, serial_off, lower(cause)) order by date, id)
),
places as (
    select a.id as aircraft_id, component_id, code as position
    from in_service a join aircraft_types t on t.id = a.type_id join positions p on p.type_id = t.id
    -- Aircraft of no stated type may have little in common.
    where t.name <> 'Unspecified'
    union select aircraft_id, component_id, position from fitments
    where position is not null and parent_serial is null and aircraft_id in (select id from in_service)
)

insert into weaknesses (kind, aircraft_id, component_id, position, date, detail, removal_id, installation_id)

select 'disorder', aircraft_id, component_id, null, date,
    format('%s %s is %s', round(total::numeric, 1)::float8, unit, fault), removal_id, installation_id
from disorder where fault is not null

union all
select 'stale', a.id, null, null, latest,
    coalesce('No hours or cycles for ' || $1 - latest || ' days', 'No hours or cycles are on record'), null, null
from in_service a
left join (select aircraft_id, max(date) as latest
    from (select aircraft_id, date from totals union all select aircraft_id, date from flights where not voided) as flown
    group by 1) t on t.aircraft_id = a.id
where latest is null or latest < $1 - 45

union all
select 'age', aircraft_id, component_id, position, off_date,
    coalesce(serial, 'A unit') || ' came off, but its installation is not on record', removal_id, null
from fitments where on_date is null and parent_serial is null

union all
select 'age', s.aircraft_id, s.component_id, s.position, on_date,
    format('%s was fitted with no time since %s', coalesce(s.serial, 'A unit'), c.age_from),
    s.fitted_by, s.installation_id
from stays s join components c on c.id = s.component_id
left join installations i on i.id = s.installation_id
left join removals r on r.id = s.fitted_by
where c.age_from in ('overhaul', 'new') and on_date is not null and earlier is null
    and not exists (select from unit_dates u where (u.component_id, u.serial) = (s.component_id, s.serial)
        and c.clock = 'days' and coalesce(made_on, expires_on, case c.age_from when 'overhaul' then overhauled_on end) is not null)
    and case c.age_from
        when 'new' then coalesce(i.seconds_since_new, i.cycles_since_new, r.seconds_since_new, r.cycles_since_new,
            s.seconds_since_new, s.cycles_since_new)
        else coalesce(s.seconds_since_overhaul, s.cycles_since_overhaul, i.seconds_since_overhaul, i.cycles_since_overhaul, r.seconds_since_overhaul,
            r.cycles_since_overhaul,
            case when 0 in (i.seconds_since_new, i.cycles_since_new, r.seconds_since_new, r.cycles_since_new,
                s.seconds_since_new, s.cycles_since_new) then 0 end)
    end is null

union all
select 'zero', f.aircraft_id, f.component_id, f.position, off_date,
    coalesce(f.serial, 'A unit') || ' came off without having flown', removal_id, null
from fitments f left join installations i on i.id = f.installation_id
where coalesce(off_seconds = on_seconds, off_cycles = on_cycles,
    i.seconds_on_wing = 0, i.cycles_on_wing = 0, off_date = on_date) and removal_id is not null and f.parent_serial is null

union all
select 'lost', aircraft_id, component_id, position, on_date,
    coalesce(serial, 'A unit') || ' was fitted, and another unit later came off in its place', fitted_by, installation_id
from stays where is_lost and later is null and parent_serial is null

-- The constraints refuse a unit that is certainly in two places. These two ways get past them.
union all
select 'two places', s.aircraft_id, s.component_id, s.position, s.on_date,
    format('%s is next seen on %s on %s, with no removal between', s.serial, a.registration, coalesce(n.on_date, n.off_date)),
    s.fitted_by, s.installation_id
from stays s join fitments n on n.id = s.later join aircraft a on a.id = n.aircraft_id
where s.is_lost and s.parent_serial is null

union all
select 'two places', f.aircraft_id, f.component_id, f.position, f.on_date,
    format('%s (part %s) is also on %s as a %s', f.serial, f.part, a.registration, c.name), f.fitted_by, f.installation_id
from fitments f
join fitments o on (o.serial, o.part) = (f.serial, f.part) and o.component_id <> f.component_id
    and (o.on_date, o.id) < (f.on_date, f.id) and f.on_date < coalesce(o.off_date, 'infinity') and not o.is_lost
join aircraft a on a.id = o.aircraft_id join components c on c.id = o.component_id

union all
select 'scrapped', n.aircraft_id, n.component_id, n.position, coalesce(n.on_date, n.off_date),
    format('%s was scrapped after its removal on %s, and is on record here later', s.serial, s.off_date), r.id, null
from stays s join removals r on r.id = s.removal_id join fitments n on n.id = s.later
where r.outcome = 'scrapped'

union all
select 'warning', aircraft_id, component_id, position, date, detail, id, null
from unread_warnings join removals on id = removal_id where not voided

union all
select 'position', f.aircraft_id, f.component_id, f.position, min(coalesce(off_date, on_date)),
    format('The %s has no position %s', t.name, f.position), min(coalesce(removal_id, fitted_by)), min(installation_id)
from fitments f join aircraft a on a.id = f.aircraft_id join aircraft_types t on t.id = a.type_id
where f.position is not null and f.parent_serial is null
    and not exists (select from positions p where (p.type_id, p.component_id, p.code) = (t.id, f.component_id, f.position))
group by f.aircraft_id, f.component_id, f.position, t.name

union all
select 'empty', aircraft_id, component_id, position, max(off_date),
    case when max(off_date) is null then 'No unit has been recorded here' else 'A unit came off and none went on' end, null, null
from places left join fitments using (aircraft_id, component_id, position)
group by aircraft_id, component_id, position
having not bool_or(id is not null and off_date is null and not is_lost)

-- A removal that takes off the unit just fitted is a short life, not a repeat.
union all
select 'duplicate', r.aircraft_id, r.component_id, r.position, date,
    format('Much like a removal on %s', other_date), r.id, null
from repeats r join fitments f on f.removal_id = r.id
where date - other_date <= case when r.position is null and serial_off is null then 0 else 1 end
    and (serial_off is null or f.on_date is null)
    and not coalesce(f.off_seconds > f.on_seconds or f.off_cycles > f.on_cycles, false)
