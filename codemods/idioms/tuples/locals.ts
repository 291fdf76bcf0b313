// Declares the variables that a rewritten function needs.
import {
  closest,
  findAll,
  isBool,
  isScalar,
  remembered,
  typeKey,
  unitOf,
  writtenSpan,
  type Block,
  type ChangeSet,
  type Code,
  type Context,
  type FunctionDefinition,
  type Node,
  type Type,
} from 'cfa-migrate';
import { between, hasDirective, isPlain } from '../written-code.js';
import type { Subject } from './outputs.js';

/**
 * Adds a declaration after those that open the block. There no jump can pass it and no `#if` can hide it. It goes before
 * any that calls a function or stores to something, since that one may need it.
 */
export function declareAtTop(change: ChangeSet, context: Context, body: Block, declaration: Code): void {
  const isUnconditional = (item: Node): boolean => {
    const span = context.spanOf(item);
    return span?.file === body.first.file && !hasDirective({ ...span, start: body.first.end });
  };
  const isInert = (item: Node): boolean =>
    item.kind === 'Declaration' &&
    findAll(item, 'CallExpression').length + findAll(item, 'AssignmentExpression').length === 0;
  const count = body.items.findIndex((item) => !isInert(item) || !isUnconditional(item));
  const [last, first] = [body.items[(count < 0 ? body.items.length : count) - 1], body.items[0]];
  if (last) change.insertAfter(last, declaration);
  else if (first && context.spanOf(first) && /^\s*$/.test(context.textOf(between(body.first, writtenSpan(first)))))
    change.insertBefore(first, declaration);
  else change.insertAfter(body.first, ['\n\t', declaration]);
}

export interface Local {
  /** The type as it precedes the name. */
  readonly prefix: Code;
  readonly name: string;
  readonly value: string | undefined;
}

/** Neighbours of one type share a declaration, unless it has a `*`. */
export function declarationsOf(locals: readonly Local[]): Code {
  return locals.map(({ prefix, name, value }, index) => {
    const sharesWith = (other: Local | undefined): boolean =>
      typeof prefix === 'string' && prefix === other?.prefix && !prefix.includes('*');
    const start = sharesWith(locals[index - 1]) ? ', ' : [index === 0 ? '' : '\n', prefix];
    return [start, name, value === undefined ? '' : ` = ${value}`, sharesWith(locals[index + 1]) ? '' : ';'];
  });
}

/** Temporaries, shared by all the calls of a function that want one of that name and type. */
export class Temporaries {
  private readonly names = new Map<FunctionDefinition, Map<string, string>>();
  private readonly declared = new Map<ChangeSet, Set<string>>();

  constructor(
    private readonly context: Context,
    private readonly subjects: readonly Subject[],
  ) {}

  /** The innermost block that holds every call of the function that may want a temporary. */
  private homeIn(owner: FunctionDefinition): Block {
    const { body } = owner;
    if (this.subjects.some(({ definitions }) => definitions.includes(owner))) return body;

    const calls = this.subjects.flatMap((subject) =>
      subject.calls.filter((call) => closest(call, 'FunctionDefinition') === owner),
    );
    const isHome = (block: Block): boolean =>
      isPlain(block.first) &&
      block.parent?.kind !== 'SwitchStatement' &&
      block.parent?.kind !== 'StatementExpression' &&
      calls.every(({ first }) => block.first.index < first.index && first.index < block.last.index);
    let block = calls.length > 0 ? closest(calls[0], 'Block') : undefined;
    while (block && !isHome(block)) block = closest(block, 'Block');
    return block ?? body;
  }

  named(change: ChangeSet, owner: FunctionDefinition, base: string, type: Type): string {
    const names = remembered(this.names, owner, () => new Map<string, string>());
    const name = remembered(names, `${base} ${typeKey(type)}`, () => {
      const taken = new Set(names.values());
      let fresh = this.context.freshName(base, owner.body);
      for (let suffix = 2; taken.has(fresh); suffix++) fresh = this.context.freshName(`${base}${suffix}`, owner.body);
      return fresh;
    });
    // Each change set declares what it uses. Equal declarations merge.
    const declared = remembered(this.declared, change, () => new Set<string>());
    const key = `${owner.symbol.id} ${name}`;
    if (!declared.has(key))
      declareAtTop(change, this.context, isScalar(type) ? this.homeIn(owner) : owner.body, [
        isBool(type) && !type.alias && unitOf(owner).source.macros.has('bool') ? 'bool' : type,
        type.kind === 'pointer' && !type.alias ? '' : ' ',
        name,
        ';',
      ]);
    declared.add(key);
    return name;
  }
}
