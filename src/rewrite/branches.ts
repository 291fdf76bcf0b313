// Types the code that the build leaves out, by reading a unit again with the branches on that are off. A debug or feature
// branch usually types cleanly and then gets every compat fix, as do the arguments of the macros that it brings to life.
// Another platform's does not, and is reported as unchecked.
import type { Branch } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile, Span } from '../source/file.js';
import type { SourceStore } from '../source/store.js';
import { analyse, type AnalysedUnit } from './analyse.js';
import {
  conditionOf,
  droppedArgumentsOf,
  hidesCode,
  holdsCode,
  isForOtherPlatform,
  isNeverC,
  macrosUsingArgumentsIn,
} from './branch-kinds.js';
import { Outline } from './outline.js';
import { contains, shownSpan, startKey } from './spans.js';

/** Each pass reaches one more arm of a conditional or level of nesting, or retries what a faulty branch spoiled. */
const passLimit = 4;
/** All readings together may take one and a half times the program's tokens, and this many more. */
const spareTokens = 1_000_000;

/** A program in which some units are read with further branches on. */
export interface BranchPass {
  readonly units: readonly ResolvedUnit[];
  /** The branches that typed cleanly in it. */
  readonly branches: readonly Branch[];
  /** The arguments that only those branches' macros use. */
  readonly revivedArguments: readonly Span[];
}

interface UnitState {
  readonly base: ResolvedUnit;
  readonly dropped: ReadonlyMap<string, readonly Span[]>;
  /** The branches that are yet to be typed in this unit. */
  readonly pending: Map<string, Branch>;
  /** Whether `assert` is off, and yet to be turned on. */
  awaitsAssertions: boolean;
}

/** Errors, and calls of functions that only another platform declares. */
function faultsOf({ errors, resolved }: AnalysedUnit, base: ResolvedUnit): Span[] {
  const undeclared = (resolved?.symbols ?? []).filter(
    ({ isImplicit, name }) => isImplicit && !name.startsWith('__') && base.lookUp(name).length === 0,
  );
  const places = errors.flatMap(({ span, notes }) => [span ?? [], notes.flatMap((note) => note.span ?? [])].flat());
  return [...places, ...undeclared.flatMap(({ uses }) => uses.map(shownSpan))];
}

export class BranchExplorer {
  private readonly settled = new Set<string>();
  private readonly states: UnitState[];
  private readonly failed = new Map<string, Branch>();
  private budget = spareTokens;

  constructor(
    units: readonly ResolvedUnit[],
    private readonly editable: ReadonlySet<SourceFile>,
    private readonly store: SourceStore,
  ) {
    for (const { tree } of units) {
      this.budget += 1.5 * tree.source.tokens.length;
      for (const branch of tree.source.branches) if (branch.isActive) this.settled.add(startKey(branch));
    }
    this.states = units.map((base) => {
      const { source } = base.tree;
      const dropped = droppedArgumentsOf(source);
      const awaitsAssertions =
        dropped.has('assert') && source.configuration.flags.some((flag) => /^-DNDEBUG\b/.test(flag));
      return { base, dropped, pending: new Map(), awaitsAssertions };
    });
    for (const state of this.states) this.discover(state.base.tree.source.branches, state);
  }

  *passes(): Generator<BranchPass> {
    for (let pass = 0; pass < passLimit; pass++) {
      const found = { branches: [], revivedArguments: [] };
      const units = this.states.map((state) => this.explore(state, found) ?? state.base);
      if (units.some((unit, index) => unit !== this.states[index].base)) yield { units, ...found };
    }
  }

  distrust(branches: readonly Branch[]): void {
    for (const branch of branches) this.failed.set(startKey(branch), branch);
  }

  get unchecked(): Branch[] {
    const left = new Map([...this.failed, ...this.states.flatMap(({ pending }) => [...pending])]);
    return [...left.values()].filter(holdsCode);
  }

