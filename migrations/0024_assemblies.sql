-- Units that sit inside others.

alter table components add part_of text;
