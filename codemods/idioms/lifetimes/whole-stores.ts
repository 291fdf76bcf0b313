// `*p = (T){ ... };` would construct, copy and destroy a temporary once `T` is managed. It becomes stores of members.
import {
  calleeOf,
  findAll,
  isConst,
  isNullLiteral,
  isScalar,
  itemsOf,
  skipParens,
  unitOf,
  variableOf,
  type Code,
  type Entity,
  type Expression,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { isInBlock, isPlain, zeroOf } from '../written-code.js';

export interface WholeStore {
  readonly statement: Node;
  readonly pointer: Entity;
  readonly members: readonly Entity[];
  /** In the order in which they are written. The other members become zero. */
  readonly values: ReadonlyMap<Entity, Expression>;
}

export function wholeStoreOf(statement: Node): WholeStore | undefined {
  const store = statement.kind === 'ExpressionStatement' ? statement.expression : undefined;
  if (store?.kind !== 'AssignmentExpression' || store.operator !== '=') return undefined;
  const [target, literal] = [skipParens(store.left), skipParens(store.right)];
  if (target.kind !== 'UnaryExpression' || target.operator !== '*' || literal.kind !== 'CompoundLiteral')
    return undefined;
  const pointer = variableOf(target.operand);
  const record = target.type.kind === 'record' && !target.type.record.isUnion ? target.type.record : undefined;
  if (!pointer || !record?.members || !isInBlock(statement) || ![target.first, literal.last].every(isPlain))
    return undefined;

  const values = new Map<Entity, Expression>();
  for (const { value, path } of itemsOf(literal.initializer)) {
    const [member] = path;
    if (value.kind === 'InitializerList') return undefined;
    if (isNullLiteral(value)) continue;
    if (path.length > 1 || typeof member === 'number' || !isScalar(member.type) || values.has(member)) return undefined;
    values.set(member, value);
  }
  const readsTarget = findAll(literal, 'Identifier').some(({ symbol }) => symbol === pointer);
  const { members } = record;
  if (readsTarget || members.some(({ type }) => isConst(type)) || !canClear(members, statement)) return undefined;
  return { statement, pointer, members, values };
}

/** Whether a call among the values could see a member that is now stored before it. */
export function mayBeSeenHalfDone({ statement, members }: WholeStore, analysis: ProgramAnalysis): boolean {
  return findAll(statement, 'CallExpression').some((call) => {
    const callee = calleeOf(call);
    return !(callee && analysis.libraryRoleOf(callee)) && members.some((member) => analysis.callMayName(call, member));
  });
}

const isSimple = ({ name, type }: Entity): boolean => name !== '' && (isScalar(type) || type.kind === 'enum');

const seesMemset = (place: Node): boolean =>
  unitOf(place).source.inclusions.some(({ name }) => name === 'string.h') && !unitOf(place).source.macros.has('memset');

/** Whether code at `place` can set these members to zero. */
export function canClear(members: readonly Entity[], place: Node): boolean {
  return members.every(isSimple) || seesMemset(place);
}

/** More stores than this read worse than a `memset`. */
const mostStores = 5;

/** Statements that give the members their values, and zero to all others. `object` is `x` or `*p`. */
export function memberStores(
  object: string,
  members: readonly Entity[],
  values: ReadonlyMap<Entity, Code>,
  place: Node,
): Code[] {
  const [prefix, address] = object.startsWith('*')
    ? [`${object.slice(1)}->`, object.slice(1)]
    : [`${object}.`, `&${object}`];
  const others = members.filter((member) => !values.has(member));
  const given = [...values].map(([member, value]): Code => [prefix, member, ' = ', value, ';']);
  const isWiped = !others.every(isSimple) || (others.length > mostStores && seesMemset(place));
  if (isWiped) return [`memset(${address}, 0, sizeof(${object}));`, ...given];
  return [...given, ...others.map((member) => [prefix, member, ` = ${zeroOf(member.type, place)};`])];
}
