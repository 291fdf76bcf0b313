// What `npm start` shows: the diff for the bundled program, then its migration, verified against the original.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const [example, result] = ['examples/ledger', '.cache/ledger'];

function show(...args) {
  console.log(`\n$ cfa-migrate ${args.map((arg) => (arg === '{}' ? "'{}'" : arg)).join(' ')}`);
  const { status } = spawnSync(process.execPath, ['bin/cfa-migrate.js', ...args], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

rmSync(root + result, { recursive: true, force: true });
show(example, '--dry-run', '--quiet');
show(example, '--out', result, '--verify', '--run', '{}');
