// `cc` and `translate` as make and a user call them.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { splitWords } from '../../src/project/shell-words.js';
import { packageRoot } from '../../src/source/package-root.js';
import { withScratchFolder } from '../../src/verify/driver/gcc.js';
import { runProcess, type Outcome } from '../../src/verify/processes.js';

const tool = [process.execPath, join(packageRoot, 'bin', 'cfa-migrate.js')];

interface Workspace {
  readonly folder: string;
  run(...words: string[]): Promise<Outcome>;
  /** Gives standard output. */
  succeed(...words: string[]): Promise<string>;
}

function inFolder(files: Record<string, string>, action: (workspace: Workspace) => Promise<void>): Promise<void> {
  return withScratchFolder((folder) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const run = (...words: string[]): Promise<Outcome> => runProcess(words, folder);
    const succeed = async (...words: string[]): Promise<string> => {
      const { status, stdout, stderr } = await run(...words);
      assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
      return stdout;
    };
    return action({ folder, run, succeed });
  });
}

const project = {
  'shared.hfa': 'inline int twice( int n ) { return 2 * n; }\nint other();\nextern "C" int plain( void );\n',
  'main.cfa': '#include "shared.hfa"\nint main() { printf( "%d\\n", twice( BASE ) + other() + plain() ); }\n',
  'other.cfa': '#include "shared.hfa"\nint other() { return twice( 10 ); }\n',
  'plain.c': 'int plain(void) { return 100; }\n',
};

const hello = { 'hello.cfa': '#include <fstream.hfa>\nint main() { sout | "hello" | 3; }\n' };

describe('cc', { concurrency: 2 }, () => {
  it('links Cforall, C and objects, with an inline function in two units', () =>
    inFolder(project, async ({ folder, succeed }) => {
      await succeed(...tool, 'cc', '-c', '-O2', '-MMD', '-MP', 'other.cfa', 'plain.c');
      assert.equal(readFileSync(join(folder, 'other.d'), 'utf8'), 'other.o: other.cfa \\\n shared.hfa\nshared.hfa:\n');
      await succeed(
        ...tool,
        'cc',
        '-g',
        '-Wall',
        '-Werror',
        '-D',
        'BASE=2',
        'main.cfa',
        'other.o',
        'plain.o',
        '-oprogram',
      );
      assert.equal(await succeed('./program'), '124\n');
    }));

  it('finds the library that a bare object needs, from two calls at once', () =>
    inFolder(hello, async ({ folder, succeed }) => {
      await succeed(...tool, 'cc', '-c', 'hello.cfa');
      const cold = ['env', `XDG_CACHE_HOME=${join(folder, 'cache')}`, ...tool, 'cc', 'hello.o', '-o'];
      await Promise.all([succeed(...cold, 'first'), succeed(...cold, 'second')]);
      assert.equal((await succeed('./first')) + (await succeed('./second')), 'hello 3\nhello 3\n');
    }));

  it('builds the library afresh when the cache cannot be written', () =>
    inFolder({ ...hello, 'not-a-folder': '' }, async ({ folder, succeed }) => {
      await succeed('env', `XDG_CACHE_HOME=${join(folder, 'not-a-folder')}`, ...tool, 'cc', 'hello.cfa');
      assert.equal(await succeed('./a.out'), 'hello 3\n');
    }));

  it('preprocesses', () =>
    inFolder(project, async ({ succeed }) => {
      assert.match(
        await succeed(...tool, 'cc', '-E', '-DBASE=41', 'main.cfa'),
        /# 2 "main.cfa"\nint main.*twice\( 41 \)/,
      );
    }));

  it('reports the errors of every file and leaves no output', () =>
    inFolder({ 'a.cfa': 'int a = x;\n', 'b.cfa': '\nint b = ;\n' }, async ({ folder, run }) => {
      const { status, stderr } = await run(...tool, 'cc', 'a.cfa', 'b.cfa');
      assert.equal(status, 1);
      assert.match(stderr, /a\.cfa:1:9: error[^]*b\.cfa:2:9: error/);
      assert.deepEqual(readdirSync(folder).sort(), ['a.cfa', 'b.cfa']);
    }));

  it('refuses to write over its input', () =>
    inFolder(project, async ({ folder, run }) => {
      assert.equal((await run(...tool, 'cc', '-c', 'other.cfa', '-o', './other.cfa')).status, 2);
      assert.equal(readFileSync(join(folder, 'other.cfa'), 'utf8'), project['other.cfa']);
    }));
});

describe('translate', () => {
  it('gives the command that builds its output', () =>
    inFolder(hello, async ({ run, succeed }) => {
      const { stderr } = await run(...tool, 'translate', 'hello.cfa', '-o', 'hello.c');
      await succeed(...splitWords(stderr.replace('Build with:', '')));
      assert.equal(await succeed('./a.out'), 'hello 3\n');
    }));
});
