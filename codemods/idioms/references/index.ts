import {
  analysisOf,
  defineCodemod,
  findAll,
  isCharacter,
  pointerUseOf,
  writtenSpan,
  type ChangeSet,
  type Context,
  type Entity,
  type Expression,
} from 'cfa-migrate';
import { removeNullAssertions } from '../null-checks.js';
import { connectedGroups, dropDereference, dropHiddenArrows, targetOf } from '../pointer-parameters.js';
import { Selection, type Candidate } from './selection.js';

export const references = defineCodemod({
  name: 'idioms/references',
  description: 'Turns a pointer parameter that always leads to one object into a reference.',
  example: {
    before: `struct sum { long total; };

static void add(struct sum *s, int n) { s->total += n; }

int main(void) {
    struct sum all = { 0 };
    add(&all, 3);
    return all.total != 3;
}
`,
    after: `struct sum { long total; };

static void add(struct sum &s, int n) { s.total += n; }

int main(void) {
    struct sum all = { 0 };
    add(all, 3);
    return all.total != 3;
}
`,
  },
  plan(context: Context): void {
    const analysis = analysisOf(context);
    const selection = new Selection(context, analysis);
    for (const { refusal, parameters } of selection.candidates)
      if (refusal && looksLikeReference(parameters[0]))
        context.refuse(parameters[0].declarations[0], refusal.id, refusal.message, refusal.span);

    // One change set holds a function's parameters, and all those that they are handed to.
    const accepted = selection.candidates.filter(({ refusal }) => !refusal);
    const links = accepted.flatMap((candidate, index) => {
      const sibling = accepted[index + 1]?.definitions === candidate.definitions ? accepted[index + 1] : undefined;
      return [sibling, ...candidate.forwards.map(({ receiver }) => receiver)].map(
        (other) => [candidate, other] as const,
      );
    });
    for (const group of connectedGroups(accepted, links)) {
      const names = new Set(group.map(({ definitions }) => `'${definitions[0].symbol.name}'`));
      const change = context.change(
        group[0].parameters[0].declarations[0],
        `Pass by reference to ${[...names].join(', ')}`,
      );
      removeNullAssertions(
        change,
        group.flatMap(({ assertions }) => assertions),
        context,
      );
      for (const candidate of group) {
        change.claim(...analysis.symbolOf(candidate.definitions[0].symbol).entities);
        rewrite(change, candidate, selection, context);
      }
    }
  },
});

function rewrite(change: ChangeSet, candidate: Candidate, selection: Selection, context: Context): void {
  for (const star of selection.starsOf(candidate)) {
    if (star.kind !== 'PointerDeclarator') continue;
    // A reference is never reseated here, so `const` and `restrict` on the pointer go with the star.
    const qualifier = star.qualifiers.at(-1);
    const isSpaced = /\s/.test(star.first.file.text[star.first.start - 1]);
    const end =
      qualifier && star.inner && isSpaced
        ? writtenSpan(star.inner).start
        : qualifier
          ? writtenSpan(qualifier).end
          : star.first.end;
    change.replace({ file: star.first.file, start: star.first.start, end }, '&');
  }
  for (const node of candidate.dereferences) dropDereference(change, context, node, nameIn(node));
  for (const parameter of candidate.parameters)
    dropHiddenArrows(change, analysisOf(context).hiddenMentionsOf(parameter), parameter);
  for (const argument of selection.argumentsOf(candidate))
    if (!selection.acceptedNamedBy(argument)) change.replace(argument, targetOf(argument, context));
}

function nameIn(dereference: Expression): string {
  return findAll(dereference, 'Identifier')[0].name;
}

/** Strings and arrays are pointers by nature, and not worth a refusal each. */
function looksLikeReference({ type, uses }: Entity): boolean {
  if (type.kind !== 'pointer' || isCharacter(type.target)) return false;
  return type.target.kind === 'record' || uses.some((name) => pointerUseOf(name).kind === 'dereference');
}
