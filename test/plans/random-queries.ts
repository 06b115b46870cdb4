/** Random tables and queries over them, from a seed. Every result is the same whichever plan gives it. */

export const TABLES = ['t1', 't2', 't3'];
const NUMBERS = ['id', 'a', 'b', 'c'];
const WORDS = ["'ab'", "'AB'", "'abc'", "'b'", "'é'", "'e'", "''"];

export function tableRows(random, count: number): string {
  const number = (most: number) => (random.chance(15) ? 'null' : random.below(most));
  const word = () => (random.chance(10) ? 'null' : random.pick(WORDS));
  const row = (id: number) => `(${id}, ${number(6)}, ${number(40)}, ${random.below(12)}, ${word()}, ${number(8)} / 2)`;
  return Array.from({ length: count }, (_, id) => row(id + 1)).join(', ');
}

export function tableDefinition(name: string, indexed: boolean, descending: boolean): string {
  const keys = `, primary key (id), key (a, c) using btree, key (b), key (c ${descending ? 'desc' : ''}) using btree, key (s) using btree`;
  return `create table ${name} (id int not null, a int, b int, c int not null, s varchar(8), d decimal(4, 1)${indexed ? keys : ''})`;
}

export class RandomQueries {
  private aliases = 0;

  constructor(private readonly random) {}

  /** `HINT` stands where hints go. A query that is `ordered` has only one right order. */
  query(): { sql: string; ordered: boolean } {
    const { random } = this;
    this.aliases = 0;
    if (random.chance(15)) {
      const operator = random.pick(['union', 'union all', 'intersect', 'intersect all', 'except', 'except all']);
      return { sql: `${this.block(2, [], 'HINT')} ${operator} ${this.block(2, [], 'HINT')}`, ordered: false };
    }
    const sql = this.block(3, [], 'HINT');
    if (random.chance(50)) return { sql, ordered: false };
    const order = [1, 2, 3].map((place) => `${place}${random.chance(30) ? ' desc' : ''}`).join(', ');
    const limit = random.chance(50) ? ` limit ${random.below(4)}, ${1 + random.below(40)}` : '';
    return { sql: `${sql} order by ${order}${limit}`, ordered: true };
  }

  /** Its columns are `x0`, `x1` and so on, and all numbers. */
  private block(width: number, outer: string[], hint = '', depth = 0): string {
    const { random } = this;
    const { from, tables } = this.from(depth);
    const where = random.chance(65) ? ` where ${this.condition([...tables, ...outer], tables, depth)}` : '';
    const columns = Array.from({ length: width }, () => this.number(tables));
    let [start, end] = ['select', ''];
    const kind = random.below(10);
    if (kind < 2) {
      const aggregates = [
        `sum(${columns[0]})`,
        'count(*)',
        `count(distinct ${this.word(tables)})`,
        `max(${this.number(tables)})`,
      ];
      columns[width - 1] = random.pick(aggregates);
      if (width > 1) end = ` group by ${[...new Set(columns.slice(0, -1))].join(', ')}`;
    } else if (kind < 4) start += ' HINT distinct';
    else if (kind < 5 && outer.length === 0) {
      const over = `partition by ${this.number(tables)} order by ${this.number(tables)}`;
      const frame = random.pick([
        '',
        'range between 2 preceding and 1 following',
        'range between current row and unbounded following',
      ]);
      columns[width - 1] = random.pick([
        `rank() over (${over})`,
        `sum(${columns[0]}) over (${over} ${frame})`,
        `min(${columns[0]}) over (${over} ${frame})`,
      ]);
    } else if (kind < 6 && depth === 0) columns[0] = `(${this.scalar(tables, depth)})`;
    const head = start.includes('HINT') ? start.replace('HINT', hint) : `${start} ${hint}`;
    return `${head} ${columns.map((column, i) => `${column} as x${i}`).join(', ')} from ${from}${where}${end}`;
  }

