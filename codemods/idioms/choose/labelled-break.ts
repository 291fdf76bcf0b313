// A `goto` to a label that directly follows an enclosing loop is a `break` of that loop.
import {
  closest,
  mentionBlocker,
  type Block,
  type Context,
  type GotoStatement,
  type LabeledStatement,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { contains } from '../written-code.js';
import { directivesBetween } from './directives.js';

const loopKinds = ['ForStatement', 'WhileStatement', 'DoStatement', 'RangeStatement'] as const;

export function planLabelledBreak(block: Block, context: Context, analysis: ProgramAnalysis): void {
  block.items.forEach((item, position) => {
    const loop = position > 0 ? block.items[position - 1] : undefined;
    if (item.kind !== 'LabeledStatement' || !loop || !loopKinds.some((kind) => kind === loop.kind)) return;
    const label = item.label.symbol;
    const jumps = label?.uses.map((use) => use.parent as Node) ?? [];
    const leavesLoop = (jump: Node): jump is GotoStatement => jump.kind === 'GotoStatement' && contains(loop, jump);
    if (!label || jumps.length === 0 || !jumps.every(leavesLoop)) return;

    const mention = analysis.hiddenMentionOf(label);
    const inMacro = [loop, item, ...jumps].find(({ first }) => first.expansion);
    const [directive] = directivesBetween(loop.last, item.first);
    if (mention) {
      const { id, message, span } = mentionBlocker(label.name, mention);
      context.refuse(item.label, id, message, span);
    } else if (inMacro) {
      context.refuse(item.label, 'in-macro', 'a macro writes the loop, the label or a jump to it', inMacro);
    } else if (directive) {
      context.refuse(item.label, 'conditional-code', 'a directive stands between the loop and the label', directive);
    } else {
      convert(loop, item, jumps, context);
    }
  });
}

function convert(loop: Node, target: LabeledStatement, jumps: readonly GotoStatement[], context: Context): void {
  const { label, body } = target;
  const change = context.change(label, `leave the loop with break instead of goto ${label.name}`);
  const isNested = (jump: Node): boolean => closest(jump, 'SwitchStatement', ...loopKinds) !== loop;
  const name = jumps.some(isNested) ? context.freshName('outer', loop) : undefined;
  if (name) change.insertBefore({ file: loop.first.file, start: loop.first.start, end: loop.first.start }, `${name}: `);
  for (const jump of jumps) change.replace(jump, isNested(jump) ? `break ${name};` : 'break;');
  if (!body || body.kind === 'EmptyStatement') {
    change.remove(target);
  } else {
    const { file, start } = label.first;
    change.remove({ file, start, end: file.text.indexOf(':', start) + 1 });
  }
  if (label.symbol) change.claim(label.symbol);
}
