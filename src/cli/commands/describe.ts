// The commands `list` and `explain`.
import { builtinCodemods } from '../../../codemods/index.js';
import type { Codemod } from '../../rewrite/codemod.js';
import { paint, usesColour } from '../../source/terminal.js';
import { codemodsMatching } from '../choose-codemods.js';

export function listCommand(): number {
  const width = Math.max(...builtinCodemods.map(({ name }) => name.length));
  for (const { name, description, isDefault } of builtinCodemods) {
    process.stdout.write(`${name.padEnd(width)}  ${isDefault === false ? 'opt-in ' : 'default'}  ${description}\n`);
  }
  return 0;
}

export function explainCommand(name: string): number {
  process.stdout.write(codemodsMatching(name, builtinCodemods).map(explain).join('\n'));
  return 0;
}

function explain({ name, description, isDefault, example }: Codemod): string {
  const heading = (text: string): string => paint(text, 'bold', usesColour(process.stdout));
  const indented = (code: string): string =>
    code
      .replace(/^\n+/, '')
      .trimEnd()
      .replace(/^(?=.)/gm, '    ');
  const use =
    isDefault === false ? `Off by default; --enable ${name} runs it.` : `On by default; --skip ${name} stops it.`;
  const parts = [heading(name), `${description}\n${use}`];
  if (example) parts.push(heading('Before:'), indented(example.before), heading('After:'), indented(example.after));
  return `${parts.join('\n\n')}\n`;
}
