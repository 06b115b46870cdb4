import { int, mysqlTable, varchar } from 'drizzle-orm/mysql-core';

export const books = mysqlTable('books', {
  id: int().primaryKey().autoincrement(),
  title: varchar({ length: 100 }).notNull().unique(),
  copies: int().notNull(),
});

export const MIGRATION = `
  create table books (id int primary key auto_increment, title varchar(100) not null unique, copies int not null)`;