  private from(depth: number): { from: string; tables: string[] } {
    const { random } = this;
    const tables: string[] = [];
    const source = () => {
      const alias = `q${++this.aliases}`;
      const rows =
        depth === 0 && random.chance(15)
          ? `(select x0 as id, x1 as a, x2 as b, x0 as c, 'ab' as s, x1 as d from (${this.block(3, [], '', 2)}) z)`
          : random.pick(TABLES);
      tables.push(alias);
      return `${rows} ${alias}`;
    };
    let from = source();
    for (let joins = random.below(depth === 0 ? 3 : 2); joins > 0; joins--) {
      const earlier = [...tables];
      from += ` ${random.pick(['join', 'join', 'left join', 'right join'])} ${source()} on ${this.tie(earlier, tables.slice(-1))}`;
      if (random.chance(40)) from += ` and ${this.condition(tables, tables, 2)}`;
    }
    return { from, tables };
  }

  private tie(left: string[], right: string[]): string {
    const { random } = this;
    const selective = (tables: string[]) => `${random.pick(tables)}.${random.pick(['id', 'b'])}`;
    if (random.chance(15))
      return `${this.word(left)} = ${this.word(right)} and ${selective(left)} between ${selective(right)} and ${right[0]}.c`;
    return `${selective(left)} ${random.chance(10) ? '<=>' : '='} ${this.number(right)}`;
  }

  private condition(visible: string[], own: string[], depth: number): string {
    const { random } = this;
    const column = this.number(own);
    const value = () => random.below(14);
    switch (random.below(depth > 0 ? 9 : 12)) {
      case 0:
      case 1:
        return `(${this.condition(visible, own, depth)} ${random.pick(['and', 'or'])} ${this.condition(visible, own, 2)})`;
      case 2:
        return `${column} ${random.pick(['=', '<', '>=', '<>', '<=>'])} ${random.chance(20) ? `${value()}.5` : value()}`;
      case 3:
        return `${column} ${random.pick(['in', 'not in'])} (${value()}, ${value()}, ${random.chance(20) ? 'null' : value()})`;
      case 4:
        return `${column} ${random.pick(['is null', 'is not null', `between ${value()} and ${value() + 5}`])}`;
      case 5:
        return `${this.word(own)} ${random.pick(['=', '>', 'like'])} ${random.pick([...WORDS, "'a%'"])}`;
      case 6:
        return `(${own[0]}.a = ${value()} ${random.pick(['and', 'or'])} ${own[0]}.b = ${value()})`;
      case 7:
      case 8:
        return `${column} ${random.pick(['=', '=', '<'])} ${this.number(visible)}`;
      case 9:
        return `${column} ${random.pick(['in', 'not in', '> all', '< any'])} (${this.block(1, random.chance(30) ? own : [], '', 1)})`;
      case 10: {
        const alias = `q${++this.aliases}`;
        const tests = `${this.tie(own, [alias])} and ${this.condition([alias, ...own], [alias], 2)}`;
        return `${random.pick(['exists', 'not exists'])} (select 1 from ${random.pick(TABLES)} ${alias} where ${tests})`;
      }
      default:
        return `${column} > (${this.scalar(own, depth)})`;
    }
  }

  private scalar(outer: string[], depth: number): string {
    const alias = `q${++this.aliases}`;
    const aggregate = this.random.pick(['count(*)', `min(${alias}.c)`, `sum(${alias}.a)`]);
    const tests = `${this.tie(outer, [alias])} and ${this.condition([alias], [alias], depth + 2)}`;
    return `select ${aggregate} from ${this.random.pick(TABLES)} ${alias} where ${tests}`;
  }

  private number(tables: string[]): string {
    return `${this.random.pick(tables)}.${this.random.chance(10) ? 'd' : this.random.pick(NUMBERS)}`;
  }

  private word(tables: string[]): string {
    return `${this.random.pick(tables)}.s`;
  }
}
