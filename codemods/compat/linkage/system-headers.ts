import { directivesOf, wrappedHeaders } from 'cfa-migrate';
import type { Context, Directive, SourceFile } from 'cfa-migrate';
import { compatCodemod, lineEndAfter, lineStartBefore } from '../support.js';
import { cFilesOf } from '../tokens/source-text.js';

export const systemHeaders = compatCodemod({
  name: 'compat/system-headers',
  description: 'Puts `extern "C"` around the C headers that the reference does not wrap by itself.',
  example: {
    before: `#include <stdio.h>
#include <fcntl.h>
`,
    after: `#include <stdio.h>
extern "C" {
#include <fcntl.h>
}
`,
  },
  plan(context) {
    const targets = new Map<string, SourceFile>();
    for (const { directive, target } of context.units.flatMap(({ tree }) => tree.source.inclusions))
      targets.set(keyOf(directive), target);
    const own = new Set(context.files);
    const isForeign = (directive: Directive): boolean => {
      const [, open, name] = /^([<"])(.*\.h)[>"]$/.exec(directive.tokens[0]?.text ?? '') ?? [];
      if (directive.name !== 'include' || !name) return false;
      const target = targets.get(keyOf(directive));
      if (target) return !own.has(target) && !(target.isSystem && wrappedHeaders.has(name));
      return (
        open === '<' &&
        !wrappedHeaders.has(name) &&
        !context.files.some(({ realPath }) => realPath.endsWith(`/${name}`))
      );
    };
    for (const file of cFilesOf(context)) {
      for (const run of adjacentRuns(file, directivesOf(file).filter(isForeign))) wrap(context, run);
    }
  },
});

const keyOf = ({ file, start }: Directive): string => `${file.realPath}:${start}`;

function adjacentRuns(file: SourceFile, directives: readonly Directive[]): Directive[][] {
  const runs: Directive[][] = [];
  for (const directive of directives) {
    const previous = runs.at(-1)?.at(-1);
    if (previous && /^\s*$/.test(file.text.slice(lineEndAfter(previous).end, directive.start)))
      runs[runs.length - 1].push(directive);
    else runs.push([directive]);
  }
  return runs;
}

function wrap(context: Context, run: readonly Directive[]): void {
  const [first, last] = [run[0], run[run.length - 1]];
  if (isInsideDeclaration(context, first)) return;
  context
    .change(first, 'keep C linkage for the names of a C header')
    .insertBefore(lineStartBefore(first), 'extern "C" {\n')
    .insertAfter(lineEndAfter(last), '\n}');
}

/** A header that fills a table or a function body declares nothing at file scope. */
function isInsideDeclaration(context: Context, { file, start }: Directive): boolean {
  return context.units.some(
    ({ tree }) =>
      tree.source.files.includes(file) &&
      tree.items.some(
        ({ first, last }) =>
          !first.expansion && !last.expansion && first.file === file && first.start < start && start < last.end,
      ),
  );
}
