import {
  analysisOf,
  blockedBy,
  closest,
  code,
  defineCodemod,
  findAll,
  integerValue,
  intType,
  isComplete,
  isFloating,
  isInteger,
  isVariablyModified,
  joinCode,
  longType,
  Precedence,
  precedenceOf,
  sizeOf,
  skipParens,
  withParens,
  type Blocker,
  type CallExpression,
  type Code,
  type Codemod,
  type Context,
  type Entity,
  type Expression,
  type Type,
} from 'cfa-migrate';
import { headerBlocker, includeHeader } from '../library-headers.js';
import { functionsToPlan } from '../loops/copies.js';
import { isPlain } from '../written-code.js';

export const alloc: Codemod = defineCodemod({
  name: 'idioms/alloc',
  description:
    'Turns `malloc`, `calloc` and `realloc` of whole objects into the typed forms, which take the size from the destination.',
  example: {
    before: `#include <stdlib.h>

long *make(int n) {
    long *steps = malloc(n * sizeof *steps);
    return steps;
}

int main(void) { free(make(3)); }
`,
    after: `#include <stdlib.h>
#include <stdlib.hfa>

long *make(int n) {
    long *steps = alloc(n);
    return steps;
}

int main(void) { free(make(3)); }
`,
  },
  plan(context) {
    if (context.dialect !== 'cforall') return;
    const analysis = analysisOf(context);
    for (const definition of functionsToPlan(['SizeExpression'], context, analysis)) {
      for (const call of findAll(definition.body, 'CallExpression')) {
        const request = requestOf(call);
        if (!request || analysis.definitionsOf(request.callee).length > 0) continue;
        const result = resultOf(call);
        const blocker = findBlocker(context, request, result);
        if (blocker) context.refuse(call, blocker.id, blocker.message, blocker.span);
        else {
          const change = context.change(call, 'allocate by type').replace(result, typedForm(request));
          includeHeader(change, analysis.unitContaining(call), 'stdlib.hfa');
        }
      }
    }
  },
});

/** A call of the C allocator, with `sizeof` somewhere in its size. */
interface Request {
  readonly call: CallExpression;
  readonly callee: Entity;
  /** The block that `realloc` resizes. */
  readonly block: Expression | undefined;
  /** What is measured, if the size is a plain multiple of one `sizeof`. */
  readonly element: Type | undefined;
  /** The other factors. None for one object. */
  readonly counts: readonly Expression[];
}

const argumentCounts = new Map([
  ['malloc', 1],
  ['calloc', 2],
  ['realloc', 2],
]);

function requestOf(call: CallExpression): Request | undefined {
  const callee = call.callee.kind === 'Identifier' ? call.callee.symbol : undefined;
  const operands = call.arguments.filter((argument) => argument.kind !== 'TypeName');
  if (callee?.kind !== 'function' || argumentCounts.get(callee.name) !== operands.length) return undefined;
  if (!operands.some((operand) => findAll(operand, 'SizeExpression').length > 0)) return undefined;
  const factors = callee.name === 'calloc' ? operands.map(skipParens) : factorsOf(operands[operands.length - 1]);
  const measure = factors.findLast((factor) => factor.kind === 'SizeExpression' && factor.operator === 'sizeof');
  return {
    call,
    callee,
    block: callee.name === 'realloc' ? operands[0] : undefined,
    element: measure?.kind === 'SizeExpression' ? measure.operand.type : undefined,
    counts: factors.filter((factor) => factor !== measure),
  };
}

/** `sizeof(T) * w * h` has three. In `w * h * sizeof(T)`, the first product is one, since it has a type of its own. */
function factorsOf(whole: Expression): Expression[] {
  const size = skipParens(whole);
  if (size.kind !== 'BinaryExpression' || size.operator !== '*') return [size];
  const left = factorsOf(size.left);
  const isWide = left.some(({ kind }) => kind === 'SizeExpression');
  return [...(isWide ? left : [skipParens(size.left)]), skipParens(size.right)];
}

/** The call with the cast around it, if it has one. */
function resultOf(call: CallExpression): Expression {
  const { parent } = withParens(call);
  return parent?.kind === 'CastExpression' ? parent : call;
}

/** The type of the object that the value goes straight into. */
function destinationOf(result: Expression): Type | undefined {
  const value = withParens(result);
  const { parent } = value;
  if (parent?.kind === 'InitDeclarator') return parent.symbol?.type;
  if (parent?.kind === 'AssignmentExpression' && parent.operator === '=' && parent.right === value)
    return parent.left.type;
  const owner = parent?.kind === 'ReturnStatement' ? closest(parent, 'FunctionDefinition')?.symbol.type : undefined;
  return owner?.kind === 'function' ? owner.result : undefined;
}

function findBlocker(
  context: Context,
  { call, element, counts, block }: Request,
  result: Expression,
): Blocker | undefined {
  const unit = analysisOf(context).unitContaining(call);
  const destination = destinationOf(result);
  const target = destination?.kind === 'pointer' ? destination.target : undefined;
  if (![result.first, call.first, call.last].every(isPlain))
    return blockedBy('in-macro', 'a macro spells the allocation', call);
  if (!element || counts.some(({ type }) => isFloating(type)))
    return blockedBy('size-is-not-a-multiple', 'the size is not a number of whole objects', call);
  if (!target || target.kind === 'void')
    return blockedBy('no-typed-destination', 'the block does not go straight into a typed pointer', result);
  if (target.bare !== element.bare)
    return blockedBy('size-of-other-type', 'the size is not that of what the pointer points to', call);
  if (!isPlainObject(target))
    return blockedBy('unusual-element', 'the typed forms do not take this type of element', call);
  if ([...counts, block].some((part) => part && !context.spanOf(part)))
    return blockedBy('in-macro', 'a macro spells part of the size', call);
  if (block && block.type.kind !== 'pointer')
    return blockedBy('no-block', "this 'realloc' has no block to resize", block);
  if (call.first.file !== unit.tree.source.file)
    return blockedBy('in-header', 'every unit that includes the header would get <stdlib.hfa>', call);
  return headerBlocker(unit, 'stdlib.hfa');
}

function isPlainObject(type: Type): boolean {
  if (type.qualifiers !== 0 || !isComplete(type) || isVariablyModified(type)) return false;
  if (type.kind === 'pointer') return type.target.kind !== 'function' && type.target.kind !== 'array';
  if (type.kind !== 'record') return type.kind === 'arithmetic' || type.kind === 'enum';
  const last = type.record.members?.at(-1)?.type;
  return (type.record.tag ?? type.record.typedef) !== undefined && !(last?.kind === 'array' && !last.length);
}

function typedForm({ callee, block, counts: [count, ...others] }: Request): Code {
  const isOne =
    !count ||
    (others.length === 0 && count.kind === 'NumberLiteral' && isPlain(count.first) && integerValue(count) === 1n);
  const isWide =
    count && isInteger(count.type) && (count.type.kind !== 'arithmetic' || count.type.rank >= intType.rank);
  const needsCast = others.length > 0 ? sizeOf(count.type) !== sizeOf(longType) : !isWide;
  const number: Code = isOne ? '1' : joinCode([needsCast ? code`(size_t)${count}` : count, ...others], ' * ');
  if (callee.name === 'calloc') return code`calloc(${number})`;
  if (!block) return isOne ? 'malloc()' : code`alloc(${number})`;
  const old = precedenceOf(block) >= Precedence.postfix ? block : code`(${block})`;
  return [isOne ? 'alloc(' : code`alloc(${number}, `, old, '`realloc)'];
}
