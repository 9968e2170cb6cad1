import { hostPorts } from '../events/host-ports.ts';
import { keyStoreOf } from '../events/key-ports.ts';
import { functionRuntime } from '../events/runtime.ts';
import { withDecisionService } from '../events/service-ports.ts';
import { stageHandler } from '../events/stage-handler.ts';
import { warmDialects } from '../events/warm-dialects.ts';
import { switchPorts } from '../shared/switch/ports.ts';
import { allStages, fuse } from './pipeline.ts';

const runtime = functionRuntime('fused');
warmDialects(runtime);
const ports = withDecisionService(runtime, switchPorts(hostPorts(runtime)));

export const handler = stageHandler(runtime, fuse(allStages(ports, keyStoreOf(runtime, ports))));
