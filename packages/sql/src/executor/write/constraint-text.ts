import type { ForeignKey, ReferentialAction, TableSchema } from '../../catalog/schema.ts';
import { quoteIdentifier } from '../../parser/quoting.ts';

/** A foreign key in the words of errors 1451 and 1452, which clients take apart. */
export function constraintText(child: TableSchema, key: ForeignKey): string {
  const list = (names: readonly string[]): string => `(${names.map(quoteIdentifier).join(', ')})`;
  const action = (event: string, chosen: ReferentialAction): string =>
    chosen === 'no action' ? '' : ` ON ${event} ${chosen.toUpperCase()}`;
  const database = key.parent.database === child.database ? '' : `${quoteIdentifier(key.parent.database)}.`;
  return (
    `${quoteIdentifier(child.database)}.${quoteIdentifier(child.name)}, CONSTRAINT ${quoteIdentifier(key.name)} ` +
    `FOREIGN KEY ${list(key.columns)} REFERENCES ${database}${quoteIdentifier(key.parent.name)} ` +
    `${list(key.parentColumns)}${action('DELETE', key.onDelete)}${action('UPDATE', key.onUpdate)}`
  );
}
