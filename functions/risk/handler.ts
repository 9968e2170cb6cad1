import { hostPorts } from '../../events/host-ports.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { withDecisionService } from '../../events/service-ports.ts';
import { stageHandler } from '../../events/stage-handler.ts';
import { decisionPorts } from '../../shared/switch/ports.ts';
import { riskStage } from './stage.ts';

const runtime = functionRuntime('risk');

export const handler = stageHandler(
  runtime,
  riskStage(withDecisionService(runtime, decisionPorts(hostPorts(runtime)))),
);
