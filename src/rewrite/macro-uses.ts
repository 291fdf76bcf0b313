import { remembered } from '../analysis/collections.js';
import { writtenAt, type Macro, type Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { SourceFile } from '../source/file.js';
import type { Node, TranslationUnit } from '../syntax/nodes.js';
import { walk } from '../syntax/traverse.js';
import { instanceKey, routeOf, routeOfUse, sharedDepth, sitesOf, type Route, type Site, type Step } from './sites.js';
import { sameSpan, startKey } from './spans.js';

/** One expansion of a site. */
export interface Instance {
  readonly tree: TranslationUnit;
  /** The first token that it yields. */
  readonly token: Token;
}

/** The innermost node that the site is in this expansion, if it is a whole node there. */
export function nodeAt({ tree, token }: Instance, site: Site): Node | undefined {
  let found: Node | undefined;
  walk(tree, (node) => {
    if (node === tree) return true;
    const isSystem = node.parent === tree && writtenAt(node.first).file.isSystem;
    if (isSystem || node.first.index > token.index || node.last.index < token.index) return false;
    if (node.first === token && sitesOf(node, () => tree.source.tokens).some((each) => sameSpan(each, site)))
      found = node;
    return true;
  });
  return found;
}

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
  private readonly instances = new Map<SourceFile, Map<number, Map<string, Instance>>>();
  private readonly quoted = new Set<string>();
  private readonly tested = new Set<string>();

  constructor(trees: readonly TranslationUnit[], sites: readonly Site[]) {
    for (const { file, start } of sites) remembered(this.instances, file, () => new Map()).set(start, new Map());
    for (const tree of trees) {
      const unit = tree.source;
      if (!unit.files.some((file) => this.instances.has(file))) continue;
      this.findInstances(tree);
      this.findQuoted(unit);
      for (const { text } of unit.conditionNames) this.tested.add(text);
    }
  }

  /** Every place where the site's text ends up, by instance key. */
  instancesOf(site: Site): ReadonlyMap<string, Instance> {
    return this.instances.get(site.file)?.get(site.start) ?? new Map();
  }

  /** Whether the site's text also becomes part of a string or of a pasted name. */
  isQuoted(site: Site): boolean {
    return this.quoted.has(startKey(site));
  }

  /** Whether the site is in a macro whose value an `#if` may read. */
  isTested(site: Site): boolean {
    return site.body !== undefined && this.tested.has(site.body.name) && site.body.body.every(canStandInCondition);
  }

  private isAskedFor(step: Step): Map<string, Instance> | undefined {
    return this.instances.get(step.file)?.get(step.start);
  }

  private findInstances(tree: TranslationUnit): void {
    let previous: Route = [];
    for (const token of tree.source.tokens) {
      if (!token.expansion || routeOfUse(token.expansion)[0].file.isSystem) continue;
      const route = routeOf(token);
      for (let depth = Math.max(1, sharedDepth(previous, route)); depth < route.length; depth++)
        this.isAskedFor(route[depth])?.set(instanceKey(route.slice(0, depth + 1)), { tree, token });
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
