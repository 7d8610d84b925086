-- A disabled user has no sessions or links that enabling them could bring back.
delete from sessions where user_id in (select id from users where disabled);
delete from sign_in_links where user_id in (select id from users where disabled);

-- Only the newest link of each user works, and only the newest set-up link.
delete from sign_in_links where secret_hash not in (
    select distinct on (user_id) secret_hash from sign_in_links order by user_id, expires_at desc);
create unique index sign_in_links_one_for_a_user on sign_in_links (coalesce(user_id, 0));
