import type { SystemTable } from '../catalog/system-engine.ts';
import { declareTable, phrase, quantity, unknown, word } from './declaration.ts';

/** Dump tools look here for shared tablespaces and groups of log files. This server has neither. */
export const filesTable: SystemTable = declareTable({
  name: 'FILES',
  subjects: () => [],
  fields: {
    FILE_NAME: phrase(unknown),
    FILE_TYPE: word(unknown),
    TABLESPACE_NAME: word(unknown),
    LOGFILE_GROUP_NAME: word(unknown),
    ENGINE: word(unknown),
    TOTAL_EXTENTS: quantity(unknown),
    EXTENT_SIZE: quantity(unknown),
    INITIAL_SIZE: quantity(unknown),
    EXTRA: phrase(unknown),
  },
});
