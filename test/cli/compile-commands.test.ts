import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import type { Report } from '../../src/cli/reports/report.js';
import { Sandbox } from '../support/sandbox.js';

test('a database gives the files and all their flags, and the rest is listed as skipped', (context) => {
  const box = new Sandbox(context, {
    'cfg.h': 'typedef int with;\n',
    'a.c':
      'with n = W;\n#if W == 8\nchar *narrow = (void *)&n;\n#else\nlong *wide = (void *)&n;\n#endif\nint main(void) { return 0; }\n',
    'unbuilt.c': '#include "unbuilt.h"\nnot even C',
    'unbuilt.h': '',
    'start.S': '',
  });
  const entries = [
    ...[8, 16].map((width) => ({
      file: '../a.c',
      command: `ccache gcc -std=c89 -include ../cfg.h -DW=${width} -c ../a.c`,
    })),
    { file: '../start.S', command: 'gcc -c ../start.S' },
  ];
  box.write({
    'build/compile_commands.json': JSON.stringify(entries.map((entry) => ({ directory: box.path('build'), ...entry }))),
  });

  const report = JSON.parse(box.succeed(['-p', 'build', '--replace', '--verify', '--report', 'json']).stdout) as Report;
  assert.deepEqual(
    report.skipped.map(({ file }) => file),
    ['start.S', 'unbuilt.c', 'unbuilt.h'],
  );
  assert.deepEqual([report.verification?.programs, report.manualEdits, report.uncheckedBranches], [2, [], []]);
  assert.deepEqual(report.buildCommands, ['cfa-migrate cc -std=gnu89 -includecfg.hfa -DW=8 a.cfa -o a -lm']);
  assert.deepEqual(box.list(), [
    'a.cfa',
    'build/compile_commands.json',
    'cfg.hfa',
    'start.S',
    'unbuilt.c',
    'unbuilt.h',
  ]);
});

test('a listed file is migrated though git ignores it, and so is a C file that it includes', (context) => {
  const box = new Sandbox(context, {
    '.gitignore': 'made.c\n',
    'made.c': '#include "part.c"\nint main(void) { return *first(0); }\n',
    'part.c': 'static int *first(void *items) { return items; }\n',
  });
  const entry = { directory: box.root, file: 'made.c', arguments: ['cc', '-c', 'made.c'] };
  writeFileSync(box.path('compile_commands.json'), JSON.stringify([entry]));
  assert.equal(box.run(['-p', '.', '--only', 'compat/*']).status, 0);
  assert.match(readFileSync(box.path('made.cfa'), 'utf8'), /"part\.cfa"/);
  assert.match(readFileSync(box.path('part.cfa'), 'utf8'), /\(int \*\)items/);
});
