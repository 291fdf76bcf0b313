// What the shared grammar reads but Cforall forbids. Each rule gives the node at fault and the reason.
import { diagnosticAt } from '../preprocess/token.js';
import type { Diagnostic } from '../source/diagnostic.js';
import { hasKeyword } from './declarators.js';
import type { BlockItem, CaseStatement, Declaration, Node, SwitchStatement } from './nodes.js';

type Fault = readonly [node: Node, reason: string] | undefined;

function isDeclaration({ kind }: BlockItem): boolean {
  return kind === 'Declaration' || kind === 'FunctionDefinition' || kind === 'StaticAssertion';
}

function checkSwitch({ body }: SwitchStatement): Fault {
  let hasCase = false;
  for (const item of body.kind === 'Block' ? body.items : [body]) {
    if (item.kind === 'CaseStatement') hasCase = true;
    else if (item.kind === 'Pragma') continue;
    else if (hasCase && isDeclaration(item))
      return [item, 'a declaration after a case label needs braces around it in Cforall'];
    else if (!hasCase && !isDeclaration(item)) return [item, 'Cforall allows no statement before the first case label'];
  }
  return undefined;
}

function checkCase(node: CaseStatement): Fault {
  if (!node.body) return [node, "a case label needs a statement after it in Cforall: add ';'"];
  const { parent } = node;
  const owner = parent?.kind === 'Block' ? parent.parent : parent;
  if (parent?.kind === 'CaseStatement' || owner?.kind === 'SwitchStatement') return undefined;
  return [node, 'a case label must stand at the top level of its switch in Cforall, before any other label'];
}

function checkDeclaration(node: Declaration): Fault {
  const first = node.specifiers.find(
    (each) => each.kind !== 'AttributeSpecifier' && !hasKeyword([each], '__extension__'),
  );
  if (!first)
    return node.parent?.kind === 'DistributionBlock' ? undefined : [node, 'a declaration needs a type in Cforall'];
  if (hasKeyword(node.specifiers, 'typedef') && !hasKeyword([first], 'typedef'))
    return [node, "'typedef' must come first in Cforall"];
  return undefined;
}

function findFault(node: Node): Fault {
  switch (node.kind) {
    case 'SwitchStatement':
      return checkSwitch(node);
    case 'CaseStatement':
      return checkCase(node);
    case 'Declaration':
      return checkDeclaration(node);
    case 'LabeledStatement':
      return node.body ? undefined : [node, "a label needs a statement after it in Cforall: add ';'"];
    case 'EmptyStatement':
      return node.parent?.kind === 'RecordSpecifier' ? [node, "Cforall allows no extra ';' among members"] : undefined;
    case 'DistributionBlock':
      return node.parent?.kind === 'Block' ? [node, 'a block of declarations must stand at file scope'] : undefined;
    case 'OffsetofExpression':
      return node.path.kind === 'Identifier'
        ? undefined
        : [node.path, 'offsetof takes only a direct member in Cforall'];
    case 'OperandSpecifier':
      if (node.operator === '_Atomic') return [node, 'Cforall has _Atomic only as a qualifier, without parentheses'];
      return node.operator === '_Alignas'
        ? [node, 'Cforall has no _Alignas: use __attribute__(( aligned ))']
        : undefined;
    case 'UnaryExpression':
      return node.operator === '__real__' || node.operator === '__imag__'
        ? [node, `Cforall has no ${node.operator}`]
        : undefined;
    case 'CastExpression':
      return node.mode === 'coerce' ? [node, "Cforall reserves the 'coerce' cast but does not define it"] : undefined;
    default:
      return undefined;
  }
}

/** The node's `parent`, and those above it, must be set. */
export function checkCforallRules(node: Node): Diagnostic | undefined {
  const fault = findFault(node);
  if (!fault || (node.first.file.isSystem && !node.first.expansion)) return undefined;
  return diagnosticAt({ first: fault[0].first, last: fault[0].first }, 'error', 'syntax-error', fault[1]);
}
