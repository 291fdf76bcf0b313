// Which text stands for a run of preprocessed tokens?
//
// Think of a unit as a tree. A file holds tokens and macro uses; a use holds its macro's body; a body holds tokens,
// further uses and parameters; a parameter holds its argument. Each of these steps is spelled somewhere, and a token's
// route is the list of steps from the file down to it. A run of tokens is spelled at some depth if its first and last
// routes agree above that depth, and the tokens on either side lie outside its two end steps. So a node has zero or
// more sites: for `x` in `ID(x)` they are the argument, the parameter in the body, and the whole use.
import { remembered } from '../analysis/collections.js';
import type { Expansion, Macro, Token } from '../preprocess/token.js';
import type { Span } from '../source/file.js';
import { startKey } from './spans.js';

export interface Step extends Span {
  /** The macro in whose body it is spelled. */
  readonly body: Macro | undefined;
  readonly kind: 'token' | 'use' | 'parameter' | 'made';
}

export type Route = readonly Step[];

export interface TokenRange {
  readonly first: Token;
  readonly last: Token;
}

export interface Site extends Span {
  readonly body: Macro | undefined;
  /** The route down to its first step. It has one step if the site is in no macro's body or argument. */
  readonly route: Route;
  /** Whether the site is a lone parameter, whose precedence differs from use to use. */
  readonly isParameter: boolean;
}

const routesOfUses = new WeakMap<Expansion, Route>();

export function sharedDepth(a: Route, b: Route): number {
  let depth = 0;
  while (depth < a.length && depth < b.length && a[depth].start === b[depth].start && a[depth].file === b[depth].file)
    depth++;
  return depth;
}

function stepAt({ file, start, end }: Span, body: Macro | undefined, kind: Step['kind']): Step {
  return { file, start, end, body, kind };
}

export function routeOfUse(use: Expansion): Route {
  return remembered(routesOfUses, use, () => {
    const [name, close] = [routeOf(use.name), routeOf(use.close)];
    // The name may come out of another macro while the parentheses do not. The use is then spelled where they meet.
    const depth = Math.min(sharedDepth(name, close), name.length - 1, close.length - 1);
    const [from, to] = [name[depth], close[depth]];
    return [...name.slice(0, depth), { ...from, end: to.file === from.file ? to.end : from.end, kind: 'use' }];
  });
}

export function routeOf(token: Token): Route {
  const { expansion, origin, parameter } = token;
  if (!expansion) return [stepAt(token, undefined, 'token')];
  const use = routeOfUse(expansion);
  if (!origin || !parameter) return [...use, stepAt(token, expansion.macro, token.role === 'body' ? 'token' : 'made')];
  const argument = routeOf(origin);
  const outside = Math.min(sharedDepth(use, argument), use.length - 1, argument.length - 1);
  return [...use, stepAt(parameter, expansion.macro, 'parameter'), ...argument.slice(outside)];
}

/** Tells one expansion of a site from the others. A header that several units read gives the same in each. */
export function instanceKey(route: Route): string {
  return route.map(startKey).join('\n');
}

/** The sites of a range, innermost first. `tokensOfUnit` is asked only if a macro is involved. */
export function sitesOf({ first, last }: TokenRange, tokensOfUnit: () => readonly Token[]): Site[] {
  const [head, tail] = [routeOf(first), routeOf(last)];
  const reach = (route: Route, token: Token, direction: number): number => {
    const neighbour = token.expansion && tokensOfUnit()[token.index + direction];
    return neighbour?.expansion ? sharedDepth(route, routeOf(neighbour)) : 0;
  };
  const shallowest = Math.max(reach(head, first, -1), reach(tail, last, 1));
  const sites: Site[] = [];
  for (let depth = Math.min(sharedDepth(head, tail), head.length - 1, tail.length - 1); depth >= shallowest; depth--) {
    const [from, to] = [head[depth], tail[depth]];
    const isMade = from.kind === 'made' || to.kind === 'made';
    if (from.file !== to.file || from.body !== to.body || from.start > to.start) continue;
    if (isMade && first === last && first.role === 'builtin') continue;
    sites.push({
      file: from.file,
      start: from.start,
      end: to.end,
      body: from.body,
      route: head.slice(0, depth + 1),
      isParameter: from.kind === 'parameter' && from.start === to.start,
    });
  }
  return sites;
}
