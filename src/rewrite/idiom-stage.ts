// The second stage works in rounds. All codemods plan; of sets that conflict, the first is applied and the others
// wait, to be proposed afresh on the result. Sets of different codemods conflict as soon as they touch the same
// declaration, since each has reasoned about it as it was. After a round, the units that read a changed file are
// analysed again, and if one no longer resolves, the round is repeated without the sets to blame.
import { remembered } from '../analysis/collections.js';
import { findDefects, type Defect } from '../analysis/defects.js';
import { diagnosticAt } from '../preprocess/token.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Dialect, SourceFile, Span } from '../source/file.js';
import type { Entity } from '../types/entities.js';
import { analyse, soundUnits, type AnalysedUnit } from './analyse.js';
import type { Codemod } from './codemod.js';
import type { Clash } from './conflicts.js';
import type { Finding, MigrationOptions } from './migration.js';
import type { Outline } from './outline.js';
import { Placer } from './placement.js';
import { mergeProposals, Planner } from './planner.js';
import type { Obstacle, Proposal } from './proposal.js';
import type { Report } from './report.js';
import { applyRound, changesIn, findingOf, losersOf, settle, type Accepted } from './round.js';
import { contains, shownSpan, startKey } from './spans.js';
import { Spelling } from './spelling.js';
import { originalOf, originalSpan, type Version } from './version.js';

const roundLimit = 16;

