import { cardKeysFor, type Target } from '../../shared/demo/card-keys.ts';
import type { Exchange, Peer } from '../../shared/demo/exchange.ts';
import type { Sale } from '../../shared/demo/sale.ts';
import type { SampleName } from '../../shared/demo/sample-messages.ts';
import { sampleShop } from '../../shared/demo/shop.ts';
import type { LinkDialect } from '../../shared/dialects/engine/link-dialect.ts';
import { formatMoney } from '../../shared/model/money.ts';
import { sampleCards, samplePin, testCardOf } from './cards.ts';
import { sendSample, waysOf } from './samples.ts';

interface Step extends Partial<Pick<Sale, 'pin' | 'mcc'>> {
  /** One for each message of the sample. */
  readonly titles: readonly [string, ...string[]];
  readonly sample: SampleName;
  readonly card?: keyof typeof sampleCards;
  readonly minor: bigint;
  /** It shows nothing where the category comes from the terminal's record. */
  readonly needsMcc?: boolean;
  /** Takes its place in a dialect that cannot carry it. */
  readonly or?: Pick<Step, 'titles' | 'sample'>;
}

const tour: readonly Step[] = [
  { titles: ['Purchase', 'sent again'], sample: 'repeat', minor: 1250n },
  { titles: ['Chip and PIN'], sample: 'chip', card: 'mastercard', minor: 4200n, pin: samplePin },
  { titles: ['Wrong PIN'], sample: 'swipe', minor: 2000n, pin: '9999' },
  // The right PIN must follow the wrong one, or a third tour would lock the card.
  {
    titles: ['Cash with PIN'],
    sample: 'cash',
    minor: 2000n,
    pin: samplePin,
    or: { titles: ['Swipe with PIN'], sample: 'swipe' },
  },
  { titles: ['Purchase', 'reversed'], sample: 'reversal', minor: 9900n },
  { titles: ['Hotel hold', 'completed'], sample: 'completion', minor: 8000n, mcc: '7011' },
  { titles: ['Empty account'], sample: 'purchase', card: 'empty', minor: 500n },
  { titles: ['Stolen card'], sample: 'purchase', card: 'stolen', minor: 500n },
  { titles: ['Casino'], sample: 'purchase', card: 'controlled', minor: 5000n, mcc: '7995', needsMcc: true },
  { titles: ['Balance'], sample: 'balance', minor: 0n },
];

const canCarry = (dialect: LinkDialect, { sample, pin, needsMcc }: Step): boolean =>
  waysOf(dialect, sample, pin) !== undefined && (!needsMcc || Boolean(dialect.checked.profile.places?.mcc));

const currency = '840';

function remark({ demo }: LinkDialect, sample: SampleName, { outcome, reply, chip }: Exchange): string {
  const minor = sample === 'balance' ? (outcome.balances?.availableMinor ?? demo.availableMinorIn?.(reply)) : undefined;
  if (minor !== undefined) return `${formatMoney({ minor, currency })} available`;
  return [outcome.approvalCode && `code ${outcome.approvalCode}`, chip].filter(Boolean).join('; ');
}

async function runStep(peer: Peer, target: Target, nextAtc: () => number, step: Step) {
  const { titles, sample, card = 'visa', minor, mcc = sampleShop.mcc, pin } = step;
  const [row, amount] = [sampleCards[card], { minor, currency }];
  const sale = { card: testCardOf(row), amount, mcc, pin, keys: cardKeysFor(row.pan, target) };
  return (await sendSample(peer, sample, sale, nextAtc)).map((exchange, index) => ({
    title: titles[index] ?? '',
    follows: index > 0,
    mtis: `${exchange.request.mti}/${exchange.reply.mti}`,
    lastFour: row.pan.slice(-4),
    amount: minor > 0n ? formatMoney(amount) : '',
    verdict: exchange.verdict,
    remark: remark(peer.dialect, sample, exchange),
  }));
}

/** Sends the steps that the dialect can carry, and names the others. */
export async function runTour(peer: Peer, target: Target, nextAtc: () => number) {
  const exchanges = [];
  const skipped = [];
  for (const step of tour) {
    const carried = [step, { ...step, ...step.or }].find((each) => canCarry(peer.dialect, each));
    if (carried) exchanges.push(...(await runStep(peer, target, nextAtc, carried)));
    else skipped.push(step.titles[0]);
  }
  return { exchanges, skipped };
}
