import { hostPorts } from '../../events/host-ports.ts';
import { queuePorts } from '../../events/queue-ports.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { stageHandler } from '../../events/stage-handler.ts';
import { jobsStage } from './stage.ts';

const runtime = functionRuntime('jobs');

export const handler = stageHandler(runtime, jobsStage({ ...hostPorts(runtime), ...queuePorts(runtime) }));
