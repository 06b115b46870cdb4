// The engine makes no remote tables, so for the conformance suite this makes them beside it.
import { federated } from '@handlerton/federated';

const INTEGERS = { 1: 'tinyint', 2: 'smallint', 3: 'mediumint', 4: 'int', 8: 'bigint' };
const STRINGS = {
  text: { fixed: 'char', varying: 'varchar', large: 'longtext' },
  binary: { fixed: 'binary', varying: 'varbinary', large: 'longblob' },
};

function typeText(type, collations) {
  const { kind, form, collation } = type;
  const collate = collation ? ` collate ${collations[collation] ?? collation}` : '';
  if (kind === 'integer') return INTEGERS[type.bytes] + (type.unsigned ? ' unsigned' : '');
  if (kind === 'float') return type.bytes === 4 ? 'float' : 'double';
  if (form) return STRINGS[kind][form] + (form === 'large' ? '' : `(${type.length})`) + collate;
  const details = type.members?.map((member) => `'${member}'`) ?? type.bits ?? type.fractionDigits;
  if (kind === 'decimal') return `decimal(${type.precision}, ${type.scale})`;
  return (details === undefined ? kind : `${kind}(${details})`) + collate;
}

function createText({ id, columns, indexes }, collations) {
  const lines = columns.map(
    ({ name, type, nullable, autoIncrement }) =>
      `${name} ${typeText(type, collations)} ${nullable ? '' : 'not'} null ${autoIncrement ? 'auto_increment' : ''}`,
  );
  for (const { name, kind, parts } of indexes) {
    const list = parts.map(
      ({ column, prefix, descending }) =>
        `${columns[column].name}${prefix ? `(${prefix})` : ''}${descending ? ' desc' : ''}`,
    );
    lines.push(`${{ primary: 'primary key', unique: `unique ${name}`, plain: `key ${name}` }[kind]} (${list})`);
  }
  return `create table t${id} (${lines})`;
}

/** `query` runs SQL in the remote's database. `collations` names the remote's stand-ins for those that it lacks. */
export function withRemoteTables(server, query, collations = {}) {
  const plugin = federated({ servers: { remote: server } });
  const start = (services) => {
    const parts = plugin.start(services);
    const [engine] = parts.engines;
    const [adapt, create] = [engine.adapt.bind(engine), engine.create.bind(engine)];
    engine.adapt = (definition) => adapt({ ...definition, options: { connection: 'remote' } });
    engine.create = async (definition) => {
      await query(createText(definition, collations));
      await create(definition);
    };
    return parts;
  };
  return { ...plugin, start };
}
