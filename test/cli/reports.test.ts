import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Ajv } from 'ajv';
import { packageRoot } from '../../src/source/package-root.js';
import { markCodemod } from '../support/codemods.js';
import { Sandbox } from '../support/sandbox.js';

const hostile = '</script><script>document.title = "broken"</script><img src=x>';
const files = {
  'a b.c': `void f(int);\nvoid g(void) {\n  f(1); /* ${hostile} */\n  f(2);\n}\n`,
  'other.c': 'int with;\n',
  'marks.ts': markCodemod({ 'f(1)': 'f(10)', 'f(2)': '' }),
};
const args = ['.', '-t', 'marks.ts', '--dry-run'];

test('the text report has each change and refusal at its place', (context) => {
  const { stdout } = new Sandbox(context, files).succeed([...args, '--report', 'text']);
  assert.match(stdout, /^a b\.c:3:3: replace f\(1\) \[mine\/marks, /m);
  assert.match(stdout, /^Refused: mine\/marks, not-today \(1\)\na b\.c:4:3: leaves f\(2\)$/m);
});

test('the SARIF report is valid against the schema, for errors too', (context) => {
  const schema = JSON.parse(readFileSync(join(packageRoot, 'fixtures/sarif/sarif-2.1.0.json'), 'utf8')) as object;
  const formats = { uri: /^[a-z]+:\S+$/, 'uri-reference': /^[\w%./:~!*'()-]+$/, 'date-time': true as const };
  // The schema is of draft 4, but uses nothing that differs in Ajv's draft apart from these two keys.
  const current = Object.fromEntries(Object.entries(schema).filter(([key]) => key !== '$schema' && key !== 'id'));
  const validate = new Ajv({ strict: false, unicodeRegExp: false, formats }).compile(current);
  const box = new Sandbox(context, files);
  const levels = (): string[] => {
    const log = JSON.parse(box.run([...args, '--report', 'sarif']).stdout) as {
      runs: { results: { level: string }[] }[];
    };
    assert.ok(validate(log), JSON.stringify(validate.errors));
    return [...new Set(log.runs[0].results.map(({ level }) => level))];
  };
  assert.deepEqual(levels(), ['note', 'none']);
  box.write({ 'bad.c': 'int = ;' });
  assert.deepEqual(levels(), ['error']);
});

test('the HTML report loads nothing, and escapes source text', (context) => {
  const box = new Sandbox(context, files);
  box.succeed([...args, '--report-file', 'report.html']);
  const page = box.read('report.html');
  assert.equal(page.match(/<script/g)?.length, 1);
  assert.doesNotMatch(page, /<img|<link|href="[^#]/);
  assert.match(page, /&#60;\/script&#62;/);
});
