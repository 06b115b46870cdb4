// Literals far down a long INSERT take a shorter way than the first ones, and must come to the same.
import { open } from 'handlerton';
import { expect, test } from 'vitest';

const COLUMNS =
  "id int, n tinyint, s varchar(4), d decimal(4, 1), t date, b varbinary(9), e enum('x', 'y'), f double not null";
const ROWS = [
  "1, 'ab', 1.25, '2020-02-29', 'é', 'y', 3",
  "null, null, null, null, null, null, '1e2'",
  "'7', 12, 3, 20200101, 5, 2, -1",
  String.raw`300, 'a\\', '9.99', '2021-02-29', '\'''\\', 'z', null`,
  `1 + 1, 'a' 'b', default, date '2020-01-01', "x'", 1, 12345678901234567890`,
  "0, 'abcdef', 99999, 0, '', '', ''",
];

test.each(['', 'partition by hash (id) partitions 3'])(
  'a long INSERT stores and warns as short ones do %s',
  async (partitions) => {
    const db = await open();
    await db.exec(
      `set sql_mode = '', max_error_count = 65535; create table one (${COLUMNS}) ${partitions}; create table two like one`,
    );
    const tuples = Array.from({ length: 420 }, (_, id) => `(${id}, ${ROWS[id % ROWS.length]})`);
    const insert = async (table, some) => {
      await db.query(`insert into ${table} values ${some.join()}`);
      return (await db.query('show warnings')).rows.map(({ Code }) => Code);
    };
    const warnings = [];
    for (let first = 0; first < tuples.length; first += 60)
      warnings.push(...(await insert('one', tuples.slice(first, first + 60))));
    expect(await insert('two', tuples)).toEqual(warnings);
    expect(warnings.length).toBeGreaterThan(400);
    const [one, two] = [
      await db.query('select * from one order by id'),
      await db.query('select * from two order by id'),
    ];
    expect(two.rows).toEqual(one.rows);
    expect(two.rows[417]).toMatchObject({ n: 127, s: 'a\\', b: Buffer.from("''\\") });

    await db.query('set sql_mode = default');
    const sound = Array.from({ length: 400 }, () => `(1, ${ROWS[0]})`);
    await expect(insert('two', [...sound, tuples[3]])).rejects.toThrow(/'n' at row 401/);
    await db.close();
  },
);
