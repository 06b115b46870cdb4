import { documentReader } from '../../expressions/json/sql-values.ts';
import { jsonTableOf } from '../../expressions/json/table.ts';
import { reference } from '../../expressions/nodes.ts';
import type { JsonTableNode } from '../../parser/syntax/query.ts';
import type { BoundQuery, Place } from '../scope.ts';

/** JSON_TABLE is a derived table, and may read the tables before it as if it were LATERAL. */
export function bindJsonTable(node: JsonTableNode, place: Place): BoundQuery {
  const { environment } = place.binding;
  const argument = place.bindExpression(node.document, place);
  const { columns, rows } = jsonTableOf(node.rows, environment);
  const read = documentReader(argument.type, 1, 'json_table', environment);
  return {
    query: {
      kind: 'table-function',
      name: 'json_table',
      columns,
      argument,
      rows: (value) => (value === null ? [] : rows(read(value))),
    },
    fields: columns.map((column) => ({ name: column.name, expression: reference(column) })),
  };
}
