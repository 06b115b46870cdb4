/** The PARTITION BY clause of SHOW CREATE TABLE, laid out as MySQL lays it out. */

import type { TableSchema } from '../../catalog/schema.ts';
import { quoteIdentifier, quoteString } from '../../parser/quoting.ts';
import { RESERVED_WORDS } from '../../parser/tokens/reserved-words.ts';
import type { Leaf, Partition, Partitioning, PartitionRule } from '../../partitions/partitioning.ts';
import { methodText, valuesText } from '../../system-tables/partition-text.ts';

export function partitioningText({ rule, subRule, partitions }: Partitioning, table: TableSchema): string {
  const isMadeUp = ({ name, comment }: Partition | Leaf, madeUp: string): boolean => name === madeUp && !comment;
  const listsPartitions = partitions.some((partition, n) => partition.values || !isMadeUp(partition, `p${n}`));
  const listsLeaves =
    subRule && partitions.some(({ name, leaves }) => leaves.some((leaf, n) => !isMadeUp(leaf, `${name}sp${n}`)));
  const optionsOf = ({ comment }: Partition | Leaf): string =>
    `${comment ? ` COMMENT = ${quoteString(comment)}` : ''} ENGINE = ${table.engine}`;
  const definitionOf = (partition: Partition): string => {
    const head = `PARTITION ${nameText(partition.name)}${valuesClause(partition, rule, table)}`;
    if (!listsLeaves) return head + optionsOf(partition);
    return `${head}\n (${partition.leaves.map((leaf) => `SUBPARTITION ${nameText(leaf.name)}${optionsOf(leaf)}`).join(',\n  ')})`;
  };
  const lines = [
    `PARTITION BY ${ruleText(rule)}`,
    !listsPartitions && partitions.length > 1 && `PARTITIONS ${partitions.length}`,
    subRule && `SUBPARTITION BY ${ruleText(subRule)}`,
    subRule && !listsLeaves && `SUBPARTITIONS ${partitions[0].leaves.length}`,
    listsPartitions && `(${partitions.map(definitionOf).join(',\n ')})`,
  ];
  return `/*!${methodText(rule).endsWith('COLUMNS') ? 50500 : 50100} ${lines.filter(Boolean).join('\n')} */`;
}

function ruleText(rule: PartitionRule): string {
  const method = methodText(rule);
  const by = rule.expression ?? (rule.followsPrimaryKey ? '' : rule.columns.map(nameText).join(','));
  return method.endsWith('COLUMNS') ? `${method.replace(' ', '  ')}(${by})` : `${method} (${by})`;
}

function valuesClause(partition: Partition, rule: PartitionRule, table: TableSchema): string {
  const values = valuesText(partition, rule, table);
  if (values === undefined) return '';
  if (rule.method === 'list') return ` VALUES IN (${values})`;
  return ` VALUES LESS THAN ${values === 'MAXVALUE' && rule.expression ? values : `(${values})`}`;
}

/** In quotes only if it needs them. */
function nameText(name: string): string {
  return /^[a-z_]\w*$/i.test(name) && !RESERVED_WORDS.has(name.toLowerCase()) ? name : quoteIdentifier(name);
}
