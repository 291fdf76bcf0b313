// The state that all rules share while C's and Cforall's readings of a program are compared.
import {
  isExpression,
  spellType,
  type Code,
  type Context,
  type Expression,
  type Fallback,
  type Node,
  type Type,
} from 'cfa-migrate';
import { Findings, type Edit, type Topic } from './findings.js';
import { Signatures } from './signatures.js';
import { valueView, Views } from './views.js';

export class Comparison {
  readonly views: Views = new Views();
  readonly findings: Findings = new Findings();
  readonly signatures: Signatures;

  constructor(readonly context: Context) {
    this.signatures = new Signatures(context.units);
  }

  /** Rewrites an expression into a value of the type. */
  rewrite(node: Expression, type: Type, edit: Edit): void {
    this.findings.edit(node, edit);
    this.views.set(node, valueView(type));
  }

  /** In a macro, the cast also serves the expansions that `suits` accepts. */
  cast(topic: Topic, node: Expression, type: Type, suits: Suitability, ...others: readonly Fallback[]): void {
    const code = castCode(type, node);
    if (!isSpellable(type)) {
      const message = `this value needs a cast to '${spellType(type)}'; give that type a name`;
      return this.findings.manual(topic, node, 'unnamed-type', message);
    }
    const fallbacks = [fallback(code, suits), ...others];
    this.rewrite(node, type, { topic, title: `cast to '${spellType(type)}'`, code, fallbacks });
  }
}

export type Suitability = (other: Expression) => boolean;

export function fallback(code: Code, suits: Suitability): Fallback {
  return { code, suits: (other: Node) => isExpression(other) && other.type !== undefined && suits(other) };
}

export function castCode(type: Code, operand: Code): Code {
  return ['(', type, ')', operand];
}

/** An anonymous structure or enumeration has no spelling, nor has the length of a variable-length array. */
export function isSpellable(type: Type): boolean {
  return !/<|\[\*\]/.test(spellType(type));
}

/** Whether two types are spelled alike, which holds across units too. */
export function looksSame(a: Type, b: Type): boolean {
  return a.bare === b.bare || (isSpellable(a.bare) && spellType(a.bare) === spellType(b.bare));
}

export function declarationCode(type: Type, name: string): Code {
  const spelled = spellType(type, name);
  if (spelled.endsWith(name)) return [type, spelled.endsWith(`*${name}`) ? '' : ' ', name];
  if (type.kind !== 'pointer' || type.target.kind !== 'function' || !spelled.includes(`(*${name})(`))
    return ['typeof(', type, ') ', name];
  const { result, parameters, isVariadic } = type.target;
  if (!spellType(result, name).endsWith(name)) return ['typeof(', type, ') ', name];
  const list = parameters.flatMap((parameter, index): Code[] => (index === 0 ? [parameter] : [', ', parameter]));
  return [declarationCode(result, `(*${name})`), '(', list.length > 0 ? list : 'void', isVariadic ? ', ...)' : ')'];
}
