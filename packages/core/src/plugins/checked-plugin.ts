import type { ColumnDefinition } from '../contract/definition.ts';
import { extensionFailed } from '../errors/plugin-errors.ts';
import { checkedEngine } from '../plain/checked-engine.ts';
import { isThenable } from '../plain/guard.ts';
import { described, rowConverter } from '../plain/plain-rows.ts';
import { type JsonEncoder, plainForm } from '../plain/plain-values.ts';
import type { DataType } from '../types/data-type.ts';
import type { Row, Value } from '../values/value.ts';
import type { Awaitable } from '../waiting/task.ts';
import type { PluginParts, SqlFunction, SqlFunctionType, StartedPlugin, SystemTable } from './plugin.ts';

const LONGEST_VALUE = 2 ** 32 - 1;

const RESULT_TYPES: Readonly<Record<SqlFunctionType, DataType>> = {
  integer: { kind: 'integer', bytes: 8 },
  double: { kind: 'float', bytes: 8 },
  text: { kind: 'text', form: 'large', length: LONGEST_VALUE, collation: 'utf8mb4_0900_ai_ci' },
  bytes: { kind: 'binary', form: 'large', length: LONGEST_VALUE },
};

/** What a plugin's `start` gave, with all that it adds put behind checks. */
export function checkedParts(parts: PluginParts, plugin: string, encodeJson?: JsonEncoder): StartedPlugin {
  if ('open' in parts || Array.isArray(parts)) throw new TypeError('start() must give { engines: [engine] }');
  for (const list of ['engines', 'functions', 'systemTables'] as const) {
    if (!Array.isArray(parts[list] ?? []))
      throw new TypeError(`${list} must be an array, not ${described(parts[list])}`);
  }
  // Its other members are inherited, so that methods and getters that are added to the contract need no line here.
  const inherited = new Proxy(parts, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
  return Object.create(inherited, {
    engines: { value: parts.engines?.map((engine) => checkedEngine(engine, encodeJson)) },
    functions: { value: parts.functions?.map((each) => checkedFunction(each, plugin)) },
    systemTables: { value: parts.systemTables?.map((table) => checkedSystemTable(table, plugin, encodeJson)) },
  });
}

function checkedFunction(given: SqlFunction, plugin: string): SqlFunction {
  const { name, takes, gives, compute } = given;
  const isTyped = Array.isArray(takes) && [...takes, gives].every((type) => Object.hasOwn(RESULT_TYPES, type));
  if (typeof name !== 'string' || typeof compute !== 'function' || !isTyped) {
    const types = Object.keys(RESULT_TYPES).join(', ');
    throw new TypeError(
      `the function '${name}' must have a name, compute(), takes and gives, with types out of ${types}`,
    );
  }
  const waits = given.waits ?? Object.prototype.toString.call(compute) === '[object AsyncFunction]';
  const { expected, convert } = plainForm(RESULT_TYPES[gives]);
  const fail = (cause: unknown): never => {
    throw extensionFailed(plugin, `function ${name}()`, cause);
  };
  const finish = (result: unknown): Value => {
    const value = result === null || result === undefined ? null : convert(result);
    if (value === undefined) throw new TypeError(`it must give ${expected}, not ${described(result)}`);
    return value;
  };
  const checked = (...args: never[]): Awaitable<Value> => {
    try {
      const outcome = compute.apply(given, args);
      if (!isThenable(outcome)) return finish(outcome);
      const result = Promise.resolve(outcome).then(finish).catch(fail);
      if (waits) return result;
      result.catch(() => {});
      throw new TypeError('it gave a promise, and so must be an async function or have `waits: true`');
    } catch (error) {
      return fail(error);
    }
  };
  return { ...given, waits, compute: checked };
}

function checkedSystemTable(table: SystemTable<object>, plugin: string, encodeJson?: JsonEncoder): SystemTable {
  const { database, name, columns } = table;
  const convert = rowConverter(columns.map(withAnyLength), [...columns.keys()], encodeJson);
  const rows: SystemTable['rows'] = (session): Row[] => {
    try {
      return [...table.rows(session)].map(convert);
    } catch (error) {
      throw extensionFailed(plugin, `table ${database}.${name}`, error);
    }
  };
  return { database, name, columns, rows };
}

/** Such a table shows things like statements, whose length it cannot know. */
function withAnyLength(column: ColumnDefinition): ColumnDefinition {
  return column.type.kind === 'text' ? { ...column, type: { ...column.type, length: LONGEST_VALUE } } : column;
}
