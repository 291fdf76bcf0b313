// Cforall defines `_GNU_SOURCE`, under which the socket functions take their address as a transparent union, and it
// knows no such unions. A support header overloads them with the signatures that POSIX gives, so calls stay as they are.
import { code, decay, writtenAt, type CallExpression, type Expression, type SupportFile, type Type } from 'cfa-migrate';
import type { Comparison } from './comparison.js';
import { checkConversion } from './conversions.js';

const [input, output] = ['const struct sockaddr *address', 'struct sockaddr *address'];

/** The result and the parameters of each, after the socket. */
const functions: Readonly<Record<string, readonly string[]>> = {
  accept: ['int', output, 'socklen_t *size'],
  accept4: ['int', output, 'socklen_t *size', 'int flags'],
  bind: ['int', input, 'socklen_t size'],
  connect: ['int', input, 'socklen_t size'],
  getpeername: ['int', output, 'socklen_t *size'],
  getsockname: ['int', output, 'socklen_t *size'],
  recvfrom: ['ssize_t', 'void *data', 'size_t count', 'int flags', output, 'socklen_t *size'],
  sendto: ['ssize_t', 'const void *data', 'size_t count', 'int flags', input, 'socklen_t size'],
};

/** The names have a prefix, so that the program's macros and types leave them alone. */
function overload([name, [result, ...rest]]: [string, readonly string[]]): string {
  const parameters = ['int socket', ...rest].map((each) => each.replace(/\w+$/, 'cfa_$&'));
  const values = parameters.map((each) => each.replace(/.*[ *]/, '').replace('cfa_address', 'cfa_union'));
  return `static inline ${result} ${name}(${parameters.join(', ')}) {
    ${rest.includes(input) ? '__CONST_SOCKADDR_ARG' : '__SOCKADDR_ARG'} cfa_union = { cfa_address };
    return ${name}(${values.join(', ')});
}
`;
}

const header: SupportFile = {
  name: 'cfa-sockets.hfa',
  text: `// Written by cfa-migrate. In Cforall, glibc's socket functions take a union for the address. These take the pointer.
#ifndef CFA_SOCKETS_HFA
#define CFA_SOCKETS_HFA

#include <sys/socket.h>

#ifdef __GLIBC__
${Object.entries(functions).map(overload).join('\n')}#endif

#endif
`,
};

function isSocketCall({ callee: { symbol } }: CallExpression): boolean {
  if (symbol?.kind !== 'function' || symbol.definition || !Object.hasOwn(functions, symbol.name)) return false;
  return symbol.declarations.some(({ first }) => first.file.realPath.endsWith('/sys/socket.h'));
}

export function checkSocketCall({ findings }: Comparison, node: CallExpression): void {
  if (!isSocketCall(node)) return;
  const { file } = writtenAt(node.first);
  findings.rewrite('transparent-unions', node, 'overload the socket functions', (change) =>
    change.includeSupport(file, header),
  );
}

/** [GNU] C converts a pointer to a union only if that is transparent. */
export function checkUnionArgument(comparison: Comparison, call: CallExpression, value: Expression, union: Type): void {
  const members = union.kind === 'record' && value.type.kind !== 'record' ? union.record.members : undefined;
  if (!members) return;
  if (isSocketCall(call)) return checkConversion(comparison, value, members[0].type.bare);
  const member = members.find(({ type }) => type.bare === decay(value.type).bare) ?? members[0];
  checkConversion(comparison, value, member.type);
  const title = 'put the argument into its union';
  comparison.rewrite(value, union, {
    topic: 'transparent-unions',
    title,
    code: code`(${union}){ .${member} = ${value} }`,
  });
}
