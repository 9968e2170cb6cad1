import { AsyncLocalStorage } from 'node:async_hooks';
import { delayOf } from '../../events/events.ts';
import { route } from '../../events/route.ts';
import { functionsOf } from '../../events/topology.ts';

// No emulator enforces IAM, so every stage that a test runs in process is held to its rows of the topology.

const running = new AsyncLocalStorage<Set<string>>();
const [fused] = functionsOf('fused');

const needing =
  (need, call) =>
  (...args) => {
    running.getStore()?.add(need);
    return call(...args);
  };

/** Looks each method up when it is called, since tests replace them to inject faults. */
const watched = (target, needs) => ({
  ...target,
  ...Object.fromEntries(
    Object.entries(needs).map(([name, need]) => [name, needing(need, (...args) => target[name](...args))]),
  ),
});

const tableNeeds = { get: 'read', query: 'read', due: 'read', backoff: 'read', commit: 'write', scan: 'scan' };

export const watchedTable = (table) =>
  watched(table, Object.fromEntries(Object.entries(tableNeeds).map(([name, need]) => [name, `${need} table`])));

/** Whoever opens the vault first makes its key. */
export const watchedVault = (open) => ({
  vault: needing('wrap pan', needing('write table', open)),
  findVault: needing('unwrap pan', needing('read table', open)),
});

/** Any use counts as an unwrap: what one stage finds in the cache, another process would have to ask KMS for. */
export const watchedKeys = (keys) =>
  new Proxy(keys, {
    get(_, name) {
      running.getStore()?.add('unwrap payment');
      return name === 'kms' ? watched(keys.kms, { wrap: 'wrap payment' }) : keys[name];
    },
  });

const grantsOf = ({ outputs, table, scans, keys }) => [
  ...(scans ? ['scan table'] : []),
  ...outputs.map((output) => `send to ${output}`),
  ...(table ? ['read table', `${table} table`] : []),
  ...Object.entries(keys).flatMap(([key, use]) => [`unwrap ${key}`, `${use} ${key}`]),
];

function refuseBeyond(spec, needs) {
  const lacking = needs.filter((need) => !grantsOf(spec).includes(need));
  if (lacking.length > 0) throw new Error(`the topology does not let ${spec.name} ${lacking.join(', or ')}`);
}

const leavesFused = (event) => event.type === 'tick' || delayOf(event) || !fused.inputs.includes(route(event));

/** Throws after the stage has run, since a stage would answer a refusal as a system error. */
export const withinGrants = (queue, stage) => async (event) => {
  const used = new Set<string>();
  const following = await running.run(used, () => stage(event));
  // A tick comes with no data key to seal under.
  if (event.type === 'tick' && following.some(({ type }) => type !== 'tick')) used.add('wrap transit');
  const needs = (sent) => [...used, ...sent.map((next) => `send to ${route(next)}`)];
  refuseBeyond(
    functionsOf('staged').find(({ name }) => name === queue),
    needs(following),
  );
  if (fused.inputs.includes(queue)) refuseBeyond(fused, needs(following.filter(leavesFused)));
  return following;
};
