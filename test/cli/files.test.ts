// What ends up on disk.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { chmodSync, readlinkSync, statSync } from 'node:fs';
import { test } from 'node:test';
import { promisify } from 'node:util';
import type { Report } from '../../src/cli/reports/report.js';
import { binPath, Sandbox } from '../support/sandbox.js';

const program = {
  'src/main.c': '#include "util.h"\nint main(void) { int with = twice(2); return with - 4; }\n',
  'src/util.c': '#include "util.h"\nint twice(int n) { return 2 * n; }\n',
  'src/util.h': 'int twice(int n);\n',
};
const results = ['main.cfa', 'util.cfa', 'util.hfa'];
const originals = ['main.c', 'util.c', 'util.h'];

test('results go beside the originals, and a second run finds them up to date', (context) => {
  const box = new Sandbox(context, program);
  assert.equal(box.run(['src', '--check']).status, 1);
  assert.match(box.succeed(['src']).stdout, /3 written[^]*cfa-migrate cc src\/main\.cfa src\/util\.cfa -o main/);
  assert.deepEqual(box.list('src'), [...originals, ...results].sort());
  assert.equal(box.read('src/main.c'), program['src/main.c']);

  const written = statSync(box.path('src/main.cfa'));
  assert.match(box.succeed(['src']).stdout, /Nothing to change/);
  assert.equal(statSync(box.path('src/main.cfa')).ino, written.ino);
  box.succeed(['src', '--check']);
});

test('one file in the way stops all writing, until --force', (context) => {
  const box = new Sandbox(context, { ...program, 'src/util.cfa': 'mine' });
  const refused = box.run(['src', '--replace']);
  assert.equal(refused.status, 1);
  assert.match(refused.stderr, /src\/util\.cfa: it exists with other content; --force/);
  assert.deepEqual(box.list('src'), [...originals, 'util.cfa'].sort());
  box.succeed(['src', '--replace', '--force']);
  assert.deepEqual(box.list('src'), results);
});

test('a dry run writes nothing, and its diff gives the bytes of a real run', (context) => {
  const odd = '\xef\xbb\xbf/* \xe9 */\r\n#include "util.h"\r\n\fint choose;';
  const box = new Sandbox(context, { ...program, 'src/é $(x).c': odd });
  const before = box.list();
  const input = box.succeed(['src', '--dry-run']).stdout;
  assert.deepEqual(box.list(), before);

  box.succeed(['src', '--out', 'out']);
  assert.equal(box.exec(['git', 'apply'], { input }).status, 0);
  assert.deepEqual(box.list('src'), box.list('out'));
  for (const name of box.list('out')) assert.equal(box.read(`src/${name}`), box.read(`out/${name}`));
  assert.equal(box.succeed(['src', '--dry-run']).stdout, '');
});

test('--out holds every included file, even one from above, and nothing lands outside it', (context) => {
  const box = new Sandbox(context, {
    'p/src/a.c': '#include "../inc/u.h"\n#ifdef OFF\n#include "off.def"\n#endif\nint t[] = {\n#include "t.inc"\n};\n',
    'p/src/t.inc': '1, 2\n',
    'p/src/off.def': '',
    'p/src/unused.txt': '',
    'p/inc/u.h': '#define U 1\n',
  });
  const before = box.list();
  box.succeed(['p/src', '--out', 'deep/out', '--verify']);
  const tree = ['inc/u.h', 'src/a.cfa', 'src/off.def', 'src/t.inc'];
  assert.deepEqual(box.list(), [...tree.map((name) => `deep/out/${name}`), ...before]);
});

test('--out among the sources is not read back, and a link in it is not followed', (context) => {
  const box = new Sandbox(context, {
    'a.c': 'int a;\n',
    'sub/b.c': 'int b;\n',
    'keep/note': '',
    'trap/sub': { link: '../keep' },
  });
  assert.match(box.run(['.', '--out', 'trap']).stderr, /outside the chosen folder/);
  assert.deepEqual(box.list('keep'), ['note']);
  box.succeed(['.', '--out', 'out']);
  assert.match(box.succeed(['.', '--out', 'out']).stdout, /Nothing to change in 2 files/);
});

