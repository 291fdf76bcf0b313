// What only gcc knows: its predefined macros, its include path, and which attributes and built-ins it has.
// Answers are kept on disk, under a key made of the question and the identity of the gcc that gave them.
import { spawnSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, realpathSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { DiagnosticError } from '../source/diagnostic.js';
import { SourceFile, toDisplayText } from '../source/file.js';

export interface GccProfile {
  /** One `#define` line for each predefined macro. */
  readonly predefined: SourceFile;
  readonly systemFolders: readonly string[];
}

interface Answer {
  readonly stdout: string;
  readonly stderr: string;
}

const profiles = new Map<string, GccProfile>();
const answers = new Map<string, Answer>();

export function gccProfile(flags: readonly string[]): GccProfile {
  const key = flags.join('\0');
  let profile = profiles.get(key);
  if (!profile) {
    const { stdout, stderr } = ask([...flags, '-dM', '-v'], '');
    const list = /#include <\.\.\.> search starts here:\n(.*?)End of search list/s.exec(stderr)?.[1] ?? '';
    profile = {
      predefined: new SourceFile('<built-in>', '<built-in>', stdout, true),
      systemFolders: toDisplayText(list).match(/\S.*/g) ?? [],
    };
    profiles.set(key, profile);
  }
  return profile;
}

/** The number that gcc gives for a test such as `__has_builtin(name)`. */
export function askGccFeature(flags: readonly string[], test: string, name: string): string {
  return ask([...flags, '-P'], `${test}(${name})\n`).stdout.trim();
}

function ask(flags: readonly string[], input: string): Answer {
  const { PATH, CPATH, C_INCLUDE_PATH } = process.env;
  const question = JSON.stringify([flags, input, PATH, CPATH, C_INCLUDE_PATH]);
  let answer = answers.get(question);
  if (!answer) {
    const gcc = findGcc();
    const key = createHash('sha256').update(`${gcc.identity}\0${question}`).digest('hex');
    answer = loadAnswer(key) ?? saveAnswer(key, runGcc(gcc.path, flags, input));
    answers.set(question, answer);
  }
  return answer;
}

function findGcc(): { path: string; identity: string } {
  for (const folder of (process.env.PATH ?? '').split(delimiter)) {
    const path = join(folder, 'gcc');
    try {
      const status = statSync(path, { throwIfNoEntry: false });
      if (folder && status?.isFile())
        return { path, identity: [realpathSync(path), status.size, status.mtimeMs].join() };
    } catch {
      // A folder that cannot be searched is passed over, as a shell would.
    }
  }
  return fail('missing-gcc', 'cannot find gcc on PATH; install it, since its macros and headers are needed to read C');
}

function runGcc(path: string, flags: readonly string[], input: string): Answer {
  const env = { ...process.env, LC_ALL: 'C' };
  const result = spawnSync(path, [...flags, '-E', '-xc', '-'], { input, env, encoding: 'latin1' });
  if (result.status === 0) return { stdout: result.stdout, stderr: result.stderr };
  const cause = /error: (.*)/.exec(result.stderr ?? '')?.[1] ?? result.error?.message ?? 'it gave no reason';
  return fail('gcc-failed', `gcc ${flags.join(' ')} -E failed: ${cause}`);
}

function fail(id: string, message: string): never {
  throw new DiagnosticError({ id, severity: 'error', message, notes: [] });
}

function answerFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'cfa-migrate', 'gcc');
}

function loadAnswer(key: string): Answer | undefined {
  try {
    const { stdout, stderr } = JSON.parse(readFileSync(join(answerFolder(), key), 'utf8')) as Partial<Answer>;
    return typeof stdout === 'string' && typeof stderr === 'string' ? { stdout, stderr } : undefined;
  } catch {
    return undefined;
  }
}

/** Writes and then renames, so that a run in parallel sees the whole answer or none. */
function saveAnswer(key: string, answer: Answer): Answer {
  try {
    const draft = join(answerFolder(), randomUUID());
    mkdirSync(answerFolder(), { recursive: true });
    writeFileSync(draft, JSON.stringify(answer));
    renameSync(draft, join(answerFolder(), key));
  } catch {
    // Without a cache, the next run asks again.
  }
  return answer;
}
