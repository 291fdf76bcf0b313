import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Sandbox } from '../support/sandbox.js';

test('translating on several threads gives the same files and messages, in the same order', (context) => {
  // Only large inputs are worth a second thread.
  const padding = `/*${' '.repeat(100_000)}*/\n`;
  const names = Array.from({ length: 40 }, (_, index) => `unit${index}.cfa`);
  const textOf = (index: number): string => `${padding}int f${index}() { return ${index % 9 ? index : 'missing'}; }\n`;
  const box = new Sandbox(context, Object.fromEntries(names.map((name, index) => [name, textOf(index)])));
  const [one, three] = ['1', '3'].map((jobs) => {
    const { status, stderr } = box.run(['translate', '--jobs', jobs, '--out', jobs, ...names]);
    const sound = names.filter((_, index) => index % 9);
    return { status, stderr, texts: sound.map((name) => readFileSync(box.path(`${jobs}/${name}.c`), 'utf8')) };
  });
  assert.equal(one.stderr.match(/error: 'missing'/g)?.length, 5);
  assert.deepEqual(three, one);
});
