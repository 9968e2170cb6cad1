import { productOf } from '../cards/card.ts';
import { cardRef } from '../cards/card-items.ts';
import type { Config } from '../config/config.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { Member } from './member.ts';

/** False for a member's account whose card is funded externally, since the host does not know its balance. */
export async function hasBalanceHere(config: Config, unit: UnitOfWork, { cardId }: Member['accounts'][number]) {
  if (!Object.values(config.products).some(({ funding }) => funding === 'external')) return true;
  const card = await unit.read(cardRef(cardId));
  return !card || productOf(config, card).funding !== 'external';
}
