/** What expressions do for plugins. */
import type { Awaitable, JsonFormat, SqlFunction, Value } from '@handlerton/core';
import { decodeJson } from '../json/binary-reader.ts';
import { encodeJson } from '../json/binary-writer.ts';
import { parseJson } from '../json/parsing.ts';
import { jsonText } from '../json/printing.ts';
import { BIGINT, DOUBLE, stringType, UNBOUNDED } from '../typing/types.ts';
import { define, type FunctionDefinition } from './definition.ts';
import { functionNamed } from './registry.ts';

/** By lower-case name. */
export function pluginFunctions(functions: readonly SqlFunction[]): Map<string, FunctionDefinition> {
  const byName = new Map<string, FunctionDefinition>();
  for (const given of functions) {
    const name = given.name.toLowerCase();
    if (byName.has(name) || functionNamed(name))
      throw new Error(`A plugin adds the function ${name}(), which exists already`);
    const types = {
      integer: BIGINT,
      double: DOUBLE,
      text: stringType('utf8mb4_0900_ai_ci', UNBOUNDED),
      bytes: stringType('binary', UNBOUNDED),
    };
    const definition = define({
      name,
      description: '',
      takes: given.takes,
      gives: types[given.gives],
      acceptsNull: given.acceptsNull,
      changes: given.deterministic ? undefined : 'volatile',
      suspends: given.waits,
      compute: given.compute as () => Awaitable<Value>,
    });
    byName.set(name, definition);
  }
  return byName;
}

export const PLUGIN_JSON: JsonFormat = {
  parse: (text) => encodeJson(parseJson(text, (reason) => new TypeError(reason))),
  print: (stored) => jsonText(decodeJson(stored)),
};
