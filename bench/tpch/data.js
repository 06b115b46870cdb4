// Tables with the shape, sizes and value distributions that the TPC-H specification describes, from a fixed seed.
// The data is our own, so the results are not comparable with published TPC-H results.

export const SCHEMA = [
  'create table region (r_regionkey int primary key, r_name char(25) not null, r_comment varchar(152))',
  `create table nation (n_nationkey int primary key, n_name char(25) not null, n_regionkey int not null,
    n_comment varchar(152), key (n_regionkey))`,
  `create table part (p_partkey int primary key, p_name varchar(55) not null, p_mfgr char(25) not null,
    p_brand char(10) not null, p_type varchar(25) not null, p_size int not null, p_container char(10) not null,
    p_retailprice decimal(15, 2) not null, p_comment varchar(23) not null)`,
  `create table supplier (s_suppkey int primary key, s_name char(25) not null, s_address varchar(40) not null,
    s_nationkey int not null, s_phone char(15) not null, s_acctbal decimal(15, 2) not null,
    s_comment varchar(101) not null, key (s_nationkey))`,
  `create table partsupp (ps_partkey int not null, ps_suppkey int not null, ps_availqty int not null,
    ps_supplycost decimal(15, 2) not null, ps_comment varchar(199) not null, primary key (ps_partkey, ps_suppkey),
    key (ps_suppkey))`,
  `create table customer (c_custkey int primary key, c_name varchar(25) not null, c_address varchar(40) not null,
    c_nationkey int not null, c_phone char(15) not null, c_acctbal decimal(15, 2) not null,
    c_mktsegment char(10) not null, c_comment varchar(117) not null, key (c_nationkey))`,
  `create table orders (o_orderkey int primary key, o_custkey int not null, o_orderstatus char(1) not null,
    o_totalprice decimal(15, 2) not null, o_orderdate date not null, o_orderpriority char(15) not null,
    o_clerk char(15) not null, o_shippriority int not null, o_comment varchar(79) not null, key (o_custkey))`,
  `create table lineitem (l_orderkey int not null, l_partkey int not null, l_suppkey int not null,
    l_linenumber int not null, l_quantity decimal(15, 2) not null, l_extendedprice decimal(15, 2) not null,
    l_discount decimal(15, 2) not null, l_tax decimal(15, 2) not null, l_returnflag char(1) not null,
    l_linestatus char(1) not null, l_shipdate date not null, l_commitdate date not null, l_receiptdate date not null,
    l_shipinstruct char(25) not null, l_shipmode char(10) not null, l_comment varchar(44) not null,
    primary key (l_orderkey, l_linenumber), key (l_partkey, l_suppkey), key (l_suppkey))`,
];

const list = (text) => text.split(/,\s*/);
const REGIONS = list('AFRICA, AMERICA, ASIA, EUROPE, MIDDLE EAST');
const NATIONS = list(`ALGERIA 0, ARGENTINA 1, BRAZIL 1, CANADA 1, EGYPT 4, ETHIOPIA 0, FRANCE 3, GERMANY 3, INDIA 2,
  INDONESIA 2, IRAN 4, IRAQ 4, JAPAN 2, JORDAN 4, KENYA 0, MOROCCO 0, MOZAMBIQUE 0, PERU 1, CHINA 2, ROMANIA 3,
  SAUDI ARABIA 4, VIETNAM 2, RUSSIA 3, UNITED KINGDOM 3, UNITED STATES 1`);
const HUES =
  list(`amber, azure, beige, black, blue, bronze, brown, coral, cream, cyan, forest, gold, green, grey, indigo,
  ivory, jade, khaki, lemon, lilac, lime, maroon, mint, navy, olive, peach, pink, plum, red, rose`);
const COLOURS = [...HUES, ...HUES.flatMap((_, i) => [`tint${i}`, `shade${i}`])];
const WORDS =
  list(`special, requests, pending, packages, quiet, accounts, final, deposits, bold, ideas, even, orders, slow,
  crates, early, notes, late, ships, plain, goods, arrive, wait, above, among, across, beside, the, some, all, every`);
const TYPES = [
  'STANDARD, SMALL, MEDIUM, LARGE, ECONOMY, PROMO',
  'ANODIZED, BURNISHED, PLATED, POLISHED, BRUSHED',
  'TIN, NICKEL, BRASS, STEEL, COPPER',
].map(list);
const CONTAINERS = ['SM, LG, MED, JUMBO, WRAP', 'CASE, BOX, BAG, JAR, PKG, PACK, CAN, DRUM'].map(list);
const SEGMENTS = list('AUTOMOBILE, BUILDING, FURNITURE, MACHINERY, HOUSEHOLD');
const PRIORITIES = list('1-URGENT, 2-HIGH, 3-MEDIUM, 4-NOT SPECIFIED, 5-LOW');
const INSTRUCTIONS = list('DELIVER IN PERSON, COLLECT COD, NONE, TAKE BACK RETURN');
const MODES = list('REG AIR, AIR, RAIL, SHIP, TRUCK, MAIL, FOB');

