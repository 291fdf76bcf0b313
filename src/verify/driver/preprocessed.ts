// What `-E` and the `-M` options write.
import { writtenAt } from '../../preprocess/token.js';
import type { PreprocessedUnit } from '../../preprocess/unit.js';
import { toByteText, type SourceFile } from '../../source/file.js';
import { displayPath } from '../../source/format-diagnostic.js';
import { runtimeFolder } from '../../source/package-root.js';
import { hasOption, valuesOf, type Invocation } from './arguments.js';

/** Byte text, without the prelude, which every compilation reads anew. */
export function preprocessedText({ tokens }: PreprocessedUnit, withLineMarkers: boolean): string {
  const parts: string[] = [];
  let file: SourceFile | undefined;
  let line = 0;
  let previous = tokens[0];
  for (const token of tokens) {
    const place = writtenAt(token);
    if (token.kind === 'end' || place.file.realPath === `${runtimeFolder}/prelude.hfa`) continue;
    const ownLine = place.file.lineAt(place.start);
    if (place.file !== file || ownLine > line) {
      const isNext = place.file === file && ownLine === line + 1;
      [file, line] = [place.file, ownLine];
      parts.push(isNext || !withLineMarkers ? '\n' : `\n# ${line} ${JSON.stringify(toByteText(file.path))}\n`);
    } else if (token.hasSpaceBefore || token.file !== previous.file || token.start !== previous.end) parts.push(' ');
    parts.push(token.kind === 'pragma' ? `\n#pragma ${token.text}\n` : token.text);
    previous = token;
  }
  return `${parts.join('').trimStart()}\n`;
}

/** A rule for make that says which files `object` depends on. */
export function dependencyRule(unit: PreprocessedUnit, object: string, invocation: Invocation): string {
  const listsSystemHeaders = !hasOption(invocation, '-MM', '-MMD');
  const headers = unit.files
    .filter((file) => file !== unit.file && (listsSystemHeaders || !file.isSystem))
    .map(({ path }) => quoteForMake(displayPath(path)));
  const named = [...valuesOf(invocation, '-MT'), ...valuesOf(invocation, '-MQ').map(quoteForMake)];
  const targets = named.length > 0 ? named.join(' ') : quoteForMake(object);
  const phony = hasOption(invocation, '-MP') ? headers.map((header) => `${header}:\n`) : [];
  return `${targets}: ${[quoteForMake(unit.file.path), ...headers].join(' \\\n ')}\n${phony.join('')}`;
}

function quoteForMake(path: string): string {
  return path.replace(/[ \t#]/g, '\\$&').replaceAll('$', '$$$$');
}
