import type { EventOf } from '../../events/events.ts';
import { misrouted, type Stage } from '../../events/stage.ts';
import { removeAbandonedParts } from '../../shared/clearing/parts.ts';
import type { PostingPorts } from '../../shared/clearing/ports.ts';
import { type LaneWork, lanesToStart, workLane } from '../../shared/clearing/work-file.ts';

const eventOf = ({ fileId: id, link, lane }: LaneWork): EventOf<'clear'> => ({ type: 'clear', id, link, lane });

export const clearingStage =
  (ports: PostingPorts): Stage =>
  async (event) => {
    if (event.type === 'clear') return (await workLane(ports, { ...event, fileId: event.id })).map(eventOf);
    if (event.type !== 'tick') return misrouted(event);
    const lanes = await lanesToStart(ports);
    if (lanes.length === 0) await removeAbandonedParts(ports);
    return lanes.map(eventOf);
  };
