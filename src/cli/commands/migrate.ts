import { chooseCodemods } from '../choose-codemods.js';
import type { Options } from '../options.js';
import { checkReportOptions, present } from '../present.js';
import { runSession } from '../session.js';
import { settingsOf } from '../settings.js';

export async function migrateCommand(paths: readonly string[], options: Options): Promise<number> {
  checkReportOptions(options);
  const settings = await settingsOf(paths, options);
  const codemods = await chooseCodemods(settings.choice);
  return present(await runSession({ settings, options, codemodsFor: () => codemods }), options);
}
