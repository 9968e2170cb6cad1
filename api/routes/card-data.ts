import * as z from 'zod';
import { monthOf } from '../../shared/cards/expiry-months.ts';
import { decimalMarks } from '../../shared/model/amount-cell.ts';
import { pinBlockInput, pinInput, setPin } from '../../shared/operations/cards/card-pin.ts';
import { dryRunCardFile, importCardFile } from '../../shared/operations/cards/import-card-file.ts';
import { issueCard } from '../../shared/operations/cards/issue-card.ts';
import { replaceCard } from '../../shared/operations/cards/replace-card.ts';
import { personalizeCard, revealCard } from '../../shared/operations/cards/reveal-card.ts';
import { openUploadedCards } from '../../shared/operations/cards/uploaded-cards.ts';
import { route } from '../route.ts';
import { accountIdInput } from './accounts.ts';
import { cardView, monthText, toCardView } from './card-view.ts';

const importView = z
  .object({
    rows: z.int(),
    added: z.int(),
    updated: z.int(),
    unchanged: z.int(),
    accountsOpened: z.int(),
    warnings: z.array(z.string()),
  })
  .meta({ id: 'CardImport' });

const nothingImported = { added: 0, updated: 0, unchanged: 0, accountsOpened: 0 };

/** The routes that make, take or show a card's number or PIN. */
export const cardDataRoutes = [
  route({
    method: 'post',
    path: '/v1/cards',
    summary: 'Issue a card',
    access: 'admin',
    cardData: true,
    body: issueCard.input.omit({ account: true }).extend({ accountId: accountIdInput }),
    status: 201,
    response: cardView,
    run: async ({ body: { accountId, ...order } }, perform) =>
      toCardView(await perform(issueCard, { ...order, account: accountId })),
  }),
  route({
    method: 'post',
    path: '/v1/cards/import',
    summary: 'Import a card file. If any row is bad, nothing is imported',
    access: 'admin',
    cardData: true,
    query: z.strictObject({
      dryRun: z.enum(['true', 'false']).optional(),
      decimalMark: z.enum(decimalMarks).optional(),
    }),
    upload: 'text/csv',
    response: importView,
    async run({ file: bytes, query, config }, perform) {
      const file = await openUploadedCards(bytes, config.products, query.decimalMark);
      const counts = await (query.dryRun === 'true'
        ? perform(dryRunCardFile, { file })
        : perform(importCardFile, { name: 'upload', file }));
      return { ...nothingImported, ...counts, warnings: [...file.warnings] };
    },
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/replace',
    summary: 'End a card, and issue one with a new number that keeps its rules and velocity',
    access: 'admin',
    cardData: true,
    body: replaceCard.input.omit({ card: true }),
    status: 201,
    response: cardView,
    run: async ({ params, body }, perform) => toCardView(await perform(replaceCard, { card: params.id, ...body })),
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/pin',
    summary: "Set a card's PIN, from either `pin` or `pinBlock`",
    access: 'admin',
    cardData: true,
    body: z.strictObject({ pin: pinInput.optional(), pinBlock: pinBlockInput.optional() }),
    response: cardView,
    run: async ({ params, body }, perform) => toCardView(await perform(setPin, { card: params.id, ...body })),
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/reveal',
    summary: "Show a card's number, expiry and CVV2",
    access: 'reveal',
    cardData: true,
    response: z
      .object({
        pan: z.string(),
        expiry: monthText,
        cvv2: z.string().nullable().meta({ description: 'Null if the product has no `cvv` settings.' }),
      })
      .meta({ id: 'CardData' }),
    async run({ params }, perform) {
      const { pan, expiry, cvv2 = null } = await perform(revealCard, { card: params.id });
      return { pan, expiry: monthOf(expiry), cvv2 };
    },
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/personalization',
    summary: 'Show what a bureau needs to make a physical card',
    access: 'reveal',
    cardData: true,
    response: z
      .object({
        pan: z.string(),
        expiry: monthText,
        psn: z.string(),
        serviceCode: z.string(),
        name: z.string().nullable(),
        cvv2: z.string(),
        track1: z.string(),
        track2: z.string(),
        chipTrack2: z.string().nullable().meta({ description: 'For tag 57, with the iCVV. Null without a chip.' }),
      })
      .meta({ id: 'CardPersonalization' }),
    async run({ params }, perform) {
      const {
        expiry,
        sequence,
        name = null,
        chipTrack2 = null,
        ...data
      } = await perform(personalizeCard, { card: params.id });
      return { ...data, expiry: monthOf(expiry), psn: sequence, name, chipTrack2 };
    },
  }),
];
