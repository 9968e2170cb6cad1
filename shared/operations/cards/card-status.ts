import * as z from 'zod';
import type { Card } from '../../cards/card.ts';
import { withCvv2Unlocked } from '../../cards/cvv2-tries.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { statusGiven, withScriptsEnded } from '../../cards/status.ts';
import { accountRef } from '../../ledger/accounts.ts';
import { cardStatusSchema } from '../../model/service-request.ts';
import { conflict } from '../../platform/refusal.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { findAccount } from '../accounts/find-account.ts';
import { operation } from '../operation.ts';
import { changeCard, oneCardSchema, refuseEnded, refuseEndedOrLost } from './change-card.ts';
import { describeCard, type ShownCard } from './describe-card.ts';
import { findCard } from './find-card.ts';

async function withAccounts({ table, vault }: HostPorts, card: ShownCard) {
  const unit = new UnitOfWork(table);
  const account = await findAccount(unit, await vault(), card.id);
  const savings = card.savingsAccountId === undefined ? undefined : await unit.read(accountRef(card.savingsAccountId));
  return { ...card, account, savings };
}

export const showCard = operation(oneCardSchema, async (ports, _by, { card }) => {
  const found = await findCard(new UnitOfWork(ports.table), await ports.vault(), card);
  return withAccounts(ports, describeCard(ports.config, found));
});

/** Blocks or unblocks a card. A plain block leaves a lost or stolen card so, and unblocking resets its wrong PINs and CVV2s. */
export const setCardStatus = operation(
  oneCardSchema.extend({ status: cardStatusSchema }),
  async (ports, by, { card: name, status: wanted }) => {
    const unblocks = wanted === 'active';
    const action = unblocks ? 'cards unblock' : 'cards block';
    const changed = await changeCard(ports, { ...by, action }, name, (card) => {
      refuseEnded(card);
      const status = statusGiven(card, wanted);
      if (status === card.status && !(unblocks && (card.wrongPins > 0 || card.wrongCvv2s))) return undefined;
      const after = unblocks ? { ...withCvv2Unlocked(card), status, wrongPins: 0 } : { ...card, status };
      return { after, detail: { from: card.status, to: status, wrongPins: card.wrongPins } };
    });
    return withAccounts(ports, changed);
  },
);

const toStatus = (card: Card, status: Card['status']) =>
  status === card.status ? undefined : { after: { ...card, status }, detail: { from: card.status, to: status } };

const statusOperation = (action: string, edit: (card: Card) => ReturnType<typeof toStatus>) =>
  operation(oneCardSchema, (ports, by, { card }) => changeCard(ports, { ...by, action }, card, edit));

export const activateCard = statusOperation('cards activate', (card) => {
  refuseEndedOrLost(card);
  if (card.status === 'blocked') throw conflict('card-blocked', 'the card is frozen: unfreeze it first');
  return toStatus({ ...card, awaitsActivation: undefined }, 'active');
});

export const freezeCard = statusOperation('cards freeze', (card) => {
  refuseEnded(card);
  return toStatus(card, statusGiven(card, 'blocked'));
});

/** Unlike an unblock, it lifts no loss and gives back no PIN tries, so that it can be left to support staff. */
export const unfreezeCard = statusOperation('cards unfreeze', (card) => {
  refuseEndedOrLost(card);
  return toStatus(card, statusGiven(card, 'active'));
});

export const closeCard = statusOperation('cards close', (card) => toStatus(withScriptsEnded(card), 'closed'));

export const reportCard = operation(
  oneCardSchema.extend({ status: z.enum(['lost', 'stolen']) }),
  (ports, by, { card: name, status }) =>
    changeCard(ports, { ...by, action: 'cards report' }, name, (card) => {
      refuseEnded(card);
      return toStatus(card, status);
    }),
);
