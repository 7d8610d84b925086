-- No table changes. This keeps an older onwing, which reads notes only as sentences, from serving
-- a database whose plans it cannot read.
comment on column plans.detail is 'A plan. Each note in it is a typed value, or a finished sentence.';
