import { SqlError } from '@handlerton/core';

const SHOWN_LENGTH = 80;
/** Text that was copied from a web page has characters that only look like SQL's. This finds one in the first word. */
const DECEPTIVE = /^\w*([\u00a0\u2000-\u200d\u2018-\u201d\u202f\u3000\ufeff])/;

/** Clients look for the closing `near '…' at line N`. */
export function syntaxError(fault: string, near: string, line: number): SqlError {
  const shown = near.slice(0, SHOWN_LENGTH);
  const code = DECEPTIVE.exec(shown)?.[1].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  const hint = code ? `, and U+${code} is not a plain space or quote,` : '';
  const message = `You have an error in your SQL syntax: ${fault}${hint} near '${shown}' at line ${line}`;
  return new SqlError(1064, 'ER_PARSE_ERROR', '42000', message);
}

export function nestedTooDeeply(most: number): SqlError {
  return new SqlError(1436, 'ER_STACK_OVERRUN_NEED_MORE', 'HY000', `The statement is nested over ${most} levels deep`);
}

export function derivedTableNeedsAlias(): SqlError {
  return new SqlError(1248, 'ER_DERIVED_MUST_HAVE_ALIAS', '42000', 'A derived table needs an alias');
}

export function wrongUsage(first: string, second: string): SqlError {
  return new SqlError(1221, 'ER_WRONG_USAGE', 'HY000', `${first} cannot be used with ${second}`);
}

export function misplacedInto(): SqlError {
  return new SqlError(3954, 'ER_MISPLACED_INTO', 'HY000', 'INTO belongs once, in the last part of the outermost query');
}

export function unknownExplainFormat(name: string): SqlError {
  return new SqlError(1791, 'ER_UNKNOWN_EXPLAIN_FORMAT', 'HY000', `Unknown EXPLAIN format name: '${name}'`);
}

export function unknownAlterAlgorithm(name: string): SqlError {
  return new SqlError(1800, 'ER_UNKNOWN_ALTER_ALGORITHM', 'HY000', `Unknown ALGORITHM '${name}'`);
}

export function unknownAlterLock(name: string): SqlError {
  return new SqlError(1801, 'ER_UNKNOWN_ALTER_LOCK', 'HY000', `Unknown LOCK type '${name}'`);
}

export function nameIsNotText(name: string): SqlError {
  const message = `The name '${name}' holds bytes that are not valid in the connection's character set`;
  return new SqlError(1300, 'ER_INVALID_CHARACTER_STRING', 'HY000', message);
}

export function conflictingCharsets(first: string, second: string): SqlError {
  const message = `The character set is given both as '${first}' and as '${second}'`;
  return new SqlError(1302, 'ER_CONFLICTING_DECLARATIONS', 'HY000', message);
}
