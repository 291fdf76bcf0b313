// The first stage. Its result is no longer C, so there is no second chance: every codemod plans on the same trees, all
// edits are merged in one pass, and a set that cannot be merged is reported as needing a manual edit.
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile, Span } from '../source/file.js';
import { BranchExplorer } from './branches.js';
import type { Codemod } from './codemod.js';
import { losesEdit, type Clash } from './conflicts.js';
import { renameIncludes } from './includes.js';
import { Placer } from './placement.js';
import { mergeProposals, type Plan, type Planner } from './planner.js';
import type { Obstacle, Proposal } from './proposal.js';
import type { Report } from './report.js';
import { applyRound, changesIn, findingOf, losersOf, settle, type Accepted } from './round.js';
import { contains, isNode, shownSpan, SpanSet } from './spans.js';
import { Spelling } from './spelling.js';
import type { Version } from './version.js';

/** Adds what the codemods find in branches that are off, and returns those that could not be typed. */
function planBranches(planner: Planner, codemods: readonly Codemod[], version: Version, plan: Plan): Span[] {
  const explorer = new BranchExplorer(planner.program.units, planner.editable, version);
  const known = new Set(plan.proposals.map(({ id }) => id));
  const off = new SpanSet(planner.program.inactiveBranches);
  for (const { units, branches, revivedArguments } of explorer.passes()) {
    const regions = new SpanSet([...branches, ...revivedArguments]);
    const isInBranch = ({ span }: { readonly span: Span }): boolean => regions.covers(span);
    const planOn = (some: readonly ResolvedUnit[], chosen: readonly Codemod[]): Plan => {
      const isFinal = some.length === units.length;
      const found = planner.withUnits(some).plan(chosen);
      if (found.failures.size > 0) explorer.distrust(branches);
      // A set that starts outside, such as a renaming, may reach into the branch.
      for (const proposal of found.proposals.filter((each) => !isInBranch(each)))
        proposal.edits = proposal.edits.filter(
          ({ place }) => known.has(proposal.id) && isInBranch({ span: shownSpan(place) }),
        );
      // Text outside the branches means something else in the real build, and there it keeps its name.
      const reachesOut = ({ id, edits }: Proposal): boolean =>
        !known.has(id) && edits.some(({ mode, place }) => mode === 'rename' && !off.covers(shownSpan(place)));
      const unfit = found.proposals.filter((proposal) => isInBranch(proposal) && reachesOut(proposal));
      if (isFinal) explorer.distrust(branches.filter((branch) => unfit.some(({ span }) => contains(branch, span))));
      const proposals = found.proposals.filter(
        (proposal) => (isInBranch(proposal) || proposal.edits.length > 0) && !(isFinal && unfit.includes(proposal)),
      );
      return { ...found, proposals, manualEdits: found.manualEdits.filter(isInBranch) };
    };
    // Most codemods find nothing in the branches. Only the others are shown the whole program, which they may need.
    const variants = units.filter((unit, index) => unit !== planner.program.units[index]);
    let found = planOn(
      variants,
      codemods.filter((codemod) => !plan.failures.has(codemod)),
    );
    const names = new Set([
      ...found.proposals.map(({ codemod }) => codemod.name),
      ...found.manualEdits.map(({ codemod }) => codemod),
    ]);
    if (variants.length < units.length)
      found = planOn(
        units,
        codemods.filter(({ name }) => names.has(name)),
      );
    // What the first plan has already needs no second tree kept alive for it.
    plan.proposals.push(
      ...found.proposals.filter((each) => !known.has(each.id) || each.edits.some(({ place }) => isNode(place))),
    );
    plan.manualEdits.push(...found.manualEdits);
  }
  return explorer.unchecked;
}

/** Two codemods may each have a reason to rename one thing, and either new name satisfies both. */
function withoutSecondRenamings(proposals: readonly Proposal[]): Proposal[] {
  const spelling = new Spelling(
    proposals.flatMap(({ renames }) => [...renames]),
    false,
  );
  return proposals.filter(
    ({ renames, edits }) =>
      edits.some(({ mode }) => mode !== 'rename') ||
      renames.size === 0 ||
      [...renames].some(([entity, name]) => spelling.ofEntity(entity) === name || entity.declarations.length === 0),
  );
}

function losersAmong(placed: Accepted, clashes: readonly Clash[]): Map<Proposal, Obstacle> {
  const isHarmful = (clash: Clash): boolean => {
    if (clash.kind === 'crosses') return true;
    const owners = [...clash.outer.owners];
    if (owners.some((owner) => clash.inner.owners.has(owner))) return false;
    return losesEdit(
      clash,
      owners.flatMap((owner) => placed.get(owner) ?? []),
    );
  };
  return losersOf(placed, clashes.filter(isHarmful));
}

/** `sources` are all units as preprocessed, those that are Cforall already too. */
export function runCompatStage(
  planner: Planner,
  codemods: readonly Codemod[],
  sources: readonly PreprocessedUnit[],
  version: Version,
  report: Report,
): Version {
  const plan = planner.plan(codemods);
  if (codemods.length > 0) report.uncheckedBranches = planBranches(planner, codemods, version, plan);
  const rank = new Map(codemods.map((codemod, index) => [codemod, index]));
  const ordered = plan.proposals.sort((a, b) => (rank.get(a.codemod) ?? 0) - (rank.get(b.codemod) ?? 0));
  const proposals = withoutSecondRenamings(mergeProposals(ordered));
  const spelling = new Spelling(
    proposals.flatMap(({ renames }) => [...renames]),
    true,
  );
  const placer = new Placer(proposals, planner.program, () => spelling);
  const { accepted, refused, displaced } = settle(placer, proposals, losersAmong);

  const renamed = new Set<SourceFile>(planner.program.files.filter(({ path }) => /\.[ch]$/.test(path)));
  const { patches, unresolved } = renameIncludes(version.files, renamed, sources, version);
  const message = 'a macro puts this file name together; make it end in .hfa';
  for (const proposal of accepted.keys()) proposal.letGoOfTrees();
  report.changes = changesIn(accepted);
  report.refusals = [...plan.refusals, ...[...accepted.keys()].flatMap(({ refusals }) => refusals)];
  report.manualEdits = [
    ...plan.manualEdits,
    ...[...refused, ...displaced].map(([proposal, obstacle]) => findingOf(proposal, obstacle)),
    ...unresolved.map((span) => ({ codemod: 'compat', reason: 'computed-include', message, span })),
  ];
  report.diagnostics = [...report.diagnostics, ...plan.failures.values()];
  return applyRound(version, accepted, patches, renamed);
}
