/** PARTITION BY, and the forms of ALTER TABLE that manage partitions. */
import { notSupported } from '@handlerton/core';
import { type Parser, rules } from '../parser.ts';
import type {
  BoundNode,
  PartitionActionNode,
  PartitioningNode,
  PartitionNode,
  PartitionRuleNode,
} from '../syntax/index.ts';
import { storedExpression } from './constraints.ts';
import { acceptTableOption } from './options.ts';

const onNames = (kind: 'truncate' | 'rebuild' | 'analyze' | 'check' | 'optimize' | 'repair') => (parser: Parser) => {
  afterVerb(parser);
  const names = parser.accept('all') ? undefined : parser.list(() => parser.name());
  while (parser.acceptAny('quick', 'fast', 'medium', 'extended', 'changed'));
  return { kind, names };
};

const ACTIONS = rules<PartitionActionNode>({
  add(parser) {
    afterVerb(parser);
    const count = parser.accept('partitions') ? parser.number() : undefined;
    return { kind: 'add', count, partitions: count === undefined && parser.at('(') ? definitions(parser) : [] };
  },
  drop(parser) {
    afterVerb(parser);
    return { kind: 'drop', names: parser.list(() => parser.name()) };
  },
  coalesce(parser) {
    afterVerb(parser);
    return { kind: 'coalesce', count: parser.number() };
  },
  reorganize(parser) {
    afterVerb(parser);
    if (!parser.atName) return { kind: 'reorganize', names: [], partitions: [] };
    const names = parser.list(() => parser.name());
    parser.expect('into');
    return { kind: 'reorganize', names, partitions: definitions(parser) };
  },
  exchange(parser) {
    afterVerb(parser);
    const name = parser.name();
    parser.expect('with', 'table');
    const table = parser.tableName();
    const validates = parser.acceptPhrase('with validation', 'without validation') !== 'without validation';
    return { kind: 'exchange', name, table, validates };
  },
  truncate: onNames('truncate'),
  rebuild: onNames('rebuild'),
  analyze: onNames('analyze'),
  check: onNames('check'),
  optimize: onNames('optimize'),
  repair: onNames('repair'),
});

export function acceptPartitionAction(parser: Parser): PartitionActionNode | undefined {
  return parser.peek().key === 'partition' ? parser.follow(ACTIONS) : undefined;
}

export function acceptPartitioning(parser: Parser): PartitioningNode | undefined {
  if (!parser.acceptAll('partition', 'by')) return undefined;
  const rule = partitionRule('partitions', parser);
  const subRule = parser.acceptAll('subpartition', 'by') ? partitionRule('subpartitions', parser) : undefined;
  const partitions = parser.atAll('(', 'partition') ? definitions(parser) : [];
  if (partitions.length > 0 && partitions.length !== (rule.count ?? partitions.length)) {
    throw parser.error('the partitions that are defined are not as many as PARTITIONS says');
  }
  const counts = new Set(partitions.map(({ subpartitions }) => subpartitions.length));
  if (counts.size > 1 || (counts.size === 1 && !counts.has(0) && subRule?.count && !counts.has(subRule.count))) {
    throw parser.error('every partition must have the same number of subpartitions');
  }
  return { rule, subRule, partitions };
}

function afterVerb(parser: Parser): void {
  parser.expect('partition');
  parser.acceptAny('no_write_to_binlog', 'local');
}

function partitionRule(counted: 'partitions' | 'subpartitions', parser: Parser): PartitionRuleNode {
  const linear = parser.accept('linear');
  const method =
    linear || counted === 'subpartitions'
      ? parser.expectPhrase('hash', 'key')
      : parser.expectPhrase('hash', 'key', 'range', 'list');
  if (method === 'key' && parser.acceptAll('algorithm', '=') && parser.number() !== 2) {
    throw notSupported('the key hashing of MySQL 5.1');
  }
  const hasColumns = method === 'key' || (method !== 'hash' && parser.accept('columns'));
  const by = hasColumns
    ? { columns: parser.listInParentheses(() => parser.name(), method === 'key') }
    : { expression: storedExpression(parser) };
  return { method, linear, ...by, count: parser.accept(counted) ? parser.number() : undefined };
}

function definitions(parser: Parser, keyword: 'partition' | 'subpartition' = 'partition'): PartitionNode[] {
  return parser.listInParentheses(() => {
    parser.expect(keyword);
    const name = parser.name();
    const values = keyword === 'partition' && parser.accept('values') ? partitionValues(parser) : undefined;
    const options = new Map<string, string>();
    do if (parser.atAll('storage', 'engine')) parser.advance();
    while (acceptTableOption(options, parser));
    const subpartitions = keyword === 'partition' && parser.at('(') ? definitions(parser, 'subpartition') : [];
    return { name, values, options, subpartitions };
  });
}

function partitionValues(parser: Parser): PartitionNode['values'] {
  const form = parser.expectPhrase('less than', 'in');
  if (form === 'less than') {
    return { form, tuples: [parser.at('maxvalue') ? [bound(parser)] : parser.listInParentheses(bound)] };
  }
  return { form, tuples: parser.listInParentheses(bound).map((item) => (item.kind === 'row' ? item.items : [item])) };
}

function bound(parser: Parser): BoundNode {
  return parser.accept('maxvalue') ? { kind: 'maxvalue' } : parser.expression();
}
