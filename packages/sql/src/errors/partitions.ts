/** What can go wrong when a table is partitioned, its partitions are changed, or a row looks for its partition. */
import { SqlError } from '@handlerton/core';

function refusal(errno: number, code: string, message: string): SqlError {
  return new SqlError(errno, code, 'HY000', message);
}

/** MySQL finds these faults as it parses, and so reports them as errors of syntax. */
function misspelling(message: string): SqlError {
  return new SqlError(1064, 'ER_PARSE_ERROR', '42000', message);
}

export const varyingPartitioning = (): SqlError =>
  misspelling('Partitions cannot depend on a variable, the clock or chance');

export const valuesRequired = (method: string, form: string): SqlError =>
  refusal(1479, 'ER_PARTITION_REQUIRES_VALUES_ERROR', `Each partition by ${method} needs VALUES ${form}`);

export const wrongValuesForm = (form: string, method: string): SqlError =>
  refusal(1480, 'ER_PARTITION_WRONG_VALUES_ERROR', `Only a partition by ${method} can have VALUES ${form}`);

export const maxValueNotLast = (): SqlError =>
  refusal(1481, 'ER_PARTITION_MAXVALUE_ERROR', 'Only the last partition can be bounded by MAXVALUE');

export const unstablePartitionFunction = (): SqlError =>
  refusal(
    1486,
    'ER_WRONG_EXPR_IN_PARTITION_FUNC_ERROR',
    'A partition function must depend on the row, and on nothing else, such as the time zone',
  );

export const noPartitionColumn = (name: string | undefined): SqlError =>
  refusal(
    1488,
    'ER_FIELD_NOT_FOUND_PART_ERROR',
    name === undefined
      ? 'KEY () needs a primary key, or a unique one with no NULLs'
      : `The table has no column '${name}' to partition by`,
  );

export const partitionFunctionType = (): SqlError =>
  refusal(1491, 'ER_PARTITION_FUNC_NOT_ALLOWED_ERROR', 'A partition function must give an integer');

export const partitionsNotListed = (method: string): SqlError =>
  refusal(1492, 'ER_PARTITIONS_MUST_BE_DEFINED_ERROR', `Partitions by ${method} must each be defined`);

export const boundsNotIncreasing = (name: string): SqlError =>
  refusal(
    1493,
    'ER_RANGE_NOT_INCREASING_ERROR',
    `The bound of partition '${name}' is not above that of the one before it`,
  );

export const valueListedTwice = (name: string): SqlError =>
  refusal(
    1495,
    'ER_MULTIPLE_DEF_CONST_IN_LIST_PART_ERROR',
    `Partition '${name}' repeats a value that is listed already`,
  );

export const mixedPartitionEngines = (): SqlError =>
  refusal(1497, 'ER_MIX_HANDLER_ERROR', 'All partitions must be in the storage engine of their table');

export const tooManyPartitions = (most: number): SqlError =>
  refusal(1499, 'ER_TOO_MANY_PARTITIONS_ERROR', `A table can have at most ${most} partitions, subpartitions included`);

export const cannotSubpartition = (): SqlError =>
  refusal(1500, 'ER_SUBPARTITION_ERROR', 'Only partitions by RANGE or LIST can have subpartitions');

export const largePartitionColumn = (name: string): SqlError =>
  refusal(
    1502,
    'ER_BLOB_FIELD_IN_PART_FUNC_ERROR',
    `A table cannot be partitioned by the BLOB or TEXT column '${name}'`,
  );

export const keyLacksPartitionColumn = (index: string, column: string): SqlError =>
  refusal(
    1503,
    'ER_UNIQUE_KEY_NEED_ALL_FIELDS_IN_PF',
    `The unique key '${index}' must hold the whole of '${column}', which the table is partitioned by`,
  );

export const zeroPartitions = (what: string): SqlError =>
  refusal(1504, 'ER_NO_PARTS_ERROR', `The number of ${what} cannot be 0`);

