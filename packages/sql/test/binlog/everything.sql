-- A little of all that can change a database. Each part is meant to come out wrong on a replica that is misinformed.
create database shop;
use shop;

create table kinds (
  id int auto_increment primary key, tiny tinyint, medium mediumint unsigned, big bigint unsigned, low bigint,
  price decimal(30, 9), single float, ratio double, bits bit(11), day date, at datetime(3), stamp timestamp(6) null,
  span time(2), born year, code char(100), latin varchar(20) character set latin1, raw binary(4), body mediumtext,
  picture blob, size enum('s', 'é'), tags set('a', 'b', 'c'), details json, place geometry
);
insert into kinds values (
  null, -128, 16777215, 18446744073709551615, -9223372036854775808, -123456789012345678901.000000009, 1.5, 1e-300,
  b'10000000001', '1000-01-01', '9999-12-31 23:59:59.999', '2001-02-03 04:05:06.000007', '-838:59:58.99', 2155, '😀',
  'é', x'0100', repeat('é', 40000), x'00ff27', 'é', 'a,c', '{"a": [1, 2.5, null, "é"], "bb": {"c": true}}',
  st_geomfromtext('polygon((0 0, 4 0, 4 4, 0 0))')
);
insert into kinds values (), ();
update kinds set details = json_set(details, '$.a[1]', 7), place = point(1, 2) where id = 1;

create table loose (a int, b varchar(10), c double, d json);
insert into loose values (1, 'a', 0.1, '[1]'), (1, 'a', 0.1, '[1]'), (1, 'A', 0.1, '[1]'), (null, null, null, null);
update loose set a = 2 where binary b = 'A';
delete from loose where a is null;
delete from loose where a = 1 limit 1;

create table derived (
  id int primary key, a int, twice int as (a * 2) virtual, thrice int as (a * 3) stored, key (twice),
  changed timestamp(6) default current_timestamp(6) on update current_timestamp(6)
);
insert into derived (id, a) values (1, 1), (2, 2);
update derived set a = a + 10 where twice = 2;
insert into derived (id, a) values (2, 0), (3, 3) on duplicate key update a = a + 100;
replace into derived (id, a) values (3, 33);

create table parent (id int primary key);
create table child (id int primary key, parent int, foreign key (parent) references parent (id) on delete cascade on update cascade);
create table grandchild (id int primary key, child int, foreign key (child) references child (id) on delete set null);
insert into parent values (1), (2), (3);
insert into child values (1, 1), (2, 1), (3, 2), (4, 3);
insert into grandchild values (1, 1), (2, 3);
delete from parent where id = 1;
update parent set id = 20 where id = 2;
insert ignore into child values (5, 99), (6, 3), (6, 20);
set foreign_key_checks = 0;
insert into child values (7, 99);
delete from parent where id = 3;
set foreign_key_checks = 1;

create table audit (id int auto_increment primary key, what varchar(80)) engine = MyISAM;
create table account (id int auto_increment primary key, balance int, note varchar(80));
create trigger noted before insert on account for each row set new.note = uuid();
create trigger audited after update on account for each row insert into audit (what) values (concat(old.balance, '>', new.balance));
delimiter //
create function opened(amount int) returns int deterministic modifies sql data begin
  insert into account (balance) values (amount);
  return last_insert_id();
end //
create procedure transfer(giver int, taker int, amount int) begin
  declare half int default amount div 2;
  start transaction;
  update account set balance = balance - amount where id = giver;
  update account set balance = balance + half where id = taker;
  commit;
  create table if not exists made_within (id int primary key);
  insert into made_within values (half);
end //
delimiter ;
do opened(100), opened(200);
set @third = opened(300);
call transfer(1, @third, 30);
create view rich as select id, balance from account where balance > 150 with check option;
update rich set balance = balance + 1;
alter view rich as select id, balance from account where balance > 250;
alter procedure transfer comment 'moves money';

begin;
insert into parent values (30);
savepoint one;
insert into parent values (31);
update account set balance = 0 where id = 2;
rollback to one;
insert into parent values (32);
commit;
begin;
insert into parent values (33);
insert into audit (what) values ('kept in spite of the rollback');
rollback;

create table ranged (id int primary key, v int) partition by range (id) (
  partition p0 values less than (10), partition p1 values less than (20), partition p2 values less than (30)
);
insert into ranged values (1, 1), (2, 2), (11, 11), (21, 21);
update ranged set id = 12 where id = 1;
alter table ranged truncate partition p0;
alter table ranged drop partition p2;
alter table ranged add partition (partition p3 values less than maxvalue);
insert into ranged values (99, 99);

create temporary table scratch (id int primary key, v double);
insert into scratch values (1, rand()), (2, rand());
create table copied select * from scratch;
create table shaped like scratch;
insert into shaped select * from scratch;
drop table scratch;
create table chosen (primary key (id)) engine = MyISAM select id, balance, uuid() as u from account;

create table inputs (id int auto_increment primary key, what varchar(80)) auto_increment = 5;
set @text = 'it''s é', @exact = 1.50, @real = 1e-3, @nothing = null, @huge = 18446744073709551615;
insert into inputs (what) values (@text), (@exact), (@real), (@nothing), (@huge), (now()), (connection_id());
insert into inputs (what) values (now(6));
insert into inputs (what) values (last_insert_id()), (rand()), (rand());
set time_zone = '+05:30', auto_increment_increment = 10, sql_mode = 'PIPES_AS_CONCAT';
insert into inputs (what) values (from_unixtime(86400)), ('a' || 'b');
set time_zone = default, auto_increment_increment = 1, sql_mode = default;
prepare adding from 'insert into inputs (what) values (?), (?)';
execute adding using @text, @exact;
update inputs join parent on parent.id = inputs.id + 25 set what = 'joined';
alter table inputs add column more int not null default 7, add key (what);
update inputs set more = id;
rename table inputs to renamed;

create table words (id int primary key, body text, fulltext (body));
insert into words values (1, 'replicated words'), (2, 'other things');
delete from words where match (body) against ('things');
create table fleeting (id int primary key) engine = MEMORY;
insert into fleeting values (1), (2);
truncate fleeting;
insert into fleeting values (3);

create user reader@localhost identified with mysql_native_password by 'first secret', gone@localhost;
grant select, insert on shop.* to reader@localhost;
revoke insert on shop.* from reader@localhost;
grant update on shop.account to reader@localhost;
alter user reader@localhost identified by 'second secret';
rename user reader@localhost to writer@localhost;
drop user gone@localhost;
