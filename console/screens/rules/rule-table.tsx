import { countText, wordsOf } from '../../format/words.ts';
import { Facts } from '../../parts/page.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { Table } from '../../parts/table.tsx';
import { Badge } from '../../parts/values.tsx';
import type { RuleSet } from './owner.ts';

type Rule = RuleSet['rules'][number];

const mostValuesShown = 8;
const conditionNames: Record<string, string> = { mcc: 'MCC', pin: 'PIN', tvr: 'TVR', cvr: 'CVR' };

function valuesText(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (!Array.isArray(value)) return String(value);
  const more = value.length - mostValuesShown;
  return value.slice(0, mostValuesShown).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

const matchText = (match: NonNullable<Rule['when']>) =>
  Object.entries(match)
    .map(
      ([name, value]) =>
        `${conditionNames[name] ?? wordsOf(name.replace(/\B[A-Z]+/g, '-$&').toLowerCase())}: ${valuesText(value)}`,
    )
    .join(' · ');

const amountText = (amount: NonNullable<Rule['maxAmount']>) =>
  typeof amount === 'string'
    ? amount
    : Object.entries(amount)
        .map(([currency, major]) => `${major} ${currency}`)
        .join(' or ');

function limitText({ maxAmount, maxCount, maxTotal, window }: Rule): string {
  const limits = [
    maxAmount && `${amountText(maxAmount)} at once`,
    maxCount !== undefined && `${countText(maxCount, 'transaction')} per ${window}`,
    maxTotal && `${amountText(maxTotal)} per ${window}`,
  ].filter(Boolean);
  return limits.length > 0 ? `Over ${limits.join(', or over ')}` : 'Whatever the amount';
}

function Effect({ rule: { shadow, score } }: { rule: Rule }) {
  if (shadow) return <Badge>Record only</Badge>;
  return score === undefined ? <Badge tone="bad">Decline</Badge> : <Badge tone="warn">Score {score}</Badge>;
}

const Covers = ({ rule: { when, unless } }: { rule: Rule }) => (
  <Lines note={unless && `Unless ${matchText(unless)}`}>{(when && matchText(when)) || 'Every transaction'}</Lines>
);

export function RuleTable({ label, ruleSet: { rules, threshold, timeZone } }: { label: string; ruleSet: RuleSet }) {
  const notes = [
    threshold !== undefined && `Scores that add up to ${threshold} decline.`,
    timeZone && `Calendar windows follow ${timeZone}.`,
  ].filter(Boolean);
  return (
    <>
      {notes.length > 0 && <p className="muted">{notes.join(' ')}</p>}
      <Table
        label={label}
        rows={rules}
        columns={[
          {
            head: 'Rule',
            cell: (rule) => (
              <Lines note={limitText(rule)}>
                <strong>{rule.id}</strong>
              </Lines>
            ),
          },
          { head: 'Covers', cell: (rule) => <Covers rule={rule} /> },
          { head: 'Effect', cell: (rule) => <Effect rule={rule} /> },
        ]}
      />
    </>
  );
}

/** What a draft changes, for a person who is about to confirm it. */
export function ChangeSummary({ from, to }: { from: RuleSet; to: RuleSet }) {
  const byId = ({ rules }: RuleSet) => new Map(rules.map((rule) => [rule.id, JSON.stringify(rule)]));
  const [before, after] = [byId(from), byId(to)];
  const ids = (of: typeof before, test: (id: string) => boolean) => [...of.keys()].filter(test).join(', ');
  const setting = (name: 'threshold' | 'timeZone') =>
    from[name] !== to[name] && `From ${from[name] ?? 'none'} to ${to[name] ?? 'none'}`;
  const changes = {
    Added: ids(after, (id) => !before.has(id)),
    Changed: ids(after, (id) => before.has(id) && before.get(id) !== after.get(id)),
    Removed: ids(before, (id) => !after.has(id)),
    Threshold: setting('threshold'),
    'Time zone': setting('timeZone'),
  };
  return Object.values(changes).some(Boolean) ? (
    <Facts of={changes} />
  ) : (
    <p className="muted">No rule differs from those in force.</p>
  );
}
