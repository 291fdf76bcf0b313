// Starts the working thread from the bytecode that the build saved, which spares every run the compiling of the whole
// tool. Another version of Node rejects the bytecode, and compiles the source as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const [filename, bytecode] = ['worker.js', 'worker.bytecode'].map((name) => join(__dirname, name));
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const start = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext() as (
  require: NodeJS.Require,
  moduleUrl: string,
) => void;
start(require, pathToFileURL(filename).href);
