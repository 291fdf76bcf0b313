import { errorDiagnostic, UsageError } from '../../project/errors.js';
import { realPathOf } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import type { MigrationResult } from '../../rewrite/migration.js';
import { renameCodemod } from '../../rewrite/rename.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { toByteText, toDisplayText, type SourceFile } from '../../source/file.js';
import type { Options } from '../options.js';
import { checkReportOptions, present } from '../present.js';
import { runSession } from '../session.js';
import { settingsOf } from '../settings.js';

export interface RenameOptions extends Options {
  /** `file:line` or `file:line:column`. */
  readonly at?: string;
}

export async function renameCommand(
  oldName: string,
  newName: string,
  paths: readonly string[],
  given: RenameOptions,
): Promise<number> {
  if (!/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(newName)) throw new UsageError(`'${newName}' is not an identifier`);
  const options = { ...given, keepC: true };
  checkReportOptions(options);
  const [from, to] = [oldName, newName].map(toByteText);
  const session = await runSession({
    settings: await settingsOf(paths, options, ['.']),
    options,
    isInPlace: true,
    codemodsFor: (project) => [renameCodemod({ from, to, at: given.at ? locate(given.at, from, project) : undefined })],
    faultsOf: (result) => faultsOf(result, oldName),
  });
  return present(session, options);
}

/** Without a column, the name's first occurrence on the line. */
function locate(place: string, name: string, project: Project): { file: SourceFile; offset: number } {
  const [, path, line, column] = /^(.+?):([1-9]\d*)(?::([1-9]\d*))?$/.exec(place) ?? [];
  if (!path) throw new UsageError(`--at needs FILE:LINE or FILE:LINE:COLUMN, not '${place}'`);
  const file = [...project.locations.keys()].find(({ realPath }) => realPath === realPathOf(path));
  if (!file) throw new UsageError(`--at names ${path}, which is not among the inputs`);

  const start = file.lineStart(Number(line));
  const text = file.text.slice(start, file.lineStart(Number(line) + 1));
  const covers = (offset: number): boolean => {
    const first = file.positionAt(offset).column;
    return !column || (first <= Number(column) && Number(column) <= first + toDisplayText(name).length);
  };
  const word = [...text.matchAll(/[\w$\x80-\xff]+/g)].find((match) => match[0] === name && covers(start + match.index));
  if (!word) throw new UsageError(`there is no '${toDisplayText(name)}' at ${place}`);
  return { file, offset: start + word.index };
}

/** A renaming is all or nothing, so a refusal is an error here. */
function faultsOf({ changes, refusals }: MigrationResult, name: string): Diagnostic[] {
  if (changes.length + refusals.length === 0)
    return [errorDiagnostic('no-such-symbol', `found no symbol '${name}' to rename`)];
  return refusals.map(({ reason, message, span, blocker }) => ({
    ...errorDiagnostic(reason, `cannot rename: ${message}`),
    span,
    notes: blocker ? [{ message: 'because of this', span: blocker }] : [],
  }));
}
