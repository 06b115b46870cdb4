import type { StoredTable } from '../schema.ts';
import { folderOf, stagingName } from './file-names.ts';
import type { Placement, Step } from './log-record.ts';

/**
 * The steps that turn one set of stored tables into another. Tables are matched by id: one that is gone is dropped, and
 * one that has moved is renamed. A table whose place is wanted by another first steps aside, which allows any swap.
 */
export function storageSteps(before: readonly StoredTable[], after: readonly StoredTable[]): Step[] {
  const targets = new Map(after.map(({ definition }) => [definition.id, definition]));
  const wantedPaths = new Set(after.map(({ definition }) => definition.path));
  const vacating: Step[] = [];
  const arriving: Step[] = [];
  for (const { engine, definition } of before) {
    const target = targets.get(definition.id);
    if (!target) {
      vacating.push({ kind: 'drop', engine, definition });
    } else if (target.path !== definition.path) {
      const to = { database: target.database, name: target.name, path: target.path };
      const aside = wantedPaths.has(definition.path) ? stagingPlace(definition, definition.id) : undefined;
      if (aside) vacating.push({ kind: 'rename', engine, definition, to: aside });
      arriving.push({ kind: 'rename', engine, definition: { ...definition, ...aside }, to });
    }
  }
  return [...vacating, ...arriving];
}

/** A place that nothing else uses, in the same folder as `beside`. */
export function stagingPlace(beside: Placement, id: number): Placement {
  const name = stagingName(id);
  return { database: beside.database, name, path: `${folderOf(beside.path)}/${name}` };
}
