/** Where engines differ most, as scenarios. */
export const TOUR = `
== Rollback: only an engine with transactions can take a change back
setup> create table accounts (id int primary key, balance int)
setup> insert into accounts values (1, 100), (2, 50)
A> begin
A> update accounts set balance = 0 where id = 1
A> rollback
A> select balance from accounts where id = 1

== Row order: with no ORDER BY, rows come as they are stored
setup> create table words (id int primary key, word varchar(10))
setup> insert into words values (3, 'three'), (1, 'one'), (2, 'two')
A> select * from words

== Row locks: they last until the commit, and cover gaps too
setup> create table seats (id int primary key, guest varchar(10))
setup> insert into seats values (10, 'Ada'), (20, 'Bo'), (30, 'Cy'), (40, 'Di')
A> begin
A> select id from seats where id between 20 and 35 order by id for update
B> update seats set guest = 'Eve' where id = 10
B> insert into seats values (25, 'Flo')
A> commit

== Table locks: a slow update, here held up by a named lock, keeps out every reader
setup> create table stock (id int primary key, amount int)
setup> insert into stock values (1, 0), (2, 7)
A> do get_lock('slow', 0)
B> update stock set amount = get_lock('slow', 60) where id = 1
C> select amount from stock where id = 2
A> do release_lock('slow')

== COUNT(*): stored, or counted for each snapshot (see the handler calls)
setup> create table numbers (n int primary key)
setup> insert into numbers with recursive up (n) as (select 1 union all select n + 1 from up where n < 1000) select n from up
A> select count(*) from numbers

== Restart: what is still there
setup> create table notes (id int primary key, note varchar(20))
A> insert into notes values (1, 'committed')
A> begin
A> insert into notes values (2, 'not committed')
B> restart
A> select * from notes
`;
