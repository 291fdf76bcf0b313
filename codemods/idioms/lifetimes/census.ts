// Once a structure has a constructor or a destructor, every object that holds one is managed, in every unit. This
// finds those objects, and whatever would make Cforall construct or destroy one behind the program's back.
import {
  analysisOf,
  append,
  closest,
  findAll,
  hasComputedSize,
  isExpression,
  isUnevaluated,
  nodesOfKind,
  remembered,
  skipParens,
  withParens,
  type Context,
  type Entity,
  type Expression,
  type InitDeclarator,
  type Node,
  type Type,
} from 'cfa-migrate';
import { elementOf, membersOf, structureKey, type Obstacle } from './shapes.js';
import { mayBeSeenHalfDone, wholeStoreOf, type WholeStore } from './whole-stores.js';

/** Whether a structure is used as a value, as opposed to having its address or one of its members taken. */
function isCopied(expression: Expression): boolean {
  if (expression.kind === 'CompoundLiteral') return true;
  if (expression.type.kind !== 'record' || expression.kind === 'ParenExpression') return false;
  const outer = withParens(expression);
  const { parent } = outer;
  if (expression.kind === 'Identifier' && !expression.symbol?.uses.includes(expression)) return false;
  if (expression.kind === 'Identifier' && !/^(variable|parameter)$/.test(expression.symbol?.kind ?? '')) return false;
  if (parent?.kind === 'UnaryExpression' && parent.operator === '&') return false;
  if (parent?.kind === 'MemberExpression' || outer.convertedTo?.kind === 'reference') return false;
  return !isUnevaluated(expression);
}

/** The nodes that declare an object, or can have a structure as their value. */
const visitedKinds = [
  'Identifier',
  'UnaryExpression',
  'MemberExpression',
  'SubscriptExpression',
  'CallExpression',
  'CompoundLiteral',
  'InitDeclarator',
  'FunctionDefinition',
] as const;

export class Census {
  private readonly held = new Map<Type, readonly string[]>();
  private readonly objects = new Map<string, InitDeclarator[]>();
  private readonly wholeStores = new Map<string, WholeStore[]>();
  private readonly obstacles = new Map<string, Obstacle>();

  constructor(
    private readonly context: Context,
    private readonly keys: ReadonlySet<string>,
  ) {
    for (const { tree, symbols } of context.units) {
      const rewritten = nodesOfKind(tree, 'CompoundLiteral').flatMap((literal) => this.noteWholeStore(literal) ?? []);
      for (const kind of visitedKinds)
        for (const node of nodesOfKind(tree, kind)) if (!rewritten.includes(node)) this.visit(node);
      for (const symbol of symbols)
        if (symbol.kind === 'tag' || symbol.kind === 'typedef') this.checkHiddenUses(symbol);
    }
  }

  /** Which of the structures an object of this type is, or holds at any depth. */
  heldBy(type: Type): readonly string[] {
    const element = elementOf(type);
    const key = structureKey(element);
    if (key === undefined) return [];
    return remembered(this.held, element, () => {
      const inner = membersOf(element).flatMap((member) => this.heldBy(member.type));
      return [...new Set(this.keys.has(key) ? [key, ...inner] : inner)];
    });
  }

  /** The definitions of the variables that are or hold the structure. */
  objectsOf(key: string): readonly InitDeclarator[] {
    return this.objects.get(key) ?? [];
  }

  /** The statements `*p = (T){ ... };`. */
  wholeStoresOf(key: string): readonly WholeStore[] {
    return this.wholeStores.get(key) ?? [];
  }

  /** Returns the two sides of the assignment, if it can be written without them. */
  private noteWholeStore(literal: Expression): Node[] | undefined {
    const [key, other] = this.heldBy(literal.type);
    const statement =
      key !== undefined && key === structureKey(literal.type) && !other && closest(literal, 'ExpressionStatement');
    const store = statement ? wholeStoreOf(statement) : undefined;
    const assignment = withParens(literal).parent;
    if (!store || assignment?.kind !== 'AssignmentExpression' || assignment.parent !== statement) return undefined;
    if (mayBeSeenHalfDone(store, analysisOf(this.context))) return undefined;
    append(this.wholeStores, key, store);
    return [literal, skipParens(assignment.left)];
  }

  obstacleFor(key: string): Obstacle | undefined {
    return this.obstacles.get(key);
  }

  private object(type: Type, reason: string, message: string, at: Obstacle['at']): void {
    for (const key of this.heldBy(type)) if (!this.obstacles.has(key)) this.obstacles.set(key, { reason, message, at });
  }

  private visit(node: Node): void {
    if (isExpression(node) && node.type && this.heldBy(node.type).length > 0 && isCopied(node))
      this.object(node.type, 'copied', 'it is used by value, and each copy would be destroyed too', node);
    if (node.kind !== 'InitDeclarator' && node.kind !== 'FunctionDefinition') return;
    const { symbol } = node;
    const signature = symbol?.type.kind === 'pointer' ? symbol.type.target : symbol?.type;
    for (const type of signature?.kind === 'function' ? [signature.result, ...signature.parameters] : [])
      this.object(
        type,
        'copied',
        'it is passed or returned by value, and each copy would be destroyed too',
        node.declarator ?? node,
      );
    if (node.kind !== 'InitDeclarator' || symbol?.kind !== 'variable' || this.heldBy(node.type).length === 0) return;
    const specifiers = node.parent?.kind === 'Declaration' ? node.parent.specifiers : [];
    if (!node.initializer && specifiers.some((each) => each.kind === 'Keyword' && each.word === 'extern')) return;
    if (
      (node.declarator && findAll(node.declarator, 'ArrayDeclarator').some(hasComputedSize)) ||
      (node.type.kind === 'array' && typeof node.type.length === 'object')
    )
      this.object(
        node.type,
        'computed-size',
        'an array of it has a computed size, and could not be left unmanaged',
        node,
      );
    if (analysisOf(this.context).isManaged(node.type) && node.form !== '@=')
      this.object(node.type, 'inside-managed', 'it is part of an object that is managed already', node);
    for (const key of this.heldBy(node.type)) remembered(this.objects, key, () => []).push(node);
  }

  /** A mention in code that we cannot see is harmless only as a pointer type, or under `sizeof`. */
  private checkHiddenUses({ name, type, kind }: Entity): void {
    if (this.heldBy(type).length === 0) return;
    for (const { token, isMember } of analysisOf(this.context).mentionsOf(name)) {
      const [before, after] = [
        token.file.text.slice(Math.max(0, token.start - 16), token.start),
        token.file.text.slice(token.end, token.end + 32),
      ];
      const isHarmless = token.text === name && /^\s*(?:const\s*)?(?:[*,.;=&]|->|\)(?!\s*\{))/.test(after);
      if (isMember || isHarmless || (kind === 'tag' && token.text === name && !/\bstruct\s+$/.test(before))) continue;
      this.object(type, 'inactive-code', `code that no configuration compiles may declare a '${name}'`, token);
    }
  }
}
