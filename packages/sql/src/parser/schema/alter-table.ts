import { notSupported } from '@handlerton/core';
import { unknownAlterAlgorithm, unknownAlterLock } from '../../errors/syntax.ts';
import { acceptCharsetKeyword, charsetName } from '../expressions/types.ts';
import { descending } from '../expressions/windows.ts';
import { type Parser, rules } from '../parser.ts';
import type { AlterActionNode, AlterTableStatement, ColumnPlaceNode } from '../syntax/index.ts';
import { columnDefinition, defaultValue } from './columns.ts';
import { atConstraint, constraint } from './constraints.ts';
import { acceptTableOption } from './options.ts';
import { acceptPartitionAction, acceptPartitioning } from './partitions.ts';

export type Method = Pick<AlterTableStatement, 'algorithm' | 'lock'>;

const ACTIONS = rules<AlterActionNode | AlterActionNode[]>({
  add,
  drop,
  alter,
  rename,
  change: (parser) => changeColumn(parser, true),
  modify: (parser) => changeColumn(parser, false),
  convert(parser) {
    parser.expect('to');
    if (!acceptCharsetKeyword(parser)) throw parser.expected('CHARACTER SET');
    const charset = parser.accept('default') ? 'default' : charsetName(parser);
    return { kind: 'convert', charset, collation: parser.accept('collate') ? charsetName(parser) : undefined };
  },
  order(parser) {
    parser.expect('by');
    return { kind: 'order-by', columns: parser.list(() => ({ name: parser.name(), descending: descending(parser) })) };
  },
  enable: (parser) => keys(parser, true),
  disable: (parser) => keys(parser, false),
  force: () => ({ kind: 'force' }),
});

export function alterTable(parser: Parser): AlterTableStatement {
  const table = parser.tableName();
  const actions: AlterActionNode[] = [];
  const options = new Map<string, string>();
  const method: Method = {};
  let onPartitions: AlterTableStatement['onPartitions'];
  const clause = (): void => {
    onPartitions = actions.length === 0 && options.size === 0 ? acceptPartitionAction(parser) : undefined;
    if (onPartitions) return;
    // A changed virtual column is always checked.
    if (parser.acceptAll('with', 'validation') || parser.acceptAll('without', 'validation')) return;
    if (parser.atAny('discard', 'import')) throw notSupported('transportable tablespaces');
    const action = parser.follow(ACTIONS);
    if (action) actions.push(...[action].flat());
    else if (parser.atAny('algorithm', 'lock')) Object.assign(method, acceptMethod(parser));
    else if (!acceptTableOption(options, parser)) throw parser.expected('a change to the table');
    while (acceptTableOption(options, parser));
  };
  if (!parser.atEnd && !parser.atAny(';', 'partition', 'remove')) {
    do clause();
    while (!onPartitions && parser.accept(','));
  }
  if (onPartitions) return { kind: 'alter-table', table, actions, options, onPartitions, ...method };
  const partitioning = parser.acceptAll('remove', 'partitioning') ? 'remove' : acceptPartitioning(parser);
  return { kind: 'alter-table', table, actions, options, partitioning, ...method };
}

/** ALGORITHM or LOCK. */
export function acceptMethod(parser: Parser): Method | undefined {
  const clause = parser.acceptAny('algorithm', 'lock');
  if (!clause) return undefined;
  parser.accept('=');
  if (parser.accept('default')) return { [clause]: undefined };
  const value =
    clause === 'lock'
      ? parser.acceptAny('none', 'shared', 'exclusive')
      : parser.acceptAny('instant', 'inplace', 'copy');
  if (!value) throw (clause === 'lock' ? unknownAlterLock : unknownAlterAlgorithm)(parser.name());
  return { [clause]: value };
}

function add(parser: Parser): AlterActionNode | AlterActionNode[] {
  if (atConstraint(parser)) return { kind: 'add', element: constraint(parser) };
  parser.accept('column');
  if (!parser.at('(')) return { kind: 'add', element: columnDefinition(parser), place: acceptPlace(parser) };
  return parser.listInParentheses(() => ({
    kind: 'add',
    element: atConstraint(parser) ? constraint(parser) : columnDefinition(parser),
  }));
}

function changeColumn(parser: Parser, renames: boolean): AlterActionNode {
  parser.accept('column');
  const oldName = renames ? parser.name() : undefined;
  const column = columnDefinition(parser);
  return { kind: 'change-column', name: oldName ?? column.name, column, place: acceptPlace(parser) };
}

function drop(parser: Parser): AlterActionNode {
  if (parser.acceptAll('primary', 'key')) return { kind: 'drop', what: 'index', name: 'PRIMARY' };
  if (parser.acceptAll('foreign', 'key')) return { kind: 'drop', what: 'foreign-key', name: parser.name() };
  const what = parser.acceptAny('column', 'index', 'key', 'check', 'constraint') ?? 'column';
  const name = parser.name();
  if (what === 'column') parser.acceptAny('restrict', 'cascade');
  return { kind: 'drop', what: what === 'key' ? 'index' : what, name };
}

function alter(parser: Parser): AlterActionNode {
  const what = parser.acceptAny('column', 'index', 'check', 'constraint') ?? 'column';
  const name = parser.name();
  if (what === 'check' || what === 'constraint') {
    return { kind: 'set-enforcement', name, enforced: parser.expectPhrase('enforced', 'not enforced') === 'enforced' };
  }
  if (what === 'column') {
    if (parser.acceptAll('drop', 'default')) return { kind: 'set-default', name };
    parser.expect('set');
    if (parser.accept('default')) return { kind: 'set-default', name, default: defaultValue(parser) };
  }
  return { kind: 'set-visibility', what, name, invisible: parser.expectPhrase('visible', 'invisible') === 'invisible' };
}

function rename(parser: Parser): AlterActionNode {
  const what = parser.acceptAny('column', 'index', 'key');
  if (!what) {
    parser.acceptAny('to', 'as');
    return { kind: 'rename-table', to: parser.tableName() };
  }
  const from = parser.name();
  parser.expect('to');
  return { kind: 'rename', what: what === 'column' ? what : 'index', from, to: parser.name() };
}

function keys(parser: Parser, enabled: boolean): AlterActionNode {
  parser.expect('keys');
  return { kind: 'keys', enabled };
}

function acceptPlace(parser: Parser): ColumnPlaceNode | undefined {
  return parser.accept('after') ? { after: parser.name() } : parser.acceptAny('first');
}
