/**
 * A table's tablespace, and what it says about itself. With this, recovery and purge need no server.
 *
 *     page 0, after the extent descriptors:  0 first page of the description  4 its length  8 AUTO_INCREMENT (8)
 *
 * The description is JSON on a chain of pages.
 */
import { type Integer, type TableDefinition, toInteger } from '@handlerton/core';
import { corruptFile, UTF8 } from '@handlerton/core/parts';
import { endOfDescriptors } from '../allocation/extent.ts';
import { SpaceAllocator } from '../allocation/space-allocator.ts';
import type { TreeHome } from '../btree/btree.ts';
import { createTree, dropTree, openTree } from '../btree/tree-home.ts';
import type { Space } from '../buffer/space.ts';
import { linkPart, nextPartOf, readChain, writePart } from '../page/overflow-page.ts';
import { NO_PAGE, PageType } from '../tablespace/file-page.ts';

const [FIRST_PAGE, LENGTH, COUNTER_HIGH, COUNTER_LOW] = [0, 4, 8, 12];
const SEVERAL = -1;

interface StoredTree {
  readonly id: number;
  readonly root: number;
}

interface Description {
  readonly definition: TableDefinition;
  /** While an index is being built or dropped, its tree is here though the definition lacks it. */
  readonly trees: readonly StoredTree[];
}

export class TableFile {
  /** When the table was made, as a transaction id, or 0 if that was before the engine started. */
  createdAt = 0;
  /** The same for indexes that were added later, by their number. */
  readonly indexCreatedAt: Map<number, number> = new Map();
  private readonly allocator: SpaceAllocator;
  /** The transaction that has inserted all its rows, 0 if none has inserted any, or `SEVERAL`. */
  private filler = 0;

  private constructor(
    readonly space: Space,
    private description: Description,
  ) {
    this.allocator = new SpaceAllocator(space);
  }

  static create(space: Space, definition: TableDefinition, indexIds: readonly number[]): TableFile {
    const file = new TableFile(space, { definition: essentialsOf(definition), trees: [] });
    space.mini.atomically(() => {
      file.allocator.format(definition.temporary === true);
      space.write32(fieldsOf(space) + FIRST_PAGE, NO_PAGE);
    });
    const trees = indexIds.map((id) => {
      space.store.prepareChange();
      return { id, root: space.mini.atomically(() => createTree(file.allocator, id)) };
    });
    file.describe({ ...file.description, trees });
    return file;
  }

  static open(space: Space): TableFile {
    const text = new Uint8Array(space.read32(fieldsOf(space) + LENGTH));
    if (text.length === 0) throw corruptFile(space.file.path, 'it holds no table definition');
    readChain(space, space.read32(fieldsOf(space) + FIRST_PAGE), PageType.definition, text, 0);
    return new TableFile(space, JSON.parse(UTF8.decode(text, 0, text.length)));
  }

  get definition(): TableDefinition {
    return this.description.definition;
  }

  get autoIncrement(): Integer {
    const { space } = this;
    const [high, low] = [space.read32(fieldsOf(space) + COUNTER_HIGH), space.read32(fieldsOf(space) + COUNTER_LOW)];
    return toInteger((BigInt(high) << 32n) | BigInt(low));
  }

  set autoIncrement(value: Integer) {
    const { space } = this;
    const small = typeof value === 'number';
    const fields = fieldsOf(space);
    space.write32(fields + COUNTER_HIGH, small ? Math.floor(value / 2 ** 32) : Number(value >> 32n));
    space.write32(fields + COUNTER_LOW, small ? value % 2 ** 32 : Number(value & 0xffffffffn));
    space.mini.commit();
  }

  /** A snapshot that does not see this transaction id cannot use the index. */
  dateOf(indexId: number): number {
    return this.indexCreatedAt.size === 0 ? this.createdAt : (this.indexCreatedAt.get(indexId) ?? this.createdAt);
  }

  noteInsert(transactionId: number): void {
    if (this.filler !== transactionId) this.filler = this.filler === 0 ? transactionId : SEVERAL;
  }

  /**
   * A new table that one transaction fills and that is then renamed is the copy of an ALTER TABLE. It dates from that
   * transaction, or a snapshot taken while the rows were being copied would find it empty.
   */
  noteRename(): void {
    if (this.createdAt > 0 && !this.definition.temporary) this.createdAt = Math.max(this.createdAt, this.filler);
    this.filler = SEVERAL;
  }

  tree(id: number): TreeHome | undefined {
    const tree = this.description.trees.find((candidate) => candidate.id === id);
    return tree && openTree(this.allocator, id, tree.root);
  }

  /** Stores a definition if it differs from the stored one, and tells whether it did. */
  redefine(changed: TableDefinition): boolean {
    const definition = essentialsOf(changed);
    if (JSON.stringify(definition) === JSON.stringify(this.definition)) return false;
    this.space.store.prepareChange();
    this.describe({ ...this.description, definition });
    return true;
  }

  addTree(id: number): TreeHome {
    this.space.store.prepareChange();
    return this.space.mini.atomically(() => {
      const root = createTree(this.allocator, id);
      const home = openTree(this.allocator, id, root);
      this.describe({ ...this.description, trees: [...this.description.trees, { id, root }] });
      return home;
    });
  }

  dropTreesExcept(kept: readonly number[]): void {
    for (const dropped of this.description.trees.filter(({ id }) => !kept.includes(id))) {
      const trees = this.description.trees.filter((tree) => tree !== dropped);
      dropTree(openTree(this.allocator, dropped.id, dropped.root), () => this.describe({ ...this.description, trees }));
    }
  }

  /** Within a larger mini-transaction this must be the last step, since it changes this object too. */
  private describe(description: Description): void {
    const { space, allocator } = this;
    const text = UTF8.encode(JSON.stringify(description));
    space.mini.atomically(() => {
      let page = space.read32(fieldsOf(space) + FIRST_PAGE);
      for (; page !== NO_PAGE; page = nextPartOf(space.page(page).bytes)) allocator.releaseFragment(page);
      for (let done = 0; done < text.length; ) {
        const frame = space.createPage(allocator.takeFragment(), PageType.definition);
        if (done === 0) space.write32(fieldsOf(space) + FIRST_PAGE, frame.pageNumber);
        else linkPart(space, page, frame.pageNumber);
        done = writePart(space, frame, text, done, text.length);
        page = frame.pageNumber;
      }
      space.write32(fieldsOf(space) + LENGTH, text.length);
    });
    this.description = description;
  }
}

function fieldsOf(space: Space): number {
  return endOfDescriptors(space.pageSize);
}

/** A definition without whatever else the server keeps in the same objects. */
function essentialsOf({
  id,
  database,
  name,
  path,
  columns,
  indexes,
  options,
  temporary,
}: TableDefinition): TableDefinition {
  return {
    id,
    database,
    name,
    path,
    columns: columns.map(({ name, type, nullable, autoIncrement }) => ({ name, type, nullable, autoIncrement })),
    indexes: indexes.map(({ id, name, kind, parts }) => ({ id, name, kind, parts })),
    options,
    temporary,
  };
}
