import { eventJson } from '../../events/envelope.ts';
import { eventSchema } from '../../events/events.ts';
import { clearingStage } from '../../functions/clearing/stage.ts';
import { postingPorts } from '../../shared/clearing/ports.ts';
import { listClearingRecords } from '../../shared/operations/clearing/files.ts';
import { importClearingFile } from '../../shared/operations/clearing/import-file.ts';
import { fileInMemory } from '../../shared/platform/file-source.ts';
import { ipmFile } from './clearing-files.ts';
import { withinGrants } from './grants.ts';
import { operatorOf } from './operations.ts';

export const clearingTick = { type: 'tick', job: 'clearing' };

/** The clearing function and its queue, beside a `memoryPipeline`. `more` replaces the function's ports. */
export function clearingOf(host, { link = 'demo', takeDisputeRecord = undefined, ...more } = {}) {
  const granted = withinGrants('clearing', clearingStage(postingPorts({ ...host.ports, ...more }, takeDisputeRecord)));
  const stage = (event) => granted(eventSchema.parse(JSON.parse(eventJson(event))));
  const queue = [];
  const promptClearing = async () => void queue.push(clearingTick);
  const operator = operatorOf(host, { promptClearing });

  async function drain() {
    while (queue.length > 0) queue.push(...(await Promise.all(queue.splice(0).map(stage))).flat());
  }

  const inputOf = (bytes, given) => ({ link, name: 'file', source: fileInMemory(Buffer.from(bytes)), ...given });
  const accept = async (bytes, given?) => (await operator.perform(importClearingFile, inputOf(bytes, given))).files;
  const resultsOf = async ({ id }) => (await operator.pages(listClearingRecords, { id })).flat();

  /** Imports records as one IPM file, and gives their results. */
  async function clear(...records) {
    const [file] = await accept(await ipmFile(records));
    await drain();
    return resultsOf(file);
  }

  return {
    ...operator,
    ...{ stage, queue, promptClearing, drain, accept, resultsOf, clear },
    refusalOf: async (bytes, given?) => (await operator.attempt(importClearingFile, inputOf(bytes, given))).refusal,
    outcomes: async (...records) => (await clear(...records)).map(({ outcome }) => outcome),
  };
}
