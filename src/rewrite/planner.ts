// Runs codemods on one state of the program, and gathers what they propose and report.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Branch } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Dialect, SourceFile, Span } from '../source/file.js';
import type { Codemod, Context, Place, Program } from './codemod.js';
import { FreshNames } from './fresh-names.js';
import type { Finding, MigrationOptions } from './migration.js';
import { Outline } from './outline.js';
import { sitesOfNode } from './patch.js';
import { Proposal } from './proposal.js';
import { isNode, shownSpan, startKey, textIn } from './spans.js';
import { sourceOf } from './spelling.js';
import { styleOf } from './style.js';
import { Switches } from './switches.js';
import { originalOf, originalSpan } from './version.js';

/** Its spans lie in the files that were planned on. */
export interface Plan {
  readonly proposals: Proposal[];
  readonly refusals: Finding[];
  readonly manualEdits: Finding[];
  readonly failures: Map<Codemod, Diagnostic>;
}

/** The branches of `files` that are off in all units. */
export function inactiveBranchesOf(units: readonly PreprocessedUnit[], files: ReadonlySet<SourceFile>): Branch[] {
  const all = units.flatMap(({ branches }) => branches).filter(({ file }) => files.has(file));
  const active = new Set(all.filter(({ isActive }) => isActive).map(startKey));
  return [...new Map(all.map((branch) => [startKey(branch), branch])).values()].filter(
    (each) => !active.has(startKey(each)),
  );
}

function spanOf(node: Place): Span | undefined {
  if (!isNode(node)) return node;
  const site = sitesOfNode(node).findLast((each) => !each.body && each.node === node);
  return site && shownSpan(site);
}

function textOf(place: Place): string {
  const span = spanOf(place);
  if (span || !isNode(place)) return textIn(span ?? shownSpan(place));
  const tokens = sourceOf(place).tokens.slice(place.first.index, place.last.index + 1);
  return tokens.map(({ text, hasSpaceBefore }, index) => (index > 0 && hasSpaceBefore ? ` ${text}` : text)).join('');
}

/** It depends only on the original text, so it is the same in every folder and whatever else is changed. */
function idOf({ codemod, span, title, macroSpan }: Proposal): string {
  const { file, start, end } = originalSpan(span);
  const parts = [codemod.name, basename(file.path), start, end, title, macroSpan && originalSpan(macroSpan).start];
  return createHash('sha1').update(parts.join('\n')).digest('hex').slice(0, 10);
}

function failureOf({ name }: Codemod, error: unknown): Diagnostic {
  const cause = error instanceof Error ? error.message : String(error);
  const frame = error instanceof Error ? /^\s*(at .*)$/m.exec(error.stack ?? '')?.[1] : undefined;
  return {
    id: 'codemod-failed',
    // The migration is complete without an idiom, but not without a compat fix or what the user asked for by name.
    severity: name.startsWith('idioms/') ? 'warning' : 'error',
    message: `the codemod ${name} failed, and changed nothing: ${cause}`,
    notes: frame ? [{ message: frame }] : [],
  };
}

export class Planner {
  readonly program: Program;
  readonly editable: ReadonlySet<SourceFile>;
  readonly switches: Switches = new Switches(() => this.outline);
  private knownOutline: Outline | undefined;

  constructor(
    private readonly options: MigrationOptions,
    dialect: Dialect,
    units: readonly ResolvedUnit[],
    files: readonly SourceFile[],
    isClosed: boolean,
    readonly names: FreshNames = new FreshNames(units, files),
  ) {
    this.editable = new Set(files);
    const publicHeaders = new Set(files.filter((file) => options.isPublic?.(originalOf(file))));
    const inactiveBranches = inactiveBranchesOf(
      units.map(({ tree }) => tree.source),
      this.editable,
    );
    this.program = { dialect, units, files, publicHeaders, isClosed, inactiveBranches };
  }

  get outline(): Outline {
    return (this.knownOutline ??= new Outline(this.program.units));
  }

  /** A planner for the same files, read as other units. */
  withUnits(units: readonly ResolvedUnit[]): Planner {
    const { dialect, files, isClosed } = this.program;
    return new Planner(this.options, dialect, units, files, isClosed, this.names);
  }

  plan(codemods: readonly Codemod[], round = 1): Plan {
    const plan: Plan = { proposals: [], refusals: [], manualEdits: [], failures: new Map() };
    for (const codemod of codemods) {
      const own: Plan = { ...plan, proposals: [], refusals: [], manualEdits: [] };
      try {
        const result: unknown = codemod.plan(this.contextFor(codemod, own, round));
        if (result instanceof Promise) {
          result.catch(() => undefined);
          throw new TypeError("'plan' must not be asynchronous");
        }
        for (const proposal of own.proposals) proposal.finish();
      } catch (error) {
        plan.failures.set(codemod, failureOf(codemod, error));
        continue;
      }
      const isOn = ({ span }: { readonly span: Span }): boolean =>
        this.editable.has(span.file) && !this.switches.isOff(codemod.name, span);
      for (const proposal of own.proposals)
        if (isOn(proposal) && this.isWanted(proposal)) plan.proposals.push(proposal);
      for (const finding of own.refusals.filter(isOn)) plan.refusals.push(finding);
      for (const finding of own.manualEdits.filter(isOn)) plan.manualEdits.push(finding);
    }
    return plan;
  }

  private isWanted(proposal: Proposal): boolean {
    if (proposal.isAbandoned || proposal.edits.length + proposal.includes.length === 0) return false;
    proposal.id = idOf(proposal);
    const isOff = (place: Place): boolean => this.switches.isOff(proposal.codemod.name, shownSpan(place));
    return !this.options.excluded?.has(proposal.id) && !proposal.edits.some(({ place }) => isOff(place));
  }

  private contextFor(codemod: Codemod, plan: Plan, round: number): Context {
    const reportTo =
      (findings: Finding[]): Context['refuse'] =>
      (place, reason, message, blocker) => {
        const span = shownSpan(place);
        findings.push({ codemod: codemod.name, reason, message, span, blocker: blocker && shownSpan(blocker) });
      };
    return {
      ...this.program,
      round,
      hints: this.options.hints ?? {},
      change: (place, title) => {
        const proposal = new Proposal(codemod, place, title);
        plan.proposals.push(proposal);
        return proposal;
      },
      refuse: reportTo(plan.refusals),
      needsManualEdit: reportTo(plan.manualEdits),
      freshName: (base, place) => this.names.take(base, place),
      spanOf,
      spellingOf: (node) =>
        sitesOfNode(node)
          .filter((site) => site.node === node)
          .map(shownSpan)[0],
      textOf,
      styleOf,
      isEditable: (place) => this.editable.has(shownSpan(place).file),
    };
  }
}

/** Joins the sets that several units propose for the same text. */
export function mergeProposals(proposals: readonly Proposal[]): Proposal[] {
  const merged = new Map<string, Proposal>();
  for (const proposal of proposals) {
    const { key } = proposal;
    const first = merged.get(key);
    if (first) first.absorb(proposal);
    else merged.set(key, proposal);
  }
  return [...merged.values()];
}
