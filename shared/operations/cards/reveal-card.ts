import { type Card, productOf } from '../../cards/card.ts';
import { cardDataForBureau } from '../../cards/issuing/bureau-data.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import type { CardDataPorts } from '../ports.ts';
import { panOf, withHsm } from './card-secrets.ts';
import { oneCardSchema, refuseEndedOrLost } from './change-card.ts';
import { findCard } from './find-card.ts';

/** The data is handed over only once its audit record has committed, and it passes through no commit's result. */
async function disclose<Data>(
  { table, vault: openVault }: CardDataPorts,
  record: AuditStamp & { action: string },
  name: string,
  dataOf: (card: Card, pan: string) => Promise<Data>,
): Promise<Data> {
  const vault = await openVault();
  const card = await findCard(new UnitOfWork(table), vault, name);
  const data = await dataOf(card, panOf(vault, card));
  await transact(table, async (unit) => writeAuditRecord(unit, { ...record, subject: card.id }));
  return data;
}

/** What a cardholder types in at a checkout. A product without `cvv` has no CVV2. */
export const revealCard = operation(oneCardSchema, (ports: CardDataPorts, by, { card: name }) =>
  disclose(ports, { ...by, action: 'cards reveal' }, name, async (card, pan) => {
    const { cvv } = productOf(ports.config, card);
    const cvv2 =
      cvv && (await withHsm(ports, (hsm) => hsm.generateCvv(cvv, { kind: 'cvv2', pan, expiryYymm: card.expiry })));
    return { pan, expiry: card.expiry, cvv2 };
  }),
);

/** What a card bureau needs to make a physical card. */
export const personalizeCard = operation(oneCardSchema, (ports: CardDataPorts, by, { card: name }) =>
  disclose(ports, { ...by, action: 'cards personalization' }, name, async (card, pan) => {
    refuseEndedOrLost(card);
    if ((card.type ?? 'physical') !== 'physical') throw conflict('card-not-physical', `the card is ${card.type}`);
    const { cvv } = productOf(ports.config, card);
    if (!cvv) throw conflict('no-cvv-settings', "the card's product has no `cvv` settings, which its tracks need");
    return withHsm(ports, (hsm) => cardDataForBureau(hsm, cvv, card, pan));
  }),
);