export const notPartitioned = (table: string): SqlError =>
  refusal(1505, 'ER_PARTITION_MGMT_ON_NONPARTITIONED', `The table '${table}' has no partitions to manage`);

export const foreignKeyOnPartitions = (): SqlError =>
  refusal(1506, 'ER_FOREIGN_KEY_ON_PARTITIONED', 'A partitioned table cannot be on either side of a foreign key');

export const badPartitionList = (action: string, name: string): SqlError =>
  refusal(1507, 'ER_DROP_PARTITION_NON_EXISTENT', `The partition '${name}' to ${action} is unknown, or is named twice`);

export const lastPartition = (): SqlError =>
  refusal(1508, 'ER_DROP_LAST_PARTITION', 'A table cannot lose all of its partitions; use DROP TABLE');

export const coalesceNeedsHash = (): SqlError =>
  refusal(1509, 'ER_COALESCE_ONLY_ON_HASH_PARTITION', 'COALESCE PARTITION is for partitions by HASH or KEY');

export const reorganizeChangesHashCount = (): SqlError =>
  refusal(
    1510,
    'ER_REORG_HASH_ONLY_ON_SAME_NO',
    'REORGANIZE PARTITION cannot change the number of partitions by HASH or KEY',
  );

export const reorganizeWhat = (): SqlError =>
  refusal(1511, 'ER_REORG_NO_PARAM_ERROR', 'REORGANIZE PARTITION needs the partitions, and what they are to become');

export const dropNeedsRangeOrList = (): SqlError =>
  refusal(1512, 'ER_ONLY_ON_RANGE_LIST_PARTITION', 'DROP PARTITION is for partitions by RANGE or LIST');

export const wrongSubpartitionCount = (): SqlError =>
  refusal(1485, 'ER_PARTITION_WRONG_NO_SUBPART_ERROR', 'Every partition must have the same number of subpartitions');

export const nothingAdded = (): SqlError =>
  refusal(1514, 'ER_ADD_PARTITION_NO_NEW_PARTITION', 'At least one partition must be added');

export const nothingCoalesced = (): SqlError =>
  refusal(1515, 'ER_COALESCE_PARTITION_NO_PARTITION', 'At least one partition must be coalesced');

export const duplicatePartition = (name: string): SqlError =>
  refusal(1517, 'ER_SAME_NAME_PARTITION', `Duplicate partition name ${name}`);

export const partitionsNotAdjacent = (): SqlError =>
  refusal(1519, 'ER_CONSECUTIVE_REORG_PARTITIONS', 'The partitions to reorganize must be next to one another');

export const reorganizeChangesRange = (): SqlError =>
  refusal(
    1520,
    'ER_REORG_OUTSIDE_RANGE',
    'The new partitions must end where the old ones did, or further on if they are the last',
  );

export const noPartitionFor = (value: string): SqlError =>
  refusal(1526, 'ER_NO_PARTITION_FOR_GIVEN_VALUE', `Table has no partition for value ${value}`);

export const temporaryPartitions = (): SqlError =>
  refusal(1562, 'ER_PARTITION_NO_TEMPORARY', 'A temporary table cannot be partitioned');

export const boundOutOfDomain = (name: string): SqlError =>
  refusal(
    1563,
    'ER_PARTITION_CONST_DOMAIN_ERROR',
    `Partition '${name}' has a negative value, but its function is unsigned`,
  );

export const partitionFunctionRefused = (name: string): SqlError =>
  refusal(1564, 'ER_PARTITION_FUNCTION_IS_NOT_ALLOWED', `A partition function cannot use ${name}`);

export const nullBound = (): SqlError =>
  refusal(1566, 'ER_NULL_IN_VALUES_LESS_THAN', 'VALUES LESS THAN cannot be NULL');

export const badPartitionName = (name: string, reason: string): SqlError =>
  refusal(1567, 'ER_WRONG_PARTITION_NAME', `'${name}' cannot name a partition: ${reason}`);

