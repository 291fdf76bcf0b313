// The second stage works in rounds. All codemods plan; of sets that conflict, the first is applied and the others
// wait, to be proposed afresh on the result. Sets of different codemods conflict as soon as they touch the same
// declaration, since each has reasoned about it as it was. After a round, the units that read a changed file are
// analysed again, and if one no longer resolves, the round is repeated without the sets to blame.
import { remembered } from '../analysis/collections.js';
import type { Dialect, SourceFile, Span } from '../source/file.js';
import type { Entity } from '../types/entities.js';
import type { Codemod } from './codemod.js';
import type { Clash } from './conflicts.js';
import type { LiveUnits, Regression } from './live-units.js';
import type { Finding, MigrationOptions } from './migration.js';
import type { Outline } from './outline.js';
import { Placer } from './placement.js';
import { mergeProposals, Planner } from './planner.js';
import type { Obstacle, Proposal } from './proposal.js';
import type { Report } from './report.js';
import { applyRound, changesIn, findingOf, losersOf, settle, type Accepted } from './round.js';
import { contains, shownSpan, spanKey } from './spans.js';
import { Spelling } from './spelling.js';
import { originalOf, originalSpan, type Version } from './version.js';

const roundLimit = 16;

function overlaps(a: Span, b: Span): boolean {
  return a.file === b.file && a.start < b.end && b.start < a.end;
}

/** The sets whose claims, or whose reasoning about a declaration, an earlier set undoes. */
function outbid(placed: Accepted, outline: Outline): Map<Proposal, Obstacle> {
  const losers = new Map<Proposal, Obstacle>();
  const things = new Set<Entity | string>();
  const regions = new Map<Span | SourceFile, { codemod: Codemod; edited: Span[]; claimed: Span[] }>();
  for (const [proposal, patches] of placed) {
    const { codemod, claimedThings, claimedSpans } = proposal;
    const keyOf = (span: Span): Span | SourceFile => outline.around(span) ?? span.file;
    const isTaken = (span: Span, list: 'edited' | 'claimed'): boolean => {
      const region = regions.get(keyOf(span));
      if (region && region.codemod !== codemod && keyOf(span) !== span.file) return true;
      return region?.[list].some((other) => overlaps(other, span)) ?? false;
    };
    if (
      [...claimedThings].some((thing) => things.has(thing)) ||
      patches.some((patch) => isTaken(patch, 'claimed')) ||
      claimedSpans.some((span) => isTaken(span, 'edited'))
    ) {
      losers.set(proposal, { reason: 'edits-overlap', message: 'other changes kept getting in its way' });
      continue;
    }
    for (const thing of claimedThings) things.add(thing);
    const regionOf = (span: Span): { edited: Span[]; claimed: Span[] } =>
      remembered(regions, keyOf(span), () => ({ codemod, edited: [], claimed: [] }));
    for (const patch of patches) regionOf(patch).edited.push(patch);
    for (const span of claimedSpans) regionOf(span).claimed.push(span);
  }
  return losers;
}

function losersAmong(placed: Accepted, clashes: readonly Clash[], outline: Outline): Map<Proposal, Obstacle> {
  const isWithinOneSet = ({ outer, inner }: Clash): boolean => [...inner.owners].every((set) => outer.owners.has(set));
  const losers = losersOf(
    placed,
    clashes.filter((clash) => clash.kind === 'crosses' || !isWithinOneSet(clash)),
  );
  return losers.size > 0 ? losers : outbid(placed, outline);
}

/** The sets nearest to an error: those that edit its line, or else its declaration, or else a file of its unit. */
function suspectsFor({ diagnostic: error, files }: Regression, accepted: Accepted, outline: Outline): Proposal[] {
  const touching = (isNear: (patch: Span) => boolean): Proposal[] =>
    [...accepted].filter(([, patches]) => patches.some(isNear)).map(([proposal]) => proposal);
  const read = new Set(files.map(originalOf));
  const tiers = [(patch: Span): boolean => read.has(originalOf(patch.file))];
  if (error.span) {
    const { file, start } = originalSpan(error.span);
    const line = { file, start: file.lineStart(file.lineAt(start)), end: file.lineStart(file.lineAt(start) + 1) };
    tiers.unshift(
      (patch) => contains(line, originalSpan({ ...shownSpan(patch), end: patch.start })),
      (patch) => overlaps(line, originalSpan(outline.around(patch) ?? patch)),
    );
  }
  for (const tier of tiers) {
    const suspects = touching(tier);
    if (suspects.length > 0) return suspects;
  }
  return [...accepted.keys()];
}

/** The sets that a round has settled on. It holds no tree. */
interface Round {
  readonly accepted: Accepted;
  readonly outline: Outline;
  /** They stand only if this round turns out to be the last. */
  readonly refusals: readonly Finding[];
  /** Those whose candidate a later codemod takes in this round. They stand, though they will not be made again. */
  readonly passedOn: readonly Finding[];
  readonly manualEdits: readonly Finding[];
  readonly failed: ReadonlySet<Codemod>;
}

/** A patch in a macro's body serves all its sets, so they go together. */
function without(accepted: Accepted, sets: Set<Proposal>): Accepted {
  for (const set of sets) for (const { owners } of accepted.get(set) ?? []) for (const owner of owners) sets.add(owner);
  return new Map([...accepted].filter(([set]) => !sets.has(set)));
}

