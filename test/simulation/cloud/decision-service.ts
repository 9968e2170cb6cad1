import { sleep } from '../scheduler.ts';

/** What the service does now and then in place of a prompt approval, and how likely that is. */
const chances = {
  'service-declined': 0.1,
  'service-slow': 0.1,
  'service-late': 0.06,
  'service-wrong': 0.06,
  'service-down': 0.01,
};
export const serviceFaultKinds = Object.keys(chances);

const approval = { decision: 'approve' };
const decline = { decision: 'decline', result: 'insufficient-funds' };

/** No peer here takes a partial approval, so every amount is wrong. */
const wrongAnswers = ({ minor }) => [
  { ...approval, amountMinor: `${BigInt(minor) + 1n}` },
  { ...approval, amountMinor: '1' },
  { ...approval, amountMinor: '-1' },
  { decision: 'decline', result: 'approved' },
  { decision: 'decline', result: 'no-such-result' },
  { decision: 'maybe' },
  'approve',
];

/**
 * An issuer's decision service, which misbehaves until it is told to `stop`. `heard` has each request, with the `word` that
 * came back in time: `approve`, `decline`, or undefined.
 */
export function createDecisionService(world, random) {
  const heard = [];
  let [isOn, downUntilMs] = [true, 0];

  function fires(kind) {
    // Each is likely until it has come up once, so that a short world meets them all.
    const fired = isOn && random.chance(world.counts[kind] ? chances[kind] : 0.3);
    if (fired) world.count(kind);
    return fired;
  }

  function plan({ amount }, timeoutMs) {
    const nowMs = world.clock.nowMs();
    if (fires('service-down')) downUntilMs = nowMs + random.between(100, 1_000);
    if (isOn && nowMs < downUntilMs) return { afterMs: 1, fault: 'unreachable' };
    if (fires('service-late')) return { afterMs: timeoutMs, fault: 'timed-out' };
    const afterMs = random.between(1, fires('service-slow') ? timeoutMs : Math.min(10, timeoutMs));
    if (fires('service-wrong')) return { afterMs, answer: random.pick(wrongAnswers(amount)) };
    const answer = fires('service-declined') ? decline : approval;
    return { afterMs, answer, word: answer.decision };
  }

  return {
    heard,
    stop() {
      isOn = false;
    },
    /** The port of one function's process. */
    portFor:
      (process) =>
      async ({ body, timeoutMs }) => {
        world.checkNoSecret(body, 'a request to the decision service');
        const { data } = JSON.parse(body);
        const { afterMs, fault, answer, word } = plan(data, timeoutMs);
        heard.push({ ...data, word });
        world.trace?.(`asked ${data.requestId} ${fault ?? JSON.stringify(answer)}`);
        await sleep(process, afterMs);
        return fault ? { fault, reason: 'injected' } : { body: JSON.stringify(answer) };
      },
  };
}
