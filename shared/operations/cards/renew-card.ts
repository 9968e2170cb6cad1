import * as z from 'zod';
import { productOf } from '../../cards/card.ts';
import { expiryAt, expiryOf, monthOf, monthsAfter } from '../../cards/expiry-months.ts';
import { issuingOf } from '../../config/issuing.ts';
import { conflict } from '../../platform/refusal.ts';
import { operation } from '../operation.ts';
import { changeCard, oneCardSchema, refuseEndedOrLost } from './change-card.ts';

const later = (a: string, b: string) => (a > b ? a : b);

/** Gives a card a later expiry and the next sequence number. Its number, PIN, status and rules stay. */
export const renewCard = operation(
  oneCardSchema.extend({
    expiry: z
      .string()
      .regex(/^20\d\d-(0[1-9]|1[0-2])$/, 'expected YYYY-MM')
      .optional(),
  }),
  (ports, by, { card: name, expiry: month }) =>
    changeCard(ports, { ...by, action: 'cards renew' }, name, (card) => {
      refuseEndedOrLost(card);
      const { validityMonths } = issuingOf(productOf(ports.config, card));
      const thisMonth = expiryAt(by.atMs);
      const usual = later(monthsAfter(thisMonth, validityMonths), monthsAfter(card.expiry, 1));
      const expiry = month === undefined ? usual : expiryOf(month);
      if (expiry <= card.expiry || expiry < thisMonth) {
        const message = `the new expiry must be later than ${monthOf(card.expiry)}, and not in the past`;
        throw conflict('expiry-not-later', message, { property: 'expiry' });
      }
      const sequence = `${(Number(card.sequence) + 1) % 100}`.padStart(2, '0');
      const detail = { expiry: monthOf(expiry), previousExpiry: monthOf(card.expiry), psn: sequence };
      return { after: { ...card, expiry, sequence, isRenewed: true }, detail };
    }),
);
