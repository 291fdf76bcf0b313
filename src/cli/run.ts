import { UsageError } from '../project/errors.js';
import { DiagnosticError } from '../source/diagnostic.js';
import { printDiagnostics } from '../source/format-diagnostic.js';

/** Runs a command line on this thread. Whatever goes wrong ends as a message and an exit status. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof DiagnosticError) printDiagnostics([error.diagnostic]);
    else process.stderr.write(`cfa-migrate: error: ${describeCrash(error)}\n`);
    return error instanceof UsageError ? 2 : 1;
  }
}

/** Each command is loaded only when it is called, which keeps the start of all of them short. */
async function dispatch(args: readonly string[]): Promise<number> {
  if (args[0] === 'cc' || args[0] === 'translate') {
    const { runCompiler, runTranslate } = await import('../verify/driver/commands.js');
    return (args[0] === 'cc' ? runCompiler : runTranslate)(args.slice(1));
  }
  return (await import('./program.js')).runProgram(args);
}

function describeCrash(error: unknown): string {
  if (!(error instanceof Error)) return `internal error: ${String(error)}`;
  if (process.env.CFA_MIGRATE_DEBUG) return error.stack ?? error.message;
  if (error instanceof RangeError && error.message.includes('call stack')) return 'the code is nested too deeply';
  if ('syscall' in error) return error.message;
  return `internal error: ${error.message} (CFA_MIGRATE_DEBUG=1 shows where)`;
}
