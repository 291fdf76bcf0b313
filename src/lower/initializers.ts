// C's initialization. The core tree lists each part with its whole path, and here the parts are gathered into braces
// again, with a designator only where the order does not say it. A boxed object is cleared and then stored to.
import type * as Core from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { isAggregate } from '../types/predicates.js';
import { memberType } from '../types/substitute.js';
import type { RecordType, TupleType, Type } from '../types/type.js';
import { isBoxed } from './boxing.js';
import { withoutConst } from './c-types.js';
import { concatenate } from './code.js';
import type { Lowering } from './context.js';
import { lowerExpression, objectAt } from './expressions.js';
import { declareBox, measure } from './layout.js';
import { partAt, store } from './objects.js';

type Step = Entity | number;
type Braces = Map<Step, Braces | Core.Expression>;

/** What follows the `=` in C. */
export function lowerInitializer(cx: Lowering, type: Type, initializer: Core.Initializer): string {
  if (initializer.kind !== 'InitializerList') return lowerValue(cx, initializer);
  const whole = initializer.parts.findLast(({ path }) => path.length === 0);
  if (whole) return lowerValue(cx, whole.value);
  return isAggregate(type) ? spellBraces(cx, type, gather(initializer)) : '0';
}

/** A literal's braces are spelled in place, since only they are constant. */
function lowerValue(cx: Lowering, value: Core.Expression): string {
  if (value.kind === 'Literal' && isAggregate(value.type) && value.type.kind !== 'array' && !isBoxed(value.type))
    return lowerInitializer(cx, value.type, value.initializer);
  if (value.kind === 'Tuple' && !isBoxed(value.type) && value.elements.every(({ kind }) => kind === 'Constant'))
    return `{ ${value.elements.map((element) => lowerValue(cx, element)).join(', ')} }`;
  return lowerExpression(cx, value);
}

function gather({ parts }: Core.InitializerList): Braces {
  const root: Braces = new Map();
  for (const { path, value } of parts) {
    let braces = root;
    path.forEach((step, depth) => {
      // Of a union's members, the last one named counts.
      if (typeof step !== 'number' && step.record?.isUnion && !braces.has(step)) braces.clear();
      if (depth === path.length - 1) return void braces.set(step, value);
      const known = braces.get(step);
      const inner: Braces = known instanceof Map ? known : new Map();
      braces.set(step, inner);
      braces = inner;
    });
  }
  return root;
}

function spellBraces(cx: Lowering, type: Type, braces: Braces): string {
  const texts: string[] = [];
  let nextIndex = 0;
  for (const [step, part] of braces) {
    let designator = '';
    if (typeof step !== 'number') designator = `.${cx.types.memberName(step)} = `;
    else {
      if (step !== nextIndex) designator = type.kind === 'tuple' ? `._${step} = ` : `[${step}] = `;
      nextIndex = step + 1;
    }
    texts.push(
      designator + (part instanceof Map ? spellBraces(cx, typeOfPart(type, step), part) : lowerValue(cx, part)),
    );
  }
  return `{ ${texts.join(', ')} }`;
}

function typeOfPart(type: Type, step: Step): Type {
  if (typeof step !== 'number') return memberType(type as RecordType, step);
  return 'element' in type ? type.element : (type as TupleType).elements[step];
}

/** An expression that initializes the boxed object at `address`. */
export function initializeBox(cx: Lowering, address: string, type: Type, initializer: Core.Initializer): string {
  if (initializer.kind !== 'InitializerList') return store(cx, address, type, initializer);
  const stores = initializer.parts.map(({ path, value }) => {
    let [target, targetType] = [address, type];
    for (const step of path) {
      const partType = withoutConst(typeOfPart(targetType, step));
      target = stepInto(cx, target, targetType, step, partType);
      targetType = partType;
    }
    return store(cx, target, targetType, value);
  });
  return concatenate([`__builtin_memset(${address}, 0, ${measure(cx, type, 'size')})`, ...stores], ', ');
}

function stepInto(cx: Lowering, object: string, type: Type, step: Step, partType: Type): string {
  if (type.kind !== 'record' && type.kind !== 'tuple')
    return objectAt(cx, `((char *)${object} + ${step as number} * ${measure(cx, partType, 'size')})`, partType);
  if (isBoxed(type)) return partAt(cx, object, type, step, partType);
  return `${object}.${typeof step === 'number' ? `_${step}` : cx.types.memberName(step)}`;
}

export function lowerLiteral(cx: Lowering, { type, initializer }: Core.Literal): string {
  const { scope, prologue } = cx.frame;
  if (isBoxed(type)) {
    const name = cx.fresh('literal');
    const declaration = declareBox(cx, type, name);
    prologue.push(declaration);
    return `(${initializeBox(cx, name, type, initializer)}, ${name})`;
  }
  const value = lowerInitializer(cx, type, initializer);
  const hasBraces = value.startsWith('{');
  const isWhole = !hasBraces && (type.kind === 'record' || type.kind === 'tuple');
  const literal = isWhole
    ? `((${cx.types.declare(type, '[1]')}){ ${value} })[0]`
    : `((${cx.types.declare(type)})${hasBraces ? value : `{ ${value} }`})`;
  if (scope) scope.hasLiteral = true;
  if (!scope?.hoistsLiterals) return literal;
  const name = cx.fresh('literal');
  prologue.push(`${cx.types.declare(withoutConst(type), name)};`);
  return objectAt(cx, `__builtin_memcpy(&${name}, &${literal}, sizeof ${name})`, type);
}
