/** Queries: WITH, set operations, and the clauses that apply to the whole. */
import { misplacedInto } from '../../errors/syntax.ts';
import { acceptLiteral } from '../expressions/literals.ts';
import { parameter, subquery } from '../expressions/primary.ts';
import { acceptOrderBy } from '../expressions/windows.ts';
import type { Parser } from '../parser.ts';
import type {
  ExpressionNode,
  LimitNode,
  LockingNode,
  QueryBodyNode,
  QueryNode,
  SetOperationNode,
  WithNode,
} from '../syntax/index.ts';
import { acceptOutfile } from './file-format.ts';
import { select, wholeTable } from './select.ts';

const LARGEST_COUNT = 2n ** 64n - 1n;

/** Where the INTO of a query is noted, since it may stand in any of three places. */
interface Destination {
  readonly allowed: boolean;
  into?: QueryNode['into'];
  outfile?: QueryNode['outfile'];
}

/** A query within another statement, which has no INTO. */
export function query(parser: Parser): QueryNode {
  const { start } = parser.token;
  return queryAfter(acceptWith(parser), start, parser, false);
}

export function queryAfter(
  withNode: WithNode | undefined,
  start: number,
  parser: Parser,
  allowsInto: boolean,
): QueryNode {
  const destination: Destination = { allowed: allowsInto };
  const intersection = (): QueryBodyNode => setOperations(parser, ['intersect'], () => term(parser, destination));
  const body = setOperations(parser, ['union', 'except'], intersection);
  const orderBy = acceptOrderBy(parser);
  const limit = acceptLimit(parser);
  acceptInto(parser, destination);
  const locks = lockingClauses(parser);
  acceptInto(parser, destination);
  return {
    kind: 'query',
    with: withNode,
    body,
    orderBy,
    limit,
    locks,
    into: destination.into,
    outfile: destination.outfile,
    text: parser.textFrom(start),
  };
}

export function acceptWith(parser: Parser): WithNode | undefined {
  if (!parser.accept('with')) return undefined;
  const recursive = parser.accept('recursive');
  const tables = parser.list(() => {
    const name = parser.name();
    const columns = parser.at('(') ? parser.names() : undefined;
    parser.expect('as');
    return { name, columns, query: subquery(parser) };
  });
  return { recursive, tables };
}

export function acceptLimit(parser: Parser, takesOffset = true): LimitNode | undefined {
  if (!parser.accept('limit')) return undefined;
  const first = rowCount(parser);
  if (takesOffset && parser.accept(',')) return { offset: first, count: rowCount(parser) };
  return { count: first, offset: takesOffset && parser.accept('offset') ? rowCount(parser) : undefined };
}

/** An expression, or DEFAULT. */
export function valueOrDefault(parser: Parser): ExpressionNode {
  return parser.at('default') && parser.peek().key !== '(' && parser.accept('default')
    ? { kind: 'default' }
    : parser.expression();
}

function rowCount(parser: Parser): ExpressionNode {
  if (parser.at('?')) return parameter(parser);
  if (parser.program && parser.atName) return parser.localVariable();
  const count = parser.token.type === 'integer' && BigInt(parser.token.text) <= LARGEST_COUNT && acceptLiteral(parser);
  if (!count) throw parser.expected('a count of rows');
  return count;
}

function setOperations(
  parser: Parser,
  operators: SetOperationNode['operator'][],
  operand: () => QueryBodyNode,
): QueryBodyNode {
  let body = operand();
  let run: (SetOperationNode & { inputs: QueryBodyNode[] }) | undefined;
  for (let operator = parser.acceptAny(...operators); operator; operator = parser.acceptAny(...operators)) {
    const all = parser.acceptAny('all', 'distinct') === 'all';
    if (run?.operator !== operator || run.all !== all) {
      run = { kind: 'set-operation', operator, all, inputs: [body] };
      body = run;
    }
    run.inputs.push(operand());
  }
  return body;
}

function term(parser: Parser, destination: Destination): QueryBodyNode {
  if (destination.into || destination.outfile) throw misplacedInto();
  if (parser.at('(')) return subquery(parser);
  if (parser.at('table')) return wholeTable(parser);
  if (!parser.accept('values')) return select(parser, () => acceptInto(parser, destination));
  const rows = parser.list(() => {
    parser.expect('row');
    return parser.listInParentheses(valueOrDefault, true);
  });
  return { kind: 'values', rows };
}

function acceptInto(parser: Parser, destination: Destination): void {
  if (!parser.accept('into')) return;
  if (!destination.allowed || destination.into || destination.outfile) throw misplacedInto();
  destination.outfile = acceptOutfile(parser);
  if (!destination.outfile) destination.into = parser.list(() => parser.variable());
}

function lockingClauses(parser: Parser): LockingNode[] {
  const locks: LockingNode[] = [];
  for (;;) {
    if (parser.acceptAll('lock', 'in', 'share', 'mode')) locks.push({ mode: 'shared', whenLocked: 'wait' });
    else if (parser.accept('for')) {
      const mode = parser.expectPhrase('update', 'share') === 'update' ? 'exclusive' : 'shared';
      const of = parser.accept('of') ? parser.list(() => parser.tableName().name) : undefined;
      const whenLocked = parser.accept('nowait') ? 'fail' : parser.acceptAll('skip', 'locked') ? 'skip' : 'wait';
      locks.push({ mode, of, whenLocked });
    } else return locks;
  }
}