export const partitionColumnTwice = (name: string): SqlError =>
  refusal(1652, 'ER_SAME_NAME_PARTITION_FIELD', `The table is partitioned by '${name}' twice`);

export const wrongValueCountInPartition = (name: string): SqlError =>
  misspelling(`Partition '${name}' needs one value for each partitioning column`);

export const wrongValueType = (name: string): SqlError =>
  refusal(1654, 'ER_WRONG_TYPE_COLUMN_VALUE_ERROR', `A value of partition '${name}' is not of its column's type`);

export const tooManyPartitionColumns = (most: number): SqlError =>
  refusal(1655, 'ER_TOO_MANY_PARTITION_FUNC_FIELDS_ERROR', `A table can be partitioned by at most ${most} columns`);

export const maxValueInList = (): SqlError => misspelling('VALUES IN cannot hold MAXVALUE');

export const tooManyValues = (name: string): SqlError =>
  refusal(1657, 'ER_TOO_MANY_VALUES_ERROR', `Partition '${name}' can have only one bound`);

export const rowForOneColumn = (name: string): SqlError =>
  misspelling(`Partition '${name}' lists rows, but the table is partitioned by one value`);

export const partitionColumnType = (name: string): SqlError =>
  refusal(
    1659,
    'ER_FIELD_TYPE_NOT_ALLOWED_AS_PARTITION_FIELD',
    `The column '${name}' is not of a type that this kind of partitioning takes`,
  );

export const valueNotInteger = (name: string): SqlError =>
  refusal(1697, 'ER_VALUES_IS_NOT_INT_TYPE_ERROR', `The values of partition '${name}' must be integers`);

export const exchangeOptionsDiffer = (option: string): SqlError =>
  refusal(1731, 'ER_PARTITION_EXCHANGE_DIFFERENT_OPTION', `The partition and the table differ in ${option}`);

export const exchangeWithPartitioned = (table: string): SqlError =>
  refusal(1732, 'ER_PARTITION_EXCHANGE_PART_TABLE', `The table '${table}' to exchange with is partitioned`);

export const exchangeWithTemporary = (table: string): SqlError =>
  refusal(1733, 'ER_PARTITION_EXCHANGE_TEMP_TABLE', `The table '${table}' to exchange with is temporary`);

export const exchangeNeedsSubpartition = (): SqlError =>
  refusal(1734, 'ER_PARTITION_INSTEAD_OF_SUBPARTITION', 'The table has subpartitions, so one of those must be named');

export const unknownPartition = (name: string, table: string): SqlError =>
  refusal(1735, 'ER_UNKNOWN_PARTITION', `Unknown partition '${name}' in table '${table}'`);

export const exchangeDefinitionsDiffer = (): SqlError =>
  refusal(1736, 'ER_TABLES_DIFFERENT_METADATA', 'The two tables have different definitions');

export const rowOfOtherPartition = (name: string): SqlError =>
  refusal(1737, 'ER_ROW_DOES_NOT_MATCH_PARTITION', `A row does not belong in partition '${name}'`);

export const exchangeWithForeignKey = (table: string): SqlError =>
  refusal(
    1740,
    'ER_PARTITION_EXCHANGE_FOREIGN_KEY',
    `The table '${table}' to exchange with takes part in a foreign key`,
  );

export const partitionClauseRefused = (table: string): SqlError =>
  refusal(
    1747,
    'ER_PARTITION_CLAUSE_ON_NONPARTITIONED',
    `PARTITION () cannot follow '${table}', which is not partitioned`,
  );

export const rowOutsideSelection = (): SqlError =>
  refusal(1748, 'ER_ROW_DOES_NOT_MATCH_GIVEN_PARTITION_SET', 'A row belongs in none of the partitions that were named');

export const partitionFunctionNeeds = (column: string): SqlError =>
  refusal(
    3855,
    'ER_DEPENDENT_BY_PARTITION_FUNC',
    `The column '${column}' cannot be dropped or renamed, since the table is partitioned by it`,
  );
