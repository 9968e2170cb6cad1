import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../support/docs.ts';

const keyMaterial = 'the API handles no key material';

/** The operations that have no route, and why. */
const withoutRoute = {
  generateKey: keyMaterial,
  importKey: keyMaterial,
  rotateKey: keyMaterial,
  retireKeyVersion: keyMaterial,
  setPassword: keyMaterial,
  auditLedger: 'it scans the table, so the API has startAudit',
  resendEvents: 'it scans the table, so the API has startResend',
  showTrialBalance: 'it reads a whole period, so the API has startLedgerReport',
  exportJournal: 'it reads a whole period, so the API has exportLedgerReport',
  migrate: 'it scans the table, and is a step of an upgrade',
  finishBacktest: 'the jobs function does that for the API',
  traceTransaction: 'it reads whole days, so the API has searchJournal, listRefusals and showTransaction',
  showBatch: 'it reads a whole batch, so the API has showBatchTotals and listBatchItems',
  showVoucherStock: 'it reads every sale, so the API has countVouchers and listSoldVouchers',
  dryRunClearingFile: 'it checks a local file, with no host',
  sampleClearingFile: 'it makes a file of card numbers, for trials',
  createSignInLink: 'it is a way in for someone who has no key yet',
  signOutAll: 'it is for an emergency, in which no session is trusted',
  takeEvents: "the published queue has one reader, which is the user's own; an app takes webhooks",
};

const filesIn = (folder) => globSync(join(root, folder, '**/*.ts'));

async function operationsIn(file) {
  const exported = Object.entries(await import(/* @vite-ignore */ file));
  return exported.filter(([, value]) => typeof value === 'function' && 'input' in value).map(([name]) => name);
}

it('reaches every operation by a route, or says why not', async () => {
  const operations = (await Promise.all(filesIn('shared/operations').map(operationsIn))).flat();
  const code = filesIn('api')
    .map((file) => readFileSync(file, 'utf8').replace(/^import [^;]+;$/gm, ''))
    .join('\n');
  // A route may also name an operation for the sake of its type or its schema.
  const isPerformed = (name) => new RegExp(`(?<!typeof )\\b${name}\\b(?!\\.input)`).test(code);

  expect(operations.length).toBeGreaterThan(100);
  expect(operations.filter((name) => !isPerformed(name)).sort()).toEqual(Object.keys(withoutRoute).sort());
});
