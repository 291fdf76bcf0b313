// The Cforall library is compiled by this translator, one part at a time, when a program first needs that part.
//
// The objects are kept in the user's cache folder, under a digest of everything that decides their content. Each is
// written under a name of its own and then renamed, so parallel calls need no lock: at worst two build the same part.
import { createHash, randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gccProfile } from '../../preprocess/gcc.js';
import { errorDiagnostic } from '../../project/errors.js';
import { DiagnosticError } from '../../source/diagnostic.js';
import { printDiagnostics } from '../../source/format-diagnostic.js';
import { packageRoot, runtimeFolder } from '../../source/package-root.js';
import { SourceStore } from '../../source/store.js';
import { compileText } from './gcc.js';
import { needsOfFile, type Needs } from './needs.js';
import { libraryFolder, translateFile } from './translate.js';

/** The program's options that the library must be built with too. */
const sharedOption = /^-f(no-)?sanitize/;

/** What to add to a link. Without a cache folder that can be written, the objects go to `scratch`. */
export async function linkArguments(needs: Needs, options: readonly string[], scratch: string): Promise<string[]> {
  let { executableStack } = needs;
  const objects: string[] = [];
  if (needs.libraries.length > 0) {
    const flags = ['-O1', '-fPIC', ...options.filter((option) => sharedOption.test(option))];
    const folder = cacheFolder(flags) ?? scratch;
    const names = new Set(needs.libraries);
    const builds: Promise<void>[] = [];
    for (const name of names) {
      const object = join(folder, `${name}.o`);
      const part = existsSync(object)
        ? { needs: needsOfFile(object), done: Promise.resolve() }
        : startBuild(name, object, flags, scratch);
      builds.push(part.done);
      for (const other of part.needs.libraries) names.add(other);
      executableStack ||= part.needs.executableStack;
      objects.push(object);
    }
    await Promise.all(builds);
  }
  // Constructors run in link order, and a part was found before the parts that it uses.
  return [
    ...objects.reverse(),
    ...(objects.length > 0 ? ['-lm'] : []),
    ...(executableStack ? ['-Wl,-z,execstack'] : []),
  ];
}

function startBuild(
  name: string,
  object: string,
  flags: readonly string[],
  scratch: string,
): { needs: Needs; done: Promise<void> } {
  const failure = new DiagnosticError(errorDiagnostic('library', `cannot build '${name}' of the Cforall library`));
  const source = join(libraryFolder, `${name}.cfa`);
  const { output, diagnostics } = translateFile(source, [], new SourceStore());
  if (!output) {
    printDiagnostics(diagnostics);
    throw failure;
  }
  const draft = `${object}.${randomUUID()}`;
  const done = compileText(output.text, source, [...flags, '-c', '-o', draft], scratch).then((status) => {
    if (status === 0) return renameSync(draft, object);
    rmSync(draft, { force: true });
    throw failure;
  });
  return { needs: output.needs, done };
}

function cacheFolder(flags: readonly string[]): string | undefined {
  const digest = createHash('sha256')
    .update(flags.join(' '))
    .update(gccProfile(['-std=gnu11']).predefined.text);
  const isBundled = dirname(fileURLToPath(import.meta.url)) === join(packageRoot, 'dist');
  for (const folder of isBundled ? [runtimeFolder, join(packageRoot, 'dist')] : [join(packageRoot, 'src')]) {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /\.([jt]s|[ch]fa|c)$/.test(name),
    );
    for (const name of names.sort()) digest.update(name).update(readFileSync(join(folder, name)));
  }
  const base = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const folder = join(base, 'cfa-migrate', 'library', digest.digest('hex').slice(0, 24));
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}
