// What `tuples` and `references` share: both turn a pointer parameter into a name for its target.
import {
  analysisOf,
  blockedBy,
  closest,
  functionDeclaratorOf,
  isInteger,
  skipParens,
  unitOf,
  writtenSpan,
  type Blocker,
  type ChangeSet,
  type Code,
  type Context,
  type Entity,
  type Expression,
  type FunctionDefinition,
  type Identifier,
  type Mention,
  type PointerUse,
  type ProgramAnalysis,
  type Span,
} from 'cfa-migrate';
import { isPlain, isWritten, withOwnParens } from './written-code.js';

/** Each function of the project once, with all its bodies: a header's has one in every unit. */
export function functionsOf(analysis: ProgramAnalysis): FunctionDefinition[][] {
  const symbols = new Set(analysis.functions.map(({ symbol }) => analysis.symbolOf(symbol)));
  return [...symbols].map(({ entities }) => analysis.definitionsOf(entities[0]));
}

/** Why a use other than `*p` and `p->m` needs the pointer itself. */
export function pointerMisuse(name: Identifier, use: PointerUse): Blocker {
  const blocked = (id: string, phrase: string): Blocker => blockedBy(id, `'${name.name}' ${phrase}`, name);
  switch (use.kind) {
    case 'null-test':
      return blocked('null-tested', 'is tested for null');
    case 'index':
    case 'arithmetic':
    case 'step':
      return blocked('pointer-indexed', 'is indexed or stepped');
    case 'assign':
      return blocked('pointer-assigned', 'is assigned');
    case 'compare':
      return blocked('pointer-compared', 'is compared');
    case 'unevaluated':
    case 'discard':
      return blocked('used-as-pointer', 'is named as a pointer');
    default:
      return blocked('pointer-escapes', 'is stored or handed on as a pointer');
  }
}

/** What keeps a use of the parameter from being rewritten, whatever it does. */
export function spellingBlocker(name: Identifier, { kind, at }: PointerUse, context: Context): Blocker | undefined {
  if (closest(name, 'FunctionDefinition') !== name.symbol?.owner)
    return blockedBy('pointer-escapes', `a nested function uses '${name.name}'`, name);
  if (analysisOf(context).isStringized(name)) return blockedBy('stringized', `a macro stringizes '${name.name}'`, name);
  if (kind === 'dereference' && !(isWritten(at.first) && isWritten(at.last) && context.spanOf(at)))
    return blockedBy('used-in-macro', `a macro's body dereferences '${name.name}'`, name);
  return undefined;
}

/** Whether the parameter's name has another meaning too, which only its being a pointer may have told apart. */
export function isOverloaded(parameter: Entity, analysis: ProgramAnalysis): boolean {
  const { name, owner } = parameter;
  if (!owner) return false;
  if (analysis.unitContaining(owner).lookUp(name).length > 0) return true;
  return analysis.localsOf(owner).some(({ shadows }) => shadows === parameter);
}

/** Turns `*p` into `name`, and `p->m` into `name.m`. */
export function dropDereference(change: ChangeSet, context: Context, node: Expression, name: string): void {
  if (node.kind !== 'MemberExpression') return void change.replace(withOwnParens(context, node), name);
  const arrow = unitOf(node).source.tokens[node.member.first.index - 1];
  // Editing the arrow alone keeps a line break beside it.
  if (isPlain(arrow) && node.object.kind === 'Identifier' && name === node.object.name) change.replace(arrow, '.');
  else change.replace(node, [name, '.', node.member]);
}

/** The lvalue that a pointer points to, as a person would write it: `x` for `&x`, and `a[i]` for `a + i`. */
export function targetOf(argument: Expression, context: Context): Code {
  const pointer = skipParens(argument);
  if (pointer.kind === 'UnaryExpression' && pointer.operator === '&' && isWritten(pointer.first)) {
    const object = skipParens(pointer.operand);
    if (context.spanOf(object)) return object;
  }
  if (pointer.type.kind === 'array') return [argument, '[0]'];
  const isOffset =
    pointer.kind === 'BinaryExpression' &&
    pointer.operator === '+' &&
    (isInteger(pointer.right.type) || pointer.right.type.kind === 'one');
  return isOffset && isPlain(pointer.operatorToken) ? [pointer.left, '[', pointer.right, ']'] : ['*', argument];
}

/** The items in groups that `links` connects. */
export function connectedGroups<Item>(
  items: readonly Item[],
  links: readonly (readonly [Item, Item | undefined])[],
): Item[][] {
  const neighbours = new Map(items.map((item) => [item, [] as Item[]]));
  for (const [from, to] of links) {
    if (to === undefined || !neighbours.has(from) || !neighbours.has(to)) continue;
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  const placed = new Set<Item>();
  return items.flatMap((first) => {
    if (placed.has(first)) return [];
    const group = new Set([first]);
    for (const member of group) for (const next of neighbours.get(member) ?? []) group.add(next);
    for (const member of group) placed.add(member);
    return [[...group]];
  });
}

/** Moves the types of a K&R definition's parameters into its head, as any Cforall signature needs. */
export function modernize(change: ChangeSet, definition: FunctionDefinition, dropped: readonly number[] = []): void {
  const names = functionDeclaratorOf(definition.declarator)?.oldStyleNames ?? [];
  definition.parameters.forEach(({ definition: site }, position) => {
    if (dropped.includes(position)) return;
    if (site?.kind !== 'InitDeclarator' || site.parent?.kind !== 'Declaration')
      return void change.wrap(names[position], 'int ');
    const { specifiers, declarators } = site.parent;
    const [words, first] = [writtenSpan(specifiers[0]), writtenSpan(declarators[0])];
    change.replace(names[position], [words.file.text.slice(words.start, first.start).trim(), ' ', site]);
  });
  for (const declaration of definition.oldStyleDeclarations) change.remove(declaration);
}

/** The `->` of `p->m` in text that is not compiled. It is the one use there whose meaning is certain. */
export function arrowAfter({ token: { file, end, text } }: Mention, pointer: Entity): Span | undefined {
  return text === pointer.name && file.text.startsWith('->', end) ? { file, start: end, end: end + 2 } : undefined;
}

export function dropHiddenArrows(change: ChangeSet, mentions: readonly Mention[], pointer: Entity): void {
  for (const arrow of mentions.flatMap((mention) => arrowAfter(mention, pointer) ?? [])) change.replace(arrow, '.');
}
