import { analysisOf, defineCodemod, type Blocker, type Codemod, type Context, type ProgramAnalysis } from 'cfa-migrate';
import { Census } from './census.js';
import { Conversion } from './conversion.js';
import { findGroups, withLastAsCount, type Group } from './groups.js';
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

function planGroup(group: Group, census: Census, context: Context, analysis: ProgramAnalysis): void {
  const whole = survey(group, census, analysis);
  const counted =
    whole.columns.length === 0 && group.names.length > 2 ? survey(withLastAsCount(group), census, analysis) : undefined;
  const chosen = counted?.columns.length ? counted : whole;
  const hasNames = chosen.columns.length > 0;
  const refuse = ({ id, message, span }: Blocker): void => context.refuse(group.place, id, message, span);
  const rejection = hasNames ? undefined : (whole.rejection ?? counted?.rejection);
  if (rejection) return refuse(rejection);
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
