import assert from 'node:assert/strict';
import { test } from 'node:test';
import { groupPrograms } from '../../src/project/programs.js';
import { SourceFile } from '../../src/source/file.js';

/** Each unit is `defined names | needed names`. */
function group(units: Record<string, string>): Record<string, string[]> {
  const linkage = Object.entries(units).map(([path, names]) => {
    const [defines, needs] = names.split('|').map((side) => side.match(/\w+/g) ?? []);
    return { file: new SourceFile(path, `/p/${path}`, '', false), defines, needs };
  });
  return Object.fromEntries(
    groupPrograms(linkage, '/p').map(({ name, files }) => [name, files.map(({ path }) => path)]),
  );
}

test('each program takes the nearest definition of what it needs', () => {
  const programs = group({
    'a/main.c': 'main | help',
    'a/util.c': 'help | shared',
    'b/main.c': 'main | help printf',
    'b/util.c': 'help |',
    'lib/shared.c': 'shared |',
  });
  assert.deepEqual(programs, {
    'a-main': ['a/main.c', 'a/util.c', 'lib/shared.c'],
    'b-main': ['b/main.c', 'b/util.c'],
  });
});

test('a lone program also takes units that nothing calls, unless they clash', () => {
  const programs = group({ 'my tool.c': 'main f |', 'plugin.c': '|', 'other.c': 'f |' });
  assert.deepEqual(programs, { my_tool: ['my tool.c', 'plugin.c'] });
});
