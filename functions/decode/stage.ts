import { hash } from 'node:crypto';
import { afterChecks } from '../../events/checked.ts';
import type { EventOf, PipelineEvent } from '../../events/events.ts';
import { answer, misrouted, type Stage } from '../../events/stage.ts';
import { type Config, linkOf } from '../../shared/config/config.ts';
import type { Link } from '../../shared/config/link.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import type { ChipData } from '../../shared/emv/chip-profile.ts';
import type { IsoMessage } from '../../shared/iso8583/message.ts';
import { holdsForOneBatch } from '../../shared/model/batch-position.ts';
import { toJson } from '../../shared/model/money.ts';
import type { HostRequest } from '../../shared/model/request.ts';
import type { Log } from '../../shared/platform/log/log.ts';
import { keepMessage } from './keep-message.ts';
import { reportedChip } from './reported-chip.ts';

/** Adds to a card message what is stored of it beside its meaning. */
function withRecord(link: Link, request: HostRequest, context: IsoMessage, chip: ChipData | undefined): HostRequest {
  if (request.kind !== 'authorization' && request.kind !== 'advice') return request;
  const dialect = compileLink(link);
  return {
    ...request,
    ...(link.privateFields && {
      privateFields: dialect.privateFields.read(link.privateFields, context, request.card.pan),
    }),
    kept: keepMessage(dialect, request, context, chip),
  };
}

function decode({ attempt, frame }: EventOf<'frame'>, config: Config, log: Log): PipelineEvent[] {
  const link = linkOf(config, attempt.link);
  const reading = compileLink(link).read(Buffer.from(frame, 'base64'));
  const where = { correlationId: attempt.id, link: attempt.link };
  switch (reading.kind) {
    case 'request': {
      const { context } = reading;
      const reported = reportedChip(compileLink(link), reading.request, context);
      const credentials = reported ? { ...reported, ...reading.credentials } : reading.credentials;
      const request = withRecord(link, reading.request, context, credentials?.chip);
      if (link.mac) return [{ type: 'verify', attempt, context, request, credentials, frame }];
      // A reversal must not overtake its purchase by skipping the queue in which that waits.
      if (credentials || holdsForOneBatch(request.identity))
        return [{ type: 'verify', attempt, context, request, credentials }];
      return [afterChecks(config, { attempt, context, request })];
    }
    case 'rejected': {
      const { context, outcome, reason } = reading;
      log.event('message-rejected', { ...where, mti: context.mti, reason });
      // In a message that cannot be unpacked, no MAC can be found: the peer is better served by the format error.
      const checksMac = link.mac && !compileLink(link).codec.salvage(Buffer.from(frame, 'base64')).error;
      const returned = reading.returned?.toString('base64');
      const onward = { attempt, context, security: link.mac && ({ mac: 'none' } as const), returned };
      const verify = { type: 'verify', attempt, context, returned, frame } as const;
      if (!reading.keep)
        return [checksMac ? { ...verify, rejection: outcome } : { ...answer(onward, outcome), reason }];
      const digest = hash('sha256', toJson(context.fields));
      const notice = {
        identity: digest,
        fingerprint: digest,
        trace: { mti: context.mti },
        topic: 'rejected',
        detail: reason,
      };
      const request = { kind: 'notice', ...notice, outcome } as const;
      return [checksMac ? { ...verify, request } : { type: 'request', ...onward, request }];
    }
    case 'response': {
      const { key, outcome } = compileLink(link).interpret(reading.message);
      const context = compileLink(link).codec.withoutSecrets(reading.message);
      if (link.mac) return [{ type: 'verify', attempt, context, response: { key, outcome }, frame }];
      return [{ type: 'response', attempt, context, key, outcome }];
    }
    case 'unreadable':
      log.event('message-rejected', { ...where, reason: reading.reason });
      return [];
  }
}

export const decodeStage =
  ({ config, log }: { config: Config; log: Log }): Stage =>
  async (event) =>
    event.type === 'frame' ? decode(event, config, log) : misrouted(event);
