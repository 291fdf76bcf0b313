import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(folder: string): string {
  const isRoot = existsSync(join(folder, 'package.json')) || folder === dirname(folder);
  return isRoot ? folder : findPackageRoot(dirname(folder));
}

/** The folder of this package, whether the code runs from its sources or from the bundle. */
export const packageRoot: string = findPackageRoot(dirname(fileURLToPath(import.meta.url)));

/** The Cforall prelude, library and C support code that we ship. */
export const runtimeFolder: string = join(packageRoot, 'src', 'runtime');
