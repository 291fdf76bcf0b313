// Opens the HTML report in headless Chromium: `npm run test:browser`. CHROMIUM names the browser, if it is not on the
// PATH, and SCREENSHOT a file for a picture of the page.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { markCodemod } from '../support/codemods.js';
import { Sandbox } from '../support/sandbox.js';

type Send = <Result>(method: string, params?: object) => Promise<Result>;

/** Speaks the DevTools protocol over the browser's pipes. */
async function withPage(profile: string, url: string, action: (send: Send) => Promise<void>): Promise<void> {
  const flags = ['headless', 'disable-gpu', 'disable-quic', 'no-first-run', 'remote-debugging-pipe', 'disable-sync'];
  flags.push('disable-background-networking', 'disable-component-update', `user-data-dir=${profile}`);
  if (process.getuid?.() === 0) flags.push('no-sandbox');
  const browser = spawn(
    process.env.CHROMIUM ?? 'chromium',
    flags.map((flag) => `--${flag}`),
    {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    },
  );
  await once(browser, 'spawn');
  const [requests, replies] = browser.stdio.slice(3) as [Writable, Readable];
  let pending = '';
  replies.setEncoding('utf8').on('data', (chunk: string) => {
    const messages = (pending + chunk).split('\0');
    pending = messages.pop() ?? '';
    for (const { id, method, result } of messages.map((text) => JSON.parse(text)))
      browser.emit(`cdp:${id ?? method}`, result);
  });
  let lastId = 0;
  const sender =
    (sessionId?: string): Send =>
    async (method, params) => {
      requests.write(`${JSON.stringify({ id: ++lastId, method, params, sessionId })}\0`);
      return (await once(browser, `cdp:${lastId}`))[0];
    };
  try {
    const { targetId } = await sender()<{ targetId: string }>('Target.createTarget', { url: 'about:blank' });
    const { sessionId } = await sender()<{ sessionId: string }>('Target.attachToTarget', { targetId, flatten: true });
    const send = sender(sessionId);
    await send('Page.enable');
    await Promise.all([once(browser, 'cdp:Page.loadEventFired'), send('Page.navigate', { url })]);
    await action(send);
  } finally {
    void sender()('Browser.close');
    await once(browser, 'exit');
  }
}

test('source text stays text, refusals are ranked, and the filters work', { timeout: 120_000 }, async (context) => {
  const hostile = '</script><script>document.title = "broken"</script><img src=x>';
  const box = new Sandbox(context, {
    'a.c': `void f(int);\nvoid g(void) {\n  f(1); /* ${hostile} */\n  f(2);\n}\n`,
    'b.c': 'int with;\nvoid f(int);\nvoid h(void) { f(2); }\n',
    'marks.ts': markCodemod({ 'f(1)': 'f(10)', 'f(2)': '' }),
  });
  box.succeed(['.', '-t', 'marks.ts', '--only', 'compat/*', '--dry-run', '--report-file', 'report.html']);

  await withPage(box.path('profile'), pathToFileURL(box.path('report.html')).href, async (send) => {
    const evaluate = async (expression: string): Promise<unknown> =>
      (await send<{ result: { value: unknown } }>('Runtime.evaluate', { expression, returnByValue: true })).result
        .value;
    const choose = (id: string, value: string) =>
      evaluate(
        `Object.assign(document.getElementById('${id}'), { value: '${value}' }).dispatchEvent(new Event('change'))`,
      );
    const shown = (selector: string) =>
      evaluate(
        `[...document.querySelectorAll('${selector}')].filter((e) => !e.closest('[hidden]')).map((e) => e.dataset.file ?? e.textContent)`,
      );

    assert.deepEqual(await evaluate('[document.title, document.images.length]'), ['cfa-migrate report', 0]);
    assert.ok(String(await shown('td.added')).includes(hostile));
    assert.deepEqual([await shown('tbody[data-file]'), await shown('#refusals .count')], [['a.c', 'b.c'], ['2']]);
    if (process.env.SCREENSHOT) {
      writeFileSync(process.env.SCREENSHOT, (await send<{ data: string }>('Page.captureScreenshot')).data, 'base64');
    }

    await choose('codemod', 'mine/marks');
    assert.deepEqual(await shown('tbody[data-file]'), ['a.c']);
    await choose('file', 'b.c');
    assert.deepEqual([await shown('tbody[data-file]'), await shown('#refusals .count')], [[], ['1']]);
  });
});
