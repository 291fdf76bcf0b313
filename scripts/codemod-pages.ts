// The pages under docs/codemods, made from the codemods themselves. A test holds both the pages and the examples.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { builtinCodemods } from '../codemods/index.js';
import type { Codemod } from '../src/rewrite/codemod.js';
import { packageRoot } from '../src/source/package-root.js';

export const pagesFolder: string = join(packageRoot, 'docs', 'codemods');

const notice = '<!-- Made by `npm run docs` from the codemods. Do not edit. -->';

/** The text of each page, by its path below `pagesFolder`. */
export function codemodPages(): Map<string, string> {
  return new Map([
    ['README.md', indexPage()],
    ...builtinCodemods.map((codemod) => [`${codemod.name}.md`, page(codemod)] as const),
  ]);
}

function indexPage(): string {
  const group = (title: string, prefix: string): string[] => [
    `## ${title}`,
    builtinCodemods
      .filter(({ name }) => name.startsWith(prefix))
      .map(
        ({ name, description, isDefault }) =>
          `- [\`${name}\`](${name}.md)${isDefault === false ? ' (opt-in)' : ''}: ${description}`,
      )
      .join('\n'),
  ];
  const introduction =
    '`--only`, `--enable` and `--skip` choose among these. `cfa-migrate explain NAME` prints a page.';
  const groups = [
    ...group('Compat: the same meaning in Cforall', 'compat/'),
    ...group('Idioms: good Cforall', 'idioms/'),
  ];
  return `${[notice, '# Codemods', introduction, ...groups].join('\n\n')}\n`;
}

function page({ name, description, isDefault, example }: Codemod): string {
  const block = (code: string): string => `\`\`\`c\n${code.replace(/^\n+/, '').trimEnd()}\n\`\`\``;
  const parts = [notice, `# ${name}`, description];
  parts.push(
    isDefault === false
      ? `Off by default: \`--enable ${name}\` runs it.`
      : `On by default: \`--skip ${name}\` stops it.`,
  );
  if (example) parts.push('## Before', block(example.before), '## After', block(example.after));
  if (existsSync(join(packageRoot, 'docs', `${name}.md`)))
    parts.push(`[What it converts and what it refuses](../../${name}.md)`);
  return `${parts.join('\n\n')}\n`;
}
