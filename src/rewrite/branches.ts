// Types the code of `#if` branches that are off, by reading a unit again with them on. A debug or feature branch
// usually types cleanly and then gets every compat fix. Another platform's does not, and is reported as unchecked.
import { directivesOf, lexFile } from '../preprocess/lexer.js';
import type { Branch } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile, Span } from '../source/file.js';
import type { SourceStore } from '../source/store.js';
import { analyse, type AnalysedUnit } from './analyse.js';
import { Outline } from './outline.js';
import { contains, firstFrom, shownSpan, startKey, within } from './spans.js';

/** Each pass reaches one more arm of a conditional, or one more level of nesting. */
const passLimit = 3;

/** A program in which some units are read with further branches on. */
export interface BranchPass {
  readonly units: readonly ResolvedUnit[];
  /** The branches that typed cleanly in it. */
  readonly branches: readonly Branch[];
}

/** Whether a branch holds C that some build may compile, outside the conditionals nested in it or within them. */
function holdsCode(branch: Branch): boolean {
  const condition = branch.directive.tokens.map(({ text }) => text).join(' ');
  if (condition === '0' || /\b__cplusplus\b/.test(condition)) return false;
  const tokens = lexFile(branch.file, 'c');
  let next = firstFrom(tokens, branch.start);
  for (const directive of within(directivesOf(branch.file), branch)) {
    if (tokens[next].start < directive.start) return true;
    next = firstFrom(tokens, directive.end);
  }
  return next < firstFrom(tokens, branch.end);
}

/** Branches under the same condition belong together, as a member does with the code that uses it. */
function conditionOf(branch: Branch): string {
  const { name, tokens } = branch.directive;
  if (name === 'else') return startKey(branch);
  const words = tokens.map(({ text }) => text).filter((text) => text !== '(' && text !== ')');
  return [...(name === 'ifdef' ? ['defined'] : name === 'ifndef' ? ['!', 'defined'] : []), ...words].join(' ');
}

/** Errors, and calls of functions that only another platform declares. */
function faultsOf({ errors, resolved }: AnalysedUnit, base: ResolvedUnit): Span[] {
  const undeclared = (resolved?.symbols ?? []).filter(
    ({ isImplicit, name }) => isImplicit && !name.startsWith('__') && base.lookUp(name).length === 0,
  );
  return [...errors.flatMap(({ span }) => span ?? []), ...undeclared.flatMap(({ uses }) => uses.map(shownSpan))];
}

export class BranchExplorer {
  private readonly settled = new Set<string>();
  private readonly pending: Map<string, Branch>[];
  private readonly failed = new Map<string, Branch>();

  constructor(
    private readonly units: readonly ResolvedUnit[],
    private readonly editable: ReadonlySet<SourceFile>,
    private readonly store: SourceStore,
  ) {
    for (const { tree } of units)
      for (const branch of tree.source.branches) if (branch.isActive) this.settled.add(startKey(branch));
    this.pending = units.map(() => new Map());
    units.forEach(({ tree }, index) => this.discover(tree.source.branches, index));
  }

  *passes(): Generator<BranchPass> {
    for (let pass = 0; pass < passLimit; pass++) {
      const branches: Branch[] = [];
      const units = this.units.map((unit, index) => this.explore(index, branches) ?? unit);
      if (branches.length > 0) yield { units, branches };
    }
  }

  distrust(branches: readonly Branch[]): void {
    for (const branch of branches) this.failed.set(startKey(branch), branch);
  }

  get unchecked(): Branch[] {
    return [...this.failed.values(), ...this.pending.flatMap((branches) => [...branches.values()])];
  }

  /** A header's branch is tried in the first unit that meets it. */
  private discover(branches: readonly Branch[], index: number): void {
    for (const branch of branches) {
      if (this.settled.has(startKey(branch)) || !this.editable.has(branch.file)) continue;
      this.settled.add(startKey(branch));
      if (holdsCode(branch)) this.pending[index].set(startKey(branch), branch);
    }
  }

  private explore(index: number, clean: Branch[]): ResolvedUnit | undefined {
    const [base, pending] = [this.units[index], this.pending[index]];
    if (pending.size === 0) return undefined;
    const { file, configuration, branches } = base.tree.source;
    const conditions = new Set([...pending.values()].map(conditionOf));
    const companions = branches.filter((branch) => !branch.isActive && conditions.has(conditionOf(branch)));
    const forced = [...pending.values(), ...companions];
    const forcedBranches = forced.map(({ file, directive }) => ({ realPath: file.realPath, start: directive.start }));
    const variant = analyse({ file, configuration: { ...configuration, forcedBranches } }, this.store);

    const faults = faultsOf(variant, base);
    const turnedOn = variant.source.branches.filter(({ isActive }) => isActive);
    const outline = variant.resolved && new Outline([variant.resolved]);
    const isFaulty = (branch: Branch): boolean =>
      faults.some((fault) => contains(branch, fault) || contains(outline?.around(branch) ?? branch, fault));
    const tried = turnedOn.filter((branch) => pending.has(startKey(branch)));
    let faulty = tried.filter(isFaulty);
    if (!variant.resolved) {
      // What stopped the parser spoils the others' chance, so they get another pass without it.
      const spoilers = new Set(forced.filter(isFaulty).map(conditionOf));
      faulty = [...pending.values()].filter(
        (branch) => spoilers.size === 0 || spoilers.has(conditionOf(branch)) || isFaulty(branch),
      );
    }
    this.distrust(faulty);
    for (const branch of variant.resolved ? tried : faulty) pending.delete(startKey(branch));
    const typed = variant.resolved ? tried.filter((branch) => !faulty.includes(branch)) : [];
    const nested = variant.source.branches.filter(
      (inner) => !inner.isActive && typed.some((outer) => contains(outer, inner)),
    );
    this.discover(nested, index);
    clean.push(...typed);
    return typed.length > 0 ? variant.resolved : undefined;
  }
}
