import { blocksOf, examples } from './docs.ts';

export const startsHost = /^(npm install && npm start|(npx authline|authline|npm run -s cli --) dev\b)/;

/** The lines of the manual that test/flow/manual.test.ts does not run, and why. It runs every other. */
export const exemptions = [
  [startsHost, 'one host serves all pages, and what it printed is compared instead'],
  [/^(npm|pip) install (?!&&)|^npm install$/, 'installs packages, as test/package does'],
  [/^npx cdk | --deployment /, 'needs AWS; test/flow/deployed.test.ts deploys to an emulator'],
  [/^npm run localstack| ministack &$/, 'starts an emulator, as test/flow/deployed-demo.test.ts does'],
  [/ docker compose /, 'needs Docker and an account'],
  [/^authline webhooks create /, "posts to the reader's own server; test/flow/webhooks.test.ts starts one"],
  [/^kill -9 /, 'would take the functions from the other pages; test/load/crash.ts does it'],
  [/(^| )npm test\b|^npx vitest |^\.ci\/run/, 'runs the tests themselves'],
  [/^npm run (format|fixture)/, 'rewrites the checkout'],
];

export const whyNotRun = (line) => exemptions.find(([pattern]) => pattern.test(line))?.[1];

export const shellLines = examples('sh').flatMap(([, code]) => code.split('\n'));

/** A page's `sh` blocks in order, each with the output that is shown for it, and then the commands in its tables. */
export function shellExamplesOf(page) {
  const fenced = blocksOf(page).flatMap(({ where, info, code }, at, all) => {
    const next = all[at + 1];
    return info === 'sh' ? [{ where, code, output: next?.info === 'text output' ? next.code : undefined }] : [];
  });
  const inTables = [...page.text.matchAll(/\| `(npm run -s cli -- [^`]+)` \|/g)];
  return [...fenced, ...inTables.map(([, code]) => ({ where: code, code }))].map((example) => {
    const lines = example.code.split('\n').filter((line) => !whyNotRun(line));
    return { ...example, script: lines.join('\n').trim() };
  });
}
