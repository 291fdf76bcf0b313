import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codemodPages, pagesFolder } from './codemod-pages.js';

rmSync(pagesFolder, { recursive: true, force: true });
for (const [name, text] of codemodPages()) {
  mkdirSync(dirname(join(pagesFolder, name)), { recursive: true });
  writeFileSync(join(pagesFolder, name), text);
}
