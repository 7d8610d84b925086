-- For a result about the whole fleet: when the records behind it were read.
alter table settings add read_at timestamptz;
