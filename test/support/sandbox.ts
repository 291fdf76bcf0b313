// A temporary folder of files, and the command line run inside it.
import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import type { TestContext } from 'node:test';
import { packageRoot } from '../../src/source/package-root.js';

export const binPath: string = join(packageRoot, 'bin', 'cfa-migrate.js');

/** Texts are byte text. */
export type Files = Readonly<Record<string, string | { readonly link: string }>>;

export interface Run {
  readonly status: number | null;
  /** Byte text, as a patch is. */
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  readonly input?: string;
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export class Sandbox {
  readonly root: string = realpathSync(mkdtempSync(join(tmpdir(), 'cfa-migrate-test-')));

  constructor(context: TestContext, files: Files = {}) {
    context.after(() => rmSync(this.root, { recursive: true, force: true }));
    this.write(files);
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(files: Files): void {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      if (typeof content === 'string') writeFileSync(this.path(name), content, 'latin1');
      else symlinkSync(content.link, this.path(name));
    }
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'latin1');
  }

  /** The files and links below a folder, sorted. */
  list(folder: string = '.'): string[] {
    const below = (path: string): string[] =>
      readdirSync(path, { withFileTypes: true })
        .filter(({ name }) => name !== '.git')
        .flatMap((entry) => (entry.isDirectory() ? below(join(path, entry.name)) : [join(path, entry.name)]));
    return below(this.path(folder))
      .map((path) => relative(this.path(folder), path))
      .sort();
  }

  exec([program, ...args]: readonly string[], { input = '', cwd = '.', env }: RunOptions = {}): Run {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd: this.path(cwd),
      input: Buffer.from(input, 'latin1'),
      env: { ...process.env, NO_COLOR: '1', ...env },
    });
    return { status, stdout: stdout.toString('latin1'), stderr: stderr.toString() };
  }

  run(args: readonly string[], options?: RunOptions): Run {
    return this.exec([process.execPath, binPath, ...args], options);
  }

  /** Throws with the tool's messages unless it exits with 0. */
  succeed(args: readonly string[], options?: RunOptions): Run {
    const run = this.run(args, options);
    if (run.status !== 0) throw new Error(`cfa-migrate ${args.join(' ')} exited with ${run.status}:\n${run.stderr}`);
    return run;
  }
}
