// Changes many files so that a crash at any moment loses nothing.
//
// The new texts are first written to a staging folder and flushed. Then a journal of what is to be done appears there,
// in one rename. Only then are the files renamed into place, and last the originals are removed. A run that finds a
// staging folder without a journal throws it away, as nothing has changed yet. With a journal, it does the steps that
// are left. So every source is always there, whole, as its old or its new file.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { DiagnosticError } from '../source/diagnostic.js';
import { displayPath } from '../source/format-diagnostic.js';
import { causeOf, errorCodeOf, errorDiagnostic } from './errors.js';
import { entryAt, inRealFolder, isInside } from './paths.js';

/** A file with its bytes as text, or a link with its target as text. */
export interface Content {
  readonly path: string;
  readonly text: string;
  readonly isLink?: boolean;
  readonly mode?: number;
}

/** Where a run may write. It keeps its lock and its journal in the first folder. */
export type Territory = readonly string[];

/** Paths are relative to the journal's folder. `found` is the digest of what stood there when the run was planned. */
interface Journal {
  readonly writes: readonly { readonly path: string; readonly found: string }[];
  readonly removals: readonly { readonly path: string; readonly found: string }[];
}

const stagingOf = (territory: Territory): string => join(territory[0], '.cfa-migrate-staging');
const journalOf = (territory: Territory): string => join(stagingOf(territory), 'journal.json');

/** What is at `path` now, without following a link. */
export function contentAt(path: string): Content | undefined {
  const entry = entryAt(path);
  if (entry?.isSymbolicLink()) return { path, text: fs.readlinkSync(path, 'latin1'), isLink: true };
  return entry?.isFile() ? { path, text: fs.readFileSync(path, 'latin1'), mode: entry.mode & 0o777 } : undefined;
}

export function isInTerritory(territory: Territory, path: string): boolean {
  const real = inRealFolder(path);
  return territory.some((folder) => isInside(folder, real));
}

export function hasUnfinishedRun(territory: Territory): boolean {
  return fs.existsSync(journalOf(territory));
}

/** The caller holds the lock. */
export function commit(territory: Territory, writes: readonly Content[], removals: readonly string[]): void {
  if (writes.length + removals.length === 0) return;
  const staging = stagingOf(territory);
  const step = (path: string): Journal['writes'][number] => ({
    path: relative(territory[0], path),
    found: digestAt(path),
  });
  let current = territory[0];
  try {
    fs.mkdirSync(staging);
    writes.forEach((content, index) => {
      current = content.path;
      createFile({ ...content, path: join(staging, String(index)) });
    });
    const journal: Journal = { writes: writes.map(({ path }) => step(path)), removals: removals.map(step) };
    const draft = join(staging, 'draft.json');
    createFile({ path: draft, text: Buffer.from(JSON.stringify(journal)).toString('latin1') });
    fs.renameSync(draft, journalOf(territory));
  } catch (error) {
    fs.rmSync(staging, { recursive: true, force: true });
    const message = `cannot write ${displayPath(current)}: ${causeOf(error)}`;
    throw new DiagnosticError(errorDiagnostic('write-failed', message, 'no file was changed'));
  }
  finishRun(territory);
}

/** Does what is left of the last commit, and tells whether there was one. The caller holds the lock. */
export function finishRun(territory: Territory): boolean {
  const isUnfinished = hasUnfinishedRun(territory);
  if (isUnfinished) {
    try {
      replay(territory, JSON.parse(fs.readFileSync(journalOf(territory), 'utf8')) as Journal);
    } catch (error) {
      const notes = [
        'every source is whole, as its old or its new file; run the command again to finish',
        `to start afresh instead, remove ${displayPath(stagingOf(territory))}`,
      ];
      const message = `cannot finish writing: ${error instanceof Error ? error.message : String(error)}`;
      throw new DiagnosticError(errorDiagnostic('write-failed', message, ...notes));
    }
  }
  fs.rmSync(stagingOf(territory), { recursive: true, force: true });
  return isUnfinished;
}

function replay(territory: Territory, journal: Journal): void {
  const locate = ({ path, found }: Journal['writes'][number]): string => {
    const absolute = resolve(territory[0], path);
    if (!isInTerritory(territory, absolute)) throw new Error(`${displayPath(absolute)} is outside the chosen folders`);
    if (entryAt(absolute) && digestAt(absolute) !== found) throw new Error(`${displayPath(absolute)} has changed`);
    return absolute;
  };
  journal.writes.forEach((write, index) => {
    const staged = join(stagingOf(territory), String(index));
    if (entryAt(staged)) move(staged, locate(write));
  });
  for (const removal of journal.removals) fs.rmSync(locate(removal), { force: true });
}

function move(from: string, to: string): void {
  fs.mkdirSync(dirname(to), { recursive: true });
  try {
    fs.renameSync(from, to);
  } catch (error) {
    const content = errorCodeOf(error) === 'EXDEV' && contentAt(from);
    if (!content) throw error;
    const nearby = join(dirname(to), '.cfa-migrate-moving');
    fs.rmSync(nearby, { force: true });
    createFile({ ...content, path: nearby });
    fs.renameSync(nearby, to);
    fs.rmSync(from);
  }
}

export function createFile({ path, text, isLink, mode }: Content): void {
  const bytes = Buffer.from(text, 'latin1');
  if (isLink) return fs.symlinkSync(bytes, path);
  fs.writeFileSync(path, bytes, { flag: 'wx', flush: true, mode });
  if (mode !== undefined) fs.chmodSync(path, mode);
}

function digestAt(path: string): string {
  const content = contentAt(path);
  return content ? createHash('sha256').update(content.text, 'latin1').digest('hex') : 'absent';
}
