import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { pythonWith } from '../../infra/tools/python.ts';
import { exportJournal } from '../../shared/operations/books/journal-export.ts';
import { closeChargebackFile, exportChargebackFile } from '../../shared/operations/disputes/chargeback-files.ts';
import { busyBalances, busyBooks } from '../support/busy-books.ts';
import { operatorOf } from '../support/operations.ts';

const { host, pan, perform } = await busyBooks();

async function run(pinned, name, input) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return JSON.parse(execFileSync(await pythonWith([pinned]), [script], { input }));
}

it.each([false, true])('Beancount takes the journal, and comes to the same balances (entries: %s)', async (entries) => {
  const written = [];
  await operatorOf(host, { write: async (text) => written.push(text) }).perform(exportJournal, {
    format: 'beancount',
    entries,
  });

  expect(await run('beancount==3.2.3', 'beancount_balances.py', written.join(''))).toEqual({
    errors: [],
    balances: busyBalances,
  });
});

it("cardutil reads a dispute's chargeback file", async () => {
  await perform(closeChargebackFile, { link: 'demo', processorId: '12345' });
  const { base64 } = await perform(exportChargebackFile, { link: 'demo', number: 1 });
  const job = { encoding: 'cp500', blocked: true, file: Buffer.from(base64, 'base64').toString('hex') };
  const [messages] = await run('cardutil==0.7.3', 'cardutil_files.py', JSON.stringify([job]));

  expect(messages).toMatchObject([
    { MTI: '1644', DE24: '697', PDS0105: '0022612220000001234500001' },
    {
      MTI: '1442',
      DE24: '453',
      DE2: pan,
      DE4: 400,
      DE25: '4837',
      DE38: 'FORCED',
      DE95: expect.stringMatching(/^\d{10}$/),
    },
    { MTI: '1644', DE24: '695', PDS0301: '0000000000000400', PDS0306: '00000003' },
  ]);
});
