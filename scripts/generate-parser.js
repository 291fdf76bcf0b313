// Turns grammar/*.peggy into src/syntax/generated/parser.js.
//
// The parser reads tokens, not characters: its input has one code unit for each token. The plugin below gives every
// literal of the grammar a unit, and the generated module exports the literals so that the encoder can agree with it.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath, URL } from 'node:url';

const grammarFolder = new URL('../grammar/', import.meta.url);
const outputFolder = new URL('../src/syntax/generated/', import.meta.url);

// Actions spread these into their nodes. They are written out here, as a spread at run time is several times slower.
const span = 'first: tokens[peg$savedPos], last: tokens[peg$currPos - 1], parent: undefined';
const spreads = {
  NODE: span,
  EXPRESSION: `${span}, type: undefined, isLvalue: false, convertedTo: undefined, symbol: undefined`,
};

const declarations = `import type { GrammarOptions } from '../parser.js';
import type { ExternalItem } from '../nodes.js';
export declare const terminals: readonly string[];
export declare function parse(input: ''): (input: string, options: GrammarOptions) => ExternalItem[];
`;

function tokenPlugin(peggy, terminals) {
  const mapLiterals = peggy.compiler.visitor.build({
    literal(node) {
      if (node.value === '') return;
      if (!terminals.includes(node.value)) terminals.push(node.value);
      node.value = String.fromCharCode(terminals.indexOf(node.value));
    },
  });
  return { use: (config) => config.passes.transform.unshift((ast) => mapLiterals(ast)) };
}

export async function generateParser() {
  // The file with the start rule and the initializer must come first.
  const names = new Set(['unit.peggy', ...readdirSync(grammarFolder).sort()]);
  const sources = [...names]
    .filter((name) => name.endsWith('.peggy'))
    .map((name) => ({ source: `grammar/${name}`, text: readFileSync(new URL(name, grammarFolder), 'utf8') }));
  const hash = createHash('sha256')
    .update(JSON.stringify(sources))
    .update(readFileSync(fileURLToPath(import.meta.url)));
  const stamp = `// Generated from grammar/ (${hash.digest('hex')}). Do not edit.\n`;
  const output = new URL('parser.js', outputFolder);
  if (existsSync(output) && readFileSync(output, 'utf8').startsWith(stamp)) return;

  const { default: peggy } = await import('peggy');
  const terminals = ['<other>'];
  let code;
  try {
    code = peggy.generate(sources, { output: 'source', format: 'es', plugins: [tokenPlugin(peggy, terminals)] });
  } catch (error) {
    throw typeof error.format === 'function' ? new Error(error.format(sources)) : error;
  }
  code = code.replace(/\.\.\.(NODE|EXPRESSION)\b/g, (_, name) => spreads[name]);
  mkdirSync(outputFolder, { recursive: true });
  writeFileSync(new URL('parser.d.ts', outputFolder), declarations);
  writeFileSync(output, `${stamp}${code}\nexport const terminals = ${JSON.stringify(terminals)};\n`);
}
