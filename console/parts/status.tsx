import { wordsOf } from '../format/words.ts';
import { Badge, type Tone } from './values.tsx';

const statuses: Record<Exclude<Tone, 'neutral'>, string> = {
  good: 'active already-posted connected delivered done enabled matched posted-by-operator signed-on won',
  info: 'charged-back matching open pending posting running',
  warn: 'due force-posted late parked represented suspense waiting',
  bad: 'blocked down failed lost',
};

const toneOf = (status: string) =>
  (['good', 'info', 'warn', 'bad'] as const).find((tone) => statuses[tone].split(' ').includes(status));

/** The state of a job, a link, a dispute or the like. One word has one colour on every screen. */
export const Status = ({ of }: { of: string }) => <Badge tone={toneOf(of)}>{wordsOf(of)}</Badge>;
