import type { Identifier, LabeledStatement } from '../../syntax/nodes.js';
import { Entity } from '../../types/entities.js';
import { voidType } from '../../types/intern.js';
import type { ResolverContext } from './context.js';
import { notePrevious } from './records.js';

/** The labels of one function. `__label__` makes one local to its block, and visible to nested functions. */
export class Labels {
  private readonly wide = new Map<string, Entity>();
  private readonly all: Entity[] = [];

  constructor(private readonly cx: ResolverContext) {}

  declareLocal(name: Identifier): void {
    const label = this.create(name);
    this.cx.redeclare(label, name);
    this.cx.scope.add(label, `${name.name}:`);
  }

  define(node: LabeledStatement): Entity {
    const label = this.find(node.label);
    if (label.definition)
      this.cx.error(node.label, 'redefinition', `the label '${label.name}' is already defined`, notePrevious(label));
    label.definition = node;
    this.cx.redeclare(label, node.label);
    return label;
  }

  use(name: Identifier): Entity {
    const label = this.find(name);
    this.cx.use(label, name);
    return label;
  }

  /** Reports the labels that were used and never defined. */
  finish(): void {
    for (const { definition, uses, name } of this.all) {
      if (!definition && uses.length > 0) this.cx.error(uses[0], 'unknown-label', `the label '${name}' is not defined`);
    }
  }

  private find(name: Identifier): Entity {
    let label = this.cx.scope.find(`${name.name}:`) ?? this.wide.get(name.name);
    if (!label) this.wide.set(name.name, (label = this.create(name)));
    return label;
  }

  private create(name: Identifier): Entity {
    const label = this.cx.introduce(new Entity('label', name.name, voidType), undefined);
    this.all.push(label);
    return label;
  }
}
