// Records what a codemod asks for. Every request becomes one kind of edit: a range, and the code that replaces it.
import type { SourceFile, Span } from '../source/file.js';
import type { Node } from '../syntax/nodes.js';
import { Entity } from '../types/entities.js';
import type { Code } from './code.js';
import type { ChangeSet, Codemod, EditOptions, Place, SupportFile } from './codemod.js';
import type { Finding } from './migration.js';
import { removalsOf } from './removals.js';
import type { TokenRange } from './sites.js';
import { isNode, shownSpan } from './spans.js';

export interface Edit extends EditOptions {
  /** The node or span that the codemod named. */
  readonly place: Place;
  /** The tokens to replace, where they are not just those of the node: a list item with its comma, for instance. */
  readonly range?: TokenRange;
  /** For `before` and `after`, the addition alone. */
  readonly code: Code;
  readonly mode: 'replace' | 'rename' | 'before' | 'after';
}

export interface IncludeRequest {
  readonly file: SourceFile;
  readonly header: string;
  readonly support?: SupportFile;
}

/** Why a set is not applied. */
export interface Obstacle {
  readonly reason: string;
  readonly message: string;
  readonly blocker?: Span;
}

export class Proposal implements ChangeSet {
  id = '';
  isAbandoned = false;
  readonly span: Span;
  /** The text in a macro that the set is about, which tells it from other sets at the same use. */
  readonly macroSpan: Span | undefined;
  edits: Edit[] = [];
  readonly includes: IncludeRequest[] = [];
  readonly renames = new Map<Entity, string>();
  readonly claimedThings = new Set<Entity | string>();
  readonly claimedSpans: Span[] = [];
  readonly refusals: Finding[] = [];
  private readonly removed = new Set<Node>();

  constructor(
    readonly codemod: Codemod,
    place: Place,
    readonly title: string,
  ) {
    this.span = shownSpan(place);
    this.macroSpan = isNode(place) && place.first.expansion ? shownSpan(place.first) : undefined;
  }

  /** Unlike the id, it differs between files of the same name. */
  get key(): string {
    return `${this.id} ${this.span.file.realPath}`;
  }

  replace(place: Place, code: Code, options?: EditOptions): this {
    return this.add({ place, code, mode: 'replace', ...options });
  }

  wrap(place: Place, before: Code, after: Code = '', options?: EditOptions): this {
    return this.replace(place, [before, place, after], options);
  }

  insertBefore(place: Place, code: Code, options?: EditOptions): this {
    return this.add({ place, code, mode: 'before', ...options });
  }

  insertAfter(place: Place, code: Code, options?: EditOptions): this {
    return this.add({ place, code, mode: 'after', ...options });
  }

  remove(place: Place): this {
    if (!isNode(place)) return this.replace(place, '');
    this.removed.add(place);
    return this;
  }

  rename(entity: Entity, name: string): this {
    this.renames.set(entity, name);
    for (const place of [...entity.declarations, ...entity.uses]) this.add({ place, code: name, mode: 'rename' });
    return this.claim(entity);
  }

  include(file: SourceFile, header: string): this {
    this.includes.push({ file, header });
    return this;
  }

  includeSupport(file: SourceFile, support: SupportFile): this {
    this.includes.push({ file, header: `"${support.name}"`, support });
    return this;
  }

  claim(...claims: readonly (Place | Entity | string)[]): this {
    for (const claim of claims) {
      if (typeof claim === 'string' || claim instanceof Entity) this.claimedThings.add(claim);
      else this.claimedSpans.push(shownSpan(claim));
    }
    return this;
  }

  refuse(place: Place, reason: string, message: string, blocker?: Place): this {
    const [codemod, span] = [this.codemod.name, shownSpan(place)];
    this.refusals.push({ codemod, reason, message, span, blocker: blocker && shownSpan(blocker) });
    return this;
  }

  abandon(): void {
    this.isAbandoned = true;
  }

  /** Ends the recording. What a removal takes along depends on which of its neighbours go too. */
  finish(): void {
    for (const edit of removalsOf(this.removed)) this.add(edit);
    this.removed.clear();
  }

  /** Once its patches are known, the set need not keep the trees alive that it was planned on. */
  letGoOfTrees(): void {
    this.edits = [];
    this.renames.clear();
    this.claimedThings.clear();
  }

  /** Takes in the same set as it was proposed through another unit. */
  absorb(other: Proposal): void {
    for (const edit of other.edits) this.add(edit);
    for (const [entity, name] of other.renames) this.renames.set(entity, name);
    for (const thing of other.claimedThings) this.claimedThings.add(thing);
    this.refusals.push(...other.refusals);
    this.includes.push(...other.includes);
    this.claimedSpans.push(...other.claimedSpans);
  }

  private add(edit: Edit): this {
    // A script in JavaScript can pass anything, and should fail while its name is still known.
    if (typeof edit.place !== 'object' || edit.code === undefined)
      throw new TypeError('an edit lacks its place or code');
    this.edits.push(edit);
    return this;
  }
}
