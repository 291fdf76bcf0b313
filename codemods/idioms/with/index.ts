// Under a function's `with`, parameters and locals hide the members, and the members hide everything outside. Names of
// different types do not hide each other but overload. So every member counts, whether the function uses it or not.
import {
  accessOf,
  analysisOf,
  blockedBy,
  cforallKeywords,
  code,
  defineCodemod,
  findAll,
  preludeOverloads,
  typeKey,
  withParens,
} from 'cfa-migrate';
import type {
  Blocker,
  Codemod,
  Context,
  Entity,
  FunctionDefinition,
  Identifier,
  MemberExpression,
  RecordInfo,
} from 'cfa-migrate';
import { functionsToPlan } from '../loops/copies.js';
import { isPlain } from '../written-code.js';

export const withClause: Codemod = defineCodemod({
  name: 'idioms/with',
  description: 'Opens the structure that a function keeps going through, so that its members need no prefix.',
  isDefault: false,
  example: {
    before: `struct out { char buf[8]; int len, sum; };

void put(struct out *w, int c) {
    w->buf[w->len] = c;
    w->len += 1;
    w->sum += c;
}
`,
    after: `struct out { char buf[8]; int len, sum; };

extern "C" void put(struct out *w, int c) with (*w) {
    buf[len] = c;
    len += 1;
    sum += c;
}
`,
  },
  plan(context) {
    if (context.dialect !== 'cforall') return;
    for (const definition of functionsToPlan(['MemberExpression'], context, analysisOf(context))) {
      const subject = definition.withObjects.length === 0 ? subjectOf(definition) : undefined;
      if (subject) open(context, definition, subject);
    }
  },
});

/** With fewer prefixes to drop, the clause costs the reader more than it saves. */
const fewestSelections = 4;

interface Subject {
  readonly parameter: Entity;
  readonly record: RecordInfo;
  readonly selections: readonly MemberExpression[];
}

/** The parameter that is gone through most. Of two of a kind, neither is opened: the prefixes tell them apart. */
function subjectOf({ parameters, oldStyleDeclarations }: FunctionDefinition): Subject | undefined {
  const subjects = parameters.flatMap((parameter): Subject[] => {
    const { type, uses } = parameter;
    if ((type.kind !== 'pointer' && type.kind !== 'reference') || type.target.kind !== 'record') return [];
    const selections = uses.flatMap(({ parent }) =>
      parent?.kind === 'MemberExpression' && isPlain(parent.first) && isPlain(parent.last) ? parent : [],
    );
    return [{ parameter, record: type.target.record, selections }];
  });
  const [best, ...others] = subjects.sort((a, b) => b.selections.length - a.selections.length);
  if (!best || best.selections.length < fewestSelections || oldStyleDeclarations.length > 0) return undefined;
  return others.some(({ record }) => record === best.record) ? undefined : best;
}

function open(context: Context, definition: FunctionDefinition, { parameter, record, selections }: Subject): void {
  const members = new Map(visibleMembersOf(record).map((member) => [member.name, member]));
  const namesakes = findAll(definition.body, 'Identifier').filter(
    ({ name, symbol }) => members.has(name) && symbol?.kind !== 'member' && symbol?.kind !== 'label',
  );
  const blocker = pointerBlocker(parameter) ?? captureBlocker(context, definition, members, namesakes);
  if (blocker) return context.refuse(definition.declarator, blocker.id, blocker.message, blocker.span);
  const unit = analysisOf(context).unitContaining(definition);
  const taken = new Set([...namesakes, ...definition.parameters].map(({ name }) => name));
  const standsAlone = ({ member: { name, symbol } }: MemberExpression): boolean =>
    symbol?.record === record &&
    symbol.bitWidth === undefined &&
    !taken.has(name) &&
    !cforallKeywords.has(name) &&
    !preludeOverloads.has(name) &&
    unit.lookUp(name).length === 0 &&
    !unit.lookUpTag(name);
  const opened = selections.filter(standsAlone);
  if (opened.length < fewestSelections) {
    return context.refuse(
      definition.declarator,
      'members-have-namesakes',
      'most of the members share their names with something else',
    );
  }
  const object = parameter.type.kind === 'pointer' ? code`*${parameter}` : parameter;
  const change = context.change(definition.declarator, `open '${parameter.name}'`).claim(definition, parameter);
  change.wrap(definition.attributes.at(-1) ?? definition.declarator, '', code` with (${object})`);
  for (const selection of opened) change.replace(selection, selection.member);
}

function visibleMembersOf({ members = [] }: RecordInfo): Entity[] {
  return members.flatMap((member) =>
    member.name === '' && member.type.kind === 'record' ? visibleMembersOf(member.type.record) : member,
  );
}

function pointerBlocker({ name, type, uses }: Entity): Blocker | undefined {
  for (const use of type.kind === 'pointer' ? uses : []) {
    if (!['read', 'unevaluated', 'discard'].includes(accessOf(use).kind))
      return blockedBy('pointer-changes', `'${name}' may point elsewhere later`, use);
    const { parent } = withParens(use);
    const isUsed = [
      'MemberExpression',
      'CallExpression',
      'ReturnStatement',
      'CastExpression',
      'InitDeclarator',
      'AssignmentExpression',
      'SizeExpression',
    ];
    const isDereferenced = parent?.kind === 'UnaryExpression' && parent.operator === '*';
    if (!isDereferenced && !isUsed.includes(parent?.kind ?? ''))
      return blockedBy('pointer-tested', `'${name}' may be null, or one of an array`, use);
  }
  return undefined;
}

/** A name that would come to mean a member. Only a parameter or a local of the member's own type hides it. */
function captureBlocker(
  context: Context,
  definition: FunctionDefinition,
  members: ReadonlyMap<string, Entity>,
  namesakes: readonly Identifier[],
): Blocker | undefined {
  const captured = namesakes.find(({ name, symbol }) => {
    const isLocal = symbol?.owner === definition && (symbol.kind === 'variable' || symbol.kind === 'parameter');
    return (
      symbol?.kind !== 'tag' && !(isLocal && typeKey(symbol.type) === typeKey(members.get(name)?.type ?? symbol.type))
    );
  });
  if (captured) return blockedBy('name-capture', `'${captured.name}' is also a member`, captured);
  const hidden = analysisOf(context)
    .hiddenTextIn(definition)
    .find(
      ({ token, isMember }) =>
        !isMember && (members.has(token.text) || definition.parameters.some(({ name }) => name === token.text)),
    );
  return hidden && blockedBy('inactive-code', `code that was not checked names '${hidden.token.text}'`, hidden.token);
}
