import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { defaultDataDir } from '../../infra/local/host-file.ts';
import { patientConfig } from '../support/config.ts';
import { pages } from '../support/docs.ts';
import { spawnDev, temporaryFolder } from '../support/host.ts';
import { issuerPeer } from '../support/issuer-peer.ts';
import { runShell } from '../support/shell.ts';
import { shellExamplesOf, startsHost } from '../support/shell-examples.ts';

const scratch = temporaryFolder();
const data = join(scratch, 'data');
let issuer;
let host;

// What `npm start` runs, with the upstream link of docs/switching.md, at which nothing answers.
beforeAll(async () => {
  issuer = Object.assign(await issuerPeer(), { script() {} });
  const config = join(scratch, 'authline.json');
  writeFileSync(config, JSON.stringify(patientConfig));
  host = spawnDev(['--data', data, '--config', config, '--upstream', `127.0.0.1:${issuer.port}`], {}, 'demo');
  await host.ready;
  await vi.waitFor(() => expect(host.output.stdout, host.output.stderr).toContain('Still serving'), 120_000);
});

afterAll(async () => {
  host?.child.kill();
  await host?.exited;
  await issuer?.close();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

/** What differs from one run to the next. */
const varying = {
  port: /(?<=127\.0\.0\.1:)\d+/g,
  time: /\d{4}-\d\d-\d\dT[\d:.]+Z/g,
  businessDay: /(?<=day )\d{4}-\d\d-\d\d|(?<=Date, settlement +)\d{4}/g,
  duration: /\d+ ms\b/g,
  ownStan: /(?<=with STAN |upstream +\d{4} +)\d{6}/g,
  approvalCode: /(?<= {2}code )[0-9A-Z]{6}/g,
  issuedLastFour: /(?<=card that ends in )\d{4}/g,
  scriptId: /^[0-9A-F]{8}(?= )/gm,
  id: /(?<= )[\w-]{22,24}(?![\w-])/g,
};

const steady = (text) =>
  Object.entries(varying)
    .reduce((each, [name, pattern]) => each.replace(pattern, `<${name}>`), text)
    .replace(/ +/g, ' ');

it('fails a script at a command that fails, also in a pipeline, and says why', async () => {
  const result = await runShell('authline cards show 42 | cat\necho went on', scratch);

  expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining('no host is running') });
});

for (const page of pages) {
  const examples = shellExamplesOf(page).filter(({ script, output }) => script || output);
  if (examples.length === 0) continue;

  describe(page.path, () => {
    const folder = join(scratch, page.path);
    beforeAll(() => {
      mkdirSync(folder, { recursive: true });
      symlinkSync(data, join(folder, defaultDataDir));
    });

    for (const { where, code, script, output } of examples) {
      if (script) {
        it(`runs ${where}`, async () => {
          const { stdout, ...ending } = await runShell(script, folder);

          expect(ending).toEqual({ code: 0, stderr: '' });
          if (output) expect(steady(stdout)).toBe(steady(output));
        });
      } else {
        it(`shows how the host starts at ${where}`, () => {
          expect(code).toMatch(startsHost);
          expect(steady(host.output.stdout).slice(0, steady(output).length)).toBe(steady(output));
        });
      }
    }
  });
}
