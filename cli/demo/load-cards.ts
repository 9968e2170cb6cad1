import type { CardRow } from '../../shared/cards/card-file/card-row.ts';
import { exchange, type Peer } from '../../shared/demo/exchange.ts';
import { sampleCards, testCardOf } from './cards.ts';
import { neededWays } from './samples.ts';

const panOf = (index: number) => `4000008584${`${index}`.padStart(6, '0')}`;

export const maxLoadCards = 1_000_000;

/** Test cards for a load, each on a well-filled account of its own. */
export function* loadCards(count: number): Iterable<CardRow> {
  for (let index = 0; index < count; index += 1)
    yield { ...sampleCards.visa, pan: panOf(index), pinValue: undefined, balanceMinor: 100_000_000n };
}

/** Purchases of a cent that take turns over the cards and the connections. Each resolves to its verdict. */
export function purchasesOver(terminals: readonly Peer[], cards: number) {
  const way = terminals[0] && neededWays(terminals[0].dialect, 'purchase').first;
  return async function purchase(index: number): Promise<string> {
    const terminal = terminals[index % terminals.length];
    if (!terminal || !way) throw new Error('no connection');
    const card = testCardOf({ ...sampleCards.visa, pan: panOf(index % cards) });
    const sale = { card, amount: { minor: 1n, currency: '840' }, mcc: '5411' };
    return (await exchange(terminal, way({ dialect: terminal.dialect, sale, stamp: terminal.stamp() }))).verdict;
  };
}