const DAY = 86_400_000;
const FIRST_DAY = Date.UTC(1992, 0, 1) / DAY;
const TODAY = Date.UTC(1995, 5, 17) / DAY;
const ORDER_DAYS = 2405;

/** Yields `[table, row]` for every row. */
export function* rowsAt(scale) {
  let state = 1;
  const between = (low, high) => {
    state = (state * 48_271) % 2_147_483_647;
    return low + (state % (high - low + 1));
  };
  const pick = (choices) => choices[between(0, choices.length - 1)];
  const text = (most) =>
    Array.from({ length: between(2, (most / 6) | 0) }, () => pick(WORDS))
      .join(' ')
      .slice(0, most);
  const money = (cents) => (cents / 100).toFixed(2);
  const date = (day) => new Date(day * DAY).toISOString().slice(0, 10);
  const numbered = (prefix, key) => `${prefix}#${String(key).padStart(9, '0')}`;
  const contact = () => {
    const nation = between(0, 24);
    const phone = `${nation + 10}-${between(100, 999)}-${between(100, 999)}-${between(1000, 9999)}`;
    return [text(40), nation, phone, money(between(-99_999, 999_999))];
  };
  const [suppliers, parts, customers, orders] = [10_000, 200_000, 150_000, 1_500_000].map((rows) =>
    Math.ceil(rows * scale),
  );
  const priceOf = (part) => 90_000 + (Math.floor(part / 10) % 20_001) + 100 * (part % 1000);
  const supplierOf = (part, i) => ((part + i * Math.floor(suppliers / 4)) % suppliers) + 1;

  for (const [key, name] of REGIONS.entries()) yield ['region', [key, name, text(115)]];
  for (const [key, entry] of NATIONS.entries())
    yield ['nation', [key, entry.slice(0, -2), Number(entry.at(-1)), text(114)]];
  for (let key = 1; key <= suppliers; key++) {
    const comment = key % 500 === 0 ? 'a Customer has Complaints' : text(100);
    yield ['supplier', [key, numbered('Supplier', key), ...contact(), comment]];
  }
  for (let key = 1; key <= customers; key++)
    yield ['customer', [key, numbered('Customer', key), ...contact(), pick(SEGMENTS), text(116)]];
  for (let key = 1; key <= parts; key++) {
    const [name, maker] = [Array.from({ length: 5 }, () => pick(COLOURS)).join(' '), between(1, 5)];
    const kind = [`Manufacturer#${maker}`, `Brand#${maker}${between(1, 5)}`, TYPES.map(pick).join(' '), between(1, 50)];
    yield ['part', [key, name, ...kind, CONTAINERS.map(pick).join(' '), money(priceOf(key)), text(22)]];
    for (let i = 0; i < 4; i++)
      yield ['partsupp', [key, supplierOf(key, i), between(1, 9999), money(between(100, 100_000)), text(198)]];
  }
  for (let key = 1; key <= orders; key++) {
    const day = FIRST_DAY + between(0, ORDER_DAYS);
    const statuses = new Set();
    let total = 0;
    for (let line = 1, lines = between(1, 7); line <= lines; line++) {
      const [part, quantity, shipped] = [between(1, parts), between(1, 50), day + between(1, 121)];
      const [received, status] = [shipped + between(1, 30), shipped > TODAY ? 'O' : 'F'];
      const amounts = [quantity * 100, quantity * priceOf(part), between(0, 10), between(0, 8)].map(money);
      const flags = [received > TODAY ? 'N' : pick(['R', 'A']), status];
      const dates = [shipped, day + between(30, 90), received].map(date);
      yield [
        'lineitem',
        [
          key,
          part,
          supplierOf(part, between(0, 3)),
          line,
          ...amounts,
          ...flags,
          ...dates,
          pick(INSTRUCTIONS),
          pick(MODES),
          text(43),
        ],
      ];
      statuses.add(status);
      total += quantity * priceOf(part);
    }
    // A third of the customers have no orders.
    const customer = Math.min(customers, 3 * between(0, Math.floor(customers / 3) - 1) + between(1, 2));
    const status = statuses.size > 1 ? 'P' : [...statuses][0];
    yield [
      'orders',
      [
        key,
        customer,
        status,
        money(total),
        date(day),
        pick(PRIORITIES),
        numbered('Clerk', between(1, 100)),
        0,
        text(78),
      ],
    ];
  }
}
