// Variables of every storage, with their constructors and destructors.
import type { Declare, Expression } from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { spellAttributes } from './attributes.js';
import { isBoxed } from './boxing.js';
import { withoutConst } from './c-types.js';
import { declareDestructor } from './cleanups.js';
import { concatenate } from './code.js';
import type { Lowering } from './context.js';
import { symbolText } from './expressions.js';
import { buildBody, helperAddress } from './frames.js';
import { initializeBox, lowerInitializer } from './initializers.js';
import { declareBox } from './layout.js';
import { identifierFor } from './mangle.js';
import { boundAddress } from './objects.js';
import { evaluate, fullStatement, inScope } from './temporaries.js';

/** Defines the object. `defineLifetimes` constructs it. */
export function defineGlobal(cx: Lowering, { symbol, initializer, at }: Declare): void {
  const place = cx.place(at);
  if (isBoxed(symbol.type)) cx.unsupported('a global whose size is known only at run time');
  const name = cx.linkage.nameOf(symbol);
  const declaration = cx.types.declare(cx.linkage.storedType(symbol), name);
  const value = initializer ? `= ${lowerInitializer(cx, symbol.type, initializer)}` : '';
  cx.definitions.push(`${place}${concatenate([cx.linkage.specifiersOf(symbol), declaration, value])};`);
}

/** Constructs the globals before `main`, in order, and destroys them after it, in reverse. */
export function defineLifetimes(cx: Lowering, globals: readonly Declare[], priority: number | undefined): void {
  const phases = [
    ['constructor', globals.flatMap(({ construct }) => construct ?? [])],
    ['destructor', globals.flatMap(({ destroy }) => destroy ?? []).reverse()],
  ] as const;
  for (const [attribute, actions] of phases) {
    if (actions.length === 0) continue;
    cx.beginDefinition();
    const { body } = buildBody(cx, () =>
      concatenate(actions.map((action) => cx.place(action.at) + evaluate(cx, action))),
    );
    const head = `static void __attribute__((${attribute}${priority ? `(${priority})` : ''})) ${cx.fresh(attribute)}(void)`;
    cx.definitions.push(`${cx.place(actions[0].at)}${head} ${body}`);
  }
}

export function lowerLocal(cx: Lowering, declare: Declare): string {
  const { symbol, construct, destroy } = declare;
  if (symbol.storage === 'static') return lowerStaticLocal(cx, declare);
  const definition = defineAutomatic(cx, declare);
  const construction = construct ? evaluate(cx, construct) : '';
  const guard = destroy ? declareDestructor(cx, symbol, destroy, cx.fresh('guard'), boundAddress(cx, symbol)) : '';
  // The reference destroys an object whose constructor throws. Unlike it, we never destroy one that was not begun.
  const isBegunAtOnce = construct?.kind === 'Call' && !construct.arguments.some(mayThrow);
  return concatenate(isBegunAtOnce ? [definition, guard, construction] : [definition, construction, guard]);
}

/** Copying an argument is taken not to throw. */
function mayThrow(value: Expression): boolean {
  switch (value.kind) {
    case 'Constant':
    case 'Name':
    case 'Measure':
      return false;
    case 'AddressOf':
    case 'Dereference':
    case 'Cast':
    case 'Unary':
      return mayThrow(value.operand);
    case 'Member':
    case 'TupleElement':
      return mayThrow(value.object);
    case 'Subscript':
      return mayThrow(value.object) || mayThrow(value.index);
    case 'Binary':
      return mayThrow(value.left) || mayThrow(value.right);
    case 'Temporary':
      return value.construct?.kind !== 'Call' || value.construct.arguments.some(mayThrow);
    default:
      return true;
  }
}

function defineAutomatic(cx: Lowering, { symbol, initializer, construct, destroy }: Declare): string {
  const name = cx.bindLocal(symbol);
  if (isBoxed(symbol.type)) {
    const storage = declareBox(cx, symbol.type, name);
    return initializer
      ? `${storage} ${fullStatement(cx, () => initializeBox(cx, name, symbol.type, initializer))}`
      : storage;
  }
  const { setUp, text } = inScope(cx, () => (initializer ? lowerInitializer(cx, symbol.type, initializer) : ''));
  const type = construct || destroy || setUp !== '' ? withoutConst(symbol.type) : symbol.type;
  const declarator = cx.types.declare(type, name);
  const declaration = concatenate([
    symbol.asmName === undefined ? declarator : `register ${declarator} __asm__("${symbol.asmName}")`,
    spellAttributes(symbol, { added: userCleanup(cx, symbol) }),
  ]);
  if (text === '') return `${declaration};`;
  if (setUp === '') return `${declaration} = ${text};`;
  // The temporaries need braces around them, which the variable must outlive.
  const value = cx.fresh('value');
  const copy = `__builtin_memcpy((void *)&${name}, (void *)&${value}, sizeof ${name})`;
  return `${declaration}; { ${setUp} ${cx.types.declare(type, value)} = ${text}; ${copy}; }`;
}

/** [GNU] The attribute `cleanup( f )` of the source. */
function userCleanup(cx: Lowering, { attributes }: Entity): string[] {
  const named = attributes.find(({ name }) => name === 'cleanup')?.arguments[0];
  if (named?.kind !== 'Identifier') return [];
  const candidates = named.symbol ? [named.symbol] : cx.unit.lookUp(named.name);
  if (candidates.length !== 1) cx.unsupported('a cleanup function that is nested or overloaded');
  return [`cleanup(${symbolText(cx, candidates[0])})`];
}

function lowerStaticLocal(cx: Lowering, { symbol, initializer, construct, destroy, at }: Declare): string {
  if (isBoxed(symbol.type)) cx.unsupported('a static variable whose size is known only at run time');
  // The function that destroys it at exit stands at file scope, so the variable must too.
  const name = destroy ? cx.fresh(`${identifierFor(symbol.name)}_`) : cx.localName(symbol);
  cx.bind(symbol, name, destroy ? 0 : cx.frame.depth);
  const storage = symbol.isThreadLocal ? 'static _Thread_local' : 'static';
  const declaration = cx.types.declare(construct || destroy ? withoutConst(symbol.type) : symbol.type, name);
  const value = initializer ? `= ${lowerInitializer(cx, symbol.type, initializer)}` : '';
  const definition = `${concatenate([storage, declaration, spellAttributes(symbol), value])};`;
  if (!construct && !destroy) return definition;

  const flag = cx.fresh('constructed');
  const steps = [construct ? evaluate(cx, construct) : '', `${flag} = 1;`];
  if (destroy) {
    cx.definitions.push(cx.place(at) + definition);
    const built = buildBody(cx, () => evaluate(cx, destroy));
    if (built.captures) cx.unsupported('a static variable whose destructor uses the locals of a function');
    const destructor = helperAddress(cx, cx.fresh('destructor'), (helper) => `void ${helper}(void)`, built);
    steps.push(`extern int __cfa_at_exit(void (*)(void)) __asm__("atexit"); __cfa_at_exit(${destructor});`);
  }
  return concatenate([destroy ? '' : definition, `${storage} char ${flag}; if (!${flag}) { ${concatenate(steps)} }`]);
}
