import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Dialect, SourceFile } from '../source/file.js';
import { runtimeFolder } from '../source/package-root.js';
import type { SourceStore } from '../source/store.js';
import { isVirtualFile, wrapperOf } from './cforall-environment.js';
import type { Options } from './options.js';

export interface HeaderName {
  readonly name: string;
  readonly isAngled: boolean;
}

export interface FoundFile {
  readonly file: SourceFile;
  /** The path that led to it this time. Through a symbolic link, it can differ from the file's own. */
  readonly path: string;
  /** The place in the search path at which an `#include_next` in this file goes on. */
  readonly nextPlace?: number;
}

type Place = (name: string) => Omit<FoundFile, 'nextPlace'> | undefined;

/** Finds headers in gcc's order. In Cforall, our library and the wrappers come after the `-I` folders. */
export class SearchPath {
  private readonly places: Place[];
  private readonly firstAngledPlace: number;
  private readonly found = new Map<string, FoundFile | undefined>();

  constructor(
    private readonly store: SourceStore,
    options: Options,
    gccFolders: readonly string[],
    dialect: Dialect,
  ) {
    const library = join(runtimeFolder, 'include');
    const system = [...options.valuesOf('-isystem'), ...gccFolders, ...options.valuesOf('-idirafter')];
    // As in gcc, a folder that is named twice counts once, and a system folder stays one even if `-I` names it.
    const seen = new Set<string>();
    const toPlaces = (folders: readonly string[], isSystem: boolean): Place[] =>
      folders
        .filter((folder) => !seen.has(resolve(folder)) && seen.add(resolve(folder)))
        .map((folder) => (name) => this.findIn(folder, name, isSystem));
    const systemPlaces = toPlaces(system, true);
    const cforallPlaces: Place[] = [
      (name) => this.findIn(library, name.replace(/^collections\//, ''), true),
      (name) => {
        const file = wrapperOf(name);
        return file && { file, path: file.path };
      },
    ];
    const quoted = options.valuesOf('-iquote').map(
      (folder): Place =>
        (name) =>
          this.findIn(folder, name, false),
    );
    this.firstAngledPlace = quoted.length;
    this.places = [
      ...quoted,
      ...toPlaces(options.valuesOf('-I'), false),
      ...(dialect === 'cforall' ? cforallPlaces : []),
      ...systemPlaces,
    ];
  }

  find({ name, isAngled }: HeaderName, includer: FoundFile, isNext: boolean): FoundFile | undefined {
    if (name.includes('\0')) return undefined;
    if (isAbsolute(name)) return this.findIn('', name, /^\/usr\/(?:local\/)?(?:include|lib)\//.test(name));
    if (isNext && includer.nextPlace !== undefined) return this.search(name, includer.nextPlace);
    if (isAngled) return this.search(name, this.firstAngledPlace);
    const beside = isVirtualFile(includer.file)
      ? this.findIn('.', name, false)
      : this.findIn(dirname(includer.path), name, includer.file.isSystem);
    return beside ? { ...beside, nextPlace: 0 } : this.search(name, 0);
  }

  private search(name: string, from: number): FoundFile | undefined {
    const key = `${from} ${name}`;
    if (this.found.has(key)) return this.found.get(key);
    let result: FoundFile | undefined;
    for (let place = from; !result && place < this.places.length; place++) {
      const found = this.places[place](name);
      result = found && { ...found, nextPlace: place + 1 };
    }
    this.found.set(key, result);
    return result;
  }

  private findIn(folder: string, name: string, isSystem: boolean): FoundFile | undefined {
    const path = join(folder, name);
    const file = this.store.find(path, isSystem);
    return file && { file, path };
  }
}
