import type { Parser } from '../parser.ts';
import type { LoadDataStatement } from '../syntax/index.ts';
import { assignment } from './data-change.ts';
import { fileFormat } from './file-format.ts';
import { acceptPartitions } from './sources.ts';

/** After LOAD DATA. */
export function loadData(parser: Parser): LoadDataStatement {
  parser.acceptAny('low_priority', 'concurrent');
  const local = parser.accept('local');
  parser.expect('infile');
  const path = parser.string();
  const onDuplicate = parser.acceptAny('replace', 'ignore');
  parser.expect('into', 'table');
  const table = parser.tableName();
  const partitions = acceptPartitions(parser);
  const format = fileFormat(parser);
  const skippedLines = parser.accept('ignore') ? lineCount(parser) : 0;
  const targets = parser.at('(') ? parser.listInParentheses(target, true) : [];
  const assignments = parser.accept('set') ? parser.list(assignment) : [];
  return { kind: 'load-data', local, path, onDuplicate, table, partitions, format, skippedLines, targets, assignments };
}

function lineCount(parser: Parser): number {
  const count = parser.number();
  parser.expectPhrase('lines', 'rows');
  return count;
}

function target(parser: Parser): LoadDataStatement['targets'][number] {
  return parser.token.type === 'user-variable'
    ? { kind: 'user-variable', name: parser.userVariable() }
    : parser.columnName();
}
