-- What the datadir of format version 1 holds. This file never changes.
create table kinds (
  id int auto_increment primary key, tiny tinyint, huge bigint unsigned, exact decimal(30, 10), near double, flags bit(10),
  day date, moment datetime(6), stamp timestamp(3) null, span time(2), born year, size enum('s', 'm', 'l'),
  tags set('a', 'b', 'c'), code char(4) charset latin1, name varchar(40), general varchar(40) collate utf8mb4_general_ci,
  raw varbinary(8), body mediumtext, doc json, twice int as (tiny * 2) stored,
  unique key (name), key (general desc), key (exact, day), key (body(8)), check (tiny <> 13));
set time_zone = '+00:00';
insert into kinds (tiny, huge, exact, near, flags, day, moment, stamp, span, born, size, tags, code, name, general, raw, body, doc) values
  (-128, 18446744073709551615, -12345678901234567890.0123456789, 1e-300, b'1000000001', '1000-01-01',
   '9999-12-31 23:59:59.999999', '2038-01-19 03:14:07.999', '-838:59:58.99', 1901, 'l', 'a,c', 'åäö', 'Straße 😀', 'Ångström',
   x'00ff00', repeat('long text ', 4000), '{"a": [1, 2.5, null, "é"], "b": {"c": true}}'),
  (127, 0, 0.5, -0.25, 0, '2024-02-29', '1970-01-01', '1970-01-01 00:00:01', '00:00:00', 2155, 's', '', '', '北京', '', '', '', '[]');
insert into kinds () values ();

create table heap like kinds;
alter table heap engine = MyISAM;
insert into heap (id, tiny, huge, exact, near, flags, day, moment, stamp, span, born, size, tags, code, name, general, raw, body, doc)
  select id, tiny, huge, exact, near, flags, day, moment, stamp, span, born, size, tags, code, name, general, raw, body, doc from kinds;

create table numbers (id int primary key, square int not null, word varchar(60), key (word)) row_format = compact;
insert into numbers with recursive n (i) as (select 1 union all select i + 1 from n where i < 900)
  select i, i * i, concat('number ', i * 7 % 900, repeat('.', 40)) from n;
alter table numbers add late int not null default 7, algorithm = instant;
create table fixed (id int primary key, square int not null, key (square)) engine = MyISAM select id, square from numbers;
delete from fixed where id % 9 = 0;
create table scratch (id int primary key, v int, key (v) using btree) engine = MEMORY;
create table children (id int primary key, parent int, foreign key (parent) references numbers (id) on delete cascade);
insert into children values (1, 1), (2, 2), (3, 900);
create table keyless (v int);
insert into keyless values (1), (1), (null);

create table parts (id int primary key, square int) partition by key (id) partitions 2 select id, square from numbers where id <= 20;
create table named (name varchar(9) primary key) partition by key (name) partitions 2;
insert into named values ('Ada'), ('Grace'), ('Édouard'), ('北京');
create table packed (id int primary key, word varchar(60)) row_format = compressed select id, word from numbers where id <= 50;
create table secret (id int primary key, word varchar(60)) encryption = 'Y' select id, word from numbers where id <= 50;
create table places (id int primary key, note text, spot point not null srid 0, fulltext (note), spatial key (spot));
insert into places values (1, 'a quiet harbour', point(1, 2)), (2, 'a busy market', point(30, 40));
create table heap_places like places;
alter table heap_places engine = MyISAM;
insert into heap_places select * from places;

create view evens as select id, square from numbers where id % 2 = 0;
create function doubled(n int) returns int deterministic return n * 2;
create procedure counted() select count(*) as n from numbers;
create trigger kept after delete on children for each row insert into keyless values (old.id);
create user reader@localhost identified by 'a password';
create user old@localhost identified with mysql_native_password by 'another';
grant select on test.evens to reader@localhost;
grant select on test.* to old@localhost;
flush tables;

-- The process was killed after these, so they are in the redo log alone.
update numbers set square = -square where id <= 10;
delete from numbers where id = 900;
insert into secret values (51, 'only in the redo log');
