import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { act, button, expectAccessible, host, openPage, sees, succeeded } from '../support/console.ts';
import { newCard } from '../support/console-cards.ts';
import { presentments } from '../support/console-clearing.ts';
import { newPan } from '../support/messages.ts';

export default function settlement() {
  it('uploads a clearing file, shows its matches, posts its suspense, and exports the day', async () => {
    const card = await newCard();
    const body = { cardId: card.id, amountMinor: '1200' };
    const { approvalCode } = await succeeded(host.client.POST('/v1/simulate/hold', { body }));
    const buffer = presentments([
      { pan: card.pan, major: 12, approvalCode },
      { pan: newPan(), major: 30 },
    ]);
    const page = await openPage('/settlement/files');
    async function upload(contents) {
      await page
        .getByLabel('Clearing file', { exact: true })
        .setInputFiles({ name: 'day.csv', mimeType: 'text/csv', buffer: contents });
      await button(page, 'Upload and post').click();
    }

    await button(page, 'Upload a file').click();
    await upload(Buffer.from(buffer.toString().replace('USD', 'ZZZ')));
    await sees(page.getByRole('dialog'), /line 2/i);
    await upload(buffer);
    await page.getByRole('link', { name: 'day.csv' }).click();
    await sees(page.getByRole('row', { name: /12\.00/ }), 'By approval code');
    await expectAccessible(page);

    await page.getByRole('link', { name: 'Unknown card' }).click();
    await act(page, 'Post to an account', { 'Account id': card.accountId });
    await sees(page, 'Posted by operator');
    const account = await succeeded(host.client.GET('/v1/accounts/{id}', { params: { path: { id: card.accountId } } }));
    expect(account).toMatchObject({ ledgerMinor: '5800', availableMinor: '5800' });

    await page.getByRole('link', { name: 'Settlement' }).click();
    await sees(page.getByRole('row', { name: /day\.csv/ }), '42.00');
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
    expect(await text(await download.createReadStream())).toMatch(/purchases.*42\.00/);

    await page.getByRole('link', { name: 'Trial balance' }).click();
    await act(page, 'New trial balance');
    await sees(page, /^In balance$/);
  });
}
