// The reference's generated constructors take the address of a qualified member, which gcc refuses for a bit-field.
import { hasKeyword, isVolatile, remembered } from 'cfa-migrate';
import type { Context, Declaration, Node, ResolvedUnit } from 'cfa-migrate';
import { allNodes } from '../support.js';

/** The ways in which something other than the code at hand can come to see or change memory. */
const sharesMemory = /^(_*(sig)?setjmp|_*(sysv_)?signal|sigaction|pthread_create|thrd_create|clone|mmap(64)?|shmat)$/;

const observers = new WeakMap<readonly ResolvedUnit[], Node | undefined>();

/** What could tell a volatile object from a plain one: a handler, a jump, a thread, or memory at a given address. */
function observerOf(context: Context): Node | undefined {
  return remembered(
    observers,
    context.units,
    (): Node | undefined =>
      allNodes(context, 'Identifier').find(({ name }) => sharesMemory.test(name)) ??
      allNodes(context, 'CastExpression').find(
        ({ type, operand }) =>
          type?.kind === 'pointer' && type.target.kind === 'record' && operand.type.kind === 'arithmetic',
      ),
  );
}

export function dropBitFieldQualifiers(context: Context, { declarators, specifiers }: Declaration): void {
  const field = declarators.find(({ bitWidth, declarator, type }) => bitWidth && declarator && type.qualifiers !== 0);
  if (!field) return;
  const keywords = specifiers.filter((each) => hasKeyword([each], 'const') || hasKeyword([each], 'volatile'));
  const observer = isVolatile(field.type) ? (observerOf(context) ?? (context.isClosed ? undefined : field)) : undefined;
  if (observer || keywords.length === 0 || declarators.some(({ bitWidth }) => !bitWidth)) {
    const message = 'the reference cannot compile a const or volatile bit-field; qualify the whole object instead';
    return context.needsManualEdit(field, 'qualified-bit-field', message, observer);
  }
  const change = context.change(field, 'take the qualifiers off a bit-field');
  for (const keyword of keywords) change.remove(keyword);
}