interface State {
  readonly version: Version;
  readonly units: readonly AnalysedUnit[];
}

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
function suspectsFor(error: Diagnostic, unit: AnalysedUnit, accepted: Accepted, outline: Outline): Proposal[] {
  const touching = (isNear: (patch: Span) => boolean): Proposal[] =>
    [...accepted].filter(([, patches]) => patches.some(isNear)).map(([proposal]) => proposal);
  const read = new Set(unit.source.files.map(originalOf));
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

const defectId = 'reference-defect';

/** Where changed code would now meet a defect of the reference compiler. */
function newDefects(before: AnalysedUnit, after: AnalysedUnit): Diagnostic[] {
  if (!before.resolved || !after.resolved || after.errors.length > 0 || after.source.dialect === 'c') return [];
  const found = findDefects(after.resolved.tree);
  const old = found.length > 0 ? findDefects(before.resolved.tree) : [];
  const keyOf = ({ id, node }: Defect): string => `${id} ${startKey(originalSpan(shownSpan(node)))}`;
  const countIn = (defects: readonly Defect[], kind: string): number => defects.filter(({ id }) => id === kind).length;
  const known = new Set(old.map(keyOf));
  return found
    .filter((defect) => !known.has(keyOf(defect)) && countIn(found, defect.id) > countIn(old, defect.id))
    .map(({ node, message }) => diagnosticAt(node, 'error', defectId, message));
}

export class IdiomStage {
  /** Sets that were applied, or that broke the program. Neither kind is tried again. */
  private readonly done = new Set<string>();
  private readonly lastingRefusals: Finding[] = [];

  constructor(
    private readonly options: MigrationOptions,
    private readonly dialect: Dialect,
    private readonly isClosed: boolean,
    private readonly report: Report,
  ) {}

  run(codemods: readonly Codemod[], start: State): Version {
    const { options, report } = this;
    let state = start;
    for (let round = 1; ; round++) {
      options.onProgress?.(`Running codemods, round ${round}`);
      const planner = new Planner(options, this.dialect, soundUnits(state.units), state.version.files, this.isClosed);
      const plan = planner.plan(codemods, round);
      if (plan.failures.size > 0) {
        report.diagnostics = [...report.diagnostics, ...plan.failures.values()];
        const remaining = codemods.filter((codemod) => !plan.failures.has(codemod));
        const failed = new Set([...plan.failures.keys()].map(({ name }) => name));
        if (report.changes.some(({ codemod }) => failed.has(codemod))) return this.restart(remaining, start);
        codemods = remaining;
      }
      const proposals = mergeProposals(plan.proposals).filter((proposal) => !this.done.has(proposal.key));
      const outcome = this.attempt(round > roundLimit ? [] : proposals, planner, state);
      if (outcome.state !== state || outcome.isUnfinished) {
        state = outcome.state;
        continue;
      }
      const message = `it was still waiting for other changes after ${roundLimit} rounds`;
      const waiting =
        round > roundLimit ? proposals.map((set) => findingOf(set, { reason: 'too-many-rounds', message })) : [];
      report.refusals = [
        ...report.refusals,
        ...plan.refusals,
        ...outcome.refusals,
        ...this.lastingRefusals,
        ...waiting,
      ];
      report.manualEdits = [...report.manualEdits, ...plan.manualEdits];
      return state.version;
    }
  }

  /** Undoes the rounds so far, since a codemod that fails must leave nothing behind. */
  private restart(codemods: readonly Codemod[], start: State): Version {
    const { options, dialect, isClosed, report } = this;
    report.changes = report.changes.filter(({ stage }) => stage === 'compat');
    return new IdiomStage(options, dialect, isClosed, report).run(codemods, start);
  }

  private attempt(
    proposals: readonly Proposal[],
    planner: Planner,
    state: State,
  ): { state: State; refusals: Finding[]; isUnfinished: boolean } {
    const spelling = ({ renames }: Proposal): Spelling => new Spelling(renames, this.dialect === 'cforall');
    const placer = new Placer(proposals, planner.program, spelling);
    for (let candidates = proposals; ;) {
      const { accepted, refused, displaced } = settle(placer, candidates, (placed, clashes) =>
        losersAmong(placed, clashes, planner.outline),
      );
      const refusals = [...refused, ...displaced].map(([proposal, obstacle]) => findingOf(proposal, obstacle));
      if (accepted.size === 0) return { state, refusals, isUnfinished: candidates !== proposals };
      const next = this.analyseAgain(state, applyRound(state.version, accepted));
      const setAside = this.blame(state, next, accepted, planner.outline);
      if (setAside.size === 0) {
        for (const { key, refusals } of accepted.keys()) {
          this.done.add(key);
          this.lastingRefusals.push(...refusals);
        }
        this.report.changes = [...this.report.changes, ...changesIn(accepted)];
        return { state: next, refusals, isUnfinished: true };
      }
      candidates = [...accepted.keys()].filter((proposal) => !setAside.has(proposal));
    }
  }

  /** A unit that had errors before is not looked at again: the codemods treat its text as they do inactive code. */
  private analyseAgain({ units }: State, version: Version): State {
    const renew = (unit: AnalysedUnit): AnalysedUnit => {
      const { file, files, configuration } = unit.source;
      if (unit.errors.length > 0 || files.every((each) => version.current(each) === each)) return unit;
      return analyse({ file: version.current(file), configuration }, version);
    };
    return { version, units: units.map(renew) };
  }

  /** A lone suspect is dropped. Of several, half wait for a later round, so that the search narrows. */
  private blame(before: State, after: State, accepted: Accepted, outline: Outline): Set<Proposal> {
    const setAside = new Set<Proposal>();
    after.units.forEach((unit, index) => {
      if (unit === before.units[index]) return;
      for (const error of [...unit.errors, ...newDefects(before.units[index], unit)]) {
        const suspects = suspectsFor(error, unit, accepted, outline);
        if (suspects.some((suspect) => setAside.has(suspect))) continue;
        for (const suspect of suspects.slice(suspects.length >> 1)) setAside.add(suspect);
        if (suspects.length > 1) continue;
        const message = `the result would be at fault: ${error.message}`;
        this.done.add(suspects[0].key);
        this.lastingRefusals.push(
          findingOf(suspects[0], {
            reason: error.id === defectId ? defectId : 'breaks-resolution',
            message,
            blocker: error.span,
          }),
        );
      }
    });
    return setAside;
  }
}
