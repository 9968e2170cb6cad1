import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { examples, root } from '../support/docs.ts';
import { temporaryFolder } from '../support/host.ts';
import { install, installedFrom, run } from './installed.ts';

const tarballIn = (into) => readdirSync(into).find((name) => name.endsWith('.tgz'));

const folder = installedFrom(async (into) => {
  await run(root, 'npm', 'pack', '--pack-destination', into);
  return `./${tarballIn(into)}`;
});

it('synthesizes the app that init wrote', async () => {
  await run(folder, 'node', join(root, 'node_modules/aws-cdk/bin/cdk'), 'synth', '--quiet', '--no-notices');

  expect(existsSync(join(folder, 'cdk.out', 'authline-demo-pipeline.template.json'))).toBe(true);
});

// An install goes on without the console, so that an older Node 20 can still run the host.
it('holds the built console', () => {
  const page = readFileSync(join(folder, 'node_modules/authline/dist/console/index.html'), 'utf8');

  expect(page).toMatch(/src="\/assets\/[\w-]+\.js"/);
});

const ownCopyProgram = `
import assert from 'node:assert';
import { App, Stack } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { addStacks, checkedApp, readConfigFile } from 'authline/cdk';

const app = checkedApp({ outdir: 'out' });
const { data } = addStacks(app, readConfigFile('own/authline.json'));
assert.ok(app instanceof App && data instanceof Construct && Stack.of(data) instanceof Stack);
assert.equal(Object.getPrototypeOf(app), App.prototype);
app.synth();
`;

async function synthesizedIn(app) {
  await run(app, 'npx', '--no', '--', 'authline', 'init', 'own');
  writeFileSync(join(app, 'own.mjs'), ownCopyProgram);
  await run(app, 'node', 'own.mjs');
  return join(app, 'out');
}

/** The app that names no CDK of its own, so npm gave it the newest. */
let onNewest;

/** The type of each resource, by its logical id. */
function resourcesOf(out, stack) {
  const { Resources } = JSON.parse(readFileSync(join(out, `authline-demo-${stack}.template.json`), 'utf8'));
  const own = Object.entries(Resources).filter(([id]) => id !== 'CDKMetadata');
  return Object.fromEntries(own.map(([id, { Type }]) => [id, Type]));
}

// The first is the oldest that the constructs take, and the second the oldest that cdk-nag takes.
it.each([
  ['2.200.0', '10.4.2'],
  ['2.258.0', '10.5.1'],
])("builds the same host on an app's own aws-cdk-lib %s and constructs %s", async (cdk, constructs) => {
  const app = temporaryFolder();
  onTestFinished(() => rmSync(app, { recursive: true, force: true, maxRetries: 5 }));
  await install(app, join(folder, tarballIn(folder)), { 'aws-cdk-lib': cdk, constructs });
  onNewest ??= synthesizedIn(folder);

  const [own, newest] = await Promise.all([synthesizedIn(app), onNewest]);

  const { packages } = JSON.parse(readFileSync(join(app, 'package-lock.json'), 'utf8'));
  const copies = Object.entries(packages).filter(([path]) => /\/(aws-cdk-lib|constructs)$/.test(path));
  expect(copies.map(([, { version }]) => version)).toEqual([cdk, constructs]);
  for (const stack of ['data', 'pipeline']) {
    expect(resourcesOf(own, stack)).toEqual(resourcesOf(newest, stack));
  }
});

it.each(examples('js example'))("runs the manual's example at %s", async (_where, code) => {
  writeFileSync(join(folder, 'example.mjs'), `${code}\nconsole.log('done');`);

  expect(await run(folder, 'node', 'example.mjs')).toBe('done\n');
});

async function faultyLines(program) {
  writeFileSync(join(folder, 'typed.mts'), program.join('\n'));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node', 'typed.mts'];
  const { stdout } = await run(folder, process.execPath, join(root, 'node_modules/.bin/tsc'), ...flags).catch(
    (error) => error,
  );
  return [...stdout.matchAll(/^typed\.mts\((\d+)/gm)].map(([, line]) => Number(line));
}

it('types the client by route', async () => {
  const program = [
    "import { createClient } from 'authline/client';",
    "const client = createClient({ url: '', key: '' });",
    "export const id: string | undefined = (await client.POST('/v1/accounts', { body: { currency: 'USD' } })).data?.id;",
    "export const wrong: number | undefined = (await client.GET('/v1/me')).data?.id;",
    "await client.POST('/v1/accounts', { body: { currency: 840 } });",
    "await client.GET('/v1/nothing');",
  ];

  expect(await faultyLines(program)).toEqual([4, 5, 6]);
});

it('has a client that loads no package but openapi-fetch', async () => {
  const { metafile } = await build({
    stdin: { contents: "export * from 'authline/client';", resolveDir: folder },
    ...{ bundle: true, write: false, metafile: true, format: 'esm' },
  });
  const packages = Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/([^/]+)/.exec(path)?.[1] ?? []);

  expect(new Set(packages)).toEqual(new Set(['authline', 'openapi-fetch']));
});

it('has types for each entry point, and keeps the rest private', async () => {
  const program = [
    "import { loadDialect } from 'authline/iso8583';",
    "import { parseTrack2 } from 'authline/emv';",
    "import { addStacks } from 'authline/cdk';",
    "import { startTestHost } from 'authline/testing';",
    "import 'authline/dist/cli/host.js';",
    "export const wrong: number[] = [loadDialect('a').unpack(Buffer.of()).mti, parseTrack2(''), addStacks, startTestHost];",
  ];

  expect(await faultyLines(program)).toEqual([5, 6, 6, 6, 6]);
});
