/** The arguments of a JSON function, each read in the role that the function gives it. */
import type { DataType, Value } from '@handlerton/core';
import { neitherOneNorAll } from '../../errors/json.ts';
import { textReader } from '../conversion/strings.ts';
import type { Environment } from '../environment.ts';
import type { Reader } from '../nodes.ts';
import type { Json } from './document.ts';
import { definite, type Path, parsePath, type Step } from './path.ts';
import { documentReader, jsonValueReader } from './sql-values.ts';

/** One argument of one call. Its readers are made once, and its path is parsed again only when it changes. */
export class JsonArgument {
  /** The value in the row at hand. */
  current: Value = null;
  private readonly readDocument: Reader<Json>;
  private readonly readValue: Reader<Json>;
  private readonly readText: Reader<string>;
  private parsed: { readonly text: string; readonly path: Path } | undefined;

  constructor(
    readonly type: DataType,
    place: number,
    private readonly functionName: string,
    environment: Environment,
  ) {
    this.readDocument = documentReader(type, place, functionName, environment);
    this.readValue = jsonValueReader(type, environment);
    this.readText = textReader(type, environment);
  }

  get isNull(): boolean {
    return this.current === null;
  }

  document(): Json {
    return this.current === null ? null : this.readDocument(this.current);
  }

  /** SQL's NULL is JSON's null. */
  value(): Json {
    return this.current === null ? null : this.readValue(this.current);
  }

  text(): string {
    return this.current === null ? '' : this.readText(this.current);
  }

  path(): Path {
    const text = this.text();
    if (this.parsed?.text !== text) this.parsed = { text, path: parsePath(text) };
    return this.parsed.path;
  }

  /** A path that names one place. */
  steps(): readonly Step[] {
    return definite(this.path());
  }

  /** Whether it says 'all' and not 'one'. */
  wantsAll(): boolean {
    const word = this.text().toLowerCase();
    if (word !== 'one' && word !== 'all') throw neitherOneNorAll(this.functionName);
    return word === 'all';
  }
}
