import type { SqlError } from '@handlerton/core';
import { type Environment, isStrict } from '../../../expressions/environment.ts';

/** For a fault in a definition that the caller can work around: an error in strict mode, and otherwise a warning. */
export function complainIfStrict(problem: SqlError, environment: Environment): void {
  if (isStrict(environment)) throw problem;
  environment.warn(problem);
}

/** A comment that is too long is cut, unless the mode is strict. */
export function fittedComment(
  comment: string | undefined,
  most: number,
  problem: (name: string, most: number) => SqlError,
  name: string,
  environment: Environment,
): string | undefined {
  const characters = [...(comment ?? '')];
  if (characters.length > most) complainIfStrict(problem(name, most), environment);
  return characters.slice(0, most).join('') || undefined;
}
