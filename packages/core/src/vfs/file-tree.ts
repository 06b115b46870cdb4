import { type FileOperation, fileError } from '../errors/file-errors.ts';
import { checkedFolder, checkedPath, folderOf, nameOf } from './paths.ts';

/** The names of a file system in memory, which fail as a disk's do. `File` is whatever a name leads to. */
export class FileTree<File> {
  readonly files: Map<string, File> = new Map();
  /** The names within each folder. A folder comes after its parent. */
  readonly folders: Map<string, Set<string>> = new Map([['', new Set()]]);

  /** The file at a path. If there is none, `create` makes it. */
  open(path: string, create?: () => File): File {
    const found = this.files.get(checkedPath(path));
    if (found !== undefined) return found;
    if (!create) throw fileError('open', path, this.folders.has(path) ? 'EISDIR' : 'ENOENT');
    const names = this.#namesAround(path, 'create');
    const file = create();
    names.add(nameOf(path));
    this.files.set(path, file);
    return file;
  }

  exists(path: string): boolean {
    return this.files.has(checkedFolder(path)) || this.folders.has(path);
  }

  list(folder: string): string[] {
    const names = this.folders.get(checkedFolder(folder));
    if (!names) throw fileError('list', folder, this.files.has(folder) ? 'ENOTDIR' : 'ENOENT');
    return [...names].sort();
  }

  /** Returns the folders that were missing, outermost first. */
  makeFolder(path: string): string[] {
    if (this.folders.has(checkedFolder(path))) return [];
    if (this.files.has(path)) throw fileError('create', path, 'EEXIST');
    const parents = this.makeFolder(folderOf(path));
    this.#namesAround(path, 'create').add(nameOf(path));
    this.folders.set(path, new Set());
    return [...parents, path];
  }

  /** Returns the file. */
  rename(from: string, to: string): File {
    const file = this.files.get(checkedPath(from));
    if (file === undefined) throw fileError('rename', from, this.folders.has(from) ? 'EISDIR' : 'ENOENT');
    const names = this.#namesAround(checkedPath(to), 'rename');
    this.remove(from);
    names.add(nameOf(to));
    this.files.set(to, file);
    return file;
  }

  /** Returns whether there was anything to remove. */
  remove(path: string): boolean {
    if (this.folders.get(checkedPath(path))?.size) throw fileError('remove', path, 'ENOTEMPTY');
    this.folders.get(folderOf(path))?.delete(nameOf(path));
    return this.files.delete(path) || this.folders.delete(path);
  }

  requireFolder(folder: string, operation: FileOperation): void {
    if (!this.folders.has(checkedFolder(folder))) throw fileError(operation, folder, 'ENOENT');
  }

  /** A tree of the same names. */
  map<Other>(convert: (file: File) => Other): FileTree<Other> {
    const copy = new FileTree<Other>();
    for (const [path, names] of this.folders) copy.folders.set(path, new Set(names));
    for (const [path, file] of this.files) copy.files.set(path, convert(file));
    return copy;
  }

  /** The names of the folder where `path` is about to be put. */
  #namesAround(path: string, operation: FileOperation): Set<string> {
    if (this.folders.has(path)) throw fileError(operation, path, 'EISDIR');
    const names = this.folders.get(folderOf(path));
    if (!names) throw fileError(operation, path, 'ENOENT');
    return names;
  }
}