  /** A header's code is tried in the first unit that meets it, and its macros in each whose arguments they revive. */
  private discover(branches: readonly Branch[], { pending, dropped }: UnitState): void {
    for (const branch of branches) {
      if (branch.isActive || !this.editable.has(branch.file) || isNeverC(branch)) continue;
      const isNew = !this.settled.has(startKey(branch)) && holdsCode(branch);
      this.settled.add(startKey(branch));
      if (isForOtherPlatform(branch)) this.distrust(isNew ? [branch] : []);
      else if (isNew || (dropped.size > 0 && macrosUsingArgumentsIn(branch).some((name) => dropped.has(name))))
        pending.set(startKey(branch), branch);
    }
  }

  private explore(state: UnitState, found: { branches: Branch[]; revivedArguments: Span[] }): ResolvedUnit | undefined {
    const { base, pending, dropped } = state;
    const isLive = (branch: Branch): boolean => !this.failed.has(startKey(branch));
    for (const [key, branch] of pending) if (!isLive(branch)) pending.delete(key);
    let conditions = [...new Set([...pending.values()].map(conditionOf))];
    while ((conditions.length > 0 || state.awaitsAssertions) && this.budget > 0) {
      const chosen = new Set(conditions);
      const isChosen = (branch: Branch): boolean =>
        !branch.isActive && isLive(branch) && chosen.has(conditionOf(branch));
      const companions = base.tree.source.branches.filter((branch) => isChosen(branch) && !hidesCode(branch));
      const forced = [...[...pending.values()].filter(isChosen), ...companions];
      const variant = this.read(state, forced);
      const faults = faultsOf(variant, base);
      const guilty = forced.filter((branch) => faults.some((fault) => contains(branch, fault)));
      this.fail(state, guilty);
      if (variant.resolved) {
        const typed = this.typedIn(variant.resolved, faults, state);
        const revived = [...typed.flatMap(macrosUsingArgumentsIn), ...(state.awaitsAssertions ? ['assert'] : [])];
        state.awaitsAssertions = false;
        found.branches.push(...typed);
        found.revivedArguments = found.revivedArguments.concat(
          ...[...new Set(revived)].map((name) => dropped.get(name) ?? []),
        );
        return typed.length + revived.length > 0 ? variant.resolved : undefined;
      }
      // What stopped the parser spoils the others' chance. If no branch holds it, half of them wait.
      if (guilty.length > 0) continue;
      if (conditions.length === 0) state.awaitsAssertions = false;
      if (conditions.length === 1)
        this.fail(
          state,
          forced.filter((branch) => pending.has(startKey(branch))),
        );
      conditions =
        conditions.length === 1
          ? [...new Set([...pending.values()].map(conditionOf))]
          : conditions.slice(conditions.length >> 1);
    }
    return undefined;
  }

  private read({ base, awaitsAssertions }: UnitState, forced: readonly Branch[]): AnalysedUnit {
    const { file, configuration, tokens } = base.tree.source;
    this.budget -= tokens.length;
    const flags = awaitsAssertions ? [...configuration.flags, '-UNDEBUG'] : configuration.flags;
    const forcedBranches = forced.map(({ file, directive }) => ({ realPath: file.realPath, start: directive.start }));
    return analyse({ file, configuration: { flags, forcedBranches } }, this.store);
  }

  private fail({ pending }: UnitState, branches: readonly Branch[]): void {
    this.distrust(branches);
    for (const branch of branches) pending.delete(startKey(branch));
  }

  /** The pending branches that are on, in declarations without a fault. */
  private typedIn(variant: ResolvedUnit, faults: readonly Span[], state: UnitState): Branch[] {
    const { branches } = variant.tree.source;
    const outline = new Outline([variant]);
    const failed = [...this.failed.values()];
    const strays = faults.filter((fault) => !failed.some((branch) => contains(branch, fault)));
    const shares = (branch: Branch, spans: readonly Span[]): boolean =>
      spans.some((fault) => contains(outline.around(branch) ?? branch, fault));
    const tried = branches.filter((branch) => branch.isActive && state.pending.has(startKey(branch)));
    // Beside a faulty branch, one may do better in the next pass. A fault outside them all could be any one's doing.
    this.fail(
      state,
      tried.filter((branch) => shares(branch, strays)),
    );
    const typed = tried.filter((branch) => !shares(branch, faults));
    for (const branch of typed) state.pending.delete(startKey(branch));
    this.discover(
      branches.filter((inner) => typed.some((outer) => contains(outer, inner))),
      state,
    );
    return typed;
  }
}
