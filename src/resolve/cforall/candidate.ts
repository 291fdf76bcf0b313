// Cforall resolves an expression bottom up. Each subexpression has a list of candidates, at most one for each result
// type; the context at the top picks the cheapest. Only then is the winner built: that annotates the syntax tree and
// makes the core tree, so the losers cost no more than their types.
import type { Token } from '../../preprocess/token.js';
import type { Expression } from '../../syntax/nodes.js';
import { compareCosts, zeroCost, type Cost } from '../../types/costs.js';
import type { Entity } from '../../types/entities.js';
import type { FunctionType, Type } from '../../types/type.js';
import { isLvalue, referent } from '../core/build.js';
import type * as core from '../core/index.js';

export class Candidate {
  /** Never a reference: see `depth`. */
  readonly type: Type;
  /** How many references lead to the object. `*p` and `a[i]` have one. */
  depth = 0;
  /** The conversions of the outermost call alone, which break a tie. */
  ownCost: Cost = zeroCost;
  node: Expression | undefined = undefined;
  /** What a name refers to, or the function that a call or an operator calls. */
  symbol: Entity | undefined = undefined;
  /** For a call: the callee's type, with its type variables replaced. */
  signature: FunctionType | undefined = undefined;
  /** For a call: the interpretations of its arguments. */
  args: readonly Candidate[] | undefined = undefined;
  /** For a call whose type is open: why it cannot give this one. */
  explain: ((target: Type) => string | undefined) | undefined = undefined;
  /** For a tuple that is written out. */
  elements: readonly Candidate[] | undefined = undefined;
  /** Adds what must run before the `elements` are built. */
  prepare: ((setup: core.Expression[]) => void) | undefined = undefined;
  /** Set while the type depends on the context, as that of `alloc()` or `0p` does. Gives the candidate for a target. */
  specialize: ((target: Type) => Candidate | undefined) | undefined = undefined;
  /** For a polymorphic call: the same call with its type variables widened, if an initializer or a cast wants more. */
  widenTo: ((target: Type) => Candidate | undefined) | undefined = undefined;
  /** Other interpretations that cost the same, which make this one ambiguous. */
  rivals: readonly Candidate[] | undefined = undefined;
  isDeleted = false;
  /** The value belongs to whoever takes it, so passing it makes no copy. */
  isMoved = false;

  constructor(
    declared: Type,
    public isLvalue: boolean,
    public cost: Cost,
    /** Gives the object itself, with its references followed. */
    readonly build: () => core.Expression,
  ) {
    let type = declared;
    for (; type.kind === 'reference'; type = type.target) this.depth++;
    this.type = type;
    this.isLvalue ||= this.depth > 0;
  }

  /** The same interpretation, seen from an enclosing node or at another price. */
  wrap(build: () => core.Expression = () => realize(this), cost: Cost = this.cost): Candidate {
    const copy = new Candidate(this.type, this.isLvalue, cost, build);
    copy.depth = this.depth;
    copy.ownCost = this.ownCost;
    copy.symbol = this.symbol;
    copy.signature = this.signature;
    copy.args = this.args;
    copy.explain = this.explain;
    copy.elements = this.elements;
    copy.prepare = this.prepare;
    copy.specialize = this.specialize;
    copy.rivals = this.rivals;
    copy.isDeleted = this.isDeleted;
    copy.isMoved = this.isMoved;
    return copy;
  }
}

/** The same interpretation for an enclosing node that adds nothing, as parentheses do. */
export function enclosed(inner: Candidate): Candidate {
  const outer = inner.wrap();
  for (const change of ['specialize', 'widenTo'] as const) {
    const make = inner[change];
    if (!make) continue;
    outer[change] = (target) => {
      const changed = make(target);
      if (changed) changed.node = inner.node;
      return changed?.wrap();
    };
  }
  return outer;
}

export function annotate({ node, type, isLvalue }: Candidate): void {
  if (!node) return;
  node.type = type;
  node.isLvalue = isLvalue;
}

export function realize(candidate: Candidate): core.Expression {
  annotate(candidate);
  return candidate.build();
}

/** For resolving a call that the source does not spell. */
export function candidateOf(expression: core.Expression, type: Type = expression.type): Candidate {
  return new Candidate(type, isLvalue(expression), zeroCost, () => referent(expression));
}

/** Where a construct stands, for its diagnostics. */
export interface Site {
  readonly first: Token;
  readonly last: Token;
}

export const siteOf = (token: Token): Site => ({ first: token, last: token });

export function compareCandidates(a: Candidate, b: Candidate): number {
  return (
    compareCosts(a.cost, b.cost) || compareCosts(a.ownCost, b.ownCost) || Number(a.isDeleted) - Number(b.isDeleted)
  );
}

/** The cheapest, with those that tie as its rivals. */
export function cheapest(candidates: readonly Candidate[]): Candidate | undefined {
  if (candidates.length <= 1) return candidates[0];
  const best = candidates.reduce((a, b) => (compareCandidates(b, a) < 0 ? b : a));
  const ties = candidates.filter((other) => other !== best && compareCandidates(other, best) === 0);
  if (ties.length === 0) return best;
  return Object.assign(best.wrap(), { rivals: ties });
}

/** Candidates with one key compete, and only the cheapest of them goes on. */
export function resultKey({ type, depth }: Pick<Candidate, 'type' | 'depth'>): number {
  return type.canonical.id * 2 + Math.min(depth, 1);
}
