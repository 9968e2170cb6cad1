import { hostPorts } from '../../events/host-ports.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { stageHandler } from '../../events/stage-handler.ts';
import { postingPorts } from '../../shared/clearing/ports.ts';
import { clearingStage } from './stage.ts';

const runtime = functionRuntime('clearing');

export const handler = stageHandler(runtime, clearingStage(postingPorts(hostPorts(runtime))));
