// The reference compiler cannot resolve `va_arg`. A support header defines it anew, so its uses stay as they are.
import {
  alignOf,
  isComplex,
  isFloating,
  sizeOf,
  spellType,
  writtenAt,
  type CallExpression,
  type SupportFile,
  type Type,
} from 'cfa-migrate';
import type { Comparison } from './comparison.js';

const header: SupportFile = {
  name: 'cfa-va-arg.hfa',
  text: `// Written by cfa-migrate. Cforall has no va_arg, so this reads an argument list as the platform lays it out.
#ifndef CFA_VA_ARG_HFA
#define CFA_VA_ARG_HFA

#if !defined(__x86_64__) || !defined(__LP64__) || defined(_WIN64) || defined(__CYGWIN__)
#error "va_arg is implemented for the x86-64 System V ABI only; add this platform's argument list here"
#endif

struct cfa_va_state {
    unsigned int general, floating; // offsets of the next saved registers
    char *stack, *registers;
};

// The address of the next argument. Up to 16 bytes of integers, or a double, come in registers while any are left.
static inline void *cfa_va_next(__builtin_va_list cfa_list, size_t cfa_size, size_t cfa_alignment, int cfa_is_real) {
    struct cfa_va_state *cfa_state = *(struct cfa_va_state **)(void *)&cfa_list;
    size_t cfa_slot = (cfa_size + 7) / 8 * 8;
    char *cfa_next;
    if (cfa_is_real && cfa_slot == 8 && cfa_state->floating < 176) {
        cfa_next = cfa_state->registers + cfa_state->floating;
        cfa_state->floating += 16;
    } else if (!cfa_is_real && cfa_slot <= 16 && cfa_state->general + cfa_slot <= 48) {
        cfa_next = cfa_state->registers + cfa_state->general;
        cfa_state->general += cfa_slot;
    } else {
        cfa_next = cfa_state->stack + (-(uintptr_t)cfa_state->stack & (cfa_alignment - 1));
        cfa_state->stack = cfa_next + cfa_slot;
    }
    return cfa_next;
}

// 8 is gcc's class of the real floating types.
#define __builtin_va_arg(list, type) \\
    ((type)*(typeof(type) *)cfa_va_next(list, sizeof(type), __alignof__(type), \\
                                        __builtin_classify_type(*(typeof(type) *)0) == 8))

#endif
`,
};

const largestInRegisters = 16;

function holdsFloating(type: Type): boolean {
  if (type.kind === 'array') return holdsFloating(type.element);
  if (type.kind === 'record') return (type.record.members ?? []).some((member) => holdsFloating(member.type));
  return isFloating(type) || isComplex(type) || type.kind === 'vector';
}

function isReadable(type: Type): boolean {
  if (isFloating(type)) return !/128/.test(spellType(type.bare));
  if ((sizeOf(type) ?? 0) > largestInRegisters) return true;
  return !holdsFloating(type) && (alignOf(type) ?? 0) <= 8;
}

export function checkVariadicArgument({ findings }: Comparison, node: CallExpression): void {
  if (!isReadable(node.type)) {
    const message = `va_arg cannot read a '${spellType(node.type)}' in Cforall; pass a pointer to it`;
    return findings.manual('variadic-arguments', node, 'va-arg-type', message);
  }
  const { file } = writtenAt(node.first);
  findings.rewrite('variadic-arguments', node, 'define va_arg', (change) => change.includeSupport(file, header));
}
