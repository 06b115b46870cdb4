import type { DataType, SqlError, Value } from '@handlerton/core';
import { collationNamed } from '@handlerton/core/internal';
import { resultTooLarge } from '../../errors/expressions.ts';
import { convert } from '../conversion/convert.ts';
import type { Environment, Resolver } from '../environment.ts';
import type { Expression } from '../expression.ts';
import { Coercibility, type Collated } from '../typing/coercibility.ts';
import { BIGINT, connectionCollation, largest, lengthIn, stringType, UNBOUNDED } from '../typing/types.ts';

/** No result can be longer than a JavaScript string. */
const LONGEST_STRING = 2 ** 29 - 32;

/** One call of a function, while it is being bound. */
export class CallSite {
  readonly environment: Environment;
  /** Of the strings that the function works on and gives. At first that of the connection. */
  collated: Collated;
  #limit: number | undefined;

  /** @param modifier A keyword of the call, such as the unit of an interval. */
  constructor(
    readonly name: string,
    readonly args: readonly Expression[],
    readonly modifier: string | undefined,
    readonly resolver: Resolver,
  ) {
    this.environment = resolver.environment;
    this.collated = { collation: connectionCollation(this.environment), coercibility: Coercibility.literal };
  }

  /** The type of a result of up to so many characters. */
  string(length: number): DataType {
    return stringType(this.collated.collation, Math.min(Math.max(length, 0), UNBOUNDED));
  }

  /** The most characters that an argument has. */
  lengthOf(index: number): number {
    return lengthIn(this.collated.collation, this.args[index].type);
  }

  /** The most bytes that an argument has. */
  bytesOf(index: number): number {
    return lengthIn('binary', this.args[index].type);
  }

  /** Of the arguments from `start` on. */
  longest(start: number): number {
    return largest(this.args.slice(start), ({ type }) => lengthIn(this.collated.collation, type));
  }

  totalLength(start: number): number {
    return this.args.slice(start).reduce((sum, { type }) => sum + lengthIn(this.collated.collation, type), 0);
  }

  /** The value of an argument that needs no row. Asking ties the plan to that value. */
  constant(index: number, type: DataType): Value | undefined {
    return this.resolver.constantOf(convert(this.args[index], type, this.resolver));
  }

  constantCount(index: number): number | undefined {
    const value = this.constant(index, BIGINT);
    return value === undefined ? undefined : Number(value);
  }

  /** Gives NULL, and says why. */
  refuse(problem: SqlError): null {
    this.environment.diagnostics.complain(problem);
    return null;
  }

  /** The most bytes that a result may have. */
  get limit(): number {
    this.#limit ??= Math.min(Number(this.environment.variable('max_allowed_packet')), LONGEST_STRING);
    return this.#limit;
  }

  /** Makes a string of at least `length` bytes, unless it would be over the limit. */
  bounded(length: number, make: () => string): string | null {
    const { limit } = this;
    const text = length > limit ? undefined : make();
    if (text !== undefined && (text.length * 4 <= limit || this.#byteLength(text) <= limit)) return text;
    return this.refuse(resultTooLarge(this.name, limit));
  }

  #byteLength(text: string): number {
    const { collation } = this.collated;
    return collation === 'binary' ? text.length : collationNamed(collation).charset.byteLength(text);
  }
}
