import { analysisOf, defineCodemod, type Context } from 'cfa-migrate';
import { Temporaries } from './locals.js';
import { Candidates, isKept, isNoOutput, keptOutputs } from './outputs.js';
import { Rewriter } from './rewriter.js';
import { groupsOf, select } from './selection.js';
import { planSwaps } from './swaps.js';

export const tuples = defineCodemod({
  name: 'idioms/tuples',
  description: 'Returns out-parameters in a tuple, and exchanges values without a temporary.',
  example: {
    before: `static void split(int n, int *tens, int *ones) {
    *tens = n / 10;
    *ones = n % 10;
}

int main(void) {
    int high, low;
    split(42, &high, &low);
    return high + low != 6;
}
`,
    after: `static [int, int] split(int n) {
    return [n / 10, n % 10];
}

int main(void) {
    int high, low;
    [high, low] = split(42);
    return high + low != 6;
}
`,
  },
  plan(context: Context): void {
    const analysis = analysisOf(context);
    const candidates = new Candidates(context, analysis);
    const { subjects } = candidates;
    for (const group of groupsOf(subjects, candidates, () => true)) select(group, candidates);

    for (const {
      refusal,
      subject,
      uses: [{ parameter, stores }],
    } of subjects.flatMap(({ outputs }) => outputs)) {
      // A parameter that is only handed on was a candidate on its receiver's word.
      if (!refusal || (stores.length === 0 && isNoOutput(refusal))) continue;
      const message = `'${subject.name}' keeps '${parameter.name}': ${refusal.message}`;
      context.refuse(parameter.definition ?? parameter.declarations[0], refusal.id, message, refusal.span);
    }

    const converted = subjects.filter((subject) => keptOutputs(subject).length > 0);
    const temporaries = new Temporaries(context, converted);
    for (const group of groupsOf(converted, candidates, isKept)) {
      const title = `Return the outputs of ${group.map(({ name }) => `'${name}'`).join(', ')}`;
      new Rewriter(context.change(group[0].definitions[0].declarator, title), candidates, temporaries).rewrite(group);
    }
    planSwaps(context, analysis);
  },
});