function passedOnAmong(refusals: readonly Finding[], accepted: Accepted, codemods: readonly Codemod[]): Finding[] {
  const patchesByFile = new Map<SourceFile, (readonly [Span, number])[]>();
  for (const [{ codemod }, patches] of accepted)
    for (const patch of patches)
      remembered(patchesByFile, patch.file, () => []).push([patch, codemods.indexOf(codemod)]);
  return refusals.filter(({ codemod, span }) => {
    const rank = codemods.findIndex(({ name }) => name === codemod);
    return patchesByFile.get(span.file)?.some(([patch, taker]) => taker > rank && contains(span, patch));
  });
}

export class IdiomStage {
  /** Sets that were applied, or that broke the program. Neither kind is tried again. */
  private readonly done = new Set<string>();
  private readonly lastingRefusals: Finding[] = [];
  private readonly passedOn: Finding[] = [];

  constructor(
    private readonly options: MigrationOptions,
    private readonly dialect: Dialect,
    private readonly isClosed: boolean,
    private readonly units: LiveUnits,
    private readonly report: Report,
  ) {}

  run(chosen: readonly Codemod[], start: Version): Version {
    const { report } = this;
    let [codemods, version] = [chosen, start];
    for (let count = 1; ; count++) {
      this.options.onProgress?.(`Running codemods, round ${count}`);
      const round = this.plan(codemods, version, count);
      codemods = codemods.filter((codemod) => !round.failed.has(codemod));
      const failedNames = [...round.failed].map(({ name }) => name);
      if (report.changes.some(({ codemod }) => failedNames.includes(codemod))) return this.restart(codemods, start);
      if (round.accepted.size === 0) {
        report.refusals = [...report.refusals, ...round.refusals, ...this.lastingRefusals, ...this.stillRefused(round)];
        report.manualEdits = [...report.manualEdits, ...round.manualEdits];
        return version;
      }
      this.passedOn.push(...round.passedOn);
      version = this.apply(round, version);
    }
  }

  /** The latest refusal of each candidate that was passed on, unless the last round has its own. */
  private stillRefused(last: Round): Finding[] {
    const keyOf = ({ codemod, span }: Finding): string => `${codemod} ${spanKey({ ...originalSpan(span), end: 0 })}`;
    const latest = new Map(this.passedOn.map((refusal) => [keyOf(refusal), refusal]));
    for (const refusal of last.refusals) latest.delete(keyOf(refusal));
    return [...latest.values()];
  }

  /** Undoes the rounds so far, since a codemod that fails must leave nothing behind. */
  private restart(codemods: readonly Codemod[], start: Version): Version {
    const { options, dialect, isClosed, units, report } = this;
    report.changes = report.changes.filter(({ stage }) => stage === 'compat');
    units.moveTo(start);
    return new IdiomStage(options, dialect, isClosed, units, report).run(codemods, start);
  }

  private plan(codemods: readonly Codemod[], version: Version, count: number): Round {
    const planner = new Planner(this.options, this.dialect, this.units.resolved, version.files, this.isClosed);
    const plan = planner.plan(codemods, count);
    this.report.diagnostics = [...this.report.diagnostics, ...plan.failures.values()];
    const proposals = mergeProposals(plan.proposals).filter(({ key }) => !this.done.has(key));
    const [timely, late] = count > roundLimit ? [[], proposals] : [proposals, []];
    const spelling = ({ renames }: Proposal): Spelling => new Spelling(renames, this.dialect === 'cforall');
    const { outline } = planner;
    const { accepted, refused, displaced } = settle(
      new Placer(timely, planner.program, spelling),
      timely,
      (placed, clashes) => losersAmong(placed, clashes, outline),
    );
    const message = `it was still waiting for other changes after ${roundLimit} rounds`;
    const refusals = [
      ...plan.refusals,
      ...[...refused, ...displaced].map(([proposal, obstacle]) => findingOf(proposal, obstacle)),
      ...late.map((proposal) => findingOf(proposal, { reason: 'too-many-rounds', message })),
    ];
    for (const proposal of accepted.keys()) proposal.letGoOfTrees();
    const passedOn = passedOnAmong(plan.refusals, accepted, codemods);
    return {
      accepted,
      outline,
      refusals,
      passedOn,
      manualEdits: plan.manualEdits,
      failed: new Set(plan.failures.keys()),
    };
  }

  private apply(round: Round, version: Version): Version {
    let { accepted } = round;
    let next = applyRound(version, accepted);
    for (
      let faults = this.units.moveTo(next);
      faults.length > 0 && accepted.size > 0;
      faults = this.units.moveTo(next)
    ) {
      accepted = without(accepted, this.blame(faults, accepted, round.outline));
      next = applyRound(version, accepted).reusing(next);
    }
    for (const { key, refusals } of accepted.keys()) {
      this.done.add(key);
      this.lastingRefusals.push(...refusals);
    }
    this.report.changes = [...this.report.changes, ...changesIn(accepted)];
    return next;
  }

  /** A lone suspect is dropped. Of several, half wait for a later round, so that the search narrows. */
  private blame(faults: readonly Regression[], accepted: Accepted, outline: Outline): Set<Proposal> {
    const setAside = new Set<Proposal>();
    for (const fault of faults) {
      const suspects = suspectsFor(fault, accepted, outline);
      if (suspects.some((suspect) => setAside.has(suspect))) continue;
      const later = suspects.slice(suspects.length >> 1);
      for (const suspect of later) setAside.add(suspect);
      const left = without(accepted, new Set(later));
      if (suspects.some((suspect) => left.has(suspect))) continue;
      const { reason, diagnostic } = fault;
      const message = `the result would be at fault: ${diagnostic.message}`;
      for (const suspect of suspects) {
        this.done.add(suspect.key);
        this.lastingRefusals.push(findingOf(suspect, { reason, message, blocker: diagnostic.span }));
      }
    }
    return setAside;
  }
}
