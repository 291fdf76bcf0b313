// Transitive facts over a graph that is discovered on demand, such as the call graph.
//
// A vertex has facts of its own and inherits those of everything that it reaches. Tarjan's algorithm finds the cycles,
// whose members share one answer, so each vertex and edge is looked at once however many questions are asked. It keeps
// its own stack, since call chains can be deeper than JavaScript's.
import type { Node } from '../syntax/nodes.js';

/** Each fact that holds, with one place that shows it. */
export type Facts<Name extends string> = { [Fact in Name]?: Node };

export interface Description<Vertex, Name extends string> {
  readonly facts: Facts<Name>;
  readonly edges: Vertex[];
}

interface Visit<Vertex, Name extends string> extends Description<Vertex, Name> {
  readonly vertex: Vertex;
  readonly depth: number;
  lowest: number;
  nextEdge: number;
}

export function inherit<Name extends string>(facts: Facts<Name>, from: Facts<Name>): void {
  for (const name in from) facts[name] ??= from[name];
}

export class Closure<Vertex, Name extends string> {
  private readonly solved = new Map<Vertex, Facts<Name>>();

  /** `describe` must not ask this closure for facts. */
  constructor(private readonly describe: (vertex: Vertex) => Description<Vertex, Name>) {}

  /** The facts of something that is not itself a vertex, such as one expression. */
  complete({ facts, edges }: Description<Vertex, Name>): Facts<Name> {
    for (const vertex of edges) inherit(facts, this.factsOf(vertex));
    return facts;
  }

  factsOf(root: Vertex): Readonly<Facts<Name>> {
    if (!this.solved.has(root)) this.solve(root);
    return this.solved.get(root) as Facts<Name>;
  }

  private solve(root: Vertex): void {
    const open = new Map<Vertex, Visit<Vertex, Name>>();
    const unfinished: Visit<Vertex, Name>[] = [];
    const path: Visit<Vertex, Name>[] = [];
    const start = (vertex: Vertex): void => {
      const depth = unfinished.length;
      const visit = { ...this.describe(vertex), vertex, depth, lowest: depth, nextEdge: 0 };
      open.set(vertex, visit);
      unfinished.push(visit);
      path.push(visit);
    };
    start(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.nextEdge < visit.edges.length) {
        const next = visit.edges[visit.nextEdge++];
        const [known, pending] = [this.solved.get(next), open.get(next)];
        if (known) inherit(visit.facts, known);
        else if (pending) visit.lowest = Math.min(visit.lowest, pending.depth);
        else start(next);
        continue;
      }
      path.pop();
      if (visit.lowest === visit.depth)
        for (const { vertex } of unfinished.splice(visit.depth)) this.solved.set(vertex, visit.facts);
      const caller = path.at(-1);
      if (!caller) continue;
      inherit(caller.facts, visit.facts);
      caller.lowest = Math.min(caller.lowest, visit.lowest);
    }
  }
}
