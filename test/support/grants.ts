import { AsyncLocalStorage } from 'node:async_hooks';
import { functionFor } from '../../api/function-for.ts';
import { apiFunctions, closedToApi } from '../../api/functions.ts';
import { delayOf } from '../../events/events.ts';
import { route } from '../../events/route.ts';
import { functionsOf } from '../../events/topology.ts';

// No emulator enforces IAM, so every stage and route that a test runs in process is held to its rows of the topology.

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

const grantsOf = ({ outputs, table, scans, redrives, keys }) => [
  ...(redrives ? ['redrive'] : []),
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

/** The ports of a route, which note what they are used for. Both functions may open the vault, each in its own way. */
export function watchedApiPorts(ports) {
  const table = watchedTable(ports.table);
  function commit(writes) {
    const isClosed = ({ kind, key, item }) => kind !== 'check' && closedToApi.includes((key ?? item).pk);
    if (writes.some(isClosed)) running.getStore()?.add('write keys');
    return table.commit(writes);
  }
  return {
    ...watched(ports, {
      promptForwarder: 'send to advice-retry',
      promptJobs: 'send to jobs',
      promptClearing: 'send to clearing',
    }),
    table: { ...table, commit },
    vault: () => running.exit(ports.vault),
    keys: watchedKeys(ports.keys),
    webhookKms: watched(ports.webhookKms, { wrap: 'wrap pan', generateDataKey: 'wrap pan', unwrap: 'unwrap pan' }),
    deadLetters: watched(ports.deadLetters, { drain: 'redrive', sendBack: 'redrive' }),
  };
}

/** Holds each request to the rights of the function that the gateway would send it to. */
export const withinApiGrants = (serve) => async (request, address) => {
  const name = functionFor(request.method, new URL(request.url).pathname);
  const used = new Set<string>();
  const response = await running.run(used, () => serve(request, address));
  if (name !== 'api') used.delete('write keys');
  refuseBeyond(apiFunctions[name], [...used]);
  return response;
};
