// One round of either stage: from proposals to the patches that can all be printed, and from those to new files.
import { basename, dirname, join } from 'node:path';
import { remembered } from '../analysis/collections.js';
import { SourceFile, type Span } from '../source/file.js';
import { findClashes, type Clash } from './conflicts.js';
import { includePatch } from './includes.js';
import type { AppliedChange, EditPreview, Finding } from './migration.js';
import type { Patch } from './patch.js';
import type { Placement, Placer } from './placement.js';
import { byPosition, Printer } from './printer.js';
import type { Obstacle, Proposal } from './proposal.js';
import { shownSpan, textIn } from './spans.js';
import { nextVersionOf, originalSpan, type Version } from './version.js';

export type Accepted = Placement['patches'];

export interface Settlement {
  readonly accepted: Accepted;
  readonly refused: ReadonlyMap<Proposal, Obstacle>;
  /** Sets that lost to another one, or that cannot be placed without such a loser. */
  readonly displaced: ReadonlyMap<Proposal, Obstacle>;
  /** Those that remain among the accepted patches. */
  readonly clashes: readonly Clash[];
}

export function patchesIn(accepted: Accepted): Set<Patch> {
  return new Set([...accepted.values()].flat());
}

/** `losersAmong` is the stage's rule for conflicts. */
export function settle(
  placer: Placer,
  proposals: readonly Proposal[],
  losersAmong: (placed: Accepted, clashes: readonly Clash[]) => ReadonlyMap<Proposal, Obstacle>,
): Settlement {
  const { patches, refused } = placer.place(proposals);
  const displaced = new Map<Proposal, Obstacle>();
  for (let accepted = patches; ;) {
    const clashes = findClashes(patchesIn(accepted));
    const losers = losersAmong(accepted, clashes);
    if (losers.size === 0) return { accepted, refused, displaced, clashes };
    const again = placer.place([...accepted.keys()].filter((proposal) => !losers.has(proposal)));
    for (const [proposal, obstacle] of [...losers, ...again.refused]) displaced.set(proposal, obstacle);
    accepted = again.patches;
  }
}

/** The sets that must go for patches of different sets, or of the same, to stop clashing. The earlier set stays. */
export function losersOf(placed: Accepted, clashes: readonly Clash[]): Map<Proposal, Obstacle> {
  const rivals = new Map<Proposal, Patch[]>();
  for (const { outer, inner } of clashes) {
    for (const owner of outer.owners) remembered(rivals, owner, () => []).push(inner);
    for (const owner of inner.owners) remembered(rivals, owner, () => []).push(outer);
  }
  const [kept, losers] = [new Set<Patch>(), new Map<Proposal, Obstacle>()];
  for (const [proposal, patches] of placed) {
    const own = new Set(rivals.has(proposal) ? patches : []);
    const rival = rivals.get(proposal)?.find((patch) => kept.has(patch) || own.has(patch));
    if (!rival) for (const patch of patches) kept.add(patch);
    else {
      const winner = [...rival.owners][0];
      const message = own.has(rival)
        ? 'the change needs two different edits of the same text'
        : `the change overlaps one by ${winner.codemod.name}`;
      losers.set(proposal, {
        reason: own.has(rival) ? 'edits-disagree' : 'edits-overlap',
        message,
        blocker: shownSpan(rival),
      });
    }
  }
  return losers;
}

export function findingOf({ codemod, span, title }: Proposal, { reason, message, blocker }: Obstacle): Finding {
  return { codemod: codemod.name, reason, message: `${title}: ${message}`, span, blocker };
}

/** One copy at the top of the project would need an `-I` that the build lacks, so each folder gets its own. */
function supportFileBeside(file: SourceFile, name: string, text: string): SourceFile {
  const beside = (path: string): string => join(dirname(path), basename(name));
  return new SourceFile(beside(file.path), beside(file.realPath), text, false);
}

/** The project with the sets applied. The files in `renamed` get their Cforall names. */
export function applyRound(
  version: Version,
  accepted: Accepted,
  extraPatches: readonly Patch[] = [],
  renamed: ReadonlySet<SourceFile> = new Set(),
): Version {
  const requests = [...accepted.keys()].flatMap(({ includes }) => includes);
  const distinct = [...new Map(requests.map((each) => [`${each.header} ${each.file.realPath}`, each])).values()];
  const includes = distinct.flatMap(({ file, header }) => includePatch(file, header) ?? []);
  const printer = new Printer([...extraPatches, ...patchesIn(accepted), ...includes]);
  const patched = new Set(printer.changedFiles);
  const support = distinct.flatMap(({ file, support }) =>
    support ? supportFileBeside(file, support.name, support.text) : [],
  );
  return version.next((file) => {
    const printed = patched.has(file) ? printer.print(file) : undefined;
    if (renamed.has(file)) return nextVersionOf(file, printed, 'fa');
    return printed && printed.text !== file.text ? nextVersionOf(file, printed) : file;
  }, support);
}

function previewOf(patches: readonly Patch[]): EditPreview[] {
  const printer = new Printer(patches);
  const regions: Span[] = [];
  for (const file of printer.changedFiles) {
    for (const patch of patches.filter((each) => each.file === file).sort(byPosition)) {
      const [start, end] = [file.lineStart(file.lineAt(patch.start)), file.lineStart(file.lineAt(patch.end) + 1)];
      const last = regions.at(-1);
      if (last?.file === file && start <= last.end)
        regions[regions.length - 1] = { ...last, end: Math.max(end, last.end) };
      else regions.push({ file, start, end });
    }
  }
  return regions.map((region) => ({
    span: originalSpan(region),
    before: textIn(region),
    after: printer.print(region.file, region.start, region.end).text,
  }));
}

export function changesIn(accepted: Accepted): AppliedChange[] {
  return [...accepted].map(([{ id, codemod, title, span }, patches]) => ({
    id,
    codemod: codemod.name,
    stage: codemod.stage ?? 'idiom',
    title,
    span: originalSpan(span),
    preview: () => previewOf(patches),
  }));
}