test('a link stays a link, and a target outside the project is never touched', (context) => {
  const box = new Sandbox(context, {
    'src/real/a.c': 'int with;\n',
    'src/a.c': { link: 'real/a.c' },
    'vendor/b.c': 'int choose;\n',
    'src/b.c': { link: '../vendor/b.c' },
  });
  box.succeed(['src', '--replace']);
  assert.deepEqual(box.list(), ['src/a.cfa', 'src/b.cfa', 'src/real/a.cfa', 'vendor/b.c']);
  assert.equal(readlinkSync(box.path('src/a.cfa')), 'real/a.cfa');
  assert.equal(box.read('vendor/b.c'), 'int choose;\n');
});

test('results keep the modes of their originals', (context) => {
  const box = new Sandbox(context, program);
  const modes = [0o755, 0o600, 0o444];
  originals.forEach((name, index) => chmodSync(box.path(`src/${name}`), modes[index]));
  box.succeed(['src']);
  assert.deepEqual(
    results.map((name) => statSync(box.path(`src/${name}`)).mode & 0o777),
    modes,
  );
});

test('--replace keeps a public header for the C that still includes it', (context) => {
  const box = new Sandbox(context, program);
  box.succeed(['src', '--replace', '--public', 'util.h']);
  assert.deepEqual(box.list('src'), [...results, 'util.h'].sort());
  box.succeed(['src', '--check', '--public', 'util.h']);
});

test('a source that changes during the run stops it', (context) => {
  const meddler = `import { writeFileSync } from 'node:fs'; export default () => writeFileSync('src/util.c', 'int edited;');`;
  const box = new Sandbox(context, { ...program, 'meddle.js': meddler });
  assert.match(box.run(['src', '--replace', '-t', 'meddle.js']).stderr, /src\/util\.c changed while/);
  assert.deepEqual(box.list('src'), originals);
});

test('a run killed while it removes the originals is finished by the next', (context) => {
  const killer = `const fs = require('fs'), { rmSync } = fs;
    fs.rmSync = (path, options) => path.endsWith('util.c') ? process.kill(process.pid, 'SIGKILL') : rmSync(path, options);`;
  const box = new Sandbox(context, { ...program, 'kill.cjs': killer });
  assert.equal(box.exec([process.execPath, '--require', './kill.cjs', binPath, 'src', '--replace']).status, null);
  assert.ok(!box.list('src').includes('main.c') && box.list('src').includes('util.c'));
  box.succeed([...Object.keys(program), '--replace']);
  assert.deepEqual(box.list('src'), results);
});

test('runs at the same time leave one whole result', async (context) => {
  const box = new Sandbox(context, program);
  const replace = () => promisify(execFile)(process.execPath, [binPath, 'src', '--replace'], { cwd: box.root });
  await Promise.all([replace(), replace(), replace()]);
  assert.deepEqual(box.list('src'), results);
});

test('a report does not alter the action, and its counts match the disk', (context) => {
  const box = new Sandbox(context, program);
  const report = (...args: string[]): Report =>
    JSON.parse(box.succeed(['src', '--report', 'json', ...args]).stdout) as Report;
  const preview = report('--dry-run');
  assert.deepEqual([preview.version, preview.summary.filesWritten, preview.summary.filesToChange], [1, 0, 3]);
  assert.deepEqual(box.list('src'), originals);
  const { summary, files } = report('--replace');
  assert.deepEqual([summary.filesWritten, summary.filesRemoved], [3, 3]);
  assert.deepEqual(
    files.map(({ output }) => output),
    box.list(),
  );
});

test('parse --print gives back a header that only makes sense where it is included', (context) => {
  const table = '/* rows */\r\nROW(1), ROW(2)\r\n';
  const box = new Sandbox(context, {
    'rows.h': table,
    'a.c': '#define ROW(n) n\nint t[] = {\n#include "rows.h"\n};\n',
  });
  const { status, stdout } = box.run(['parse', '--print', 'rows.h']);
  assert.deepEqual([status, stdout], [0, table]);
});
