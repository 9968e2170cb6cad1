import * as z from 'zod';
import type { Access } from '../../shared/access/roles.ts';
import { panIn } from '../../shared/cards/card-file/pan.ts';
import { unblockPin } from '../../shared/operations/cards/card-pin.ts';
import {
  activateCard,
  closeCard,
  freezeCard,
  reportCard,
  setCardStatus,
  showCard,
  unfreezeCard,
} from '../../shared/operations/cards/card-status.ts';
import { lastFourInput, listCards } from '../../shared/operations/cards/list-cards.ts';
import { renewCard } from '../../shared/operations/cards/renew-card.ts';
import { updateCardDetails } from '../../shared/operations/cards/update-card.ts';
import { route } from '../route.ts';
import { migratedPageView, pageQuery, toPageView } from '../schemas.ts';
import { accountIdInput } from './accounts.ts';
import { cardView, toCardView } from './card-view.ts';

const idIn = z.object({ id: z.string() });

/** A change that takes no body. */
const change = <Path extends `/v1/cards/{id}/${string}`>(
  path: Path,
  access: Access,
  summary: string,
  operation: typeof freezeCard,
) =>
  route({
    method: 'post',
    path,
    summary,
    access,
    response: cardView,
    run: async ({ params }, perform) => toCardView(await perform(operation, { card: idIn.parse(params).id })),
  });

/** The routes that need no card number and no payment key. */
export const cardRoutes = [
  route({
    method: 'get',
    path: '/v1/cards',
    summary: 'List cards',
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, accountId: accountIdInput.optional(), lastFour: lastFourInput.optional() }),
    response: migratedPageView(cardView),
    run: async ({ query: { accountId, ...query } }, perform) =>
      toPageView(await perform(listCards, { ...query, account: accountId }), toCardView),
  }),
  route({
    method: 'post',
    path: '/v1/cards/search',
    summary: 'Find a card by its number',
    access: 'viewer',
    body: z.strictObject({ pan: z.string().max(40).refine(panIn, 'expected 12 to 19 digits') }),
    response: cardView,
    run: async ({ body }, perform) => toCardView(await perform(showCard, { card: body.pan })),
  }),
  route({
    method: 'get',
    path: '/v1/cards/{id}',
    summary: 'Show a card',
    access: 'viewer',
    response: cardView,
    run: async ({ params }, perform) => toCardView(await perform(showCard, { card: params.id })),
  }),
  route({
    method: 'patch',
    path: '/v1/cards/{id}',
    summary: "Change a card's name, memo or billing address",
    access: 'admin',
    body: updateCardDetails.input.omit({ card: true }),
    response: cardView,
    run: async ({ params, body }, perform) =>
      toCardView(await perform(updateCardDetails, { card: params.id, ...body })),
  }),
  change('/v1/cards/{id}/activate', 'admin', 'Let a physical card spend', activateCard),
  change('/v1/cards/{id}/freeze', 'support', 'Decline a card until it is unfrozen', freezeCard),
  change('/v1/cards/{id}/unfreeze', 'support', 'Lift a freeze', unfreezeCard),
  change('/v1/cards/{id}/unblock-pin', 'admin', "Give back a card's tries at its PIN and its CVV2", unblockPin),
  change('/v1/cards/{id}/close', 'admin', 'End a card for good', closeCard),
  route({
    method: 'post',
    path: '/v1/cards/{id}/unblock',
    summary: 'Lift a freeze or a report of loss, and give back all tries',
    access: 'admin',
    response: cardView,
    run: async ({ params }, perform) => toCardView(await perform(setCardStatus, { card: params.id, status: 'active' })),
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/report',
    summary: 'Report a card lost or stolen',
    access: 'support',
    body: reportCard.input.omit({ card: true }),
    response: cardView,
    run: async ({ params, body }, perform) => toCardView(await perform(reportCard, { card: params.id, ...body })),
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/renew',
    summary: 'Give a card a later expiry under the same number',
    access: 'admin',
    body: renewCard.input.omit({ card: true }),
    response: cardView,
    run: async ({ params, body }, perform) => toCardView(await perform(renewCard, { card: params.id, ...body })),
  }),
];
