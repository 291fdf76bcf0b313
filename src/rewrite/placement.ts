// Chooses a site for each edit. Plain text is edited where it stands. Text in a macro's body or argument ends up in
// several places, so it is edited only if each of them asks for the same patch; otherwise the edit moves outwards, as
// far as the macro's use. A set with an edit that has nowhere to go is refused, and since its other edits then no
// longer count as votes, the choice is made again until it is stable.
import { remembered } from '../analysis/collections.js';
import { analysisOf } from '../analysis/program-analysis.js';
import type { SourceFile } from '../source/file.js';
import type { Program } from './codemod.js';
import { HeaderCheck } from './headers.js';
import { MacroUses, nodeAt, type Instance } from './macro-uses.js';
import { directiveLostBy, holesOf, optionsOf, type Option, type Patch } from './patch.js';
import type { Edit, Obstacle, Proposal } from './proposal.js';
import { instanceKey, type Site } from './sites.js';
import { shownSpan } from './spans.js';
import type { Spelling } from './spelling.js';

export interface Placement {
  /** For each set that could be placed, in order. Sets that ask for the same patch share the object. */
  readonly patches: ReadonlyMap<Proposal, readonly Patch[]>;
  readonly refused: ReadonlyMap<Proposal, Obstacle>;
}

type Votes = ReadonlyMap<string, ReadonlySet<string>>;

function isShared(site: Site | undefined): site is Site {
  return site !== undefined && site.route.length > 1;
}

export class Placer {
  private readonly options = new Map<Edit, readonly Option[]>();
  private readonly agreements = new WeakMap<Votes, Map<string, boolean>>();
  private readonly editable: ReadonlySet<SourceFile>;
  private readonly uses: MacroUses;
  private readonly headers: HeaderCheck;

  constructor(
    proposals: readonly Proposal[],
    private readonly program: Program,
    spellingFor: (proposal: Proposal) => Spelling,
  ) {
    const { units, files } = program;
    const editable = (this.editable = new Set(files));
    for (const proposal of proposals) {
      const spelling = spellingFor(proposal);
      for (const edit of proposal.edits) this.options.set(edit, optionsOf(edit, spelling));
    }
    const sites = [...this.options.values()].flat().map(({ site }) => site);
    this.uses = new MacroUses(
      units.map(({ tree }) => tree),
      sites.filter(isShared).filter(({ file }) => editable.has(file)),
    );
    this.headers = new HeaderCheck(units, this.options);
  }

  place(proposals: readonly Proposal[]): Placement {
    const refused = new Map<Proposal, Obstacle>();
    for (;;) {
      const live = proposals.filter((proposal) => !refused.has(proposal));
      const votes = this.countVotes(live);
      const chosen = new Map<Edit, Option>();
      for (const proposal of live) {
        const obstacle = this.choose(proposal, votes, chosen);
        if (obstacle) refused.set(proposal, obstacle);
      }
      if (live.length + refused.size === proposals.length) return { patches: this.merge(live, chosen), refused };
    }
  }

  private optionsFor(edit: Edit): readonly Option[] {
    return this.options.get(edit) ?? [];
  }

  private countVotes(proposals: readonly Proposal[]): Votes {
    const votes = new Map<string, Set<string>>();
    for (const edit of proposals.flatMap(({ edits }) => edits)) {
      for (const { site, patch } of this.optionsFor(edit))
        if (isShared(site)) remembered(votes, patch.key, () => new Set()).add(instanceKey(site.route));
    }
    return votes;
  }

  private choose(proposal: Proposal, votes: Votes, chosen: Map<Edit, Option>): Obstacle | undefined {
    for (const edit of proposal.edits) {
      let obstacle: Obstacle | undefined;
      const option = this.inOrderOfPreference(edit, proposal).find((candidate) => {
        const found =
          this.obstacleTo(candidate, edit, votes) ??
          this.unseenUseOf(candidate, edit, proposal) ??
          this.headers.obstacleTo(candidate, edit, proposal);
        obstacle ??= found;
        return !found;
      });
      if (option) chosen.set(edit, option);
      else {
        const message = 'the code to change is only part of a macro use, or is put together by one';
        return obstacle ?? { reason: 'cuts-macro', message, blocker: shownSpan(edit.place) };
      }
    }
    const patches = proposal.edits.flatMap((edit) => chosen.get(edit)?.patch ?? []);
    for (const patch of patches) {
      const blocker = directiveLostBy(patch, () => patches.flatMap(({ pieces }) => holesOf(pieces)));
      if (blocker) return { reason: 'directive-inside', message: 'a directive stands in the code to change', blocker };
    }
    const foreign = proposal.includes.find(({ file }) => !this.editable.has(file));
    return foreign && { reason: 'not-editable', message: `${foreign.file.path} is not part of the project` };
  }

