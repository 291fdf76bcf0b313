import assert from 'node:assert/strict';
import { test } from 'node:test';
import { settingsOf } from '../../src/cli/settings.js';
import { readConfigFile } from '../../src/project/config-file.js';
import { loadProject } from '../../src/project/project.js';
import type { DiagnosticError } from '../../src/source/diagnostic.js';
import { formatDiagnostic } from '../../src/source/format-diagnostic.js';
import { Sandbox } from '../support/sandbox.js';

const faults: [string, RegExp][] = [
  ['{\n  "flasg": []\n}', /:2:3: error: unknown key 'flasg'; did you mean 'flags'\?/],
  ['{ "hints": { "lifetimePairs": [{ "init": "a", "destroy": "b", "destory": "b" }] } }', /did you mean 'destroy'\?/],
  ['{ "paths": "src" }', /paths must be array/],
  ['{ "version": 2 }', /version must be 1/],
  ['{ "paths": [],\n}', /:2:1: error: not valid JSON/],
];
for (const [text, message] of faults) {
  test(`a configuration of ${JSON.stringify(text)} is refused`, async (context) => {
    const path = new Sandbox(context, { 'cfa-migrate.json': text }).path('cfa-migrate.json');
    await assert.rejects(readConfigFile(path), ({ diagnostic }: DiagnosticError) =>
      message.test(formatDiagnostic(diagnostic)),
    );
  });
}

test('paths start from the configuration, and each build configuration gives a unit', async (context) => {
  const config = {
    version: 1,
    paths: ['src'],
    exclude: ['src/old'],
    public: ['api.h'],
    flags: ['-I', 'include'],
    configurations: { narrow: { flags: ['-DW=8'] }, wide: { flags: ['-DW=16'] } },
  };
  const box = new Sandbox(context, {
    'my.json': JSON.stringify(config),
    'src/a.c': '',
    'src/api.h': '',
    'src/old/b.c': '',
  });
  const settings = await settingsOf([], { config: box.path('my.json'), flags: ['-DGIVEN'] });
  const { units, publicHeaders } = await loadProject(settings.project);
  assert.deepEqual(
    units.map(({ file, configuration }) => [file.realPath, ...configuration.flags]),
    ['-DW=8', '-DW=16'].map((flag) => [box.path('src/a.c'), `-I${box.path('include')}`, '-DGIVEN', flag]),
  );
  assert.deepEqual(
    [...publicHeaders].map((file) => file.realPath),
    [box.path('src/api.h')],
  );
});

test('the nearest configuration is found, and the command line overrides its choice', async (context) => {
  const box = new Sandbox(context, { 'cfa-migrate.json': '{ "only": ["compat/*"] }', 'src/a.c': '' });
  const only = async (options: object) => (await settingsOf([box.path('src')], options)).choice.only;
  assert.deepEqual(await only({}), ['compat/*']);
  assert.deepEqual(await only({ only: ['idioms/*'] }), ['idioms/*']);
  assert.equal(await only({ config: false }), undefined);
});
