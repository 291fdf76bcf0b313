import { remembered } from '../analysis/collections.js';
import type { Macro, Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { SourceFile } from '../source/file.js';
import { instanceKey, routeOf, routeOfUse, sharedDepth, type Route, type Site, type Step } from './sites.js';
import { startKey } from './spans.js';

const operandsOfMacros = new WeakMap<Macro, ReadonlySet<number>>();

/** The positions of the parameters whose spelling matters, because `#` or `##` works on them. */
function quotedParameters(macro: Macro): ReadonlySet<number> {
  return remembered(operandsOfMacros, macro, () => {
    const { body, parameters = [] } = macro;
    // The text of a failed assertion is not behaviour that a program relies on.
    if (macro.name === 'assert' && macro.nameToken.file.isSystem) return new Set();
    const isOperand = (_: Token, at: number): boolean =>
      body[at - 1]?.text === '#' ||
      body[at + 1]?.text === '##' ||
      (body[at - 1]?.text === '##' && body[at - 2]?.text !== ',');
    return new Set(body.filter(isOperand).map(({ text }) => parameters.indexOf(text)));
  });
}

/** What else depends on the text of some sites that lie in macro bodies or arguments, over a whole program. */
export class MacroUses {
  private readonly instances = new Map<SourceFile, Map<number, Set<string>>>();
  private readonly quoted = new Set<string>();
  private readonly tested = new Set<string>();

  constructor(units: readonly PreprocessedUnit[], sites: readonly Site[]) {
    for (const { file, start } of sites) remembered(this.instances, file, () => new Map()).set(start, new Set());
    for (const unit of units) {
      if (!unit.files.some((file) => this.instances.has(file))) continue;
      this.findInstances(unit.tokens);
      this.findQuoted(unit);
      for (const { text } of unit.conditionNames) this.tested.add(text);
    }
  }

  /** The instance keys of every place where the site's text ends up. */
  instancesOf(site: Site): ReadonlySet<string> {
    return this.instances.get(site.file)?.get(site.start) ?? new Set();
  }

  /** Whether the site's text also becomes part of a string or of a pasted name. */
  isQuoted(site: Site): boolean {
    return this.quoted.has(startKey(site));
  }

  /** Whether the site is in a macro whose value an `#if` may read. */
  isTested(site: Site): boolean {
    return site.body !== undefined && this.tested.has(site.body.name) && site.body.body.every(canStandInCondition);
  }

  private isAskedFor(step: Step): Set<string> | undefined {
    return this.instances.get(step.file)?.get(step.start);
  }

  private findInstances(tokens: readonly Token[]): void {
    let previous: Route = [];
    for (const token of tokens) {
      if (!token.expansion || routeOfUse(token.expansion)[0].file.isSystem) continue;
      const route = routeOf(token);
      for (let depth = Math.max(1, sharedDepth(previous, route)); depth < route.length; depth++)
        this.isAskedFor(route[depth])?.add(instanceKey(route.slice(0, depth + 1)));
      previous = route;
    }
  }

  private findQuoted(unit: PreprocessedUnit): void {
    for (const use of unit.expansions) {
      for (const position of quotedParameters(use.macro)) {
        for (const token of use.arguments[position] ?? []) {
          const steps = routeOf(token).slice(routeOfUse(use).length - 1);
          for (const step of steps) if (this.isAskedFor(step)) this.quoted.add(startKey(step));
        }
      }
    }
  }
}

/** A macro with any other token can only have been asked about with `defined`. */
function canStandInCondition({ kind, text }: Token): boolean {
  return kind !== 'string' && !['sizeof', ';', '{', '[', '.', '->', '=', 'void'].includes(text);
}