  /** A macro's body is tried first only for a name, or for a compat fix that is not merely a wrap of its one use. */
  private inOrderOfPreference(edit: Edit, { codemod }: Proposal): readonly Option[] {
    const options = this.optionsFor(edit);
    if (options.length < 2 || edit.mode === 'rename') return options;
    const isPostponed = ({ site, patch, isGeneral, fallback }: Option): boolean =>
      fallback !== undefined ||
      (isGeneral && edit.general !== true) ||
      (site?.body !== undefined &&
        (codemod.stage !== 'compat' || (patch.keepsText && !isGeneral && this.uses.instancesOf(site).size === 1)));
    return [...options.filter((option) => !isPostponed(option)), ...options.filter(isPostponed)];
  }

  private obstacleTo({ site, patch, isGeneral, fallback }: Option, edit: Edit, votes: Votes): Obstacle | undefined {
    const blocked = (reason: string, message: string): Obstacle => ({ reason, message, blocker: shownSpan(patch) });
    if (!this.editable.has(patch.file)) return blocked('not-editable', `${patch.file.path} is not part of the project`);
    if (!isShared(site)) return undefined;
    if (this.uses.isQuoted(site)) return blocked('macro-quotes', "a macro applies '#' or '##' to the code to change");
    if (this.uses.isTested(site) && edit.mode !== 'rename')
      return blocked('macro-in-condition', `'${site.body?.name}' is also read by an #if`);
    const [instances, wanted] = [this.uses.instancesOf(site), votes.get(patch.key)];
    const isSuited = (instance: Instance): boolean => {
      const node = fallback && nodeAt(instance, site);
      return node !== undefined && fallback?.suits(node) === true;
    };
    const agree = (): boolean => [...instances].every(([key, instance]) => wanted?.has(key) || isSuited(instance));
    if (
      isGeneral ||
      remembered(
        remembered(this.agreements, votes, () => new Map()),
        fallback ? `${patch.key}\0?` : patch.key,
        agree,
      )
    )
      return undefined;
    const text = site.body ? `the body of '${site.body.name}'` : 'a macro argument';
    return blocked('macro-uses-differ', `the change is in ${text}, and does not suit every expansion of it`);
  }

  /** A compat fix is needed whatever the uses that no configuration compiles may want. An idiom is not. */
  private unseenUseOf({ site, isGeneral }: Option, { mode }: Edit, { codemod }: Proposal): Obstacle | undefined {
    if (!site?.body || isGeneral || mode === 'rename' || codemod.stage === 'compat') return undefined;
    const use = analysisOf(this.program)
      .mentionsOf(site.body.name)
      .find(({ kind }) => kind !== 'unused-macro');
    const message = `the change is in the body of '${site.body.name}', which code that is not compiled uses too`;
    return use && { reason: 'macro-uses-differ', message, blocker: shownSpan(use.token) };
  }

  private merge(proposals: readonly Proposal[], chosen: ReadonlyMap<Edit, Option>): Map<Proposal, Patch[]> {
    const inBodies = new Set([...chosen.values()].filter(({ site }) => site?.body).map(({ patch }) => patch.key));
    const byKey = new Map<string, Patch>();
    const patchFor = (edit: Edit, owner: Proposal): Patch[] => {
      // A patch in a macro's body serves every expansion, so none of them may be edited at its use as well.
      const option = this.optionsFor(edit).find(({ patch }) => inBodies.has(patch.key)) ?? chosen.get(edit);
      if (!option) return [];
      const patch = remembered(byKey, option.patch.key, () => ({ ...option.patch, owners: new Set<Proposal>() }));
      patch.demand = Math.max(patch.demand, option.patch.demand);
      patch.owners.add(owner);
      return [patch];
    };
    return new Map(proposals.map((set) => [set, [...new Set(set.edits.flatMap((edit) => patchFor(edit, set)))]]));
  }
}
