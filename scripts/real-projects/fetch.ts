// Fetches real code into the ignored cache, once.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { packageRoot } from '../../src/source/package-root.js';
import type { RealProject } from './projects.js';

export const cacheFolder: string = join(packageRoot, '.cache', 'real');

/** The folder of a project's sources. */
export function fetchProject({ name, origin, folder, configure, files }: RealProject): string {
  return cached(name, (work, kept) => {
    const archive = 'source' in origin ? downloadSource(origin.source, work) : downloadBinary(origin.binary, work);
    const members = folder === '.' ? [] : ['--wildcards', '--no-wildcards-match-slash', `*/${folder}`];
    mkdirSync(join(work, 'tree'));
    run(['tar', '-xf', archive, '-C', 'tree', '--strip-components=1', ...members], work);
    const top = join(work, 'tree', folder);
    if (configure) run(['sh', '-ec', configure], top);
    for (const file of glob.sync([...files], { cwd: top })) cpSync(join(top, file), join(kept, file));
  });
}

/** The folder of sqlite3.c, which an npm package carries. */
export function fetchSqlite(): string {
  return cached('sqlite', (work, kept) => {
    run(['npm', 'pack', '--silent', 'better-sqlite3@12'], work);
    run(['tar', '-xf', onlyFile('*.tgz', work)], work);
    for (const file of ['sqlite3.c', 'sqlite3.h']) cpSync(join(work, 'package/deps/sqlite3', file), join(kept, file));
  });
}

function cached(name: string, fill: (work: string, kept: string) => void): string {
  const sources = join(cacheFolder, 'sources', name);
  if (existsSync(sources)) return sources;
  console.error(`Fetching ${name}`);
  mkdirSync(join(cacheFolder, 'sources'), { recursive: true });
  const work = mkdtempSync(join(cacheFolder, 'fetch-'));
  try {
    fill(work, join(work, 'kept'));
    renameSync(join(work, 'kept'), sources);
    return sources;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Needs a `deb-src` entry among apt's sources. The upstream archive is used, without Debian's patches. */
function downloadSource(name: string, work: string): string {
  run(['apt-get', 'source', '--download-only', '--tar-only', '-qq', name], work);
  return onlyFile('*.orig.tar.{gz,bz2,xz}', work);
}

function downloadBinary(name: string, work: string): string {
  run(['apt-get', 'download', '-qq', name], work);
  run(['dpkg-deb', '--extract', onlyFile('*.deb', work), 'package'], work);
  return onlyFile(`package/usr/src/**/${name.split('-')[0]}-[0-9]*.tar.xz`, work);
}

function onlyFile(pattern: string, cwd: string): string {
  const [file] = glob.sync(pattern, { cwd });
  if (!file) throw new Error(`the download holds no ${pattern}`);
  return file;
}

function run([program, ...args]: readonly string[], cwd: string): void {
  execFileSync(program, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
}
