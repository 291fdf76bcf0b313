// What the units define and need, and from that, whether the inputs are the whole program.
import { findInLibrary } from '../analysis/system-names.js';
import { writtenAt } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile } from '../source/file.js';
import type { Identifier } from '../syntax/nodes.js';
import { closest } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import type { MigrationOptions, UnitLinkage } from './migration.js';
import { originalOf } from './version.js';

const isDefined = ({ kind, definition, storage }: Entity): boolean =>
  definition !== undefined || (kind === 'variable' && storage !== 'extern');

/** A header's `static inline` function leaves nothing in a unit that does not use it. */
function isCompiled(use: Identifier): boolean {
  const user = closest(use, 'FunctionDefinition')?.symbol;
  return !user || !user.isInline || user.linkage !== 'internal' || user.uses.length > 0;
}

export class Boundary {
  private readonly byUnit = new Map<string, UnitLinkage>();
  private readonly defined = new Set<string>();
  /** Names in use that one of the project's private headers declares. */
  private readonly promised = new Set<string>();

  constructor(private readonly options: Pick<MigrationOptions, 'isEditable' | 'isPublic'>) {}

  get linkage(): UnitLinkage[] {
    return [...this.byUnit.values()];
  }

  add(units: readonly ResolvedUnit[]): void {
    for (const { tree, symbols } of units) {
      const external = symbols.filter(({ linkage }) => linkage === 'external');
      const needed = external.filter((entity) => !isDefined(entity) && entity.uses.some(isCompiled));
      const defines = external.filter(isDefined).map(({ name }) => name);
      const file = originalOf(tree.source.file);
      const key = [file.realPath, ...tree.source.configuration.flags].join('\0');
      this.byUnit.set(key, { file, defines, needs: needed.map(({ name }) => name) });
      for (const name of defines) this.defined.add(name);
      for (const { name, declarations } of needed)
        if (declarations.some(({ first }) => this.isPrivateHeader(writtenAt(first).file))) this.promised.add(name);
    }
  }

  /** A unit that cannot be read yet may define any name that it mentions. */
  addUnresolved({ tokens }: PreprocessedUnit): void {
    for (const { kind, text, file } of tokens) if (kind === 'identifier' && !file.isSystem) this.defined.add(text);
  }

  /**
   * A `main` is not enough. If a private header declares something that no input defines, then C that we cannot see
   * belongs to the program, such as a generated parser, and it may call whatever the headers offer.
   */
  isClosed(): boolean {
    return (
      this.defined.has('main') && [...this.promised].every((name) => this.defined.has(name) || findInLibrary(name))
    );
  }

  private isPrivateHeader(header: SourceFile): boolean {
    const file = originalOf(header);
    if (file.isSystem || !/\.h(fa)?$/.test(file.path)) return false;
    return (this.options.isEditable?.(file) ?? true) && !this.options.isPublic?.(file);
  }
}
