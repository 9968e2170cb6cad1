import { expect, it } from 'vitest';
import { act, button, expectAccessible, host, openPage, sees, succeeded } from '../support/console.ts';
import { newCard } from '../support/console-cards.ts';
import { purchase, reversalOf } from '../support/messages.ts';

export default function queues() {
  it('dismisses an exception item after asking', async () => {
    await host.terminal.code(reversalOf(purchase((await newCard()).pan, 900)));
    const page = await openPage('/queues');
    const row = page.getByRole('row', { name: /Unmatched reversal/ }).first();
    await button(row, 'Dismiss').click();
    await page.getByRole('dialog').locator('[type=submit]').click();
    await sees(page, 'The item is dismissed');
    await button(page, 'Settled').click();

    await page.getByRole('columnheader', { name: 'Settled' }).waitFor();
    await row.waitFor();
    await expectAccessible(page);
  });

  it('takes a dispute from its opening to its win', async () => {
    const card = await newCard();
    const body = { cardId: card.id, amountMinor: '4000' };
    const { transactionId } = await succeeded(host.client.POST('/v1/simulate/purchase', { body }));
    const page = await openPage('/queues/disputes');

    await act(page, 'Open a dispute', { 'Transaction id': transactionId, Reason: 'not-received', Amount: '15.50' });
    await act(page, 'Charge back', { 'Reason code': '4855', 'Send it': 'elsewhere' });
    await act(page, 'Close as won');

    await sees(page, /^Credited15.50 USD$/);
    const account = await succeeded(host.client.GET('/v1/accounts/{id}', { params: { path: { id: card.accountId } } }));
    expect(account.ledgerMinor).toBe('7550');
  });
}
