import { type Attempt, type Delivery, givenUp } from './delivery.ts';

const [second, minute, hour] = [1_000, 60_000, 3_600_000];

const retryPeriodMs = 72 * hour;
const longestWaitMs = 20 * hour;
const waitsMs = [5 * second, minute, 5 * minute, 30 * minute, 2 * hour, 5 * hour, 10 * hour, 14 * hour];
const attemptsKept = 20;

export const isSuccess = ({ status = 0 }: Attempt): boolean => status >= 200 && status < 300;

/** How long a `Retry-After` header asks for, in seconds or as a date. */
export function retryAfterMs(header: string | undefined, nowMs: number): number {
  if (header === undefined) return 0;
  const askedMs = /^\d+$/.test(header) ? Number(header) * second : Date.parse(header) - nowMs;
  return askedMs > 0 ? Math.min(askedMs, longestWaitMs) : 0;
}

/** How long all of an endpoint's deliveries wait after this answer, which may say that it is overloaded. */
export function pauseMs({ status = 0 }: Attempt, askedMs: number): number {
  if (![429, 502, 503, 504].includes(status)) return 0;
  return Math.min(askedMs || (status === 503 ? 0 : 2 * second), 5 * minute);
}

export const withAttempt = (delivery: Delivery, attempt: Attempt): Delivery => ({
  ...delivery,
  attempts: [...delivery.attempts, attempt].slice(-attemptsKept),
});

/** What becomes of a delivery after an attempt. `random` is from 0 to 1, and spreads the wait by a tenth either way. */
export function afterAttempt(before: Delivery, attempt: Attempt, askedMs: number, random: number): Delivery {
  const delivery = withAttempt(before, attempt);
  if (isSuccess(attempt)) return { ...delivery, status: 'delivered', nextAttemptAtMs: undefined };
  if (attempt.status === 410) return givenUp(delivery, 'webhook-disabled');
  const { round } = delivery;
  const [nowMs, lastAtMs] = [attempt.atMs + attempt.durationMs, round.startedAtMs + retryPeriodMs];
  if (nowMs >= lastAtMs) return givenUp(delivery, 'retries-exhausted');
  const waitMs = Math.round((waitsMs[round.failures] ?? longestWaitMs) * (0.9 + 0.2 * random));
  return {
    ...delivery,
    nextAttemptAtMs: Math.max(Math.min(nowMs + waitMs, lastAtMs), nowMs + askedMs),
    round: { ...round, failures: round.failures + 1 },
  };
}
