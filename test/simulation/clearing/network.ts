import { compileLink } from '../../../shared/dialects/compile-link.ts';
import { importClearingFile } from '../../../shared/operations/clearing/import-file.ts';
import { fileInMemory } from '../../../shared/platform/file-source.ts';
import { withTurns } from '../../../shared/platform/ports.ts';
import { ipmFile } from '../../support/clearing-files.ts';
import { startProcess } from '../cloud/process.ts';
import { faultyTable } from '../cloud/table.ts';
import { sleep } from '../scheduler.ts';

const unanswered = [undefined, '91', '96'];

/** A network that repeats each message until it is answered, and each file until it is taken. */
export function createNetwork(world, vault) {
  const { clock, random, queues, config, settings, count } = world;
  const { codec } = compileLink(config.links.demo);
  const [awaited, waiting, deliveries] = [new Map(), [], []];
  queues.consumers.set('network-replies', async ({ attempt, frame }) => {
    awaited.get(attempt.id)?.(frame && codec.unpack(Buffer.from(frame, 'base64')).fields);
    return true;
  });

  async function send(message) {
    for (;;) {
      const [id, nowMs] = [`attempt-${awaited.size}`, clock.nowMs()];
      const times = { receivedAtMs: nowMs, deadlineAtMs: nowMs + settings.deadlineMs };
      const attempt = { id, link: 'demo', replyQueueUrl: 'network-replies', ...times };
      const reply = new Promise((resolve) => awaited.set(id, resolve));
      queues.put('decode', { type: 'frame', attempt, frame: codec.pack(message).toString('base64') });
      const fields = await Promise.race([reply, sleep(clock, settings.deadlineMs)]);
      if (!unanswered.includes(fields?.[39])) return fields;
      await sleep(clock, 200);
    }
  }

  /** An import of its own process, which may die at any call. */
  async function tryImport(bytes) {
    const died = Promise.withResolvers();
    const process = startProcess(world, { crashFault: 'function-crashed', onDeath: () => died.resolve(undefined) });
    const promptClearing = () => queues.senderFor(process).send('clearing', { type: 'tick', job: 'clearing' });
    const ports = {
      config,
      table: faultyTable(world, process),
      vault: async () => vault,
      now: process.nowMs,
      log: process.log,
    };
    const input = { name: 'file', source: fileInMemory(bytes) };
    const importing = importClearingFile({ ...withTurns(ports), promptClearing }, { name: 'network' }, input);
    const result = await Promise.race([
      died.promise,
      importing.catch(({ message }) => void process.log.event('import-failed', { error: message })),
    ]);
    if (result?.refusal) world.fail('import', result.refusal.message);
    return result;
  }

  async function deliver(id, records) {
    const layout = { encoding: random.pick(['ascii', 'ebcdic']), blocked: random.chance(0.5) };
    const isLate = random.chance(0.3);
    await sleep(clock, random.between(0, isLate ? 20_000 : 50));
    if (isLate) count('file-late');
    const bytes = await ipmFile(records, { id, ...layout });
    while (!(await tryImport(bytes))) await sleep(clock, 500);
  }

  function sendFile() {
    const [id, records] = [`${deliveries.length}`, waiting.splice(0)];
    deliveries.push(deliver(id, records));
    if (!random.chance(0.4)) return;
    count('file-twice');
    deliveries.push(deliver(id, records));
  }

  return {
    send,
    /** The record leaves in the next file. */
    present(record) {
      if (waiting.push(record) === 1) clock.after(random.between(1, 300), sendFile);
    },
    async finish() {
      await sleep(clock, 1_000);
      await Promise.all(deliveries);
    },
  };
}
