// `cc`: gcc, with Cforall files as one more kind of input. Each is translated and compiled on its own, and everything
// else goes to gcc as it came.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../project/errors.js';
import { hasErrors } from '../../source/diagnostic.js';
import { SourceStore } from '../../source/store.js';
import { mapInParallel } from '../processes.js';
import { hasOption, valuesOf, wordsOf, type Invocation } from './arguments.js';
import { compileText, runGcc, withScratchFolder } from './gcc.js';
import { linkArguments } from './library.js';
import { combineNeeds, needsOfFile, type Needs } from './needs.js';
import { defaultOutput, messagesFor, refuseOverwritingInput, withExtension, writeOutput } from './output.js';
import { dependencyRule, preprocessedText } from './preprocessed.js';
import { preprocessPath } from './translate.js';
import { translateAll, type Translated } from './translation-pool.js';

export async function compile(invocation: Invocation): Promise<number> {
  const { stage, output } = invocation;
  const [sources, others] = [wordsOf(invocation, 'cforall'), wordsOf(invocation, 'input')];
  refuseOverwritingInput(output, sources);
  if (stage !== 'link' && output !== undefined && sources.length > 0 && sources.length + others.length > 1)
    throw new UsageError("'-o' with '-c', '-S' or '-E' takes only one input file");

  return withScratchFolder(async (scratch) => {
    const store = new SourceStore();
    const objects = sources.map((source, index) => {
      if (stage === 'link') return join(scratch, `${index}-${defaultOutput(source, '.o')}`);
      return output ?? defaultOutput(source, stage === 'assemble' ? '.s' : '.o');
    });
    const translations = translateAll(sources, invocation);
    const results = await mapInParallel(sources, invocation.jobs + 1, async (source, index) =>
      stage === 'preprocess' || stage === 'dependencies'
        ? preprocessOnly(source, invocation, store)
        : compileSource(source, (await translations.next()).value as Translated, objects[index], invocation, scratch),
    );
    const needs = results.filter((result) => result !== undefined);
    const status = needs.length === results.length ? 0 : 1;
    if (stage === 'link') return status || link(invocation, objects, needs, scratch);
    if (others.length === 0 && sources.length > 0) return status;
    const rest = invocation.arguments.flatMap(({ role, words }) => (role === 'cforall' ? [] : words));
    return (await runGcc(rest)) || status;
  });
}

function preprocessOnly(source: string, invocation: Invocation, store: SourceStore): Needs | undefined {
  const unit = preprocessPath(source, invocation.flags, store);
  process.stderr.write(messagesFor(source, unit.diagnostics));
  if (hasErrors(unit.diagnostics)) return undefined;
  if (invocation.stage === 'preprocess') {
    writeOutput(invocation.output, Buffer.from(preprocessedText(unit, !hasOption(invocation, '-P')), 'latin1'));
  } else {
    const rule = dependencyRule(unit, defaultOutput(source, '.o'), invocation);
    writeOutput(valuesOf(invocation, '-MF').at(-1) ?? invocation.output, Buffer.from(rule));
  }
  return combineNeeds([]);
}

/** Gives nothing if it fails. */
async function compileSource(
  source: string,
  { messages, output, rule }: Translated,
  object: string,
  invocation: Invocation,
  scratch: string,
): Promise<Needs | undefined> {
  process.stderr.write(messages);
  if (!output) return undefined;
  if (rule !== undefined) {
    const target = invocation.output ?? defaultOutput(source, '.o');
    writeOutput(valuesOf(invocation, '-MF').at(-1) ?? withExtension(target, '.d'), Buffer.from(rule));
  }
  const options = wordsOf(invocation, 'other');
  // The note of what the object needs must stay readable in it.
  if (options.some((option) => option.startsWith('-flto'))) options.push('-ffat-lto-objects');
  const action =
    invocation.stage === 'check' ? ['-fsyntax-only'] : [invocation.stage === 'assemble' ? '-S' : '-c', '-o', object];
  return (await compileText(output.text, source, [...options, ...action], scratch)) === 0 ? output.needs : undefined;
}

async function link(
  invocation: Invocation,
  objects: readonly string[],
  needs: readonly Needs[],
  scratch: string,
): Promise<number> {
  const folders = valuesOf(invocation, '-L');
  const archives = valuesOf(invocation, '-l').flatMap(
    (name) => folders.map((folder) => join(folder, `lib${name}.a`)).find((path) => existsSync(path)) ?? [],
  );
  const prebuilt = [...wordsOf(invocation, 'input').filter((path) => /\.(o|a|lo)$/.test(path)), ...archives];
  const allNeeds = combineNeeds([...needs, ...prebuilt.map(needsOfFile)]);
  // A partial link leaves the library to the final one, which would otherwise get it twice.
  const isPartial = hasOption(invocation, '-r');
  const library = isPartial ? [] : await linkArguments(allNeeds, wordsOf(invocation, 'other'), scratch);
  let next = 0;
  const words = invocation.arguments.flatMap(({ role, words }) => (role === 'cforall' ? [objects[next++]] : words));
  const namesLanguage = library.length > 0 && valuesOf(invocation, '-x').length > 0;
  return runGcc([...words, ...(namesLanguage ? ['-x', 'none'] : []), ...library]);
}
