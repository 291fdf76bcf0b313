// Queries in the manner of jscodeshift. A collection is a list of the project's nodes, and never changes.
import { analysisOf } from '../analysis/program-analysis.js';
import type { Identifier, Node, NodeKind, NodeOf, TranslationUnit } from '../syntax/nodes.js';
import { didYouMean } from '../source/nearest.js';
import { childKeys, closest, walk } from '../syntax/traverse.js';
import type { Code } from './code.js';
import type { ChangeSet, Context } from './codemod.js';
import { Pattern, type Holes } from './pattern.js';

/** `holes` are those of the last pattern that led to the node. */
export type Visitor<Item extends Node, Result> = (node: Item, holes: Holes) => Result;

/** Code, a pattern to fill with the match's holes, or a function that gives either. `undefined` skips the node. */
export type Builder<Item extends Node> = Code | Pattern | Visitor<Item, Code | Pattern | undefined>;

export class Collection<Item extends Node> {
  constructor(
    private readonly context: Context,
    private readonly matches: ReadonlyMap<Item, Holes>,
  ) {}

  /** A node in a header is here once for each unit that includes it. */
  get nodes(): Item[] {
    return [...this.matches.keys()];
  }

  get size(): number {
    return this.matches.size;
  }

  /** The nodes below these that are of a kind, or that match a pattern. */
  find<Kind extends NodeKind>(kind: Kind): Collection<NodeOf<Kind>>;
  find(pattern: Pattern): Collection<Node>;
  find(wanted: NodeKind | Pattern): Collection<Node> {
    if (typeof wanted === 'string') checkKind(wanted);
    const found = new Map<Node, Holes>();
    for (const [root, inherited] of this.matches) {
      walk(root, (node) => {
        if (node === root) return true;
        if (node.parent?.kind === 'TranslationUnit' && node.first.file.isSystem && !node.first.expansion) return false;
        const holes = wanted instanceof Pattern ? wanted.match(node) : node.kind === wanted && inherited;
        // A name is also, token for token, the type or the declarator that it makes up.
        const repeatsParent =
          wanted instanceof Pattern &&
          node.parent?.first === node.first &&
          node.parent.last === node.last &&
          found.has(node.parent);
        if (holes && !repeatsParent && this.context.isEditable(node)) found.set(node, holes);
        return true;
      });
    }
    return new Collection(this.context, found);
  }

  filter(test: Visitor<Item, unknown>): Collection<Item> {
    return new Collection(this.context, new Map([...this.matches].filter(([node, holes]) => test(node, holes))));
  }

  /** The nearest ancestor of each node that is of one of the kinds. */
  closest<Kind extends NodeKind>(...kinds: readonly Kind[]): Collection<NodeOf<Kind>> {
    kinds.forEach(checkKind);
    return this.flatMap((node) => [closest(node, ...kinds) ?? []].flat() as NodeOf<Kind>[]);
  }

  /** The uses, in all files, of what each node names or declares. */
  uses(): Collection<Identifier> {
    return this.flatMap((node) =>
      'symbol' in node && node.symbol ? analysisOf(this.context).usesOf(node.symbol) : [],
    );
  }

  flatMap<Other extends Node>(step: Visitor<Item, readonly Other[]>): Collection<Other> {
    const entries = [...this.matches].flatMap(([node, holes]) =>
      step(node, holes).map((other) => [other, holes] as const),
    );
    return new Collection(this.context, new Map(entries));
  }

  forEach(visit: Visitor<Item, unknown>): this {
    for (const [node, holes] of this.matches) visit(node, holes);
    return this;
  }

  /** Refuses the nodes that `test` accepts, and gives the others. */
  refuseIf(test: Visitor<Item, unknown>, reason: string, message: string): Collection<Item> {
    return this.filter((node, holes) => (test(node, holes) ? this.context.refuse(node, reason, message) : true));
  }

  /** Like the other edits, it proposes one change set for each node. */
  replaceWith(builder: Builder<Item>, title = 'Replace'): this {
    return this.edit(builder, title, (change, node, code) => change.replace(node, code));
  }

  insertBefore(builder: Builder<Item>, title = 'Insert before'): this {
    return this.edit(builder, title, (change, node, code) => change.insertBefore(node, code));
  }

  insertAfter(builder: Builder<Item>, title = 'Insert after'): this {
    return this.edit(builder, title, (change, node, code) => change.insertAfter(node, code));
  }

  remove(title = 'Remove'): this {
    return this.forEach((node) => this.context.change(node, title).remove(node));
  }

  private edit(
    builder: Builder<Item>,
    title: string,
    apply: (change: ChangeSet, node: Item, code: Code) => void,
  ): this {
    return this.forEach((node, holes) => {
      const built = typeof builder === 'function' ? builder(node, holes) : builder;
      if (built !== undefined)
        apply(this.context.change(node, title), node, built instanceof Pattern ? built.build(holes) : built);
    });
  }
}

function checkKind(kind: string): void {
  if (!Object.hasOwn(childKeys, kind))
    throw new Error(`'${kind}' is not a kind of node${didYouMean(kind, Object.keys(childKeys))}`);
}

/** The root of every unit, from which to `find`. */
export function select(context: Context): Collection<TranslationUnit> {
  return new Collection(context, new Map(context.units.map(({ tree }) => [tree, {}])));
}
