import * as z from 'zod';
import { cardTypeSchema, issuerStatusSchema } from '../../shared/cards/card.ts';
import { monthOf } from '../../shared/cards/expiry-months.ts';
import type { ShownCard } from '../../shared/operations/cards/describe-card.ts';
import { timeText, toTimeText } from '../schemas.ts';

export const monthText = z
  .string()
  .regex(/^\d{4}-\d\d$/)
  .meta({ description: 'YYYY-MM. The card is good to the end of that month.' });

const orNull = (description: string) => z.string().nullable().meta({ description });

export const cardView = z
  .object({
    id: z.string(),
    accountId: z.string(),
    savingsAccountId: z.string().nullable(),
    product: z.string(),
    type: cardTypeSchema.meta({ description: 'An imported card counts as physical.' }),
    lastFour: z.string(),
    expiry: monthText,
    psn: z.string().meta({ description: 'The PAN sequence number, which a renewal raises.' }),
    status: issuerStatusSchema.meta({ description: 'A frozen card is `blocked`.' }),
    name: z.string().nullable(),
    memo: z.string().nullable(),
    hasPin: z.boolean(),
    wrongPins: z.int(),
    pinBlocked: z.boolean(),
    used: z.boolean().nullable().meta({ description: 'For a single-use card: whether its sale stands.' }),
    merchantId: orNull('The merchant that a merchant-locked card is locked to.'),
    replaces: orNull('The id of the card that this one replaced.'),
    replacedBy: orNull('The id of its replacement. The card then spends no more.'),
    createdAt: timeText.nullable().meta({ description: 'Null for a card that release 0.1.0 stored.' }),
  })
  .meta({ id: 'Card' });

export const toCardView = (card: ShownCard): z.input<typeof cardView> => ({
  ...card,
  savingsAccountId: card.savingsAccountId ?? null,
  expiry: monthOf(card.expiry),
  psn: card.sequence,
  name: card.name ?? null,
  memo: card.memo ?? null,
  pinBlocked: card.isPinBlocked,
  used: card.isUsed ?? null,
  merchantId: card.merchantId ?? null,
  replaces: card.replaces ?? null,
  replacedBy: card.replacedBy ?? null,
  createdAt: card.createdAtMs === undefined ? null : toTimeText(card.createdAtMs),
});
