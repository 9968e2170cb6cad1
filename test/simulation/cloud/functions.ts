import { seal, tickBody } from '../../../events/envelope.ts';
import { delayOf } from '../../../events/events.ts';
import { route } from '../../../events/route.ts';
import { stageHandler } from '../../../events/stage-handler.ts';
import { functionsOf, queues as queueSpecs, schedules } from '../../../events/topology.ts';
import { onNewSaf } from '../../../functions/advice-retry/on-new-saf.ts';
import { adviceRetryStage } from '../../../functions/advice-retry/stage.ts';
import { clearingStage } from '../../../functions/clearing/stage.ts';
import { allStages, fuse } from '../../../functions/pipeline.ts';
import { openPanVault } from '../../../shared/cards/pan-vault.ts';
import { postingPorts } from '../../../shared/clearing/ports.ts';
import { openKeyStore } from '../../../shared/hsm/key-store/key-store.ts';
import { transitKeys } from '../../../shared/platform/kms/transit-keys.ts';
import { describeError } from '../../../shared/platform/log/log.ts';
import { withTurns } from '../../../shared/platform/ports.ts';
import { switchPorts } from '../../../shared/switch/ports.ts';
import { sleep } from '../scheduler.ts';
import { faultyKms } from './kms.ts';
import { startProcess } from './process.ts';
import { faultyTable } from './table.ts';

const [fused] = functionsOf('fused');
const queueNames = Object.keys(queueSpecs);
const resources = { queues: Object.fromEntries(queueNames.map((name) => [name, name])) };

/** The others are of functions that no peer's message reaches. */
const simulatedSchedules = schedules.filter(({ queue }) => queue === 'advice-retry' || fused.inputs.includes(queue));

const lambdaContext = { getRemainingTimeInMillis: () => 30_000 };

/** Through the production Lambda handler. */
function sealedConsumer(runtime, stage) {
  const handler = stageHandler({ ...runtime, resources }, stage);
  return async (body) => {
    const { batchItemFailures } = await handler({ Records: [{ messageId: 'only', body }] }, lambdaContext);
    return batchItemFailures.length === 0;
  };
}

function plainConsumer({ sender, log }, stage) {
  const queueOf = (event) => (route(event) === 'edge' ? event.attempt.replyQueueUrl : route(event));
  return async (event) => {
    try {
      await Promise.all((await stage(event)).map((next) => sender.send(queueOf(next), next, delayOf(next))));
      return true;
    } catch (error) {
      log.event('record-failed', { correlationId: event.attempt?.id, error: describeError(error) });
      return false;
    }
  };
}

/** A cold start: it remembers no day, rule or key. */
function startInstance(world, onDeath) {
  const { config, settings, queues } = world;
  const process = startProcess(world, { crashFault: 'function-crashed', onDeath });
  const [table, kms] = [faultyTable(world, process), faultyKms(world, process)];
  const { nowMs: now, log } = process;
  let opened;
  const vault = async () => {
    opened ??= await openPanVault(table, kms);
    return opened;
  };
  const keys = openKeyStore({ table, now, kms, demo: true, sleep: (delayMs) => sleep(process, delayMs) });
  const ports = switchPorts(
    withTurns({ config, table, vault, now, log, decisionService: world.service.portFor(process) }),
  );
  const [stages, adviceRetry] = [allStages(ports, keys), adviceRetryStage(ports)];
  const pipeline = settings.fused ? fuse(stages) : (event) => stages[route(event)](event);
  const apart = { 'advice-retry': adviceRetry, clearing: clearingStage(postingPorts(ports)) };
  const stage = (event) => (apart[route(event)] ?? pipeline)(event);
  const runtime = { log, now, sender: queues.senderFor(process), transitKeys: settings.sealed && transitKeys(kms) };
  return (settings.sealed ? sealedConsumer : plainConsumer)(runtime, stage);
}

/** Each message goes to any instance. One that crashes takes all that it had in hand with it. */
export function startFunctions(world) {
  const { queues, random, settings } = world;
  const instances = [];
  function replace(slot) {
    instances[slot] = startInstance(world, () => replace(slot));
  }
  for (let slot = 0; slot < settings.instances; slot += 1) replace(slot);
  for (const name of queueNames) queues.consumers.set(name, (body) => random.pick(instances)(body));

  // The table's stream, which gives each new item at least once.
  const [{ log }, streamKeys] = [startProcess(world, {}), transitKeys(world.kms)];
  world.onNewItem = async (item) => {
    for (const event of onNewSaf(log, item)) {
      queues.put(route(event), settings.sealed ? seal(event, await streamKeys.current()) : event);
    }
  };

  return {
    runSchedules() {
      for (const { job, queue } of simulatedSchedules)
        queues.put(queue, settings.sealed ? tickBody(job) : { type: 'tick', job });
    },
  };
}
