import {
  analysisOf,
  closest,
  defineCodemod,
  unitOf,
  withParens,
  type Blocker,
  type Codemod,
  type Context,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { contains } from '../written-code.js';
import { Census } from './census.js';
import { arrayIndexedBy } from './columns.js';
import { Conversion } from './conversion.js';
import { endsInSum, findGroups, shortened, type Group } from './groups.js';
import { Obstacle } from './obstacle.js';
import { survey, type Survey } from './survey.js';

export const enums: Codemod = defineCodemod({
  name: 'idioms/enums',
  description: 'Turns plain enums and groups of #defines into Cforall enums, with their tables of names as values.',
  example: {
    before: `
#include <stdio.h>

enum light { RED, GREEN, LIGHT_COUNT };
static const char *const names[] = { "red", "green" };

int main(void) {
    for (int i = 0; i < LIGHT_COUNT; i++)
        puts(names[i]);
}`,
    after: `
#include <stdio.h>

enum(const char *) light { RED = "red", GREEN = "green" };

int main(void) {
    for (i; light)
        puts(value(i));
}`,
  },
  plan(context: Context): void {
    if (context.dialect !== 'cforall') return;
    const analysis = analysisOf(context);
    const census = new Census(analysis);
    for (const group of findGroups(context, census)) planGroup(group, census, context, analysis);
  },
});

/** A run of macros may go on by chance, into this many that have nothing to do with it. */
const mostStrangers = 3;

/** The reading of the group that has names beside it, or else all of it. */
function readingOf(group: Group, census: Census, analysis: ProgramAnalysis): Survey {
  const { length } = group.names;
  const whole = survey(endsInSum(group) ? shortened(group, length - 1, true) : group, census, analysis);
  if (whole.columns.length > 0 || endsInSum(group)) return whole;
  const shortest = Math.max(2, length - (group.kind === 'macros' && whole.rejection ? 1 + mostStrangers : 1));
  let { rejection } = whole;
  for (let members = length - 1; members >= shortest; members--) {
    const counted = survey(shortened(group, members, true), census, analysis);
    rejection ??= counted.rejection;
    if (counted.columns.length === 0) continue;
    return group.kind === 'enum' || isCount(counted)
      ? counted
      : survey(shortened(group, members, false), census, analysis);
  }
  return { ...whole, rejection };
}

/** Whether the macro after the members counts them, and does not just happen to have the next number. */
function isCount({ carriers, columns }: Survey): boolean {
  const values = [...carriers.outermost()];
  const tables = columns.flatMap((column) => (column.kind === 'table' ? column.symbol.definitions : []));
  const counts = carriers.counts();
  return (
    counts.length === 0 ||
    counts.some((use) => {
      const { parent } = withParens(use);
      if (tables.some((table) => contains(table, use)) || carriers.loops.some(({ bound }) => contains(bound, use)))
        return true;
      const sized = parent?.kind === 'ArrayDeclarator' ? closest(parent, 'InitDeclarator')?.symbol : undefined;
      if (sized) return values.some((value) => arrayIndexedBy(value, carriers.analysis)?.name === sized.name);
      return (
        parent?.kind === 'BinaryExpression' &&
        values.some((value) => unitOf(value) === unitOf(parent) && contains(parent, value))
      );
    })
  );
}

function planGroup(group: Group, census: Census, context: Context, analysis: ProgramAnalysis): void {
  const chosen = readingOf(group, census, analysis);
  const hasNames = chosen.columns.length > 0;
  const refuse = ({ id, message, span }: Blocker): void => context.refuse(group.place, id, message, span);
  if (!hasNames && chosen.rejection) return refuse(chosen.rejection);
  if (!hasNames && !isUsedAsType(chosen)) return;

  const change = context.change(group.place, `make a Cforall enum of ${group.names[0]} and its kin`);
  try {
    const needsAdapting = new Conversion(chosen, change, census, context, analysis).run();
    // Without names to absorb, the gain is only a stricter type, which is not worth a `posn` or a cast.
    if (needsAdapting && !hasNames) change.abandon();
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    change.abandon();
    if (hasNames) refuse(error.blocker);
  }
}

/** Whether something other than the constants themselves has the type, and the constants belong together. */
function isUsedAsType({ carriers }: Survey): boolean {
  const values = [...carriers.outermost()];
  const used = new Set(values.map((value) => carriers.constantName(value)));
  if (!used.has(undefined)) return false;
  const { kind, names } = carriers.group;
  return kind === 'enum' || (names.length > 2 && names.every((name) => used.has(name)));
}
