import { Extent } from '../allocation/extent.ts';
import { SpaceHeader } from '../allocation/space-header.ts';
import type { BTree } from '../btree/btree.ts';
import { isCorruption } from '../errors.ts';
import {
  capacityOf,
  dataSizeOf,
  firstRecord,
  levelOf,
  recordCountOf,
  recordsOf,
  slotCountOf,
} from '../page/index-page.ts';
import { lsnOf, NO_PAGE, nextPageOf, PageType, pageTypeOf, previousPageOf } from '../tablespace/file-page.ts';
import type { InspectedFile } from './opened-tablespace.ts';
import { OpenedTablespace } from './opened-tablespace.ts';
import { keyText, printable, recordLines } from './record-text.ts';

const BAR_WIDTH = 20;
const TYPE_NAMES = new Map<number, string>(
  Object.entries(PageType).map(([name, type]) => [
    type,
    name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
  ]),
);

/**
 * Describes an InnoDB tablespace in lines of text, which are for people to read: its trees with the fill of each page,
 * or one page with the bytes of its records. It reads the file as it is, without the redo log.
 *
 * @example
 * for (const line of inspectTablespace(vfs.open('test/t.ibd'), 't.ibd', { page: 4 })) console.log(line);
 */
export function* inspectTablespace(
  file: InspectedFile,
  name: string,
  options: { readonly page?: number } = {},
): Generator<string> {
  const opened = new OpenedTablespace(file, name);
  const { id, version, pageSize, compressed, encrypted } = opened.identity;
  const traits = `${compressed ? ', compressed' : ''}${encrypted ? ', encrypted' : ''}`;
  yield `${name}: tablespace ${id}, format ${version}, ${file.size()} bytes, pages of ${pageSize}${traits}`;
  if (encrypted) yield 'Its pages cannot be read without their key.';
  else if (options.page === undefined) yield* overview(opened);
  else yield* pageLines(opened, options.page);
}

function* overview(opened: OpenedTablespace): Generator<string> {
  const trees = opened.trees();
  for (const { title, tree } of trees) {
    yield* ['', capitalized(printable(title))];
    for (const node of nodesOf(opened, tree)) yield nodeLine(tree, node);
  }
  const pages = new Map<string, number>();
  for (let pageNumber = 0; pageNumber < opened.space.read32(SpaceHeader.size); pageNumber++) {
    const kind = kindOf(opened, pageNumber);
    pages.set(kind, (pages.get(kind) ?? 0) + 1);
    opened.space.pool.makeRoom();
  }
  yield* ['', `Pages: ${[...pages].map(([kind, count]) => `${count} ${kind}`).join(', ')}`];
}

function kindOf(opened: OpenedTablespace, pageNumber: number): string {
  if (pageNumber % opened.space.pageSize === 1) return 'set aside';
  try {
    return Extent.holding(opened.space, pageNumber).holdsFree(pageNumber) ? 'free' : typeName(opened.read(pageNumber));
  } catch (error) {
    return isCorruption(error) ? 'damaged or not yet written' : 'encrypted';
  }
}

interface TreeNode {
  readonly pageNumber: number;
  readonly depth: number;
  /** Or why it cannot be shown. */
  readonly page: Uint8Array | string;
}

/** Depth first. A file that was not stopped cleanly may have pointers to anything, so each page's level is checked. */
function* nodesOf(
  opened: OpenedTablespace,
  tree: BTree,
  pageNumber = tree.home.root,
  depth = 0,
  level?: number,
): Generator<TreeNode> {
  const page = indexPage(opened, pageNumber, level);
  yield { pageNumber, depth, page };
  if (typeof page === 'string' || levelOf(page) === 0) return;
  for (const pointer of recordsOf(page))
    yield* nodesOf(opened, tree, tree.childNumber(page, pointer), depth + 1, levelOf(page) - 1);
}

function indexPage(opened: OpenedTablespace, pageNumber: number, level: number | undefined): Uint8Array | string {
  try {
    const page = opened.read(pageNumber);
    return pageTypeOf(page) === PageType.index && (level ?? levelOf(page)) === levelOf(page)
      ? page
      : 'is not a page of this level';
  } catch (error) {
    if (isCorruption(error)) return 'fails its checksum';
    throw error;
  }
}

function nodeLine(tree: BTree, { pageNumber, depth, page }: TreeNode): string {
  const label = `${'  '.repeat(depth + 1)}page ${pageNumber}`.padEnd(20);
  if (typeof page === 'string') return `${label}${page}`;
  const fill = dataSizeOf(page) / capacityOf(page.length);
  const bar = '█'.repeat(Math.round(fill * BAR_WIDTH)).padEnd(BAR_WIDTH, '·');
  const count = recordCountOf(page);
  const first = levelOf(page) === 0 && count > 0 ? `  from ${keyText(tree, page, firstRecord(page))}` : '';
  return `${label}${bar} ${`${Math.round(100 * fill)}%`.padStart(4)}  ${String(count).padStart(4)} ${levelOf(page) === 0 ? 'records' : 'children'}${first}`;
}

function* pageLines(opened: OpenedTablespace, pageNumber: number): Generator<string> {
  const size = opened.space.read32(SpaceHeader.size);
  if (pageNumber >= size) throw new RangeError(`There is no page ${pageNumber}: the last is ${size - 1}`);
  const kind = kindOf(opened, pageNumber);
  if (kind === 'free' || kind === 'set aside' || kind === 'encrypted') return yield `Page ${pageNumber}: ${kind}`;
  const page = opened.read(pageNumber);
  yield `Page ${pageNumber}: ${kind}, last changed at LSN ${lsnOf(page)}`;
  const owner =
    pageTypeOf(page) === PageType.index
      ? opened.trees().find(({ tree }) => holds(opened, tree, pageNumber))
      : undefined;
  if (owner === undefined) return;
  const [previous, next] = [previousPageOf(page), nextPageOf(page)].map((neighbour) =>
    neighbour === NO_PAGE ? 'none' : neighbour,
  );
  yield `Level ${levelOf(page)} of the ${printable(owner.title)}; previous page ${previous}, next page ${next}`;
  yield `${recordCountOf(page)} records in ${dataSizeOf(page)} bytes, ${slotCountOf(page)} directory slots`;
  for (const origin of recordsOf(page)) yield* ['', ...recordLines(owner, page, origin)];
}

function holds(opened: OpenedTablespace, tree: BTree, pageNumber: number): boolean {
  for (const node of nodesOf(opened, tree)) if (node.pageNumber === pageNumber) return true;
  return false;
}

function typeName(page: Uint8Array): string {
  return TYPE_NAMES.get(pageTypeOf(page)) ?? `of type ${pageTypeOf(page)}`;
}

function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}
