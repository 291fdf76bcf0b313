import { analysisOf, defineCodemod, walk, type Codemod, type Context } from 'cfa-migrate';
import { functionsToPlan } from '../loops/copies.js';
import { planLabelledBreak } from './labelled-break.js';
import { planChoose } from './switch.js';

export const choose: Codemod = defineCodemod({
  name: 'idioms/choose',
  description: 'Turns a switch into a choose that needs no breaks, and a goto out of loops into a labelled break.',
  example: {
    before: "switch (unit) {\ncase 'M': n *= 1024;\ncase 'K': n *= 1024; break;\ncase 'b': n *= 512; break;\n}",
    after: "choose (unit) {\ncase 'M': n *= 1024; fallthrough;\ncase 'K': n *= 1024;\ncase 'b': n *= 512;\n}",
  },
  plan(context: Context): void {
    if (context.dialect !== 'cforall') return;
    const analysis = analysisOf(context);
    for (const definition of functionsToPlan(['SwitchStatement', 'GotoStatement'], context, analysis)) {
      walk(definition.body, (node) => {
        if (node.kind === 'SwitchStatement' && node.keyword === 'switch')
          planChoose(node, definition, context, analysis);
        else if (node.kind === 'Block') planLabelledBreak(node, context, analysis);
        return node.kind !== 'FunctionDefinition';
      });
    }
  },
});
