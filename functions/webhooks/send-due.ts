import { deliveryList } from '../../shared/webhooks/delivery.ts';
import { attempt, type Endpoint } from './attempt.ts';
import type { SenderPorts } from './ports.ts';

const mostInFlight = 32;
const lookAgainMs = 200;

/**
 * Attempts the deliveries that are due, several at a time, and starts none after `untilMs`. `fresh` are those that the
 * index may not show yet. Gives the end of any pause that the endpoint asked for.
 */
export async function sendDue(
  ports: SenderPorts,
  endpoint: Endpoint,
  fresh: readonly string[],
  untilMs: number,
): Promise<number | undefined> {
  const { table, now, sleep } = ports;
  const [started, inFlight] = [new Set<string>(), new Set<Promise<void>>()];
  const faults: unknown[] = [];
  let pausedUntilMs: number | undefined;
  const mayStart = () => pausedUntilMs === undefined && faults.length === 0 && now() < untilMs;

  async function run(id: string): Promise<void> {
    try {
      const notBeforeMs = await attempt(ports, endpoint, id);
      if (notBeforeMs !== undefined) pausedUntilMs = Math.max(pausedUntilMs ?? 0, notBeforeMs);
    } catch (error) {
      faults.push(error);
    }
  }

  async function* due(): AsyncIterable<string> {
    yield* fresh;
    for await (const { sk } of table.due(deliveryList(endpoint.id, 'pending'), now())) yield sk;
  }

  try {
    // The list is read again while answers are awaited, since whoever records an event meanwhile leaves it to us.
    while (mayStart()) {
      for await (const id of due()) {
        if (!mayStart()) break;
        if (started.has(id)) continue;
        started.add(id);
        const running = run(id).finally(() => inFlight.delete(running));
        if (inFlight.add(running).size >= mostInFlight) await Promise.race(inFlight);
      }
      if (inFlight.size === 0) break;
      await Promise.race([Promise.all(inFlight), sleep(lookAgainMs)]);
    }
  } finally {
    await Promise.all(inFlight);
  }
  if (faults.length > 0) throw faults[0];
  return pausedUntilMs;
}
