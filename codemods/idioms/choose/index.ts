import { analysisOf, defineCodemod, walk, type Codemod, type Context } from 'cfa-migrate';
import { functionsToPlan } from '../loops/copies.js';
import { planLabelledBreak } from './labelled-break.js';
import { planChoose } from './switch.js';

export const choose: Codemod = defineCodemod({
  name: 'idioms/choose',
  description: 'Turns a switch into a choose that needs no breaks, and a goto out of loops into a labelled break.',
  example: {
    before: `
static long bytes(long n, int unit) {
    switch (unit) {
    case 'M':
        n *= 1024;
    case 'K':
        n *= 1024;
        break;
    case 'b':
        n *= 512;
        break;
    }
    return n;
}`,
    after: `
static long bytes(long n, int unit) {
    choose (unit) {
    case 'M':
        n *= 1024;
        fallthrough;
    case 'K':
        n *= 1024;
    case 'b':
        n *= 512;
    }
    return n;
}`,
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
