import { creditAccount } from '../../shared/operations/accounts/credit-account.ts';
import { resolveDispute } from '../../shared/operations/disputes/dispute-steps.ts';
import { closeBusinessDay } from '../../shared/operations/ledger/cut-over.ts';
import { bookkeeping } from './books.ts';
import { presentment, usd } from './clearing-files.ts';
import { cardMessage, hold, newPan, purchase, refund, reversalOf } from './messages.ts';

/** Two business days that touch every book of an ordinary card. */
export async function busyBooks() {
  const fees = [{ name: 'atm', when: { types: ['cash'] }, amount: '1.50' }];
  const books = await bookkeeping({ product: { fees }, link: { settings: { chargeFees: true } } });
  const { host, pan, send, perform, clear, chargeBack } = books;
  await perform(creditAccount, { account: pan, amount: '50.00', reference: 'salary' });
  const sale = purchase(pan, 10_000);
  await send(sale);
  await send(reversalOf(sale, { stands: 8_000 }));
  await send(purchase(pan, 4_000, { 3: '010000', 28: 'D00000200' }));
  await send(refund(pan, 500));
  await send(cardMessage('0422', pan, 70, { 39: '17' }));
  const { fields: held } = await host.send(hold(pan, 3_000));
  const { fields: posted } = await host.send(purchase(pan, 2_000));

  host.clock.nowMs += 86_400_000;
  await perform(closeBusinessDay, { link: 'demo' });
  const [, , , forced] = await clear(
    presentment(pan, 3_300, { approvalCode: held[38], interchange: usd(33) }),
    presentment(pan, 2_100, { approvalCode: posted[38] }),
    presentment(newPan(), 900),
    presentment(pan, 600, { approvalCode: 'FORCED' }),
    presentment(undefined, 25, { kind: 'fee', type: 'debit-adjustment' }),
  );
  await chargeBack(forced.lifecycleId, 'file', { amount: '4.00' });
  const id = await books.open(forced.lifecycleId, { amount: '1.00' });
  await perform(resolveDispute, { id, outcome: 'lost', writeOff: true });
  return books;
}

/** Worked out from the messages above. */
export const busyBalances = {
  Cardholders: -(100_000 + 5_000 - 8_000 - 4_350 + 500 - 3_300 - 2_100 - 600 + 400 + 100),
  Funding: 105_000,
  'Networks:Demo': -(8_000 + 4_200 - 500 - 70 + 3_300 - 33 + 2_100 + 900 + 600 + 25 - 400),
  'Fees:Atm': -150,
  Interchange: -33,
  'Network-fees': 25,
  Suspense: 900 - 70,
  'Write-offs': 100,
};
