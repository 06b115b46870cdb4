import type { Engine } from '@handlerton/core';
import { engineNotLoaded } from '../errors/catalog.ts';
import type { StoredTable } from './schema.ts';

/** The engines that the plugins brought, in their order. */
export class Engines {
  private readonly byName = new Map<string, Engine>();

  constructor(readonly all: readonly Engine[]) {
    for (const engine of all) {
      for (const name of [engine.name, ...(engine.aliases ?? [])]) {
        if (this.named(name)) throw new Error(`Two storage engines are named '${name}'`);
        this.byName.set(name.toLowerCase(), engine);
      }
    }
  }

  /** By name or alias, in any case. */
  named(name: string): Engine | undefined {
    return this.byName.get(name.toLowerCase());
  }

  /** The engine that stores a table. Throws if it is not loaded. */
  storing({ engine, definition }: StoredTable): Engine {
    const found = this.named(engine);
    if (!found) throw engineNotLoaded(engine, definition.database, definition.name);
    return found;
  }
}
