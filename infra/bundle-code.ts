import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { json } from 'node:stream/consumers';
import { build, type Plugin } from 'esbuild';
import * as z from 'zod';
import { moduleOf } from '../shared/dialects/dialect-module.ts';
import { iconvSource } from './bundle-charsets.ts';

// This file runs as its own process, and reads what to bundle from its input. The CDK cannot await a promise, and
// esbuild's synchronous API takes no plugins.
const orderSchema = z.object({
  files: z.array(z.object({ entry: z.string(), output: z.string() })),
  dialects: z.array(z.string()),
  charsets: z.array(z.string()),
  checkedLinks: z.string(),
  asksServices: z.boolean(),
});
export type BundleOrder = z.infer<typeof orderSchema>;

const { files, dialects, charsets, checkedLinks, asksServices } = orderSchema.parse(await json(process.stdin));

// Bundled CommonJS packages need `require`. Emulators unpack and start a function in other folders than Lambda does, so
// a relative AUTHLINE_CONFIG is resolved against the bundle's folder.
const banner = `import { createRequire as bundleRequire } from 'node:module';
import { resolve as bundleResolve } from 'node:path';
const require = bundleRequire(import.meta.url);
process.env.AUTHLINE_CONFIG &&= bundleResolve(import.meta.dirname, process.env.AUTHLINE_CONFIG);`;

const shortRegistry = [
  ...dialects.map((name, index) => `import * as module${index} from ${JSON.stringify(moduleOf(name))};`),
  `export const dialects = ${JSON.stringify(dialects)}.map((name, index) =>`,
  `Object.values([${dialects.map((_, index) => `module${index}`)}][index]).find((each) => each.name === name));`,
].join('\n');

const ownLinks: Plugin = {
  name: 'own-links',
  setup(bundler) {
    bundler.onLoad({ filter: /shared.dialects.registry\.[jt]s$/ }, () => ({ contents: shortRegistry }));
    bundler.onLoad({ filter: /shared.dialects.checked-links\.[jt]s$/ }, () => ({ contents: checkedLinks }));
    bundler.onLoad({ filter: /shared.iso8583.load-iconv\.[jt]s$/ }, async () => ({
      contents: await iconvSource(charsets),
    }));
  },
};

// The clients that reach a decision service add a quarter to a function's code, which each cold start must parse.
const withoutServices: Plugin = {
  name: 'without-services',
  setup(bundler) {
    bundler.onLoad({ filter: /events.decision-service\.[jt]s$/ }, () => ({ contents: 'export let decisionService;' }));
  },
};

// An `import` of a built-in module loads it at once and runs all its getters: those of `node:http` load the whole of
// undici, and those of `node:util` the worker threads. A `require` waits until the code that needs it runs.
const lazyBuiltIns: Plugin = {
  name: 'lazy-built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(http|util|child_process|process)$/ }, ({ path, kind }) =>
      kind === 'require-call' ? undefined : { path, namespace: 'required' },
    );
    bundler.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

const { outputFiles } = await build({
  entryPoints: files.map(({ entry }, index) => ({ in: entry, out: `${index}` })),
  outdir: '.',
  write: false,
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node24',
  format: 'esm',
  // ES modules shed their unused parts, and jsonc-parser's UMD build cannot be bundled at all.
  mainFields: ['module', 'main'],
  // The batch processor loads this only if it is given a schema, and it would bring all of zod along.
  external: ['@aws-lambda-powertools/parser'],
  banner: { js: banner },
  plugins: [ownLinks, lazyBuiltIns, ...(asksServices ? [] : [withoutServices])],
  logLevel: 'error',
});

const built = new Map(outputFiles.map(({ path, contents }) => [basename(path, '.js'), contents]));
for (const [index, { entry, output }] of files.entries()) {
  const code = built.get(`${index}`);
  if (!code) throw new Error(`esbuild made nothing of ${entry}`);
  writeFileSync(output, code);
}
