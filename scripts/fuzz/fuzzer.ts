// Feeds mutated fixtures to the lexer, the preprocessor and the parser. Each must give a result or a located diagnostic.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import glob from 'fast-glob';
import { lexFile } from '../../src/preprocess/lexer.js';
import { preprocess } from '../../src/preprocess/preprocessor.js';
import { hasErrors } from '../../src/source/diagnostic.js';
import { dialectOf, SourceFile } from '../../src/source/file.js';
import { packageRoot } from '../../src/source/package-root.js';
import { SourceStore } from '../../src/source/store.js';
import { parse } from '../../src/syntax/parser.js';
import { mutate, seededRandom } from './mutate.js';

export interface Input {
  readonly name: string;
  readonly text: string;
}

export type Verdict = 'parsed' | 'syntax error' | 'preprocessing error';

const largestSample = 8000;
const disk = new SourceStore();

export function loadSamples(): Input[] {
  const paths = glob.sync('{fixtures,examples}/**/*.{c,h,cfa,hfa}', { cwd: packageRoot }).sort();
  const samples = paths.map((path) => ({
    name: `input${extname(path)}`,
    text: readFileSync(join(packageRoot, path), 'latin1'),
  }));
  return samples.filter(({ text }) => text.length <= largestSample);
}

/** Most inputs lose their includes, since the time would go into reading the same headers again and again. */
export function inputFor(seed: number, samples: readonly Input[]): Input {
  const random = seededRandom(seed);
  const [{ name, text }, donor] = [samples[random(samples.length)], samples[random(samples.length)]];
  const original = random(20) === 0 ? text : text.replace(/^#include.*/gm, '');
  return { name: random(8) === 0 ? donor.name : name, text: mutate(original, donor.text, random) };
}

/** Throws if the front end crashes or breaks a promise. */
export function check({ name, text }: Input): Verdict {
  const store = new SourceStore(disk);
  const file = store.add(new SourceFile(`/fuzz/${name}`, `/fuzz/${name}`, text, false));
  let position = 0;
  for (const { start, end } of lexFile(file, dialectOf(name))) {
    assert.ok(start < end && end <= text.length && end >= position, 'tokens lie in the file, in order');
    position = end;
  }
  const unit = preprocess(file, { flags: [] }, store);
  assert.equal(unit.tokens.at(-1)?.kind, 'end');
  const { diagnostics } = parse(unit);
  for (const { span, message } of [...unit.diagnostics, ...diagnostics]) {
    assert.ok(span && span.start <= span.end && span.end <= span.file.text.length, `"${message}" has a place`);
  }
  if (hasErrors(unit.diagnostics)) return 'preprocessing error';
  return hasErrors(diagnostics) ? 'syntax error' : 'parsed';
}
